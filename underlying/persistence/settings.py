"""The choices behind the tests, and the subsamples that follow from them."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from underlying.errors import InputError

LagRule = Literal["aic", "bic", "t-stat", "fixed"]

SHORTEST_SUBSAMPLE = 15
# Fewer draws cannot place a 1% critical value.
FEWEST_DRAWS = 199


@dataclass(frozen=True)
class Settings:
    """How the tests are run.

    `trim` is the share of the sample at each end where no break is sought. `lag_rule` picks the
    lagged differences of each subsample regression, from none to `max_lags`. The DF-GLS windows
    stop at 1 - `trim` of the sample, the range of their published critical values, unless
    `gls_to_end` lets them grow to the whole sample as Erlat's do.
    """

    trim: float = 0.2
    # Of the rules, this one over-rejects least under seasonality and moving-average errors.
    lag_rule: LagRule = "t-stat"
    max_lags: int = 12
    gls_to_end: bool = False
    ratio_draws: int = 10_000
    regression_draws: int = 2_000
    bootstrap_draws: int = 999
    seed: int = 2008

    def __post_init__(self) -> None:
        if not 0.05 <= self.trim <= 0.4:
            raise InputError(f"trim is {self.trim}; give a share from 0.05 to 0.4.")
        if self.lag_rule not in get_args(LagRule):
            rules = ", ".join(get_args(LagRule))
            raise InputError(f"lag_rule is {self.lag_rule!r}; choose one of {rules}.")
        floors = dict.fromkeys(("ratio_draws", "regression_draws", "bootstrap_draws"), FEWEST_DRAWS)
        for name, floor in {"max_lags": 0, "seed": 0, **floors}.items():
            value = getattr(self, name)
            if not isinstance(value, int) or value < floor:
                raise InputError(f"{name} is {value!r}; give a whole number of {floor} or more.")

    @property
    def shortest_series(self) -> int:
        return math.ceil(round(SHORTEST_SUBSAMPLE / self.trim, 9))

    def splits(self, length: int) -> range:
        """The candidate lengths of the first regime. Either regime can be equally short."""
        shortest = _whole(self.trim * length)
        return range(shortest, length - shortest + 1)

    def window_sizes(self, length: int) -> range:
        """The lengths of the growing subsamples of the ADF tests."""
        return range(_whole(self.trim * length), length + 1)

    def gls_window_sizes(self, length: int) -> range:
        return self.window_sizes(length) if self.gls_to_end else self.splits(length)

    def lag_limit(self, length: int) -> int:
        """The most lags tried: no more than a quarter of the shortest subsample."""
        affordable = self.window_sizes(length).start // 4
        if self.lag_rule == "fixed" and self.max_lags > affordable:
            raise InputError(
                f"{self.max_lags} fixed lags are too many for {length} months. "
                f"Set max_lags to {affordable} or less, or let a lag rule choose."
            )
        return min(self.max_lags, affordable)


def _whole(value: float) -> int:
    """Round down, allowing for products such as 0.7 * 90 = 62.99999999999999."""
    return math.floor(round(value, 9))

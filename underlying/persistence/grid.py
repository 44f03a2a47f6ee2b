"""Critical values for the default settings, shipped for a grid of sample lengths."""

from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from underlying.persistence.settings import Settings

Kind = Literal["ratio", "hlt", "regression"]

FOLDER = Path(__file__).parent / "critical_values"
DEFAULTS = Settings()
# The grid runs over the shortest window, a fifth of the sample, because that is what moves the
# values. The regression tests' values jump each time that it affords another lag, so there is a
# point on either side of each jump.
RATIO_WINDOWS = (15, 19, 25, 35, 50, 75, 105, 150)
REGRESSION_WINDOWS = (*(n for n in range(15, 49) if n % 4 in (0, 3)), 58, 75, 105, 150)
WINDOWS: dict[Kind, tuple[int, ...]] = {
    "ratio": RATIO_WINDOWS,
    "hlt": RATIO_WINDOWS,
    "regression": REGRESSION_WINDOWS,
}


def look_up(kind: Kind, length: int, trend: bool, settings: Settings) -> pd.DataFrame | None:
    """Give the critical values for this length, or None if the grid does not cover the case."""
    windows, window = WINDOWS[kind], settings.splits(length).start
    is_default = bearing_on(kind, settings) == bearing_on(kind, DEFAULTS)
    if not (is_default and windows[0] <= window <= windows[-1]):
        return None
    above = max(int(np.searchsorted(windows, window)), 1)
    low, high = windows[above - 1], windows[above]
    share = (1 / low - 1 / window) / (1 / low - 1 / high)
    tables = stored(kind, trend)
    return (1 - share) * tables.loc[low] + share * tables.loc[high]


def bearing_on(kind: Kind, settings: Settings) -> tuple[object, ...]:
    """The settings on which a kind of table depends."""
    if kind != "regression":
        return settings.trim, settings.seed, settings.ratio_draws
    lags = settings.lag_rule, settings.max_lags
    return settings.trim, settings.seed, settings.regression_draws, settings.gls_to_end, *lags


def path_of(kind: Kind, trend: bool) -> Path:
    return FOLDER / f"{kind}-{'trend' if trend else 'constant'}.csv.gz"


@cache
def stored(kind: Kind, trend: bool) -> pd.DataFrame:
    return pd.read_csv(path_of(kind, trend), index_col=["window", "level"])

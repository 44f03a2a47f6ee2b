"""Tell a change in persistence from a shift in level, which gives the same ratio statistics.

Each side of the likeliest break gets its own level (and trend), variance and autoregression. The
null is that the sum of the autoregressive coefficients is the same on both sides. A wild bootstrap
of that null, with the shift in it and the date sought again in every draw, gives the p-value.
Arrays hold months down and series across.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from underlying.errors import EstimationError
from underlying.persistence.series import Array, checked_series, residuals, standardised
from underlying.persistence.settings import SHORTEST_SUBSAMPLE, Settings

# This keeps the random numbers apart from those of the other simulations.
_STREAM = 4


@dataclass(frozen=True)
class LevelShift:
    """`persistence` is the sum of a regime's autoregressive coefficients: 1 is a unit root.

    `shift_month` is the last month of the earlier regime. `statistic` is the t-ratio of the
    change in persistence, and `p_value` is two-sided.
    """

    shift_month: pd.Timestamp
    lags: int
    mean_before: float
    mean_after: float
    persistence_before: float
    persistence_after: float
    statistic: float
    p_value: float

    def confirms(self, direction: str, level: float = 0.05) -> bool:
        """Whether persistence shows a "rise" or a "fall" beyond what the shift explains."""
        return self.p_value <= level and (self.statistic > 0) == (direction == "rise")


def level_shift_test(
    series: pd.Series, trend: bool = False, settings: Settings | None = None
) -> LevelShift:
    """Test whether persistence changed, once a shift in level and in volatility is allowed for.

    Parameters
    ----------
    series : pandas.Series
        Monthly inflation in any unit, indexed by month, without gaps.
    trend : bool
        Whether to allow for a linear trend as well as a constant.
    settings : Settings, optional
        The trimming, the lags and the bootstrap's draws.

    Returns
    -------
    LevelShift
        The persistence on each side of the shift, and the p-value of their difference.

    Examples
    --------
    >>> shocks = np.random.default_rng(1).normal(size=200)
    >>> values = np.append(shocks[:100], shocks[100:].cumsum())  # Noise, then a random walk.
    >>> series = pd.Series(values, pd.date_range("2005-01", periods=200, freq="MS"))
    >>> shift = underlying.persistence.level_shift_test(series)
    >>> shift.persistence_before < shift.persistence_after
    True
    """
    settings = settings or Settings()
    series = checked_series(series, settings)
    # Half the other tests' trim, so that a shift just outside their search is still removed.
    shortest = max(settings.splits(len(series)).start // 2, SHORTEST_SUBSAMPLE)
    values = standardised(series.to_numpy(), trend)
    try:
        if series.iloc[:shortest].nunique() == 1 or series.iloc[-shortest:].nunique() == 1:
            raise np.linalg.LinAlgError
        values = values - _seasonal(values, _likeliest_split(values[:, None], trend, shortest)[0])
        split = _likeliest_split(values[:, None], trend, shortest)
        deviations = _about_regimes(values, split[0], trend)
        lags = _choose_lags(deviations, split[0], min(settings.max_lags + 1, shortest // 4))
        (before, after), statistic = _compare(values[:, None], split, trend, lags)
        draws = (values - deviations)[:, None] + _redraw(deviations, split[0], lags, settings)
        null = _compare(draws, _likeliest_split(draws, trend, shortest), trend, lags)[1]
    except np.linalg.LinAlgError as error:
        raise EstimationError(
            f"A stretch of {series.name or 'the series'} is flat or repeats exactly, so it has no "
            "persistence to compare. Leave those months out."
        ) from error
    tail = (1 + min(np.sum(null >= statistic), np.sum(null <= statistic))) / (1 + len(null))
    means = series.iloc[: split[0]].mean(), series.iloc[split[0] :].mean()
    figures = *means, before[0], after[0], statistic[0], min(2 * tail, 1)
    return LevelShift(series.index[split[0] - 1], lags, *map(float, figures))


def _likeliest_split(series: Array, trend: bool, shortest: int) -> np.ndarray:
    """Find the break at which two first-order autoregressions fit best."""
    splits = np.arange(shortest, len(series) - shortest + 1)
    columns = _design(series, trend, 1)
    sums = [[(a * b).cumsum(axis=0) for b in columns[: i + 1]] for i, a in enumerate(columns)]
    # Row r explains month r + 1. The row that straddles the break belongs to neither regime.
    before = [[s[splits - 2] for s in row] for row in sums]
    after = [[s[-1] - s[splits - 1] for s in row] for row in sums]
    return splits[(_deviance(before) + _deviance(after)).argmin(axis=0)]


def _deviance(products: list[list[Array]]) -> Array:
    """n ln(variance) of the last column's residual, by elimination on the lower triangle."""
    months, size = products[0][0], len(products)
    for pivot in range(size - 1):
        if not (products[pivot][pivot] > 0).all():
            raise np.linalg.LinAlgError
        for i in range(pivot + 1, size):
            slope = products[i][pivot] / products[pivot][pivot]
            for j in range(pivot + 1, i + 1):
                products[i][j] = products[i][j] - slope * products[j][pivot]
    if not (products[-1][-1] > 0).all():
        raise np.linalg.LinAlgError
    return months * np.log(products[-1][-1] / months)


def _design(series: Array, trend: bool, lags: int) -> list[Array]:
    """Stack the constant, trend, lagged differences, lagged level and dependent variable."""
    steps, rows = np.diff(series, axis=0), len(series) - lags
    fixed = [np.linspace(-1, 1, rows)[:, None] ** power for power in range(1 + trend)]
    past = [steps[lags - 1 - lag : -lag] for lag in range(1, lags)]
    return [*fixed, *past, series[lags - 1 : -1], series[lags:]]


def _compare(series: Array, splits: np.ndarray, trend: bool, lags: int) -> tuple[Array, Array]:
    """Each regime's persistence, and the t-ratio of the change with White's standard errors."""
    table = np.stack(np.broadcast_arrays(*_design(series, trend, lags))).T
    month = np.arange(lags, len(series))
    sums, variance = [], 0
    for inside in (month < splits[:, None], month >= splits[:, None] + lags):
        x, y = np.split(table * inside[..., None], [-1], axis=2)
        influence = np.linalg.inv(x.mT @ x) @ x.mT
        slopes = influence @ y
        sums.append(slopes[:, -1, 0])
        variance += np.sum((influence[:, -1] * (y - x @ slopes)[..., 0]) ** 2, axis=1)
    return np.array(sums), (sums[1] - sums[0]) / np.sqrt(variance)


def _about_regimes(values: Array, split: int, trend: bool) -> Array:
    return np.concatenate([residuals(part, int(trend)) for part in np.split(values, [split])])


def _seasonal(values: Array, split: int) -> Array:
    """Estimate a fixed monthly pattern, which could otherwise be mistaken for persistence."""
    deviations = _about_regimes(values, split, False)
    # Each regime is weighted by the variance of its changes, since a unit root's level has no fixed
    # variance.
    spreads = [np.diff(part).var() for part in np.split(values, [split])]
    weights = 1 / np.repeat(spreads, [split, len(values) - split])
    month = np.arange(len(values)) % 12
    return (np.bincount(month, weights * deviations) / np.bincount(month, weights))[month]


def _common_fit(deviations: Array, split: int, lags: int, hold_back: int) -> tuple[Array, float]:
    """One autoregression for both regimes, each weighted by its own variance, and its BIC."""
    parts = [
        np.lib.stride_tricks.sliding_window_view(part, hold_back + 1)[:, ::-1][:, : lags + 1]
        for part in np.split(deviations, [split])
    ]
    slopes = np.zeros(lags)
    for _ in range(3):
        rows = np.vstack([part / np.std(part @ np.r_[1, -slopes]) for part in parts])
        slopes = np.linalg.lstsq(rows[:, 1:], rows[:, 0])[0]
    deviance = sum(len(part) * np.log(np.var(part @ np.r_[1, -slopes])) for part in parts)
    return slopes, deviance + lags * np.log(len(rows))


def _choose_lags(deviations: Array, split: int, most: int) -> int:
    return min(range(1, most + 1), key=lambda n: _common_fit(deviations, split, n, most)[1])


def _redraw(deviations: Array, split: int, lags: int, settings: Settings) -> Array:
    """Simulate series whose persistence never changes, from the data's shocks with random signs."""
    # It takes a second to import, and every refresh imports this package for the gates.
    from scipy.signal import lfilter

    polynomial = np.r_[1, -_common_fit(deviations, split, lags, lags)[0]]
    shocks = lfilter(polynomial, [1], deviations)
    generator = np.random.default_rng([settings.seed, _STREAM])
    signs = generator.choice([-1.0, 1.0], (settings.bootstrap_draws, len(shocks))).T
    return lfilter([1], polynomial, shocks[:, None] * signs, axis=0)

"""Tests of equal forecast accuracy.

The scoreboard makes thousands of them at each refresh, so they are computed here on arrays. The
tests compare them with statsmodels and arch, and `benchmarks/accuracy.py` times both.
"""

from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.special import stdtr

RESAMPLES = 1000


def diebold_mariano(errors: pd.Series, benchmark: pd.Series, horizon: int) -> tuple[float, float]:
    """Test whether two forecasts have the same mean squared error.

    The variance has Bartlett weights over `horizon` lags, and the test has Harvey, Leybourne and
    Newbold's correction for small samples.

    Parameters
    ----------
    errors, benchmark : pandas.Series
        The two forecasts' errors, by origin, in the same unit.
    horizon : int
        How many periods ahead they look.

    Returns
    -------
    tuple of float
        The statistic, which is negative if `errors` are the smaller, and its two-sided p-value.
        Both are NaN where there is nothing to test.

    Examples
    --------
    >>> errors = pd.Series(np.random.default_rng(0).normal(size=100))
    >>> statistic, p_value = underlying.evaluation.diebold_mariano(errors, 2 * errors, horizon=1)
    >>> statistic < 0, p_value < 0.01
    (True, True)
    """
    first, second = (side.to_numpy(dtype=float) for side in errors.align(benchmark))
    return paired_test(first, second, horizon)


def paired_test(errors: np.ndarray, benchmark: np.ndarray, horizon: int) -> tuple[float, float]:
    """`diebold_mariano` for errors that are already side by side."""
    if horizon < 1:
        raise ValueError(f"The horizon is {horizon}, and must be at least 1.")
    shared = ~(np.isnan(errors) | np.isnan(benchmark))
    own, other, n = errors[shared] ** 2, benchmark[shared] ** 2, int(shared.sum())
    gaps = own - other
    if n <= horizon or (np.abs(gaps) <= 1e-9 * other).all():
        return np.nan, np.nan
    centred = gaps - gaps.mean()
    lags = np.arange(1 - n, n)
    bartlett = np.maximum(1 - np.abs(lags) / (horizon + 1), 0)
    variance = bartlett @ np.correlate(centred, centred, "full") / n**2
    small_sample = (n + 1 - 2 * horizon + horizon * (horizon - 1) / n) / n
    # A gap that never varies is infinitely many standard errors wide.
    with np.errstate(divide="ignore"):
        statistic = gaps.mean() * np.sqrt(small_sample / variance)
    return float(statistic), float(2 * stdtr(n - 1, -abs(statistic)))


def confidence_set(errors: pd.DataFrame, horizon: int) -> pd.Series:
    """Hansen, Lunde and Nason's p-values, for the measures that have every month."""
    complete = errors.dropna(axis=1)
    losses = complete.to_numpy() ** 2
    # Twins would make the test divide by zero, so one stands for both.
    are_twins = np.isclose(losses[:, :, None], losses[:, None, :]).all(axis=0)
    distinct, twin_of = np.unique(are_twins.argmax(axis=0), return_inverse=True)
    block = max(horizon, round(len(losses) ** 0.5))
    return pd.Series(_range_p_values(losses[:, distinct], block)[twin_of], complete.columns)


def _range_p_values(losses: np.ndarray, block: int) -> np.ndarray:
    """Drop the worst of the most unequal pair, again and again, and test each set on the way."""
    count, means = losses.shape[1], losses.mean(axis=0)
    noise = _resample_weights(len(losses), block) @ losses - means
    spread = np.array([np.sqrt(((noise - own[:, None]) ** 2).mean(axis=0)) for own in noise.T])
    np.fill_diagonal(spread, 1)
    excess = (means[:, None] - means) / spread
    left, dropped, observed = list(range(count)), [], []
    while len(left) > 1:
        worst = excess[np.ix_(left, left)].max(axis=1)
        observed.append(worst.max())
        dropped.append(left.pop(int(worst.argmax())))
    # The sets are nested, so going backwards each adds only one member's pairs to the maximum.
    p_values, simulated = np.ones(count), np.zeros(RESAMPLES)
    for member, statistic in zip(reversed(dropped), reversed(observed), strict=True):
        pairs = np.abs(noise[:, left] - noise[:, [member]]) / spread[member, left]
        simulated = np.maximum(simulated, pairs.max(axis=1))
        p_values[member] = (simulated > statistic).mean()
        left.append(member)
    p_values[dropped] = np.maximum.accumulate(p_values[dropped])
    return p_values


@lru_cache(maxsize=16)
def _resample_weights(months: int, block: int) -> np.ndarray:
    """Each month's share of each stationary-bootstrap resample, drawn as arch does with seed 0."""
    generator = np.random.default_rng(0)
    draws = [
        (generator.integers(months, size=months), generator.random(months))
        for _ in range(RESAMPLES)
    ]
    starts, chances = map(np.array, zip(*draws, strict=True))
    position = np.arange(months)
    began = np.maximum.accumulate(np.where(chances <= 1 / block, position, 0), axis=1)
    drawn = (np.take_along_axis(starts, began, axis=1) + position - began) % months
    return np.array([np.bincount(row, minlength=months) for row in drawn]) / months

"""A UIG-style gauge: the headline's persistent common part in a generalised dynamic factor model.

The model is that of Forni, Hallin, Lippi and Reichlin, and the projection that of Cristadoro and
others (2005). It is not the New York Fed's own code.
"""

import numpy as np
import pandas as pd
from scipy.linalg import eigh

from underlying.errors import EstimationError, InputError
from underlying.measures.trend_inputs import every_month, to_logs, to_percent

FEWEST_MONTHS = 24
# Each series is measured from its own past mean, whose weights have this half-life in months.
MEAN_HALF_LIFE = 36
_FREQUENCIES = 36
# Values are capped at this many interquartile ranges, or one subgroup's jump would become a factor.
_LARGEST_DEVIATION = 10
_LEAST_OWN_VARIANCE = 0.01
_FILLING_ROUNDS = 10


def underlying_gauge(
    changes: pd.DataFrame,
    headline: pd.Series,
    others: pd.DataFrame | None = None,
    shortest_period: float = 12,
    shocks: int = 2,
    factors: int = 6,
) -> pd.Series:
    """Estimate the UIG, which is the headline's persistent part that the items have in common.

    The model sees the whole sample, but the mean that it restores is a moving one of the past.

    Parameters
    ----------
    changes : pandas.DataFrame
        Months by items: seasonally adjusted price changes, in percent. NaN is a gap.
    headline : pandas.Series
        The headline's seasonally adjusted change, in percent a month.
    others : pandas.DataFrame, optional
        Months by stationary real, nominal and financial series. One that ends early is moved
        forward, so that each month is read with what is known of it by then.
    shortest_period : float
        Cycles shorter than this many months are removed.
    shocks : int
        The number of common dynamic shocks.
    factors : int
        The number of static factors, which is at least `shocks`.

    Returns
    -------
    pandas.Series
        By month, in percent a month.

    Examples
    --------
    >>> gauge = underlying.trend.underlying_gauge(changes, headline)
    >>> bool(gauge.diff().std() < headline.diff().std())
    True
    """
    if not (shortest_period >= 2 and 1 <= shocks <= factors):
        raise InputError(
            "The gauge needs a period of 2 months or more, and 1 <= shocks <= factors."
        )
    logs = to_logs(every_month(changes))
    target = to_logs(every_month(headline)).reindex(logs.index)
    panel = logs if others is None else pd.concat([logs, _realigned(others, logs.index)], axis=1)
    series, _ = _standardised(panel)
    aim, size = _standardised(target.to_frame())
    if aim.shape[1] == 0 or series.shape[1] < 2:
        raise EstimationError(
            f"The UIG needs {FEWEST_MONTHS} months of the headline and of two items that vary."
        )
    part = _persistent_part(np.hstack([aim, series]), shortest_period, shocks, factors)
    gauge = to_percent(_moving_mean(target) + size[0] * part)
    return gauge.where(logs.notna().any(axis=1)).rename("UIG")


def _realigned(others: pd.DataFrame, months: pd.Index) -> pd.DataFrame:
    known = every_month(others).reindex(months).dropna(axis=1, how="all")
    lateness = known.notna().to_numpy()[::-1].argmax(axis=0)
    moved = {name: known[name].shift(late) for name, late in zip(known, lateness, strict=True)}
    return pd.DataFrame(moved, months)


def _moving_mean(values: pd.DataFrame | pd.Series) -> pd.DataFrame | pd.Series:
    return values.ewm(halflife=MEAN_HALF_LIFE).mean()


def _standardised(panel: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Standardise the series that vary and are long enough, and give their scales too."""
    panel = panel.loc[:, (panel.count() >= FEWEST_MONTHS).to_numpy()]
    if panel.empty:
        return panel.to_numpy(), np.empty(0)
    low, middle, high = np.nanquantile(panel, [0.25, 0.5, 0.75], axis=0)
    # A price that seldom changes has no interquartile range to go by.
    reach = _LARGEST_DEVIATION * np.maximum(high - low, (panel - middle).abs().mean().to_numpy())
    clipped = pd.DataFrame(np.clip(panel.to_numpy(), middle - reach, middle + reach))
    deviations = (clipped - _moving_mean(clipped)).to_numpy()
    size = np.sqrt(np.nanmean(deviations**2, axis=0))
    varies = size > 1e-9
    return deviations[:, varies] / size[varies], size[varies]


def common_covariances(
    values: np.ndarray, shortest_period: float, shocks: int
) -> tuple[np.ndarray, np.ndarray]:
    """Square roots F, with F F' the covariance of the common parts, and of their long cycles."""
    months = len(values)
    # The spectra have no more dimensions than there are months, however many series there are.
    left, sizes, basis = np.linalg.svd(values, full_matrices=False)
    scores, window = left * sizes, int(np.sqrt(months))
    lags = np.arange(window + 1)
    covariances = np.array([scores[lag:].T @ scores[: months - lag] / months for lag in lags])
    taper = (1 - lags / (window + 1)) * np.where(lags == 0, 0.5, 1.0)
    step, roots = np.pi / _FREQUENCIES, []
    for frequency in step * (np.arange(_FREQUENCIES) + 0.5):
        half = np.tensordot(taper * np.cos(lags * frequency), covariances, 1)
        half = half - 1j * np.tensordot(taper * np.sin(lags * frequency), covariances, 1)
        largest = [max(len(sizes) - shocks, 0), len(sizes) - 1]
        power, vectors = eigh(half + half.conj().T, subset_by_index=largest)
        root = vectors * np.sqrt(power.clip(0) / _FREQUENCIES)
        roots.append(basis.T @ np.hstack([root.real, root.imag]))
    inside = np.clip(2 * np.pi / shortest_period / step - np.arange(_FREQUENCIES), 0, 1)
    return np.hstack(roots), np.hstack(list(np.sqrt(inside)[:, None, None] * roots))


def _persistent_part(values: np.ndarray, period: float, shocks: int, factors: int) -> np.ndarray:
    """Estimate the persistent part of the first column, the headline, from the other columns.

    The headline is no predictor, because it is nearly a sum of the others.
    """
    filled = np.nan_to_num(values)
    common, persistent = common_covariances(filled, period, shocks)
    series, common, is_gap = filled[:, 1:], common[1:], np.isnan(values[:, 1:])
    own = np.sqrt(np.maximum((series**2).mean(0) - (common**2).sum(1), _LEAST_OWN_VARIANCE))
    directions = np.linalg.svd(common / own[:, None], full_matrices=False)[0][:, :factors]
    combinations = directions / own[:, None]
    scores = series @ combinations
    projection = combinations @ np.linalg.pinv(scores.T @ scores / len(scores))
    loadings = common @ (common.T @ projection)
    # A gap left at zero would pull its month towards the mean, so it gets its common part.
    for _ in range(_FILLING_ROUNDS if is_gap.any() else 0):
        scores = np.where(is_gap, scores @ loadings.T, series) @ combinations
    return scores @ (projection.T @ persistent[1:] @ persistent[0])

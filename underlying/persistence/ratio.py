"""Ratio statistics of Kim, Busetti and Taylor: equations 2 and 5 to 9 of Erlat (2008).

Arrays hold months down and series across, so the data and a batch of simulated draws go
through the same code.
"""

import numpy as np

from underlying.persistence.series import Array, residuals, standardised

RATIOS = ("KL", "KS", "RS")
SUMMARIES = ("max", "mean", "exp")


def ratio_paths(series: Array, splits: range, trend: bool) -> Array:
    """KL, KS and RS at every split, shaped (ratio, split, series)."""
    series = standardised(series, trend)
    before = np.asarray(splits)
    # Residuals sum to zero, so reversing a segment only mirrors its partial sums.
    after = _fluctuations(series[::-1], len(series) - before, trend)
    return after / _fluctuations(series, before, trend)


def _fluctuations(series: Array, sizes: np.ndarray, trend: bool) -> Array:
    """Three measures of the residual partial sums of each leading segment.

    The partial sums of a fitted line have a closed form, so no segment needs a regression.
    """
    time = np.arange(1.0, len(series) + 1)
    sums = series.cumsum(axis=0)
    n = sizes[:, None].astype(float)
    mean = sums[sizes - 1] / n
    slope = np.zeros_like(mean)
    if trend:
        moment = (time[:, None] * series).cumsum(axis=0)[sizes - 1]
        slope = (moment - mean * n * (n + 1) / 2) / (n * (n**2 - 1) / 12)
    powers = np.column_stack([time, time**2])
    coefficients = np.stack([mean - slope * n / 2, slope / 2], axis=1)

    squares, highest, lowest = np.empty((3, *mean.shape))
    work = np.empty(series.shape)
    for row, size in enumerate(sizes):
        partial = np.matmul(powers[:size], coefficients[row], out=work[:size])
        partial -= sums[:size]
        np.einsum("tb,tb->b", partial, partial, out=squares[row])
        partial.max(axis=0, out=highest[row])
        partial.min(axis=0, out=lowest[row])
    root = np.sqrt(n)
    return np.stack(
        [squares / n**2, np.maximum(highest, -lowest) / root, (highest - lowest) / root]
    )


def mean_exponential(path: Array) -> Array:
    """ln(mean(exp(path / 2))) down the rows, with the peak taken out so that nothing overflows."""
    peak = path.max(axis=0)
    return peak / 2 + np.log(np.exp((path - peak) / 2).mean(axis=0))


def summarise(paths: Array) -> dict[str, Array]:
    """The 27 statistics under the paper's names, such as KL_1, KL_1^-1 and KL_4."""
    statistics = {}
    for ratio, path in zip(RATIOS, paths, strict=True):
        both = zip(_summaries(path), _summaries(1 / path), strict=True)
        for number, (rise, fall) in enumerate(both, start=1):
            statistics[f"{ratio}_{number}"] = rise
            statistics[f"{ratio}_{number}^-1"] = fall
            statistics[f"{ratio}_{number + 3}"] = np.maximum(rise, fall)
    return statistics


def _summaries(path: Array) -> tuple[Array, Array, Array]:
    return path.max(axis=0), path.mean(axis=0), mean_exponential(path)


def break_criterion(series: Array, splits: range, trend: bool) -> Array:
    """Compute Lambda at every split. Its maximum dates a rise, and its minimum a fall."""

    def spread(segment: Array) -> Array:
        return (residuals(segment, int(trend)) ** 2).sum(axis=0) / len(segment) ** 2

    series = standardised(series, trend)
    return np.array([spread(series[split:]) / spread(series[:split]) for split in splits])


def unit_root_evidence(series: Array, trend: bool) -> Array:
    """J of Harvey, Leybourne and Taylor: the gain from a ninth-degree polynomial in time.

    It vanishes for a long I(0) series and stays positive for an I(1) one.
    """
    centred = standardised(series, trend)
    return (centred**2).sum(axis=0) / (residuals(centred, 9) ** 2).sum(axis=0) - 1

"""Recursive ADF and DF-GLS t-ratios: equations 14 to 23 of Erlat (2008).

One null distribution takes millions of regressions. Their cross-products are differences of
running sums, and one Cholesky factor holds the fit of every lag order, so none is run singly.
Arrays hold months down and series across.
"""

from dataclasses import dataclass

import numpy as np

from underlying.errors import EstimationError
from underlying.persistence.series import Array, standardised
from underlying.persistence.settings import LagRule, Settings

GLS_C = -25.0
# The two-sided 10% point of the normal, at which the general-to-specific rule keeps a lag.
_KEEP_LAG = 1.6448536269514722
# A regressor is collinear if the others leave less than this share of its variation.
_COLLINEAR = 1e-12


@dataclass(frozen=True)
class Path:
    """T-ratios and the lags behind them, shaped (window size, series)."""

    sizes: np.ndarray
    t_ratios: Array
    lags: np.ndarray


def recursive_paths(series: Array, trend: bool, settings: Settings) -> dict[str, Path]:
    """The paper's five sequences: forward (F), reverse (R) and on reversed time (B)."""
    series = standardised(series, trend)
    length = len(series)
    sizes = np.asarray(settings.window_sizes(length))
    gls_sizes = np.asarray(settings.gls_window_sizes(length))
    paths = {}
    for letter, ordered in (("F", series), ("B", series[::-1])):
        sums = _RunningSums(ordered, trend, settings.lag_limit(length), settings.lag_rule)
        paths[f"ADF^{letter}"] = sums.path(np.zeros_like(sizes), sizes)
        line = _gls_line(ordered, gls_sizes, trend)
        paths[f"DFGLS^{letter}"] = sums.path(np.zeros_like(gls_sizes), gls_sizes, line)
        if letter == "F":
            paths["ADF^R"] = sums.path(length - sizes, np.full_like(sizes, length))
    return paths


def minima(paths: dict[str, Path]) -> dict[str, Array]:
    """Give the 11 statistics under the paper's names.

    R appears three times: for each tail, and for the two-sided test.
    """
    low = {name: path.t_ratios.min(axis=0) for name, path in paths.items()}
    # Equation 23 has ADF^R as the denominator, but the paper's tables all divide by ADF^B.
    ratio = np.abs(low["ADF^F"] / low["ADF^B"])
    return low | {
        "ADF^FR": np.minimum(low["ADF^F"], low["ADF^R"]),
        "ADF^FB": np.minimum(low["ADF^F"], low["ADF^B"]),
        "DFGLS_min": np.minimum(low["DFGLS^F"], low["DFGLS^B"]),
        "R_UT": ratio,
        "R_LT": ratio,
        "R": np.maximum(ratio, 1 / ratio),
    }


def _deterministic(length: int, trend: bool) -> Array:
    return np.vander(np.arange(length) / length, 1 + trend, increasing=True)


def _gls_line(series: Array, sizes: np.ndarray, trend: bool) -> Array:
    """GLS intercept and slope of each leading window, shaped (term, window, series)."""
    root = 1 + GLS_C / len(series)
    terms, values = (
        np.vstack([levels[:1], levels[1:] - root * levels[:-1]])
        for levels in (_deterministic(len(series), trend), series)
    )
    normal = (terms[:, :, None] * terms[:, None, :]).cumsum(axis=0)[sizes - 1]
    moment = (terms[:, :, None] * values[:, None, :]).cumsum(axis=0)[sizes - 1]
    return np.linalg.solve(normal, moment).transpose(1, 0, 2)


class _RunningSums:
    """Running cross-products of the deterministic terms, lagged level, lags and difference.

    Entry t sums the months before t. Lags that reach before the sample are zero and never used.
    """

    def __init__(self, series: Array, trend: bool, max_lags: int, rule: LagRule) -> None:
        self.length, self.width = series.shape
        self.terms, self.max_lags, self.rule = 1 + trend, max_lags, rule
        columns = np.zeros((self.length + 1, self.terms + max_lags + 2, self.width))
        differences = np.diff(series, axis=0)
        columns[2:, : self.terms] = _deterministic(self.length, trend)[:-1, :, None]
        columns[2:, self.terms] = series[:-1]
        for lag in range(1, max_lags + 1):
            columns[2 + lag :, self.terms + lag] = differences[:-lag]
        columns[2:, -1] = differences
        columns = np.ascontiguousarray(columns.transpose(1, 0, 2))
        self.sums = np.empty((len(columns), *columns.shape))
        for row, column in enumerate(columns):
            lower = np.cumsum(column * columns[: row + 1], axis=1, out=self.sums[row, : row + 1])
            self.sums[:row, row] = lower[:row]

    def path(self, starts: np.ndarray, stops: np.ndarray, line: Array | None = None) -> Path:
        """T-ratios on months [start, stop): ADF, or DF-GLS about the given `line`."""
        lags = self._choose_lags(starts, stops, line)
        t_ratios = np.empty(lags.shape)
        for order in np.unique(lags):
            window, series = np.nonzero(lags == order)
            first, stop = starts[window] + order + 1, stops[window]
            # With the level last among the regressors, the factor's last row holds its t-ratio.
            level = self.terms
            used = [*range(level), *range(level + 1, level + 1 + order), level, len(self.sums) - 1]
            products = self._gather(used, first * self.width + series, stop * self.width + series)
            if line is not None:
                products = self._detrend(products, line[:, window, series], len(used) - 2)
            factor = _cholesky(products)
            freedom = stop - first - (len(factor) - 1)
            t_ratios[window, series] = factor[-1, -2] / factor[-1, -1] * np.sqrt(freedom)
        return Path(stops - starts, t_ratios, lags)

    def _gather(self, used: list[int], first: np.ndarray, stop: np.ndarray) -> Array:
        """Cross-products of the `used` columns between flat (month, series) positions."""
        products = np.empty((len(used), len(used), len(stop)))
        for i, row in enumerate(used):
            for j, column in enumerate(used[: i + 1]):
                sums = self.sums[row, column].ravel()
                np.subtract(sums[stop], sums[first], out=products[i, j])
            products[:i, i] = products[i, :i]
        return products

    def _choose_lags(self, starts: np.ndarray, stops: np.ndarray, line: Array | None) -> np.ndarray:
        """Compare lag orders on the months that the longest one leaves, as statsmodels does."""
        if self.rule == "fixed" or self.max_lags == 0:
            return np.full((len(stops), self.width), self.max_lags)
        first = starts + self.max_lags + 1
        products = self.sums.take(stops, axis=2)
        products -= self.sums.take(first if np.ptp(first) else first[:1], axis=2)
        if line is not None:
            products = self._detrend(products, line, self.terms)
        # This row's squares are the variation that each lag explains in turn, and then the
        # residual.
        gains = _cholesky(products)[-1, -self.max_lags - 1 :] ** 2
        unexplained = gains[::-1].cumsum(axis=0)[::-1]
        months = (stops - first)[:, None]
        orders = np.arange(self.max_lags + 1)[:, None, None]
        if self.rule == "t-stat":
            freedom = months - (len(products) - 1 - self.max_lags) - orders[1:]
            kept = gains[:-1] * freedom >= _KEEP_LAG**2 * unexplained[1:]
            return (kept * orders[1:]).max(axis=0)
        penalty = 2.0 if self.rule == "aic" else np.log(months)
        return (months * np.log(unexplained) + penalty * orders).argmin(axis=0)

    def _detrend(self, products: Array, line: Array, level: int) -> Array:
        """Cross-products of the deviations from `line`, without the deterministic terms."""
        for side in (products, products.swapaxes(0, 1)):
            side[level] -= line[0] * side[0]
            if self.terms == 2:
                side[level] -= line[1] * side[1]
                drift = line[1] / self.length * side[0]
                side[2:level] -= drift
                side[level + 1 :] -= drift
        return products[self.terms :, self.terms :]


def _cholesky(products: Array) -> Array:
    """Factor, in place, the matrices on the first two axes. Only the lower triangle is valid.

    For matrices this small, looping over columns is faster than LAPACK's loop over matrices.
    """
    for j in range(len(products)):
        floor = _COLLINEAR * np.abs(products[j, j])
        column = products[j:, j]
        column -= np.einsum("ik...,k...->i...", products[j:, :j], products[j, :j])
        if not (column[0] > floor).all():
            raise EstimationError(
                "A subsample of the series is explained exactly by its own past, as a flat or "
                "repeating stretch is, so it has no t-ratio. Leave those months out, or lower "
                "max_lags."
            )
        column /= np.sqrt(column[0])
    return products

"""The STARMA model, and the vector process that a set of its coefficients stands for.

    z[t] = c + sum phi(k, s) W[s] z[t-k] + sum theta(k, s) W[s] e[t-k] + e[t]

k is a time lag, s a space lag, and z the panel after `differences` differences.
"""

from dataclasses import dataclass, replace
from typing import Any, Literal, Self, get_args

import numpy as np
import pandas as pd

from underlying.errors import InputError
from underlying.regional.weights import NATIONAL, SpatialWeights

Term = tuple[int, int]
Intercept = Literal["pooled", "region", "none"]
Covariance = Literal["scalar", "common", "full"]
Likelihood = Literal["conditional", "exact"]


@dataclass(frozen=True)
class Process:
    """A vector ARMA: `ar[k]` and `ma[k]` are the regions-by-regions matrices of time lag k + 1."""

    intercept: np.ndarray
    ar: np.ndarray
    ma: np.ndarray

    @property
    def ar_radius(self) -> float:
        """The largest inverse root of the autoregressive part: below one if stationary."""
        return _spectral_radius(self.ar)

    @property
    def ma_radius(self) -> float:
        """The largest inverse root of the moving-average part: below one if invertible."""
        return _spectral_radius(-self.ma)

    def run(self, past: np.ndarray, past_shocks: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        """The values that follow `past` when `shocks` arrive. Unknown earlier values are zero."""
        p, q, regions = len(self.ar), len(self.ma), len(self.intercept)
        values = np.vstack([np.zeros((p, regions)), past, shocks + self.intercept])
        errors = np.vstack([np.zeros((q, regions)), past_shocks, shocks])
        ar, ma = oldest_first(self.ar), oldest_first(self.ma)
        for step in range(len(shocks)):
            now, then = p + len(past) + step, q + len(past_shocks) + step
            values[now] += ar @ values[now - p : now].ravel() + ma @ errors[then - q : then].ravel()
        return values[p + len(past) :]

    def responses(self, steps: int) -> np.ndarray:
        """`[h, i, j]`: the effect on region i, h periods on, of a unit shock in region j."""
        regions = len(self.intercept)
        psi = np.zeros((steps, regions, regions))
        psi[0] = np.eye(regions)
        psi[1 : len(self.ma) + 1] = self.ma[: steps - 1]
        for step in range(1, steps):
            for lag, matrix in enumerate(self.ar[:step], 1):
                psi[step] += matrix @ psi[step - lag]
        return psi


@dataclass(frozen=True)
class Starma:
    """Which terms a model has, each a (time lag, space lag) pair, and how it is estimated.

    `covariance` is the shape of the shocks' covariance in the likelihood: one variance
    (`scalar`), that plus a shock shared by all regions (`common`), or unrestricted (`full`).
    `ma_prior` is the standard deviation of a normal prior about zero on each moving-average
    coefficient: a ridge. Coefficients are ordered as intercepts, `ar`, `ma`.
    """

    ar: tuple[Term, ...] = ()
    ma: tuple[Term, ...] = ()
    differences: int = 0
    intercept: Intercept = "pooled"
    covariance: Covariance = "scalar"
    likelihood: Likelihood = "conditional"
    ma_prior: float | None = None

    def __post_init__(self) -> None:
        for terms in (self.ar, self.ma):
            if any(time < 1 or space < NATIONAL for time, space in terms):
                raise InputError(f"Time lags start at 1 and space lags at 0, unlike in {terms}.")
            if len(set(terms)) < len(terms):
                raise InputError(f"A term is listed twice in {terms}.")
        if self.differences < 0:
            raise InputError("The number of differences cannot be negative.")
        if self.ma_prior is not None and not self.ma_prior > 0:
            raise InputError(f"ma_prior is a standard deviation, so it cannot be {self.ma_prior}.")
        for value, kind in (
            (self.intercept, Intercept),
            (self.covariance, Covariance),
            (self.likelihood, Likelihood),
        ):
            if value not in get_args(kind):
                raise InputError(f"{value!r} is not one of {', '.join(get_args(kind))}.")

    @classmethod
    def of_order(cls, p: int, q: int, ar_space: int = 0, ma_space: int = 0, **options: Any) -> Self:
        """STARMA(p, q, ar_space, ma_space), with every term up to those lags."""
        return cls(_every_term(p, ar_space), _every_term(q, ma_space), **options)

    def with_national(self) -> Self:
        """The same model, with the mean of all other regions at each of its time lags."""
        ar, ma = (
            tuple(dict.fromkeys([*terms, *((time, NATIONAL) for time, _ in terms)]))
            for terms in (self.ar, self.ma)
        )
        return replace(self, ar=ar, ma=ma)

    @property
    def p(self) -> int:
        return max((time for time, _ in self.ar), default=0)

    @property
    def q(self) -> int:
        return max((time for time, _ in self.ma), default=0)

    @property
    def space(self) -> int:
        return _deepest(self.ar + self.ma)

    @property
    def label(self) -> str:
        """The paper's notation: STARMA(p,q,k,m), or STARIMA(p,d,q,k,m) with differences."""
        k, m = _deepest(self.ar), _deepest(self.ma)
        if self.differences:
            name = f"STARIMA({self.p},{self.differences},{self.q},{k},{m})"
        else:
            name = f"STARMA({self.p},{self.q},{k},{m})"
        local = sum(space != NATIONAL for _, space in self.ar + self.ma)
        if local < len(self.ar + self.ma):
            name += " + national"
        return name if local == self.p * (k + 1) + self.q * (m + 1) else f"subset {name}"

    def intercept_columns(self, regions: int) -> np.ndarray:
        """Mark which intercept (column) applies to which region (row)."""
        if self.intercept == "region":
            return np.eye(regions)
        return np.ones((regions, int(self.intercept == "pooled")))

    def process(self, coefficients: np.ndarray, weights: SpatialWeights) -> Process:
        columns = self.intercept_columns(len(weights.regions))
        first = columns.shape[1]
        intercepts, ar, ma = np.split(coefficients, [first, first + len(self.ar)])
        return Process(
            columns @ intercepts,
            _lag_matrices(self.ar, ar, self.p, weights),
            _lag_matrices(self.ma, ma, self.q, weights),
        )


def simulate(
    process: Process, covariance: np.ndarray, periods: int, rng: np.random.Generator
) -> np.ndarray:
    """Simulate the regions' rates from a Gaussian process, after a burn-in."""
    burn_in = 200
    shocks = rng.standard_normal((burn_in + periods, len(covariance)))
    nothing = np.empty((0, len(covariance)))
    return process.run(nothing, nothing, shocks @ np.linalg.cholesky(covariance).T)[burn_in:]


def panel_values(panel: pd.DataFrame, regions: tuple[str, ...]) -> np.ndarray:
    """A complete panel as an array, its columns in the order of `regions`."""
    if odd := sorted(map(str, set(panel.columns) ^ set(regions))):
        raise InputError(f"The panel and the weights differ in these regions: {', '.join(odd)}.")
    values = panel[list(regions)].to_numpy(float)
    if len(gaps := np.argwhere(~np.isfinite(values))):
        row, column = gaps[0]
        raise InputError(
            f"{regions[column]} has no value at {panel.index[row]}. The panel must be complete."
        )
    return values


def lagged(
    values: np.ndarray, terms: tuple[Term, ...], weights: SpatialWeights, start: int = 0
) -> np.ndarray:
    """Periods (from `start`) by regions by terms: W[s] values[t-k], and zero before the data."""
    result = np.zeros((*values.shape, len(terms)))
    for column, (time, space) in enumerate(terms):
        result[time:, :, column] = values[:-time] @ weights.at(space).T
    return result[start:]


def oldest_first(matrices: np.ndarray) -> np.ndarray:
    """Set the lag matrices side by side, oldest first, to match periods in time order."""
    lags, regions, _ = matrices.shape
    return matrices[::-1].transpose(1, 0, 2).reshape(regions, lags * regions)


def _every_term(time: int, space: int) -> tuple[Term, ...]:
    return tuple((k, s) for k in range(1, time + 1) for s in range(space + 1))


def _deepest(terms: tuple[Term, ...]) -> int:
    return max([0, *(space for _, space in terms)])


def _lag_matrices(
    terms: tuple[Term, ...], values: np.ndarray, lags: int, weights: SpatialWeights
) -> np.ndarray:
    matrices = np.zeros((lags, *weights.matrices.shape[1:]), dtype=values.dtype)
    for (time, space), value in zip(terms, values, strict=True):
        matrices[time - 1] += value * weights.at(space)
    return matrices


def _spectral_radius(matrices: np.ndarray) -> float:
    lags, regions, _ = matrices.shape
    if not lags:
        return 0.0
    companion = np.eye(lags * regions, k=regions)
    companion[-regions:] = oldest_first(matrices)
    return float(np.abs(np.linalg.eigvals(companion)).max())

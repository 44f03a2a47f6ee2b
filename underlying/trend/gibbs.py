"""One chain of the MCT's Gibbs sampler, with the New York Fed's priors and in their units.

Arrays are sectors by months. Where the common term is among them, it is the first row.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from underlying.trend.banded import LAGS, System, random_walk, white_noise
from underlying.trend.volatility import (
    draw_log_variances,
    draw_outlier_scales,
    draw_step_variances,
)

# Degrees of freedom and scale.
LOADING_STEP_PRIOR = (12, 0.25**2 / 720)
VOLATILITY_STEP_PRIOR = (60, 1 / 720)
ORDINARY_CHANCE_PRIOR = (117.5, 2.5)
_THETA_PRECISION = 0.1 * np.arange(1, LAGS + 1) ** 2
_FIRST_TREND_VARIANCE = _FIRST_LOADING_VARIANCE = 11.0
_FIRST_LOG_VARIANCE_VARIANCE = 100.0
# The first loadings on the common shock lie about a shared mean, with a variance of one.
_SHARED_LOADING_VARIANCE = 10.0
# Precisions that stand for "known" and "unknown".
_FIXED, _FREE = 1e8, 1e-8
_SKIPPED_MONTHS = 4


@dataclass(frozen=True)
class Parameters:
    """The parameters, given which the model is linear in the trends.

    The shocks' variances include outliers.
    """

    trend_loadings: np.ndarray
    shock_loadings: np.ndarray
    theta: np.ndarray
    step_variances: np.ndarray
    shock_variances: np.ndarray


@dataclass(frozen=True)
class Paths:
    common_trend: np.ndarray
    common_shock: np.ndarray
    own_trends: np.ndarray
    own_shocks: np.ndarray


class Smoother:
    """The trends and shocks, given the parameters.

    A gap is a shock of unlimited size with no echo in later months, so it says nothing.
    """

    def __init__(self, parameters: Parameters, is_seen: np.ndarray) -> None:
        self._parameters = parameters
        self._echoes, shock_precision, step_precision = _sector_terms(parameters, is_seen)
        common_steps = 1 / parameters.step_variances[:1]
        common_steps[:, 0] = _FIXED
        self._system = System(
            (parameters.trend_loadings[None], parameters.shock_loadings[None]),
            (random_walk(common_steps), white_noise(1 / parameters.shock_variances[:1])),
            self._echoes[:, None],
            shock_precision[None],
            step_precision[None],
        )

    def paths(self, data: np.ndarray, rng: np.random.Generator | None = None) -> Paths:
        """Draw the trends and shocks, or give their mean if there is no `rng`."""
        trend, shock, shocks = (found[0] for found in self._system.solve(data[None], rng))
        common = self._parameters.trend_loadings * trend + self._parameters.shock_loadings * shock
        own = data - common - shocks
        for lag, echo in enumerate(self._echoes, 1):
            own[:, lag:] -= (echo * shocks)[:, :-lag]
        return Paths(trend, shock, own, shocks)


def _sector_terms(parameters: Parameters, is_seen: np.ndarray) -> tuple[np.ndarray, ...]:
    step_precision = 1 / parameters.step_variances[1:]
    step_precision[:, 0] = 1 / _FIRST_TREND_VARIANCE
    shock_precision = np.where(is_seen, 1 / parameters.shock_variances[1:], _FREE)
    return parameters.theta.T[:, :, None] * is_seen, shock_precision, step_precision


class Chain:
    """One chain of the sampler.

    `data` has NaN for gaps, and `spread` multiplies the starting loadings and trend steps.
    """

    def __init__(self, data: np.ndarray, rng: np.random.Generator, spread: float = 1.0) -> None:
        self.is_seen, self.data, self._rng = ~np.isnan(data), np.nan_to_num(data), rng
        sectors, months = data.shape
        # Volatilities settle most slowly, so those of the shocks start at the data's own noise.
        noise = _local_noise(data)
        loadings = np.full(data.shape, 0.4 * spread)
        steps = np.vstack([np.ones(months), np.full(data.shape, (0.2 * spread) ** 2)])
        variances = np.vstack([np.ones(months), noise**2])
        self.parameters = Parameters(
            loadings, loadings, np.zeros((sectors, LAGS)), steps, variances
        )
        self._log_variances = np.log(np.vstack([steps, variances]))
        self._outlier_scales = np.ones_like(variances)
        self._loading_steps = np.full((2, sectors), LOADING_STEP_PRIOR[1])
        self._volatility_steps = np.full(2 * len(variances), VOLATILITY_STEP_PRIOR[1])
        ordinary, outlying = ORDINARY_CHANCE_PRIOR
        self._ordinary_chance = np.full(len(variances), ordinary / (ordinary + outlying))
        self._draw_paths()

    def sweep(self) -> None:
        """Draw the loadings once and the rest twice, since loadings are costly and mix quickly."""
        self._draw_loadings()
        for _ in range(2):
            self._draw_paths()
            self._draw_theta()
            self._draw_variances()

    def _draw_paths(self) -> None:
        self.paths = Smoother(self.parameters, self.is_seen).paths(self.data, self._rng)

    def _draw_loadings(self) -> None:
        """Draw the loadings jointly with the sectors' trends, which would otherwise pin them."""
        rng, first = self._rng, self.parameters.shock_loadings[:, 0]
        certainty = len(first) + 1 / _SHARED_LOADING_VARIANCE
        shared = rng.normal(first.sum() / certainty, certainty**-0.5)
        steps = np.repeat(1 / self._loading_steps[..., None], self.data.shape[1], axis=-1)
        steps[0, :, 0], steps[1, :, 0] = 1 / _FIRST_LOADING_VARIANCE, 1.0
        echoes, shock_precision, step_precision = _sector_terms(self.parameters, self.is_seen)
        system = System(
            (self.paths.common_trend[None, None], self.paths.common_shock[None, None]),
            (random_walk(steps[0]), random_walk(steps[1], shared)),
            echoes[:, :, None],
            shock_precision[:, None],
            step_precision[:, None],
        )
        loadings = np.array(system.solve(self.data[:, None], rng)[:2])
        self.parameters = replace(
            self.parameters, trend_loadings=loadings[0], shock_loadings=loadings[1]
        )
        self._loading_steps = draw_step_variances(
            loadings[..., _SKIPPED_MONTHS:], *LOADING_STEP_PRIOR, rng
        )

    def _draw_theta(self) -> None:
        shocks, start = self.paths.own_shocks * self.is_seen, _SKIPPED_MONTHS
        lagged = np.stack([shocks[:, start - lag : -lag] for lag in range(1, LAGS + 1)], axis=-1)
        target = shocks[:, start:, None] + lagged @ self.parameters.theta[..., None]
        weights = (self.is_seen / self.parameters.shock_variances[1:])[:, None, start:]
        weighted = np.swapaxes(lagged, 1, 2) * weights
        precision = weighted @ lagged + np.diag(_THETA_PRECISION)
        noise = np.linalg.cholesky(precision) @ self._rng.standard_normal((len(shocks), LAGS, 1))
        theta = np.linalg.solve(precision, weighted @ target + noise)[..., 0]
        self.parameters = replace(self.parameters, theta=invertible(theta))

    def _draw_variances(self) -> None:
        rng, paths, count = self._rng, self.paths, len(self._outlier_scales)
        steps = np.diff(np.vstack([paths.common_trend, paths.own_trends]), prepend=0.0)
        shocks = np.vstack([paths.common_shock, paths.own_shocks])
        is_seen = np.ones(self._log_variances.shape, dtype=bool)
        is_seen[:count, 0], is_seen[count + 1 :] = False, self.is_seen
        precision = np.repeat(1 / self._volatility_steps[:, None], steps.shape[1], axis=1)
        precision[:, 0] = 1 / _FIRST_LOG_VARIANCE_VARIANCE
        precision[[0, count], 0] = _FIXED
        ordinary = np.vstack([steps, shocks / self._outlier_scales])
        logs = draw_log_variances(ordinary, is_seen, self._log_variances, precision, rng)
        self._log_variances, variances = logs, np.exp(logs)
        self._volatility_steps = draw_step_variances(
            logs[:, _SKIPPED_MONTHS:], *VOLATILITY_STEP_PRIOR, rng
        )
        self._draw_outliers(shocks / np.sqrt(variances[count:]), is_seen[count:])
        self.parameters = replace(
            self.parameters,
            step_variances=variances[:count],
            shock_variances=variances[count:] * self._outlier_scales**2,
        )

    def _draw_outliers(self, standardised: np.ndarray, is_seen: np.ndarray) -> None:
        scales = draw_outlier_scales(standardised * is_seen, self._ordinary_chance, self._rng)
        seen = is_seen[:, _SKIPPED_MONTHS:]
        outliers = (seen & (scales[:, _SKIPPED_MONTHS:] > 1)).sum(axis=1)
        ordinary, outlying = ORDINARY_CHANCE_PRIOR
        self._outlier_scales = scales
        self._ordinary_chance = self._rng.beta(
            ordinary + seen.sum(axis=1) - outliers, outlying + outliers
        )


def _local_noise(data: np.ndarray) -> np.ndarray:
    moves = pd.DataFrame(data.T).diff().abs()
    typical = moves.rolling(37, min_periods=1, center=True).median()
    return typical.ffill().bfill().fillna(1.0).clip(lower=0.5).to_numpy().T


def invertible(theta: np.ndarray) -> np.ndarray:
    """Make each row's moving average invertible, by reflecting roots out of the unit circle."""
    theta = theta.copy()
    # Coefficients that sum to less than one in size cannot have such a root.
    for row in np.flatnonzero(np.abs(theta).sum(axis=1) >= 1):
        inverse_roots = np.roots([1.0, *theta[row]])
        if (is_outside := np.abs(inverse_roots) > 1).any():
            inverse_roots[is_outside] = 1 / inverse_roots[is_outside].conj()
            theta[row] = np.poly(inverse_roots)[1:].real
    return theta

"""What the EM estimators share: an accelerated iteration and the sums that M steps need."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from underlying.errors import EstimationError
from underlying.factors.statespace import Smoothed
from underlying.factors.var import Var

# Takes parameters; gives their log likelihood and the parameters after one EM step.
Step = Callable[[np.ndarray], tuple[float, np.ndarray]]

_STRIDE_GROWTH = 4.0
_TRIAL_ITERATIONS = 10


@dataclass(frozen=True)
class Maximum:
    """`iterations` counts passes of the smoother. The likelihood is that of the last pass."""

    parameters: np.ndarray
    log_likelihood: float
    iterations: int
    converged: bool


@dataclass(frozen=True)
class Moments:
    """Expected sums over all transitions of a[t] a[t]', a[t] a[t-1]' and a[t-1] a[t-1]'."""

    current: np.ndarray
    cross: np.ndarray
    previous: np.ndarray
    count: int


def transition_moments(smoothed: Smoothed) -> Moments:
    now, before = smoothed.mean[1:], smoothed.mean[:-1]
    total_cov = smoothed.cov.sum(axis=0)
    return Moments(
        current=total_cov - smoothed.cov[0] + now.T @ now,
        cross=smoothed.lag_one_cov().sum(axis=0) + now.T @ before,
        previous=total_cov - smoothed.cov[-1] + before.T @ before,
        count=len(now),
    )


def update_var(moments: Moments, factors: int, lags: int, linked: np.ndarray | None = None) -> Var:
    """The M step of a VAR whose stacked lags are the first states.

    `linked` says which pairs of factors share a VAR, where there are several independent ones.
    """
    width = factors * lags
    mask = np.ones((factors, factors)) if linked is None else linked
    cross = moments.cross[:factors, :width] * np.tile(mask, lags)
    previous = moments.previous[:width, :width] * np.tile(mask, (lags, lags))
    coefficients = np.linalg.solve(previous, cross.T).T
    current = moments.current[:factors, :factors] * mask
    shock_cov = (current - coefficients @ cross.T) / moments.count
    return Var(coefficients, (shock_cov + shock_cov.T) / 2)


def pack_var(var: Var) -> np.ndarray:
    """A VAR as a vector, any value of which gives a valid covariance."""
    root = np.linalg.cholesky(var.shock_cov)
    return np.concatenate([var.coefficients.ravel(), root.ravel()])


def unpack_var(vector: np.ndarray, factors: int) -> Var:
    root = vector[-(factors**2) :].reshape(factors, factors)
    return Var(vector[: -(factors**2)].reshape(factors, -1), root @ root.T)


def maximise(step: Step, start: np.ndarray, tolerance: float, max_iterations: int) -> Maximum:
    """Iterate EM with Varadhan and Roland's (2008) squared extrapolation.

    A round takes two steps and leaps along the curve that they trace. A leap that lowers the
    likelihood is dropped for the plain steps. The iteration has converged when a whole round
    changes the log likelihood by less than `tolerance` times its size.
    """
    try:
        return _iterate(step, start, tolerance, max_iterations)
    except np.linalg.LinAlgError as error:
        raise EstimationError(
            "EM broke down because the factors became collinear. Use fewer factors or lags."
        ) from error


def maximise_from_best(
    step: Step, starts: list[np.ndarray], tolerance: float, max_iterations: int
) -> Maximum:
    """Give each start a short trial, and go on from the one that has climbed highest."""
    if len(starts) == 1 or max_iterations < 2 * _TRIAL_ITERATIONS:
        return maximise(step, starts[0], tolerance, max_iterations)
    trials = [maximise(step, start, tolerance, _TRIAL_ITERATIONS) for start in starts]
    best = max(trials, key=lambda trial: trial.log_likelihood)
    final = maximise(step, best.parameters, tolerance, max_iterations - best.iterations)
    return replace(final, iterations=final.iterations + best.iterations)


def _iterate(step: Step, point: np.ndarray, tolerance: float, max_iterations: int) -> Maximum:
    level, once = step(point)
    iterations, longest = 1, _STRIDE_GROWTH
    while iterations + 3 <= max_iterations:
        level_once, twice = step(once)
        slope, bend = once - point, twice - 2 * once + point
        stride = float(np.clip(np.sqrt(slope @ slope / max(bend @ bend, 1e-300)), 1, longest))
        point = point + 2 * stride * slope + stride**2 * bend
        new_level, once = _try_step(step, point)
        iterations += 2
        if new_level >= level_once:
            longest *= _STRIDE_GROWTH if stride == longest else 1
        else:
            point, longest = twice, max(stride / _STRIDE_GROWTH, 1)
            new_level, once = step(point)
            iterations += 1
        if abs(new_level - level) <= tolerance * abs(new_level):
            return Maximum(once, new_level, iterations, converged=True)
        level = new_level
    return Maximum(once, level, iterations, converged=False)


def _try_step(step: Step, point: np.ndarray) -> tuple[float, np.ndarray]:
    """A leap may land where no model exists, which counts as the worst likelihood."""
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            return step(point)
    except (EstimationError, FloatingPointError, np.linalg.LinAlgError):
        return -np.inf, point

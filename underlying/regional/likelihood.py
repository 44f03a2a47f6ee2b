"""The Gaussian likelihood given the first periods, with its exact derivatives, and its maximum.

The shocks' covariance is concentrated out. Analytic second derivatives let Newton's method fit
forty coefficients in the time that a Kalman filter needs for a few numerical gradients.
"""

from dataclasses import dataclass

import numpy as np

from underlying.regional.model import Covariance, Starma, lagged, oldest_first
from underlying.regional.weights import SpatialWeights

MAX_ITERATIONS = 100
# Twice the gain in log-likelihood that a further Newton step would promise.
TOLERANCE = 1e-9
# A search has run into the boundary once a moving-average root is this near to one.
EDGE = 0.9999


@dataclass(frozen=True)
class Slopes:
    """Derivatives of minus the log-likelihood. `jacobian` is that of the residuals.

    A ridge is in `hessian`, but not in `scores`, which belong to the periods.
    """

    jacobian: np.ndarray
    scores: np.ndarray
    hessian: np.ndarray
    scale: np.ndarray


@dataclass(frozen=True)
class Maximum:
    """Where a search ended. `failure` says why that is not a maximum, and is empty if it is."""

    coefficients: np.ndarray
    log_likelihood: float
    iterations: int
    failure: str = ""


class ConditionalLikelihood:
    """The likelihood of the periods from `start` on, taking earlier shocks as zero."""

    def __init__(
        self, values: np.ndarray, model: Starma, weights: SpatialWeights, start: int
    ) -> None:
        self.values, self.model, self.weights, self.start = values, model, weights, start
        self.target = values[start:]
        columns = model.intercept_columns(values.shape[1])
        intercepts = np.broadcast_to(columns, (len(self.target), *columns.shape))
        self.regressors = np.dstack([intercepts, lagged(values, model.ar, weights, start)])
        self.linear_terms = self.regressors.shape[2]
        # Each coefficient's prior precision.
        self.ridge = np.zeros(self.linear_terms + len(model.ma))
        self.ridge[self.linear_terms :] = model.ma_prior**-2 if model.ma_prior else 0

    def residuals(self, coefficients: np.ndarray) -> np.ndarray:
        unexplained = self.target - self.regressors @ coefficients[: self.linear_terms]
        return _undo_moving_average(unexplained, self.model.process(coefficients, self.weights).ma)

    def covariance(self, residuals: np.ndarray) -> np.ndarray:
        return restrict(residuals.T @ residuals / len(residuals), self.model.covariance)

    def value(self, residuals: np.ndarray) -> float:
        periods, regions = residuals.shape
        log_determinant = np.linalg.slogdet(self.covariance(residuals))[1]
        return float(-periods / 2 * (log_determinant + regions * (1 + np.log(2 * np.pi))))

    def penalty(self, coefficients: np.ndarray) -> float:
        return float(self.ridge @ coefficients**2 / 2)

    def slopes(self, coefficients: np.ndarray, residuals: np.ndarray) -> Slopes:
        ma = self.model.process(coefficients, self.weights).ma
        direct = np.dstack([self.regressors, lagged(residuals, self.model.ma, self.weights)])
        jacobian = -_undo_moving_average(direct, ma)
        precision = np.linalg.inv(self.covariance(residuals))
        weighted = residuals @ precision
        information = np.tensordot(jacobian, precision @ jacobian, axes=([0, 1], [0, 1]))
        hessian = (
            information
            + np.diag(self.ridge)
            + self._curvature_of_residuals(jacobian, weighted, ma)
            - self._curvature_of_covariance(jacobian, residuals, precision)
        )
        scores = np.einsum("tn,tnk->tk", weighted, jacobian)
        return Slopes(jacobian, scores, hessian, np.diag(information))

    def _curvature_of_residuals(
        self, jacobian: np.ndarray, weighted: np.ndarray, ma: np.ndarray
    ) -> np.ndarray:
        """Compute the residuals' second-order term in one backward pass of the filter.

        The direct way would take a forward pass for each pair of terms.
        """
        adjoint = _undo_moving_average(weighted[::-1], ma.transpose(0, 2, 1))[::-1]
        half = np.zeros((jacobian.shape[2],) * 2)
        for row, (time, space) in enumerate(self.model.ma, self.linear_terms):
            pulled_back = adjoint[time:] @ self.weights.at(space)
            half[row] = -np.tensordot(pulled_back, jacobian[:-time], axes=2)
        return half + half.T

    def _curvature_of_covariance(
        self, jacobian: np.ndarray, residuals: np.ndarray, precision: np.ndarray
    ) -> np.ndarray:
        cross = np.tensordot(jacobian, residuals, axes=(0, 0)).transpose(1, 0, 2) / len(residuals)
        change = precision @ restrict(cross + cross.transpose(0, 2, 1), self.model.covariance)
        return len(residuals) / 2 * np.tensordot(change, change, axes=([1, 2], [2, 1]))


def restrict(sample: np.ndarray, shape: Covariance) -> np.ndarray:
    """Give the likeliest covariance of a given shape, from one sample covariance or a stack."""
    regions = sample.shape[-1]
    if shape == "full" or regions == 1:
        return sample
    trace = np.trace(sample, axis1=-2, axis2=-1)[..., None, None]
    if shape == "scalar":
        return trace / regions * np.eye(regions)
    between = (sample.sum(axis=(-2, -1), keepdims=True) - trace) / (regions * (regions - 1))
    return between + (trace / regions - between) * np.eye(regions)


def maximise(likelihood: ConditionalLikelihood, start: np.ndarray) -> Maximum:
    """Newton's method with Marquardt's damping, kept inside the invertible region.

    It climbs the likelihood less any ridge's penalty, and reports the likelihood itself.
    """
    coefficients, residuals = start, likelihood.residuals(start)
    value, damping = likelihood.value(residuals), 1e-2
    for iteration in range(MAX_ITERATIONS):
        slopes = likelihood.slopes(coefficients, residuals)
        gradient = slopes.scores.sum(axis=0) + likelihood.ridge * coefficients
        newton = _solve_if_convex(slopes.hessian, gradient)
        if newton is not None and gradient @ newton < TOLERANCE:
            return Maximum(coefficients, value, iteration)
        while True:
            step = _solve_if_convex(slopes.hessian + damping * np.diag(slopes.scale), gradient)
            if step is not None:
                trial = coefficients - step
                radius = likelihood.model.process(trial, likelihood.weights).ma_radius
                bar = value + likelihood.penalty(trial) - likelihood.penalty(coefficients)
                if radius < 1 and likelihood.value(new := likelihood.residuals(trial)) > bar:
                    break
            damping *= 4
            if damping > 1e12:
                return Maximum(coefficients, value, iteration, "the likelihood is flat")
        coefficients, residuals, value, damping = trial, new, likelihood.value(new), damping / 8
        if radius > EDGE:
            failure = "the moving-average part ran to the edge of invertibility"
            return Maximum(coefficients, value, iteration + 1, failure)
    failure = f"the likelihood was still rising after {MAX_ITERATIONS} iterations"
    return Maximum(coefficients, value, MAX_ITERATIONS, failure)


def _solve_if_convex(hessian: np.ndarray, gradient: np.ndarray) -> np.ndarray | None:
    try:
        root = np.linalg.cholesky(hessian)
    except np.linalg.LinAlgError:
        return None
    return np.linalg.solve(root.T, np.linalg.solve(root, gradient))


def _undo_moving_average(series: np.ndarray, ma: np.ndarray) -> np.ndarray:
    """Solve e[t] + sum ma[k] e[t-k] = series[t], for each slice along a third axis too."""
    lags, regions, _ = ma.shape
    if not lags:
        return series
    if regions == 1:
        from scipy.signal import lfilter

        return lfilter([1.0], [1.0, *ma.ravel()], series, axis=0)
    solved = np.concatenate([np.zeros((lags, *series.shape[1:])), series])
    solved = solved.reshape(-1, *series.shape[2:])
    stacked, width = oldest_first(ma), lags * regions
    for row in range(width, len(solved), regions):
        solved[row : row + regions] -= stacked @ solved[row - width : row]
    return solved[width:].reshape(series.shape)

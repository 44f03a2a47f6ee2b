"""The exact likelihood of a stationary STARMA by the Kalman filter, as in Tunay (2010)."""

from typing import Any

import numpy as np
from scipy.optimize import minimize
from statsmodels.tools.numdiff import approx_fprime, approx_hess3
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

from underlying.errors import EstimationError
from underlying.regional.likelihood import EDGE, ConditionalLikelihood, Maximum

# Steps and slopes are in standard errors, the unit in which the search runs.
STEP = 1e-3
FLAT = 1e-3
IMPOSSIBLE = 1e10


class ExactLikelihood:
    """The exact likelihood. Its argument is the coefficients, then the shocks' log variances."""

    def __init__(self, conditional: ConditionalLikelihood) -> None:
        self.model, self.weights = conditional.model, conditional.weights
        self.values = conditional.values
        regions = self.values.shape[1]
        mean = np.full((regions, regions), 1 / regions)
        shared = self.model.covariance == "common" and regions > 1
        self.parts = np.stack([np.eye(regions) - mean, mean] if shared else [np.eye(regions)])
        self.states = regions * max(self.model.p, self.model.q + 1)

    def by_period(self, parameters: np.ndarray) -> np.ndarray:
        coefficients, log_variances = np.split(parameters, [-len(self.parts)])
        process = self.model.process(coefficients, self.weights)
        if max(process.ar_radius, process.ma_radius) >= 1:
            return np.full(len(self.values), -IMPOSSIBLE)
        regions = len(process.intercept)
        transition = np.eye(self.states, k=regions)
        transition[: self.model.p * regions, :regions] = process.ar.reshape(-1, regions)
        selection = np.eye(self.states, regions)
        selection[regions : (self.model.q + 1) * regions] = process.ma.reshape(-1, regions)
        mean = np.linalg.solve(np.eye(regions) - process.ar.sum(axis=0), process.intercept)
        kalman = KalmanFilter(
            regions,
            self.states,
            regions,
            design=np.eye(regions, self.states),
            transition=transition,
            selection=selection,
            state_cov=np.tensordot(np.exp(log_variances), self.parts, axes=1),
            initialization="stationary",
        )
        kalman.bind(np.ascontiguousarray(self.values - mean))
        return kalman.loglikeobs()


def refine(
    conditional: ConditionalLikelihood, start: Maximum
) -> tuple[Maximum, np.ndarray, np.ndarray]:
    """Climb from the conditional maximum to the exact one.

    Both the classical and the robust covariance are returned.
    """
    exact = ExactLikelihood(conditional)
    if exact.model.process(start.coefficients, exact.weights).ar_radius >= 1:
        raise EstimationError(
            f"{exact.model.label} is not stationary on these data, so it has no exact likelihood. "
            "Difference the panel or use the conditional likelihood."
        )
    origin, unit = _search_axes(conditional, exact, start.coefficients)
    kept = len(start.coefficients)

    def by_period(point: np.ndarray) -> np.ndarray:
        return exact.by_period(origin + unit @ point)

    def penalty(point: np.ndarray) -> float:
        return conditional.penalty((origin + unit @ point)[:kept])

    def loss(point: np.ndarray) -> Any:
        return penalty(point) - by_period(point).sum()

    found = minimize(loss, np.zeros(len(origin)), method="BFGS", options={"gtol": FLAT / 10})
    coefficients = (origin + unit @ found.x)[:kept]
    hessian = approx_hess3(found.x, loss, epsilon=STEP)
    scores = approx_fprime(found.x, by_period, epsilon=STEP, centered=True)
    scores = scores.reshape(len(exact.values), -1)
    slope = scores.sum(axis=0) - (conditional.ridge * coefficients) @ unit[:kept]
    failure = ""
    if exact.model.process(coefficients, exact.weights).ma_radius > EDGE:
        failure = "the moving-average part ran to the edge of invertibility"
    elif np.abs(slope).max() > FLAT or np.linalg.eigvalsh(hessian)[0] <= 0:
        failure = "the exact likelihood has no clear maximum"
    inverse = np.linalg.pinv(hessian)
    influence = (scores - scores.mean(axis=0)) @ inverse @ unit[:kept].T
    classical = unit[:kept] @ inverse @ unit[:kept].T
    value = penalty(found.x) - float(found.fun)
    maximum = Maximum(coefficients, value, start.iterations + found.nit, failure)
    return maximum, classical, influence.T @ influence + classical * conditional.ridge @ classical


def _search_axes(
    conditional: ConditionalLikelihood, exact: ExactLikelihood, coefficients: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Choose an origin and axes in which the likelihood is about equally curved every way."""
    residuals = conditional.residuals(coefficients)
    ranks = np.trace(exact.parts, axis1=1, axis2=2)
    variances = np.tensordot(exact.parts, conditional.covariance(residuals)) / ranks
    kept = len(coefficients)
    unit = np.diag(np.r_[np.zeros(kept), np.sqrt(2 / (len(residuals) * ranks))])
    hessian = conditional.slopes(coefficients, residuals).hessian
    unit[:kept, :kept] = np.linalg.inv(np.linalg.cholesky(hessian)).T
    return np.r_[coefficients, np.log(variances)], unit

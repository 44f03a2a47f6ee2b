"""The two-step estimator on a stack of panels, so that one fit and a thousand draws share code.

Arrays are indexed by draw, then month, then variable.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import ssyevr

from underlying.factors.var import least_squares, regress, regressors_of, run_forward

Components = Callable[[np.ndarray, int], np.ndarray]


@dataclass(frozen=True)
class Design:
    """The model's shape. Lists of series are column numbers in the panel.

    The VAR's order is: factors, `observed` with the instrument last, policy factors.
    """

    common: np.ndarray
    slow: np.ndarray
    policy: np.ndarray
    observed: np.ndarray
    factors: int
    policy_factors: int
    lags: int
    # The constant, the foreign factors and the dummies, by month.
    exogenous: np.ndarray
    # Each group of series that cover the same months is given by its rows and its columns.
    coverage: tuple[tuple[np.ndarray, np.ndarray], ...]

    @property
    def instrument(self) -> int:
        """The instrument's place in the VAR."""
        return self.factors + len(self.observed) - 1


@dataclass(frozen=True)
class Fit:
    state: np.ndarray
    # Rows are the exogenous terms, then lag 1 of each variable, lag 2, and so on.
    coefficients: np.ndarray
    residuals: np.ndarray
    # A root of the residuals' covariance, with the policy shock in the instrument's column.
    impact: np.ndarray
    # Rows are a constant, then the VAR's variables. In each series' own units.
    loadings: np.ndarray


def transposed(stack: np.ndarray) -> np.ndarray:
    return stack.mT


def with_constant(stack: np.ndarray) -> np.ndarray:
    return np.concatenate([np.ones((*stack.shape[:-1], 1)), stack], axis=-1)


def standardised(stack: np.ndarray) -> np.ndarray:
    centred = stack - stack.mean(axis=-2, keepdims=True)
    variance = np.einsum("...tn,...tn->...n", centred, centred) / (stack.shape[-2] - 1)
    centred /= np.sqrt(variance)[..., None, :]
    return centred


def leading_components(panels: np.ndarray, count: int) -> np.ndarray:
    """Give the principal components of standardised panels. Their signs are arbitrary.

    This is most of the bootstrap's work, so it finds only the eigenvectors needed, in single
    precision. The error is far below the scatter between draws.
    """
    size = panels.shape[-1]
    vectors = []
    for panel in panels.astype(np.float32):
        _, found, _, _, failed = ssyevr(panel.T @ panel, range="I", il=size - count + 1, iu=size)
        if failed:
            raise np.linalg.LinAlgError("the eigenvalues did not converge")
        vectors.append(found[:, ::-1])
    return panels @ np.array(vectors)


def state_of(panels: np.ndarray, design: Design, components: Components) -> np.ndarray:
    """The VAR's variables, with the factors cleared of policy's effect within the month."""

    def scores(columns: np.ndarray, count: int) -> np.ndarray:
        if not count:
            return panels[..., :0]
        return standardised(components(standardised(panels.take(columns, axis=-1)), count))

    observed = panels[..., design.observed]
    policy = scores(design.policy, design.policy_factors)
    factors = scores(design.common, design.factors)
    if design.factors:
        fast = standardised(np.concatenate([observed[..., -1:], policy], axis=-1))
        regressors = np.concatenate([fast, scores(design.slow, design.factors)], axis=-1)
        effect = least_squares(regressors, factors)[:, : fast.shape[-1]]
        factors = standardised(factors - fast @ effect)
    return np.concatenate([factors, observed, policy], axis=-1)


def var_regressors(state: np.ndarray, design: Design) -> np.ndarray:
    return regressors_of(state, design.lags, design.exogenous)


def fit_state(panels: np.ndarray, state: np.ndarray, design: Design) -> Fit:
    regressors = var_regressors(state, design)
    coefficients, residuals = regress(state[:, design.lags :], regressors)
    freedom = regressors.shape[1] - regressors.shape[2]
    impact = np.linalg.cholesky(transposed(residuals) @ residuals / freedom)
    terms = with_constant(state)
    # Regress all series at once, and then redo those that lack some months.
    loadings = least_squares(terms, panels)
    for rows, columns in design.coverage[1:]:
        loadings[..., columns] = least_squares(terms[:, rows], panels[..., columns][:, rows])
    # A series in the VAR is that variable exactly, so its zero responses are exact too.
    loadings[..., design.observed] = 0
    loadings[:, 1 + design.factors + np.arange(len(design.observed)), design.observed] = 1
    return Fit(state, coefficients, residuals, impact, loadings)


def propagate(fit: Fit, design: Design, impulse: np.ndarray, horizon: int) -> np.ndarray:
    """The VAR's path from month 0 to `horizon` after an impulse to its variables."""
    dynamics = fit.coefficients[:, design.exogenous.shape[1] :]
    path = np.zeros((len(impulse), design.lags + horizon, impulse.shape[1]))
    path[:, design.lags - 1] = impulse
    run_forward(path, dynamics, design.lags)
    return path[:, design.lags - 1 :]


def responses(fit: Fit, design: Design, horizon: int, shock: float, in_units: bool) -> np.ndarray:
    """Each series' response to the instrument's shock, by draw, month and series."""
    impulse = shock * fit.impact[..., design.instrument]
    if in_units:
        impulse = impulse / fit.impact[:, design.instrument, design.instrument, None]
    return propagate(fit, design, impulse, horizon) @ fit.loadings[:, 1:]


def idiosyncratic(panel: np.ndarray, fit: Fit) -> np.ndarray:
    """Give the part of its panel that the stack's first fit leaves unexplained."""
    return panel - with_constant(fit.state[0]) @ fit.loadings[0]

"""Vector autoregressions by least squares, and the criteria for their lag order."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from underlying.errors import EstimationError, InputError

LAG_CRITERIA = ("LR", "AIC", "SC", "HQ", "FPE")


@dataclass(frozen=True)
class Var:
    """`coefficients` is [A1, ..., Ap] side by side; `shock_cov` divides by the periods used."""

    coefficients: np.ndarray
    shock_cov: np.ndarray
    intercept: np.ndarray | float = 0.0

    def forecast(self, history: np.ndarray, steps: int) -> np.ndarray:
        lags = self.coefficients.shape[1] // len(self.coefficients)
        path = np.vstack([history[-lags:], np.zeros((steps, history.shape[1])) + self.intercept])
        run_forward(path[None], self.coefficients.T[None], lags)
        return path[lags:]


@dataclass(frozen=True)
class LagCriteria:
    """`values` by lag order (with `LR_p_value` beside the criteria), and each one's choice.

    LR is Sims's corrected likelihood ratio against one lag fewer. It chooses the longest lag
    that is significant at 5%, or else one. The others are minimised.
    """

    values: pd.DataFrame
    choices: dict[str, int]


def lagged(values: np.ndarray, lags: int) -> np.ndarray:
    """For each period from `lags` on, the periods before it side by side, the nearest first."""
    periods = max(values.shape[-2] - lags, 0)
    past = [values[..., lags - lag : lags - lag + periods, :] for lag in range(1, lags + 1)]
    return np.concatenate(past, axis=-1)


def regressors_of(values: np.ndarray, lags: int, exogenous: np.ndarray) -> np.ndarray:
    """The exogenous terms and then the lags, for one sample or a stack that shares those terms."""
    fixed = np.broadcast_to(exogenous, (*values.shape[:-2], *exogenous.shape))
    return np.concatenate([fixed[..., lags:, :], lagged(values, lags)], axis=-1)


def least_squares(regressors: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """For a stack of samples by the normal equations, which NumPy solves all at once."""
    if regressors.ndim == 2:
        return np.linalg.lstsq(regressors, targets)[0]
    return np.linalg.solve(regressors.mT @ regressors, regressors.mT @ targets)


def regress(targets: np.ndarray, regressors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The coefficients, a row for each regressor, and the residuals."""
    coefficients = least_squares(regressors, targets)
    return coefficients, targets - regressors @ coefficients


def run_forward(path: np.ndarray, dynamics: np.ndarray, lags: int) -> None:
    """Add to each month, in place, what the months before it imply."""
    oldest_first = dynamics.reshape(len(dynamics), lags, -1, path.shape[2])[:, ::-1]
    weights = oldest_first.reshape(dynamics.shape)
    for month in range(lags, path.shape[1]):
        path[:, month] += (path[:, month - lags : month].reshape(len(path), 1, -1) @ weights)[:, 0]


def companion(coefficients: np.ndarray, blocks: int | None = None) -> np.ndarray:
    """The transition of the stacked lags. More `blocks` than lags carry older values along."""
    size, width = coefficients.shape
    matrix = np.eye(width if blocks is None else size * blocks, k=-size)
    matrix[:size, :width] = coefficients
    return matrix


def largest_root(coefficients: np.ndarray) -> float:
    """The companion matrix's largest eigenvalue in modulus: below one for a stable VAR."""
    return float(np.abs(np.linalg.eigvals(companion(coefficients))).max())


def fit_var(values: np.ndarray, lags: int, constant: bool = False) -> Var:
    """Periods with a gap in them or in their lags are passed over."""
    found, shock_cov = _regress(*_sample(values, lags, np.ones((len(values), int(constant)))))
    return Var(found[:, int(constant) :], shock_cov, found[:, 0] if constant else 0.0)


def lag_criteria(
    data: pd.DataFrame,
    max_lags: int = 12,
    *,
    constant: bool = True,
    exogenous: pd.DataFrame | None = None,
) -> LagCriteria:
    """Judge 1 to `max_lags` lags, all on the sample that the longest allows."""
    if max_lags < 1:
        raise InputError(f"The most lags to try must be at least 1, not {max_lags}.")
    values = data.to_numpy(dtype=float)
    fixed = np.ones((len(values), int(constant)))
    if exogenous is not None:
        fixed = np.hstack([fixed, exogenous.reindex(data.index).to_numpy(dtype=float)])
    targets, regressors = _sample(values, max_lags, fixed)
    periods, size = targets.shape
    widths = fixed.shape[1] + size * np.arange(max_lags + 1)
    log_dets = np.array(
        [np.linalg.slogdet(_regress(targets, regressors[:, :width])[1])[1] for width in widths]
    )
    log_det, width = log_dets[1:], widths[1:]
    ratio = (periods - width) * -np.diff(log_dets)
    table = pd.DataFrame(
        {
            "LR": ratio,
            "LR_p_value": chdtrc(size**2, np.maximum(ratio, 0)),
            "AIC": log_det + 2 * size * width / periods,
            "SC": log_det + np.log(periods) * size * width / periods,
            "HQ": log_det + 2 * np.log(np.log(periods)) * size * width / periods,
            "FPE": np.exp(log_det) * ((periods + width) / (periods - width)) ** size,
        },
        pd.RangeIndex(1, max_lags + 1, name="lags"),
    )
    choices = {"LR": int(max(table.index[table["LR_p_value"] < 0.05], default=1))}
    choices |= {name: int(table[name].argmin()) + 1 for name in LAG_CRITERIA[1:]}
    return LagCriteria(table, choices)


def _sample(values: np.ndarray, lags: int, fixed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    targets, regressors = values[lags:], regressors_of(values, lags, fixed)
    complete = ~(np.isnan(targets).any(axis=1) | np.isnan(regressors).any(axis=1))
    periods, width, size = complete.sum(), regressors.shape[1], values.shape[1]
    if periods < width + size:
        raise EstimationError(
            f"The sample is too short for a VAR of {size} variables and {lags} lags: it leaves "
            f"{periods} usable periods and needs {width + size}. Use fewer lags or factors."
        )
    return targets[complete], regressors[complete]


def _regress(targets: np.ndarray, regressors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    both = np.hstack([regressors, targets])
    lengths = np.linalg.norm(both, axis=0)
    if not lengths.all() or np.linalg.matrix_rank(both / lengths) < both.shape[1]:
        raise EstimationError(
            "The VAR's variables are collinear: one is constant, repeats others, or follows "
            "exactly from their lags. Remove it, or use fewer factors or lags."
        )
    coefficients, residuals = regress(targets, regressors)
    return coefficients.T, residuals.T @ residuals / len(targets)

"""Forecasts with intervals, and the spread of a shock, for regions and their weighted total."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from underlying.errors import InputError
from underlying.regional.estimate import StarmaFit
from underlying.regional.model import panel_values

TOTAL = "total"


def point_forecast(fit: StarmaFit, horizon: int, panel: pd.DataFrame | None = None) -> np.ndarray:
    """Forecast each region, with a row for each horizon.

    If `panel` extends the fitted one, the forecast starts from its end.
    """
    fit.require_converged()
    return _forecaster(fit, horizon, fit.panel if panel is None else panel)(fit.coefficients)


def forecast(
    fit: StarmaFit,
    horizon: int,
    shares: pd.Series | None = None,
    level: float = 0.9,
    panel: pd.DataFrame | None = None,
    decay: float = 1.0,
) -> pd.DataFrame:
    """Forecast each period's rate and the cumulative change, by region and for the total.

    Intervals allow for future shocks, correlated across regions as the residuals are, and by the
    delta method for the error in the coefficients. `shares` default to equal ones. With a `decay`
    below one the shocks keep their recent size: each residual weighs that much of the next.
    """
    _require_usable(fit, horizon, level)
    report = _with_total(fit, shares)
    panel = fit.panel if panel is None else panel
    predict = _forecaster(fit, horizon, panel)
    values, from_coefficients = _delta_method(
        fit, lambda c: _and_running_sum(predict(c) @ report.T)
    )
    responses = _and_running_sum(report @ _responses(fit, fit.coefficients, horizon))
    shocks = recent_covariance(fit, decay, panel)
    from_shocks = np.sum(responses @ shocks * responses, axis=-1).cumsum(axis=1)
    index = pd.MultiIndex.from_product(
        [range(1, horizon + 1), [*fit.weights.regions, TOTAL]], names=["horizon", "region"]
    )
    # A weighted variance rests on few periods, (1 + decay) / (1 - decay) in effect.
    freedom = (1 + decay) / (1 - decay) if decay < 1 else np.inf
    quantile = stdtrit(freedom, (1 + level) / 2)
    return _with_bands(index, "forecast", values, from_shocks + from_coefficients, quantile)


def recent_covariance(fit: StarmaFit, decay: float, panel: pd.DataFrame) -> np.ndarray:
    """The exponentially weighted covariance of the residuals, started from the fitted one."""
    if not 0 < decay <= 1:
        raise InputError(f"The volatility's decay must be above 0 and at most 1, not {decay}.")
    errors = fit.likelihood(panel).residuals(fit.coefficients)
    weights = (1 - decay) * decay ** np.arange(len(errors))[::-1]
    return errors.T * weights @ errors + (1 - weights.sum()) * fit.shock_covariance


def shock_spread(
    fit: StarmaFit, horizon: int, shares: pd.Series | None = None, level: float = 0.9
) -> pd.DataFrame:
    """Give every region's response to a unit shock in each single region."""
    _require_usable(fit, horizon, level)
    report = _with_total(fit, shares)
    values, variance = _delta_method(
        fit, lambda c: _and_running_sum(report @ _responses(fit, c, horizon + 1))
    )
    index = pd.MultiIndex.from_product(
        [range(horizon + 1), [*fit.weights.regions, TOTAL], fit.weights.regions],
        names=["horizon", "region", "origin"],
    )
    return _with_bands(index, "response", values, variance, ndtri((1 + level) / 2))


def undo_differences(path: np.ndarray, history: np.ndarray, differences: int) -> np.ndarray:
    """Turn a path of differences into the values that continue `history`."""
    for order in reversed(range(differences)):
        path = np.diff(history, order, axis=0)[-1] + path.cumsum(axis=0)
    return path


def _require_usable(fit: StarmaFit, horizon: int, level: float) -> None:
    fit.require_converged()
    if horizon < 1 or not 0 < level < 1:
        raise InputError("The horizon must be at least 1, and the level between 0 and 1.")


def _forecaster(
    fit: StarmaFit, horizon: int, panel: pd.DataFrame
) -> Callable[[np.ndarray], np.ndarray]:
    likelihood = fit.likelihood(panel)
    values = panel_values(panel, fit.weights.regions)
    no_shocks = np.zeros((horizon, values.shape[1]))

    def predict(coefficients: np.ndarray) -> np.ndarray:
        process = fit.model.process(coefficients, fit.weights)
        path = process.run(likelihood.values, likelihood.residuals(coefficients), no_shocks)
        return undo_differences(path, values, fit.model.differences)

    return predict


def _responses(fit: StarmaFit, coefficients: np.ndarray, steps: int) -> np.ndarray:
    responses = fit.model.process(coefficients, fit.weights).responses(steps)
    for _ in range(fit.model.differences):
        responses = responses.cumsum(axis=0)
    return responses


def _with_total(fit: StarmaFit, shares: pd.Series | None) -> np.ndarray:
    """Build the matrix that appends the weighted total to the regions."""
    regions = list(fit.weights.regions)
    row = np.ones(len(regions)) if shares is None else shares.reindex(regions).to_numpy(float)
    if not (row >= 0).all() or not row.any():
        raise InputError("Every region needs a share of zero or more in the total.")
    return np.vstack([np.eye(len(regions)), row / row.sum()])


def _and_running_sum(path: np.ndarray) -> np.ndarray:
    return np.stack([path, path.cumsum(axis=0)])


def _delta_method(
    fit: StarmaFit, function: Callable[[np.ndarray], np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """Evaluate a function of the coefficients, and its variance by the delta method."""
    step = 1e-5
    value = function(fit.coefficients)
    sizes, directions = np.linalg.eigh(fit.robust_covariance)
    variance = np.zeros_like(value)
    for direction in (directions * np.sqrt(sizes.clip(0))).T:
        variance += ((function(fit.coefficients + step * direction) - value) / step) ** 2
    return value, variance


def _with_bands(
    index: pd.MultiIndex, name: str, values: np.ndarray, variance: np.ndarray, quantile: float
) -> pd.DataFrame:
    each, summed = values.reshape(2, -1)
    margin, summed_margin = quantile * np.sqrt(variance.reshape(2, -1))
    columns = {
        name: each,
        "lower": each - margin,
        "upper": each + margin,
        "cumulative": summed,
        "cumulative_lower": summed - summed_margin,
        "cumulative_upper": summed + summed_margin,
    }
    return pd.DataFrame(columns, index=index).reset_index()

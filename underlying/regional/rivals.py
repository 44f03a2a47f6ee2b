"""The models that the STARMA is compared with. Each is fitted once and then forecasts on demand."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from underlying.errors import EstimationError
from underlying.factors.var import fit_var, lag_criteria
from underlying.regional.forecast import point_forecast, undo_differences
from underlying.regional.search import grid, search_order
from underlying.regional.weights import no_neighbours

MAX_VAR_LAGS = 4

# A forecaster takes the data known on one date, and gives a row of forecasts for each horizon.
Forecaster = Callable[[pd.DataFrame], np.ndarray]


@dataclass(frozen=True)
class Task:
    """What all models share: the total's weights, the differencing and how far to forecast."""

    shares: pd.Series
    differences: int
    horizon: int
    year: int


def regional_arma(panel: pd.DataFrame, task: Task) -> Forecaster:
    models = {name: _arma(panel[name], task) for name in panel}
    return lambda history: np.hstack([model(history[name]) for name, model in models.items()])


def national_arma(panel: pd.DataFrame, task: Task) -> Forecaster:
    """One model of the total, whose forecast also stands for every region."""
    model = _arma(panel @ task.shares, task)
    return lambda history: np.tile(model(history @ task.shares), len(task.shares))


def var(panel: pd.DataFrame, task: Task) -> Forecaster:
    """Fit an unrestricted VAR, choosing by BIC among the lags that the panel is long enough for."""
    values = np.diff(panel.to_numpy(), task.differences, axis=0)
    periods, regions = values.shape
    if periods < 2 * regions + 2 or np.linalg.matrix_rank(values) < regions:
        raise EstimationError(f"{periods} periods cannot identify a VAR of {regions} regions.")
    most = min(MAX_VAR_LAGS, (periods - 2 * regions - 1) // (regions + 1))
    constant = not task.differences
    lags = lag_criteria(pd.DataFrame(values), max(most, 1), constant=constant).choices["SC"]
    fitted = fit_var(values, lags, constant)

    def predict(history: pd.DataFrame) -> np.ndarray:
        known = history.to_numpy()
        path = fitted.forecast(np.diff(known, task.differences, axis=0), task.horizon)
        return undo_differences(path, known, task.differences)

    return predict


def last_year(_: pd.DataFrame, task: Task) -> Forecaster:
    return lambda history: np.tile(history.iloc[-task.year :].mean(), (task.horizon, 1))


def _arma(series: pd.Series, task: Task) -> Callable[[pd.Series], np.ndarray]:
    """The ARMA up to (3, 2) with the least BIC."""
    intercept = "none" if task.differences else "pooled"
    candidates = grid(range(4), range(3), [0], differences=task.differences, intercept=intercept)
    fit = search_order(series.to_frame("z"), no_neighbours(["z"]), candidates).best
    return lambda history: point_forecast(fit, task.horizon, history.to_frame("z"))


RIVALS: dict[str, Callable[[pd.DataFrame, Task], Forecaster]] = {
    "ARMA by region": regional_arma,
    "VAR": var,
    "National ARMA": national_arma,
    "Last year's mean": last_year,
}

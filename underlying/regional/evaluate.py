"""Out-of-sample forecasts of the STARMA against simpler and larger models.

At each refit everything is done again on the data up to then: seasonal adjustment, the choice of
orders and estimation. Until the next refit the coefficients stay fixed, and new periods are
adjusted with the last year's seasonal factors. Only the total's shares, which are the same for
every origin and model, may draw on later periods.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from underlying.errors import EstimationError
from underlying.evaluation.accuracy import diebold_mariano
from underlying.regional.estimate import StarmaFit
from underlying.regional.forecast import TOTAL, forecast
from underlying.regional.rivals import RIVALS, Forecaster, Task

STARMA = "STARMA"
MIN_FORECASTS_TO_TEST = 12
ERROR_COLUMNS = ["model", "origin", "horizon", "region", "forecast", "actual", "is_covered"]
SCORE_COLUMNS = [
    *("scope", "horizon", "model", "n_origins", "rmse", "mae"),
    *("rmse_ratio", "p_value", "coverage_pct"),
]


@dataclass(frozen=True)
class Plan:
    """The plan of an evaluation.

    The last `periods` are forecast, and `year` is the number of periods in a year.
    """

    periods: int
    horizons: Sequence[int]
    refit_every: int
    year: int
    level: float = 0.9
    decay: float = 1.0


@dataclass(frozen=True)
class Comparison:
    """Every forecast beside its outcome, with notes on any that could not be made as planned."""

    forecasts: pd.DataFrame
    notes: list[str]


def compare(
    rates: pd.DataFrame,
    shares: pd.Series,
    choose: Callable[[pd.DataFrame], StarmaFit],
    plan: Plan,
    adjusted_until: Callable[[pd.Timestamp], pd.DataFrame] | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Comparison:
    """Forecast `rates` from each origin with the model that `choose` picks, and with its rivals.

    `adjusted_until(period)` seasonally adjusts the rates with nothing later than that period.
    """
    if plan.periods >= len(rates):
        raise EstimationError(
            f"The evaluation asks for {plan.periods} of the panel's {len(rates)} periods. "
            "Lower evaluation.periods."
        )
    shares = shares[rates.columns] / shares.sum()
    pieces: list[pd.DataFrame] = []
    notes, fit = [], None
    refits = range(len(rates) - plan.periods, len(rates), plan.refit_every)
    for done, known in enumerate(refits):
        progress(done, len(refits))
        last = rates.index[known - 1]
        panel = _as_known(rates, adjusted_until(last), plan.year) if adjusted_until else rates
        try:
            fit = choose(panel.iloc[:known])
        except EstimationError as error:
            outcome = "the earlier model was kept" if fit else "no model is scored from there"
            notes.append(
                f"On the data to {last:%Y-%m} no STARMA could be fitted, so {outcome}. {error}"
            )
        if fit is None:
            continue
        rivals, task = {}, Task(shares, fit.model.differences, max(plan.horizons), plan.year)
        for name, build in RIVALS.items():
            try:
                rivals[name] = build(panel.iloc[:known], task)
            except EstimationError as error:
                notes.append(f"{name} is left out: on the data to {last:%Y-%m}, {error}")
        for origin in range(known, min(known + plan.refit_every, len(rates))):
            pieces += _from_origin(panel, origin, fit, rivals, shares, plan)
    if not pieces:
        return Comparison(pd.DataFrame(columns=ERROR_COLUMNS), notes)
    forecasts = pd.concat(pieces, ignore_index=True)
    counts = forecasts.groupby("model")["origin"].transform("size")
    return Comparison(forecasts[counts == counts.max()].reset_index(drop=True), notes)


def score(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Errors by model and horizon, pooled over the regions and for the total.

    `rmse_ratio` is the model's RMSE over the STARMA's, and `p_value` is Diebold and Mariano's,
    two-sided, on each origin's mean squared error.
    """
    scored = forecasts.assign(
        scope=np.where(forecasts["region"] == TOTAL, "total", "regions"),
        error=(forecasts["forecast"] - forecasts["actual"]).abs(),
    )
    rows = []
    for (scope, horizon), part in scored.groupby(["scope", "horizon"]):
        losses = (part["error"] ** 2).groupby([part["model"], part["origin"]]).mean()
        for model, own in part.groupby("model", sort=False):
            rmse, is_rival = np.sqrt(losses[model].mean()), model != STARMA
            rows.append(
                (
                    *(scope, horizon, model, len(losses[model]), rmse, own["error"].mean()),
                    rmse / np.sqrt(losses[STARMA].mean()),
                    _equal_accuracy(losses[model], losses[STARMA], horizon) if is_rival else np.nan,
                    np.nan if is_rival else 100 * own["is_covered"].mean(),
                )
            )
    return pd.DataFrame(rows, columns=SCORE_COLUMNS)


def _equal_accuracy(first: pd.Series, second: pd.Series, horizon: int) -> float:
    if len(first) < max(MIN_FORECASTS_TO_TEST, 3 * horizon) or np.allclose(first, second):
        return np.nan
    return diebold_mariano(first**0.5, second**0.5, horizon)[1]


def _as_known(rates: pd.DataFrame, adjusted: pd.DataFrame, year: int) -> pd.DataFrame:
    """Extend the adjusted rates with the raw ones, less last year's seasonal part."""
    seasonal = (rates.loc[adjusted.index] - adjusted[rates.columns]).to_numpy()
    projected = seasonal[-year:][np.arange(len(rates) - len(seasonal)) % year]
    return rates - np.vstack([seasonal, projected])


def _from_origin(
    panel: pd.DataFrame,
    known: int,
    fit: StarmaFit,
    rivals: dict[str, Forecaster],
    shares: pd.Series,
    plan: Plan,
) -> Iterator[pd.DataFrame]:
    steps = np.array([h - 1 for h in sorted(set(plan.horizons)) if known + h <= len(panel)], int)
    if not len(steps):
        return
    history, names = panel.iloc[:known], [*panel.columns, TOTAL]
    with_total = np.column_stack([np.eye(len(shares)), shares])
    actual = (panel.to_numpy()[known + steps] @ with_total).ravel()
    index = pd.MultiIndex.from_product([steps + 1, names], names=["horizon", "region"])
    own = forecast(fit, max(plan.horizons), shares, plan.level, history, plan.decay)
    own = own.set_index(["horizon", "region"]).reindex(index)
    paths = {STARMA: own["forecast"].to_numpy()}
    paths |= {name: (rival(history)[steps] @ with_total).ravel() for name, rival in rivals.items()}
    covered = ((own["lower"] <= actual) & (actual <= own["upper"])).to_numpy()
    for name, path in paths.items():
        yield index.to_frame(index=False).assign(
            model=name,
            origin=history.index[-1],
            forecast=path,
            actual=actual,
            is_covered=pd.array(covered if name == STARMA else [None] * len(path), "boolean"),
        )[ERROR_COLUMNS]

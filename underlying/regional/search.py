"""Choose a model's order by AIC, BIC or Hannan-Quinn."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Literal

import numpy as np
import pandas as pd

from underlying.errors import EstimationError
from underlying.regional.estimate import StarmaFit, fit_starma
from underlying.regional.model import Starma, panel_values
from underlying.regional.weights import SpatialWeights

Criterion = Literal["aic", "bic", "hq"]
COLUMNS = ["model", "n_terms", "log_likelihood", "aic", "bic", "hq", "problem"]
KPSS_5_PERCENT = 0.463


@dataclass(frozen=True)
class Search:
    """The chosen model, and a row for each candidate with its criteria or its problem."""

    best: StarmaFit
    table: pd.DataFrame


def grid(
    ar: Iterable[int], ma: Iterable[int], space: Iterable[int], **options: Any
) -> list[Starma]:
    """Every full model of these time orders, with the same spatial order in both parts."""
    models = (Starma.of_order(p, q, s, s, **options) for p, q, s in product(ar, ma, space))
    return list(dict.fromkeys(models))


def choose_differences(panel: pd.DataFrame) -> int:
    """Give 1 if the KPSS test rejects at 5% that the regions' mean rate is stationary, else 0.

    This is the rule of Hyndman and Khandakar's automatic ARIMA, with their bandwidth.
    """
    from statsmodels.stats.sandwich_covariance import S_hac_simple

    mean = panel_values(panel, tuple(panel.columns)).mean(axis=1)
    centred, periods = mean - mean.mean(), len(mean)
    long_run = S_hac_simple(centred, int(3 * np.sqrt(periods) / 13)).item()
    return int(np.sum(centred.cumsum() ** 2) > KPSS_5_PERCENT * periods * long_run)


def search_order(
    panel: pd.DataFrame,
    weights: SpatialWeights,
    candidates: Sequence[Starma],
    criterion: Criterion = "bic",
) -> Search:
    """Choose among space-time ARMA models by their conditional likelihood of the same periods.

    A candidate that did not converge or is not stationary is listed and passed over. The winner
    is estimated again on every period that it can use, by the likelihood that it names.

    Parameters
    ----------
    panel : pandas.DataFrame
        Periods by regions, without gaps, such as monthly inflation in percent.
    weights : SpatialWeights
        Which regions are neighbours.
    candidates : list of Starma
        The models, which must have the same differencing and covariance.
    criterion : {"aic", "bic", "hq"}
        What ranks them.

    Returns
    -------
    Search
        The `best` fit, and a `table` of all candidates.

    Examples
    --------
    >>> places = {"latitude": [41.0, 39.9, 38.4], "longitude": [29.0, 32.9, 27.1]}
    >>> locations = pd.DataFrame(places, ["İstanbul", "Ankara", "İzmir"])
    >>> weights = underlying.regional.nearest_neighbours(locations, orders=1, neighbours=1)
    >>> noise = np.random.default_rng(0).normal(size=(120, 3))
    >>> panel = pd.DataFrame(noise, columns=locations.index)
    >>> candidates = [underlying.regional.Starma.of_order(p, 0) for p in (1, 2, 3)]
    >>> underlying.regional.search_order(panel, weights, candidates).best.model.p
    1
    """
    if len({(model.differences, model.covariance) for model in candidates}) != 1:
        raise EstimationError("A search needs candidates of one differencing and one covariance.")
    hold_back = max(model.p for model in candidates)
    rows = [_score(panel, weights, model, hold_back) for model in candidates]
    table = pd.DataFrame(rows, columns=COLUMNS)
    for position in table[table["problem"].isna()].sort_values(criterion, kind="stable").index:
        fit = fit_starma(panel, weights, candidates[position])
        if (problem := _problem(fit)) is None:
            return Search(fit, table.assign(is_chosen=table.index == position))
        table["problem"] = table["problem"].astype(object)
        table.loc[position, "problem"] = f"on the whole sample, {problem}"
    first = table.iloc[0]
    subject = "No candidate can be used; the first" if len(table) > 1 else "The model"
    raise EstimationError(
        f"{subject}, {first['model']}, {first['problem'].rstrip('.')}. "
        "Try other orders or another number of differences."
    )


def _score(
    panel: pd.DataFrame, weights: SpatialWeights, model: Starma, hold_back: int
) -> dict[str, Any]:
    row = {"model": model.label, "n_terms": len(model.ar) + len(model.ma)}
    try:
        fit = fit_starma(panel, weights, replace(model, likelihood="conditional"), hold_back)
    except EstimationError as error:
        return row | {"problem": f"cannot be estimated: {error}"}
    scores = {"log_likelihood": fit.log_likelihood, **fit.criteria} if fit.converged else {}
    return row | scores | {"problem": _problem(fit)}


def _problem(fit: StarmaFit) -> str | None:
    if not fit.converged:
        return f"did not converge: {fit.failure}"
    if not fit.is_stationary:
        return f"is not stationary: its largest root is {fit.process.ar_radius:.3f}"
    return None

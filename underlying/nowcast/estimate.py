"""Fit the mixed-frequency model to a dataset by the EM algorithm of Bańbura and Modugno (2014)."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field, PositiveInt

from underlying.errors import EstimationError
from underlying.factors.var import largest_root
from underlying.macro.spec import Section
from underlying.nowcast import selection, steps
from underlying.nowcast.dataset import Dataset
from underlying.nowcast.model import MONTHLY, Layout, Model, Parameters

MIN_MONTHS = 24
MIN_QUARTERS = 12
# The factor of one series could not be told from that series' own term.
MIN_BLOCK_SERIES = 2


class Estimation(Section):
    """The `[estimation]` table of a spec."""

    # The paper uses one factor. On a dozen series its criterion varies from month to month.
    factors: PositiveInt | Literal["IC"] = 1
    lags: PositiveInt | Literal["AIC"] = "AIC"
    # Each adds a factor for the series of that group, or that name it in their own `blocks`.
    blocks: tuple[str, ...] = ()
    max_factors: PositiveInt = 5
    max_lags: PositiveInt = 5
    tolerance: float = Field(default=1e-6, gt=0, lt=1)
    max_iterations: PositiveInt = 1000
    # The intervals discount each older surprise by this factor. 1 keeps their variance constant.
    volatility_decay: float = Field(default=0.9, ge=0.5, le=1)


@dataclass(frozen=True)
class Fit:
    """A fitted model, with its selection criteria and the reason why any series was left out."""

    model: Model
    factor_criterion: pd.Series
    lag_criterion: pd.Series
    iterations: int
    converged: bool
    left_out: dict[str, str]

    @property
    def largest_root(self) -> float:
        return largest_root(self.model.parameters.var.coefficients)


def estimate(dataset: Dataset, settings: Estimation, warm: Model | None = None) -> Fit:
    """Fit afresh, or from a `warm` model's parameters if it has the same series and factors."""
    table, left_out = _usable(dataset)
    means, deviations = table.mean(), table.std()
    data = (table.to_numpy() - means.to_numpy()) / deviations.to_numpy()
    links = tuple(dataset.links[name] for name in table.columns)
    monthly = data[:, [link == MONTHLY for link in links]]
    by_factors = selection.factor_criterion(monthly, settings.max_factors)
    factors = int(by_factors.idxmin()) if settings.factors == "IC" else settings.factors
    scores = steps.starting_factors(monthly, factors)
    by_lags = selection.lag_criterion(scores[0], settings.max_lags)
    lags = int(by_lags.idxmin()) if settings.lags == "AIC" else settings.lags
    blocks = _blocks(dataset, list(table.columns), settings.blocks)
    layout = Layout(links, factors + len(blocks), lags, blocks)
    if warm and warm.means.index.equals(means.index) and replace(warm.layout, lags=lags) == layout:
        starts = [_with_lags(warm.parameters, lags)]
    else:
        starts = [steps.starting_parameters(layout, data, chosen) for chosen in scores]
    parameters, maximum = steps.maximise_likelihood(
        layout, data, starts, settings.tolerance, settings.max_iterations
    )
    model = Model(layout, parameters, means, deviations)
    left_out = dataset.left_out | left_out
    return Fit(model, by_factors, by_lags, maximum.iterations, maximum.converged, left_out)


def _blocks(
    dataset: Dataset, names: list[str], wanted: tuple[str, ...]
) -> dict[str, tuple[int, ...]]:
    """Give the positions of each block's series. A block with too few series is left out."""
    blocks = {}
    for block in wanted:
        members = [n for n in names if block in dataset.blocks.get(n, [dataset.groups[n]])]
        if len(set(members) & set(dataset.monthly)) >= MIN_BLOCK_SERIES:
            blocks[block] = tuple(map(names.index, members))
    return blocks


def _with_lags(parameters: Parameters, lags: int) -> Parameters:
    coefficients = parameters.var.coefficients
    width = lags * len(coefficients)
    resized = np.pad(coefficients, ((0, 0), (0, width)))[:, :width]
    return replace(parameters, var=replace(parameters.var, coefficients=resized))


def _usable(dataset: Dataset) -> tuple[pd.DataFrame, dict[str, str]]:
    table, left_out = dataset.table, {}
    is_constant = ~(table.std() > 1e-10 * table.abs().max())
    for name, count in table.count().items():
        needed = MIN_MONTHS if dataset.links[name] == MONTHLY else MIN_QUARTERS
        if count < needed:
            left_out[name] = f"too short: {count} values, {needed} needed"
        elif is_constant[name]:
            left_out[name] = "constant"
    day = f"{dataset.day:%Y-%m-%d}"
    if dataset.target in left_out:
        raise EstimationError(
            f"On {day} the target {dataset.target} is {left_out[dataset.target]}. "
            "Give it a longer history, fewer path_months, or a later start under [evaluation]."
        )
    if set(dataset.monthly) <= set(left_out):
        raise EstimationError(
            f"On {day} no monthly series beside {dataset.target} varies over {MIN_MONTHS} months. "
            "Add one, or set fewer path_months or a later start under [evaluation]."
        )
    return table.drop(columns=list(left_out)), left_out

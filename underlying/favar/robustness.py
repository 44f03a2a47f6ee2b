"""Reasons to doubt a model: responses of the wrong sign, and results that turn on a setting."""

import numpy as np
import pandas as pd

from underlying.errors import EstimationError
from underlying.favar.data import Dataset
from underlying.favar.model import Favar, fit_favar
from underlying.favar.reading import HORIZON
from underlying.favar.spec import ModelSpec

PUZZLE_COLUMNS = ["series", "horizon_months", "response", "lower", "upper"]
VARIANT_COLUMNS = ["variant", "position", "series", "horizon_months", "response", "failure"]


def puzzles(favar: Favar, responses: pd.DataFrame) -> pd.DataFrame:
    """The rows of the first year whose whole band lies against the series' expected sign."""
    expected = responses["series"].map(favar.expected_signs())
    is_wrong = (expected * responses["lower"] < 0) & (expected * responses["upper"] < 0)
    return responses.loc[is_wrong & (responses["horizon_months"] <= HORIZON), PUZZLE_COLUMNS]


def sensitivity(favar: Favar, data: Dataset, variants: dict[str, ModelSpec]) -> pd.DataFrame:
    """Each series' response after a year under each variant of the model.

    A variant that changes nothing in this sample is left out. One that cannot be estimated has
    the reason in `failure`, and no responses.
    """
    horizon = min(HORIZON, favar.model.horizon)
    own = favar.responses().loc[horizon]
    rows: list[tuple] = []
    for position, (label, model) in enumerate(variants.items(), start=1):
        found, failure = own * np.nan, None
        try:
            variant = fit_favar(data, _comparable(model, favar.model, data))
            found = variant.responses().loc[horizon]
        except EstimationError as error:
            failure = str(error)
        if not found.equals(own):
            rows += [(label, position, n, horizon, value, failure) for n, value in found.items()]
    return pd.DataFrame(rows, columns=VARIANT_COLUMNS)


def _comparable(variant: ModelSpec, first: ModelSpec, data: Dataset) -> ModelSpec:
    """Give a variant the first model's horizon and its direction of shock.

    The sign must flip when the instrument changes from money to an interest rate.
    """
    shock = variant.shock
    if shock == first.shock and variant.instrument in data.series:
        shock *= data.series[variant.instrument].sign * data.series[first.instrument].sign
    return variant.model_copy(update={"horizon": first.horizon, "shock": shock})

"""A composite that learns its weights and its bias correction from the record so far."""

import numpy as np
import pandas as pd

from underlying.evaluation.realtime import FEWEST_FORECASTS, inflation_ahead

# Between the scoreboard's near and far horizons.
HORIZON = 6
COLUMNS = ["month", "measure", "weight_pct", "bias_pp", "rate_pct", "n_obs"]


def learned_composite(readings: pd.DataFrame, headlines: pd.DataFrame) -> pd.DataFrame:
    """A row for each month and member, once there is enough of a record.

    `readings` is first releases, months by members. `headlines` is the adjusted headline index,
    months by vintages, so that each month judges the past only by what it knew itself.
    """
    complete = readings.dropna()
    values, known = complete.to_numpy(), inflation_ahead(headlines, HORIZON).reindex(complete.index)
    rows = []
    for month, reading in zip(complete.index, values, strict=True):
        outcomes = known[f"{month:%Y-%m}"].to_numpy()
        errors = (values - outcomes[:, None])[~np.isnan(outcomes)]
        if len(errors) < FEWEST_FORECASTS:
            continue
        bias, precision = errors.mean(axis=0), 1 / errors.var(axis=0)
        weights = precision / precision.sum()
        rate = weights @ (reading - bias)
        members = zip(complete.columns, 100 * weights, bias, strict=True)
        rows += [(month, *member, rate, len(errors)) for member in members]
    return pd.DataFrame(rows, columns=COLUMNS)

"""The scoreboard: first releases as forecasts of average headline inflation.

All rates here are in percent a month, and averages are geometric.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from underlying.evaluation.accuracy import confidence_set, paired_test
from underlying.evaluation.accuracy import diebold_mariano as diebold_mariano
from underlying.evaluation.statistics import BREAK_MONTH
from underlying.measures.names import HEADLINE

HORIZONS = (1, 3, 6, 12)
# The two yardsticks: the headline's last twelve months, and the market's forecast of the next.
LAST_YEAR, SURVEY = "CPI_12m", "Survey"
FEWEST_FORECASTS = 24
MCS_SIZE = 0.1
COLUMNS = [
    *("measure", "rate_months", "horizon_months", "sample", "n_obs", "rmse_pp", "bias_pp"),
    *("relative_rmse", "dm_stat", "dm_p_value", "mcs_p_value", "is_in_mcs"),
]
COMPARISON_COLUMNS = [
    *("measure", "benchmark", "rate_months", "horizon_months", "sample"),
    *("n_obs", "relative_rmse", "dm_stat", "dm_p_value"),
]


def per_month(annual_pct: pd.DataFrame) -> pd.DataFrame:
    return 100 * ((1 + annual_pct / 100) ** (1 / 12) - 1)


def inflation_ahead(index_level: pd.Series, horizon: int) -> pd.Series:
    """For each month, the mean rate over the `horizon` months after it."""
    return 100 * ((index_level.shift(-horizon) / index_level) ** (1 / horizon) - 1)


def _samples(errors: pd.DataFrame, horizon: int) -> dict[str, pd.DataFrame]:
    ends = errors.index + pd.DateOffset(months=horizon)
    return {
        "full": errors,
        "pre_2018_09": errors[ends < BREAK_MONTH],
        "from_2018_09": errors[errors.index >= BREAK_MONTH],
    }


def _cells(
    forecasts: dict[int, pd.DataFrame], headline_index: pd.Series
) -> Iterator[tuple[dict[str, object], int, pd.DataFrame]]:
    """Each cell's labels, horizon, and the errors of the measures that have enough of them."""
    for rate_months, readings in forecasts.items():
        for horizon in HORIZONS:
            outcome = inflation_ahead(headline_index, horizon).reindex(readings.index)
            errors = readings.sub(outcome, axis=0).dropna(subset=HEADLINE)
            # The survey asks about a year ahead, and is not held to what it did not say.
            errors = errors if horizon == 12 else errors.drop(columns=SURVEY, errors="ignore")
            for sample, part in _samples(errors, horizon).items():
                cell = {"rate_months": rate_months, "horizon_months": horizon, "sample": sample}
                if len(part) >= FEWEST_FORECASTS:
                    yield cell, horizon, part.loc[:, part.count() >= FEWEST_FORECASTS]


def _columns(errors: pd.DataFrame) -> dict[str, np.ndarray]:
    return dict(zip(errors.columns, errors.to_numpy(dtype=float).T, strict=True))


def _against(errors: np.ndarray, benchmark: np.ndarray, horizon: int) -> dict[str, float]:
    """In the months that both have."""
    shared = ~(np.isnan(errors) | np.isnan(benchmark))
    own, other = (np.linalg.norm(side[shared]) for side in (errors, benchmark))
    statistic, p_value = paired_test(errors, benchmark, horizon)
    return {
        "n_obs": shared.sum(),
        "relative_rmse": own / other if other else np.nan,
        "dm_stat": statistic,
        "dm_p_value": p_value,
    }


def scoreboard(forecasts: dict[int, pd.DataFrame], headline_index: pd.Series) -> pd.DataFrame:
    """`forecasts` holds, for each length of rate, frames of origin months by measures."""
    rows = []
    for cell, horizon, errors in _cells(forecasts, headline_index):
        p_values, columns = confidence_set(errors, horizon).to_dict(), _columns(errors)
        for name, own in columns.items():
            scores = {
                "measure": name,
                "rmse_pp": np.sqrt(np.nanmean(own**2)),
                "bias_pp": np.nanmean(own),
                "mcs_p_value": p_values.get(name, np.nan),
                "is_in_mcs": p_values[name] > MCS_SIZE if name in p_values else None,
            }
            rows.append(cell | scores | _against(own, columns[HEADLINE], horizon))
    return pd.DataFrame(rows, columns=COLUMNS).astype({"is_in_mcs": "boolean"})


def comparisons(forecasts: dict[int, pd.DataFrame], headline_index: pd.Series) -> pd.DataFrame:
    """The same forecasts against the two yardsticks, where they are among them."""
    rows = [
        cell | {"measure": name, "benchmark": rival} | _against(own, columns[rival], horizon)
        for cell, horizon, errors in _cells(forecasts, headline_index)
        for columns in [_columns(errors)]
        for rival in (LAST_YEAR, SURVEY)
        if rival in columns
        for name, own in columns.items()
    ]
    table = pd.DataFrame(rows, columns=COMPARISON_COLUMNS)
    return table[table["n_obs"] >= FEWEST_FORECASTS]


def best_by_horizon(rows: pd.DataFrame) -> pd.DataFrame:
    """Of one sample's `comparisons`, the row with the least error at each horizon.

    Only measures with nearly every month compete, since a short record may be of easier times.
    """
    rows = rows[(rows["benchmark"] == LAST_YEAR) & (rows["measure"] != SURVEY)]
    rows = rows[(rows["measure"] != HEADLINE) | (rows["rate_months"] < 12)]
    rows = rows[rows["n_obs"] >= 0.9 * rows.groupby("horizon_months")["n_obs"].transform("max")]
    ranked = rows.sort_values(["horizon_months", "relative_rmse", "rate_months"])
    return ranked.drop_duplicates("horizon_months").set_index("horizon_months")

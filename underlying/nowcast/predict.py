"""Backcasts, nowcasts and forecasts of the target, and the annual growth that they imply."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from underlying.nowcast.dataset import Dataset, add_months, quarter_of
from underlying.nowcast.model import YEAR_ON_YEAR, Model


@dataclass(frozen=True)
class Prediction:
    """The target's `growth` in each unpublished quarter, and the errors' joint covariance.

    The covariance takes the parameters as known. It is the model's own times `volatility` squared.
    """

    growth: pd.Series
    cov: np.ndarray
    log_likelihood: float
    volatility: float = 1.0

    @property
    def standard_errors(self) -> pd.Series:
        return pd.Series(np.sqrt(self.cov.diagonal()), self.growth.index)


def open_quarters(dataset: Dataset) -> pd.DatetimeIndex:
    """List the unpublished quarters up to next quarter, or to the year's end if that is later."""
    first = add_months(dataset.growth.index[-1], 3)
    last = max(add_months(quarter_of(dataset.day), 3), pd.Timestamp(dataset.day.year, 10, 1))
    return pd.date_range(first, max(first, last), freq="QS")


def kind_of(quarter: pd.Timestamp, day: pd.Timestamp) -> str:
    current = quarter_of(day)
    return "backcast" if quarter < current else "nowcast" if quarter == current else "forecast"


def predict(model: Model, dataset: Dataset, volatility: float = 1.0) -> Prediction:
    quarters = open_quarters(dataset)
    table = dataset.through(quarters[-1])
    smoothed, reading = model.smooth(table), model.reading(dataset.target)
    rows = table.index.get_indexer(quarters) + 2
    growth = model.means[dataset.target] + smoothed.mean[rows] @ reading
    cov = [[reading @ smoothed.cov_between(a, b) @ reading for b in rows] for a in rows]
    scaled = volatility**2 * np.array(cov)
    return Prediction(pd.Series(growth, quarters), scaled, smoothed.log_likelihood, volatility)


def carried_levels(dataset: Dataset, prediction: Prediction) -> dict[pd.Timestamp, np.ndarray]:
    """Give each quarter's published or predicted level, and its derivatives in the growth rates."""
    step = 12 if dataset.links[dataset.target] == YEAR_ON_YEAR else 3
    quarters = prediction.growth.index
    levels = {
        quarter: np.r_[level, np.zeros(len(quarters))]
        for quarter, level in dataset.target_levels.dropna().iloc[-12:].items()
    }
    unknown = np.full(len(quarters) + 1, np.nan)
    for i, (quarter, rate) in enumerate(prediction.growth.items()):
        base = levels.get(add_months(quarter, -step), unknown)
        levels[quarter] = base * (1 + rate / 100)
        levels[quarter][i + 1] += base[0] / 100
    return levels


def growth_between(now: np.ndarray, before: np.ndarray, cov: np.ndarray) -> tuple[float, float]:
    """Growth from one carried level to another, and its variance by the delta method."""
    slope = 100 * (now[1:] - before[1:] * now[0] / before[0]) / before[0]
    return 100 * (now[0] / before[0] - 1), slope @ cov @ slope


def annual_growth(dataset: Dataset, prediction: Prediction) -> pd.DataFrame:
    """Growth of the sum of four quarters, for each open year that ends within the prediction."""
    levels, quarters = carried_levels(dataset, prediction), prediction.growth.index
    unknown = np.full(len(quarters) + 1, np.nan)
    rows = []
    for year in quarters.year[quarters.month == 10]:
        this, last = (
            np.sum([levels.get(pd.Timestamp(y, m, 1), unknown) for m in (1, 4, 7, 10)], axis=0)
            for y in (year, year - 1)
        )
        growth, variance = growth_between(this, last, prediction.cov)
        rows.append((year, growth, np.sqrt(variance), (quarters.year == year).sum()))
    columns = ["year", "growth_pct", "standard_error_pp", "predicted_quarters"]
    return pd.DataFrame(rows, columns=columns).dropna()


def with_interval(table: pd.DataFrame, coverage_pct: float) -> pd.DataFrame:
    """Add the normal interval around `growth_pct`."""
    reach = NormalDist().inv_cdf(0.5 + coverage_pct / 200) * table["standard_error_pp"]
    return table.assign(
        lower_pct=table["growth_pct"] - reach,
        upper_pct=table["growth_pct"] + reach,
        interval_pct=float(coverage_pct),
    )

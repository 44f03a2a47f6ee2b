"""Growth on the year, compounded from the quarter-on-quarter model's estimates."""

import numpy as np
import pandas as pd

from underlying.nowcast.dataset import Dataset, add_months
from underlying.nowcast.predict import Prediction, carried_levels, growth_between, kind_of

# How far back the gap between adjusted and unadjusted growth is measured.
GAP_QUARTERS = 20

COLUMNS = ["quarter", "kind", "growth_pct", "standard_error_pp"]


def compounded(
    dataset: Dataset, prediction: Prediction, unadjusted: Dataset | None = None
) -> pd.DataFrame:
    """Give each unpublished quarter's growth on the year, from the adjusted levels.

    With the `unadjusted` model's data it is an estimate of that target: quarters already published
    there are left out, and the error takes in the calendar effects that part the two rates.
    """
    levels = carried_levels(dataset, prediction)
    quarters, gap = prediction.growth.index, 0.0
    if unadjusted is not None:
        quarters = quarters[quarters > unadjusted.growth.index[-1]]
        gap = _mean_square_gap(dataset.target_levels, unadjusted.growth)
    rows = []
    for quarter in quarters:
        if (before := levels.get(add_months(quarter, -12))) is not None:
            growth, variance = growth_between(levels[quarter], before, prediction.cov)
            rows.append((quarter, kind_of(quarter, dataset.day), growth, np.sqrt(variance + gap)))
    return pd.DataFrame(rows, columns=COLUMNS).dropna().astype({"quarter": "datetime64[ns]"})


def _mean_square_gap(adjusted: pd.Series, unadjusted_growth: pd.Series) -> float:
    adjusted_growth = 100 * (adjusted / adjusted.shift(12, freq="MS") - 1)
    gaps = (unadjusted_growth - adjusted_growth).dropna().iloc[-GAP_QUARTERS:]
    return float((gaps**2).mean()) if len(gaps) else 0.0

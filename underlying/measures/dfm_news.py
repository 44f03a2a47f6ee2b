"""Why the DFM's reading changed from one vintage to the next."""

import pandas as pd

from underlying.factors.dfm import FactorModel


def split_change(
    model: FactorModel,
    slope: float,
    old: pd.DataFrame,
    new: pd.DataFrame,
    change: float,
    division_length: int | None = 2,
) -> pd.DataFrame:
    """Rows of component, division and contribution_pp that sum to `change`.

    `model` and `slope` are the old vintage's, and `new` has one month more than `old`. Holding
    that model, the past is revised first and the new month added next. The rest is re-estimation.
    """

    def last_factor(panel: pd.DataFrame) -> float:
        return float(model.smooth(panel).factors[1].iloc[-1])

    before, revised = last_factor(old), last_factor(new.iloc[:-1])
    expected = last_factor(new.iloc[:-1].reindex(new.index))
    smoothed = model.smooth(new)
    surprises = new.iloc[-1].reindex(smoothed.expected.index) - smoothed.expected
    news = (
        (surprises * smoothed.newest_weights[1]).groupby(lambda code: code[:division_length]).sum()
    )
    rows = [
        ("seasonal_revision", "", slope * (revised - before)),
        ("dynamics", "", slope * (expected - revised)),
        *(("new_data", division, slope * effect) for division, effect in news.items()),
        ("re_estimation", "", change - slope * (smoothed.factors[1].iloc[-1] - before)),
    ]
    return pd.DataFrame(rows, columns=["component", "division", "contribution_pp"])

"""Annual inflation over the next year."""

import pandas as pd

from assets.definition import asset, view
from underlying.basket.levels import percent_change
from underlying.measures.names import HEADLINE
from underlying.warehouse import vintage
from underlying.warehouse.run import Run


@asset("mart.forecasts", reads=["staging.measures.Trend", "mart.aggregates"], group="measures")
def forecasts(run: Run) -> pd.DataFrame:
    """The intervals come from the same rule's past errors, scaled to current volatility."""
    from underlying.trend.forecast import forecast_annual

    published = percent_change(vintage.frame(run, "mart.aggregates", "index_level")[HEADLINE])
    adjusted = vintage.frame(run, "mart.aggregates", "sa_monthly_pct")[HEADLINE]
    trend = run.store.read("staging.measures", vintage=run.vintage, measure="Trend")
    rows = forecast_annual(published, adjusted, trend.set_index("month")["monthly_pct"])
    months = pd.date_range(run.last_month, periods=len(rows) + 1, freq="MS")[1:]
    return rows.assign(month=months, is_year_end=months.month == 12).reset_index()


errors = view("mart.forecast_errors", reads=["mart.forecasts", "mart.measures"], group="real_time")

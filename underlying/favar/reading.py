"""Read from the stored results what both the summary and the bulletin report."""

import pandas as pd

HORIZON = 12
FALLBACK_SERIES = 12


def shown_series(series: pd.DataFrame) -> pd.DataFrame:
    """Give the spec's `show` series by name, or else those that the shock matters most to."""
    responding = series.dropna(subset="share_pct")
    shown = responding.dropna(subset="show_position").sort_values("show_position")
    if shown.empty:
        shown = responding.sort_values("share_pct", ascending=False)
        return shown.drop_duplicates("series").head(FALLBACK_SERIES).set_index("series")
    return shown.drop_duplicates("series").set_index("series")


def at_horizon(responses: pd.DataFrame) -> tuple[int, pd.DataFrame]:
    """The responses after a year, or as late as all models go, by model and series."""
    horizon = min(HORIZON, int(responses.groupby("model")["horizon_months"].max().min()))
    rows = responses[responses["horizon_months"] == horizon].set_index(["model", "series"])
    return horizon, rows.assign(is_significant=(rows["lower"] > 0) | (rows["upper"] < 0))


def screened(series: pd.DataFrame, model: str) -> list[str]:
    """Count the months that the outlier rule replaced in each of a model's shown series."""
    own = series[series["model"] == model].set_index("series")
    rows = own.reindex(shown_series(series).index).query("n_outliers > 0")
    return [f"{row.label} ({row.n_outliers:.0f})" for row in rows.itertuples()]

"""The stored results laid out for a reader. The terminal and the bulletin share these."""

import pandas as pd

NEWS, REVISION, REESTIMATION = "news", "revision", "reestimation"
DFM, ANNUAL, AVERAGE = "DFM", "annual", "Average"
COMPOUNDED = "compounded"
COMPOUNDED_DFM = f"{DFM} {COMPOUNDED}"


def causes(parts: pd.DataFrame) -> pd.Series:
    """Name each impact's cause, which is its group of news, revisions or re-estimation."""
    return parts["series_group"].where(parts["source"] == NEWS, parts["source"]).rename("cause")


def changes_by_cause(news: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Impacts with a column for each group's news, then revisions and re-estimation."""
    wide = news.groupby([*by, causes(news)])["impact_pp"].sum().unstack(fill_value=0.0)
    return in_cause_order(wide)


def in_cause_order(wide: pd.DataFrame) -> pd.DataFrame:
    usual = [group for group in ("real", "survey", "financial") if group in wide]
    others = sorted(set(wide.columns) - {*usual, REVISION, REESTIMATION})
    return wide.reindex(columns=[*usual, *others, REVISION, REESTIMATION], fill_value=0.0)


def focus_quarter(quarters: pd.DataFrame) -> pd.Timestamp:
    """The newest quarter that has ended but is not yet published, else the current one."""
    ended = quarters.loc[quarters["kind"] == "backcast", "quarter"]
    return ended.max() if len(ended) else quarters["quarter"].min()


def by_horizon(rows: pd.DataFrame, columns: str, values: str) -> pd.DataFrame:
    """Lay out a row for each horizon, in time order, with their average last."""
    wide = rows.pivot(index="horizon", columns=columns, values=values)
    return wide.loc[sorted(wide.index, key=lambda horizon: (horizon == AVERAGE, horizon))]


def errors_by_horizon(accuracy: pd.DataFrame) -> pd.DataFrame:
    """One sample's and model's RMSFE, with the factor models first."""
    wide = by_horizon(accuracy, "method", "rmsfe_pp")
    usual = {"BE": 0, "AR": 1, "Mean": 2, "RW": 3}
    return wide[sorted(wide.columns, key=lambda m: (not m.startswith(DFM), usual.get(m, 4), m))]

"""What the vintages say together: revisions, the DFM's news, and the real-time scoreboard."""

import hashlib
from itertools import pairwise
from typing import Any

import pandas as pd

from assets.definition import asset, view
from underlying.basket.levels import wide
from underlying.measures.names import COMPOSITE_MEMBERS, HEADLINE
from underlying.warehouse.run import Run
from underlying.warehouse.vintage import usable_changes

views = [
    view("mart.first_releases", reads=["mart.measures", "mart.vintages"], group="real_time"),
    view("mart.revisions", reads=["mart.first_releases"], group="real_time"),
    view("mart.rebase_effects", reads=["mart.measures", "mart.vintages"], group="real_time"),
]


@asset(
    "mart.dfm_news",
    reads=["mart.vintages", "mart.dfm_fit", "mart.dfm_band", "mart.subindices"],
    group="real_time",
)
def dfm_news(run: Run) -> pd.DataFrame:
    """Each pair of vintages is worked out once, and again only if either fit changes."""
    known = run.read("mart.dfm_news")
    frames = [known.iloc[:0]]
    for old, new in pairwise(run.store.query("dfm_by_vintage").itertuples(index=False)):
        if pd.Period(old.vintage, "M") + 1 == pd.Period(new.vintage, "M"):
            digest = hashlib.sha256(repr((tuple(old), tuple(new))).encode()).hexdigest()
            rows = known[known["models_digest"] == digest]
            rows = _news(run, old, new) if rows.empty else rows
            frames.append(rows.assign(vintage=new.vintage, models_digest=digest))
    return pd.concat(frames)


def _news(run: Run, old: Any, new: Any) -> pd.DataFrame:
    from underlying.measures.dfm_news import split_change
    from underlying.measures.dfm_tables import model_from_json

    change = new.monthly_pct - old.monthly_pct
    # Codes change their meaning between bases, so the old model cannot read the new data.
    if old.base_year != new.base_year:
        return pd.DataFrame([{"component": "rebase", "division": "", "contribution_pp": change}])
    before, after = (
        usable_changes(run.store.read("mart.subindices", vintage=fit.vintage)) for fit in (old, new)
    )
    return split_change(model_from_json(old.parameters), old.slope, before, after, change)


@asset(
    "mart.scoreboard",
    "mart.learned_composite",
    "mart.learned_weights",
    reads=["mart.measures"],
    group="real_time",
)
def real_time_scores(run: Run) -> dict[str, pd.DataFrame]:
    from underlying.evaluation.learned import learned_composite
    from underlying.evaluation.realtime import per_month, scoreboard

    rows = run.store.query("realtime_readings")
    headlines = wide(run.store.query("headline_by_vintage"), "index_level", "vintage")
    last_year = per_month(wide(rows, "annual_pct", "measure"))[HEADLINE]
    forecasts = {
        1: wide(rows, "monthly_pct", "measure"),
        3: per_month(wide(rows, "three_month_annualised_pct", "measure")),
    }
    lessons = []
    for months, readings in forecasts.items():
        lesson = learned_composite(readings.reindex(columns=COMPOSITE_MEMBERS), headlines)
        lessons.append(lesson.assign(rate_months=months))
        readings["CPI_12m"] = last_year
        readings["Learned"] = lesson.groupby("month")["rate_pct"].first().astype(float)
    learned = pd.concat(lessons)
    composite = learned[["month", "rate_months", "rate_pct", "n_obs"]].drop_duplicates()
    return {
        "mart.scoreboard": scoreboard(forecasts, headlines.iloc[:, -1]),
        "mart.learned_composite": composite,
        "mart.learned_weights": learned.drop(columns=["rate_pct", "n_obs"]),
    }

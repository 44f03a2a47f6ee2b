"""First releases as forecasts of the headline, beside its last twelve months and the survey."""

import pandas as pd

from assets.definition import asset
from underlying.basket.levels import wide
from underlying.macro.store import series_key
from underlying.measures.names import COMPOSITE_MEMBERS, HEADLINE, LATER_MEASURES, measures_of
from underlying.warehouse.run import Run


@asset("mart.survey", reads=["mart.macro_series"], group="real_time")
def survey(run: Run) -> pd.DataFrame:
    """Each month comes from the first of the settings' codes that has it."""
    settings = run.settings.trend
    questions = {"year_ahead": settings.survey_year_ahead, "year_end": settings.survey_year_end}
    wanted = pd.DataFrame(
        [(question, series_key(code)) for question, codes in questions.items() for code in codes],
        columns=["question", "code"],
        dtype=str,
    )
    stored = run.store.query("newest_macro_values", codes=list(wanted["code"]))
    rows = wanted.merge(stored.astype({"code": str})).drop_duplicates(["question", "month"])
    return rows.rename(columns={"value": "annual_pct"})


@asset(
    "mart.scoreboard",
    "mart.scoreboard_comparisons",
    "mart.learned_composite",
    "mart.learned_weights",
    reads=["mart.measures", "mart.survey", *(f"staging.measures.{m}" for m in LATER_MEASURES)],
    group="real_time",
)
def real_time_scores(run: Run) -> dict[str, pd.DataFrame]:
    """The outcome is the newest vintage's adjusted headline."""
    from underlying.evaluation import realtime
    from underlying.evaluation.learned import learned_composite

    rows = run.store.query("scoreboard_readings")
    headlines = wide(run.store.query("headline_by_vintage"), "index_level", "vintage")
    forecasts = {n: wide(own, "rate_pct", "measure") for n, own in rows.groupby("rate_months")}
    last_year = forecasts[12][HEADLINE]
    expected = run.read("mart.survey").query("question == 'year_ahead'").set_index("month")
    members = [name for name in COMPOSITE_MEMBERS if name in measures_of(run.settings.economy)]
    lessons = []
    for months, readings in forecasts.items():
        lesson = learned_composite(readings.reindex(columns=members), headlines)
        lessons.append(lesson.assign(rate_months=months))
        readings[realtime.LAST_YEAR] = last_year
        readings[realtime.SURVEY] = realtime.per_month(expected["annual_pct"])
        readings["Learned"] = lesson.groupby("month")["rate_pct"].first().astype(float)
    learned, outcomes = pd.concat(lessons), headlines.iloc[:, -1]
    composite = learned[["month", "rate_months", "rate_pct", "n_obs"]].drop_duplicates()
    return {
        "mart.scoreboard": realtime.scoreboard(forecasts, outcomes),
        "mart.scoreboard_comparisons": realtime.comparisons(forecasts, outcomes),
        "mart.learned_composite": composite,
        "mart.learned_weights": learned.drop(columns=["rate_pct", "n_obs"]),
    }

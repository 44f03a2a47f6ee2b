"""The fan chart of annual inflation, with the market survey beside it."""

from collections.abc import Iterator

import pandas as pd

from underlying.bulletin.blocks import Band, Block, Folded, Key, Lines, Table
from underlying.bulletin.study import Results
from underlying.language import Language
from underlying.measures.names import HEADLINE

_PAST_MONTHS = 18
_BANDS = {90: "", 70: "_70", 50: "_50"}
_FEWEST_OUTCOMES = 24


def keys(results: Results, say: Language) -> Iterator[Key]:
    rows, survey = results.read("mart.forecasts"), _survey(results)
    if rows.empty:
        return
    for row in rows[rows["is_year_end"] | (rows["horizon_months"] == 12)].itertuples():
        edges = " – ".join(say.number(edge, 1) for edge in (row.lower_pct, row.upper_pct))
        notes = [say(f"90%: {edges}", f"%90: {edges}")] * pd.notna(row.lower_pct)
        if row.month in survey.index:
            notes.append(f"{say('survey', 'anket')} {say.number(survey[row.month], 1)}")
        label = say("Annual forecast, ", "Yıllık tahmin, ") + say.month(row.month, short=True)
        yield Key(label, say.percent(row.annual_pct, 1), "; ".join(notes))


def blocks(results: Results, say: Language) -> Iterator[Block]:
    rows = results.read("mart.forecasts").set_index("month")
    if not rows.empty:
        yield _fan(rows, results, say)
        yield Folded(say("The forecast, month by month", "Aylara göre tahmin"), [_table(rows, say)])


def _survey(results: Results) -> pd.Series:
    """The answers of the vintage's own month, by the month that they are about."""
    month = pd.Timestamp(results.vintage)
    answers = results.read("mart.survey", month=month).set_index("question")["annual_pct"]
    about = {"year_end": month.replace(month=12), "year_ahead": month + pd.DateOffset(years=1)}
    expected = pd.Series(answers.to_numpy(), pd.DatetimeIndex(answers.index.map(about)))
    return expected[expected.index > month]


def _fan(rows: pd.DataFrame, results: Results, say: Language) -> Lines:
    past = results.read("mart.measures", measure=HEADLINE).set_index("month")
    past = past["published_annual_pct"].dropna()

    def from_today(column: str) -> pd.Series:
        return pd.concat([past.tail(1), rows[column]])

    lines = {
        say("Published", "Gerçekleşen"): past,
        say("Forecast", "Tahmin"): from_today("annual_pct"),
    }
    survey = say("Market survey", "Piyasa anketi")
    if len(expected := _survey(results)):
        lines[survey] = expected
    bands = [
        Band(say.percent(coverage, 0), *(from_today(f"{e}{infix}_pct") for e in ("lower", "upper")))
        for coverage, infix in _BANDS.items()
        if rows["lower_pct"].notna().any()
    ]
    seasons = say(" with last year's seasonal factors", ", geçen yılın mevsim etkileriyle")
    seasons *= not results.economy.adjusted
    return Lines(
        say("Annual inflation over the next year", "Gelecek bir yılda yıllık enflasyon"),
        pd.DataFrame(lines),
        unit=say("Headline, as published, %", "Manşet, yayımlandığı gibi, %")
        if results.economy.adjusted
        else say("Headline CPI, unadjusted, %", "Manşet TÜFE, arındırılmamış, %"),
        note=say(
            f"Trend, carried forward{seasons}. It knows nothing of policy or the exchange rate. "
            "The intervals come from past errors, scaled to current volatility.",
            f"Eğilim{seasons} ileri taşınır; politika ve döviz kuru bilgisi içermez. "
            "Aralıklar, güncel oynaklığa ölçeklenmiş geçmiş hatalardan gelir.",
        )
        + _coverage(results, say),
        bands=bands,
        reference=list(lines)[:1],
        points=[survey],
        recent=_PAST_MONTHS + len(rows),
        digits=1,
    )


def _coverage(results: Results, say: Language) -> str:
    rows = results.history("mart.forecast_errors").dropna(subset="is_covered")
    rows = rows[rows["month"] <= results.vintage]
    if rows["vintage"].nunique() < _FEWEST_OUTCOMES:
        return ""
    share, start = say.percent(100 * rows["is_covered"].mean(), 0), say.month(rows["vintage"].min())
    return say(
        f" Since {start} the 90% intervals have held {share} of outcomes.",
        f" {start} sürümünden beri %90 aralıklarının gerçekleşmeleri kapsama oranı {share}.",
    )


def _table(rows: pd.DataFrame, say: Language) -> Table:
    rate, parts = say("Annual rate, %", "Yıllık oran, %"), say("Parts, points", "Parçalar, puan")
    names = {
        "annual_pct": (rate, say("Forecast", "Tahmin")),
        "lower_pct": (rate, say("90%, lower", "%90, alt")),
        "upper_pct": (rate, say("90%, upper", "%90, üst")),
        "known_pp": (parts, say("Months already known", "Bilinen aylar")),
        "trend_pp": (parts, say("Trend", "Eğilim")),
        "seasonal_pp": (parts, say("Seasons", "Mevsim etkisi")),
    }
    frame = pd.DataFrame({name: rows[column] for column, name in names.items()})
    return Table(say("The forecast", "Tahmin"), frame.rename_axis(say("Month", "Ay")), digits=1)

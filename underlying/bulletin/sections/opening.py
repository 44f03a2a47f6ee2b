"""The first screen: this month's reading, and every measure's."""

from collections.abc import Iterator

import pandas as pd

from underlying.bulletin.blocks import Bars, Block, Key, Keys, Lines, Paragraph, Table
from underlying.bulletin.sections import changes, official
from underlying.bulletin.sections.words import by_measure, description, measure_name, monthly_unit
from underlying.bulletin.study import Results
from underlying.language import Language
from underlying.measures.names import HEADLINE, Measure
from underlying.official.wording import leading_rates


def blocks(results: Results, say: Language) -> Iterator[Block]:
    """A vintage that an earlier release stored has no figures by TurkStat's method."""
    reading, rows = results.read("mart.bulletin").iloc[0], results.read("mart.measures")
    now = rows[rows["month"] == reading["month"]].set_index("measure")
    monthly = rows.pivot(index="month", columns="measure", values="monthly_pct")
    bands = results.read("mart.revision_bands").set_index("measure")
    adjusted, parts = results.read("mart.official_adjusted"), official.contributions(results)
    if not adjusted.empty:
        yield official.keys(adjusted, say)
        yield Paragraph(official.provenance(adjusted, say))
    # The thesis's adjustment needs naming only beside the publisher's.
    is_thesis = results.economy.has("official")
    yield _keys(reading, bands, monthly["DFM"], is_thesis, say)
    if parts.empty:
        yield _summary(reading, now.loc[HEADLINE], results.economy.adjusted, say)
    else:
        moved = official.what_moved(leading_rates(adjusted)[HEADLINE], parts, say)
        yield Paragraph(f"{moved} {_annual_rate(now.loc[HEADLINE], False, say)}")
    yield Paragraph(" ".join(_on_the_dfm(results, rows, bands, say)))
    if not parts.empty:
        yield official.contribution_bars(parts, say)
    yield _ranking(now[now["origin"] != "annual"], reading["month"], is_thesis, say)
    yield _against_headline(monthly, say, half=parts.empty)
    if not parts.empty:
        yield official.group_table(adjusted, say)
    yield _readings(results, monthly, now, bands, say)


def _on_the_dfm(
    results: Results, rows: pd.DataFrame, bands: pd.DataFrame, say: Language
) -> Iterator[str]:
    dfm = rows[rows["measure"] == "DFM"]
    if not bands.empty:
        yield changes.against_band(dfm["monthly_pct"], bands.loc["DFM"], say)
    yield changes.trend(dfm["three_month_annualised_pct"], say)
    yield changes.revisions(results, say)


def _band_note(bands: pd.DataFrame, say: Language) -> str:
    if bands.empty:
        return monthly_unit(say).removesuffix(", %")
    band = bands.loc["DFM"]
    return f"{changes.band_name(band['coverage_pct'], say)}: {changes.edges(band, say)}"


def _keys(
    reading: pd.Series, bands: pd.DataFrame, dfm: pd.Series, is_thesis: bool, say: Language
) -> Keys:
    before = reading["month"] - pd.DateOffset(months=1)
    ends = [reading["lowest_pct"], reading["highest_pct"]]
    low, high = (measure_name(reading[f"{end}_measure"], say) for end in ("lowest", "highest"))
    annual, previous = say.percent(reading["annual_pct"], 1), say.percent(dfm.get(before))
    month = Key(
        say("Underlying inflation (DFM)", "Ana eğilim (DFM)"),
        say.percent(reading["monthly_pct"]),
        _band_note(bands, say),
    )
    change = Key(
        say("Change from last month", "Geçen aya göre değişim"),
        say.points(reading["change_pp"]),
        say(f"{say.month(before)} is now put at ", f"{say.month(before)}, güncel tahmin: ")
        + previous,
    )
    trend = Key(
        say("Three-month trend", "Üç aylık eğilim"),
        say.percent(reading["three_month_annualised_pct"], 1),
        say(f"Annualised; {annual} over twelve months", f"Yıllıklandırılmış; on iki ayda {annual}"),
    )
    spread = Key(
        say(
            f"Range of {reading['n_measures']} measures",
            f"{reading['n_measures']} göstergenin aralığı",
        ),
        ("–" if min(ends) >= 0 else " … ").join(
            [
                say(say.number(ends[0]), say.percent(ends[0])),
                say(say.percent(ends[1]), say.number(ends[1])),
            ]
        ),
        say(f"Lowest {low}, highest {high}", f"En düşük {low}, en yüksek {high}")
        + say(", adjusted as in the thesis", "; tezdeki gibi arındırılmış") * is_thesis,
    )
    return Keys([month, change, trend, spread])


def _summary(
    reading: pd.Series, headline: pd.Series, is_adjusted: bool, say: Language
) -> Paragraph:
    month, dfm = say.month(reading["month"]), say.percent(reading["monthly_pct"])
    cpi = say.percent(headline["monthly_pct"])
    text = say(
        f"The dynamic factor model (DFM) puts underlying inflation at {dfm} in {month}, "
        f"against {cpi} for the headline, both monthly and seasonally adjusted.",
        f"Dinamik faktör modeline (DFM) göre enflasyonun ana eğilimi {month} döneminde {dfm}, "
        f"manşet ise {cpi} oldu; ikisi de aylık ve mevsimsellikten arındırılmıştır.",
    )
    return Paragraph(f"{text} {_annual_rate(headline, is_adjusted, say)}")


def _annual_rate(headline: pd.Series, is_adjusted: bool, say: Language) -> str:
    annual = say.percent(headline["published_annual_pct"])
    kind = say("unadjusted ", "arındırılmamış ") * (not is_adjusted)
    return say(
        f"The headline's {kind}annual rate is {annual}.",
        f"Manşetin {kind}yıllık değişimi {annual} düzeyindedir.",
    )


def _thesis_note(say: Language) -> str:
    return say(
        "Here and below, the CPI and A to F are each adjusted directly, as in the thesis, and so "
        "differ from TurkStat's figures.",
        "Burada ve aşağıda TÜFE ile A–F, tezdeki gibi doğrudan arındırılmıştır; bu yüzden TÜİK'in "
        "rakamlarından farklıdır.",
    )


def _against_headline(monthly: pd.DataFrame, say: Language, half: bool) -> Lines:
    return Lines(
        say("The DFM and the headline", "DFM ve manşet enflasyon"),
        monthly[["DFM", HEADLINE]].rename(columns=lambda measure: measure_name(measure, say)),
        unit=monthly_unit(say),
        reference=[measure_name(HEADLINE, say)],
        recent=24,
        half=half,
    )


def _ranking(now: pd.DataFrame, month: pd.Timestamp, is_thesis: bool, say: Language) -> Bars:
    rates = by_measure(now, say)["monthly_pct"].sort_values(ascending=False)
    return Bars(
        say(f"Every measure in {say.month(month)}", f"Tüm göstergeler, {say.month(month)}"),
        rates.to_frame(say.month(month)),
        unit=monthly_unit(say),
        horizontal=True,
        note=_thesis_note(say) * is_thesis,
        reference=[measure_name(HEADLINE, say)],
        half=True,
    )


def _readings(
    results: Results, monthly: pd.DataFrame, now: pd.DataFrame, bands: pd.DataFrame, say: Language
) -> Table:
    adjusted = say("Monthly, adjusted", "Aylık, arındırılmış")
    annual, trend = say("Annual", "Yıllık"), say("3 months", "3 aylık")
    economy, built = results.economy, set(now.index)
    shown = {n: m for n, m in results.measures.items() if m.kind != "later" or n in built}
    is_annual = now["origin"] == "annual"
    monthly = monthly.drop(columns=now.index[is_annual])
    columns = {
        **{(adjusted, say.month(m, short=True)): row for m, row in monthly.tail(3).iterrows()},
        **_band_columns(bands, say),
        (trend, say("annualised", "yıllıklandırılmış")): now["three_month_annualised_pct"],
        (annual, say("adjusted", "arındırılmış")): now["annual_pct"].mask(is_annual),
        (
            annual,
            say("as published", "yayımlanan") if economy.adjusted else say("unadjusted", "ham"),
        ): now["published_annual_pct"],
        ("", say("What it is", "Tanım")): pd.Series(
            {n: _what(m, now, say) for n, m in shown.items()}
        ),
    }
    banded = say(
        "A revision band is where this month's rate should lie two years on. ",
        "Güncelleme bandı, bu ayın oranının iki yıl sonra bulunması beklenen aralıktır. ",
    )
    return Table(
        say("The readings", "Göstergeler"),
        by_measure(pd.DataFrame(columns), say),
        unit=say("Percent", "Yüzde")
        + say("; adjusted as in the thesis", "; tezdeki gibi arındırılmış")
        * economy.has("official"),
        reference=[measure_name(HEADLINE, say)],
        note=banded * (not bands.empty)
        + say(
            "The adjusted annual rate compounds twelve adjusted months; the other comes from the "
            "indices as they are published.",
            "Arındırılmış yıllık oran, on iki ayın bileşiğidir; diğeri yayımlanan "
            "endekslerden gelir.",
        ),
    )


def _band_columns(bands: pd.DataFrame, say: Language) -> dict[tuple[str, str], pd.Series]:
    if bands.empty:
        return {}
    name = changes.band_name(bands["coverage_pct"].iloc[0], say)
    return {
        (name, say("from", "alt")): bands["lower_pct"],
        (name, say("to", "üst")): bands["upper_pct"],
    }


def _what(measure: Measure, now: pd.DataFrame, say: Language) -> str:
    if measure.name not in now.index:
        return description(measure, say) + say(" (unavailable)", " (hesaplanamadı)")
    if measure.kind == "aggregate" and now.at[measure.name, "origin"] == "computed":
        return description(measure, say) + say(" (computed here)", " (burada hesaplandı)")
    return description(measure, say)

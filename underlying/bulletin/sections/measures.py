"""The DFM beside the other measures: monthly, annual, and in the shock months."""

from collections.abc import Iterator, Sequence

import pandas as pd

from underlying.bulletin.blocks import Bars, Block, Heading, Lines
from underlying.bulletin.language import Language
from underlying.bulletin.sections.words import measure_name, monthly_unit
from underlying.bulletin.study import Results
from underlying.measures.names import AGGREGATE_MEASURES, HEADLINE, MEASURES

EXCLUSION = ("B", "C", "D", "A", "E", "F")
_FIRST = ("SATRIM", "Median", "V_1")
OTHERS = (*_FIRST, *(m for m in MEASURES if m not in (*_FIRST, *AGGREGATE_MEASURES, "DFM")))
# More lines than this at once cannot be followed. The rest wait in the legend.
_OPENING_LINES = 3


def blocks(results: Results, say: Language, shock_months: Sequence[str]) -> Iterator[Block]:
    rows = results.read("mart.measures")
    monthly, annual, trend = (
        rows.pivot(index="month", columns="measure", values=column).dropna(how="all")
        for column in ("monthly_pct", "annual_pct", "three_month_annualised_pct")
    )
    yield Heading(say("Monthly", "Aylık"))
    yield from _families(monthly, monthly_unit(say), say)
    yield Heading(say("Annual", "Yıllık"))
    unit = say("Twelve adjusted months compounded, %", "Arındırılmış on iki ayın bileşiği, %")
    title = say("The DFM and the headline", "DFM ve manşet enflasyon")
    yield _lines(title, annual, ["DFM", HEADLINE], unit, say)
    yield _lines(
        say("The three-month trend", "Üç aylık eğilim"),
        trend,
        ["DFM", "Composite", HEADLINE],
        say("Three adjusted months, annualised, %", "Arındırılmış üç ay, yıllıklandırılmış, %"),
        say,
    )
    yield from _families(annual, unit, say)
    shocks = monthly[monthly.index.isin(pd.DatetimeIndex(list(shock_months)))]
    if not shocks.empty:
        yield Heading(say("In the shock months", "Şok aylarında"))
        yield from _shocks(shocks, say)


def _titles(say: Language) -> dict[tuple[str, ...], str]:
    return {
        EXCLUSION: say("The DFM and the exclusion measures", "DFM ve dışlamaya dayalı göstergeler"),
        OTHERS: say("The DFM and the other measures", "DFM ve diğer göstergeler"),
    }


def _named(rates: pd.DataFrame, measures: Sequence[str], say: Language) -> pd.DataFrame:
    present = [measure for measure in measures if measure in rates]
    return rates[present].rename(columns=lambda measure: measure_name(measure, say))


def _lines(
    title: str, rates: pd.DataFrame, measures: Sequence[str], unit: str, say: Language
) -> Lines:
    frame = _named(rates, measures, say)
    hidden = list(frame.columns[1 + _OPENING_LINES :])
    reference = [measure_name(HEADLINE, say)]
    return Lines(title, frame, unit=unit, reference=reference, hidden=hidden, half=True)


def _families(rates: pd.DataFrame, unit: str, say: Language) -> Iterator[Lines]:
    for family, title in _titles(say).items():
        yield _lines(title, rates, ["DFM", *family], unit, say)


def _shocks(rates: pd.DataFrame, say: Language) -> Iterator[Bars]:
    months = pd.Index([say.month(month, short=True) for month in rates.index])
    for family, title in _titles(say).items():
        frame = _named(rates, [HEADLINE, "DFM", *family], say).set_axis(months)
        yield Bars(
            title,
            frame,
            unit=monthly_unit(say),
            reference=[measure_name(HEADLINE, say)],
            hidden=list(frame.columns[2 + _OPENING_LINES :]),
            half=True,
        )

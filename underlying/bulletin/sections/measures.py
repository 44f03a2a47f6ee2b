"""The DFM beside the other measures: monthly, annual, and in the shock months."""

from collections.abc import Iterator, Sequence

import pandas as pd

from underlying.bulletin.blocks import Bars, Block, Heading, Lines
from underlying.bulletin.language import Language
from underlying.bulletin.sections.words import measure_name, monthly_unit
from underlying.bulletin.study import Results
from underlying.measures.names import HEADLINE

# The order of each chart's lines, of which an economy shows those that it has.
EXCLUSION = ("B", "C", "D", "A", "E", "F")
OTHERS = ("SATRIM", "Median", "V_1")
# More lines than this at once cannot be followed. The rest wait in the legend.
_OPENING_LINES = 3


def blocks(results: Results, say: Language, shock_months: Sequence[str]) -> Iterator[Block]:
    rows = results.read("mart.measures")
    monthly, annual, trend = (
        rows.pivot(index="month", columns="measure", values=column).dropna(how="all")
        for column in ("monthly_pct", "annual_pct", "three_month_annualised_pct")
    )
    families, is_annual = _families_of(results, say), rows["origin"] == "annual"
    monthly = monthly.drop(columns=rows["measure"][is_annual].unique())
    yield Heading(say("Monthly", "Aylık"))
    yield from _families(families, monthly, monthly_unit(say), say)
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
    if is_annual.any():
        unit = say("Annual rates, %", "Yıllık oranlar, %")
    yield from _families(families, annual, unit, say)
    shocks = monthly[monthly.index.isin(pd.DatetimeIndex(list(shock_months)))]
    if not shocks.empty:
        yield Heading(say("In the shock months", "Şok aylarında"))
        yield from _shocks(families, shocks, say)


def _families_of(results: Results, say: Language) -> dict[str, list[str]]:
    economy = results.economy
    first = [name for name in (*economy.trims, *EXCLUSION, *OTHERS) if name in results.measures]
    rest = [name for name, measure in results.measures.items() if measure.kind != "later"]
    names = [name for name in dict.fromkeys([*first, *rest]) if name not in (HEADLINE, "DFM")]
    families = {
        say("The DFM and the exclusion measures", "DFM ve dışlamaya dayalı göstergeler"): [
            name for name in names if name in economy.exclusions
        ],
        say("The DFM and the other measures", "DFM ve diğer göstergeler"): [
            name for name in names if name not in economy.exclusions
        ],
    }
    return {title: family for title, family in families.items() if family}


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


def _families(
    families: dict[str, list[str]], rates: pd.DataFrame, unit: str, say: Language
) -> Iterator[Lines]:
    for title, family in families.items():
        yield _lines(title, rates, ["DFM", *family], unit, say)


def _shocks(families: dict[str, list[str]], rates: pd.DataFrame, say: Language) -> Iterator[Bars]:
    months = pd.Index([say.month(month, short=True) for month in rates.index])
    for title, family in families.items():
        frame = _named(rates, [HEADLINE, "DFM", *family], say).set_axis(months)
        yield Bars(
            title,
            frame,
            unit=monthly_unit(say),
            reference=[measure_name(HEADLINE, say)],
            hidden=list(frame.columns[2 + _OPENING_LINES :]),
            half=True,
        )

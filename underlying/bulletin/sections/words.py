"""Wording that several sections share."""

import pandas as pd

from underlying.bulletin.language import Language
from underlying.measures.names import AGGREGATE_MEASURES, DECLARED, Measure

SAMPLES = {
    "full": ("Full sample", "Tüm örneklem"),
    "pre_2018_09": ("To August 2018", "Ağustos 2018'e kadar"),
    "from_2018_09": ("From September 2018", "Eylül 2018'den itibaren"),
}
_NAMES = {
    **{name: (name, measure.name_tr or name) for name, measure in DECLARED.items()},
    "Learned": ("Learned composite", "Öğrenilmiş bileşik"),
    "Survey": ("Market survey", "Piyasa anketi"),
    "CPI_12m": ("CPI, last 12 months", "TÜFE, son 12 ay"),
}


def measure_name(measure: str, say: Language) -> str:
    return say(*_NAMES.get(measure, (measure, measure)))


def description(measure: str | Measure, say: Language) -> str:
    measure = DECLARED[measure] if isinstance(measure, str) else measure
    return say(measure.description, measure.description_tr).removesuffix(".")


def by_measure(frame: pd.DataFrame, say: Language) -> pd.DataFrame:
    """Rows of measures in their usual order, under the reader's names."""
    named = [m for m in frame.index if m not in _NAMES]
    order = dict.fromkeys([*AGGREGATE_MEASURES, *sorted(named), *DECLARED, *frame.index])
    present = [m for m in order if m in frame.index]
    names = pd.Index([measure_name(m, say) for m in present], name=say("Measure", "Gösterge"))
    return frame.loc[present].set_axis(names)


def item_names(rows: pd.DataFrame, say: Language) -> pd.Series:
    """The name in the reader's language, else in the other, else the code."""
    own, other = rows[say("name_en", "name_tr")], rows[say("name_tr", "name_en")]
    for fallback in (other, rows["code"]):
        own = own.where(own.fillna("") != "", fallback)
    return own


def monthly_unit(say: Language) -> str:
    return say("Monthly, seasonally adjusted, %", "Aylık, mevsimsellikten arındırılmış, %")

"""The leading figures, and what the terminal and the bulletin say of where they come from."""

from collections.abc import Iterator

import pandas as pd

from underlying.language import Language
from underlying.measures.rates import compound
from underlying.official.groups import LEADING, NAMES_OF_SPLIT_GROUPS
from underlying.sources.specials import SPECIAL_NAMES

_ORIGINS = {
    "published": ("published", "yayımlanan"),
    "reproduced": ("reproduced", "yeniden üretilen"),
    "approximated": ("approximated", "yaklaşık"),
}
_MEANINGS = {
    "published": (
        "Published figures are TurkStat's own.",
        "Yayımlanan rakamlar TÜİK'in kendi rakamlarıdır.",
    ),
    "reproduced": (
        "Reproduced with TurkStat's models for {year}, from the unadjusted indices.",
        "TÜİK'in {year} modelleriyle, ham endekslerden yeniden üretildi.",
    ),
    "no_table": (
        "Approximated: TurkStat has no table of models this early, so they were identified here.",
        "Yaklaşık: bu tarih için TÜİK'in model tablosu yok; modeller burada belirlendi.",
    ),
    "carried_table": (
        "Approximated: TurkStat's table of models for {year} is not loaded, so its last is used.",
        "Yaklaşık: TÜİK'in {year} model tablosu yüklenmediği için son tablosu kullanıldı.",
    ),
    "model_failed": (
        "Approximated: one of TurkStat's models could not be estimated.",
        "Yaklaşık: TÜİK'in modellerinden biri tahmin edilemedi.",
    ),
    "short_history": (
        "Approximated: the indices start later than TurkStat's models do.",
        "Yaklaşık: endeksler TÜİK'in modellerinden daha geç başlıyor.",
    ),
    "calendar_effects": (
        "Approximated: the calendar effects in TurkStat's table are left out.",
        "Yaklaşık: TÜİK'in tablosundaki takvim etkileri dışarıda bırakıldı.",
    ),
    "missing_group": (
        "Approximated: a group whose index misses a month is left out.",
        "Yaklaşık: endeksinde eksik ay bulunan bir grup dışarıda bırakıldı.",
    ),
    "carried_weights": (
        "Approximated: the weights of {year} are not loaded.",
        "Yaklaşık: {year} ağırlıkları yüklenmedi.",
    ),
    "back_cast": (
        "Approximated: the indices are a later base's back-cast.",
        "Yaklaşık: endeksler sonraki baz yılının geriye dönük serileridir.",
    ),
}


def leading_rates(rows: pd.DataFrame) -> pd.DataFrame:
    """Give the monthly rates of the CPI, B and C in one vintage of `mart.official_adjusted`."""
    rates = rows.pivot(index="month", columns="code", values="monthly_pct")
    return rates[[code for code in LEADING if code in rates]]


def newest_readings(rows: pd.DataFrame) -> pd.DataFrame:
    """Give the newest month's rows for the CPI, B and C, with the three-month annualised rate."""
    rates = leading_rates(rows)
    newest = rows[rows["month"] == rates.index[-1]].set_index("code").reindex(rates.columns)
    trend = rates.apply(compound, months=3, annualise=True).iloc[-1]
    return newest.assign(three_month_annualised_pct=trend).dropna(subset="origin")


def origin_name(origin: str, say: Language) -> str:
    return say(*_ORIGINS[origin])


def origin_sentences(newest: pd.DataFrame, say: Language) -> Iterator[str]:
    for reason in newest["caveat"].fillna(newest["origin"]).unique():
        yield say(*_MEANINGS[reason]).format(year=newest["month"].iloc[0].year)


def group_name(code: str, say: Language) -> str:
    turkish, english = (SPECIAL_NAMES | NAMES_OF_SPLIT_GROUPS)[code]
    return say(english, turkish)

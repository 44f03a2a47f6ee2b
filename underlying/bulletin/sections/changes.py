"""The opening's sentences on the DFM: its change against its band, its trend, and revisions."""

import pandas as pd

from underlying.bulletin.sections.words import measure_name
from underlying.bulletin.study import Results
from underlying.language import Language
from underlying.official.groups import LEADING


def band_name(coverage_pct: float, say: Language) -> str:
    share = say.percent(coverage_pct, 0 if round(coverage_pct, 1).is_integer() else 1)
    return say(f"{share} revision band", f"{share} güncelleme bandı")


def edges(band: pd.Series, say: Language) -> str:
    return say(" to ", " ile ").join(say.number(band[edge]) for edge in ("lower_pct", "upper_pct"))


def against_band(dfm: pd.Series, band: pd.Series, say: Language) -> str:
    """Whether last month's rate lies outside the range in which this month's should settle."""
    change = say.points(dfm.iloc[-1] - dfm.iloc[-2])
    if band["lower_pct"] <= dfm.iloc[-2] <= band["upper_pct"]:
        return say(
            f"The DFM's change of {change} is within its revision band, so it may be revised away.",
            f"DFM'deki {change} değişim güncelleme bandının içinde; güncellemelerle kaybolabilir.",
        )
    return say(
        f"The DFM's change of {change} is larger than its revision band.",
        f"DFM'deki {change} değişim güncelleme bandından büyüktür.",
    )


def trend(three_months: pd.Series, say: Language) -> str:
    now, last, before = (say.percent(three_months.shift(lag).iloc[-1], 1) for lag in (0, 1, 3))
    return say(
        f"The DFM's three-month trend is {now} a year, against {last} last month and {before} in "
        "the three months before.",
        f"DFM'nin yıllıklandırılmış üç aylık eğilimi {now}; geçen ay {last}, önceki üç ayda "
        f"{before} idi.",
    )


def revisions(results: Results, say: Language) -> str:
    """Last month's figures as its own vintage gave them, and as this one does."""
    month = pd.Timestamp(results.vintage) - pd.DateOffset(months=1)
    then = _readings(Results(results.store, f"{month:%Y-%m}"), month)
    both = pd.concat([then, _readings(results, month)], axis=1, join="inner").dropna().round(2)
    if both.empty:
        return say(
            f"No vintage of {say.month(month)} is stored, so revisions cannot be shown.",
            f"{say.month(month)} veri sürümü kayıtlı olmadığı için güncellemeler gösterilemiyor.",
        )
    revised = [
        f"{measure_name(name, say)} {say.percent(old)} → {say.percent(new)}"
        for name, old, new in both.itertuples()
        if old != new
    ]
    if not revised:
        return say(f"{say.month(month)} was not revised.", f"{say.month(month)} güncellenmedi.")
    lead = say(f"Revised for {say.month(month)}", f"{say.month(month)} için güncellenenler")
    return f"{lead}: {'; '.join(revised)}."


def _readings(results: Results, month: pd.Timestamp) -> pd.Series:
    official = results.read("mart.official_adjusted", month=month).set_index("code")
    dfm = results.read("mart.measures", month=month, measure="DFM").set_index("measure")
    return pd.concat([official["monthly_pct"].reindex(LEADING), dfm["monthly_pct"]])

"""The evaluation tables, with the best measure in each column marked."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from underlying.bulletin.blocks import Block, Folded, Paragraph, Table, Tabs
from underlying.bulletin.language import Language
from underlying.bulletin.sections.words import SAMPLES, by_measure, measure_name
from underlying.bulletin.study import Results
from underlying.measures.names import HEADLINE

SIGNIFICANCE = 0.05
_BEST_TRIMS = 5
_FREQUENCIES = {
    "monthly": ("Monthly", "Aylık"),
    "annual": ("Annual", "Yıllık"),
}
_STATISTICS = {
    "mean": ("Mean", "Ortalama"),
    "median": ("Median", "Medyan"),
    "min": ("Lowest", "En düşük"),
    "max": ("Highest", "En yüksek"),
    "skewness": ("Skewness", "Çarpıklık"),
    "kurtosis": ("Excess kurtosis", "Aşırı basıklık"),
}
_VOLATILITY = {
    "stdev": ("Standard deviation", "Standart sapma"),
    "cv": ("Coefficient of variation", "Değişim katsayısı"),
    "mean_abs_change": ("Mean absolute change", "Ortalama mutlak fark"),
    "stdev_of_change": ("Deviation of changes", "Farkların sapması"),
}
_TERMS = {"short": ("Short", "Kısa"), "medium": ("Medium", "Orta"), "long": ("Long", "Uzun")}


def blocks(results: Results, say: Language) -> Iterator[Block]:
    yield Paragraph(
        say(
            "A good measure is steady, follows the headline's trend, and says where the headline "
            "is going. The best in each column is marked; the headline itself does not compete. "
            "These tables use today's estimates of the whole history.",
            "İyi bir gösterge az oynar, manşetin eğilimini izler ve manşetin nereye gideceğini "
            "haber verir. Her sütunun en iyisi işaretlidir; manşetin kendisi yarışa katılmaz. "
            "Bu tablolar tüm geçmişin bugünkü tahminlerini kullanır.",
        )
    )
    yield from _statistics(results.read("mart.eval_statistics"), say)
    yield from _tracking(results.read("mart.eval_tracking"), say)
    yield from _trims(results.read("mart.trim_ranking"), say)
    yield from _correlations(results, say)
    predictive = results.read("mart.eval_predictive")
    averages = results.read("mart.eval_predictive_averages")
    choices = {
        say(*SAMPLES[sample]): list(_predictive(rows, averages[averages["sample"] == sample], say))
        for sample, rows in predictive.groupby("sample")
    }
    if choices:
        yield Tabs(choices)
    yield _cross_section(results.read("mart.eval_cross_section"), say)


def _table(title: str, groups: dict[str, pd.DataFrame], say: Language, **options: Any) -> Table:
    frame = by_measure(pd.concat(groups, axis=1), say)
    return Table(title, frame, reference=[measure_name(HEADLINE, say)], **options)


def _wide(rows: pd.DataFrame, columns: str, values: str) -> pd.DataFrame:
    return rows.pivot(index="measure", columns=columns, values=values)


def _renamed(frame: pd.DataFrame, names: dict[str, tuple[str, str]], say: Language) -> pd.DataFrame:
    present = [column for column in names if column in frame]
    return frame[present].rename(columns=lambda column: say(*names[column]))


def _statistics(rows: pd.DataFrame, say: Language) -> Iterator[Tabs]:
    volatility, choices = say("Volatility", "Oynaklık"), {}
    for frequency, sample in ((f, s) for f in _FREQUENCIES for s in SAMPLES):
        own = rows[(rows["frequency"] == frequency) & (rows["sample"] == sample)]
        own = own.set_index("measure")
        groups = {
            say("Distribution", "Dağılım"): _renamed(own, _STATISTICS, say),
            volatility: _renamed(own, _VOLATILITY, say),
        }
        name = f"{say(*_FREQUENCIES[frequency])} · {say(*SAMPLES[sample])}"
        title = say("How steady each measure is", "Göstergelerin oynaklığı")
        if not own.empty:
            choices[name] = [
                _table(title, groups, say, unit=f"{name}, %", best={volatility: "min"})
            ]
    yield Tabs(choices)


def _tracking(rows: pd.DataFrame, say: Language) -> Iterator[Table]:
    if rows.empty:
        return
    groups = {
        say("Root mean squared", "Kareli ortalama"): _wide(rows, "window_months", "rmse"),
        say("Mean absolute", "Mutlak ortalama"): _wide(rows, "window_months", "mad"),
    }
    unit = say(
        "Points from the headline's centred moving average, by its length in months",
        "Manşetin merkezî hareketli ortalamasından uzaklık, puan; ortalamanın ay sayısına göre",
    )
    title = say("Distance from the trend", "Eğilimden uzaklık")
    yield _table(title, groups, say, unit=unit, best="min", digits=3)


def _trims(rows: pd.DataFrame, say: Language) -> Iterator[Table]:
    if rows.empty:
        return
    rows = rows.sort_values("rank")
    shown = rows[rows["is_named"] | ((~rows["is_named"]).cumsum() <= _BEST_TRIMS)]
    names = {
        "rank": say("Rank", "Sıra"),
        "lower_pct": say("Cut below, %", "Alttan kırpılan, %"),
        "upper_pct": say("Cut above, %", "Üstten kırpılan, %"),
        "rmse_pp": say("Root mean squared", "Kareli ortalama"),
        "bias_pp": say("Mean", "Ortalama"),
    }
    index = pd.Index(shown["trim"], name=say("Trim", "Kırpma"))
    yield Table(
        say("Trims by their distance from the trend", "Eğilimden uzaklığa göre kırpmalar"),
        shown[list(names)].rename(columns=names).set_axis(index),
        unit=say(
            "Points a month from the headline's centred 36-month average",
            "Manşetin merkezî 36 aylık ortalamasından uzaklık, aylık puan",
        ),
        note=say(
            f"The named measures, and the best of the other trims among {len(rows)}. The best are "
            "chosen with hindsight, which flatters them.",
            f"Adlandırılmış göstergeler ve {len(rows)} kırpma içinden en iyi olan diğerleri. En "
            "iyiler sonradan seçildiği için olduğundan iyi görünür.",
        ),
        digits={
            names["lower_pct"]: 0,
            names["upper_pct"]: 0,
            names["rmse_pp"]: 3,
            names["bias_pp"]: 3,
        },
    )


def _correlations(results: Results, say: Language) -> Iterator[Table]:
    rolling = _wide(results.read("mart.eval_correlation"), "window_months", "correlation")
    terms = _wide(results.read("mart.eval_correlation_terms"), "term", "correlation")
    cycles = _wide(results.read("mart.eval_spectral_correlation"), "cycles", "correlation")
    if rolling.empty:
        return
    groups = {
        say("Rolling window, months", "Kayan pencere, ay"): rolling,
        say("Mean by term", "Vade ortalaması"): _renamed(terms, _TERMS, say),
        say("By cycle", "Döngüye göre"): _renamed(cycles, _TERMS, say),
    }
    yield _table(
        say("Correlation with the headline", "Manşetle korelasyon"),
        {name: frame.drop(index=HEADLINE, errors="ignore") for name, frame in groups.items()},
        say,
        unit=say("Monthly rates", "Aylık oranlar"),
        note=say(
            "Terms are windows of 3 to 12 months, 3 to 8 years and 10 to 15 years. Cycles last "
            "up to a year, 1 to 8 years, and longer.",
            "Vadeler 3-12 ay, 3-8 yıl ve 10-15 yıllık pencerelerdir. Döngüler bir yıla kadar, "
            "1-8 yıl ve daha uzun sürelidir.",
        ),
        best="max",
        digits=3,
    )


def _predictive(rows: pd.DataFrame, averages: pd.DataFrame, say: Language) -> Iterator[Table]:
    spans = _wide(averages, "horizons", "r2")
    spans = spans[[span for span in ("1-6", "12-24", "1-24") if span in spans]]
    groups = {
        say("Months ahead", "Ufuk, ay"): _wide(rows, "horizon_months", "r2"),
        say("Mean", "Ortalama"): spans,
    }
    dummies = say(
        "The dummies for the shock months count towards R², which lifts every measure's.",
        "Şok aylarının kukla değişkenleri R²'ye dahildir ve tüm göstergelerinkini yükseltir.",
    )
    yield _table(
        say("Predicting the headline", "Manşeti öngörme gücü"),
        groups,
        say,
        unit=say(
            "R² of the headline's coming change on its present gap from the measure",
            "Manşetteki gelecek değişimin, göstergeyle bugünkü farkına regresyonunda R²",
        ),
        note=dummies if rows["n_dummies"].any() else "",
        best="max",
        digits=3,
    )
    yield _unbiasedness(rows, say)


def _unbiasedness(rows: pd.DataFrame, say: Language) -> Table:
    groups = {
        say("Classical F test", "Klasik F testi"): _wide(rows, "horizon_months", "p_value"),
        say("With Newey-West errors", "Newey-West hatalarıyla"): _wide(
            rows, "horizon_months", "hac_p_value"
        ),
    }
    level = say.percent(100 * SIGNIFICANCE, 0)
    table = _table(
        say("Whether the gap closes in full", "Fark tümüyle kapanıyor mu"),
        groups,
        say,
        unit=say(
            "p-values for α = 0 and β = −1, by months ahead",
            "α = 0 ve β = −1 için p değerleri, ufka göre (ay)",
        ),
        note=say(
            f"Marked here: unbiasedness is not rejected at {level}.",
            f"Burada işaretli olanlar: yansızlık {level} düzeyinde reddedilmiyor.",
        ),
        digits=3,
    )
    return replace(table, marked=table.frame >= SIGNIFICANCE)


def _cross_section(rows: pd.DataFrame, say: Language) -> Folded:
    coverage = {
        "all": say("All", "Tümü"),
        "without_natural_gas": say("Without natural gas", "Doğal gaz hariç"),
    }
    names = [
        (say(*_FREQUENCIES[row.frequency]), say(*SAMPLES[row.sample]), coverage[row.coverage])
        for row in rows.itertuples()
    ]
    frame = _renamed(rows, _STATISTICS | _VOLATILITY, say).set_axis([" · ".join(n) for n in names])
    title = say(
        "The subgroups' unweighted mean change", "Alt grupların ağırlıksız ortalama değişimi"
    )
    note = say("Listed price events are left in.", "Listelenmiş fiyat olayları dahildir.")
    return Folded(title, [Table(title, frame, unit="%", note=note)])

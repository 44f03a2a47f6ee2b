"""Each measure, declared once, in the order in which they are shown.

Its asset, its gates, its row in every table and its line in the bulletin follow from this.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

import pandas as pd

from underlying import measures
from underlying.measures.selections import DEVIATIONS

if TYPE_CHECKING:
    from underlying.settings import MeasureSettings

# Monthly rates from the subgroups' adjusted changes, their weights, and the settings.
Estimator: TypeAlias = Callable[[pd.DataFrame, pd.DataFrame, "MeasureSettings"], pd.Series]


@dataclass(frozen=True)
class Measure:
    name: str
    # An `aggregate` is published. A `cross_section` is an average of the month's changes, so it
    # must lie within their range. A `model` has an asset of its own in assets/inflation, and
    # `underlying trend` adds a `later` one to a vintage that is already published.
    kind: Literal["aggregate", "cross_section", "model", "later"]
    description: str
    description_tr: str
    estimate: Estimator | None = None
    name_tr: str = ""


def _within(deviations: float) -> Measure:
    return Measure(
        f"V_{deviations:g}",
        "cross_section",
        f"The weighted mean of the subgroups within {deviations:g} standard "
        f"deviation{'s' * (deviations > 1)}.",
        f"{deviations:g}".replace(".", ",")
        + " standart sapma içindeki alt grupların ağırlıklı ortalaması.",
        lambda changes, weights, _: measures.mean_without_outliers(changes, weights, deviations),
    )


HEADLINE = "CPI"
_DECLARED = (
    Measure(
        HEADLINE,
        "aggregate",
        "Headline inflation, seasonally adjusted.",
        "Mevsimsellikten arındırılmış manşet enflasyon.",
        name_tr="TÜFE",
    ),
    Measure(
        "A", "aggregate", "The CPI without seasonal products.", "Mevsimlik ürünler hariç TÜFE."
    ),
    Measure(
        "B",
        "aggregate",
        "The CPI without unprocessed food, energy, alcohol, tobacco and gold.",
        "İşlenmemiş gıda, enerji, alkol, tütün ve altın hariç TÜFE.",
    ),
    Measure(
        "C",
        "aggregate",
        "The CPI without energy, food, drinks, tobacco and gold.",
        "Enerji, gıda, içecekler, tütün ve altın hariç TÜFE.",
    ),
    Measure(
        "D",
        "aggregate",
        "The CPI without unprocessed food, alcohol and tobacco.",
        "İşlenmemiş gıda, alkol ve tütün hariç TÜFE.",
    ),
    Measure("E", "aggregate", "The CPI without alcohol and tobacco.", "Alkol ve tütün hariç TÜFE."),
    Measure(
        "F",
        "aggregate",
        "The CPI without administered prices.",
        "Yönetilen ve yönlendirilen fiyatlar hariç TÜFE.",
    ),
    Measure(
        "WM",
        "cross_section",
        "The weighted median of the subgroups' changes.",
        "Alt grup değişimlerinin ağırlıklı medyanı.",
        lambda changes, weights, _: measures.weighted_median(changes, weights),
    ),
    Measure(
        "SATRIM",
        "cross_section",
        "The weighted mean after trimming both tails.",
        "İki kuyruk kırpıldıktan sonraki ağırlıklı ortalama.",
        lambda changes, weights, settings: measures.trimmed_mean(changes, weights, settings.trim),
    ),
    Measure(
        "Median",
        "cross_section",
        "The unweighted median of the subgroups' changes.",
        "Alt grup değişimlerinin ağırlıksız medyanı.",
        lambda changes, *_: measures.median(changes),
        name_tr="Medyan",
    ),
    *map(_within, DEVIATIONS.values()),
    Measure(
        "PC1",
        "model",
        "The first principal component of the eight core groups.",
        "Sekiz çekirdek grubun birinci temel bileşeni.",
    ),
    Measure(
        "DFM",
        "model",
        "The first factor of a dynamic factor model, scaled to the headline.",
        "Dinamik faktör modelinin manşete ölçeklenmiş birinci faktörü.",
    ),
    Measure(
        "Composite",
        "model",
        "The plain average of B, C, SATRIM, Median, V_1 and DFM.",
        "B, C, SATRIM, Medyan, V_1 ve DFM'nin basit ortalaması.",
        name_tr="Bileşik",
    ),
    Measure(
        "Trend",
        "model",
        "The expected rate over the next year, from rules mixed by their record.",
        "Geçmiş başarılarına göre birleştirilen kurallarla, gelecek yıl için beklenen oran.",
        name_tr="Eğilim",
    ),
    Measure(
        "UIG",
        "model",
        "The headline's common part in cycles longer than a year.",
        "Manşetin bir yıldan uzun döngülerdeki ortak bileşeni.",
    ),
    Measure(
        "UIG_full",
        "later",
        "The UIG with real, nominal and financial series beside the prices.",
        "Fiyatlara reel, nominal ve finansal serilerin eklendiği UIG.",
    ),
    Measure(
        "MCT",
        "later",
        "The core groups' trends, with changing volatility and outliers.",
        "Çekirdek grupların, değişen oynaklık ve aykırı değerlerle tahmin edilen eğilimi.",
    ),
)
DECLARED = {measure.name: measure for measure in _DECLARED}
# Those that every refresh builds.
MEASURES = tuple(m.name for m in _DECLARED if m.kind != "later")
LATER_MEASURES = tuple(m.name for m in _DECLARED if m.kind == "later")
DESCRIPTIONS = {name: measure.description for name, measure in DECLARED.items()}
AGGREGATE_MEASURES = tuple(m.name for m in _DECLARED if m.kind == "aggregate")
CROSS_SECTION_MEASURES = tuple(m.name for m in _DECLARED if m.kind == "cross_section")
COMPOSITE_MEMBERS = ("B", "C", "SATRIM", "Median", "V_1", "DFM")

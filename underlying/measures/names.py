"""Each measure, declared once, in the order in which they are shown.

Its asset, its gates, its row in every table and its line in the bulletin follow from this.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

import pandas as pd

from underlying import measures
from underlying.economy import Economy, Exclusion, Trim, default_economy
from underlying.economy.description import Feature
from underlying.errors import InputError
from underlying.language import Language
from underlying.measures.selections import DEVIATIONS
from underlying.sources.table import listed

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
    # It is left out for an economy without this feature.
    needs: Feature | None = None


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


def _exclusion(name: str, one: Exclusion) -> Measure:
    if one.description or not one.without:
        english = one.description or f"The published index {one.published}."
        return Measure(name, "aggregate", english, one.description_tr or english)
    codes = listed(one.without, 6)
    return Measure(name, "aggregate", f"The headline without {codes}.", f"{codes} hariç manşet.")


def _trim(name: str, trim: Trim) -> Measure:
    def described(say: Language) -> str:
        low, high, point = (
            say(f"{value:g}%", f"%{value:g}".replace(".", ","))
            for value in (100 * trim.lower, 100 * trim.upper, trim.percentile or 0)
        )
        what = (
            say(f"The change at {point} of the weight", f"Ağırlığın {point} noktasındaki değişim")
            if trim.percentile
            else say(
                f"The weighted mean after trimming {low} below and {high} above",
                f"Alttan {low}, üstten {high} kırpılmış ağırlıklı ortalama",
            )
        )
        annual = say(
            ", on annual rates; its monthly rate is their twelfth root",
            "; yıllık oranlardan hesaplanır, aylık oranı on ikinci köküdür",
        )
        return f"{what}{annual * (trim.rates == 'annual')}."

    kind: Literal["model", "cross_section"] = "model" if trim.rates == "annual" else "cross_section"
    return Measure(name, kind, described(Language("en")), described(Language("tr")))


HEADLINE = "CPI"
_DECLARED = (
    Measure(
        HEADLINE,
        "aggregate",
        "Headline inflation, seasonally adjusted.",
        "Mevsimsellikten arındırılmış manşet enflasyon.",
        name_tr="TÜFE",
    ),
    *(_exclusion(name, one) for name, one in default_economy().exclusions.items()),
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
        needs="groups",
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
        needs="composite",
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
        needs="macro",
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
COMPOSITE_MEMBERS = default_economy().composite
# The scoreboard's own rows.
_TAKEN = ("Learned", "Survey", "CPI_12m")


def measures_of(economy: Economy, later: bool = False) -> dict[str, Measure]:
    """An economy's measures, in the order in which they are shown. `later` adds those too."""
    common = [m for m in _DECLARED if m.kind != "aggregate"]
    named = [*economy.exclusions, *economy.trims]
    taken = {HEADLINE, *_TAKEN, *(m.name for m in common)}
    for name in named:
        if name in taken or named.count(name) > 1 or name.startswith("official_"):
            raise InputError(
                f"The name {name} is taken. Give that measure another in the settings."
            )
    found = [
        DECLARED[HEADLINE],
        *(_exclusion(name, one) for name, one in economy.exclusions.items()),
        *(_trim(name, trim) for name, trim in economy.trims.items()),
        *(m for m in common if economy.has(m.needs) and (later or m.kind != "later")),
    ]
    return {measure.name: measure for measure in found}

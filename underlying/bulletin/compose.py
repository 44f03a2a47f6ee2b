"""From the warehouse to a document: which sections there are, and what stands at the top."""

import json
from collections.abc import Iterator, Sequence

import pandas as pd

from underlying import __version__
from underlying.bulletin.blocks import Block, Paragraph
from underlying.bulletin.document import Document, Section
from underlying.bulletin.language import Language
from underlying.bulletin.notes import notes
from underlying.bulletin.sections import (
    basket,
    checks,
    evaluation,
    factor_model,
    history,
    measures,
    opening,
    trend,
)
from underlying.bulletin.study import Results, Study, declared_studies
from underlying.bulletin.turkish import TurkishResults
from underlying.economy import Economy, wording
from underlying.errors import InputError, WarehouseError
from underlying.warehouse.store import Store
from underlying.warehouse.tenancy import stored_economy

# The page must stay small enough to mail, however many specs have been tried.
MOST_SPECS = 2


def compose(
    store: Store, say: Language, shock_months: Sequence[str], vintage: str | None = None
) -> Document:
    """The bulletin of the newest vintage, or of the one named, which shows nothing later."""
    builds = store.read("mart.builds")
    if builds.empty:
        raise WarehouseError("The warehouse holds no results yet. Run `underlying refresh` first.")
    about = _chosen(store.read("mart.vintages"), vintage)
    if vintage:
        builds = builds[builds["vintage"] <= vintage]
    studies = [
        shown
        for name, study in declared_studies().items()
        for shown in _study_sections(name, study, store, builds, say)
    ]
    sections = [section for section, _ in studies]
    if about is None:
        return _of_studies(store, sections, [gates for _, gates in studies], builds, say)
    results = Results(store, about["vintage"])
    gates = results.read("mart.checks", pipeline="inflation")
    inputs = results.read("staging.vintage_inputs")
    return Document(
        title=wording.title(results.economy, say),
        period=say.month(about["vintage"]),
        facts=[_vintage(about["vintage"], say), *wording.base_label(about["base_year"])],
        verdict=checks.verdict(gates, say),
        is_clean=bool(gates["passed"].all()),
        banners=[*_simulated(about["is_simulated"], results.economy, say), *_pseudo(about, say)],
        opening=list(opening.blocks(results, say)),
        sections=[
            *_inflation_sections(results, shock_months, say),
            *sections,
            _checks_section(
                gates, inputs, say, list(notes(results, say)), results.read("mart.left_out")
            ),
        ],
        footer=_footer(builds, about["is_simulated"], results.economy, say),
    )


def _chosen(vintages: pd.DataFrame, vintage: str | None) -> pd.Series | None:
    rows = vintages[vintages["vintage"] == vintage] if vintage else vintages
    if vintage and rows.empty:
        raise InputError(
            f"The warehouse has no vintage {vintage}. Build it with "
            f"`underlying refresh --vintage {vintage}`, or leave out --vintage."
        )
    return None if rows.empty else rows.iloc[-1]


def _inflation_sections(results: Results, shocks: Sequence[str], say: Language) -> list[Section]:
    parts = {
        "trend": (say("Trend and forecast", "Eğilim ve tahmin"), trend.blocks(results, say)),
        "measures": (say("The measures", "Göstergeler"), measures.blocks(results, say, shocks)),
        "basket": (say("Under the hood", "Sepetin içi"), basket.blocks(results, say)),
        "model": (say("The factor model", "Faktör modeli"), factor_model.blocks(results, say)),
        "evaluation": (say("Evaluation", "Değerlendirme"), evaluation.blocks(results, say)),
        "history": (say("In real time", "Gerçek zamanda"), history.blocks(results, say)),
    }
    sections = [Section(anchor, title, list(blocks)) for anchor, (title, blocks) in parts.items()]
    return [section for section in sections if section.blocks]


def _study_sections(
    name: str, study: Study, store: Store, builds: pd.DataFrame, say: Language
) -> Iterator[tuple[Section, pd.DataFrame]]:
    """Each of the specs last run, at its newest vintage, with its checks."""
    own = builds[builds["pipeline"].isin(study.pipelines)]
    specs = own.groupby("spec").agg(vintage=("vintage", "max"), built_at=("built_at", "max"))
    specs = specs.sort_values("built_at", ascending=False, kind="stable")
    for position, (spec, vintage) in enumerate(specs["vintage"].head(MOST_SPECS).items()):
        results = (TurkishResults if say.code == "tr" else Results)(store, vintage, spec)
        gates = results.read("mart.checks")
        gates = gates[gates["pipeline"].isin(study.pipelines)]
        gates = gates.drop_duplicates(["asset", "name", "detail"])
        left_out = list(specs.index[MOST_SPECS:]) if position == MOST_SPECS - 1 else []
        blocks = _study_blocks(study, results, gates, left_out, say)
        edition = json.dumps([name, spec, say.code, own.astype(str).to_numpy().tolist()])
        facts = [
            f"{say('Spec', 'Tanım')} {spec}",
            _vintage(vintage, say),
            checks.verdict(gates, say),
        ]
        if _is_simulated(store):
            facts.insert(0, say("SIMULATED data", "SİMÜLE veri"))
        anchor = f"{name}-{position + 1}" if position else name
        yield Section(anchor, say(*study.title), blocks, " · ".join(facts), edition), gates


def _study_blocks(
    study: Study, results: Results, gates: pd.DataFrame, left_out: list[str], say: Language
) -> Iterator[Block]:
    yield from study.blocks(results, say)
    yield from checks.warnings(gates, say)
    if left_out:
        lead = say("Run earlier, and not shown here", "Daha önce çalıştırılan, gösterilmeyen")
        yield Paragraph(f"{lead}: {say.listed(left_out)}.")


def _of_studies(
    store: Store,
    sections: list[Section],
    gates: list[pd.DataFrame],
    builds: pd.DataFrame,
    say: Language,
) -> Document:
    """The bulletin of a home in which inflation has not been built."""
    every = pd.concat(gates) if gates else store.read("mart.checks")
    return Document(
        title=say("Studies", "Çalışmalar"),
        period="",
        facts=[say("No inflation vintage has been built", "Enflasyon henüz hesaplanmadı")],
        verdict=checks.verdict(every, say),
        is_clean=bool(every["passed"].all()),
        banners=list(_simulated(_is_simulated(store), stored_economy(store), say)),
        opening=[],
        sections=[*sections, _checks_section(every, pd.DataFrame(), say)],
        footer=_footer(builds, _is_simulated(store), stored_economy(store), say),
    )


def _checks_section(
    gates: pd.DataFrame,
    inputs: pd.DataFrame,
    say: Language,
    noted: Sequence[str] = (),
    left_out: pd.DataFrame | None = None,
) -> Section:
    blocks = [*checks.blocks(gates, inputs, say, noted), *checks.left_out(left_out, say)]
    return Section("checks", say("Checks", "Denetimler"), blocks)


def _is_simulated(store: Store) -> bool:
    return bool(store.read("raw.snapshots")["is_simulated"].any())


def _vintage(vintage: str, say: Language) -> str:
    return f"{say('Vintage', 'Veri sürümü')} {vintage}"


def _simulated(is_simulated: bool, economy: Economy, say: Language) -> Iterator[str]:
    if is_simulated:
        yield f"{say('SIMULATED data', 'SİMÜLE veri')}: {wording.not_real(economy, say)}"


def _pseudo(about: pd.Series, say: Language) -> Iterator[str]:
    if about["is_pseudo"]:
        release, month = say.month(about["release_month"]), say.month(about["vintage"])
        yield say(
            f"Pseudo vintage: the release of {release}, cut back to {month}.",
            f"Yapay veri sürümü: {release} yayımı, {month} sonunda kesilerek kullanıldı.",
        )


def _footer(builds: pd.DataFrame, is_simulated: bool, economy: Economy, say: Language) -> str:
    built = builds["built_at"].max()
    when = f"{say.day(built)}, {built:%H:%M} UTC"
    made = say(
        f"Computed on {when}, and drawn by underlying {__version__}. Not official statistics.",
        f"Hesaplama: {when}; underlying {__version__} ile çizildi. Resmî istatistik değildir. "
        "Türkçe metni bir dil modeli yazmıştır.",
    )
    is_owed = not is_simulated and "inflation" in set(builds["pipeline"])
    return f"{wording.credit(economy, say) * is_owed} {made}".lstrip()

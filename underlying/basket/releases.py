"""Which stored files a vintage is built from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import pandas as pd

from underlying.basket.tree import SUBGROUP_DIGITS
from underlying.errors import InputError
from underlying.official.inputs import models_for, official_spans, release_for
from underlying.sources.cpi_file import CpiFile

OLD_BASE, NEW_BASE = 2003, 2025
LAST_MONTH_OF_OLD_BASE = "2025-12"
# TRAMO/SEATS needs three whole years before the December on which models are identified.
FEWEST_MONTHS = 48


@dataclass(frozen=True)
class Holding:
    """One level of one kind of table in a file. Weights have a holding for each year."""

    snapshot_id: str
    base_year: int
    kind: str
    digits: int
    first_month: str
    last_month: str

    @property
    def is_priced(self) -> bool:
        """Whether it has a month's unadjusted levels, so that a new one corrects that vintage."""
        return self.kind in ("indices", "special_aggregates")


@dataclass(frozen=True)
class Inputs:
    vintage: str
    indices: tuple[Holding, ...]
    special_aggregates: tuple[Holding, ...]
    weights: tuple[Holding, ...]
    # The indices from which weights are recovered. They alone may reach past the vintage.
    weight_evidence: tuple[Holding, ...]
    official_models: tuple[Holding, ...] = ()
    # TurkStat's adjusted release, which the results are compared with and do not rest on.
    official_release: tuple[Holding, ...] = ()

    @property
    def release(self) -> Holding:
        return next(held for held in self.indices if held.digits == SUBGROUP_DIGITS)

    @property
    def by_role(self) -> dict[str, tuple[Holding, ...]]:
        return {role: held for role, held in vars(self).items() if role != "vintage"}


def holdings(snapshot_id: str, file: CpiFile) -> list[Holding]:
    base_year = file.base_year or _base_of_weights(file.weights)
    found = []
    for kind, frame in (("indices", file.indices), ("special_aggregates", file.specials)):
        months = frame.loc[frame["index_level"] > 0, "month"]
        levels = set(frame["code"].str.len()) if kind == "indices" else {0}
        span = [f"{month:%Y-%m}" for month in (months.min(), months.max()) if not months.empty]
        found += [Holding(snapshot_id, base_year, kind, n, *span) for n in sorted(levels) if span]
    for year, digits in sorted(
        set(zip(file.weights["year"], file.weights["code"].str.len(), strict=True))
    ):
        found.append(Holding(snapshot_id, base_year, "weights", digits, f"{year}-01", f"{year}-12"))
    official = official_spans(file)
    return found + [Holding(snapshot_id, base_year, kind, 0, *span) for kind, *span in official]


def _base_of_weights(weights: pd.DataFrame) -> int:
    """The new base began in 2026, and only it has a thirteenth division."""
    is_new = (weights["year"] > NEW_BASE).any() or weights["code"].str.startswith("13").any()
    return NEW_BASE if is_new else OLD_BASE


def releases(stored: Iterable[Holding]) -> list[Holding]:
    return [held for held in stored if held.kind == "indices" and held.digits == SUBGROUP_DIGITS]


def newest_vintage(stored: Sequence[Holding]) -> str:
    if not releases(stored):
        raise InputError(
            "No index of the five-digit subgroups is stored. Load TurkStat's table of indices by "
            "expenditure group with --from, or try --demo."
        )
    return max(held.last_month for held in releases(stored))


def choose_inputs(stored: Sequence[Holding], vintage: str) -> Inputs:
    """`stored` is in order of loading: of two files for the same month, the later one counts."""
    covering = [held for held in releases(stored) if held.last_month >= vintage]
    if not covering:
        raise InputError(
            f"No stored release reaches {vintage}; the newest ends in {newest_vintage(stored)}. "
            "Load a later one with --from, or choose an earlier vintage."
        )
    prefer = min if vintage <= LAST_MONTH_OF_OLD_BASE else max
    base_year = prefer(held.base_year for held in covering)
    on_base = [held for held in stored if held.base_year == base_year]
    release = _earliest_reaching(releases(on_base), vintage)
    _require_history(release, vintage)
    weights = _weights_for(on_base, vintage)
    evidence = _earliest_reaching(releases(on_base), _evidence_needed_until(weights, vintage))
    specials = [held for held in on_base if held.kind == "special_aggregates"]
    return Inputs(
        vintage,
        _all_levels(on_base, release),
        (_earliest_reaching(specials, vintage),) if specials else (),
        weights,
        _all_levels(on_base, evidence),
        models_for(stored, vintage),
        release_for(on_base, vintage),
    )


def _earliest_reaching(candidates: list[Holding], month: str) -> Holding:
    """The first release that has the month, or else the newest."""
    reaching = [held.last_month for held in candidates if held.last_month >= month]
    chosen = min(reaching) if reaching else max(held.last_month for held in candidates)
    return [held for held in candidates if held.last_month == chosen][-1]


def _all_levels(stored: list[Holding], release: Holding) -> tuple[Holding, ...]:
    """Levels that the release's file lacks come from other files of the same month."""
    same_month = [h for h in stored if h.kind == "indices" and h.last_month == release.last_month]
    own_last = sorted(same_month, key=lambda held: held.snapshot_id == release.snapshot_id)
    return tuple(held for _, held in sorted({held.digits: held for held in own_last}.items()))


def _weights_for(stored: list[Holding], vintage: str) -> tuple[Holding, ...]:
    """Published weights up to the first year, from the vintage's own, that has the subgroups'."""
    latest = {(h.last_month, h.digits): h for h in stored if h.kind == "weights"}
    anchors = [end for end, digits in latest if digits == SUBGROUP_DIGITS and end >= vintage]
    until = min(anchors, default=f"{vintage[:4]}-12")
    return tuple(held for (end, _), held in sorted(latest.items()) if end <= until)


def _evidence_needed_until(weights: tuple[Holding, ...], vintage: str) -> str:
    anchors = [h for h in weights if h.digits == SUBGROUP_DIGITS and h.last_month >= vintage]
    if not anchors:
        return f"{vintage[:4]}-12"
    return max(vintage, f"{int(anchors[0].last_month[:4]) - 1}-12")


def _require_history(release: Holding, vintage: str) -> None:
    earliest = str(pd.Period(release.first_month, "M") + FEWEST_MONTHS - 1)
    if vintage < earliest:
        raise InputError(
            f"Vintage {vintage} is too short: its release starts in {release.first_month}, and "
            f"seasonal adjustment needs {FEWEST_MONTHS} months. Choose {earliest} or later, or "
            "load a file with the whole history."
        )

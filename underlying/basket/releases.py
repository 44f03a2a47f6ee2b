"""Which stored files a vintage is built from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from underlying.basket.tree import SUBGROUP_DIGITS
from underlying.economy import Economy, default_economy
from underlying.errors import InputError
from underlying.official.inputs import models_for, official_spans, release_for
from underlying.sources.cpi_file import CpiFile
from underlying.sources.specials import SPECIAL_CODES

OLD_BASE, NEW_BASE = default_economy().bases
LAST_MONTH_OF_OLD_BASE = default_economy().old_base_until
# In the place of a code's length, for a file whose codes are any text.
ANY_CODE = -1
_OF_SUBGROUPS = (SUBGROUP_DIGITS, ANY_CODE)
FIRST_MONTH = "2005-01"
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
    # With spaces between them. Aggregates that cover other months have a holding of their own.
    codes: str = ""

    @property
    def size(self) -> int:
        return len(self.codes.split())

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
        return next(held for held in self.indices if held.digits in _OF_SUBGROUPS)

    @property
    def by_role(self) -> dict[str, tuple[Holding, ...]]:
        return {role: held for role, held in vars(self).items() if role != "vintage"}


def holdings(snapshot_id: str, file: CpiFile) -> list[Holding]:
    if file.is_listed:
        return _listed_holdings(snapshot_id, file)
    base_year = file.base_year or _base_of_weights(file.weights)
    found = []
    if span := _span(file.indices):
        for digits, codes in file.indices["code"].groupby(file.indices["code"].str.len()):
            found.append(Holding(snapshot_id, base_year, "indices", digits, *span, _listed(codes)))
    spans = {code: _span(rows) for code, rows in file.specials.groupby("code")}
    for span in sorted(set(filter(None, spans.values()))):
        own = _listed(code for code in spans if spans[code] == span)
        found.append(Holding(snapshot_id, base_year, "special_aggregates", 0, *span, own))
    for year, digits in sorted(
        set(zip(file.weights["year"], file.weights["code"].str.len(), strict=True))
    ):
        found.append(Holding(snapshot_id, base_year, "weights", digits, f"{year}-01", f"{year}-12"))
    official = official_spans(file)
    return found + [Holding(snapshot_id, base_year, kind, 0, *span) for kind, *span in official]


def _listed_holdings(snapshot_id: str, file: CpiFile) -> list[Holding]:
    found = [("indices", *span)] if (span := _span(file.indices)) else []
    weights = file.listed_weights
    years = sorted(set(weights["month"][weights["is_yearly"]].dt.year))
    found += [("yearly_weights", f"{year}-01", f"{year}-12") for year in years]
    if len(months := weights["month"][~weights["is_yearly"]]):
        found.append(("monthly_weights", f"{months.min():%Y-%m}", f"{months.max():%Y-%m}"))
    return [Holding(snapshot_id, file.base_year or 0, kind, ANY_CODE, a, b) for kind, a, b in found]


def _span(levels: pd.DataFrame) -> tuple[str, str] | None:
    months = levels.loc[levels["index_level"] > 0, "month"]
    return None if months.empty else (f"{months.min():%Y-%m}", f"{months.max():%Y-%m}")


def _listed(codes: Iterable[str]) -> str:
    return " ".join(sorted(set(codes)))


def _base_of_weights(weights: pd.DataFrame) -> int:
    """The new base began in 2026, and only it has a thirteenth division."""
    is_new = (weights["year"] > NEW_BASE).any() or weights["code"].str.startswith("13").any()
    return NEW_BASE if is_new else OLD_BASE


def releases(stored: Iterable[Holding]) -> list[Holding]:
    """The tables of subgroups. A pull of fewer than half of them is no release."""
    found = [held for held in stored if held.kind == "indices" and held.digits in _OF_SUBGROUPS]
    largest = max((held.size for held in found), default=0)
    return [held for held in found if 2 * held.size >= largest]


def newest_vintage(stored: Sequence[Holding]) -> str:
    if not releases(stored):
        raise InputError(
            "No index of the subgroups is stored. Load the table of all their indices with --from "
            "(see docs/how-to/getting-data.md), or try --demo."
        )
    return max(held.last_month for held in releases(stored))


def choose_inputs(
    stored: Sequence[Holding], vintage: str, economy: Economy | None = None
) -> Inputs:
    """`stored` is in order of loading: of two files for the same month, the later one counts."""
    covering = [held for held in releases(stored) if held.last_month >= vintage]
    if not covering:
        raise InputError(
            f"No stored release reaches {vintage}; the newest ends in {newest_vintage(stored)}. "
            "Load a later one with --from, or choose an earlier vintage."
        )
    prefer = min if vintage <= (economy or default_economy()).old_base_until else max
    base_year = prefer(held.base_year for held in covering)
    on_base = [held for held in stored if held.base_year == base_year]
    tables = [held for held in releases(stored) if held.base_year == base_year]
    release = _earliest_reaching(tables, vintage)
    _require_history(release, vintage)
    if release.digits == ANY_CODE:
        return Inputs(vintage, (release,), (), _listed_weights_for(on_base, vintage), ())
    weights = _weights_for(on_base, vintage)
    evidence = _earliest_reaching(tables, _evidence_needed_until(weights, vintage))
    specials = [held for held in on_base if held.kind == "special_aggregates"]
    return Inputs(
        vintage,
        _all_levels(on_base, release),
        _aggregates_for(specials, vintage),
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


def _aggregates_for(stored: list[Holding], vintage: str) -> tuple[Holding, ...]:
    """Each aggregate from a file with its whole history. A shorter one only adds later months."""
    chosen: dict[Holding, list[str]] = {}
    holding: dict[str, list[Holding]] = {}
    for held in stored:
        for code in held.codes.split() or [""]:
            holding.setdefault(code, []).append(held)
    for code, having in sorted(holding.items()):
        start = min(held.first_month for held in having)
        # EVDS's series start two years before TurkStat's tables, and both are whole.
        whole = [held for held in having if held.first_month <= max(start, FIRST_MONTH)]
        parts = [_earliest_reaching(whole, vintage)]
        following = str(np.datetime64(parts[0].last_month) + 1)
        later = [held for held in having if held.first_month <= following <= held.last_month]
        if later and following <= vintage:
            parts.append(replace(_earliest_reaching(later, vintage), first_month=following))
        for part in parts:
            chosen.setdefault(part, []).append(code)
    found = [replace(held, codes=" ".join(codes)) for held, codes in chosen.items()]
    return tuple(sorted(found, key=lambda held: -held.size))


def idle_pulls(stored: Sequence[Holding], inputs: Inputs) -> set[str]:
    """The files that a vintage passes over because others have more series or more months."""
    priced = [held for held in stored if held.is_priced]
    tables = [
        held
        for held in priced
        if held.kind == "special_aggregates"
        and 2 * held.size > len(SPECIAL_CODES)
        and all(held.first_month <= used.first_month for used in inputs.special_aggregates[:1])
    ]
    used = [held for role in inputs.by_role.values() for held in role]
    kept = {held.snapshot_id for held in (*used, *tables, *releases(stored))}
    return {held.snapshot_id for held in priced} - kept


def _all_levels(stored: list[Holding], release: Holding) -> tuple[Holding, ...]:
    """Levels that the release's file lacks come from other files of the same month."""
    same_month = [h for h in stored if h.kind == "indices" and h.last_month == release.last_month]
    whole = [held for held in same_month if held.first_month <= release.first_month]
    own_last = sorted(whole, key=lambda held: (held.snapshot_id == release.snapshot_id, held.size))
    return tuple(held for _, held in sorted({held.digits: held for held in own_last}.items()))


def _weights_for(stored: list[Holding], vintage: str) -> tuple[Holding, ...]:
    """Published weights up to the first year, from the vintage's own, that has the subgroups'."""
    latest = {(h.last_month, h.digits): h for h in stored if h.kind == "weights"}
    anchors = [end for end, digits in latest if digits == SUBGROUP_DIGITS and end >= vintage]
    until = min(anchors, default=f"{vintage[:4]}-12")
    return tuple(held for (end, _), held in sorted(latest.items()) if end <= until)


def _listed_weights_for(stored: list[Holding], vintage: str) -> tuple[Holding, ...]:
    """Each year from the last file that has it, and months from their own release."""
    found = [held for held in stored if held.kind != "indices" and held.first_month <= vintage]
    if not found:
        raise InputError(
            f"No weights are stored for {vintage} or before. Load them together with the indices: "
            "give --from twice, or a folder with both. docs/how-to/economies.md shows the files."
        )
    found = [held for held in found if held.kind == found[-1].kind]
    if found[-1].kind == "yearly_weights":
        return tuple(held for _, held in sorted({h.first_month: h for h in found}.items()))
    chosen, month = [], vintage
    while earlier := [held for held in found if held.first_month <= month]:
        held = _earliest_reaching(earlier, month)
        chosen.append(replace(held, last_month=min(held.last_month, month)))
        month = str(pd.Period(held.first_month, "M") - 1)
    return tuple(reversed(chosen))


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
            f"the models need {FEWEST_MONTHS} months. Choose {earliest} or later, or "
            "load a file with the whole history."
        )

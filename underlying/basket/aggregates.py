"""Special aggregates: as published, or computed from their members where they are not."""

from collections.abc import Iterable
from functools import cache

import pandas as pd

from underlying.basket.chain import aggregate
from underlying.basket.levels import tall
from underlying.economy import default_economy

UNPROCESSED_FOOD = ("fresh_produce", "other_unprocessed_food")
PROCESSED_FOOD = ("bread_cereals", "other_processed_food")
CORE_GOODS = ("clothing", "durables", "other_core_goods")
SERVICES = (
    "rent",
    "restaurants_hotels",
    "transport_services",
    "communication_services",
    "other_services",
)
# The eight groups of C, which PC1 combines.
CORE_GROUPS = (*CORE_GOODS, *SERVICES)
GROUPS_OF: dict[str, tuple[str, ...]] = {
    **{name: one.groups for name, one in default_economy().exclusions.items() if one.groups},
    "alcohol_tobacco_gold": ("alcohol_tobacco", "gold"),
    **{group: (group,) for group in (*CORE_GROUPS, *PROCESSED_FOOD, *UNPROCESSED_FOOD, "energy")},
}
INDIRECT_GROUPS = {
    "CPI": (*GROUPS_OF["B"], *UNPROCESSED_FOOD, "energy", "alcohol_tobacco_gold"),
    "B": GROUPS_OF["B"],
    "C": GROUPS_OF["C"],
}


@cache
def _prefixes(base_year: int) -> dict[str, str]:
    groups = default_economy().groups.get(base_year, {})
    return {prefix: group for group, prefixes in groups.items() for prefix in prefixes}


def group_of(code: str, base_year: int) -> str | None:
    prefixes = _prefixes(base_year)
    return next((prefixes[code[:n]] for n in range(len(code), 1, -1) if code[:n] in prefixes), None)


def members(name: str, codes: Iterable[str], base_year: int) -> list[str]:
    return [code for code in codes if group_of(code, base_year) in GROUPS_OF[name]]


def group_weights(weights: pd.DataFrame, base_year: int) -> pd.DataFrame:
    """Years by the aggregates that have members."""
    chosen = {name: members(name, weights.columns, base_year) for name in GROUPS_OF}
    return pd.DataFrame({name: weights[c].sum(axis=1) for name, c in chosen.items() if c})


def computed_aggregates(
    levels: pd.DataFrame, weights: pd.DataFrame, base_year: int
) -> pd.DataFrame:
    """Each aggregate that has members throughout, on the index's base where the data reach it."""
    chosen = {name: members(name, levels.columns, base_year) for name in GROUPS_OF}
    indices = {name: aggregate(levels[codes], weights) for name, codes in chosen.items() if codes}
    complete = pd.DataFrame(indices, levels.index).dropna(axis=1)
    base = complete[complete.index.year == base_year]
    return 100 * complete / base.mean() if len(base) == 12 else complete


def published_or_computed(published: pd.DataFrame, computed: pd.DataFrame) -> pd.DataFrame:
    """Rows of month, code, index_level and origin. Computed changes extend a published series."""
    published = published.reindex(computed.index).dropna(axis=1, how="all")
    levels = published.reindex(columns=published.columns.union(computed.columns))
    for code, own in computed.items():
        first, last = levels[code].first_valid_index(), levels[code].last_valid_index()
        if last is None:
            levels[code] = own
            continue
        before, after = own.index < first, own.index > last
        levels.loc[before, code] = own[before] * levels.at[first, code] / own[first]
        levels.loc[after, code] = own[after] * levels.at[last, code] / own[last]
    is_published = published.reindex_like(levels).notna()
    rows = tall(levels.notna(), index_level=levels, origin=is_published)
    return rows.assign(origin=rows["origin"].map({True: "published", False: "computed"}))

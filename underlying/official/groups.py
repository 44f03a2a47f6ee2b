"""The groups that TurkStat adjusts, and the totals that it chains from them."""

import pandas as pd

from underlying.basket.aggregates import (
    CORE_GOODS,
    GROUPS_OF,
    PROCESSED_FOOD,
    SERVICES,
    UNPROCESSED_FOOD,
    group_of,
)
from underlying.basket.chain import aggregate

# The special aggregates give these two groups only as one, but the adjusted release splits them.
NAMES_OF_SPLIT_GROUPS = {
    "alcohol_tobacco": ("Alkollü içecekler, tütün", "Alcoholic beverages, tobacco"),
    "gold": ("Altın", "Gold"),
}
_FOOD = (*UNPROCESSED_FOOD, *PROCESSED_FOOD)
_OTHER_GOODS = (*CORE_GOODS, *NAMES_OF_SPLIT_GROUPS)
GROUPS = ("energy", *_FOOD, *_OTHER_GOODS, *SERVICES)
LEADING = ("CPI", "B", "C")
TOTALS = {
    "CPI": GROUPS,
    "B": GROUPS_OF["B"],
    "C": GROUPS_OF["C"],
    "goods": ("energy", *_FOOD, *_OTHER_GOODS),
    "food": _FOOD,
    "unprocessed_food": UNPROCESSED_FOOD,
    "processed_food": PROCESSED_FOOD,
    "goods_less_energy_food": _OTHER_GOODS,
    "core_goods": CORE_GOODS,
    "services": SERVICES,
}


def group_basket(
    aggregates: pd.DataFrame, subgroups: pd.DataFrame, weights: pd.DataFrame, base_year: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The groups' levels by month and weights by year, from the subgroups' weights.

    A group that `aggregates` lacks in any month is chained from its subgroups. One that misses a
    month even so has a weight but no levels.
    """
    levels, totals, months = {}, {}, subgroups.index
    for group in GROUPS:
        codes = [code for code in weights.columns if group_of(code, base_year) == group]
        if codes:
            totals[group] = weights[codes].sum(axis=1)
            is_given = group in aggregates and aggregates[group].reindex(months).notna().all()
            levels[group] = aggregates[group] if is_given else aggregate(subgroups[codes], weights)
    return pd.DataFrame(levels, months).dropna(axis=1), pd.DataFrame(totals, weights.index)

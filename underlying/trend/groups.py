"""The MCT's sectors in a vintage: the groups behind the special aggregates."""

import pandas as pd

from underlying.basket.aggregates import GROUPS_OF, INDIRECT_GROUPS, group_weights
from underlying.basket.chain import monthly_weights
from underlying.basket.levels import wide


def cpi_groups(
    aggregates: pd.DataFrame, weights: pd.DataFrame, base_year: int, core: str = "B"
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Take the groups' changes and weights from the marts. Only those in `core` have weight."""
    yearly = weights.pivot(index="year", columns="code", values="weight_pct").fillna(0.0)
    sizes, changes = group_weights(yearly, base_year), wide(aggregates, "sa_monthly_pct").iloc[1:]
    groups = [group for group in INDIRECT_GROUPS["CPI"] if group in changes and group in sizes]
    counts = [group in (INDIRECT_GROUPS | GROUPS_OF)[core] for group in groups]
    return changes[groups], monthly_weights(sizes[groups] * counts, changes.index)

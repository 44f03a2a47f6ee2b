"""Sectors from a basket's items, since the MCT's cost grows with the cube of their number."""

import numpy as np
import pandas as pd

from underlying.measures.cross_section import shares

MOST_SECTORS = 24
_POOLS = 14


def pools(changes: pd.DataFrame, weights: pd.DataFrame) -> pd.Series:
    """Assign items to sectors, so that items that are about equally noisy go together.

    Pools have about equal weight. Items that never have weight get two of their own.
    """
    noise = changes.diff().abs().mean().sort_values(kind="stable")
    size = weights.mean().fillna(0.0)[noise.index]
    names = []
    for name, own, count in (
        ("pool", size[size > 0], _POOLS),
        ("outside", 1 + size[~(size > 0)], 2),
    ):
        position = (count * (own.cumsum() - own / 2) / own.sum()).astype(int)
        ranks = position.rank(method="dense").astype(int)
        names.append(pd.Series([f"{name} {rank:02d}" for rank in ranks], own.index, dtype=str))
    return pd.concat(names)[changes.columns]


def into_sectors(
    changes: pd.DataFrame, weights: pd.DataFrame, sector_of: pd.Series
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The sectors' changes and weights. Where no member has weight, all count alike."""
    rates, sizes = {}, {}
    for sector, members in changes.columns.groupby(sector_of[changes.columns]).items():
        share = shares(changes[members], weights[members])
        weighted = (changes[members] * share).sum(axis=1, min_count=1)
        rates[sector] = weighted.fillna(changes[members].mean(axis=1))
        sizes[sector] = np.nansum(weights[members], axis=1)
    return pd.DataFrame(rates), pd.DataFrame(sizes, changes.index)

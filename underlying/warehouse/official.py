"""What the assets and gates of TurkStat's method read of a vintage."""

from collections.abc import Sequence

import pandas as pd

from underlying.basket.releases import Holding
from underlying.official.groups import group_basket
from underlying.warehouse import vintage
from underlying.warehouse.run import Run, per_run


@per_run
def groups(run: Run) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The unadjusted groups by month, and their weights by year."""
    return group_basket(
        vintage.frame(run, "staging.aggregates", "index_level"),
        vintage.frame(run, "staging.subgroups", "index_level"),
        vintage.weights_by_year(run),
        vintage.base_year(run),
    )


def input_rows(run: Run, table: str, holdings: Sequence[Holding]) -> pd.DataFrame:
    rows = run.read(table)
    return rows[rows["snapshot_id"].isin([held.snapshot_id for held in holdings])]

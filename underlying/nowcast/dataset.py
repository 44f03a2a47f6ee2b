"""What one model knows on one day."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from underlying.nowcast.model import MONTHLY, Link


def quarter_of(day: pd.Timestamp) -> pd.Timestamp:
    return pd.Timestamp(day.year, day.month - (day.month - 1) % 3, 1)


def add_months(month: pd.Timestamp, count: int) -> pd.Timestamp:
    year, index = divmod(12 * month.year + month.month - 1 + count, 12)
    return month.replace(year=year, month=index + 1)


def month_range(first: pd.Timestamp, last: pd.Timestamp) -> pd.DatetimeIndex:
    """List the months of a span, faster than `pd.date_range` does."""
    months = np.arange(np.datetime64(first, "M"), np.datetime64(last, "M") + 1)
    return pd.DatetimeIndex(months.astype("datetime64[ns]"))


def quarter_name(quarter: pd.Timestamp) -> str:
    return f"{quarter.year}-Q{quarter.quarter}"


@dataclass(frozen=True)
class Dataset:
    """One model's data, as known on one day.

    `table` has a row for every month, and a quarterly value is in its quarter's last month.
    The `target` is a quarterly growth rate in percent, and `target_levels` are the levels behind
    it, by quarter. `left_out` says why a series that had data is not in the table.
    """

    day: pd.Timestamp
    table: pd.DataFrame
    links: dict[str, Link]
    groups: dict[str, str]
    target: str
    target_levels: pd.Series
    left_out: dict[str, str] = field(default_factory=dict)
    # The blocks of each series that does not simply belong to its group's block.
    blocks: dict[str, list[str]] = field(default_factory=dict)

    @property
    def monthly(self) -> list[str]:
        return [name for name in self.table.columns if self.links[name] == MONTHLY]

    @property
    def growth(self) -> pd.Series:
        """The target's published values, dated by the quarter's first month."""
        published = self.table[self.target].dropna()
        return published.set_axis(published.index - pd.DateOffset(months=2))

    def through(self, quarter: pd.Timestamp) -> pd.DataFrame:
        """The table, with empty months added up to the end of a quarter."""
        last = max(self.table.index[-1], add_months(quarter, 2))
        return self.table.reindex(month_range(self.table.index[0], last))

    def without(self, group: str) -> "Dataset":
        kept = [name for name in self.table if self.groups[name] != group or name == self.target]
        return replace(self, table=self.table[kept])

"""From published rows to frames of months by codes."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from underlying.economy import PriceEvent

# A listed event is warned of while it is in a vintage's last so many months.
RECENT_EVENT_MONTHS = 12


def wide(rows: pd.DataFrame, values: str, columns: str = "code") -> pd.DataFrame:
    """Months by codes, with a row for every month from the first to the last."""
    months, month_names = pd.factorize(rows["month"], sort=True)
    codes, code_names = pd.factorize(rows[columns], sort=True)
    grid = np.full((len(month_names), len(code_names)), np.nan)
    grid[months, codes] = rows[values].to_numpy(dtype=float, na_value=np.nan)
    frame = pd.DataFrame(grid, pd.DatetimeIndex(month_names, name="month"), code_names)
    return frame.rename_axis(columns=columns).asfreq("MS")


def tall(keep: pd.DataFrame, /, key: str = "code", **frames: pd.DataFrame) -> pd.DataFrame:
    """Rows of month, code and each frame's value, for the cells that `keep` marks."""
    codes, months = np.nonzero(keep.to_numpy().T)
    values = {
        name: frame.reindex_like(keep).to_numpy()[months, codes] for name, frame in frames.items()
    }
    return pd.DataFrame({"month": keep.index[months], key: keep.columns[codes], **values})


def event_mask(
    levels: pd.DataFrame, events: Iterable[PriceEvent], is_tree: bool = True
) -> pd.DataFrame:
    """True where a month's change belongs to a listed event, in a tree for its parents too."""
    mask = np.zeros(levels.shape, dtype=bool)
    for event in events:
        months = (levels.index >= event.first_month) & (levels.index <= event.last_month)
        codes = [event.code.startswith(c) if is_tree else event.code == c for c in levels.columns]
        mask[np.ix_(months, codes)] = True
    return pd.DataFrame(mask, levels.index, levels.columns)


def in_basket(levels: pd.DataFrame, in_event: pd.DataFrame) -> pd.DataFrame:
    """A zero means "not in the basket", except in an event, where it is a price rounded away."""
    return levels.where((levels > 0) | (in_event & (levels == 0)))


def percent_change(levels: pd.DataFrame, months: int = 1) -> pd.DataFrame:
    earlier = levels.shift(months)
    return 100 * (levels / earlier.where(earlier > 0) - 1)

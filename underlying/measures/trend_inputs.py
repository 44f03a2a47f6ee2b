"""What the trend models ask of their data: every month in order, and rates that have a log."""

from typing import TypeVar

import numpy as np
import pandas as pd

from underlying.errors import InputError

Rates = TypeVar("Rates", pd.Series, pd.DataFrame)


def every_month(rates: Rates) -> Rates:
    """In order of time, with a gap for any month that is left out."""
    index = rates.index
    if index.empty:
        raise InputError("There are no months to estimate a trend from.")
    if index.has_duplicates:
        raise InputError(f"The month {index[index.duplicated()][0]} is repeated. Keep one.")
    rates = rates.sort_index().astype(float)
    if not isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        return rates
    ordinals = np.sort(12 * index.year + index.month)
    if (np.diff(ordinals) == 0).any():
        raise InputError("Some month has several rows. Give monthly rates, a row for each month.")
    if (np.diff(ordinals) == 1).all():
        return rates
    absent = np.setdiff1d(np.arange(ordinals[0], ordinals[-1]), ordinals) - ordinals[0]
    first = rates.index[0]
    is_period = isinstance(index, pd.PeriodIndex)
    added = [first + (n if is_period else pd.DateOffset(months=n)) for n in absent.tolist()]
    return rates.reindex(rates.index.append(pd.Index(added, name=index.name)).sort_values())


def to_logs(percent: Rates) -> Rates:
    """Log changes, times 100. Unlike percentages they add up, and a leap does not explode."""
    is_unusable = (percent <= -100) | np.isinf(percent)
    if is_unusable.any(axis=None):
        row = np.argwhere(is_unusable.to_numpy())[0][0]
        raise InputError(
            f"A change in {percent.index[row]} is infinite, or a fall of 100% or more. Make it NaN."
        )
    return 100 * np.log1p(percent / 100)


def to_percent(logs: Rates) -> Rates:
    return 100 * np.expm1(logs / 100)

"""What a series must be to be tested, and its preparation."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from underlying.errors import InputError
from underlying.persistence.settings import Settings

Array = NDArray[np.float64]

# Variation this small against the values themselves is rounding error.
_FLAT = 1e-9


def checked_series(series: pd.Series, settings: Settings) -> pd.Series:
    """Sort the series and drop its empty ends, or refuse it and say what is wrong."""
    name = "The series" if series.name is None else str(series.name)
    values = _by_month(series, name).dropna()
    if len(values) < settings.shortest_series:
        raise InputError(
            f"{name} has {len(values)} months, and the persistence tests need at least "
            f"{settings.shortest_series}. Give a longer series or sample."
        )
    unusable = pd.date_range(values.index[0], values.index[-1], freq="MS").difference(
        values.index[np.isfinite(values)]
    )
    if len(unusable):
        raise InputError(
            f"{name} has a gap: no finite value in {len(unusable)} month(s), from "
            f"{unusable[0]:%Y-%m}. The persistence tests need every month. Supply the missing "
            "values, or test the months on one side of the gap."
        )
    _refuse_flat(values, name, settings.splits(len(values)).start)
    return values


def _by_month(series: pd.Series, name: str) -> pd.Series:
    index = series.index
    if not isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) or index.hasnans:
        raise InputError(f"{name} is not indexed by month. Give each value a date.")
    periods = index.asfreq("M") if isinstance(index, pd.PeriodIndex) else index.to_period("M")
    if periods.has_duplicates:
        raise InputError(
            f"{name} has several values for {periods[periods.duplicated()][0]}. "
            "Give one value a month."
        )
    try:
        numbers = series.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} holds something that is not a number: {error}.") from error
    return pd.Series(numbers, periods.to_timestamp().rename("month"), name=series.name).sort_index()


def _refuse_flat(values: pd.Series, name: str, shortest: int) -> None:
    """Refuse a series with a flat end, since every statistic divides by an end's variation."""
    for part in (values, values.iloc[:shortest], values.iloc[-shortest:]):
        numbers = part.to_numpy()
        if np.abs(np.diff(numbers, 2)).max() <= _FLAT * np.abs(numbers).max():
            raise InputError(
                f"{name} is constant, or a straight line, from {part.index[0]:%Y-%m} to "
                f"{part.index[-1]:%Y-%m}, so it has no persistence to measure there. "
                "Test months in which it varies."
            )


def residuals(series: Array, degree: int) -> Array:
    """Each column less its least-squares polynomial in time."""
    time = np.linspace(-1, 1, len(series))
    basis, _ = np.linalg.qr(np.polynomial.legendre.legvander(time, degree))
    return series - basis @ (basis.T @ series)


def standardised(series: Array, trend: bool) -> Array:
    """Remove each column's level, slope and scale, which change no test but cost precision."""
    centred = residuals(series, int(trend))
    return centred / np.abs(centred).max(axis=0)

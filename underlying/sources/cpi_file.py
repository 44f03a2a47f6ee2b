"""What a CPI file holds, whatever its layout."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

_TYPES = {
    "code": "str",
    "name_tr": "str",
    "name_en": "str",
    "month": "datetime64[ns]",
    "year": "int64",
    "index_level": "float64",
    "weight_pct": "float64",
    "weight": "float64",
    "is_yearly": "bool",
}


def _frame(**columns: Iterable[Any]) -> pd.DataFrame:
    return pd.DataFrame(columns).astype({column: _TYPES[column] for column in columns})


def level_frame(codes: Any = (), months: Any = (), levels: Any = ()) -> pd.DataFrame:
    return _frame(code=codes, month=months, index_level=levels)


def name_frame(codes: Any = (), turkish: Any = (), english: Any = ()) -> pd.DataFrame:
    return _frame(code=codes, name_tr=turkish, name_en=english)


def weight_frame(years: Any = (), codes: Any = (), weights: Any = ()) -> pd.DataFrame:
    return _frame(year=years, code=codes, weight_pct=weights)


def listed_weight_frame(
    codes: Any = (), months: Any = (), weights: Any = (), is_yearly: bool = False
) -> pd.DataFrame:
    rows = _frame(code=codes, month=months, weight=weights, is_yearly=[is_yearly] * len(codes))
    return rows.dropna()


@dataclass(frozen=True, eq=False)
class CpiFile:
    """The tables of one file, each empty where the file has none.

    Figures are as published: a blank is NaN, a zero stays zero, and a repeated or skipped month
    stays so, for the gates to name.
    """

    base_year: int | None = None
    """None only for weights that do not state their base."""
    is_simulated: bool = False
    notes: tuple[str, ...] = ()
    indices: pd.DataFrame = field(default_factory=level_frame)
    """code, month, index_level. The headline's code is `0`."""
    names: pd.DataFrame = field(default_factory=name_frame)
    """code, name_tr, name_en. A name that the file lacks is empty text."""
    specials: pd.DataFrame = field(default_factory=level_frame)
    """code (one of `SPECIAL_CODES`), month, index_level."""
    weights: pd.DataFrame = field(default_factory=weight_frame)
    """year, code, weight_pct, at any level."""
    adjusted: pd.DataFrame = field(default_factory=level_frame)
    """code, month, index_level, of TurkStat's own seasonally adjusted indicators."""
    models: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The models with which TurkStat adjusts them."""
    passed_over: tuple[str, ...] = ()
    """Notes on the other tables in the file, such as blocks of rates."""
    is_listed: bool = False
    """Whether its codes are any text, so that only the weights say which are the components."""
    listed_weights: pd.DataFrame = field(default_factory=listed_weight_frame)
    """code, month, weight on any scale, is_yearly. A year's weight stands at its January."""

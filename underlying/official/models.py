"""TurkStat's yearly tables of models, and which of them a month uses.

A table is rows with `COLUMNS`: one for each seasonal group in each block of years. Outliers are
text such as `LS 2021-12, AO 2022-01`.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from underlying.toml_file import shipped_toml

Outlier = tuple[str, pd.Timestamp]

COLUMNS = {
    "year": "int64",
    "first_month": "datetime64[ns]",
    "code": "str",
    "arima": "str",
    "is_log": "bool",
    "has_constant": "bool",
    "has_calendar": "bool",
    "outliers": "str",
    "added": "str",
}
_UNLESS_STATED = {
    "is_log": True,
    "has_constant": False,
    "has_calendar": False,
    "outliers": "",
    "added": "",
}


def model_frame(rows: Iterable[Mapping[str, Any]] = ()) -> pd.DataFrame:
    frame = pd.DataFrame([_UNLESS_STATED | dict(row) for row in rows], columns=list(COLUMNS))
    return frame.astype(COLUMNS).sort_values(["year", "first_month", "code"], ignore_index=True)


def shipped_models() -> pd.DataFrame:
    return model_frame(
        {"year": int(year), "first_month": pd.Timestamp(first), "code": code, **model}
        for year, blocks in shipped_toml(__package__, "models.toml").items()
        for first, groups in blocks.items()
        for code, model in groups.items()
    )


def table_for(year: int, loaded: pd.DataFrame | None = None) -> pd.DataFrame:
    """Pick the year's own table, or else the last before it, or else the earliest.

    A loaded table takes the place of the shipped one of its year.
    """
    tables = shipped_models()
    if loaded is not None and not loaded.empty:
        kept = tables[~tables["year"].isin(loaded["year"])]
        tables = pd.concat([kept, loaded[list(COLUMNS)].astype(COLUMNS)])
    chosen = max((y for y in tables["year"] if y <= year), default=tables["year"].min())
    return tables[tables["year"] == chosen]


def parse_outliers(text: str) -> list[Outlier]:
    pairs = [item.split() for item in text.split(",") if item]
    return [(kind, pd.Timestamp(month)) for kind, month in pairs]


def outliers_as_text(outliers: Iterable[Outlier]) -> str:
    in_order = sorted(outliers, key=lambda outlier: outlier[::-1])
    return ", ".join(f"{kind} {month:%Y-%m}" for kind, month in in_order)

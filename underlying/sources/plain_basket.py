"""A user's own basket: long tables of month, code, and a level, a monthly rate or a weight."""

from dataclasses import replace

import numpy as np
import pandas as pd

from underlying.economy.description import NO_BASE
from underlying.errors import InputError, UnrecognisedFile
from underlying.sources.cpi_file import CpiFile, level_frame, listed_weight_frame, name_frame
from underlying.sources.dates import parse_months
from underlying.sources.document import read_document
from underlying.sources.grids import Grid, as_text
from underlying.sources.table import Table
from underlying.sources.tables import read_tables
from underlying.sources.text import fold

_HEADINGS = {
    "code": ("code",),
    "name": ("name", "name en"),
    "name_tr": ("name tr",),
    "level": ("index level",),
    "rate": ("monthly pct", "rate pct", "change pct"),
    "weight": ("weight pct", "weight"),
}
_LAYOUT = "month,code,index_level (or monthly_pct), or month,code,weight_pct (or year)"


def read_basket(content: bytes, name: str) -> CpiFile:
    """Codes are any text. One table may hold both prices and weights, and a column of names."""
    sheets, is_simulated = read_document(content, name)
    file = CpiFile(NO_BASE, is_simulated, is_listed=True)
    grids = {label: sheet for label, sheet in sheets.items() if isinstance(sheet, Grid)}
    for label, grid in grids.items():
        tables, notes = read_tables(grid, label)
        for table in tables:
            file = replace(file, passed_over=(*file.passed_over, *notes))
            file = _with_table(file, table, _top_words(grid) & {"year", "month"} == {"year"})
    if file.indices.empty and file.listed_weights.empty:
        words = {word for grid in grids.values() for word in _top_words(grid)}
        is_meant = words & {*_HEADINGS["level"], *_HEADINGS["rate"], "weight pct"}
        fault = InputError if is_meant else UnrecognisedFile
        raise fault(f"{name} holds no figures under the columns {_LAYOUT}.")
    return file


def _top_words(grid: Grid) -> set[str]:
    return {fold(cell) for row in grid.rows[:12] for cell in row}


def _with_table(file: CpiFile, table: Table, says_year: bool) -> CpiFile:
    headings = [fold(next(iter(table.labels(c)), "")) for c in range(len(table.columns))]
    at = {
        role: headings.index(heading)
        for role, spellings in _HEADINGS.items()
        for heading in spellings[::-1]
        if heading in headings
    }
    if "code" not in at or not at.keys() & {"level", "rate", "weight"}:
        return file
    if "level" in at:
        at.pop("rate", None)
    codes = list(map(as_text, table.columns[at["code"]]))
    if "" in codes:
        raise InputError(f"{table.place(codes.index(''))} has no code. Give every row one.")
    found = {"names": _names(table, at, codes)}
    if at.keys() & {"level", "rate"}:
        values = table.numbers([at["level" if "level" in at else "rate"]])[0]
        rows = level_frame(codes, _months(table), values)
        found["indices"] = rows if "level" in at else _chained(rows, table.name)
    if "weight" in at:
        months, is_yearly = _weight_periods(table, says_year)
        weights = table.numbers([at["weight"]])[0]
        found["listed_weights"] = listed_weight_frame(codes, months, weights, is_yearly)
    joined = {key: pd.concat([getattr(file, key), rows]) for key, rows in found.items()}
    joined["names"] = joined["names"].drop_duplicates("code")
    unused = table.left_out(at.values(), "as not part of a basket")
    return replace(file, passed_over=(*file.passed_over, *unused), **joined)


def _weight_periods(table: Table, says_year: bool) -> tuple[pd.DatetimeIndex, bool]:
    """Under the heading `year`, pandas and R write a year as its first or its last day."""
    dates, kind = pd.DatetimeIndex(table.periods[0]), table.periods[1]
    if kind == "annual" or (says_year and set(dates.month) in ({1}, {12})):
        return dates.to_period("Y").to_timestamp(), True
    return _months(table), False


def _months(table: Table) -> pd.DatetimeIndex:
    """Each stamp is read once, since a long table repeats it for every code."""
    first_rows = {stamp: row for row, stamp in reversed(list(enumerate(table.stamps)))}
    stamps = sorted(first_rows, key=first_rows.__getitem__)
    months = parse_months(stamps, lambda i: table.place(first_rows[stamps[i]]))
    position = {stamp: i for i, stamp in enumerate(stamps)}
    return months[[position[stamp] for stamp in table.stamps]]


def _names(table: Table, at: dict[str, int], codes: list[str]) -> pd.DataFrame:
    if not at.keys() & {"name", "name_tr"}:
        return name_frame()
    turkish, english = (
        list(map(as_text, table.columns[at[role]])) if role in at else [""] * len(codes)
        for role in ("name_tr", "name")
    )
    names = name_frame(codes, turkish, english)
    return names[(names["name_tr"] != "") | (names["name_en"] != "")]


def _chained(rates: pd.DataFrame, name: str) -> pd.DataFrame:
    """Levels from monthly rates, 100 in the month before each code's first."""
    rates = rates.dropna().sort_values(["code", "month"])
    ordinals = pd.Series(rates["month"].to_numpy().astype("datetime64[M]").astype(int), rates.index)
    steps = ordinals.groupby(rates["code"]).diff()
    faults = {
        "is given twice. Keep one": steps == 0,
        "follows a gap, so no level can be chained. Fill the gap, or give index_level": steps > 1,
        "is a fall of 100% or more. Correct it": rates["index_level"] <= -100,
    }
    for fault, is_faulty in faults.items():
        if is_faulty.any():
            code, month, _ = rates[is_faulty].iloc[0]
            raise InputError(f"{name}: the rate of {code} in {month:%Y-%m} {fault}.")
    firsts = rates[steps.isna()]
    starts = firsts.assign(month=firsts["month"] - pd.DateOffset(months=1), index_level=100.0)
    growth = np.log1p(rates["index_level"] / 100).groupby(rates["code"]).cumsum()
    return pd.concat([starts, rates.assign(index_level=100 * np.exp(growth))])

"""An adjusted release: TurkStat's workbook or dataflow, or a table with a row for each month."""

import numpy as np
import pandas as pd

from underlying.errors import InputError
from underlying.sources import titles
from underlying.sources.cpi_file import CpiFile, level_frame
from underlying.sources.cube import TIME, VALUE, Cube
from underlying.sources.grids import Cell, Grid
from underlying.sources.months import is_month, month_number, parse_months, parse_year
from underlying.sources.numbers import is_number, parse_numbers
from underlying.sources.official.labels import series_code
from underlying.sources.text import fold

EVDS_HEADLINE = "TP.TUKFIYARND.OKTG01"
# The series came to EVDS and to the dataflows with this base.
SERVED_BASE = 2025
_SEARCHED_ROWS = 40
_SERIES, _INDICATOR = "OZEL_KAPSAM_TUFE", "F_MEATG"
# The column of a series in the table that a live reply is kept as: `sa_B`, `sa_rent`.
COLUMN_PREFIX = "sa_"


def from_workbook(grid: Grid, name: str) -> CpiFile | None:
    """Months across, with a block of index levels above a block of rates."""
    rows = [row for row in grid.rows if any(cell != "" for cell in row)]
    top = next((i for i in range(1, len(rows[:_SEARCHED_ROWS])) if _first_month(rows, i)), None)
    title = titles.title_of([[grid.sheet], *rows[: (top or 1) - 1]])
    if top is None or not titles.says_adjusted(title) or titles.says_rates(title):
        return None
    left = _first_month(rows, top)
    end = next((i for i in range(top + 2, len(rows)) if _first_month(rows, i)), len(rows) + 1) - 1
    block, notes = [], []
    for row in rows[top + 1 : end]:
        labels = [cell for cell in row[:left] if cell != ""]
        if titles.says_rates(titles.title_of([labels])):
            break
        if labels and any(map(is_number, row[left:])):
            code = next(filter(None, map(series_code, labels)), None)
            block += [(code, row)] if code else []
            notes += [] if code else [f"{name}: {labels[0]!r} is not a known series; left out."]
    if len(block) < 2:
        return None
    columns = [c for c in range(left, len(rows[top])) if any(is_number(r[c]) for _, r in block)]
    months = _months_across(rows[top - 1], rows[top], columns, name)
    codes = np.repeat([code for code, _ in block], len(months))
    cells = [row[column] for _, row in block for column in columns]
    dates = pd.DatetimeIndex(np.tile(months, len(block)))
    return _release(codes, dates, cells, titles.stated_base(title), grid.delimiter, name, notes)


def _first_month(rows: list[list[Cell]], number: int) -> int:
    """The column where this row's months start under a row of years, or else 0."""
    column = next((i for i, cell in enumerate(rows[number][:8]) if month_number(cell)), 0)
    return column if parse_year(rows[number - 1][column]) else 0


def _months_across(
    years: list[Cell], names: list[Cell], columns: list[int], name: str
) -> pd.DatetimeIndex:
    months, year = [], None
    for column in columns:
        year = year if years[column] == "" else parse_year(years[column])
        if not (year and (month := month_number(names[column]))):
            raise InputError(
                f"{name}, column {column + 1} has figures but no year and month. "
                "Correct or delete the column."
            )
        months.append(pd.Timestamp(year, month, 1))
    return pd.DatetimeIndex(months)


def from_columns(grid: Grid, name: str) -> CpiFile | None:
    """Months down: EVDS's export of the adjusted headline, or a live reply as it is kept."""
    for top, heading in enumerate(grid.rows[:_SEARCHED_ROWS]):
        if codes := {i: code for i, cell in enumerate(heading) if (code := _column_code(cell))}:
            return _months_down(grid, top, codes, name)
    return None


def _column_code(cell: Cell) -> str | None:
    if isinstance(cell, str) and cell.startswith(COLUMN_PREFIX):
        return series_code(cell.removeprefix(COLUMN_PREFIX))
    return "CPI" if fold(cell) == fold(EVDS_HEADLINE) else None


def _months_down(grid: Grid, top: int, codes: dict[int, str], name: str) -> CpiFile | None:
    rows = [row for row in grid.rows[top + 1 :] if is_month(row[0])]
    if not rows:
        return None
    months = parse_months([row[0] for row in rows], lambda i: f"{name}, {rows[i][0]}")
    others = [c for i, c in enumerate(grid.rows[top]) if i and i not in codes and c != ""]
    notes = [f"{name}: nothing says which series {c!r} is; left out." for c in others]
    return _release(
        np.repeat(list(codes.values()), len(rows)),
        pd.DatetimeIndex(np.tile(months, len(codes))),
        [row[column] for column in codes for row in rows],
        titles.stated_base(titles.title_of(grid.rows[:top])) or SERVED_BASE,
        grid.delimiter,
        name,
        notes,
    )


def from_dataflow(cube: Cube, name: str) -> CpiFile | None:
    """TT05. Only the headline's code is documented, so the other series go by their labels."""
    rows = cube.observations
    if not {TIME, _SERIES} <= set(rows):
        return None
    if "INDICATOR" in rows and (rows["INDICATOR"] == _INDICATOR).any():
        rows = rows[rows["INDICATOR"] == _INDICATOR]
    elif not titles.says_adjusted(cube.title):
        return None
    for dimension, wanted in (("DEGISIM", "1"), ("REF_AREA", "TR")):
        rows = rows[rows[dimension] == wanted] if dimension in rows else rows
    if "BASE_PER" in rows:
        rows = rows[rows["BASE_PER"] == rows["BASE_PER"].max()]
    if "YAYIM_DONEMI" in rows:
        newest = rows.groupby([_SERIES, TIME])["YAYIM_DONEMI"].transform("max")
        rows = rows[rows["YAYIM_DONEMI"] == newest]
    labels = {key: cube.labels.get(_SERIES, {}).get(key, key) for key in rows[_SERIES].unique()}
    codes = {key: series_code(label) or series_code(key) for key, label in labels.items()}
    rows = rows[rows[_SERIES].map(codes).notna()]
    if rows.empty:
        return None
    unknown = sorted(label for key, label in labels.items() if not codes[key])
    return _release(
        rows[_SERIES].map(codes).to_numpy(),
        parse_months(rows[TIME].tolist(), lambda i: f"{name}, {rows[TIME].iloc[i]}"),
        rows[VALUE].tolist(),
        parse_year(rows["BASE_PER"].iloc[0]) if "BASE_PER" in rows else SERVED_BASE,
        cube.delimiter,
        name,
        [f"{name}: nothing says which series {', '.join(unknown)} are; left out."] * bool(unknown),
    )


def _release(
    codes: np.ndarray,
    months: pd.DatetimeIndex,
    cells: list[Cell],
    base_year: int | None,
    delimiter: str | None,
    name: str,
    notes: list[str],
) -> CpiFile:
    levels = parse_numbers(cells, lambda i: f"{name}, {codes[i]}, {months[i]:%Y-%m}", delimiter)
    frame = level_frame(codes, months, levels).dropna().drop_duplicates()
    faults = {
        "has two different figures": frame.duplicated(["code", "month"]),
        "is not a positive index level": frame["index_level"] <= 0,
    }
    for fault, is_faulty in faults.items():
        for code, month, _ in frame[is_faulty].head(1).itertuples(index=False):
            raise InputError(f"{name}: {code} in {month:%Y-%m} {fault}. Download the file again.")
    if frame.empty or base_year is None:
        lacking = "figures" if frame.empty else "base, such as 2025=100, in its title"
        raise InputError(f"{name} is an adjusted release with no {lacking}. Download it again.")
    ordered = frame.sort_values(["code", "month"], ignore_index=True)
    return CpiFile(base_year, notes=tuple(notes), adjusted=ordered)

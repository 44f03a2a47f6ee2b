"""A table's series, each with its code and frequency."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from underlying.errors import InputError
from underlying.macro.frequency import MONTHS, Frequency, infer_frequency, period_starts
from underlying.macro.store import Release, series_key
from underlying.sources import limits, titles
from underlying.sources.dates import Where
from underlying.sources.evds_codes import cpi_series
from underlying.sources.grids import Grid, Rows, as_text  # noqa: F401
from underlying.sources.table import Table
from underlying.sources.tables import read_tables
from underlying.sources.text import fold

_TIDY = re.compile(r"(?:Tarih|[Dd]ate|dt)(?:,[\w.]+)+(?:\n\d{4}-\d\d-\d\d,[-\d.,e+]*)+", re.ASCII)
# What EVDS can serve under a series' code in place of its level.
_FORMULA = re.compile(
    r"(yillik |aylik |annual |monthly |year to year )?"
    r"(yuzde degisim|fark|percent(age)? change|differences?)"
)

Series = tuple[tuple[str, ...], int, np.ndarray]
"""Its names, best first, and its column and rows."""


def read_table(grid: Grid, name: str) -> list[Release]:
    """The series of one sheet, or none if it is not a table of dated series."""
    return [release for table in read_tables(grid, name)[0] for release in releases_of(table, name)]


def read_tidy_csv(content: bytes) -> list[Release]:
    """Read a CSV of ISO dates and plain decimals quickly, since EVDS sends hundreds of them.

    It spares the search for the table, and gives what `read_table` would, or else nothing.
    """
    text = content.decode("latin-1").replace("\r\n", "\n").rstrip("\n")
    lines = text.split("\n") if _TIDY.fullmatch(text) else []
    if len(commas := {line.count(",") for line in lines}) != 1 or max(commas) > 100:
        return []
    cells, width = ",".join(lines).split(","), commas.pop() + 1
    stamps, *columns = (cells[width + c :: width] for c in range(width))
    table = Table("", "", [cells[1:width]], columns, stamps, str, str, delimiter=",")
    with suppress(InputError):
        releases = [] if table.keys else releases_of(table, "")
        return [release for release in releases if not release.notes]
    return []


def releases_of(
    table: Table, file: str, names: dict[int, tuple[str, ...]] | None = None
) -> list[Release]:
    """Turn a table's columns into releases.

    `names` picks the columns and names them, in place of the header.
    """
    columns = list(names or (c for c in table.figures if c not in table.keys))
    if not any(map(table.has_figures, columns)):
        return []
    dates, stated = table.periods
    values = dict(zip(columns, table.numbers(columns), strict=True))
    frequency = stated or infer_frequency(np.unique(dates))
    notes = tuple(table.left_out([*columns, *table.keys], "as not a headed series of numbers"))
    found: dict[str, Release] = {}
    for (code, *aliases), column, rows in _series(table, file, columns, names):
        rows = rows[~np.isnan(values[column][rows])]
        if not len(rows):
            continue
        if re.fullmatch(r"TP[._ ][\w. ]+", code, re.IGNORECASE):
            labels, last = table.labels(column), str(table.columns[column][rows[-1]])
            is_rate = "%" in last or any(map(titles.says_rates, labels))
            if (is_rate and cpi_series(code)) or any(_FORMULA.fullmatch(fold(x)) for x in labels):
                notes += (f"{table.name}: {code} holds changes, and is named {code} change.",)
                code, aliases = f"{code} change", []
            elif is_rate or titles.says_rates(table.title):
                notes += (f"{table.name}: {code} may hold rates. Check that it is EVDS's level.",)
        if series_key(code) in found:
            raise InputError(f"{table.name}: two series are headed {code}. Rename one.")
        release = _release(code, dates[rows], values[column][rows], frequency, rows, table.place)
        found[series_key(code)] = replace(release, aliases=tuple(filter(None, aliases)))
    return [replace(release, notes=notes) for release in found.values()]


def _series(
    table: Table, file: str, columns: list[int], given: dict[int, tuple[str, ...]] | None
) -> Iterator[Series]:
    columns = [column for column in columns if table.has_figures(column)]
    names = [given[c] for c in columns] if given else table.names(columns)
    if table.is_one_series and not given:
        # A table of years by months has no header to name its series, so the file's name is used.
        names = [(PurePath(file).stem, *table.title.split("\n"), *names[0])]
    groups = defaultdict(list)
    for row, cells in enumerate(zip(*(table.columns[c] for c in table.keys), strict=True)):
        if cells[0] == "":
            raise InputError(f"{table.place(row)} does not say which series it is. Fill it in.")
        groups[" ".join(map(as_text, cells))].append(row)
    limits.check_limit(len(groups) * len(columns), limits.MAX_COLUMNS, table.name, "series")
    for column, own in zip(columns, names, strict=True):
        if not groups:
            yield own, column, np.arange(len(table.stamps))
        for key, rows in groups.items():
            is_value = len(columns) == 1 or column in table.find("index level")
            yield (key,) if is_value else (f"{key} {own[0]}",), column, np.array(rows)


def _release(
    code: str,
    dates: np.ndarray,
    values: np.ndarray,
    table_frequency: Frequency,
    places: np.ndarray,
    where: Where,
) -> Release:
    frequency = table_frequency
    if len(distinct := np.unique(dates)) > 3:
        # A quarterly column may sit in a monthly table, and a monthly one in a daily table.
        own = infer_frequency(distinct)
        days = (distinct - distinct.astype("datetime64[M]")).astype(int)
        if table_frequency in MONTHS or own not in MONTHS or days.max() < 4 or days.min() > 24:
            frequency = own
    dates = period_starts(dates, frequency)
    order = np.argsort(dates, kind="stable")
    dates, values = dates[order], values[order]
    repeated = np.r_[False, dates[1:] == dates[:-1]]
    for at in np.flatnonzero(repeated & (values != np.roll(values, 1))):
        raise InputError(
            f"{where(places[order[at]])}: {code} has two values for {dates[at]}, "
            f"{values[at - 1]:g} and {values[at]:g}. Keep one."
        )
    index = pd.DatetimeIndex(dates[~repeated].astype("datetime64[us]"))
    return Release(code, frequency, pd.Series(values[~repeated], index, name=code))

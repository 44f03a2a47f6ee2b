"""Recognise a file of macroeconomic series by its content and read it."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pandas as pd

from underlying.errors import InputError, UnrecognisedFile
from underlying.macro import turkstat
from underlying.macro.store import Release, Store, series_key
from underlying.macro.tables import read_tidy_csv, releases_of
from underlying.sources import dataflows, titles
from underlying.sources.cpi_tables import read_cpi_table
from underlying.sources.cube import Cube, from_sdmx_csv
from underlying.sources.document import read_document
from underlying.sources.grids import Grid
from underlying.sources.limits import TooLarge, read_file
from underlying.sources.table import Table
from underlying.sources.tables import read_tables
from underlying.warehouse.inbox import files_in

SIMULATED_MARK = "# Simulated data"


def read_macro(content: bytes, name: str) -> list[Release]:
    r"""Read every series in one file.

    Parameters
    ----------
    content : bytes
        The file's content, by which alone it is recognised.
    name : str
        What messages call the file.

    Returns
    -------
    list of Release
        One for each series, in the file's own units.

    Raises
    ------
    UnrecognisedFile
        If the file holds something else.
    InputError
        If it is damaged.

    Examples
    --------
    >>> [oil] = underlying.macro.read_macro(b"date,oil\n2025-01,80\n2025-02,84\n", "oil.csv")
    >>> oil.code, oil.frequency, oil.values.tolist()
    ('oil', 'monthly', [80.0, 84.0])
    """
    if releases := read_tidy_csv(content):
        return [replace(release, file=name) for release in releases]
    sheets, is_simulated = read_document(content, name)
    found: dict[tuple[str, str], Release] = {}
    notes: dict[str, None] = {}
    for label, sheet in sheets.items():
        for releases, is_derived, said in _sheet_releases(sheet, label, name):
            notes |= dict.fromkeys([*said, *(releases[0].notes if releases else ())])
            is_simulated |= any(release.is_simulated for release in releases)
            for release in releases:
                key = series_key(release.code), release.frequency
                if key in found and is_derived:
                    notes[f"{label}: left out, as it repeats the codes of another table."] = None
                elif key in found:
                    if found[key].values.index.intersection(release.values.index).empty:
                        notes[f"{label}: joined to another table, with no date in common."] = None
                    found[key] = _joined(found[key], release, name)
                else:
                    found[key] = release
    if not found:
        raise UnrecognisedFile(
            f"{name} holds no dated series. A plain table has a header row, a column of dates "
            "and a column for each series."
        )
    return [
        replace(release, file=name, is_simulated=is_simulated, notes=tuple(notes))
        for release in found.values()
    ]


def _sheet_releases(
    sheet: Grid | Cube, label: str, file: str
) -> Iterator[tuple[list[Release], bool, list[str]]]:
    """Each table's series, whether they are rates or adjusted figures, and notes."""
    if cube := sheet if isinstance(sheet, Cube) else from_sdmx_csv(sheet):
        with suppress(UnrecognisedFile):
            yield turkstat.prices(dataflows.read_cube(cube, label), label), False, []
            return
    tables, notes = read_tables(sheet, label) if isinstance(sheet, Grid) else ([], [])
    for table in tables:
        is_derived = titles.says_rates(table.title) or titles.says_adjusted(table.title)
        yield _table_releases(table, file), is_derived, notes


def _table_releases(table: Table, file: str) -> list[Release]:
    if (releases := turkstat.activity(table, file)) is not None:
        return releases
    if titles.says_cpi(table.title) or table.find("base year"):
        with suppress(UnrecognisedFile):
            part = read_cpi_table(table)
            if part and part.base_year and list(part.notes) == table.notes and part.weights.empty:
                return turkstat.prices(part, table.name)
    return releases_of(table, file)


def _joined(first: Release, second: Release, name: str) -> Release:
    """One series from two tables of a file, which must agree where they overlap."""
    values = first.values.combine_first(second.values)
    if not values[second.values.index].equals(second.values):
        raise InputError(
            f"{name} has different figures for {first.code} in two tables. Rename one."
        )
    return replace(first, values=values)


def read_paths(paths: Iterable[Path | str]) -> Store:
    r"""Read the series in some files and folders.

    Parameters
    ----------
    paths : iterable of str or pathlib.Path
        The files and folders. A folder's other files are passed over.

    Returns
    -------
    Store
        Every release of every series in them.

    Examples
    --------
    >>> _ = Path("oil.csv").write_text("date,oil\n2025-01,80\n2025-02,84\n")
    >>> underlying.macro.read_paths(["oil.csv"]).codes
    ['OIL']
    """
    releases = []
    for path in map(Path, paths):
        if not path.is_dir():
            releases += read_macro(read_file(path), path.name)
            continue
        for file in files_in(path):
            try:
                releases += read_macro(read_file(file), file.relative_to(path).as_posix())
            except (UnrecognisedFile, TooLarge):
                continue
    return Store(releases)


def simulated_csv(series: Mapping[str, pd.Series]) -> bytes:
    """Write simulated series as a file that says that they are simulated.

    Parameters
    ----------
    series : dict of str to pandas.Series
        The series by code, indexed by date.

    Returns
    -------
    bytes
        A CSV file for `read_macro`.

    Examples
    --------
    >>> oil = pd.Series([80.0, 84.0], pd.to_datetime(["2025-01", "2025-02"]))
    >>> content = underlying.macro.simulated_csv({"oil": oil})
    >>> underlying.macro.read_macro(content, "oil.csv")[0].is_simulated
    True
    """
    rows = pd.concat({code: s.dropna() for code, s in series.items()}, names=["code", "date"])
    table = rows.rename("value").reset_index()[["date", "code", "value"]]
    return f"{SIMULATED_MARK}\n{table.to_csv(index=False, lineterminator=chr(10))}".encode()

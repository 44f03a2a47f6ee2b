"""Recognise a CPI file by its content and read it."""

from collections.abc import Iterator
from dataclasses import replace

from underlying.errors import InputError, UnrecognisedFile
from underlying.sources import dataflows
from underlying.sources.assembly import assemble
from underlying.sources.cpi_file import CpiFile
from underlying.sources.cpi_tables import read_cpi_table
from underlying.sources.cube import Cube, from_sdmx_csv
from underlying.sources.document import read_document
from underlying.sources.grids import Grid
from underlying.sources.layouts import weight_table
from underlying.sources.tables import read_tables
from underlying.sources.text import fold


def read_cpi(content: bytes, name: str) -> CpiFile:
    """Read TurkStat's CPI indices, special aggregates or weights from one file.

    Parameters
    ----------
    content : bytes
        The file's content, by which alone it is recognised.
    name : str
        What messages call the file.

    Returns
    -------
    CpiFile
        Its tables as they were published, before any check.

    Raises
    ------
    UnrecognisedFile
        If the file holds something else.
    InputError
        If it is damaged.

    Examples
    --------
    >>> small = underlying.demo.simulate_basket(subgroups=24, first_month="2019-01")
    >>> name, content = next(iter(underlying.demo.demo_files(small).items()))
    >>> file = underlying.sources.read_cpi(content, name)
    >>> file.base_year, file.indices.columns.tolist()
    (2003, ['code', 'month', 'index_level'])
    """
    sheets, is_simulated = read_document(content, name)
    parts, refusals, others = [], [], []
    for label, sheet in sheets.items():
        try:
            found = list(_parts(sheet, label))
        except UnrecognisedFile as refusal:
            refusals.append(str(refusal))
            continue
        parts += found
        if not found and isinstance(sheet, Grid) and len(sheet.rows) > 2:
            others.append(f"{label}: left out, as it holds no table of the CPI.")
    if not parts:
        unknown = f"{name} holds no CPI indices, special aggregates or weights in a known layout."
        raise UnrecognisedFile(refusals[0] if refusals else unknown)
    file = assemble(parts, name, is_simulated)
    passed_over = (*(note for part in parts for note in part.passed_over), *others)
    return replace(file, notes=(*file.notes, *refusals), passed_over=passed_over)


def read_grid(grid: Grid, name: str) -> CpiFile | None:
    """The first table of the CPI in a sheet, if it has one."""
    return next(_parts(grid, name), None)


def _parts(sheet: Grid | Cube, name: str) -> Iterator[CpiFile]:
    cube = sheet if isinstance(sheet, Cube) else from_sdmx_csv(sheet)
    if cube:
        yield dataflows.read_cube(cube, name)
    elif isinstance(sheet, Grid):
        tables, notes = read_tables(sheet, name)
        first = read_cpi_table(tables[0]) if tables else None
        if not (first := first or weight_table.read(sheet, name)):
            _refuse_bare_header(sheet, name)
            return
        later = [(table, read_cpi_table(table)) for table in tables[1:]]
        notes += [f"{name}: left out, the table at {t.column_at(0)}." for t, p in later if not p]
        yield replace(first, passed_over=tuple(notes))
        yield from (part for _, part in later if part)


def _refuse_bare_header(grid: Grid, name: str) -> None:
    for row in grid.rows[:12]:
        headings = set(map(fold, row[:50]))
        for value, period in (("index level", "month"), ("weight pct", "year")):
            if value in headings:
                lack = (
                    "a header and no figures" if period in headings else f"no column named {period}"
                )
                raise InputError(f"{name} has {lack}. Correct it, or export it again.")

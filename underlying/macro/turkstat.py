"""Codes for the series of TurkStat's workbooks, which carry none that would tell them apart."""

import re

import pandas as pd

from underlying.errors import InputError
from underlying.macro.store import Release
from underlying.macro.tables import releases_of
from underlying.sources import titles
from underlying.sources.assembly import assemble
from underlying.sources.cpi_file import CpiFile
from underlying.sources.evds_codes import CpiSeries, evds_code
from underlying.sources.grids import Grid
from underlying.sources.table import Table
from underlying.sources.tables import read_tables
from underlying.sources.text import fold

# Words that mark a block of columns, most particular first.
_ADJUSTMENTS = (("SA", "mevsim"), ("CA", "takvim"), ("NSA", ""))

Place = tuple[pd.Timestamp, int, int]


def read_turkstat(grid: Grid, name: str) -> list[Release] | None:
    """The headline index of each adjustment in the table, or None for another kind of sheet."""
    tables = read_tables(grid, name)[0]
    return activity(tables[0], name) if tables else None


def activity(table: Table, file: str) -> list[Release] | None:
    """Chain-linked GDP, or total industrial production."""
    title = fold(table.title)
    if re.search(r"gayrisafi yurt ici hasila", title) and "zincirlenmis" in title:
        prefix, block = "TUIK.GDP", ""
    elif "sanayi uretim endeksi" in title:
        prefix, block = "TUIK.IP", "toplam sanayi"
    else:
        return None
    headings = {column: fold(table.headings[column]) for column in table.figures}
    names: dict[int, tuple[str, ...]] = {
        column: (prefix + "." + next(code for code, word in _ADJUSTMENTS if word in heading),)
        for column, heading in headings.items()
        if block in heading and "endeks" in heading and not titles.says_rates(heading)
    }
    return releases_of(table, file, names) if names else None


def prices(part: CpiFile, name: str) -> list[Release]:
    """The CPI's series under EVDS's codes, which keep the two bases apart."""
    file, releases = assemble([part], name), []
    for is_special, frame in ((False, file.indices), (True, file.specials)):
        frame = frame[frame["index_level"] > 0].drop_duplicates()
        for own, rows in frame.groupby("code"):
            code = evds_code(CpiSeries(file.base_year or 0, own, is_special))
            values = pd.Series(rows["index_level"].array, pd.DatetimeIndex(rows["month"].array))
            if not values.index.is_unique:
                raise InputError(f"{name}: {own} has two values for one month. Keep one.")
            values = values.rename(code).set_axis(values.index.as_unit("us"))
            releases.append(
                Release(code, "monthly", values, "", file.is_simulated, False, (own,), file.notes)
            )
    return releases

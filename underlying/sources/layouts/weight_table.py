"""TurkStat's weights: codes down, and one column of percentages or one for each year."""

import re
from dataclasses import replace

from underlying.errors import InputError
from underlying.sources import titles
from underlying.sources.clock import SEARCHED_ROWS, Clock
from underlying.sources.cpi_file import CpiFile
from underlying.sources.cpi_tables import read_cpi_table
from underlying.sources.dates import parse_year
from underlying.sources.grids import Cell, Grid
from underlying.sources.tables import read_across
from underlying.sources.text import fold

_HEADING = re.compile(r"madde kodu|item code|ana harcama grubu|main expenditure group|(kod|code)$")
_WEIGHTS = re.compile(r"agirlik|weight")
_YEAR = re.compile(r"\b20\d\d\b(?!\s*=)")


def read(grid: Grid, name: str) -> CpiFile | None:
    """None for a sheet of something else. A lone column of weights has its year in the title."""
    lines = [i for i, row in enumerate(grid.rows) if row.count("") < len(row)]
    found = ((n, _first_weights(grid.rows[i])) for n, i in enumerate(lines[:SEARCHED_ROWS]))
    top, left = next(((n, column) for n, column in found if column), (0, 0))
    if not left:
        return None
    rows = list(grid.rows)
    title, heading = titles.title_of(rows[: lines[top]]), list(rows[lines[top]])
    if not _WEIGHTS.search(fold(titles.title_of([[title], heading]))):
        # Item prices and contributions are laid out alike.
        is_other = re.search(r"fiyat|price", fold(title)) or titles.says_rates(title)
        if is_other or {"kod", "code"} & set(map(fold, heading)):
            return None
    for c, cell in enumerate(heading[left:], left):
        if _WEIGHTS.search(fold(cell)) and len(years := _YEAR.findall(str(cell))) == 1:
            heading[c] = years[0]
    if not parse_year(heading[left]):
        heading[left] = _year_in(f"{title}\n{heading[left]}", name)
    rows[lines[top]] = heading
    table, _ = read_across(replace(grid, rows=rows), lines, Clock(left, (top,)), name)
    return read_cpi_table(replace(table, title=f"{table.title}\nWeights"))


def _first_weights(row: list[Cell]) -> int:
    """In the header, the first column of weights. In another row, 0."""
    labelled = [c for c, cell in enumerate(row[:6]) if _HEADING.match(fold(cell))]
    for c in range(labelled[0] + 1, len(row)) if labelled else ():
        if parse_year(row[c]) or "%" in str(row[c]) or _WEIGHTS.search(fold(row[c])):
            return c
    return 0


def _year_in(text: str, name: str) -> str:
    stated = re.findall(r"\b(20\d\d) y[ıiIİ]l|\bfor (20\d\d)\b", text, re.IGNORECASE)
    found = {"".join(pair) for pair in stated} or set(_YEAR.findall(text))
    if len(found) != 1:
        raise InputError(
            f"{name} holds weights, but its title does not name one year. "
            "Write the year, such as 2025, at the head of the column of weights."
        )
    return found.pop()

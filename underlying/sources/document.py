"""What a file holds before anyone asks what it means: sheets of cells, or an SDMX cube."""

import json
import re
from itertools import filterfalse
from typing import Any

from underlying.errors import InputError, UnrecognisedFile
from underlying.sources import cube, limits, titles
from underlying.sources.grids import Grid, as_text, is_workbook, read_grids
from underlying.sources.numbers import is_fraction
from underlying.sources.text import decode_text

_DATA_IN_JSON = re.compile(r'COICOP_|OZEL_KAPSAM|"Tarih"|"TP_|"coicop(18)?"')


def read_document(content: bytes, name: str) -> tuple[dict[str, Grid | cube.Cube], bool]:
    """The sheets by the names that messages give them, and whether they are marked simulated."""
    limits.check_limit(len(content), limits.MAX_FILE_BYTES, name, "bytes")
    text = "" if is_workbook(content) else decode_text(content, name).lstrip()
    if text.startswith("{"):
        return {name: _from_json(text, name)}, False
    if text.startswith("<") and "genericdata" in text[:2000].lower():
        return {name: cube.from_sdmx_xml(content, name)}, False
    if text.startswith("<") and "<html" in text[:2000].lower():
        raise UnrecognisedFile(f"{name} is a web page. If a table was meant, the download failed.")
    grids = read_grids(content, name)
    names = [f"{name}, sheet {grid.sheet}" if len(grids) > 1 else name for grid in grids]
    return dict(zip(names, grids, strict=True)), any(map(_is_marked_simulated, grids))


def words_in(content: bytes) -> set[str] | None:
    """The cells of a file that may be damaged, as text. None if it cannot even be opened."""
    try:
        sheets = read_document(content, "")[0].values()
    except InputError:
        return None
    grids = [sheet for sheet in sheets if isinstance(sheet, Grid)]
    cells = {cell for grid in grids for row in grid.rows for cell in row}
    return set(map(as_text, filterfalse(is_fraction, cells))) if grids else None


def _is_marked_simulated(grid: Grid) -> bool:
    """Whether a line above the figures opens by saying so."""
    for row in grid.rows[:12]:
        if any(map(is_fraction, row)):
            break
        if titles.says_simulated(str(next(filter(None, row), ""))):
            return True
    return False


def _from_json(text: str, name: str) -> Grid | cube.Cube:
    try:
        document: dict[str, Any] = json.loads(text)
    except (ValueError, RecursionError) as error:
        fault = InputError if _DATA_IN_JSON.search(text) else UnrecognisedFile
        raise fault(f"{name} is cut off or damaged ({error}). Download it again.") from error
    if {"dimension", "value"} <= document.keys():
        return cube.from_json_stat(document, name)
    items = document.get("items")
    items = items if isinstance(items, list) and all(type(i) is dict for i in items) else []
    # A saved reply of EVDS, laid out like the portal's export.
    fields = list(dict.fromkeys(field for item in items for field in item))
    limits.check_limit(len(fields) * len(items), limits.MAX_CELLS, name, "cells")
    rows = [["" if item.get(f) is None else str(item[f]) for f in fields] for item in items]
    return Grid("", [fields, *rows], ",")

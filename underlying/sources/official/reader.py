"""Recognise an adjusted release or a table of models by its content, and read it."""

import json
from dataclasses import replace

from underlying.errors import InputError, UnrecognisedFile
from underlying.sources import cube, titles
from underlying.sources.cpi_file import CpiFile
from underlying.sources.grids import Grid, is_workbook, read_grids
from underlying.sources.official import model_table, releases
from underlying.sources.reader import read_cpi
from underlying.sources.text import decode_text

_TITLE_ROWS = 12


def read_cpi_or_official(content: bytes, name: str) -> CpiFile:
    try:
        return read_cpi(content, name)
    except UnrecognisedFile:
        if found := read_official(content, name):
            return found
        raise


def read_official(content: bytes, name: str) -> CpiFile | None:
    """None if the file is something else. Raises `InputError` if it is one of these, damaged."""
    try:
        text = "" if is_workbook(content) else decode_text(content, name).lstrip()
        if text.startswith(("{", "<")):
            return _read_document(content, text, name)
        grids = read_grids(content, name)
    except UnrecognisedFile:
        return None
    found = next(filter(None, (_read_grid(grid, name) for grid in grids)), None)
    if found and grids[0].is_cut_off:
        raise InputError(f"{name} stops in the middle of a row. Copy or download it again.")
    return found


def _read_grid(grid: Grid, name: str) -> CpiFile | None:
    if dataflow := cube.from_sdmx_csv(grid):
        return _read_dataflow(dataflow, name)
    layouts = (model_table.from_workbook, releases.from_workbook, releases.from_columns)
    found = next(filter(None, (layout(grid, name) for layout in layouts)), None)
    return _marked(found, titles.title_of(grid.rows[:_TITLE_ROWS]))


def _read_document(content: bytes, text: str, name: str) -> CpiFile | None:
    if "OZEL_KAPSAM" not in text:
        return None
    if text.startswith("<"):
        return _read_dataflow(cube.from_sdmx_xml(content, name), name)
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is cut off or damaged ({error}). Download it again.") from error
    is_dataset = {"dimension", "value"} <= document.keys()
    return _read_dataflow(cube.from_json_stat(document, name), name) if is_dataset else None


def _read_dataflow(dataflow: cube.Cube, name: str) -> CpiFile | None:
    labels = [label for dimension in dataflow.labels.values() for label in dimension.values()]
    return _marked(releases.from_dataflow(dataflow, name), " ".join([dataflow.title, *labels]))


def _marked(found: CpiFile | None, title: str) -> CpiFile | None:
    return found and replace(found, is_simulated=titles.says_simulated(title))

"""Eurostat's SDMX-CSV, TSV and JSON-stat, each as one table of observations."""

import json
import re
import zlib
from dataclasses import dataclass, replace

import pandas as pd

from underlying.errors import InputError, UnrecognisedFile
from underlying.sources import limits, titles
from underlying.sources.cube import TIME, VALUE, Cube, from_json_stat, from_sdmx_csv
from underlying.sources.document import read_document
from underlying.sources.grids import Grid, as_text
from underlying.sources.text import decode_text

FLAG = "OBS_FLAG"
_GZIP = b"\x1f\x8b"
# As Eurostat's R packages head their tables. The first that a table has counts.
_SYNONYMS = {
    TIME: ("time_period", "time", "year"),
    VALUE: ("obs_value", "values", "index", "weight"),
}
_DATASETS = ("prc_hicp_minr", "prc_hicp_iw", "prc_hicp_midx", "prc_hicp_inw")
# The dimensions that tell the HICP's series apart.
_DIMENSIONS = ("GEO", "UNIT", "COICOP", "COICOP18")


@dataclass(frozen=True, eq=False)
class Download:
    # Dimensions in capitals, then TIME_PERIOD, OBS_VALUE as cells, and OBS_FLAG.
    rows: pd.DataFrame
    labels: dict[str, dict[str, str]]
    is_simulated: bool
    delimiter: str | None = ","


def read_download(content: bytes, name: str) -> Download:
    content = _unpacked(content, name) if content.startswith(_GZIP) else content
    sheets, is_simulated = read_document(content, name)
    for sheet in sheets.values():
        if isinstance(sheet, Cube):
            cube: Cube | None = _with_status(sheet, content, name)
        else:
            cube = _from_tsv(sheet, name) or from_sdmx_csv(_with_sdmx_headings(sheet))
        if cube and {"COICOP", "COICOP18"} & set(map(str.upper, cube.observations)):
            if cube.fault:
                raise InputError(f"{name}{cube.fault}")
            _require_plain_hicp(cube, name)
            return _tidy(cube, is_simulated or titles.says_simulated(cube.title))
    raise UnrecognisedFile(f"{name} is not one of Eurostat's tables of HICP indices or weights.")


def _require_plain_hicp(cube: Cube, name: str) -> None:
    """Other datasets, such as the HICP at constant taxes, have the same codes and units."""
    flows = " ".join(map(str, set(cube.observations.get("DATAFLOW", ()))))
    others = set(re.findall(r"prc_hicp_\w+", flows.lower())) - set(_DATASETS)
    if others or "constant tax" in cube.title.lower():
        raise UnrecognisedFile(
            f"{name} is Eurostat's {min(others, default='HICP at constant tax rates')}, and not "
            f"the HICP's own indices or weights. Download one of {', '.join(_DATASETS)}."
        )


def _unpacked(content: bytes, name: str) -> bytes:
    stream = zlib.decompressobj(wbits=31)
    try:
        whole = stream.decompress(content, limits.MAX_FILE_BYTES + 1)
    except zlib.error as error:
        raise InputError(f"{name} is damaged ({error}). Download it again.") from error
    limits.check_limit(len(whole), limits.MAX_FILE_BYTES, name, "bytes or more when unpacked")
    if not stream.eof:
        raise InputError(f"{name} is cut off. Download it again.")
    return whole


def _with_status(cube: Cube, content: bytes, name: str) -> Cube:
    """JSON-stat keeps its flags beside the values, by the same positions."""
    text = decode_text(content, name).lstrip()
    document = json.loads(text) if text.startswith("{") else {}
    if not isinstance(status := document.get("status"), dict | list) or not status:
        return cube
    flags = from_json_stat(document | {"value": status}, name).observations
    rows = cube.observations.merge(flags.rename(columns={VALUE: FLAG}), how="left")
    return replace(cube, observations=rows)


def _from_tsv(grid: Grid, name: str) -> Cube | None:
    """The first column joins the dimensions with commas. A cell is a number and then its flags."""
    rows = [row for row in grid.rows if any(row)]
    top = next((i for i, row in enumerate(rows[:12]) if "\\time" in str(row[0]).lower()), None)
    if top is None:
        return None
    dimensions, periods = str(rows[top][0]).partition("\\")[0].split(","), rows[top][1:]
    found = []
    for row in rows[top + 1 :]:
        key = str(row[0]).split(",")
        # A missing figure is a colon, so an empty cell means that the row was cut.
        if len(key) != len(dimensions) or "" in row or "" in periods:
            raise InputError(f"{name}: the row of {row[0]} is damaged. Download it again.")
        for period, cell in zip(periods, row[1:], strict=True):
            value, _, flags = as_text(cell).partition(" ")
            found.append((*key, period, "" if value == ":" else value, flags))
    return Cube(pd.DataFrame(found, columns=[*dimensions, TIME, VALUE, FLAG], dtype=object))


def _with_sdmx_headings(grid: Grid) -> Grid:
    header = [as_text(cell).lower() for cell in next(iter(grid.rows), [])]
    if not {"coicop", "coicop18"} & set(header):
        return grid
    renamed = list(grid.rows[0])
    for heading, synonyms in _SYNONYMS.items():
        if first := next((word for word in synonyms if word in header), None):
            renamed[header.index(first)] = heading
    return replace(grid, rows=[renamed, *grid.rows[1:]])


def _tidy(cube: Cube, is_simulated: bool) -> Download:
    rows = cube.observations.rename(columns=str.upper).rename(columns={"TIME": TIME, "FLAGS": FLAG})
    labels = {dimension.upper(): dict(own) for dimension, own in cube.labels.items()}
    for dimension in set(_DIMENSIONS) & set(rows):
        # With both codes and labels, a cell reads `CP0111:Bread and cereals`.
        parts = {cell: re.split(r":\s*", cell, maxsplit=1) for cell in set(rows[dimension])}
        rows[dimension] = rows[dimension].map({cell: own[0] for cell, own in parts.items()})
        named = {own[0]: own[1].capitalize() for own in parts.values() if own[1:]}
        labels[dimension] = named | labels.get(dimension, {})
    flags = rows[FLAG].fillna("").astype(str).str.lower() if FLAG in rows else ""
    return Download(rows.assign(**{FLAG: flags}), labels, is_simulated, cube.delimiter)

"""TurkStat's SDMX dataflows as one table of dimensions and values, whatever their format."""

import io
import re
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import ParseError

import numpy as np
import pandas as pd
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from underlying.errors import InputError
from underlying.sources.grids import Cell, Grid
from underlying.sources.text import fold

TIME, VALUE = "TIME_PERIOD", "OBS_VALUE"
_SEARCHED_ROWS = 40


@dataclass(frozen=True, eq=False)
class Cube:
    observations: pd.DataFrame
    """A column of codes for each dimension, then `TIME_PERIOD` and `OBS_VALUE` as cells."""
    title: str = ""
    labels: dict[str, dict[str, str]] = field(default_factory=dict)
    """By dimension, the label of each code."""
    delimiter: str | None = ","
    fault: str = ""


def from_json_stat(dataset: dict[str, Any], name: str) -> Cube:
    try:
        categories = {dim: dataset["dimension"][dim]["category"] for dim in dataset["id"]}
        codes = {dim: _ordered_codes(category) for dim, category in categories.items()}
        if [len(members) for members in codes.values()] != dataset["size"]:
            raise ValueError("the sizes do not match the categories")
        values = dataset["value"]
        if isinstance(values, list):
            if len(values) != np.prod(dataset["size"]):
                raise ValueError("the values do not fill the dimensions")
            values = dict(enumerate(values))
        where = np.unravel_index(np.array(list(values), dtype=int), dataset["size"])
        columns = {
            dim: members[at] for (dim, members), at in zip(codes.items(), where, strict=True)
        }
        labels = {
            dim: {code: str(label) for code, label in category.get("label", {}).items()}
            for dim, category in categories.items()
        }
        observations = pd.DataFrame(columns | {VALUE: list(values.values())}, dtype=object)
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(f"{name} is damaged JSON-stat ({error}). Download it again.") from error
    return Cube(observations, str(dataset.get("label", "")), labels)


def _ordered_codes(category: dict[str, Any]) -> np.ndarray:
    index = category.get("index") or list(category["label"])
    ordered = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
    return np.array([str(code) for code in ordered], dtype=object)


def from_sdmx_csv(grid: Grid) -> Cube | None:
    """Plain, or with labels, where a heading or a cell reads `CODE: label`."""
    if not any("OBS" in str(row).upper() for row in grid.rows[:_SEARCHED_ROWS]):
        return None
    headings = [
        [fold(str(cell).partition(":")[0]).replace(" ", "_").upper() for cell in row]
        for row in grid.rows[:_SEARCHED_ROWS]
    ]
    top = next((i for i, heading in enumerate(headings) if {TIME, VALUE} <= set(heading)), None)
    if top is None:
        return None
    heading = headings[top]
    time = heading.index(TIME)
    value = heading.index(VALUE)
    lines = [
        i
        for i, row in enumerate(grid.rows[top + 1 :], top + 1)
        if row != grid.rows[top] and (row[time] != "" or row[value] != "")
    ]
    rows = [grid.rows[i] for i in lines]
    columns, labels = {}, {}
    for position, dimension in enumerate(heading):
        cells = [row[position] for row in rows]
        if dimension == VALUE:
            columns[dimension] = cells
        elif dimension:
            parts = {cell: _code_and_label(cell, dimension) for cell in set(cells)}
            columns[dimension] = [parts[cell][0] for cell in cells]
            labels[dimension] = {code: label for code, label in parts.values() if label}
    title = " ".join(str(cell) for row in grid.rows[:top] for cell in row)
    fault = grid.misfit([top], lines, "")
    return Cube(pd.DataFrame(columns, dtype=object), title, labels, grid.delimiter, fault)


def _code_and_label(cell: Cell, dimension: str) -> tuple[Cell, str]:
    if dimension == TIME:
        return (cell.partition(": ")[0] if isinstance(cell, str) else cell), ""
    code, _, label = str(cell).partition(": ")
    return re.sub(r"^(\d+)[.,]0$", r"\1", code).upper(), label


def from_sdmx_xml(content: bytes, name: str) -> Cube:
    """SDMX 2.1 generic data, which the service sends when it ignores the format asked for."""
    rows, key, flow = [], {}, ""
    try:
        for _, element in iterparse(io.BytesIO(content)):
            tag = element.tag.rpartition("}")[2]
            if tag == "SeriesKey":
                key = {value.get("id"): value.get("value") for value in element}
            elif tag == "Obs":
                found = {child.tag.rpartition("}")[2]: child.get("value") for child in element}
                rows.append(key | {TIME: found.get("ObsDimension"), VALUE: found.get("ObsValue")})
                element.clear()
            elif tag == "Ref":
                flow += f" {element.get('id')}"
    except (ParseError, DefusedXmlException) as error:
        raise InputError(f"{name} is damaged SDMX ({error}). Download it again.") from error
    return Cube(pd.DataFrame(rows, dtype=object), flow)

"""Read a user's locations (a table or GeoJSON) and weight matrices."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from underlying.errors import InputError
from underlying.sources.grids import Cell, is_workbook, read_grids
from underlying.sources.numbers import parse_numbers
from underlying.sources.text import decode_text, fold

HEADERS = {
    "region": ("region", "code", "name", "bolge", "kod", "il"),
    "latitude": ("latitude", "lat", "enlem"),
    "longitude": ("longitude", "lon", "lng", "long", "boylam"),
}
Ring = list[list[float]]


def read_locations(
    content: bytes, name: str, regions: Sequence[str], key: str | None = None
) -> pd.DataFrame:
    """The `latitude` and `longitude` of those regions that a file places.

    `key` is the column or the GeoJSON property that names the region. Names are matched without
    regard to case or accents.
    """
    if not is_workbook(content) and (text := decode_text(content, name)).lstrip().startswith("{"):
        found = _from_geojson(text, name, regions, key)
    else:
        found = _from_table(content, name, key)
    found.index = _spelled_as(found.index, regions)
    found = found[found.index.isin(regions)]
    if found.index.has_duplicates:
        raise InputError(f"{name} places {found.index[found.index.duplicated()][0]} twice.")
    if len(off := found.index[(found["latitude"].abs() > 90) | (found["longitude"].abs() > 180)]):
        raise InputError(f"{name} puts {off[0]} off the globe. Give degrees, not projected units.")
    return found


def read_matrix(content: bytes, name: str, regions: Sequence[str]) -> pd.DataFrame:
    """A table with regions along its top and down its first column. A blank cell is zero."""
    grid = read_grids(content, name)[0]
    rows = _trimmed(grid.rows)
    wanted = {fold(region) for region in regions}
    top = next((n for n, row in enumerate(rows) if _count_named(row[1:], wanted) > 1), None)
    if top is None:
        raise InputError(f"{name} has no row of region names, such as {', '.join(regions[:3])}.")
    columns, body = [_text(cell) for cell in rows[top][1:]], rows[top + 1 :]
    numbers = parse_numbers(
        [0 if cell == "" else cell for row in body for cell in row[1:]],
        lambda n: f"{name}, row {body[n // len(columns)][0]}, column {columns[n % len(columns)]}",
        grid.delimiter,
    )
    matrix = pd.DataFrame(
        numbers.reshape(len(body), len(columns)),
        index=_spelled_as([_text(row[0]) for row in body], regions),
        columns=_spelled_as(columns, regions),
    )
    # A dash or NA is usual on the diagonal. Anywhere else it is an unknown weight, and stays so.
    on_diagonal = matrix.index.to_numpy()[:, None] == matrix.columns.to_numpy()
    return matrix.mask(on_diagonal & matrix.isna(), 0.0)


def _from_table(content: bytes, name: str, key: str | None) -> pd.DataFrame:
    headers = HEADERS | ({"region": (fold(key),)} if key else {})
    for grid in read_grids(content, name):
        rows = _trimmed(grid.rows)
        for top, row in enumerate(rows):
            words = [fold(cell) for cell in row]
            places = [[words.index(w) for w in names if w in words] for names in headers.values()]
            if all(places):
                body = [[line[found[0]] for found in places] for line in rows[top + 1 :]]
                return _coordinates(body, name, grid.delimiter)
    raise InputError(f"{name} needs the columns {key or 'region'}, latitude and longitude.")


def _coordinates(body: list[list[Cell]], name: str, delimiter: str | None) -> pd.DataFrame:
    cells = [cell for line in body for cell in line[1:]]
    numbers = parse_numbers(cells, lambda n: f"{name}, the row of {body[n // 2][0]}", delimiter)
    index = [_text(line[0]) for line in body]
    return pd.DataFrame(numbers.reshape(-1, 2), index, ["latitude", "longitude"])


def _from_geojson(text: str, name: str, regions: Sequence[str], key: str | None) -> pd.DataFrame:
    """Features that share a name are one region: provinces can carry their region's code."""
    wanted = {fold(region) for region in regions}
    try:
        features = json.loads(text)["features"]
        labels = [{"id": f.get("id"), **(f.get("properties") or {})} for f in features]
        keys = [key] if key else list(dict.fromkeys(k for label in labels for k in label))
        key = max(keys, key=lambda k: _count_named([label.get(k) for label in labels], wanted))
        shapes: dict[str, list[dict[str, Any]]] = {}
        for label, feature in zip(labels, features, strict=True):
            if (region := fold(_text(label.get(key)))) in wanted and feature["geometry"]:
                shapes.setdefault(region, []).append(feature["geometry"])
        rows = [_place(geometries) for geometries in shapes.values()]
    except (ValueError, KeyError, TypeError, IndexError, AttributeError) as error:
        raise InputError(
            f"{name} is not a GeoJSON collection of points or polygons ({error})."
        ) from error
    if not rows:
        raise InputError(
            f"No feature of {name} is named like a region ({', '.join(regions[:3])}, ...). "
            "Set locations.key to the property that holds these names."
        )
    return pd.DataFrame(rows, list(shapes), ["latitude", "longitude"])


def _place(geometries: list[dict[str, Any]]) -> tuple[float, float]:
    """A region's point if it has one, and otherwise the centre of its area."""
    points: Ring = []
    polygons: list[list[Ring]] = []
    for geometry in geometries:
        kind, coordinates = geometry["type"], geometry["coordinates"]
        if kind == "Point":
            points.append(coordinates[:2])
        elif kind in ("Polygon", "MultiPolygon"):
            polygons += [coordinates] if kind == "Polygon" else coordinates
        else:
            raise ValueError(f"it holds a {kind}")
    longitude, latitude = np.mean(points, axis=0) if points else _centroid(polygons)
    return float(latitude), float(longitude)


def _centroid(polygons: list[list[Ring]]) -> np.ndarray:
    """Find the centroid by the shoelace formula.

    Rings after a polygon's first are holes, whichever way they wind.
    """
    area, moment = 0.0, np.zeros(2)
    for polygon in polygons:
        for position, ring in enumerate(polygon):
            here = np.array([point[:2] for point in ring], dtype=float)
            ahead = np.roll(here, -1, axis=0)
            cross = here[:, 0] * ahead[:, 1] - ahead[:, 0] * here[:, 1]
            sign = np.sign(cross.sum()) * (-1 if position else 1)
            area += sign * cross.sum() / 2
            moment += sign * cross @ (here + ahead) / 6
    if not area > 0:
        raise ValueError("a polygon has no area")
    return moment / area


def _trimmed(rows: list[list[Cell]]) -> list[list[Cell]]:
    """Drop blank rows and blank columns."""
    used = [n for n, column in enumerate(zip(*rows, strict=True)) if any(c != "" for c in column)]
    return [[row[n] for n in used] for row in rows if any(cell != "" for cell in row)]


def _text(cell: Cell) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def _count_named(cells: Sequence[Cell], wanted: set[str]) -> int:
    return len(wanted & {fold(_text(cell)) for cell in cells})


def _spelled_as(labels: Sequence[str], regions: Sequence[str]) -> pd.Index:
    spelling = {fold(region): region for region in regions}
    return pd.Index([spelling.get(fold(label), label) for label in labels], dtype="str")

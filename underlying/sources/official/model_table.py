"""TurkStat's yearly workbook of the models with which it adjusts each group."""

import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from underlying.errors import InputError
from underlying.official.groups import GROUPS
from underlying.official.models import Outlier, model_frame, outliers_as_text
from underlying.sources.cpi_file import CpiFile
from underlying.sources.grids import Cell, Grid
from underlying.sources.months import month_number
from underlying.sources.official.labels import series_code
from underlying.sources.text import fold

_HEADINGS = {
    "name": "seri aciklama",
    "is_seasonal": "mevsim etkisi",
    "has_calendar": "takvim etkisi",
    "is_log": "log donusumu",
    "has_constant": "sabit terim",
    "arima": "arima modeli",
    "outliers": "aykiri degerler",
}
_SPAN = re.compile(r"\b(\d{4}) (1[0-2]|0?[1-9]) (\d{4}) (1[0-2]|0?[1-9]) donem")
# TRAMO's limits on p, d, q, P, D and Q.
_ORDERS = re.compile(r"([0-3]) ([0-2]) ([0-3]) ([01]) ([01]) ([01])")
_OUTLIER = re.compile(r"(ao|ls|tc) (1[0-2]|0?[1-9]) ((?:19|20)\d\d)")
_FLAGS = {"var": True, "": False, "yok": False}
_FIRST_YEAR_OF_NEW_BASE = 2026


def from_workbook(grid: Grid, name: str) -> CpiFile | None:
    """Blocks of a title with the span, a heading, and a row for each group."""
    folded = [[fold(cell) for cell in row[:20]] for row in grid.rows]
    if not any(_HEADINGS["arima"] in row and _HEADINGS["is_seasonal"] in row for row in folded):
        return None
    added = {note for row in grid.rows for cell in row for note in _added(cell)}
    listed: dict[Any, list[str]] = {}
    columns: dict[str, int] = {}
    models, span = [], None
    for number, words in enumerate(folded):
        where = f"{name}, row {number + 1}"
        if found := _SPAN.search(" ".join(words)):
            span, columns = _span(found), {}
        elif _HEADINGS["arima"] in words:
            columns = _columns(words, span, where)
        elif span and columns and sum(cell != "" for cell in grid.rows[number]) > 1:
            model = _model({key: words[at] for key, at in columns.items()}, added, where)
            listed.setdefault(span, []).append(model["code"])
            models += [model | {"first_month": span[0]}] if model.pop("is_seasonal") else []
    _require_every_group(listed, name)
    # A table is drawn up on the data to December, or to the January that it first serves.
    year = (max(last for _, last in listed) + pd.DateOffset(months=1)).year
    base_year = 2025 if year >= _FIRST_YEAR_OF_NEW_BASE else 2003
    return CpiFile(base_year, models=model_frame(model | {"year": year} for model in models))


def _span(found: re.Match[str]) -> tuple[pd.Timestamp, pd.Timestamp]:
    first_year, first_month, last_year, last_month = map(int, found.groups())
    return pd.Timestamp(first_year, first_month, 1), pd.Timestamp(last_year, last_month, 1)


def _columns(words: list[str], span: object, where: str) -> dict[str, int]:
    missing = [heading for heading in _HEADINGS.values() if heading not in words]
    if missing or not span:
        lacking = f"the column {missing[0]!r}" if missing else "a title with its span of months"
        raise InputError(f"{where}: this table of models lacks {lacking}. Download it again.")
    return {key: words.index(heading) for key, heading in _HEADINGS.items()}


def _added(cell: Cell) -> Iterator[tuple[str | None, pd.Timestamp]]:
    """The group and month of a note which says that an outlier was added afterwards."""
    if "eklenmis" in fold(cell):
        pattern = r"[\"“]([^\"“”]+)[\"”] serisinin (\d{4}) ?/ ?(\w+)"
        for label, year, month in re.findall(pattern, cell):
            if number := month_number(month):
                yield series_code(label), pd.Timestamp(int(year), number, 1)


def _model(
    cells: dict[str, str], added: set[tuple[str | None, pd.Timestamp]], where: str
) -> dict[str, Any]:
    def refusal(key: str, wanted: str) -> InputError:
        return InputError(f"{where}: {cells[key]!r} is not {wanted}. Correct the cell.")

    if (code := series_code(cells["name"])) not in GROUPS:
        raise refusal("name", "one of the groups that TurkStat adjusts")
    model: dict[str, Any] = {"code": code}
    for key in ("is_seasonal", "has_calendar", "is_log", "has_constant"):
        if cells[key] not in _FLAGS:
            raise refusal(key, "'Var' or a dash")
        model[key] = _FLAGS[cells[key]]
    model["is_seasonal"] |= model["has_calendar"]
    if not model["is_seasonal"]:
        return model
    if not (orders := _ORDERS.fullmatch(cells["arima"])):
        raise refusal("arima", "a model such as (0,1,1)(0,1,1)")
    if _OUTLIER.sub("", cells["outliers"]).strip():
        raise refusal("outliers", "a list such as LS (12-2021), AO (5-2021)")
    outliers: list[Outlier] = [
        (kind.upper(), pd.Timestamp(int(year), int(month), 1))
        for kind, month, year in _OUTLIER.findall(cells["outliers"])
    ]
    return model | {
        "arima": "({},{},{})({},{},{})".format(*orders.groups()),
        "outliers": outliers_as_text(o for o in outliers if (code, o[1]) not in added),
        "added": outliers_as_text(o for o in outliers if (code, o[1]) in added),
    }


def _require_every_group(listed: dict[Any, list[str]], name: str) -> None:
    """A group that a cut table lacks would otherwise pass as having no seasonality."""
    for codes in listed.values() or [[]]:
        if odd := [group for group in GROUPS if codes.count(group) != 1]:
            raise InputError(
                f"{name} must list each group once in each block of years, and {odd[0]} is there "
                f"{codes.count(odd[0])} times. Download it again."
            )

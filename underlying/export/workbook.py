"""Sheets as a formatted Excel workbook, in which dates are dates and text is never a formula."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from io import BytesIO
from typing import Any

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from underlying.errors import InputError
from underlying.export.sheets import Sheet

MOST_ROWS = 1_048_575
_BLUE = "#0065a0"
_WIDEST = 70
# Room beside a heading for the filter's arrow.
_ARROW = 4

Style = Callable[..., Any]


def to_workbook(
    facts: Mapping[str, str], sheets: Sequence[Sheet], title: str = "Underlying inflation"
) -> bytes:
    for sheet in sheets:
        if len(sheet.rows) > MOST_ROWS:
            raise InputError(
                f"{sheet.name} has {len(sheet.rows):,} rows, and a sheet holds {MOST_ROWS:,}. "
                "Export it as Parquet or CSV."
            )
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        style = cache(lambda **properties: book.add_format(properties))
        _write_about(book.add_worksheet("About"), title, facts, sheets, style)
        for sheet in sheets:
            _write_sheet(book.add_worksheet(sheet.name), sheet, style)
    return content.getvalue()


def _write_about(
    page: Worksheet, title: str, facts: Mapping[str, str], sheets: Sequence[Sheet], style: Style
) -> None:
    page.hide_gridlines(2)
    page.set_column(0, 0, 32, style(valign="top"))
    page.set_column(1, 1, 100, style(text_wrap=True, valign="top"))
    page.write_string(0, 0, title, style(bold=True, font_size=16))
    for row, (name, fact) in enumerate(facts.items(), start=2):
        colour = "#b2182b" if name.startswith(("SIMULATED", "Pseudo")) else "#000000"
        page.write_string(row, 0, name, style(bold=True, font_color=colour))
        page.write_string(row, 1, fact, style(font_color=colour))
    top = len(facts) + 3
    page.write_row(top, 0, ["Sheet", "What it holds"], _heading(style, "left"))
    link = style(font_color=_BLUE, underline=1, valign="top")
    for row, sheet in enumerate(sheets, start=top + 1):
        page.write_url(row, 0, f"internal:'{sheet.name}'!A1", link, sheet.name)
        page.write_string(row, 1, sheet.description)


def _write_sheet(page: Worksheet, sheet: Sheet, style: Style) -> None:
    for position, (name, column) in enumerate(sheet.rows.items()):
        write, number_format, width = _form(page, column.dropna())
        cell = style(num_format=number_format, align="left" if column.dtype.kind == "M" else "")
        page.set_column(position, position, min(max(width, len(name) + _ARROW), _WIDEST))
        align = "center" if column.dtype.kind in "iufb" else "left"
        page.write_string(0, position, name, _heading(style, align))
        for row, value in column.reset_index(drop=True).dropna().items():
            write(row + 1, position, value, cell)
    page.freeze_panes(1, sheet.frozen)
    page.autofilter(0, 0, len(sheet.rows), sheet.rows.shape[1] - 1)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)


def _form(page: Worksheet, values: pd.Series) -> tuple[Callable[..., Any], str, int]:
    """How to write a column: the method, the number format and the width."""
    match values.dtype.kind:
        case "b":
            return page.write_boolean, "General", 8
        case "i" | "u":
            return page.write_number, "0", 8
        case "f":
            return page.write_number, _decimals(values), 11
        case "M" if (values != values.dt.normalize()).any():
            return page.write_datetime, "yyyy-mm-dd hh:mm", 18
        case "M":
            is_month = str(values.name).endswith("month")
            return page.write_datetime, "yyyy-mm" if is_month else "yyyy-mm-dd", 12

    def write_text(row: int, column: int, value: object, cell: Any) -> None:
        page.write_string(row, column, str(value), cell)

    return write_text, "@", max((len(str(value)) for value in values.unique()), default=0) + 2


def _decimals(values: pd.Series) -> str:
    """Two decimals, and more in a column of small figures. The cell keeps every digit."""
    typical = values[values != 0].abs().median()
    digits = 2 if pd.isna(typical) else min(max(2, 1 - math.floor(math.log10(typical))), 6)
    is_test = str(values.name).endswith(("p_value", "r2", "correlation"))
    return "#,##0." + "0" * max(digits, 3 * is_test)


def _heading(style: Style, align: str) -> Any:
    return style(bold=True, font_color="#ffffff", bg_color=_BLUE, align=align)

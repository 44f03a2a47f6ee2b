"""Numbers as people and spreadsheets write them: `1234.5`, `1.234,5`, `1 234,5`."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from underlying.errors import InputError
from underlying.sources.grids import Cell

_MISSING = frozenset(
    {"", "-", "–", "—", ".", "..", "...", "…", ":", "na", "n/a", "#n/a", "#yok", "nd", "nan"}
    | {"null", "none", "n.a.", "--", "---", "#nan"}
)
_PLAIN = re.compile(r"[+-]?(?:\d+(?:([.,])\d*)?|([.,])\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_BARE = re.compile(r"[-+.\deE]*", re.ASCII)
_UNIT = re.compile(r"^([-+]?)[%₺$€] ?| ?[%₺$€]$| TL$")
_SPELLING = str.maketrans("−’\xa0\u202f\u2009", "-'   ")


def is_missing(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and cell.lower() in _MISSING)


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return type(cell) in (int, float)
    text = _tidy(cell) if cell[-1:].lower() in '0123456789.,%₺$€l)"' else ""
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def is_fraction(cell: Cell) -> bool:
    """A number with decimals, which no code, year or count has."""
    is_year = re.fullmatch(r"[12][.,]\d{3}|0\d\.\d", str(cell)) and type(cell) is str
    return is_number(cell) and not is_year and bool(re.search(r"[.,]\d*[1-9]", str(cell)))


def parse_numbers(
    cells: Sequence[Cell], where: Callable[[int], str], delimiter: str | None = None
) -> np.ndarray:
    """The cells of one table as floats, NaN where missing.

    `1.234` is read by the marks that the other cells use, and refused if they do not settle it.
    `where(i)` names cell i in an error. `delimiter` is the grid's: between commas, a point with
    nothing against it is a decimal point.
    """
    if delimiter == "," and (bare := _bare_numbers(cells)) is not None:
        return bare
    values = [math.nan] * len(cells)
    decimal_marks: set[str | None] = set()
    group_marks: set[str | None] = set()
    undecided = []
    for position, cell in enumerate(cells):
        if type(cell) in (float, int):
            values[position] = cell
        elif is_missing(cell):
            continue
        elif _EITHER.fullmatch(text := _tidy(str(cell))):
            undecided.append((position, text))
        elif reading := _read(text):
            values[position], decimal_mark, group_mark = reading
            decimal_marks.add(decimal_mark)
            group_marks.add(group_mark)
        else:
            raise InputError(
                f"{where(position)}: {str(cell)[:40]!r} is not a number. "
                "Correct the cell, or leave it empty if there is no figure."
            )
    if delimiter == "," and "," not in decimal_marks:
        decimal_marks.add(".")
    for position, text in undecided:
        mark = text[-4]
        if (mark in decimal_marks) == (mark in group_marks):
            raise InputError(
                f"{where(position)}: {text!r} may be {text.replace(mark, '')} or "
                f"{text.replace(mark, '.')}0. Save the numbers without thousands separators "
                "and with two or four decimals."
            )
        values[position] = float(text.replace(mark, "." if mark in decimal_marks else ""))
    return np.array(values, dtype=float)


def thousand_at(cells: Sequence[Cell], values: np.ndarray) -> int | None:
    """Where a column of whole numbers passes from `998` to a `1.004` read as a fraction."""
    is_small = (values >= 1) & (values < 2)
    if not is_small.any() or not all(
        not value % 1 > 0 or (type(cell) is str and _EITHER.fullmatch(_tidy(cell)))
        for cell, value in zip(cells, values, strict=True)
    ):
        return None
    is_near = np.r_[False, (values >= 500) & (values < 1000) & (values % 1 == 0), False]
    found = np.flatnonzero(is_small & (values > 1) & (is_near[:-2] | is_near[2:]))
    return int(found[0]) if len(found) else None


def _bare_numbers(cells: Sequence[Cell]) -> np.ndarray | None:
    """A shortcut for what programs write, as downloads come in their hundreds."""
    with suppress(TypeError, ValueError):
        if _BARE.fullmatch("".join(cells)):
            values = np.array([float(cell or "nan") for cell in cells])
            return None if np.isinf(values).any() else values
    return None


def _tidy(text: str) -> str:
    """Without its percent or currency sign, or what makes a spreadsheet keep it as text."""
    text = (text if text.isascii() else text.translate(_SPELLING)).lstrip("'=").strip('"')
    if text[-1:] == ")":  # As accountants write a loss. A footnote's (1) has no decimals.
        return re.sub(r"^\((\d[\d.,]*[.,]\d+)\)$", r"-\1", text)
    return text if text[:1].isdigit() and text[-1].isdigit() else _UNIT.sub(r"\1", text)


def _read(text: str) -> tuple[float, str | None, str | None] | None:
    """The value, its decimal mark and its thousands mark."""
    if plain := _PLAIN.fullmatch(text):
        value = float(text.replace(",", "."))
        return (value, plain[1] or plain[2], None) if math.isfinite(value) else None
    if grouped := _GROUPED.fullmatch(text):
        return float(text.replace(grouped[1], "").replace(",", ".")), grouped[2], grouped[1]
    return None

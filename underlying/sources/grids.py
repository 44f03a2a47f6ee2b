"""The one place where a workbook or a delimited text file becomes rows of cells."""

import csv
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from underlying.errors import InputError, UnrecognisedFile
from underlying.sources import limits
from underlying.sources.text import decode_text

Cell = Any
"""Text (trimmed, and empty for a blank), a number or a date."""
Rows = Sequence[Sequence[Cell]]

_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
)
_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb' r="([A-Z]{1,3})(\d{1,9})"[^>/]*>')
_PADDING = " \t\r\n\xa0\u2007\u202f\u200b\u200e\u200f"
# A comma comes last: in a tie it is the decimal mark.
_DELIMITERS = "\t;|,"


@dataclass(frozen=True)
class Grid:
    """One sheet. Rows have equal length, and `rows[0]` is the row that Excel numbers 1."""

    sheet: str
    rows: list[list[Cell]]
    delimiter: str | None = None
    is_cut_off: bool = False
    """A text file that stops in the middle of a row of figures."""
    widths: Sequence[int] = ()
    """In a text file, the number of fields that each row had."""
    is_quoted: bool = False

    def misfit(self, header: Sequence[int], data: Sequence[int], name: str) -> str:
        """What is wrong, if one of these rows may have gained or lost a field."""
        headed = max(_reach(self.rows[i]) for i in header)
        beyond = [i for i in data if any(self.rows[i][headed:])]
        figures = [i for i in beyond if any(map(str.isdigit, str(self.rows[i][headed])))]
        odd = figures if len(figures) == 1 else []
        if self.is_cut_off:
            return f"{name} stops in the middle of a row. Copy or download it again."
        if self.widths:
            usual = self.widths[header[0]]
            odd += [i for i in header if self.widths[i] != usual]
            odd += [i for i in beyond if any(self.rows[i][usual:])]
            odd += self._uneven(data, headed, usual)
        if not odd:
            return ""
        amount = "fewer" if self.widths and self.widths[odd[0]] < usual else "more"
        return (
            f"{name}, row {odd[0] + 1} has {amount} fields than the header. Head every column, "
            "keep the separators around an empty cell, and quote numbers that have commas."
        )

    def _uneven(self, data: Sequence[int], headed: int, usual: int) -> list[int]:
        """Several rows alike show a program's habit of padding or trimming. One alone does not."""
        padded = [i for i in data if self.widths[i] > usual]
        if len({self.widths[i] for i in padded}) > 1 or len(padded) == 1 < len(data):
            return [max(padded, key=self.widths.__getitem__)]
        short = [i for i in data if self.widths[i] < headed]
        if (
            not short
            or len(short) == len(data)
            or any(not self.rows[i][self.widths[i] - 1] for i in data)
        ):
            return short
        omitted = "".join(cell for i in data for cell in self.rows[i][self.widths[short[0]] :])
        is_remark = omitted and not any(map(str.isdigit, omitted))
        return [] if len(short) > 1 or is_remark else short


def as_text(cell: Cell) -> str:
    return str(int(cell)) if type(cell) is float and cell.is_integer() else str(cell)


def _reach(row: Sequence[Cell]) -> int:
    return next((c + 1 for c in reversed(range(len(row))) if row[c] != ""), 0)


def read_grids(content: bytes, name: str) -> list[Grid]:
    """Every sheet of an xls, xlsx, xlsb or ods workbook, or the one table of a text file."""
    limits.check_limit(len(content), limits.MAX_FILE_BYTES, name, "bytes")
    if is_workbook(content):
        return _workbook_grids(content, name)
    return [_text_grid(decode_text(content, name), name)]


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def _workbook_grids(content: bytes, name: str) -> list[Grid]:
    try:
        _check_container(content, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [_sheet_grid(book, sheet, name) for sheet in book.sheet_names]
    except InputError:
        raise
    except BaseException as error:
        # A panic in the parser arrives as a class that cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"{name} is a damaged, half-copied or password-protected workbook ({error}). "
            "Download it again, or save it without a password."
        ) from error


def _check_container(content: bytes, name: str) -> None:
    if content.startswith(_OLE):
        if "WordDocument".encode("utf-16-le") in content:
            raise UnrecognisedFile(f"{name} is a Word document, not a workbook.")
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if not any(m.filename.startswith("xl/") or m.filename == "content.xml" for m in members):
            raise UnrecognisedFile(f"{name} is not a workbook. If it is an archive, unpack it.")
        unpacked = sum(member.file_size for member in members)
        limits.check_limit(unpacked, limits.MAX_UNPACKED_BYTES, name, "bytes when unpacked")
        for member in members:
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", member.filename):
                limits.check_limit(_extent(archive.read(member)), limits.MAX_CELLS, name, "cells")


def _extent(sheet: bytes) -> int:
    """Rows times columns. The parser allots them all, so one far-off cell could exhaust memory."""
    columns, last_row = set(), b"0"
    for cell in _FILLED_CELL.finditer(sheet):
        columns.add(cell[1])
        last_row = cell[2]
    letters = max(columns, key=lambda column: (len(column), column), default=b"")
    width = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))
    return int(last_row) * width


def _sheet_grid(book: CalamineWorkbook, title: str, name: str) -> Grid:
    sheet = book.get_sheet_by_name(title)
    last_row, last_column = sheet.end or (0, 0)
    limits.check_limit((last_row + 1) * (last_column + 1), limits.MAX_CELLS, name, "cells")
    rows = sheet.to_python(skip_empty_area=False)
    return Grid(title, [[c.strip(_PADDING) if type(c) is str else c for c in r] for r in rows])


def _text_grid(text: str, name: str) -> Grid:
    declared = re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    try:
        delimiter = declared[1] if declared else _delimiter(text)
        limits.check_limit(text.count(delimiter), limits.MAX_CELLS, name, "cells")
        widest = max((line.count(delimiter) for line in re.split("[\r\n]", text)), default=0)
        limits.check_limit(widest + 1, limits.MAX_COLUMNS, name, "columns")
        rows = _split(text, delimiter)
    except csv.Error as error:
        raise UnrecognisedFile(f"{name} is not a table ({error}).") from error
    if re.search(f'[{_PADDING.replace(chr(10), "").replace(chr(13), "")}"]', text):
        rows = [[cell.strip(_PADDING) for cell in row] for row in rows]
    widths = [len(row) if row != [""] else 0 for row in rows]
    width = max(widths, default=0)
    limits.check_limit(width * len(rows), limits.MAX_CELLS, name, "cells")
    is_cut_off = not text.endswith(("\n", "\r")) and _last_row_is_partial(rows)
    # A quotation mark that is never closed swallows the rows below it.
    is_cut_off |= text.count('"') % 2 == 1 and "\n" in "".join(rows[-1])
    rows = [row if len(row) == width else row + [""] * (width - len(row)) for row in rows]
    return Grid("", rows, delimiter, is_cut_off, widths, text.lstrip().startswith('"'))


def _last_row_is_partial(rows: list[list[str]]) -> bool:
    if len(rows) < 3 or not 0 < len(rows[-1]) < len(rows[-2]) == len(rows[-3]):
        return False
    return rows[-1][0] == rows[-2][0] or any(cell[:1].isdigit() for cell in rows[-1])


def _split(text: str, delimiter: str) -> list[list[str]]:
    lines = io.StringIO(text, newline=None)
    return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))


def _delimiter(text: str) -> str:
    """The delimiter that cuts the most lines into the same number of fields."""
    sample = text[:100_000]

    def agreeing_lines(delimiter: str) -> int:
        widths = Counter(len(row) for row in _split(sample, delimiter) if len(row) > 1)
        return max(widths.values(), default=0)

    scores = {d: agreeing_lines(d) if d in sample else 0 for d in _DELIMITERS}
    # R's tables have spaces between their fields, but so has any prose.
    if " " in sample and agreeing_lines(" ") > max(
        0.6 * sample.count("\n"), 2 * max(scores.values()), 1
    ):
        return " "
    return next(d for d in _DELIMITERS if scores[d] >= max(scores.values()) / 2)

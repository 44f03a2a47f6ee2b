"""A table of dated figures in one form, whatever its layout was: a row for each date."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, filterfalse, islice

import numpy as np

from underlying.errors import InputError
from underlying.sources.clock import contradicts, is_spelled_date, part_number, time_role
from underlying.sources.dates import Period, Where, are_money, is_date, month_number, parse_dates
from underlying.sources.grids import Cell, Rows, as_text
from underlying.sources.numbers import (
    is_fraction,
    is_missing,
    is_number,
    parse_numbers,
    thousand_at,
)
from underlying.sources.text import fold

_KEYS = ("code", "kod", "kodu", "series", "seri", "region", "bolge", "province", "il", "id", "name")
_CODE = re.compile(r"[A-Za-z]\w*[._ ][\w. ]*\d[\w. -]*|[A-Z]+([._][A-Z]+)+|\d+", re.ASCII)
_UNIT = re.compile(
    r"((bin|milyon|milyar|thousands?|millions?|billions?|mn|bn|tl|try|percent|yuzde|oran|adet|ton"
    r"|index|endeks|level|duzey|puan|points?|units?|birim|kisi|\d{4} 100)( |$))*"
)
_WEEK = re.compile(r"\d{4}-W?\d\d?")


@dataclass(frozen=True, eq=False)
class Table:
    """Nothing is parsed until it is asked for, so a fault stops only those who need the table."""

    name: str
    title: str
    header: Rows
    columns: Sequence[Sequence[Cell]]
    stamps: Sequence[Cell]
    row_at: Where
    column_at: Where
    """How messages name a row and a column, in the file's own terms."""
    named: Period | None = None
    delimiter: str | None = None
    notes: list[str] = field(default_factory=list)
    fault: str = ""
    main: int = 0
    """The row of the header that stands beside the heading of the dates."""
    is_one_series: bool = False
    """Years by months, which leave it to the title to say what the figures are."""

    @cached_property
    def periods(self) -> tuple[np.ndarray, Period | None]:
        """Each row's date, and the frequency where the way of writing them settles it."""
        if self.fault:
            raise InputError(self.fault)
        dates, kind = parse_dates(self.stamps, self.place, self.named)
        for c in self._other_dates:
            role = next(filter(None, map(time_role, self.labels(c))), None)
            is_between = self.figures and self.figures[0] < c < self.figures[-1]
            if (role or is_between) and contradicts(self.columns[c], role, dates):
                raise InputError(
                    f"{self.name}: the dates in {self.column_at(c)} differ from the table's. "
                    "Keep only the figures' own dates, and put tables that stand side by side on "
                    "separate sheets."
                )
        return dates, kind

    def place(self, row: int) -> str:
        return f"{self.name}, {self.row_at(row)}"

    def numbers(
        self, columns: Sequence[int], where: Callable[[int, int], str] | None = None
    ) -> np.ndarray:
        """Columns by rows. `where(column, row)` names a cell in an error."""
        height = len(self.stamps)

        def place(i: int) -> str:
            return where(columns[i // height], i % height) if where else self.place(i % height)

        cells = [cell for column in columns for cell in self.columns[column]]
        values = parse_numbers(cells, place, self.delimiter).reshape(len(columns), height)
        for i, column in enumerate(columns):
            texts = [type(cell) is str and "%" in cell for cell in self.columns[column]]
            if any(texts) and any(type(x) is float and x for x in self.columns[column]):
                raise InputError(
                    f"{place(i * height + texts.index(True))}: a percentage typed as text stands "
                    "among numbers, and Excel keeps 12% as 0.12. Make them all plain numbers."
                )
            if (row := thousand_at(self.columns[column], values[i])) is not None:
                raise InputError(
                    f"{place(i * height + row)}: {self.columns[column][row]!r} seems to be over a "
                    "thousand. Save the numbers without thousands separators."
                )
        return values

    def labels(self, column: int) -> list[str]:
        return [as_text(row[column]) for row in self._ranked if row[column] != ""]

    def has_figures(self, column: int) -> bool:
        return any(map(is_number, self._samples[column]))

    def find(self, *headings: str) -> list[int]:
        """The columns under any of these folded headings."""
        return [c for c in self.data if any(fold(r[c]) in headings for r in self.header)]

    @cached_property
    def headings(self) -> list[str]:
        """All the words above each column. A merged cell stands over the blanks to its right."""
        spread = [accumulate(map(as_text, row), _own_or_left) for row in self.header]
        return [" ".join(filter(None, words)) for words in zip(*spread, strict=True)]

    @cached_property
    def data(self) -> list[int]:
        """The columns that do more than repeat the date or number the rows."""
        return [c for c in range(len(self.columns)) if not self._is_helper(c)]

    @cached_property
    def figures(self) -> list[int]:
        """The headed columns of numbers, blank ones included."""
        counts = {c: [is_number(cell) for cell in self._samples[c]] for c in self.data}
        return [c for c, n in counts.items() if 2 * sum(n) >= len(n) and self.labels(c)]

    @cached_property
    def keys(self) -> list[int]:
        """In a long table, the columns that say which series a row belongs to."""
        words = {c: fold(" ".join(self.labels(c)[:1])).split() for c in self.data}
        named = [c for key in _KEYS for c in self.data if key in words[c]]
        named = [c for c in named if self.figures not in ([], [c])]
        named = [c for c in named if not any(map(is_fraction, self._samples[c]))]
        texts = sorted(set(self.data) - set(self.figures))
        keys: list[int] = []
        seen = len(set(self.stamps))
        for c in dict.fromkeys([*named, *filter(self.labels, texts), *texts[:1]]):
            is_sure = words[c] in (["code"], ["kod"], ["series"], ["seri"])
            repeats = len(set(self.columns[c])) <= len(self.stamps) / 2
            distinct = len(
                set(zip(self.stamps, *(self.columns[k] for k in (*keys, c)), strict=True))
            )
            parts_rows = distinct > seen and (c in named or "" not in self.columns[c])
            is_key = is_sure or (c in named and repeats and words[c][-1] in _KEYS)
            if (is_key and not keys) or (parts_rows and (keys or not is_sure)):
                keys, seen = [*keys, c], distinct
        return keys

    def names(self, columns: Sequence[int]) -> list[tuple[str, ...]]:
        """What each column may be called, best first: a row of codes, then other rows of names."""
        rows = [[as_text(row[c]) for c in columns] for row in self._ranked]
        usable = [row for row in rows if all(row) and len(set(row)) == len(row)]
        usable = [row for row in usable if not all(_UNIT.fullmatch(fold(cell)) for cell in row)]
        usable.sort(key=lambda row: not all(map(_CODE.fullmatch, row)))
        if not usable:
            return [(self.headings[c],) for c in columns]
        return list(zip(*usable, strict=True))

    def left_out(self, used: Iterable[int], why: str) -> list[str]:
        """The table's own notes, and one that names every other column with something in it."""
        dated = [c for c in self._other_dates if not any(map(time_role, self.labels(c)))]
        dated = [c for c in dated if is_spelled_date(self._samples[c][0])]
        rest = [c for c in sorted({*self.data, *dated} - set(used)) if self._samples[c]]
        names = [next(iter(self.labels(c)), self.column_at(c)) for c in rest]
        return self.notes + [f"{self.name}: left out, {why}: {listed(names)}."] * bool(rest)

    @cached_property
    def _other_dates(self) -> list[int]:
        helpers = sorted(set(range(len(self.columns))) - set(self.data))
        helpers = [c for c in helpers if self._samples[c] and not _is_evds_stamp(self.labels(c))]
        return [c for c in helpers if not _are_weeks(self.columns[c])]

    @cached_property
    def _ranked(self) -> Rows:
        return [*self.header[self.main :], *self.header[: self.main]]

    @cached_property
    def _samples(self) -> list[list[Cell]]:
        """Some of each column's distinct cells, so that a repeated `x` counts once."""
        return [list(islice(filterfalse(is_missing, dict.fromkeys(c)), 20)) for c in self.columns]

    def _is_helper(self, column: int) -> bool:
        labels, cells = self.labels(column), self._samples[column]
        if _is_evds_stamp(labels):
            return True
        if roles := set(filter(None, map(time_role, labels))):
            parts = {"monthly": 12, "quarterly": 4}.get(min(roles))
            return all(
                is_date(c)
                or not is_number(c)
                or ((part_number(c) or 99) <= parts if parts else len(as_text(c)) <= 2)
                for c in cells
            )
        if column == 0 and not labels and is_counter(self.columns[column]):
            return True
        return (
            bool(cells)
            and not are_money(cells)
            and all(
                is_spelled_date(cell) or month_number(cell) or _WEEK.fullmatch(str(cell))
                for cell in cells
            )
        )


def _is_evds_stamp(labels: Sequence[str]) -> bool:
    return any(fold(label) in ("unixtime", "yearweek") for label in labels)


def _are_weeks(cells: Sequence[Cell]) -> bool:
    """`2018-7` is a week where `2018-13` is one too."""
    return any(_WEEK.fullmatch(str(cell)) and not is_date(cell) for cell in cells)


def _own_or_left(left: str, own: str) -> str:
    return own or left


def is_counter(cells: Sequence[Cell]) -> bool:
    """Row numbers, as R and pandas write them."""
    texts = list(map(as_text, cells))
    return len(set(texts)) == len(texts) and all(re.fullmatch(r"0|[1-9]\d*", t) for t in texts)


def listed(names: Sequence[str], shown: int = 12) -> str:
    more = len(names) - shown
    short = (" ".join(name[:60].split()) for name in names[:shown])
    return ", ".join(short) + (f" and {more} more" if more > 0 else "")

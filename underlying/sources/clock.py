"""Finding the columns that date a table's rows: one of dates, or a year and a month or quarter."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from underlying.errors import InputError
from underlying.sources.dates import (
    ROMAN,
    Period,
    are_money,
    is_date,
    month_number,
    parse_dates,
    parse_year,
    quarter_number,
)
from underlying.sources.grids import Cell, Rows, as_text
from underlying.sources.numbers import is_fraction, is_number
from underlying.sources.text import fold

SEARCHED_ROWS = 60
_SAMPLE = 20
_WORDS = {
    "annual": "year years yr yyyy yil yili yillar sene",
    "monthly": "month months mon mth mo mm ay ayi aylar",
    "quarterly": "quarter quarters qtr q ceyrek ceyregi ceyrekler",
    "day": "day gun dd",
    "date": "date dates tarih tarihi dt datetime time period periods donem donemi donemler zaman",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}
_FILLERS = {"no", "num", "number", "name", "adi", "of", "ref", "reference", "observation", "obs"}


def time_role(heading: Cell) -> str | None:
    """What a heading such as `Yıl / Year`, `month_no` or `Tarih` says of its column."""
    words = fold(heading[:40]).split() if type(heading) is str else []
    roles = {_ROLES.get(word) for word in words if word not in _FILLERS and not word.isdigit()}
    # `3 month` and `10 year` are maturities.
    if None in roles or not roles or words[0].isdigit():
        return None
    finest = [role for role in ("day", "monthly", "quarterly", "annual", "date") if role in roles]
    return finest[0]


def is_spelled_date(cell: Cell) -> bool:
    """A date that cannot be a figure, as 2025 or 45292 can."""
    return is_date(cell) and not is_number(cell)


def contradicts(cells: Sequence[Cell], role: str | None, dates: np.ndarray) -> bool:
    """Whether a second column of dates, years or months tells another time than the rows' dates."""
    months = dates.astype("datetime64[M]").astype(int)
    if rows := [i for i, cell in enumerate(cells) if is_spelled_date(cell)]:
        with suppress(InputError):
            theirs = parse_dates([cells[i] for i in rows], str, _period(role))[0]
            if not (step := max(_months_apart(theirs), _months_apart(dates))):
                return bool((theirs != dates[rows]).any())
            return bool(
                (theirs.astype("datetime64[M]").astype(int) // step != months[rows] // step).any()
            )
        return True
    if role == "monthly":
        pairs = zip(map(part_number, cells), months % 12 + 1, strict=True)
    else:
        pairs = zip(map(parse_year, cells), months // 12 + 1970, strict=True)
    # A week's year, or a fiscal one, differs now and then.
    differs = [written != own for written, own in pairs if written]
    return 2 * sum(differs) > len(differs)


def _months_apart(dates: np.ndarray) -> int:
    """12, 3 or 1, and 0 for days and weeks."""
    months = np.diff(np.unique(dates).astype("datetime64[M]").astype(int))
    return int(months.all()) and next(n for n in (12, 3, 1) if not (months % n).any())


@dataclass(frozen=True)
class Clock:
    first: int
    """The first row of data."""
    columns: tuple[int, ...]
    """The date; or the year, the month or quarter, and perhaps the day."""
    named: Period | None = None
    certainty: int = 2
    """2 for headed or spelled dates, 1 for bare numbers, 0 for a heading over no true date."""

    def stamps(self, rows: Rows) -> list[Cell]:
        """Each row's date as one cell. A year that is written once carries on to December."""
        if len(self.columns) == 1:
            return [row[self.columns[0]] for row in rows]
        stamps, year, before = [], None, None
        for row in rows:
            written, cell, *day = (row[column] for column in self.columns)
            part = part_number(cell)
            if written != "" or (part == 1 and before in (4, 12)):
                year = parse_year(written)
            before = part or (before if written == "" else None)
            if year and part:
                marks = {"quarterly": "-Q", "monthly": "-M", None: ":"}
                mark = "-Q" if quarter_number(cell) else marks[self.named]
                mark = "-M" if self.named == "monthly" and fold(cell) in ROMAN else mark
                stamps.append("-".join([f"{year}{mark}{part}", *map(as_text, day)]))
            elif cell == "" and sum(map(is_number, row)) <= 1 and year:
                stamps.append("")  # The year, on a line of its own.
            else:
                stamps.append(f"{as_text(written)} and {as_text(cell)}" if cell != "" else written)
        return stamps


def find_clock(rows: Rows) -> Clock | None:
    roles: dict[int, str] = {}
    doubtful = None
    has_figures = [any(map(is_number, row[:300])) for row in rows[: SEARCHED_ROWS + _SAMPLE]]
    for first in range(1, min(len(rows), SEARCHED_ROWS)):
        roles |= {c: role for c, cell in enumerate(rows[first - 1]) if (role := time_role(cell))}
        sample = list(compress(rows[first : first + _SAMPLE], has_figures[first:]))
        clock = _clock_at(first, rows[first], sample, roles)
        if clock and (clock.columns[0] in roles or _goes_on(clock, rows, sample)):
            return _with_damaged_start(clock, rows)
        for column, role in roles.items():
            if as_text(rows[first][column])[:1].isdigit() and sample[:1] == [rows[first]]:
                doubtful = doubtful or Clock(first, (column,), _period(role), certainty=0)
    return doubtful


def _clock_at(first: int, row: Sequence[Cell], sample: Rows, roles: dict[int, str]) -> Clock | None:
    filled = [c for c, cell in enumerate(row[:SEARCHED_ROWS]) if cell != ""]
    columns = list(dict.fromkeys([*sorted(roles, key=lambda c: roles[c] != "date"), *filled]))
    dated = [c for c in columns if is_date(row[c]) and not parse_year(row[c])]
    spelled = [c for c in dated if not is_number(row[c])]
    leading = [c for c in dated if c in roles or (c == filled[0] and (c in spelled or not roles))]
    years = [
        c
        for c in columns
        if parse_year(row[c])
        and (roles.get(c) in ("annual", "date") or _mostly(parse_year, sample, c))
    ]
    if years and not leading and (split := _year_and_part(first, years[0], sample, columns, roles)):
        return split
    years = [c for c in years if c in roles or not any(map(is_number, row[:c]))]
    for c in leading or spelled or years:
        certainty = 2 if c in roles or c in spelled else 1
        return Clock(first, (c,), _period(roles.get(c)), certainty)
    return None


def _year_and_part(
    first: int, year: int, sample: Rows, columns: list[int], roles: dict[int, str]
) -> Clock | None:
    others = [c for c in columns if c != year and roles.get(c) not in ("annual", "day")]
    others = [c for c in others if c in roles or not are_money(row[c] for row in sample)]
    parts = [c for c in others if c in roles and any(part_number(row[c]) for row in sample)]
    for test in (month_number, quarter_number):
        parts += [c for c in others if _mostly(test, sample, c)]
    if not parts:
        return None
    months = [c for c in parts if roles.get(c) == "monthly" or _mostly(month_number, sample, c)]
    if months:
        days = [c for c in roles if roles[c] == "day" and _mostly(is_number, sample, c)]
        return Clock(first, (year, months[0], *days[:1]), "monthly")
    return Clock(first, (year, parts[0]), _period(roles.get(parts[0])))


def _period(role: str | None) -> Period | None:
    return "monthly" if role == "monthly" else "quarterly" if role == "quarterly" else None


def part_number(cell: Cell) -> int | None:
    text = as_text(cell).split("(")[0].strip("' ").removesuffix(".0")
    is_numbered = len(text) <= 2 and text.isdecimal() and 1 <= int(text) <= 12
    named = month_number(cell) or quarter_number(cell) or ROMAN.get(fold(text))
    return int(text) if is_numbered else named


def _mostly(test: Callable[[Cell], object], sample: Rows, column: int) -> bool:
    cells = [row[column] for row in sample if row[column] != ""]
    return bool(cells) and sum(bool(test(cell)) for cell in cells) >= 0.7 * len(cells)


def _goes_on(clock: Clock, rows: Rows, sample: Rows) -> bool:
    """Whether the date opens a run of dates, and is not one that stands in a title or header."""
    test = is_spelled_date if is_spelled_date(clock.stamps([rows[clock.first]])[0]) else is_date
    opens = sample[:1] == [rows[clock.first]] or all(
        map(test, clock.stamps(rows[clock.first : clock.first + 2]))
    )
    return opens and bool(sample) and sum(map(test, clock.stamps(sample))) >= 0.7 * len(sample)


def _with_damaged_start(clock: Clock, rows: Rows) -> Clock | None:
    """A first row whose date is mistyped or blank must not pass for part of the header."""
    while True:
        above = rows[clock.first - 1]
        stamp = as_text(clock.stamps([above])[0])
        figures = [cell for c, cell in enumerate(above) if c not in clock.columns]
        if is_date(stamp) and clock.first == 1:
            return None if any(map(is_number, figures)) else clock
        is_data = any(map(str.isdigit, stamp)) and any(map(is_number, figures))
        if not any(map(str.isalpha, stamp)):
            is_data |= any(is_fraction(cell) or is_spelled_date(cell) for cell in above)
        has_header = any(row.count("") < len(row) - 1 for row in rows[: clock.first - 1])
        if not (has_header and is_data):
            return clock
        clock = replace(clock, first=clock.first - 1)

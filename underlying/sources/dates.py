"""Days, months, quarters and years as people and spreadsheets write them, in Turkish or English."""

import datetime as dt
import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import takewhile
from typing import Literal

import numpy as np
import pandas as pd

from underlying.errors import InputError
from underlying.sources.grids import Cell, as_text
from underlying.sources.text import fold

MONTHS_TR = (
    *("Ocak", "Şubat", "Mart", "Nisan", "Mayıs", "Haziran"),
    *("Temmuz", "Ağustos", "Eylül", "Ekim", "Kasım", "Aralık"),
)
MONTHS_EN = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_MONTHS = {"sept": 9} | {
    spelling: number
    for names in (MONTHS_TR, MONTHS_EN)
    for number, name in enumerate(names, start=1)
    for spelling in (fold(name), fold(name)[:3], f"m{number}", f"m{number:02}")
}
ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6}
ROMAN |= {"vii": 7, "viii": 8, "ix": 9, "x": 10, "xi": 11, "xii": 12}
_MARK = "(?:q|c|k|qtr|quarter|ceyrek|donem)"
_QUARTER = re.compile(rf"{_MARK} ?0?([1-4])|([1-4])(?:st|nd|rd|th)? ?{_MARK}|(i+|iv)(?: {_MARK})?")
_FOOTNOTE = re.compile(r"\s*(\((\w|\*+)\)|\*+)$")
_TIME = re.compile(r"[ T]\d\d?:\d\d.*$")
_MIDNIGHT_IN_ISTANBUL = re.compile(r"[ T]2[12]:00:00(\.0+)? ?(Z|UTC|\+00:?00)$")
_LATE_EVENING = re.compile(r"[ T]2[12]:00(:00(\.0+)?)?$")
_NUMBERED = re.compile(r"(?P<year>(?:19|20)\d\d)(?P<mark>[\W_]*)(?P<part>0?[1-4])")
_NUMBER_FIRST = re.compile(r"(?P<part>0?[1-4])(?P<mark>[\W_]+)(?P<year>(?:19|20)\d\d)")
_YEARS = range(1900, 2200)
_EXCEL_DAYS = range(20_000, 80_000)
_EXCEL_EPOCH, _UNIX_EPOCH = dt.date(1899, 12, 30), dt.date(1970, 1, 1)
# Where the year, month and day stand, by shape: Y is a year, n a number, M a month's name.
_PLACES = {"Yn": "ym", "YM": "ym", "nY": "my", "MY": "my", "Mn": "my", "Ynn": "ymd", "YMn": "ymd"}
_PLACES |= {"nMY": "dmy", "nMn": "dmy", "MnY": "mdy", "nnY": "dmy", "nnn": "dmy"}

Period = Literal["monthly", "quarterly", "annual"]
Where = Callable[[int], str]
DateReading = tuple[dt.date | None, dt.date | None, Period | None]
"""The date if days come before months, the date if they come after, and the period named."""


def month_number(cell: Cell) -> int | None:
    """1 to 12 for a month's name, such as `Şubat`, `Aug (r)`, `M04` or `01-Ocak January`."""
    words = fold(_FOOTNOTE.sub("", cell[:40])).split() if isinstance(cell, str) else []
    named = {_MONTHS.get(word) for word in words if not word.isdigit()}
    agrees = len(named) == 1 and all(int(word) in named for word in words if word.isdigit())
    return named.pop() if agrees else None


def are_money(cells: Iterable[Cell]) -> bool:
    """M1 to M4, with no other month beside them, are monetary aggregates."""
    named = {fold(cell) for cell in cells if month_number(cell)}
    return bool(named) and named <= {"m1", "m2", "m3", "m4"}


def quarter_number(cell: Cell) -> int | None:
    """1 to 4 for `Q3`, `3. Çeyrek` or `III`."""
    match = _QUARTER.fullmatch(fold(_FOOTNOTE.sub("", str(cell)[:40])))
    return match and (ROMAN.get(match[3]) if match[3] else int(match[1] or match[2]))


def parse_year(cell: Cell) -> int | None:
    match = re.fullmatch(r"'?(\d)[., ]?(\d{3})([.,]0+)?", _FOOTNOTE.sub("", str(cell)[:40]))
    return year if match and (year := int(match[1] + match[2])) in _YEARS else None


def with_century(cell: Cell) -> Cell:
    """`Oca.25`, which is how Excel saves `2025-01`, as `Oca 2025`. Other cells are unchanged."""
    short = re.fullmatch(r"([^\W\d]+)[-./ ](\d\d)", cell) if isinstance(cell, str) else None
    return f"{short[1]} {_full(int(short[2]))}" if short and month_number(short[1]) else cell


def is_date(cell: Cell) -> bool:
    return _reading(cell) is not None


def is_month(cell: Cell) -> bool:
    return (reading := _reading(cell)) is not None and reading[2] is None


def parse_dates(
    cells: Sequence[Cell], where: Where, named: Period | None = None
) -> tuple[np.ndarray, Period | None]:
    """The dates, and their frequency where the way of writing them settles it.

    `where(i)` names cell i in an error. `named` is the period that the column's heading names.
    """
    cells = _unpacked(_with_october(cells))
    if named != "monthly" and (quarters := _numbered_quarters(cells, where, named)):
        cells = quarters
    readings = list(map(_reading, cells))
    if None in readings:
        position, noun = readings.index(None), "month" if named == "monthly" else "date"
        raise InputError(
            f"{where(position)}: {str(cells[position])[:40]!r} is not a {noun}. "
            "Write it as 2025-09-30, 2025-09 or 2025-Q3."
        )
    day_first, month_first, kinds = zip(*filter(None, readings), strict=True)
    if len(set(kinds)) > 1:
        position = next(i for i, kind in enumerate(kinds) if kind != kinds[0])
        raise InputError(
            f"{where(position)}: {str(cells[position])!r} and {str(cells[0])!r} are periods of "
            "different lengths. Keep one frequency in a table."
        )
    dates = day_first if day_first == month_first else _settle(day_first, month_first, cells, where)
    if _may_open_with_year(cells, dates):
        raise InputError(
            f"{where(0)}: dates such as {cells[0]!r} may begin with the year or with the day. "
            "Write them as YYYY-MM-DD."
        )
    if all(_LATE_EVENING.search(str(cell)) for cell in cells) and all(
        (date + dt.timedelta(1)).day == 1 for date in dates
    ):
        raise InputError(
            f"{where(0)}: {str(cells[0])!r} may be midnight in Istanbul, and so the next month. "
            "Write the dates as YYYY-MM."
        )
    days = np.fromiter(map(dt.date.toordinal, dates), int, len(dates))
    return (days - _UNIX_EPOCH.toordinal()).astype("datetime64[D]"), kinds[0]


def parse_months(cells: Sequence[Cell], where: Where) -> pd.DatetimeIndex:
    """The months of one column of monthly data."""
    dates, kind = parse_dates(cells, where, "monthly") if cells else (np.empty(0, "M8[D]"), None)
    months = dates.astype("datetime64[M]")
    if kind or len(np.unique(months)) < len(np.unique(dates)):
        raise InputError(
            f"{where(0)}: dates such as {str(cells[0])!r} do not name one month each. "
            "Write them as YYYY-MM, such as 2025-09."
        )
    return pd.DatetimeIndex(months).as_unit("ns")


def _with_october(cells: Sequence[Cell]) -> Sequence[Cell]:
    """Taken for a number, 2018.10 loses its zero. Beside 2018.09 it is still October."""
    is_number = re.compile(r"\d{4}[.,]\d\d?").fullmatch
    if all(is_number(str(cell)) for cell in cells) and any(
        re.search(r"[.,]0[1-9]", str(cell)) for cell in cells
    ):
        return [str(cell).ljust(7, "0") for cell in cells]
    return cells


def _unpacked(cells: Sequence[Cell]) -> Sequence[Cell]:
    """`20189` and `92018` are September where the whole column is so written, not Excel's days."""
    year, part = r"(?P<year>(?:19|20)\d\d)", r"(?P<part>[1-9]|1[0-2])"
    for pattern in (year + part, part + year):
        found = list(takewhile(bool, (re.fullmatch(pattern, as_text(cell)) for cell in cells)))
        if len(found) == len(cells) and len({match["part"] for match in found if match}) > 1:
            return [f"{match['year']}:{match['part']}" for match in found if match]
    return cells


def _may_open_with_year(cells: Sequence[Cell], dates: Sequence[dt.date]) -> bool:
    """Whether cells such as `18.10.01` make a more orderly calendar with the year first."""

    def disorder(days: Sequence[dt.date]) -> tuple[bool, bool, dt.timedelta]:
        days = list(dict.fromkeys(days))
        is_inside = any(1 not in (day.day, (day + dt.timedelta(1)).day) for day in days)
        return sorted(days) not in (days, days[::-1]), is_inside, max(days) - min(days)

    others = []
    for cell in cells:
        match = re.match(r"(\d\d)[./ ](\d\d?)[./ ](\d\d?)\b", str(cell))
        if not (other := match and _date(*map(int, match.groups()))):
            return False
        others.append(other)
    return disorder(others) < disorder(dates)


def _numbered_quarters(cells: Sequence[Cell], where: Where, named: Period | None) -> list[str]:
    """`2018:1` to `2018:4` are quarters if so headed, or if `2019:1` comes next."""
    found = []
    for text in map(as_text, cells):
        if not (match := _NUMBERED.fullmatch(text) or _NUMBER_FIRST.fullmatch(text)):
            return []
        found.append(match)
    counts = {4 * int(match["year"]) + int(match["part"]) for match in found}
    runs_on = any(count % 4 == 0 and count + 1 in counts for count in counts)
    mark, is_padded = found[0]["mark"], len(found[0]["part"]) == 2
    if not (named or is_padded) and len(counts) > 2 and {n % 4 for n in counts} == {1, 2}:
        raise InputError(
            f"{where(0)}: dates such as {found[0][0]!r} may be half-years, which are not read. "
            "If they are months or quarters, head their column `month` or `quarter`."
        )
    if named == "quarterly" or (runs_on and not (is_padded and mark in ("", "-"))):
        return [f"{match['year']}-Q{match['part']}" for match in found]
    if runs_on or (mark in (":", "") and not is_padded):
        raise InputError(
            f"{where(0)}: dates such as {found[0][0]!r} may be months or quarters. "
            "Head their column `month` or `quarter`."
        )
    return []


def _settle(day_first: tuple, month_first: tuple, cells: Sequence[Cell], where: Where) -> tuple:
    """Take the order in which every date exists, and then the one that keeps to one day."""
    possible = [dates for dates in (day_first, month_first) if None not in dates]
    if len(possible) == 2 and len(set(day_first)) > 1:
        firsts = [dates for dates in possible if {date.day for date in dates} == {1}]
        possible = firsts or [d for d in possible if len({x.day for x in d}) == 1] or possible
    if len(possible) == 1 or (possible and "/" not in str(cells[0])):
        return possible[0]
    raise InputError(
        f"{where(0)}: in dates such as {str(cells[0])!r} the day cannot be told from the month. "
        "Write them as YYYY-MM-DD."
    )


def _full(year: int) -> int:
    return year if year > 99 else year + (2000 if year < 50 else 1900)


def _date(y: int, m: int, d: int = 1) -> dt.date | None:
    try:
        return dt.date(_full(y), m, d) if _full(y) in _YEARS else None
    except (ValueError, OverflowError):
        return None


# A folder's files share their dates, so each is read once.
@lru_cache(maxsize=65_536)
def _reading(cell: Cell) -> DateReading | None:
    if isinstance(cell, dt.date):
        return cell, cell, None
    text = _FOOTNOTE.sub("", as_text(cell)[:60]).lstrip("'=").strip('"')
    if isinstance(cell, float) and not cell.is_integer():
        return None
    if year := parse_year(text):
        return dt.date(year, 1, 1), dt.date(year, 1, 1), "annual"
    words = fold(_TIME.sub("", text))
    for pattern in (r"(\d{4}) ?(.+)", r"(.+?) ?(\d{4})", r"(q[1-4]|[1-4]q) ?(\d\d)"):
        parts = re.fullmatch(pattern, words)
        for digits, part in (parts.groups(), parts.groups()[::-1]) if parts else ():
            if digits.isdigit() and (quarter := quarter_number(part)):
                first = _date(int(digits), 3 * quarter - 2)
                return (first, first, "quarterly") if first else None
    dates = _days(words, has_dashes="-" in text)
    if _MIDNIGHT_IN_ISTANBUL.search(text):
        dates = [date and date + dt.timedelta(1) for date in dates]
    return (dates[0], dates[-1], None) if any(dates) else None


def _days(words: str, has_dashes: bool) -> list[dt.date | None]:
    """The one date that the words give, or the two where day and month may be swapped."""
    if words.isdigit() and len(words) == 5:
        return [_EXCEL_EPOCH + dt.timedelta(int(words))] if int(words) in _EXCEL_DAYS else []
    if words.isdigit() and len(words) in (6, 8):
        words = f"{words[:4]} {words[4:6]} {words[6:]}"
    parts = [part for part in re.findall(r"[a-z]+|\d+", words) if part != "m"]
    if not all(part in _MONTHS or (part.isdigit() and len(part) in (1, 2, 4)) for part in parts):
        return []
    shape = "".join("M" if part in _MONTHS else "Y" if len(part) == 4 else "n" for part in parts)
    places = _PLACES.get(shape, "")
    # In 15-01-02 any of the three may be the year.
    if not places or len(parts[places.index("y")]) == 1 or (shape == "nnn" and has_dashes):
        return []
    numbers = [_MONTHS.get(part) or int(part) for part in parts]
    orders = (places, "mdy") if shape.startswith("nn") else (places,)
    return [_date(**dict(zip(order, numbers, strict=True))) for order in orders]

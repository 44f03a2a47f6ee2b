"""What the lines above a table say about it."""

import re
from collections.abc import Iterable, Sequence

from underlying.errors import UnrecognisedFile
from underlying.sources.grids import Cell
from underlying.sources.text import fold

_ADJUSTED = re.compile(r"arindiril|seasonal(ly)? (and calendar )?adjust|mevsim etki")
_RATES = re.compile(
    r"degisim|(rates? of|percent(age)?|monthly|quarterly|annual|yearly) change|change rate"
    r"|contribution"
)
_AND_RATES = re.compile(r" (ve degisim oran\w*|and (the |its )?(rates? of )?change\w*( rates?)?)")
_OTHER_INDEX = re.compile(r"uretici fiyat|producer price|\bufe\b|\bppi\b|bolge|\bregion")


def title_of(rows: Iterable[Sequence[Cell]]) -> str:
    return "\n".join(str(cell) for row in rows for cell in row if cell != "")


def stated_base(title: str) -> int | None:
    match = re.search(r"\b((?:19|20)\d\d)\s*=\s*100\b", title)
    return int(match[1]) if match else None


def subject(line: str) -> str:
    """A title's words, without the promise of blocks of rates below the indices."""
    return _AND_RATES.sub("", fold(line))


def says_cpi(title: str) -> bool:
    return bool(re.search(r"tuketici fiyat|consumer price|\btufe\b|\bcpi|ozel kapsam", fold(title)))


def says_simulated(title: str) -> bool:
    return "simulated" in fold(title).split()


def says_adjusted(title: str) -> bool:
    return bool(_ADJUSTED.search(fold(title)))


def says_rates(title: str) -> bool:
    return bool(_RATES.search(subject(title)))


def require_raw_cpi(title: str, name: str) -> None:
    """Turn away the tables that share the CPI's layout and not its meaning."""
    for pattern, what in (
        (_ADJUSTED, "seasonally adjusted figures"),
        (_RATES, "rates of change"),
        (_OTHER_INDEX, "a producer or regional index"),
    ):
        if pattern.search(subject(title)):
            raise UnrecognisedFile(f"{name} holds {what}, not the CPI's unadjusted index levels.")

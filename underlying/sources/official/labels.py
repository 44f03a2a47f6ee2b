"""Which series a label in TurkStat's adjusted tables names."""

import re

from underlying.official.groups import GROUPS, NAMES_OF_SPLIT_GROUPS, TOTALS
from underlying.sources.specials import special_code
from underlying.sources.text import fold

_HEADLINE = ("genel tufe", "tufe", "genel", "cpi", "general", "general cpi", "gt 1")
_OWN = {
    **dict.fromkeys((*_HEADLINE, "tuketici fiyat endeksi", "consumer price index"), "CPI"),
    **{fold(n): code for code, names in NAMES_OF_SPLIT_GROUPS.items() for n in (code, *names)},
    "alkollu icecekler ve tutun": "alcohol_tobacco",
    "alcoholic beverages and tobacco": "alcohol_tobacco",
    "mucevheratlar saat ve kol saatleri": "gold",
}
# A row's number, and the words with which EVDS marks a series as adjusted.
_TRIMMINGS = re.compile(r"^(\d+ )+|mevsim \w+ arindirilmis|seasonal(ly)? adjusted|\b\d{4} 100\b")


def series_code(label: object) -> str | None:
    words = " ".join(_TRIMMINGS.sub("", fold(label)).split())
    code = _OWN.get(words) or special_code(words)
    return code if code in GROUPS or code in TOTALS else None

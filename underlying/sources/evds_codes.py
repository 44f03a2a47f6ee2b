"""Which CPI series an EVDS code stands for."""

import re
from typing import NamedTuple

from underlying.sources.codes import HEADLINE_CODE
from underlying.sources.legend import dotted
from underlying.sources.specials import SPECIAL_CODES

# Numbers start at 02, after the headline. E and F came last on the 2003 base.
_SPECIALS = {
    2025: SPECIAL_CODES,
    2003: (*SPECIAL_CODES[:4], *SPECIAL_CODES[6:], *SPECIAL_CODES[4:6]),
}


class CpiSeries(NamedTuple):
    base_year: int
    code: str
    is_special: bool


def cpi_series(evds_code: object) -> CpiSeries | None:
    """For a code written with dots, spaces or underscores. A formula's suffix gives None."""
    code = "TP." + dotted(evds_code).removeprefix("TP.")
    if code == "TP.GENENDEKS.T1":
        return CpiSeries(2003, HEADLINE_CODE, False)
    if index := re.fullmatch(r"TP\.(?:FG\.J(0|\d{2,5})|TUKFIY2025\.(GENEL|\d{2,5}))", code):
        digits = (index[1] or index[2]).replace("GENEL", HEADLINE_CODE)
        return CpiSeries(2003 if index[1] else 2025, digits, False)
    if special := re.fullmatch(r"TP\.FE(25)?\.OKTG(\d\d)", code):
        base_year, position = 2025 if special[1] else 2003, int(special[2]) - 2
        if 0 <= position < len(SPECIAL_CODES):
            return CpiSeries(base_year, _SPECIALS[base_year][position], True)
    return None


def evds_code(series: CpiSeries) -> str:
    """The way back. EVDS stops at three digits on the 2003 base, and the pattern is carried on."""
    base_year, code, is_special = series
    if base_year not in _SPECIALS:
        return f"CPI{base_year}.{code}"
    if is_special:
        return f"TP.FE{'25' * (base_year == 2025)}.OKTG{_SPECIALS[base_year].index(code) + 2:02}"
    own = "GENEL" if code == HEADLINE_CODE else code
    return f"TP.FG.J{code}" if base_year == 2003 else f"TP.TUKFIY2025.{own}"


def division_weight(evds_code: object) -> str | None:
    """The division whose weight a code stands for."""
    match = re.fullmatch(r"(?:TP\.)?TUKFIYAGRLK\.(0[1-9]|1[0-3])", dotted(evds_code))
    return match[1] if match else None


def series_name(description: object) -> str:
    """`01111. Cereals` without its number."""
    return re.sub(r"^\d+\.\s*", "", str(description or "")).strip()

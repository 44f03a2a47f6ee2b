"""English and Turkish: words, numbers and dates."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, TypeAlias

import pandas as pd

MISSING = "–"
MINUS = "−"
_MONTHS = {
    "en": "January February March April May June July August September October November December",
    "tr": "Ocak Şubat Mart Nisan Mayıs Haziran Temmuz Ağustos Eylül Ekim Kasım Aralık",
}
_TURKISH_SEPARATORS = str.maketrans(",.", ".,")

When: TypeAlias = date | pd.Period | str


@dataclass(frozen=True)
class Language:
    """Called with both wordings, it gives the reader's: `say("Month", "Ay")`."""

    code: Literal["en", "tr"] = "en"

    def __call__(self, english: str, turkish: str) -> str:
        return turkish if self.code == "tr" else english

    def number(self, value: float | None, digits: int = 2, signed: bool = False) -> str:
        """1,234.50 or 1.234,50. What rounds to zero has no sign."""
        return self._written(value, digits, signed, "{}")

    def percent(self, value: float | None, digits: int = 2, signed: bool = False) -> str:
        """2.50% or %2,50, of a value that is already in percent."""
        return self._written(value, digits, signed, self("{}%", "%{}"))

    def points(self, value: float | None, digits: int = 2) -> str:
        """A change in percentage points, with its sign."""
        return self._written(value, digits, True, self("{} pp", "{} puan"))

    @property
    def months(self) -> list[str]:
        return _MONTHS[self.code].split()

    def month(self, when: When, short: bool = False) -> str:
        stamp = _stamp(when)
        name = self.months[stamp.month - 1]
        return f"{name[:3] if short else name} {stamp.year}"

    def quarter(self, when: When) -> str:
        stamp = _stamp(when)
        return f"{stamp.year} {self('Q', 'Ç')}{stamp.quarter}"

    def day(self, when: When, short: bool = False) -> str:
        return f"{_stamp(when).day} {self.month(when, short)}"

    def listed(self, items: list[str]) -> str:
        """A, B and C."""
        if len(items) < 2:
            return "".join(items)
        return f"{', '.join(items[:-1])} {self('and', 've')} {items[-1]}"

    def _written(self, value: float | None, digits: int, signed: bool, form: str) -> str:
        if value is None or pd.isna(value):
            return MISSING
        text = f"{abs(value):,.{digits}f}".replace("inf", "∞")
        sign = "" if round(float(value), digits) == 0 else MINUS if value < 0 else "+" * signed
        return sign + form.format(self(text, text.translate(_TURKISH_SEPARATORS)))


def _stamp(when: When) -> pd.Timestamp:
    return when.start_time if isinstance(when, pd.Period) else pd.Timestamp(when)

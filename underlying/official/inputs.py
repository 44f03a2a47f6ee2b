"""Which of TurkStat's adjusted releases and tables of models a vintage uses."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import pandas as pd

from underlying.sources.cpi_file import CpiFile

if TYPE_CHECKING:
    from underlying.basket.releases import Holding

ADJUSTED, MODELS = "adjusted", "adjustment_models"


def official_spans(file: CpiFile) -> Iterator[tuple[str, str, str]]:
    """The kind, first month and last month of what a file holds. A table serves one year."""
    if not file.adjusted.empty:
        months = file.adjusted["month"]
        yield ADJUSTED, f"{months.min():%Y-%m}", f"{months.max():%Y-%m}"
    if not file.models.empty:
        year = file.models["year"].iloc[0]
        yield MODELS, f"{year}-01", f"{year}-12"


def models_for(stored: Sequence["Holding"], vintage: str) -> tuple["Holding", ...]:
    """Give the tables of models in force in the vintage's month and in the month before."""
    tables = [held for held in stored if held.kind == MODELS]
    chosen = (_newest([t for t in tables if t.first_month <= m]) for m in _two_months(vintage))
    return tuple(dict.fromkeys(held for one in chosen for held in one))


def release_for(on_base: Sequence["Holding"], vintage: str) -> tuple["Holding", ...]:
    """Give the vintage's own adjusted release, or last month's if that is not out yet."""
    months = _two_months(vintage)
    return _newest([h for h in on_base if h.kind == ADJUSTED and h.last_month in months])


def _two_months(vintage: str) -> tuple[str, str]:
    return str(pd.Period(vintage, "M") - 1), vintage


def _newest(candidates: list["Holding"]) -> tuple["Holding", ...]:
    """Pick the file that ends latest. Of two that end together, pick the one loaded later."""
    return tuple(sorted(candidates, key=lambda held: held.last_month)[-1:])

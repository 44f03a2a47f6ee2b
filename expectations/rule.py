"""How a gate is declared."""

from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

import pandas as pd
from great_expectations.expectations.expectation import Expectation

from underlying.economy.description import Feature
from underlying.warehouse.catalogue import tables
from underlying.warehouse.run import Run

Severity = Literal["error", "warn"]


@dataclass(frozen=True)
class Rule:
    """One expectation, with the words that tell a user what broke it and what to do."""

    name: str
    description: str
    # A function where the bounds come from the settings.
    expect: Expectation | Callable[[Run], Expectation]
    # Filled from each offending row's columns, or from `observed` for a whole-column figure.
    finding: str
    remedy: str
    severity: Severity = "error"
    # Derives the frame to test from the incoming rows. Without it the rows themselves are tested.
    # Range expectations pass over empty cells, so evidence must not leave a fault as NaN.
    evidence: Callable[[pd.DataFrame, Run], pd.DataFrame] | None = None
    # It is left out for an economy without this feature.
    needs: Feature | None = None


@dataclass(frozen=True)
class Suite:
    """Rules for a table. Suites for one table add up, and `schema` comes from its declaration."""

    table: str
    rules: tuple[Rule, ...] = ()
    may_be_empty: bool = False
    # For an economy without this feature the table is empty, and has no rules.
    needs: Feature | None = None

    def __post_init__(self) -> None:
        if self.table not in tables():
            nearest = get_close_matches(self.table, tables(), n=1, cutoff=0)[0]
            raise ValueError(f"A suite names {self.table}, which is no table. Is it {nearest}?")
        names = ["schema", *(rule.name for rule in self.rules)]
        if repeated := sorted({name for name in names if names.count(name) > 1}):
            raise ValueError(f"{self.table} has two checks named {repeated[0]}. Rename one.")

"""How a study adds its section: a module of `underlying.bulletin.studies` defines `STUDY`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

import pandas as pd

from underlying.bulletin import studies
from underlying.bulletin.blocks import Block
from underlying.bulletin.language import Language
from underlying.economy import Economy
from underlying.measures.names import Measure, measures_of
from underlying.warehouse.catalogue import tables
from underlying.warehouse.store import Store
from underlying.warehouse.tenancy import stored_economy


@dataclass(frozen=True)
class Results:
    """The warehouse's rows of one vintage, and for a study of one spec."""

    store: Store
    vintage: str
    spec: str = ""

    @cached_property
    def economy(self) -> Economy:
        return stored_economy(self.store, self.vintage)

    @cached_property
    def measures(self) -> dict[str, Measure]:
        """Those of the vintage's economy, whether or not they could be built."""
        return measures_of(self.economy, later=True)

    def read(self, table: str, /, **equal: Any) -> pd.DataFrame:
        """The rows whose columns equal the values given, without `spec` and `vintage`."""
        scope = self._scope(table, spec=self.spec, vintage=self.vintage)
        return self.store.read(table, **scope, **equal).drop(columns=list(scope))

    def history(self, table: str, /, **equal: Any) -> pd.DataFrame:
        """The same of every vintage up to this one, with `vintage`."""
        scope = self._scope(table, spec=self.spec)
        rows = self.store.read(table, **scope, **equal).drop(columns=list(scope))
        return rows[rows["vintage"] <= self.vintage]

    @staticmethod
    def _scope(table: str, **values: str) -> dict[str, str]:
        return {c: value for c, value in values.items() if c in tables()[table].column_names}


@dataclass(frozen=True)
class Study:
    """The section is shown for each spec that one of `pipelines` has published, at its newest
    vintage. The page adds the heading, the spec, the vintage and the checks' warnings."""

    pipelines: tuple[str, ...]
    # In English and in Turkish, short enough for the menu.
    title: tuple[str, str]
    blocks: Callable[[Results, Language], Iterable[Block]]


def declared_studies() -> dict[str, Study]:
    names = [module.name for module in iter_modules(studies.__path__)]
    modules = {name: import_module(f"{studies.__name__}.{name}") for name in names}
    return {name: module.STUDY for name, module in modules.items() if hasattr(module, "STUDY")}

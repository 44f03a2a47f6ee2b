"""A pipeline: the assets that one job builds and publishes together.

Nothing here imports Dagster or Great Expectations, so a command with nothing new ends quickly.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import cache, cached_property
from graphlib import TopologicalSorter
from importlib import import_module
from pkgutil import iter_modules, walk_packages
from typing import TYPE_CHECKING, TypeAlias

import pandas as pd

from underlying.settings import Settings
from underlying.warehouse.catalogue import tables
from underlying.warehouse.home import Home
from underlying.warehouse.run import Plan, Request, Run

if TYPE_CHECKING:
    import dagster as dg

Rows: TypeAlias = pd.DataFrame | Mapping[str, pd.DataFrame]
Assets: TypeAlias = "Sequence[dg.AssetsDefinition]"
HeadStart: TypeAlias = Callable[[Home, Settings, Plan], AbstractContextManager[None]]
PUBLISHED = "published"


@dataclass(frozen=True)
class Step:
    """What an asset computes, which a backfill worker runs without Dagster's engine."""

    tables: tuple[str, ...]
    reads: tuple[str, ...]
    # Returns the rows, by table if there are several. None for a view.
    build: Callable[[Run], Rows] | None = None
    # For a table that several assets fill: the column values that are this one's.
    part: Mapping[str, str] = field(default_factory=dict, hash=False)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.name_of(table) for table in self.tables)

    def name_of(self, table: str) -> str:
        """`schema.table`, then the part's values with dots made underscores."""
        return ".".join([table, *(value.replace(".", "_") for value in self.part.values())])

    @property
    def stored_tables(self) -> tuple[str, ...]:
        return self.tables if self.build else ()

    @property
    def spans_vintages(self) -> bool:
        return any(tables()[table].spans_vintages for table in self.tables)


def table_of(name: str) -> str:
    """An asset's name without its part."""
    return ".".join(name.split(".")[:2])


class Pipeline:
    """`plan` takes in a request's files and decides what to build, holding the home's lock.

    `assets` may be a function, to put off their import. `cron` is in Istanbul time. A command
    runs the assets inside `head_start`, which may begin slow work while they are imported.
    """

    def __init__(
        self,
        name: str,
        description: str,
        assets: "Assets | Callable[[], Assets]",
        plan: Callable[[Home, Settings, Request], Plan],
        cron: str | None = None,
        head_start: HeadStart = lambda home, settings, plan: nullcontext(),
    ) -> None:
        self.name, self.description, self.plan, self.cron = name, description, plan, cron
        self._assets, self.head_start = assets, head_start

    @cached_property
    def assets(self) -> Assets:
        """The assets of its tables, without the one that publishes them."""
        return self._assets() if callable(self._assets) else self._assets

    @cached_property
    def steps(self) -> dict[str, Step]:
        """By the name of each asset."""
        from assets.definition import step_of

        return {name: step for step in map(step_of, self.assets) for name in step.names}

    @property
    def by_vintage(self) -> bool:
        return all(one.partitions_def for one in self.assets)

    def parents(self, step: Step) -> list[Step]:
        return [self.steps[name] for name in step.reads if name in self.steps]

    def in_order(self) -> list[Step]:
        """Each step after those that it reads."""
        return list(self._order)

    @cached_property
    def _order(self) -> tuple[Step, ...]:
        graph = {step: self.parents(step) for step in self.steps.values()}
        return tuple(TopologicalSorter(graph).static_order())

    def upstream(self, step: Step) -> list[Step]:
        """All that a step rests on, in order."""
        needed = {step}
        for one in reversed(order := self.in_order()):
            if one in needed:
                needed.update(self.parents(one))
        return [one for one in order if one in needed and one != step]

    def needs_warehouse(self, step: Step) -> bool:
        """Whether it reads or fills what a draft alone does not hold."""
        return step.spans_vintages or any(
            name not in self.steps or tables()[table_of(name)].spans_vintages for name in step.reads
        )


def declared_in(*modules: object) -> Assets:
    """The assets that modules define, singly or in lists."""
    import dagster as dg

    values = [value for module in modules for value in vars(module).values()]
    flat = [v for value in values for v in (value if isinstance(value, list) else [value])]
    return tuple({id(v): v for v in flat if isinstance(v, dg.AssetsDefinition)}.values())


def declared_under(package: str) -> Assets:
    names = [m.name for m in iter_modules(import_module(package).__path__, f"{package}.")]
    return declared_in(*map(import_module, names))


def stored_tables(steps: Iterable[Step]) -> list[str]:
    return sorted({table for step in steps for table in step.stored_tables})


@cache
def pipelines() -> dict[str, Pipeline]:
    """The `PIPELINE` of each module under `assets`, inflation first."""
    names = [module.name for module in walk_packages(import_module("assets").__path__, "assets.")]
    found = [getattr(import_module(name), "PIPELINE", None) for name in names]
    by_name = {one.name: one for one in found if one}
    return {name: by_name[name] for name in sorted(by_name, key=lambda n: (n != "inflation", n))}

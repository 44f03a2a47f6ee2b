"""What a run was asked for, what it will do, and what its assets and gates may look at."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

import pandas as pd

from underlying.settings import Settings
from underlying.warehouse.catalogue import sources, tables
from underlying.warehouse.home import Home
from underlying.warehouse.snapshots import Snapshot
from underlying.warehouse.store import Store

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True)
class Request:
    """A command's arguments, or their equivalents in the UI's launchpad."""

    paths: tuple[Path, ...] = ()
    demo: bool = False
    vintage: str | None = None
    spec: str | None = None
    # Whether to ask the live source when no paths are given.
    fetch: bool = True


@dataclass(frozen=True)
class Plan:
    """A request resolved against the home, before anything is written to the warehouse."""

    # The column values that mark this run's rows. It always has a `vintage`.
    scope: Mapping[str, str]
    # The subject's accepted snapshots and the newly offered ones, from `Snapshots.line_up`.
    snapshots: tuple[Snapshot, ...] = ()
    # A digest of everything that the results depend on.
    fingerprint: str = ""
    # What else was decided, such as the spec and the files to load. `Run.planned` gives it typed.
    details: Any = None
    # Things that the user should be told, such as skipped files.
    notes: tuple[str, ...] = ()


def _no_progress(task: str, done: int, total: int) -> None:
    """Nobody is watching."""


@dataclass
class Run:
    store: Store
    settings: Settings
    plan: Plan
    # None on a backfill worker, which may be on another machine.
    home: Home | None = None
    progress: Callable[[str, int, int], None] = _no_progress
    _frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    _kept: dict[str, Any] = field(default_factory=dict)

    @property
    def vintage(self) -> str:
        return self.plan.scope["vintage"]

    @property
    def last_month(self) -> pd.Timestamp:
        return pd.Timestamp(self.vintage)

    def planned(self, kind: type[T]) -> T:
        """The plan's details, which are of this kind."""
        if not isinstance(self.plan.details, kind):
            raise TypeError(f"This asset needs a plan with {kind.__name__}.")
        return self.plan.details

    def scope_of(self, table: str) -> dict[str, str]:
        return {c: self.plan.scope[c] for c in tables()[table].replace_by if c in self.plan.scope}

    def read(self, table: str) -> pd.DataFrame:
        """This run's rows of a table, without the columns that only repeat the scope."""
        if table not in self._frames:
            scope = self.scope_of(table)
            self._frames[table] = self.store.read(table, **scope).drop(columns=list(scope))
        return self._frames[table].copy(deep=False)

    def write(self, table: str, rows: pd.DataFrame, part: Mapping[str, str]) -> None:
        self.forget(table)
        self.store.replace(table, rows, {**self.plan.scope, **part})

    def forget(self, table: str) -> None:
        """Drop the frames that a write to this table outdates."""
        for name in [name for name in self._frames if table in sources(name)]:
            del self._frames[name]

    def once(self, name: str, compute: Callable[[], Any]) -> Any:
        """Keep a value for the rest of this run. `per_run` is the typed way to it."""
        if name not in self._kept:
            self._kept[name] = compute()
        return self._kept[name]


def per_run(compute: Callable[Concatenate[Run, P], T]) -> Callable[Concatenate[Run, P], T]:
    """Compute once a run what follows from its tables. This saves time and carries nothing."""

    @wraps(compute)
    def kept(run: Run, /, *args: P.args, **kwargs: P.kwargs) -> T:
        key = f"{compute.__module__}.{compute.__qualname__}{args}{kwargs}"
        return run.once(key, lambda: compute(run, *args, **kwargs))

    return kept

"""The gated writer: build an asset's rows, audit them, and only then store them in the draft."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from assets.pipeline import Pipeline, Step
from expectations.audit import Check, audit
from underlying import __version__
from underlying.errors import UnderlyingError
from underlying.warehouse.builds import build_label
from underlying.warehouse.catalogue import tables
from underlying.warehouse.drafts import Stamp, VintageDraft
from underlying.warehouse.fingerprint import fingerprint
from underlying.warehouse.run import Run
from underlying.warehouse.store import Store

_VERDICT = ["name", "severity", "passed", "detail"]


@dataclass(frozen=True)
class Audited:
    name: str
    table: str
    part: Mapping[str, str]
    rows: pd.DataFrame
    checks: list[Check]


class GateError(UnderlyingError):
    """A blocking check failed."""

    def __init__(self, message: str, audited: list[Audited] | None = None) -> None:
        super().__init__(message)
        self.audited = audited or []


class Writer:
    """Fills one draft. `run` reads the draft.

    Assets that reach beyond it read `warehouse()`, a private copy of the published file that is
    given the draft's tables first. `edition` names that file as it is now.
    """

    def __init__(
        self,
        pipeline: Pipeline,
        run: Run,
        draft: VintageDraft,
        warehouse: Callable[[], Store] | None = None,
        edition: str = "",
    ) -> None:
        self.pipeline, self.run, self.draft = pipeline, run, draft
        self._warehouse, self._edition = warehouse, edition
        files = [(snapshot.snapshot_id, snapshot.sequence) for snapshot in run.plan.snapshots]
        self._inputs = fingerprint(run.plan.fingerprint, files, __version__)
        self.written: dict[Step, list[Audited]] = {}
        self.merged: dict[Step, list[Audited]] = {}

    def _stamp(self, step: Step) -> Stamp:
        return Stamp(self._inputs, self._edition if step.spans_vintages else "")

    def outdated(self, steps: Iterable[Step]) -> list[Step]:
        return [s for s in steps if self.draft.stamps.get(s.names[0]) != self._stamp(s)]

    def from_other_inputs(self) -> list[str]:
        """The assets that the draft lacks, or holds from other files, settings or methods."""
        held = {name for name, stamp in self.draft.stamps.items() if stamp.inputs == self._inputs}
        return [name for name in self.pipeline.steps if name not in held]

    def write(self, step: Step) -> list[Audited]:
        """Store all of the asset's tables and their checks, or raise and store nothing."""
        run = self.run
        if self._warehouse and self.pipeline.needs_warehouse(step):
            held = [s for s in self.pipeline.upstream(step) if not self.outdated([s])]
            run = replace(run, store=self.merge([*held, *self.written]), _frames={})
        audited = built_and_audited(step, run)
        rows = {one.table: one.rows for one in audited if one.table in step.stored_tables}
        checks = check_rows(audited, self.pipeline.name, run.plan.scope)
        self.draft.put(rows, step.part, checks, self._stamp(step))
        for table in rows:
            self.run.forget(table)
        self.written[step] = audited
        return audited

    def merge(self, steps: Iterable[Step]) -> Store:
        """The copy of the warehouse, with these assets' tables in it."""
        assert self._warehouse is not None
        store = self._warehouse()
        for step in steps:
            if step not in self.merged:
                audited = self.written.get(step) or [self._recall(step, t) for t in step.tables]
                merge_rows(store, audited, self.run.plan.scope)
                self.merged[step] = audited
        return store

    def _recall(self, step: Step, table: str) -> Audited:
        """What an earlier run left in the draft."""
        name, store = step.name_of(table), self.draft.store
        rows = store.read(table, **step.part) if step.build else pd.DataFrame()
        verdicts = store.read("mart.checks", asset=name)[_VERDICT].itertuples(index=False)
        return Audited(name, table, step.part, rows, [Check(*verdict) for verdict in verdicts])


def built_and_audited(step: Step, run: Run) -> list[Audited]:
    built = step.build(run) if step.build else run.read(step.tables[0])
    by_table = {step.tables[0]: built} if isinstance(built, pd.DataFrame) else built
    audited = []
    for table in step.tables:
        rows = by_table[table].assign(**{**run.scope_of(table), **step.part})
        checks = audit(table, rows, run)
        audited.append(Audited(step.name_of(table), table, step.part, rows, checks))
    if blocking := [(one.name, c) for one in audited for c in one.checks if c.blocks]:
        lines = [f"Stopped by the check {c.name} on {name}: {c.detail}" for name, c in blocking]
        raise GateError("\n".join(lines), audited)
    return audited


def merge_rows(store: Store, audited: Iterable[Audited], scope: Mapping[str, str]) -> None:
    for one in audited:
        if not tables()[one.table].is_view:
            store.replace(one.table, one.rows, {**scope, **one.part})


def check_rows(audited: Iterable[Audited], pipeline: str, scope: Mapping[str, str]) -> pd.DataFrame:
    rows = [
        [one.name, *(getattr(c, f) for f in _VERDICT)]
        for one in audited
        for c in one.checks
        if c.applies
    ]
    return pd.DataFrame(rows, columns=["asset", *_VERDICT]).assign(**build_label(pipeline, scope))

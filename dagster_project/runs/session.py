"""One run of one pipeline: take the lock, plan, fill the vintage's draft, publish it."""

import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property, partial
from typing import TYPE_CHECKING

import duckdb

from assets.pipeline import Pipeline, Step
from dagster_project.runs.outcome import Outcome, announce, log
from dagster_project.runs.removal import make_way
from underlying.errors import UnderlyingError, WarehouseError
from underlying.settings import Settings, load_settings
from underlying.warehouse.builds import build_label, is_current, record_build, refuse_mixing
from underlying.warehouse.database import NextWarehouse
from underlying.warehouse.drafts import VintageDraft, draft_path, sweep_drafts
from underlying.warehouse.home import Home
from underlying.warehouse.record import record_readings, restore_record, save_record
from underlying.warehouse.run import Plan, Request, Run
from underlying.warehouse.snapshots import Snapshots
from underlying.warehouse.store import Store

if TYPE_CHECKING:
    from dagster_project.runs.writer import Audited, Writer

Progress = Callable[[str, int, int], None]
_DISK_FAULTS = (
    OSError,
    sqlite3.OperationalError,
    duckdb.IOException,
    duckdb.FatalException,
    duckdb.TransactionException,
)
# Marks a publication whose record and bulletin are still to be written, in case of a kill.
_UNFINISHED = "publication-unfinished"
_FULL_DISK = ("No space left", "disk is full", "quota exceeded", "File too large")


class Session:
    """Use `open_session`."""

    def __init__(self, home: Home, settings: Settings, pipeline: Pipeline, plan: Plan) -> None:
        self.home, self.settings, self.pipeline, self.plan = home, settings, pipeline, plan
        self.progress: Progress = lambda task, done, total: None
        self.from_scratch = False
        self.error: Exception | None = None
        self.is_published = False
        self.warnings: list[str] = []
        self._next: NextWarehouse | None = None
        self._drafts = ExitStack()

    @cached_property
    def was_current(self) -> bool:
        return not self.from_scratch and is_current(self.home, self.pipeline.name, self.plan)

    @cached_property
    def writer(self) -> "Writer":
        path = draft_path(self.home, self.pipeline.name, self.plan.scope)
        return self.writer_for(self.plan, VintageDraft(path), self._warehouse_with_room)

    def writer_for(
        self, plan: Plan, draft: VintageDraft, warehouse: Callable[[], Store] | None = None
    ) -> "Writer":
        from dagster_project.runs.writer import Writer

        self._drafts.callback(draft.close)
        run = Run(draft.store, self.settings, plan, self.home, lambda *a: self.progress(*a))
        is_copied = self.home.warehouse.exists() and not self.from_scratch
        file = self.home.warehouse.stat() if is_copied else None
        edition = f"{file.st_mtime_ns} {file.st_size}" if file else "none"
        return Writer(self.pipeline, run, draft, warehouse or self.warehouse, edition)

    def warehouse(self) -> Store:
        """The private copy that will replace the published file."""
        if self._next is None:
            self._next = NextWarehouse(self.home, self.from_scratch)
            restore_record(Store(self._next.connection), self.home)
        return Store(self._next.connection)

    def _warehouse_with_room(self) -> Store:
        is_new, store = self._next is None, self.warehouse()
        if is_new:
            make_way(store, self.pipeline, self.plan)
        return store

    def materialise(self, step: Step) -> list["Audited"]:
        """Build one asset into the draft, whose upstream assets must be there."""
        writer = self.writer
        if step in writer.written:
            return writer.written[step]
        with self.recording_errors():
            if step in writer.merged:
                # It must not take its own earlier rows for published ones.
                self._discard_copy()
                writer.merged.clear()
            self.progress(step.names[0], len(writer.written), 0)
            return writer.write(step)

    def publish(self) -> None:
        """Bring the draft up to date, merge it into a copy of the warehouse, and put that out."""
        from dagster_project.runs.writer import check_rows

        name, scope, steps = self.pipeline.name, self.plan.scope, self.pipeline.in_order()
        with self.recording_errors():
            for step in self.writer.outdated(steps):
                self.materialise(step)
            store = self.writer.merge(steps)
            checks = check_rows([a for s in steps for a in self.writer.merged[s]], name, scope)
            store.delete("mart.checks", **build_label(name, scope))
            store.insert("mart.checks", checks)
            record_build(store, name, self.plan)
            self.warnings += checks["detail"][~checks["passed"]].tolist()
            self.replace_warehouse([scope["vintage"]] if self.pipeline.by_vintage else [])
            self.writer.draft.delete()
            sweep_drafts(self.home)

    def replace_warehouse(self, vintages: Sequence[str]) -> None:
        """Put out the copy, with these vintages' readings on the record."""
        record_readings(self.warehouse(), vintages)
        # The snapshots go first: the next run loads any that a crash kept from the warehouse.
        for snapshot in self.plan.snapshots:
            Snapshots(self.home, snapshot.subject).accept(snapshot)
        assert self._next is not None
        (self.home.root / _UNFINISHED).touch()
        self._next.publish()
        self._next, self.is_published, self.from_scratch = None, True, False
        self.warnings += _write_side_files(self.home, self.settings)

    @contextmanager
    def recording_errors(self) -> Iterator[None]:
        """Keep the first error, since Dagster swallows it and the outcome needs it."""
        try:
            with disk_faults_explained(self.home):
                yield
        except Exception as error:
            self.error = self.error or error
            raise

    def _discard_copy(self) -> None:
        if self._next:
            self._next.discard()
            self._next = None

    def close(self) -> None:
        with self._drafts:
            self._discard_copy()


def _write_side_files(home: Home, settings: Settings) -> list[str]:
    """The results are out by now, so a fault here is a warning and not a failure."""
    from underlying.bulletin.files import rebuild_bulletin

    warnings = []
    for write in (partial(save_record, home), partial(rebuild_bulletin, home, settings)):
        try:
            write()
        except UnderlyingError as error:
            log.warning("Warning: %s", error)
            warnings.append(str(error))
    (home.root / _UNFINISHED).unlink()
    return warnings


@contextmanager
def disk_faults_explained(home: Home) -> Iterator[None]:
    try:
        yield
    except Exception as e:
        # SQLAlchemy, under Dagster's event log, keeps SQLite's own error as `orig`.
        cause = getattr(e, "orig", e)
        if not isinstance(cause, _DISK_FAULTS):
            raise
        is_full = any(words in str(cause) for words in _FULL_DISK)
        raise WarehouseError(
            f"{'The disk is full' if is_full else 'A file cannot be read or written'} ({cause}). "
            f"The published warehouse is whole. Check the space and permissions in {home.root}, "
            "then run again."
        ) from e


@contextmanager
def open_session(
    home: Home, pipeline: Pipeline, request: Request, on_wait: Callable[[], None] = lambda: None
) -> Iterator[Session]:
    """Plan a run under the home's lock, and afterwards record and announce how it ended."""
    settings = load_settings(home.settings_file)
    with disk_faults_explained(home), home.lock(on_wait), ExitStack() as stack:
        if (home.root / _UNFINISHED).exists() and home.warehouse.exists():
            _write_side_files(home, settings)
        try:
            with disk_faults_explained(home):
                plan = pipeline.plan(home, settings, request)
            refuse_mixing(home, plan)
        except UnderlyingError as error:
            announce(home, settings, Outcome.failed(pipeline.name, request.vintage, error))
            raise
        session = Session(home, settings, pipeline, plan)
        stack.callback(_conclude, session)
        stack.callback(session.close)
        with session.recording_errors():
            yield session


def _conclude(session: Session) -> None:
    name, vintage = session.pipeline.name, session.plan.scope["vintage"]
    if session.error:
        outcome = Outcome.failed(name, vintage, session.error)
    elif session.is_published:
        outcome = Outcome.published(
            name, vintage, [*session.warnings, *session.plan.notes], session.plan
        )
    else:
        return
    announce(session.home, session.settings, outcome)

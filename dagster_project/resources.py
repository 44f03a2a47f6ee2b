"""The one resource: the home's warehouse, which a run fills through a draft."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Self

import dagster as dg
from pydantic import Field, PrivateAttr

from assets.definition import asset_key
from assets.pipeline import PUBLISHED, Pipeline, Step, pipelines
from dagster_project import events
from dagster_project.runs.session import Session, open_session
from dagster_project.runs.writer import Audited, GateError
from underlying.errors import UnderlyingError, WarehouseError
from underlying.warehouse.home import Home
from underlying.warehouse.run import Request

# A command plans before it starts Dagster, and lends the run that session.
LENT: ContextVar[Session | None] = ContextVar("session", default=None)
# Runs that nobody asked for one by one skip a vintage that is current.
_AUTOMATIC = {"dagster/backfill", "dagster/schedule_name", "dagster/sensor_name"}
# Dagster's own job of all assets.
_EVERYTHING = "__ASSET_JOB"
_CURRENT = {"skipped": "already published"}


class Warehouse(dg.ConfigurableResource):
    """The home's warehouse. Tables go through their gates into a draft, which is then published."""

    paths: list[str] = Field(default=[], description="Files or folders to load, as `--from`.")
    demo: bool = Field(default=False, description="Use simulated data, as `--demo`.")
    spec: str | None = Field(default=None, description="A study's spec, as `--spec`.")
    fetch: bool = Field(default=True, description="Ask the live source if no paths are given.")
    _stack: ExitStack = PrivateAttr()
    _opened: Session | UnderlyingError | None = PrivateAttr(default=None)

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Self]:
        with ExitStack() as self._stack:
            self._opened = LENT.get()
            yield self

    def materialise(self, context: dg.AssetExecutionContext, step: Step) -> Iterator[Any]:
        with _as_failure():
            session = self._session(context)
            if _may_skip(context, session):
                for key in context.selected_asset_keys:
                    yield dg.MaterializeResult(asset_key=key, metadata=_CURRENT)
                return
            yield from _catch_up(context, session, session.pipeline.upstream(step))
            try:
                audited = session.materialise(step)
            except GateError as error:
                yield from _selected_checks(context, error.audited)
                raise
        for one in audited:
            if (key := asset_key(one.name)) in context.selected_asset_keys:
                yield dg.MaterializeResult(asset_key=key, metadata=events.table_metadata(one))
        yield from _selected_checks(context, audited)

    def publish(self, context: dg.AssetExecutionContext) -> Iterator[Any]:
        with _as_failure():
            session = self._session(context)
            is_alone = context.run.asset_selection == {context.asset_key}
            if _may_skip(context, session) or (is_alone and session.was_current):
                yield dg.MaterializeResult(metadata=_CURRENT)
                return
            if is_alone and (unfit := session.writer.from_other_inputs()):
                raise WarehouseError(
                    f"Nothing was published: {len(unfit)} assets are not in the draft, or were "
                    f"built from other files or settings ({', '.join(unfit[:5])}). Materialise "
                    f"them first, or the whole {session.pipeline.name} job."
                )
            yield from _catch_up(context, session, session.pipeline.in_order())
            session.publish()
        yield dg.MaterializeResult(
            metadata={**session.plan.scope, "warnings": len(session.warnings)}
        )

    def _session(self, context: dg.AssetExecutionContext) -> Session:
        """Opened at the run's first step, and only once even if that fails."""
        if self._opened is None:
            try:
                self._opened = self._open(context)
            except UnderlyingError as error:
                self._opened = error
        if isinstance(self._opened, UnderlyingError):
            raise self._opened
        _pipeline_of(context, [self._opened.pipeline])
        return self._opened

    def _open(self, context: dg.AssetExecutionContext) -> Session:
        known = pipelines()
        pipeline = known.get(context.job_name) or _pipeline_of(context, list(known.values()))
        vintage = context.partition_key if context.has_partition_key else None
        request = Request(tuple(map(Path, self.paths)), self.demo, vintage, self.spec, self.fetch)
        session = self._stack.enter_context(open_session(Home.locate(), pipeline, request))
        for note in session.plan.notes:
            context.log.warning(note)
        return session


def _pipeline_of(context: dg.AssetExecutionContext, candidates: Sequence[Pipeline]) -> Pipeline:
    run = context.run
    keys = {*(run.asset_selection or ()), *context.assets_def.keys}
    keys |= {check.asset_key for check in context.selected_asset_check_keys}
    if context.job_name == _EVERYTHING and not (run.asset_selection or run.asset_check_selection):
        candidates = []
    for pipeline in candidates:
        if {".".join(key.path) for key in keys} <= {
            *pipeline.steps,
            f"{PUBLISHED}.{pipeline.name}",
        }:
            return pipeline
    raise WarehouseError(
        "This selection spans several pipelines, and a run builds one, since each has its own "
        f"inputs. Launch the jobs one by one: {', '.join(pipelines())}."
    )


def _may_skip(context: dg.AssetExecutionContext, session: Session) -> bool:
    return bool(context.run.tags.keys() & _AUTOMATIC) and session.was_current


def _catch_up(
    context: dg.AssetExecutionContext, session: Session, steps: Sequence[Step]
) -> Iterator[events.Report]:
    """Build those that were not selected, where the draft lacks them or has them outdated."""
    partition = session.plan.scope["vintage"] if session.pipeline.by_vintage else None
    for step in session.writer.outdated(steps):
        context.log.info(f"Building {step.names[0]} first, since the draft needs it.")
        try:
            audited = session.materialise(step)
        except GateError as error:
            yield from (r for one in error.audited for r in events.check_reports(one, partition))
            raise
        yield from (report for one in audited for report in events.reports(one, partition))


def _selected_checks(
    context: dg.AssetExecutionContext, audited: Sequence[Audited]
) -> Iterator[dg.AssetCheckResult]:
    selected = {(key.asset_key, key.name) for key in context.selected_asset_check_keys}
    for result in (result for one in audited for result in events.check_results(one)):
        if (result.asset_key, result.check_name) in selected:
            yield result


@contextmanager
def _as_failure() -> Iterator[None]:
    """A refusal is shown by its message, without a traceback."""
    try:
        yield
    except UnderlyingError as error:
        raise dg.Failure(str(error), allow_retries=False) from None

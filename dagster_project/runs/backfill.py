"""Building many vintages: workers compute and audit, and this process alone writes."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import lru_cache, partial

import dagster as dg
import pandas as pd

from assets.inflation import PIPELINE
from assets.inflation.adjusting import december_of, recall_models, remember_models
from assets.inflation.planning import plan_vintage
from assets.pipeline import Step, stored_tables
from dagster_project import events
from dagster_project.instance import open_instance
from dagster_project.recovery import INFLATION, match_partitions
from dagster_project.runs.removal import make_way
from dagster_project.runs.session import Session, open_session
from dagster_project.runs.worker import Built, Task, build_vintage, stages
from dagster_project.runs.workers import workers
from dagster_project.runs.writer import Audited, check_rows, merge_rows
from underlying.errors import UnderlyingError, WarehouseError
from underlying.warehouse.builds import build_label, record_build, stale
from underlying.warehouse.drafts import VintageDraft
from underlying.warehouse.home import Home
from underlying.warehouse.run import Plan, Request

# What is finished is published this often, so that a killed backfill resumes from there.
PUBLISH_EVERY_SECONDS = 180
# About this many vintages repay a worker for starting Java with its optimising compiler.
MANY = 15
Counter = Callable[[int], AbstractContextManager[Callable[[str], None]]]


def backfill(
    home: Home,
    vintages: Sequence[str],
    scheduler: str | None,
    on_wait: Callable[[], None],
    counting: Counter,
) -> list[str]:
    """Build those that are not current. One that a gate stops does not stop the others."""
    request = Request(vintage=max(vintages), fetch=False)
    with open_session(home, PIPELINE, request, on_wait) as session:
        stored = session.plan.details.intake.holdings()
        plans = [
            plan_vintage(stored, session.plan.snapshots, session.settings, v) for v in vintages
        ]
        if not (plans := stale(home, PIPELINE.name, plans)):
            return []
        with workers(scheduler, len(plans)) as (executor, count), counting(len(plans)) as advance:
            failures = _build_all(
                _Batch(session), _results(session, plans, executor, count), advance
            )
        if failures:
            built = f"Vintages built: {len(plans) - len(failures)}. Failed: {len(failures)}."
            raise UnderlyingError("\n".join([built, *failures]))
    return [plan.scope["vintage"] for plan in plans]


def _build_all(
    batch: "_Batch", results: Iterator[tuple[Plan, Built]], advance: Callable[[str], None]
) -> list[str]:
    failures, published_at = [], time.monotonic()
    try:
        for plan, built in results:
            if built.error:
                failures.append(f"Vintage {plan.scope['vintage']}: {built.error}")
            else:
                batch.add(plan, built.audited)
            advance(plan.scope["vintage"])
            if time.monotonic() - published_at > PUBLISH_EVERY_SECONDS:
                batch.publish()
                published_at = time.monotonic()
    except (KeyboardInterrupt, WorkerLost):
        batch.publish()
        raise
    batch.publish()
    return sorted(failures)


class _Batch:
    """The vintages that are in the copy of the warehouse, and not yet published."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._plans: list[Plan] = []
        self._reports: list[events.Report] = []
        self._loaded = self._build(stages().loading, session.plan)

    def _build(self, steps: Sequence[Step], plan: Plan) -> list[Audited]:
        """Tables that span vintages, which are built here once for all of them."""
        writer = self._session.writer_for(plan, VintageDraft())
        audited = [one for step in steps for one in writer.write(step)]
        checks = check_rows(audited, PIPELINE.name, plan.scope)
        writer.merge(steps).replace("mart.checks", checks, {})
        return audited

    def add(self, plan: Plan, audited: list[Audited]) -> None:
        """All of a vintage or none of it, even if Ctrl-C comes in the middle."""
        store = self._session.warehouse()
        with store.transaction():
            make_way(store, PIPELINE, plan)
            merge_rows(store, audited, plan.scope)
            checks = check_rows(audited, PIPELINE.name, plan.scope)
            store.replace("mart.checks", checks, build_label(PIPELINE.name, plan.scope))
            record_build(store, PIPELINE.name, plan)
            # Before the commit, so that no vintage is published without its record.
            self._plans.append(plan)
        self._reports += [r for one in audited for r in events.reports(one, plan.scope["vintage"])]

    def publish(self) -> None:
        """Bring the real-time tables up to date, publish, and only then tell Dagster."""
        if not self._plans:
            return
        shared = self._loaded + self._build(stages().history, max(self._plans, key=_month))
        vintages = sorted(plan.scope["vintage"] for plan in self._plans)
        self._session.replace_warehouse(vintages)
        reports, self._plans, self._reports = self._reports, [], []
        for vintage in vintages:
            reports += [report for one in shared for report in events.reports(one, vintage)]
            reports.append(dg.AssetMaterialization(INFLATION, "By backfill.", partition=vintage))
        with open_instance(self._session.home) as instance:
            events.report_backfill(instance, reports)
            match_partitions(instance, self._session.home)


class WorkerLost(WarehouseError):
    """A vintage could not be built because its workers died."""


def _results(
    session: Session, plans: list[Plan], executor: Executor, count: int
) -> Iterator[tuple[Plan, Built]]:
    """The first vintage of each seasonal year goes alone, and the rest reuse its models."""
    years: dict[pd.Timestamp, list[Plan]] = {}
    # January identifies models of its own, so it has none to hand on.
    for plan in sorted(plans, key=lambda plan: (_month(plan).month == 1, _month(plan))):
        years.setdefault(december_of(_month(plan)), []).append(plan)
    leaders = deque(year.pop(0) for year in years.values())
    running: dict[Future[Built], Plan] = {}
    raw_rows = lru_cache(4)(partial(_raw_rows, session))

    def submit(plan: Plan) -> None:
        task = replace(_task(session, plan, raw_rows), is_one_of_many=len(plans) > MANY * count)
        running[executor.submit(build_vintage, task)] = plan

    while leaders or running:
        while leaders and len(running) <= count:
            submit(leaders.popleft())
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            plan, built = running.pop(future), _outcome(future)
            if followers := years.pop(december_of(_month(plan)), []):
                remember_models(session.home, _month(plan), built.models)
            # All at once, so that the workers have work while this process publishes.
            for follower in followers:
                submit(follower)
            yield plan, built


def _outcome(future: Future[Built]) -> Built:
    error = future.exception()
    # Dask retries a lost worker's task by itself, and gives up with a KilledWorker.
    if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
        raise WorkerLost("A worker died, perhaps for lack of memory. The same command resumes.")
    if isinstance(error, Exception) and not isinstance(error, UnderlyingError):
        return Built(error=f"{type(error).__name__}: {error}. Report this as a fault.")
    return future.result()


def _month(plan: Plan) -> pd.Timestamp:
    return pd.Timestamp(plan.scope["vintage"])


def _raw_rows(session: Session, files: frozenset[str]) -> dict[str, pd.DataFrame]:
    store = session.warehouse()
    return {
        table: pd.concat(store.read(table, snapshot_id=file) for file in sorted(files))
        for table in stored_tables(stages().loading)
    }


def _task(
    session: Session, plan: Plan, raw_rows: Callable[[frozenset[str]], dict[str, pd.DataFrame]]
) -> Task:
    files = {held.snapshot_id for role in plan.details.inputs.by_role.values() for held in role}
    details = replace(plan.details, models=recall_models(session.home, _month(plan)))
    return Task(replace(plan, details=details), session.settings, raw_rows(frozenset(files)))

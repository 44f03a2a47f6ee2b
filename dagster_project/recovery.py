"""Putting Dagster's account right after a kill or a power cut."""

import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

import dagster as dg

from assets.pipeline import PUBLISHED
from dagster_project.instance import COMMAND_TAG
from underlying.warehouse.home import Home
from underlying.warehouse.state import built_vintages

INFLATION = dg.AssetKey([PUBLISHED, "inflation"])
# A live run holds the home's lock, or waits for it, within this many seconds of each status.
_SECONDS_TO_LOCK = {
    dg.DagsterRunStatus.STARTING: 180,
    dg.DagsterRunStatus.STARTED: 30,
    dg.DagsterRunStatus.CANCELING: 30,
}
_KILLED = "The process ended before the run did."


def close_killed_commands(instance: dg.DagsterInstance) -> None:
    """A command starts its run under the lock, so any other is dead. Call this holding it."""
    started = dg.RunsFilter(statuses=[dg.DagsterRunStatus.STARTED], tags={COMMAND_TAG: "true"})
    for record in instance.get_run_records(started):
        # The UI copies the tag to a run that it resumes, and that one may be waiting.
        if not record.dagster_run.parent_run_id:
            instance.report_run_failed(record.dagster_run, _KILLED)


def close_killed_runs(instance: dg.DagsterInstance, home: Home) -> None:
    """Fail the runs that hold the queue's one slot although nothing holds the lock."""
    suspects = set(_overdue(instance))
    # A run frees the lock just before it ends, and one that waits takes it within a second.
    for _ in range(2):
        if not suspects or home.is_locked():
            return
        time.sleep(1)
    for run_id, run in _overdue(instance).items():
        if run_id in suspects:
            instance.report_run_failed(run, _KILLED)


def recently_killed(instance: dg.DagsterInstance) -> list[dg.DagsterRun]:
    """A run that fails by itself records why. One that is closed from outside does not."""
    since = datetime.now(UTC) - timedelta(days=1)
    failed = dg.RunsFilter(statuses=[dg.DagsterRunStatus.FAILURE], updated_after=since)
    runs = [record.dagster_run for record in instance.get_run_records(failed)]
    return [run for run in runs if "dagster/failure_reason" not in run.tags]


def _overdue(instance: dg.DagsterInstance) -> dict[str, dg.DagsterRun]:
    records = instance.get_run_records(dg.RunsFilter(statuses=list(_SECONDS_TO_LOCK)))
    return {
        record.dagster_run.run_id: record.dagster_run
        for record in records
        if time.time() - record.update_timestamp.timestamp()
        > _SECONDS_TO_LOCK[record.dagster_run.status]
    }


def published_partitions(instance: dg.DagsterInstance) -> Iterator[str]:
    cursor, has_more = None, True
    while has_more:
        records, cursor, has_more = instance.fetch_materializations(INFLATION, 1000, cursor)
        yield from (record.partition_key for record in records if record.partition_key)


def match_partitions(instance: dg.DagsterInstance, home: Home) -> None:
    """Make the partitions of `published/inflation` those that the warehouse holds."""
    listed = set(published_partitions(instance))
    held = {vintage.name for vintage in built_vintages(home)}
    if listed - held:
        # Dagster cannot forget one partition.
        instance.wipe_assets([INFLATION])
        listed = set()
    for vintage in sorted(held - listed):
        event = dg.AssetMaterialization(INFLATION, "Found in the warehouse.", partition=vintage)
        instance.report_runless_asset_event(event)

"""What Dagster's daemon runs: the release schedule, the inbox, recovery and freshness."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

import dagster as dg

from assets.definition import asset_key
from assets.inflation.raw import SOURCE
from assets.pipeline import Pipeline, pipelines
from dagster_project.instance import COMMAND_TAG
from dagster_project.recovery import close_killed_runs, match_partitions, recently_killed
from dagster_project.runs.outcome import Outcome, announce
from underlying import release_calendar
from underlying.basket.releases import holdings, releases
from underlying.errors import InputError, UnrecognisedFile
from underlying.release_calendar import Freshness, freshness, newest_released, release_time
from underlying.settings import load_settings
from underlying.sources import read_file
from underlying.warehouse.cpi_intake import SUBJECT, read_release
from underlying.warehouse.home import Home
from underlying.warehouse.inbox import files_in
from underlying.warehouse.snapshots import Snapshots, content_id
from underlying.warehouse.state import built_vintages, lacks_published_tables, newest_built

JOB = "inflation"
TIMEZONE = "Europe/Istanbul"
TICK = timedelta(minutes=5)
# A file that cannot be read and has not changed for this long is damaged, not half copied.
LONGEST_COPY = timedelta(minutes=10)
# A run that keeps being killed, perhaps for lack of memory, is not tried for ever.
ATTEMPT_TAG, MOST_ATTEMPTS = "underlying/attempt", 3
_MISSED_TAG = "underlying/missed"
_UNFINISHED = [
    dg.DagsterRunStatus.QUEUED,
    dg.DagsterRunStatus.STARTING,
    dg.DagsterRunStatus.STARTED,
]


def _is_time_to_try(late_by: timedelta) -> bool:
    """Every tick of the first hour, and then once an hour."""
    return late_by < timedelta(hours=1) or late_by % timedelta(hours=1) < TICK


def _due(home: Home, moment: datetime) -> tuple[str, timedelta, bool] | None:
    """The month to fetch, how late it is, and whether that is past its retry days."""
    settings = load_settings(home.settings_file)
    if not (calendar := settings.economy.calendar) or settings.economy.source == "files":
        return None
    month = newest_released(moment, calendar)
    late_by = moment - release_time(month, calendar)
    return month, late_by, late_by > timedelta(settings.automation.retry_days + calendar.late_days)


@dg.schedule(
    cron_schedule="*/5 * * * *",
    job_name=JOB,
    execution_timezone=TIMEZONE,
    default_status=dg.DefaultScheduleStatus.RUNNING,
)
def cpi_release(context: dg.ScheduleEvaluationContext) -> dg.RunRequest | dg.SkipReason:
    """From each release time, ask for the new month until it is built from all its tables."""
    home, moment = Home.locate(), context.scheduled_execution_time
    if not (due := _due(home, moment)):
        return dg.SkipReason("This economy has no live source. Its files come by the inbox.")
    (month, late_by, is_past), newest = due, newest_built(home)
    if newest and newest.is_simulated:
        return dg.SkipReason("This home holds simulated data.")
    if newest and newest.name >= month and not lacks_published_tables(home, month):
        return dg.SkipReason(f"{month} is built.")
    if is_past:
        return dg.SkipReason(f"{month} is past its retry days. Run `underlying refresh`.")
    if not _is_time_to_try(late_by):
        return dg.SkipReason(f"{month} is late; the next try is on the hour.")
    under_way = dg.RunsFilter(statuses=_UNFINISHED, tags={"dagster/partition": month})
    if context.instance.get_run_records(under_way, limit=1):
        return dg.SkipReason(f"A run for {month} is under way.")
    return dg.RunRequest(partition_key=month)


def _vintages_for_inbox(home: Home) -> list[str]:
    """The built vintages that new files correct, and then the newest; none without a new file."""
    snapshots, held = Snapshots(home, SUBJECT), []
    economy = load_settings(home.settings_file).economy
    in_use = {snapshot.snapshot_id for snapshot in snapshots.accepted()}
    for path in files_in(home.inbox):
        key = content_id(content := read_file(path))
        if key not in in_use and not snapshots.is_withdrawn(key):
            # The run notes each unrelated file that it skips.
            with suppress(UnrecognisedFile):
                held += holdings(key, read_release(economy, content, path.name))
    built = {vintage.name for vintage in built_vintages(home)}
    known = built | {release.last_month for release in releases(held)}
    corrected = built & {one.last_month for one in held if one.is_priced}
    return sorted({*corrected, max(known)}) if held and known else []


@dg.sensor(job_name=JOB, minimum_interval_seconds=30, default_status=dg.DefaultSensorStatus.RUNNING)
def inbox(context: dg.SensorEvaluationContext) -> list[dg.RunRequest] | dg.SkipReason:
    """Build when the inbox has new files that have stopped changing and can be read whole."""
    home, moment = Home.locate(), release_calendar.now()
    listing = [[str(p), p.stat().st_size, p.stat().st_mtime_ns] for p in files_in(home.inbox)]
    state = json.loads(context.cursor or "{}")
    if listing != state.get("listing"):
        context.update_cursor(json.dumps({"listing": listing, "since": moment.isoformat()}))
        return dg.SkipReason("The inbox has changed. Waiting for any copy to finish.")
    if state.get("is_handled"):
        return dg.SkipReason("Nothing is new in the inbox.")
    try:
        months = _vintages_for_inbox(home)
    except InputError as error:
        if moment - datetime.fromisoformat(state["since"]) < LONGEST_COPY:
            return dg.SkipReason(f"Waiting, in case this is still being copied: {error}")
        announce(home, load_settings(home.settings_file), Outcome.failed(JOB, None, error))
        months = []
    context.update_cursor(json.dumps(state | {"is_handled": True}))
    if not months:
        return dg.SkipReason("The inbox holds no new CPI file that can be built.")
    offline = {"resources": {"warehouse": {"config": {"fetch": False}}}}
    return [dg.RunRequest(partition_key=month, run_config=offline) for month in months]


def _again(run: dg.DagsterRun) -> Iterator[dg.RunRequest]:
    attempt = int(run.tags.get(ATTEMPT_TAG, 1)) + 1
    if run.job_name in pipelines() and COMMAND_TAG not in run.tags and attempt <= MOST_ATTEMPTS:
        yield dg.RunRequest(
            run_key=f"after {run.run_id}",
            job_name=run.job_name,
            partition_key=run.tags.get("dagster/partition"),
            run_config=run.run_config,
            asset_selection=list(run.asset_selection) if run.asset_selection else None,
            tags={ATTEMPT_TAG: str(attempt)},
        )


def _slept_through(home: Home, instance: dg.DagsterInstance) -> Iterator[dg.RunRequest]:
    """The due month, if it is still missing after the schedule's retry days."""
    if not (due := _due(home, release_calendar.now())):
        return
    (month, _, is_past), newest = due, newest_built(home)
    is_missing = newest and not newest.is_simulated and newest.name < month
    # Once a day, since the network may not be up yet when the service is.
    tried = instance.get_run_records(dg.RunsFilter(tags={_MISSED_TAG: month}))
    if is_missing and is_past and len(tried) < MOST_ATTEMPTS:
        key = f"missed {month} on {release_calendar.now():%Y-%m-%d}"
        yield dg.RunRequest(key, job_name=JOB, partition_key=month, tags={_MISSED_TAG: month})


def recovery_sensor(jobs: Sequence[Any]) -> dg.SensorDefinition:
    @dg.sensor(
        jobs=jobs, minimum_interval_seconds=30, default_status=dg.DefaultSensorStatus.RUNNING
    )
    def recovery(context: dg.SensorEvaluationContext) -> Iterator[dg.RunRequest]:
        """Close the runs that were killed and start them again, and list what is published."""
        home = Home.locate()
        home.create()
        close_killed_runs(context.instance, home)
        # Run keys keep these from being started twice, and a tick that fails loses none.
        for run in recently_killed(context.instance):
            yield from _again(run)
        if not home.is_locked():
            match_partitions(context.instance, home)
            yield from _slept_through(home, context.instance)

    return recovery


def _freshness(home: Home) -> Freshness:
    newest = newest_built(home)
    if newest and newest.is_simulated:
        return Freshness(False, "Simulated data have no release calendar.")
    settings, name = load_settings(home.settings_file), newest.name if newest else None
    return freshness(
        name, release_calendar.now(), settings.automation.grace_hours, settings.economy
    )


source = dg.AssetSpec(
    asset_key(SOURCE),
    description="The economy's monthly CPI release: from its live source, or as files.",
    group_name="raw",
)


@dg.asset_check(asset=source.key, description="The newest vintage is the one that is due.")
def release_is_fresh() -> dg.AssetCheckResult:
    verdict = _freshness(Home.locate())
    return dg.AssetCheckResult(passed=not verdict.is_overdue, metadata={"detail": verdict.text})


freshness_job = dg.define_asset_job("freshness", dg.AssetSelection.checks(release_is_fresh))


@dg.sensor(
    job=freshness_job, minimum_interval_seconds=60, default_status=dg.DefaultSensorStatus.RUNNING
)
def freshness_watch(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
    """Run the freshness check whenever its verdict changes, and announce an overdue release."""
    home = Home.locate()
    verdict = _freshness(home)
    if verdict.text == context.cursor:
        return dg.SkipReason(verdict.text)
    context.update_cursor(verdict.text)
    if verdict.is_overdue:
        overdue = Outcome("freshness", None, "failed", verdict.text)
        announce(home, load_settings(home.settings_file), overdue)
    return dg.RunRequest()


def study_schedule(pipeline: Pipeline) -> dg.ScheduleDefinition:
    """Stopped until switched on in the UI, since a study needs a key or files of its own."""
    return dg.ScheduleDefinition(
        name=f"{pipeline.name}_monthly",
        job_name=pipeline.name,
        cron_schedule=pipeline.cron,
        execution_timezone=TIMEZONE,
    )

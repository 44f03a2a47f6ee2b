"""What the service does by itself after a kill or a power cut."""

import time
from datetime import datetime

import dagster as dg
import duckdb
import pytest

from dagster_project import recovery
from dagster_project.automation import ATTEMPT_TAG, MOST_ATTEMPTS
from dagster_project.definitions import defs
from dagster_project.instance import open_instance
from underlying.release_calendar import ISTANBUL
from underlying.warehouse.home import Home

OFFLINE = {"resources": {"warehouse": {"config": {"fetch": False}}}}


@pytest.fixture
def instance(home, monkeypatch):
    monkeypatch.setenv("UNDERLYING_HOME", str(home))
    with open_instance(Home(home)) as opened:
        yield opened


def tick(instance):
    context = dg.build_sensor_context(instance, definitions=defs)
    return defs.resolve_sensor_def("recovery").evaluate_tick(context).run_requests


def started(instance, **tags):
    tags = {"dagster/partition": "2025-09", **tags}
    status = dg.DagsterRunStatus.STARTED
    return instance.add_run(
        dg.DagsterRun("inflation", run_config=OFFLINE, tags=tags, status=status)
    )


@pytest.fixture
def a_minute_later(monkeypatch):
    class Clock:
        sleep = staticmethod(lambda seconds: None)
        time = staticmethod(lambda: time.time() + 60)

    return lambda: monkeypatch.setattr(recovery, "time", Clock)


def test_a_killed_run_frees_the_slot_and_is_started_again(home, instance, a_minute_later):
    run = started(instance)
    assert tick(instance) == []
    a_minute_later()
    with Home(home).lock():
        assert tick(instance) == []
    [again] = tick(instance)
    assert (again.job_name, again.partition_key, again.run_config) == (
        "inflation",
        "2025-09",
        OFFLINE,
    )
    assert instance.get_run_by_id(run.run_id).status == dg.DagsterRunStatus.FAILURE
    assert [request.run_key for request in tick(instance)] == [again.run_key]


def test_a_run_that_is_always_killed_is_given_up(instance, a_minute_later):
    run = started(instance, **{ATTEMPT_TAG: str(MOST_ATTEMPTS)})
    a_minute_later()
    assert tick(instance) == []
    assert instance.get_run_by_id(run.run_id).status == dg.DagsterRunStatus.FAILURE


def test_a_month_that_the_service_slept_through_is_asked_for(home, instance, monkeypatch):
    with duckdb.connect(home / "warehouse.duckdb") as connection:
        connection.execute("update mart.vintages set is_simulated = false")
    asked = []
    for day in (5, 20):
        moment = datetime(2025, 10, day, tzinfo=ISTANBUL)
        monkeypatch.setattr("underlying.release_calendar.now", lambda moment=moment: moment)
        asked.append([request.partition_key for request in tick(instance)])
    assert asked == [[], ["2025-09"]]


def test_the_published_partitions_are_put_right(instance):
    instance.wipe_assets([recovery.INFLATION])
    stray = dg.AssetMaterialization(recovery.INFLATION, partition="2020-01")
    instance.report_runless_asset_event(stray)
    tick(instance)
    assert sorted(recovery.published_partitions(instance)) == ["2025-07", "2025-08"]

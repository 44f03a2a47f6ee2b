import os
import signal
import threading
import time
from concurrent.futures import Executor, Future

import dagster as dg
import duckdb
import pandas as pd
import pytest

from assets.definition import asset_key
from assets.inflation import PIPELINE
from dagster_project.events import report_backfill
from dagster_project.instance import open_instance
from dagster_project.recovery import published_partitions
from dagster_project.runs.worker import stages
from tests.helpers import query, underlying
from underlying.warehouse.home import Home


def forget(home, vintage):
    """Make a built vintage look as if other settings had made it."""
    with duckdb.connect(home / "warehouse.duckdb") as connection:
        connection.execute("update mart.builds set fingerprint = '' where vintage = ?", [vintage])
        connection.execute(
            "update staging.measures set monthly_pct = 0 where vintage = ?", [vintage]
        )


def assert_as_built_alone(home, built_home, vintage):
    for table in {table for step in stages().vintage for table in step.tables} | {"mart.dfm_news"}:
        sql = f"from {table} where vintage = '{vintage}' order by all"
        pd.testing.assert_frame_equal(query(home, sql), query(built_home, sql), atol=1e-12, rtol=0)


def test_a_backfill_equals_vintages_built_alone_and_skips_the_current(home, built_home):
    forget(home, "2025-08")
    result = underlying("backfill", "--since", "2025-07", "--home", home)
    assert "built: 1. Already current: 1." in result.out
    assert "left" in result.err
    assert_as_built_alone(home, built_home, "2025-08")
    with open_instance(Home(home)) as instance:
        again = dg.AssetCheckEvaluation(
            asset_key("mart.weights"), "schema", True, partition="2025-08"
        )
        report_backfill(instance, [again])
    record = "from mart.published_readings order by all"
    pd.testing.assert_frame_equal(query(home, record), query(built_home, record), check_exact=True)
    assert "built: 0." in underlying("backfill", "--since", "2025-07", "--home", home).out


class AtOnce(Executor):
    """In a thread, a worker's reads would be counted against the lineage of the parent's assets."""

    def submit(self, work, *arguments):
        future = Future()
        future.set_result(work(*arguments))
        return future


@pytest.fixture
def in_this_process(monkeypatch):
    monkeypatch.setattr("dagster_project.runs.workers.ProcessPoolExecutor", lambda *a: AtOnce())


def test_a_vintage_that_fails_does_not_stop_the_others(home, in_this_process, monkeypatch):
    from dagster_project.runs import worker

    build = worker.build_vintage
    monkeypatch.setattr(
        "dagster_project.runs.backfill.build_vintage",
        lambda task: (
            worker.Built(error="a gate") if task.plan.scope["vintage"] == "2025-05" else build(task)
        ),
    )
    result = underlying("backfill", "--since", "2025-05", "--home", home)
    assert (result.status, "Vintage 2025-05: a gate" in result.err) == (1, True)
    assert query(home, "from mart.vintages order by all")["vintage"].tolist() == [
        "2025-06",
        "2025-07",
        "2025-08",
    ]
    with open_instance(Home(home)) as instance:
        assert set(published_partitions(instance)) == {"2025-06", "2025-07", "2025-08"}
        for name in PIPELINE.steps:
            assert "2025-06" in instance.get_materialized_partitions(asset_key(name)), name


def test_an_interrupted_backfill_keeps_what_it_finished(home, in_this_process, monkeypatch):
    from dagster_project.runs import backfill

    results = backfill._results

    def interrupted(*arguments):
        yield next(results(*arguments))
        raise KeyboardInterrupt

    monkeypatch.setattr(backfill, "_results", interrupted)
    assert underlying("backfill", "--since", "2025-05", "--home", home).status != 0
    assert query(home, "from mart.vintages order by all")["vintage"].tolist() == [
        "2025-05",
        "2025-07",
        "2025-08",
    ]


def test_a_dask_cluster_finishes_although_a_worker_is_lost_midway(home, built_home):
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    forget(home, "2025-07")
    forget(home, "2025-08")
    killed = []
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with (
        distributed.LocalCluster(host="127.0.0.1", **options) as cluster,
        cluster.get_client() as client,
    ):
        pids = client.run(os.getpid)

        def kill_the_first_busy_worker():
            deadline = time.monotonic() + 120
            while not killed and time.monotonic() < deadline:
                time.sleep(0.2)
                killed.extend([pids[w] for w, tasks in client.processing().items() if tasks][:1])
            os.kill(killed[0], signal.SIGKILL)

        killer = threading.Thread(target=kill_the_first_busy_worker)
        killer.start()
        address = cluster.scheduler_address
        result = underlying(
            "backfill", "--since", "2025-07", "--scheduler", address, "--home", home
        )
        killer.join()
    assert (result.status, len(killed)) == (0, 1), result.text
    assert_as_built_alone(home, built_home, "2025-07")
    assert_as_built_alone(home, built_home, "2025-08")


def test_an_address_that_is_no_scheduler_is_refused(home):
    pytest.importorskip("distributed", reason="the dask extra is not installed")
    forget(home, "2025-08")
    result = underlying(
        "backfill", "--since", "2025-08", "--scheduler", "bad://127.0.0.1", "--home", home
    )
    assert (result.status, "No Dask scheduler answers" in result.err) == (1, True)

"""Kill a small run at each of its file operations in turn, and starve it of disk space.

Run as a program by test_faults.py, because it forks and the test process holds a JVM.
"""

import itertools
import os
import resource
import shutil
import signal
import sys
from pathlib import Path

import dagster_project.runs.writer  # noqa: F401  (imported once here, and not in each child)
from assets.pipeline import Pipeline
from assets.snapshots import snapshots_asset
from dagster_project.runs.session import open_session
from underlying.errors import WarehouseError
from underlying.warehouse.database import published
from underlying.warehouse.home import Home
from underlying.warehouse.run import Plan, Request
from underlying.warehouse.snapshots import Snapshots


def plan(home, settings, request):
    snapshots = Snapshots(home, "cpi")
    offered = snapshots.keep(request.vintage.encode(), request.vintage, "file", True)
    return Plan({"vintage": request.vintage}, tuple(snapshots.line_up([offered])), request.vintage)


PIPELINE = Pipeline("inflation", "", (snapshots_asset("cpi", "raw"),), plan)


def build(home, vintage):
    with open_session(home, PIPELINE, Request(vintage=vintage)) as session:
        if not session.was_current:
            session.publish()


def in_child(action):
    if pid := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    status = 70
    try:
        status = action() or 0
    except WarehouseError as error:
        print(error, flush=True)
        status = 1
    finally:
        os._exit(status)


def vintages_in(home):
    """1 for the old warehouse and 2 for the new; anything between fails."""
    with published(home) as connection:
        sql = "select count(*) from raw.snapshots union select count(*) from mart.builds"
        [(count,)] = connection.execute(sql).fetchall()
    return count


def killed_at(step, home):
    steps = itertools.count()

    def hook(event, arguments):
        if event in ("os.rename", "shutil.rmtree", "shutil.copyfile") and next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(hook)
    build(home, "2025-02")


def starved_at(size, home):
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
    build(home, "2025-02")


def attempt(root, fault):
    """The faulty run's status, and what it left. The next run must succeed."""
    shutil.rmtree(root / "home", ignore_errors=True)
    home = Home(shutil.copytree(root / "start", root / "home"))
    status = in_child(lambda: fault(home))
    left = in_child(lambda: vintages_in(home))
    assert in_child(lambda: build(home, "2025-02") or vintages_in(home)) == 2
    return status, left


def main(root):
    start = Home(root / "start")
    assert in_child(lambda: build(start, "2025-01")) == 0
    left_by_kills = []
    for step in itertools.count():
        status, left = attempt(root, lambda home, step=step: killed_at(step, home))
        if status == 0:
            break
        assert status == -signal.SIGKILL
        left_by_kills.append(left)
    assert left_by_kills == sorted(left_by_kills) and set(left_by_kills) == {1, 2}, left_by_kills
    for size in (50, 100_000, start.warehouse.stat().st_size):
        assert attempt(root, lambda home, size=size: starved_at(size, home)) == (1, 1), size
    print(f"{len(left_by_kills)} kills survived")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

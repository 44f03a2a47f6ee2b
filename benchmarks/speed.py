"""Whole commands beside the economist's script, in one run, by wall time and peak memory.

python -m benchmarks.speed ../shared/data/cpi-2003base [--only backfill dask ...] [--write]

A shared machine's pace drifts, so the script runs before and after each piece of work.
"""

import argparse
import compileall
import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from benchmarks.docs import markdown, rewrite_section
from underlying.demo import demo_files, simulate_basket

SCRIPT = Path(__file__).with_name("economist_script.py")
# The homes hold 150 and 15 vintages up to June, and July is the next month.
SINCE, SINCE_SHORT, UNTIL, NEXT = "2013-01", "2024-04", "2025-06", "2025-07"
ROUNDS = 3
QUERY = "select * from mart.latest_measures order by month desc limit 15"


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    cpu_seconds: float = 0.0

    def per(self, count: int) -> "Cost":
        return Cost(self.seconds / count, self.megabytes, self.cpu_seconds / count)


def typical(costs: list[Cost]) -> Cost:
    """The median times, and the highest memory."""
    seconds, megabytes, cpu_seconds = zip(*map(astuple, costs), strict=True)
    return Cost(float(np.median(seconds)), max(megabytes), float(np.median(cpu_seconds)))


# The work, its cost, the seconds that it is measured against, and the ratio aimed at if any.
Row = tuple[str, Cost, float, float | None]


def _children_cpu_seconds() -> float:
    live = sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children(recursive=True))
    return live + os.times().children_user + os.times().children_system


def measure(*command: object, cwd: Path | None = None) -> Cost:
    """Memory and CPU time are summed over all child processes, a Dask cluster's among them."""
    started, used, peak = time.perf_counter(), _children_cpu_seconds(), 0
    with tempfile.TemporaryFile("w+") as log:
        arguments = [sys.executable, *map(str, command)]
        process = psutil.Popen(arguments, cwd=cwd, stdout=log, stderr=subprocess.STDOUT)
        while process.poll() is None:
            # A process may end between being listed and being measured.
            with contextlib.suppress(psutil.NoSuchProcess):
                family = psutil.Process().children(recursive=True)
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with contextlib.suppress(psutil.TimeoutExpired):
                process.wait(0.25)
        if process.returncode:
            log.seek(0)
            raise SystemExit(f"{arguments} failed:\n{log.read()}")
    return Cost(time.perf_counter() - started, peak / 2**20, _children_cpu_seconds() - used)


def underlying(home: Path, *arguments: object) -> Cost:
    return measure("-m", "dagster_project", *arguments, "--home", home)


class Bench:
    """The homes that several parts share, each built when it is first needed."""

    def __init__(self, data: Path, scratch: Path) -> None:
        self.data, self.scratch = data, scratch
        self.scripts: list[Cost] = []
        self.run_script()

    def run_script(self) -> None:
        workbook = max(self.data.glob("*expenditure_group*"))
        self.scripts.append(measure(SCRIPT, workbook, cwd=self.scratch))

    def beside_script(
        self, work: dict[str, Callable[[], Cost]], rounds: int = 1
    ) -> tuple[dict[str, Cost], float]:
        """Each piece's cost, and the script's seconds around them."""
        costs: dict[str, list[Cost]] = {name: [] for name in work}
        for _ in range(rounds):
            for name, run in work.items():
                costs[name].append(run())
            self.run_script()
        script = typical(self.scripts[-rounds - 1 :])
        return {name: typical(own) for name, own in costs.items()}, script.seconds

    def fresh(self, name: str, like: Path | None = None) -> Path:
        home = self.scratch / name
        if home.exists():
            shutil.rmtree(home)
        return shutil.copytree(like, home) if like else home

    @cached_property
    def june(self) -> Path:
        later = shutil.ignore_patterns("*2025-0[79]*")
        files = shutil.copytree(self.data, self.fresh("files"), ignore=later)
        underlying(self.fresh("june"), "refresh", "--from", files)
        return self.scratch / "june"

    def backfill(self, since: str, *options: str) -> Cost:
        home = self.fresh(f"since-{since}", self.june)
        cost = underlying(home, "backfill", "--since", since, *options)
        return cost.per(len(pd.period_range(since, UNTIL, freq="M")) - 1)

    def history(self, since: str) -> Path:
        if not (self.scratch / f"since-{since}").exists():
            self.backfill(since)
        return self.scratch / f"since-{since}"

    def next_month(self, history: Path) -> Cost:
        july = next(self.data.glob(f"*expenditure_group*{NEXT}*"))
        return underlying(self.fresh("next", history), "refresh", "--from", july)

    def on_dask(self, workers: int) -> Cost:
        from distributed import LocalCluster

        options = {"threads_per_worker": 1, "dashboard_address": None, "memory_limit": 0}
        with LocalCluster(n_workers=workers, host="127.0.0.1", **options) as cluster:
            return self.backfill(SINCE_SHORT, "--scheduler", cluster.scheduler_address)


def backfill(bench: Bench) -> Iterator[Row]:
    name = f"Backfill from {SINCE}, per vintage"
    costs, script = bench.beside_script({name: partial(bench.backfill, SINCE)})
    yield name, costs[name], script, 0.08


def dask(bench: Bench) -> Iterator[Row]:
    work = {
        f"Backfill from {SINCE_SHORT} on {name}, per vintage": partial(bench.on_dask, count)
        for count, name in ((1, "one Dask worker"), (2, "two Dask workers"))
    }
    costs, script = bench.beside_script(work)
    yield from ((name, cost, script, None) for name, cost in costs.items())


def refreshes(bench: Bench) -> Iterator[Row]:
    load, first = ("refresh", "--from", bench.data), bench.scratch / "first"
    long, short = "Next month, after 150 vintages", "Next month, after 15 vintages"
    work = {
        long: (partial(bench.next_month, bench.history(SINCE)), 0.5),
        short: (partial(bench.next_month, bench.history(SINCE_SHORT)), None),
        "First refresh": (lambda: underlying(bench.fresh("first"), *load), 0.9),
        "`refresh --demo`": (lambda: underlying(bench.fresh("demo"), "refresh", "--demo"), 0.9),
        "A refresh with nothing new": (partial(underlying, first, *load), 0.07),
        "`sql`": (partial(underlying, first, "sql", QUERY), 0.02),
        "`status`": (partial(underlying, first, "status"), None),
    }
    costs, script = bench.beside_script({name: run for name, (run, _) in work.items()}, ROUNDS)
    yield from ((name, cost, script, work[name][1]) for name, cost in costs.items())
    yield f"{long}, against 15", costs[long], costs[short].seconds, 1.15


def floors(bench: Bench) -> Iterator[Row]:
    run = partial(measure, "-m", "benchmarks.floor")
    work = {
        "The imports alone": partial(run, "imports"),
        "Seasonal fits alone, next month": partial(run, "next", bench.june),
        "Seasonal fits alone, first refresh": partial(run, "first", bench.june),
        "Seasonal fits alone, backfill, per vintage": lambda: run("years", bench.june).per(24),
    }
    costs, script = bench.beside_script(work)
    yield from ((name, cost, script, None) for name, cost in costs.items())


def scale(bench: Bench) -> Iterator[Row]:
    costs = []
    for subgroups in (143, 1430):
        folder = bench.fresh(f"simulated-{subgroups}")
        folder.mkdir()
        for name, content in demo_files(simulate_basket(subgroups=subgroups)).items():
            (folder / name).write_bytes(content)
        costs.append(underlying(bench.fresh(f"home-{subgroups}"), "refresh", "--from", folder))
    yield "1,430 simulated subgroups, against 143", costs[1], costs[0].seconds, 12


def _cells(cost: Cost, yardstick: float) -> list[str]:
    ratio = cost.seconds / yardstick
    return [
        f"{cost.seconds:.1f}",
        f"{cost.cpu_seconds:.1f}",
        f"{cost.megabytes:.0f}",
        f"{ratio:.2f}",
    ]


def _verdict(cost: Cost, yardstick: float, target: float | None) -> str:
    if target is None:
        return ""
    return f"target {target:g}: {'met' if cost.seconds / yardstick <= target else 'MISSED'}"


def main() -> None:
    parts = {"backfill": backfill, "dask": dask, "refresh": refreshes}
    parts |= {"floor": floors, "scale": scale}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of 2003-base workbooks")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--keep", type=Path, help="a folder for the homes, whose histories last")
    parser.add_argument("--write", action="store_true", help="rewrite docs/speed.md")
    arguments = parser.parse_args()
    # As an installation does, in case Python has been told not to.
    for package in ("underlying", "expectations", "assets", "dagster_project"):
        compileall.compile_dir(SCRIPT.parents[1] / package, quiet=1)
    with tempfile.TemporaryDirectory() as temporary:
        scratch = arguments.keep or Path(temporary)
        scratch.mkdir(exist_ok=True)
        bench, rows = Bench(arguments.data.resolve(), scratch), {}
        for part in arguments.only:
            for name, cost, yardstick, target in parts[part](bench):
                rows[name] = _cells(cost, yardstick)
                print(name, rows[name], _verdict(cost, yardstick, target), flush=True)
    script = typical(bench.scripts)
    print("The script's seconds:", *(f"{one.seconds:.1f}" for one in bench.scripts))
    rows = {"The script": _cells(script, script.seconds), **rows}
    table = markdown(pd.DataFrame(rows, ["Seconds", "CPU seconds", "Peak MB", "Ratio"]).T, "Work")
    print(table)
    if arguments.write:
        rewrite_section("speed.md", "commands", table)


if __name__ == "__main__":
    main()

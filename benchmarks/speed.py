"""Whole commands beside the economist's script, in one run, by wall time and peak memory.

python -m benchmarks.speed ../shared/data/cpi-2003base [--only refresh backfill scale] [--write]
"""

import argparse
import contextlib
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import psutil

from benchmarks.docs import markdown, rewrite_section
from underlying.demo import demo_files, simulate_basket

SCRIPT = Path(__file__).with_name("economist_script.py")
SINCE, UNTIL = "2013-01", "2025-09"


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


# The work, its cost, the seconds that it is measured against, and the ratio aimed at.
Row = tuple[str, Cost, float, float]


def measure(*command: object, cwd: Path | None = None) -> Cost:
    """Peak memory is summed over the process and its children."""
    started, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile("w+") as log:
        arguments = [sys.executable, *map(str, command)]
        process = psutil.Popen(arguments, cwd=cwd, stdout=log, stderr=subprocess.STDOUT)
        while process.poll() is None:
            # A process may end between being listed and being measured.
            with contextlib.suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with contextlib.suppress(psutil.TimeoutExpired):
                process.wait(0.25)
        if process.returncode:
            log.seek(0)
            raise SystemExit(f"{arguments} failed:\n{log.read()}")
    return Cost(time.perf_counter() - started, peak / 2**20)


def underlying(home: Path, *arguments: object) -> Cost:
    return measure("-m", "dagster_project", *arguments, "--home", home)


def refreshes(data: Path, scratch: Path, script: float) -> Iterator[Row]:
    yield (
        "First refresh, empty home",
        underlying(scratch / "a", "refresh", "--from", data),
        script,
        0.9,
    )
    june = shutil.copytree(data, scratch / "june", ignore=shutil.ignore_patterns("*2025-0[79]*"))
    underlying(scratch / "b", "refresh", "--from", june)
    july = next(data.glob("*expenditure_group*2025-07*"))
    yield (
        "The next month's refresh",
        underlying(scratch / "b", "refresh", "--from", july),
        script,
        0.5,
    )
    for name, arguments in {
        "A refresh with nothing new": ("refresh", "--from", data),
        "`sql`": ("sql", "select * from mart.latest_measures order by month desc limit 15"),
        "`status`": ("status",),
    }.items():
        yield name, underlying(scratch / "a", *arguments), script, 0.15


def backfill(data: Path, scratch: Path, script: float) -> Iterator[Row]:
    home = scratch / "history"
    underlying(home, "refresh", "--from", data)
    cost = underlying(home, "backfill", "--since", SINCE, "--until", UNTIL)
    built = len(pd.period_range(SINCE, UNTIL, freq="M")) - 1
    yield (
        f"Backfill from {SINCE}, per vintage",
        Cost(cost.seconds / built, cost.megabytes),
        script,
        0.08,
    )


def scale(data: Path, scratch: Path, script: float) -> Iterator[Row]:
    costs = []
    for subgroups in (143, 1430):
        folder = scratch / f"simulated-{subgroups}"
        folder.mkdir()
        for name, content in demo_files(simulate_basket(subgroups=subgroups)).items():
            (folder / name).write_bytes(content)
        costs.append(underlying(scratch / f"home-{subgroups}", "refresh", "--from", folder))
    yield "1,430 simulated subgroups, against 143", costs[1], costs[0].seconds, 12


def _cells(cost: Cost, yardstick: float, target: float) -> list[str]:
    ratio = cost.seconds / yardstick
    verdict = "met" if ratio <= target else "**missed**"
    return [
        f"{cost.seconds:.1f}",
        f"{cost.megabytes:.0f}",
        f"{ratio:.2f}",
        f"{target:g}, {verdict}",
    ]


def main() -> None:
    parts = {"refresh": refreshes, "backfill": backfill, "scale": scale}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of 2003-base workbooks")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the homes")
    parser.add_argument("--write", action="store_true", help="rewrite docs/speed.md")
    arguments = parser.parse_args()
    data = arguments.data.resolve()
    with tempfile.TemporaryDirectory() as temporary:
        scratch = arguments.keep or Path(temporary)
        scratch.mkdir(exist_ok=True)
        script = measure(SCRIPT, max(data.glob("*expenditure_group*")), cwd=scratch)
        rows = {"The script": [f"{script.seconds:.1f}", f"{script.megabytes:.0f}", "1", ""]}
        print(*rows.items(), flush=True)
        for part in arguments.only:
            for name, *measured in parts[part](data, scratch, script.seconds):
                rows[name] = _cells(*measured)
                print(name, rows[name], flush=True)
    cells = pd.DataFrame(rows, ["Seconds", "Peak MB", "Ratio", "Target"]).T
    table = markdown(cells.drop(columns="Target"), "Work")
    print(table)
    if arguments.write:
        rewrite_section("speed.md", "commands", table)


if __name__ == "__main__":
    main()

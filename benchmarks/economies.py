"""Other economies' measures beside their banks' own, and how the cost grows with the basket.

python -m benchmarks.economies DATA FOLDER [banks|growth]

Homes are built in FOLDER by `underlying refresh`, and are used again if they are there.
"""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from tests.economy import baskets, published
from tests.helpers import query
from underlying.basket.levels import wide

EXAMPLES = Path(__file__).resolve().parents[1] / "docs" / "examples"
SIZES = ((198, 44), (395, 88), (395, 177), (790, 177))


def refresh(home: Path, *arguments: object) -> tuple[float, float]:
    """The command's CPU seconds and peak megabytes."""
    command = [sys.executable, "-m", "dagster_project", "refresh", "--offline", "--home", home]
    with subprocess.Popen(list(map(str, [*command, *arguments])), stdout=subprocess.DEVNULL) as run:
        _, status, usage = os.wait4(run.pid, 0)
    if status:
        sys.exit(f"The refresh of {home} failed.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def report(name: str, gaps: pd.Series) -> None:
    gaps = gaps.dropna().abs()
    span = f"{gaps.index[0]:%Y-%m} to {gaps.index[-1]:%Y-%m}"
    print(f"{name:32}{span}  mean {gaps.mean():.3f}  largest {gaps.max():.3f}")


def of_vintage(home: Path, table: str, vintage: str) -> pd.DataFrame:
    return query(home, f"from {table} where vintage = ?", vintage)


def banks(data: Path, folder: Path) -> None:
    euro, us = folder / "euro-area", folder / "us"
    if not euro.exists():
        refresh(euro, "--economy", "euro-area", "--from", data / "euro-area")
    if not us.exists():
        tables = sorted((data / "us").glob("bea_24*"))
        runpy.run_path(str(EXAMPLES / "united_states.py"))["main"](*tables, us / "inbox")
        shutil.copyfile(EXAMPLES / "united_states.toml", us / "settings.toml")
        refresh(us)
    ours = wide(of_vintage(euro, "mart.measures", "2025-06"), "annual_pct", "measure")
    for name, theirs in published.ecb_trims(data).items():
        report(f"ECB {name}", ours[name] - theirs)
    ours = wide(of_vintage(us, "mart.measures", "2024-11"), "annual_pct", "measure")
    report("Dallas, twelve months", ours["Dallas"] - published.dallas(data))
    for home, vintage in ((euro, "2025-06"), (euro, "2025-12"), (us, "2024-11")):
        errors = of_vintage(home, "staging.headline_check", vintage).set_index("month")
        count = of_vintage(home, "mart.weights", vintage)["code"].nunique()
        report(f"{home.name} headline from {count}", errors["error_pct"].sort_index())


def growth(folder: Path) -> None:
    """On simulated baskets that come adjusted, with monthly weights."""
    costs = []
    for months, count in SIZES:
        home = folder / f"simulated-{months}-{count}"
        shutil.rmtree(home, ignore_errors=True)
        codes = [f"item {n}" for n in range(count)]
        baskets.write_basket(home / "inbox", *baskets.monthly_basket(codes, months))
        settings = '[economy]\nname = "Utopia"\nheadline = "all"\nadjusted = true\n'
        (home / "settings.toml").write_text(settings)
        costs.append((months * count, *refresh(home)))
        print(f"{months} months of {count}: {costs[-1][1]:.1f} CPU s, {costs[-1][2]:.0f} MB")
    cells, seconds, megabytes = np.array(costs).T
    print(
        f"{cells[-1] / cells[0]:.0f} times the cells take {seconds[-1] / seconds[0]:.2f} times the "
        f"time and {megabytes[-1] / megabytes[0]:.2f} times the memory."
    )
    # The start-up's fixed cost would hide a steeper rise, so the steps are shown too.
    for name, values in (("CPU s", seconds), ("MB", megabytes)):
        steps = ", ".join(f"{step:.2f}" for step in 1e4 * np.diff(values) / np.diff(cells))
        print(f"{name} for each further 10,000 cells: {steps}")


if __name__ == "__main__":
    data, folder, parts = Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:] or ["banks", "growth"]
    if "banks" in parts:
        banks(data, folder)
    if "growth" in parts:
        growth(folder)

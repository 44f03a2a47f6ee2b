"""The paper's largest model against an inflation refresh, and the memory of 81 regions.

python -m benchmarks.regional_size speed --cpi ../shared/data/cpi-2003base
python -m benchmarks.regional_size memory
"""

import argparse
import os
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.regional_simulation import provinces
from underlying.macro import parse_spec, simulated_csv
from underlying.regional.demo import simulate_indices
from underlying.regional.estimate import fit_starma
from underlying.regional.model import Starma, simulate
from underlying.regional.spec import RegionalSpec

LARGEST = Starma.of_order(4, 4, 4, 4, covariance="common")
# Periods, panels and the ridge.
CASES = ((56, 50, None), (56, 50, 0.1), (240, 10, None))
LARGE_SPEC = """
[defaults]
seasonal = true
[weights]
orders = 4
[model]
ar = [1, 4]
ma = [0, 4]
space = [4]
[evaluation]
periods = 60
refit_every = 60
"""


def run(*arguments: object) -> tuple[float, float]:
    """A command's CPU seconds and peak megabytes, on one BLAS thread."""
    command = [sys.executable, "-m", "dagster_project", *map(str, arguments)]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    child = subprocess.Popen(command, env=one_thread, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"underlying {arguments[0]} failed.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def largest_fits(periods: int, panels: int, ma_prior: float | None) -> float:
    """Print how the fits end, and give the slowest one's seconds. No true coefficient is zero."""
    weights, rng = provinces(), np.random.default_rng(0)
    by_space = [1, 0.4, 0.2, 0.1, 0.1]
    truth = np.r_[
        0.2, np.kron([0.4, -0.2, 0.1, -0.2], by_space), np.kron([0.3, 0.2, 0.1, 0.2], by_space)
    ]
    model, slowest, covered = replace(LARGEST, ma_prior=ma_prior), 0.0, []
    for _ in range(panels):
        values = simulate(model.process(truth, weights), 0.4 + 0.6 * np.eye(19), periods, rng)
        began = time.process_time()
        fit = fit_starma(pd.DataFrame(values, columns=weights.regions), weights, model)
        slowest = max(slowest, time.process_time() - began)
        if fit.converged:
            covered.append(np.abs(fit.coefficients - truth) < 1.96 * fit.to_frame()["std_error"])
    coverage = f"; 95% intervals covered {100 * np.mean(covered):.0f}%" if covered else ""
    print(f"{periods} periods, ma_prior {ma_prior}: {len(covered)} of {panels} converged{coverage}")
    return slowest


def speed(folder: Path, cpi: Path | None) -> None:
    refresh, _ = run("refresh", *(["--from", cpi] if cpi else ["--demo"]), "--home", folder)
    print(f"An inflation refresh: {refresh:.1f} s of CPU")
    print(f"{LARGEST.label} on 19 simulated regions")
    with threadpool_limits(1):
        slowest = max(largest_fits(*case) for case in CASES)
    print(f"Slowest fit {slowest:.2f} s, {slowest / refresh:.3f} of a refresh (target < 1)")


def memory(folder: Path) -> None:
    places = np.random.default_rng(0).uniform([36, 26], [42, 44], (81, 2))
    text = LARGE_SPEC + "".join(
        f'[[series]]\nname = "P{n}"\nlatitude = {north}\nlongitude = {east}\n'
        for n, (north, east) in enumerate(places)
    )
    months = pd.date_range("2005-01", periods=241, freq="MS")
    spec, prices = folder / "large.toml", folder / "prices.csv"
    spec.write_text(text)
    prices.write_bytes(simulated_csv(simulate_indices(parse_spec(text, RegionalSpec), months)))
    seconds, peak = run("regional", "--from", prices, "--spec", spec, "--home", folder / "home")
    print(f"81 simulated regions by 240 months: {peak:.0f} MB (target < 1000), {seconds:.0f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=["speed", "memory"])
    parser.add_argument("--cpi", type=Path, help="CPI files for the refresh; else its demo.")
    chosen = parser.parse_args()
    with TemporaryDirectory() as folder:
        if chosen.target == "speed":
            speed(Path(folder), chosen.cpi)
        else:
            memory(Path(folder))


if __name__ == "__main__":
    main()

"""Simulate the shipped grid of critical values again. Run this when a statistic changes."""

import argparse

import pandas as pd

from underlying.persistence import simulation
from underlying.persistence.grid import DEFAULTS, WINDOWS, Kind, path_of, stored


def simulate(kind: Kind, window: int, trend: bool) -> pd.DataFrame:
    """Simulate one point of the grid, at the middle of the five lengths that share its window."""
    length = 5 * window + 2
    if kind == "regression":
        return simulation.regression_null(length, trend, DEFAULTS)
    if kind == "ratio":
        return simulation.ratio_null(length, trend, DEFAULTS)
    return simulation.hlt_constants(stored("ratio", trend).loc[window], length, trend, DEFAULTS)


def write(kind: Kind, trend: bool) -> None:
    tables = pd.concat({n: simulate(kind, n, trend) for n in WINDOWS[kind]}, names=["window"])
    path = path_of(kind, trend)
    # With no time stamp, the same numbers give the same file.
    tables.to_csv(path, float_format="%.5g", compression={"method": "gzip", "mtime": 0})
    print(f"Wrote {path}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", choices=["constant", "trend"], help="Only this one's tables.")
    model = parser.parse_args().model
    for trend in (model == "trend",) if model else (False, True):
        for kind in WINDOWS:
            write(kind, trend)


if __name__ == "__main__":
    main()

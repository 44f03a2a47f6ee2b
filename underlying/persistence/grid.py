"""Critical values for the default settings, shipped for a grid of sample lengths.

`python -m underlying.persistence.grid` simulates them again. Run it when a statistic changes.
"""

import argparse
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from underlying.persistence import simulation
from underlying.persistence.settings import Settings

Kind = Literal["ratio", "hlt", "regression"]

FOLDER = Path(__file__).parent / "critical_values"
DEFAULTS = Settings()
# The grid runs over the shortest window, a fifth of the sample, because that is what moves the
# values. The regression tests' values jump each time that it affords another lag, so there is a
# point on either side of each jump.
RATIO_WINDOWS = (15, 19, 25, 35, 50, 75, 105, 150)
REGRESSION_WINDOWS = (*(n for n in range(15, 49) if n % 4 in (0, 3)), 58, 75, 105, 150)


def look_up(kind: Kind, length: int, trend: bool, settings: Settings) -> pd.DataFrame | None:
    """The table for this length, or None where the grid does not cover it or the settings."""
    windows = REGRESSION_WINDOWS if kind == "regression" else RATIO_WINDOWS
    window = settings.splits(length).start
    is_default = bearing_on(kind, settings) == bearing_on(kind, DEFAULTS)
    if not (is_default and windows[0] <= window <= windows[-1]):
        return None
    above = max(int(np.searchsorted(windows, window)), 1)
    low, high = windows[above - 1], windows[above]
    share = (1 / low - 1 / window) / (1 / low - 1 / high)
    tables = _read(kind, trend)
    return (1 - share) * tables.loc[low] + share * tables.loc[high]


def simulate(kind: Kind, window: int, trend: bool) -> pd.DataFrame:
    """One point of the grid, at the middle one of the five lengths that share the window."""
    length = 5 * window + 2
    if kind == "regression":
        return simulation.regression_null(length, trend, DEFAULTS)
    if kind == "ratio":
        return simulation.ratio_null(length, trend, DEFAULTS)
    return simulation.hlt_constants(_read("ratio", trend).loc[window], length, trend, DEFAULTS)


def bearing_on(kind: Kind, settings: Settings) -> tuple[object, ...]:
    """The settings on which a kind of table depends."""
    if kind != "regression":
        return settings.trim, settings.seed, settings.ratio_draws
    lags = settings.lag_rule, settings.max_lags
    return settings.trim, settings.seed, settings.regression_draws, settings.gls_to_end, *lags


def _path(kind: Kind, trend: bool) -> Path:
    return FOLDER / f"{kind}-{'trend' if trend else 'constant'}.csv.gz"


@cache
def _read(kind: Kind, trend: bool) -> pd.DataFrame:
    return pd.read_csv(_path(kind, trend), index_col=["window", "level"])


def _write(kind: Kind, trend: bool) -> None:
    windows = REGRESSION_WINDOWS if kind == "regression" else RATIO_WINDOWS
    tables = pd.concat({n: simulate(kind, n, trend) for n in windows}, names=["window"])
    FOLDER.mkdir(exist_ok=True)
    # With no time stamp, the same numbers give the same file.
    tables.to_csv(
        _path(kind, trend), float_format="%.5g", compression={"method": "gzip", "mtime": 0}
    )
    print(f"Wrote {_path(kind, trend)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", choices=["constant", "trend"], help="Only this one's tables.")
    model = parser.parse_args().model
    for trend in (model == "trend",) if model else (False, True):
        for kind in ("ratio", "hlt", "regression"):
            _write(kind, trend)


if __name__ == "__main__":
    main()

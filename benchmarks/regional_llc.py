"""Why our Levin-Lin-Chu statistic differs from that of R's plm: each one's size, with no lags."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from statsmodels.stats.sandwich_covariance import S_hac_simple

from underlying.regional.unit_roots import panel_tests

PANELS, REGIONS = 2000, 10
# The mean and deviation in Table 2 of Levin, Lin and Chu (2002), with a constant. plm uses the
# first row for every shorter panel.
TABLE = {25: (-0.554, 0.919), 50: (-0.531, 0.826)}


def as_in_plm(panel: np.ndarray, demean: bool = True) -> float:
    """The paper's steps on periods by regions, with its table of moments."""
    changes = np.diff(panel, axis=0)
    change, level = changes - changes.mean(axis=0), panel[:-1] - panel[:-1].mean(axis=0)
    sigma = (change - level * (change * level).sum(axis=0) / (level**2).sum(axis=0)).std(axis=0)
    width = round(3.21 * len(panel) ** (1 / 3))
    long_run = np.diag(S_hac_simple(change if demean else changes, width)) / len(change)
    change, level = (change / sigma).ravel(), (level / sigma).ravel()
    slope = change @ level / (level @ level)
    variance = np.var(change - slope * level)
    error = np.sqrt(variance / (level @ level))
    mean, deviation = TABLE[max(len(panel), 25)]
    bias = len(change) * np.mean(np.sqrt(long_run) / sigma) / variance * error * mean
    return float((slope / error - bias) / deviation)


def main() -> None:
    rng, rows = np.random.default_rng(0), {}
    for periods in (20, 50):
        for root in (1.0, 0.8):
            noise = rng.standard_normal((PANELS, periods + 30, REGIONS))
            statistics = [
                (panel_tests(pd.DataFrame(z), 0)[0].statistic, as_in_plm(z), as_in_plm(z, False))
                for z in lfilter([1], [1, -root], noise, axis=1)[:, 30:]
            ]
            rows[periods, root] = 100 * np.mean(np.array(statistics) < -1.645, axis=0)
    table = pd.DataFrame(rows, ["ours", "plm's steps", "plm's steps, mean left in"]).T
    print(f"Per cent of {PANELS} simulated panels of {REGIONS} regions rejected at 5%")
    print(table.rename_axis(["periods", "root"]).round(1).to_string())


if __name__ == "__main__":
    main()

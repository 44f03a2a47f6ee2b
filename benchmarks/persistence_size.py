"""Size, power and dating of the persistence tests on simulated series of 250 months.

The first table is the share of rejections at 5% under each null, over every statistic of a
family. The second runs the whole verdict on known shifts, and on series that have none but may
look as if they had; † and ‡ are its notes that the level, or the volatility, may be what changed.
Draws are independent of those behind the critical values.
"""

import argparse
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from threadpoolctl import threadpool_limits

from underlying.persistence import Nulls, Settings, judge, persistence_tests, simulation
from underlying.persistence.catalogue import STATISTICS
from underlying.persistence.ratio import unit_root_evidence
from underlying.persistence.recursive import minima, recursive_paths
from underlying.persistence.series import Array

LENGTH = 250
MONTHS = pd.date_range("2005-01", periods=LENGTH, freq="MS")
TIME = np.arange(LENGTH)
LATE = TIME >= LENGTH // 2


def autoregression(noise: Array, root: float) -> Array:
    return lfilter([1], [1, -root], noise, axis=0)


def rise(noise: Array, split: int) -> Array:
    return np.r_[noise[:split], noise[split - 1] + noise[split:].cumsum()]


def fall(noise: Array, split: int) -> Array:
    walk = noise[:split].cumsum()
    return np.r_[walk, walk[-1] + noise[split:]]


# Name: (series from white noise, true finding, months in the first regime).
CASES: dict[str, tuple[Callable[[Array], Array], str | None, int | None]] = {
    "rise at 30%": (lambda e: rise(e, 75), "rose", 75),
    "rise at 50%": (lambda e: rise(e, 125), "rose", 125),
    "rise at 70%": (lambda e: rise(e, 175), "rose", 175),
    "fall at 50%": (lambda e: fall(e, 125), "fell", 125),
    "AR(1), 0.3 then 0.7": (
        lambda e: np.r_[autoregression(e[:175], 0.3), autoregression(e[175:], 0.7)],
        None,
        None,
    ),
    "white noise": (lambda e: e, None, None),
    "AR(1), 0.8": (lambda e: autoregression(e, 0.8), None, None),
    "random walk": (np.cumsum, None, None),
    "noise, then 3 times as volatile": (lambda e: e * (1 + 2 * LATE), None, None),
    "noise, mean up 2 s.d. at 70%": (lambda e: e + 2 * (TIME >= 175), None, None),
    "AR(1), 0.5, mean and volatility up at 80%": (
        lambda e: autoregression(e * (1 + 2 * (TIME >= 200)), 0.5) + 3 * (TIME >= 200),
        None,
        None,
    ),
    "noise, mean up twice": (lambda e: e + 2 * (TIME >= 160) + 3 * (TIME >= 205), None, None),
}


def rejections(series: Array, trend: bool, nulls: Nulls, family: str) -> pd.Series:
    """The rejection rate of each statistic of a family, at 5%."""
    rates = []
    for batch in np.array_split(series, max(series.shape[1] // 50, 1), axis=1):
        if family == "regression":
            values = minima(recursive_paths(batch, trend, nulls.settings))
            critical = nulls.regression(len(series), trend).loc[0.05]
        else:
            values = simulation.ratio_statistics(batch, trend, nulls.settings)
            critical = nulls.ratio(len(series), trend).loc[0.05]
        if family == "HLT ratio":
            b, evidence = nulls.hlt(len(series), trend).loc[0.05], unit_root_evidence(batch, trend)
            values = {name: k * np.exp(-b[name] * evidence) for name, k in values.items()}
        rates.append(
            {
                name: np.mean((k > critical[name]) == STATISTICS[name].rejects_large)
                for name, k in values.items()
            }
        )
    return pd.DataFrame(rates).mean()


def size_table(nulls: Nulls, draws: int) -> None:
    noise = np.random.default_rng(1).standard_normal((LENGTH, draws))
    walks = noise.cumsum(axis=0)
    designs = [
        ("plain ratio", "white noise", noise),
        ("plain ratio", "random walk (not its null)", walks),
        ("HLT ratio", "white noise", noise),
        ("HLT ratio", "AR(1), 0.5", autoregression(noise, 0.5)),
        ("HLT ratio", "random walk", walks),
        ("regression", "random walk", walks),
        ("regression", "random walk, AR(1) steps, 0.5", autoregression(walks, 0.5)),
    ]
    print(f"| Tests | Series ({draws} draws) | Constant | Trend |\n|---|---|---|---|")
    for family, label, series in designs:
        rates = (100 * rejections(series, trend, nulls, family) for trend in (False, True))
        cells = (f"{r.mean():.1f} ({r.min():.1f} to {r.max():.1f})" for r in rates)
        print(f"| {family} | {label} | {' | '.join(cells)} |", flush=True)


def grid_table(nulls: Nulls, draws: int) -> None:
    """Lengths between the shipped grid's points."""
    print(f"\n| Months ({draws} draws) | Ratio | HLT | Regression |\n|---|---|---|---|")
    for length in (89, 130, 450):
        noise = np.random.default_rng(length).standard_normal((length, draws))
        walks = noise.cumsum(axis=0)
        designs = {"plain ratio": noise, "HLT ratio": walks, "regression": walks}
        rates = (
            100 * np.mean([rejections(series, trend, nulls, family) for trend in (False, True)])
            for family, series in designs.items()
        )
        print(f"| {length} | {' | '.join(f'{rate:.1f}' for rate in rates)} |", flush=True)


def verdict_row(label: str, nulls: Nulls, draws: int) -> str:
    make, truth, split = CASES[label]
    noise = np.random.default_rng(2).standard_normal((draws, LENGTH))
    batteries = [persistence_tests(pd.Series(make(row), MONTHS), False, nulls) for row in noise]
    verdicts = [judge(battery) for battery in batteries]
    shares = [np.mean([v.finding == finding for v in verdicts]) for finding in ("rose", "fell")]
    shares.append(np.mean([battery.level_shift.p_value <= 0.05 for battery in batteries]))
    for kind in ("level_shift", "volatility"):
        shares.append(np.mean([any(note.kind == kind for note in v.notes) for v in verdicts]))
    cells = [label, *(f"{100 * share:.0f}" for share in shares), "", ""]
    if split:
        found = [i for i, verdict in enumerate(verdicts) if verdict.finding == truth]
        minimum = "ADF^F" if truth == "rose" else "ADF^B"
        cells[-2] = dating([verdicts[i].break_month for i in found], split)
        cells[-1] = dating([batteries[i].result(minimum).break_month for i in found], split)
    return f"| {' | '.join(cells)} |"


def dating(months: list[pd.Timestamp | None], split: int) -> str:
    """The error in months: its median, and its 10th to 90th percentiles."""
    errors = [MONTHS.get_loc(month) + 1 - split for month in months if month is not None]
    return "{:+.0f} ({:+.0f} to {:+.0f})".format(*np.percentile(errors, [50, 10, 90]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size-draws", type=int, default=2_000)
    parser.add_argument("--verdict-draws", type=int, default=200)
    parser.add_argument("--case", nargs="+", choices=list(CASES), default=list(CASES))
    options = parser.parse_args()
    nulls = Nulls(Settings(bootstrap_draws=199))
    with threadpool_limits(1):
        if options.size_draws:
            size_table(nulls, options.size_draws)
            grid_table(nulls, options.size_draws // 2)
        if options.verdict_draws:
            print(
                f"\n| Series ({options.verdict_draws} draws) | Rose | Fell | Shift test | With † "
                f"| With ‡ | Dating error of Lambda | Of ADF |\n{'|---' * 8}|"
            )
            for label in options.case:
                print(verdict_row(label, nulls, options.verdict_draws), flush=True)


if __name__ == "__main__":
    main()

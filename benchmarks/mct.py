"""The MCT beside the New York Fed's and the CBRT's, its bands on simulated data, and its cost.

python -m benchmarks.mct DATA [us] [simulated] [turkiye] [speed] [--home FOLDER] [--write]

`turkiye` and `speed` use the newest vintage on the 2003 base of a home with real data.
"""

import argparse
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from benchmarks import baskets
from benchmarks.docs import markdown, rewrite_section
from benchmarks.speed import SCRIPT, measure
from underlying.basket.aggregates import SERVICES
from underlying.measures.rates import compound
from underlying.trend import MultivariateTrend, Sampling, multivariate_trend
from underlying.trend.gibbs import Chain
from underlying.trend.groups import cpi_groups
from underlying.trend.simulate import simulate_economy
from underlying.trend.volatility import OUTLIER_SCALES
from underlying.warehouse.database import published
from underlying.warehouse.home import Home
from underlying.warehouse.store import Store

# As the press reported them in February 2026.
CBRT = {"2023-10": 3.9, "2025-06": 2.2}
SAMPLES = 12
_FIT = "import sys; from benchmarks.mct import *; fit_turkiye(Home(Path(sys.argv[1])))"


def us(data: Path, home: Home) -> dict[str, str]:
    sectors, theirs = baskets.us_sectors(data, "share_xfe"), baskets.published_mct(data)
    ours = compound(multivariate_trend(sectors.changes, sectors.weights).trend, 1, annualise=True)
    gaps, inside = (ours - theirs["median"]).abs(), ours.between(theirs["lower"], theirs["upper"])
    return {
        "Mean absolute gap, annualised points": f"{gaps.mean():.3f}",
        "Largest gap": f"{gaps.max():.2f}",
        "Months inside the Fed's band": f"{inside.mean():.1%}",
        "October 2023, ours and the Fed's": f"{ours.iloc[-1]:.2f}, {theirs['median'].iloc[-1]:.2f}",
    }


def from_the_model(seed: int, months: int = 180, n: int = 8) -> tuple[pd.DataFrame, pd.Series]:
    """Simulated sectors with every feature of the model, and their equally weighted trend."""
    rng = np.random.default_rng(seed)

    def walks(step: float, count: int = n) -> np.ndarray:
        return rng.normal(0, step, (months, count)).cumsum(axis=0)

    def shocks(size: float | np.ndarray, count: int = n, outliers: float = 0.0) -> np.ndarray:
        shape = (months, count)
        scales = np.where(rng.random(shape) < outliers, rng.choice(OUTLIER_SCALES, shape), 1)
        return size * np.exp(walks(720**-0.5, count) / 2) * scales * rng.normal(size=shape)

    first, second = (rng.uniform(0.1, top, n) + walks(0.25 / 720**0.5) for top in (0.4, 1.5))
    trends = 3 + first * shocks(1.0, 1).cumsum(axis=0) + shocks(0.15).cumsum(axis=0)
    own = shocks(rng.uniform(1, 5, n), outliers=1 / 48)
    own = np.transpose([lfilter([1, *rng.uniform(-0.2, 0.3, 3)], 1, one) for one in own.T])
    rates = 100 * np.expm1((trends + second * shocks(1.0, 1, 1 / 48) + own) / 1200)
    return pd.DataFrame(rates), pd.Series(100 * np.expm1(trends.mean(axis=1) / 1200))


def simulated(data: Path, home: Home) -> dict[str, str]:
    covered: dict[str, list[pd.Series]] = {"the model": [], "skewed baskets": []}
    for seed in range(SAMPLES):
        changes, truth = from_the_model(seed)
        other = simulate_economy(seed, months=180, items=8)
        cases = (changes, 1 + 0 * changes, truth), (other.changes, other.weights, other.trend)
        for results, (rates, weights, trend) in zip(covered.values(), cases, strict=True):
            band = multivariate_trend(rates, weights, Sampling(chains=2, extensions=0)).band(0.9)
            results.append(trend.between(band["lower"], band["upper"]))
    return {
        f"{SAMPLES} samples from {name}: months inside the 90% band": f"{np.mean(results):.1%}"
        for name, results in covered.items()
    }


def fit_turkiye(home: Home) -> MultivariateTrend:
    with published(home) as connection:
        store = Store(connection)
        vintage = store.read("mart.vintages", base_year=2003)["vintage"].max()
        tables = (store.read(t, vintage=vintage) for t in ("mart.aggregates", "mart.weights"))
        changes, weights = cpi_groups(*tables, 2003)
    return multivariate_trend(changes, weights, parallel=True)


def turkiye(data: Path, home: Home) -> dict[str, str]:
    fit, rows = fit_turkiye(home), {}
    for month, theirs in CBRT.items():
        ours, (lower, upper) = fit.trend[f"{month}-01"], fit.band().loc[f"{month}-01"]
        rows[f"{month}: ours, its 90% band, and the CBRT's"] = (
            f"{ours:.2f}, {lower:.2f} to {upper:.2f}, {theirs}"
        )
    services = fit.contributions.loc["2025-06-01", list(SERVICES)].sum() / fit.trend["2025-06-01"]
    return rows | {"Services' part in 2025-06; the CBRT's is about 55%": f"{services:.0%}"}


def _seconds_a_sweep(months: int) -> float:
    rng = np.random.default_rng(0)
    chain, started = Chain(rng.normal(0, 3, (14, months)), rng), time.process_time()
    for _ in range(40):
        chain.sweep()
    return (time.process_time() - started) / 40


def speed(data: Path, home: Home) -> dict[str, str]:
    script = measure(SCRIPT, max(data.glob("cpi-2003base/*expenditure_group*")))
    cost = measure("-c", _FIT, home.root)
    growth = _seconds_a_sweep(1000) / _seconds_a_sweep(250)
    return {
        "Seconds, the MCT and the script": f"{cost.seconds:.1f}, {script.seconds:.1f}",
        "Ratio": f"{cost.seconds / script.seconds:.2f}",
        "Peak MB": f"{cost.megabytes:.0f}",
        "Time for 1,000 months, divided by that for 250": f"{growth:.1f}",
    }


def main() -> None:
    parts = {part.__name__: part for part in (us, simulated, turkiye, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--home", type=Path)
    parser.add_argument("--write", action="store_true", help="rewrite docs/methods/trend.md")
    arguments = parser.parse_args()
    for name in arguments.parts:
        rows = parts[name](arguments.data, Home.locate(arguments.home))
        text = markdown(pd.DataFrame({"": rows}), "")
        print(text, end="\n\n", flush=True)
        if arguments.write:
            rewrite_section("trend.md", name, text)


if __name__ == "__main__":
    main()

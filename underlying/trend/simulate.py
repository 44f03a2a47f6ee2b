"""Simulated baskets whose trend is known, for testing the trend models. None of it is real data."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter


@dataclass(frozen=True)
class SimulatedEconomy:
    """Monthly rates in percent."""

    changes: pd.DataFrame
    weights: pd.DataFrame
    headline: pd.Series
    trend: pd.Series


def simulate_economy(
    seed: int = 0,
    months: int = 240,
    items: int = 40,
    level: float = 0.3,
    persistence: float = 0.985,
    devaluations: float = 0.0,
) -> SimulatedEconomy:
    """A trend that wanders about `level`, with noise that grows with it and skews upwards.

    `devaluations` is the chance each month of a leap in prices, a little of which lasts.
    """
    rng = np.random.default_rng(seed)
    leaps = (rng.random(months) < devaluations) * rng.exponential(1.0, months)
    pushes = rng.normal(0, 0.07, months) + 0.25 * (leaps - devaluations)
    trend = level * np.exp(lfilter([1], [1, -persistence], pushes))
    size = 0.1 + 0.35 * trend
    passing = size * (rng.normal(0, 0.4, months) + lfilter([5], [1, -0.55], leaps))
    noisiness = rng.lognormal(0.6, 0.8, items)
    exposure = rng.gamma(2, 0.5, items) * np.sqrt(noisiness / noisiness.mean())
    noise = rng.standard_t(4, (months, items)) + rng.gamma(0.3, 2, (months, items)) - 0.6
    own = lfilter([1], [1, -0.97], rng.normal(0, 0.12, (months, items)), axis=0) * size[:, None]
    logs = (
        trend[:, None] + own + np.outer(passing, exposure) + np.outer(size, noisiness) * noise / 2
    )
    index = pd.date_range("2000-01", periods=months, freq="MS", name="month")
    share = rng.dirichlet(np.full(items, 2.0))
    names = [f"simulated {item}" for item in range(items)]
    changes = pd.DataFrame(100 * np.expm1(logs / 100), index, names)
    return SimulatedEconomy(
        changes,
        pd.DataFrame(np.tile(share, (months, 1)), index, names),
        changes @ share,
        pd.Series(100 * np.expm1((trend + own @ share) / 100), index),
    )

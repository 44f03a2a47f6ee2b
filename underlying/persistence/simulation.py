"""Null distributions, simulated for the sample's own length.

A distribution is kept as a table: significance levels down, statistics across.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from underlying.persistence.catalogue import STATISTICS
from underlying.persistence.ratio import ratio_paths, summarise, unit_root_evidence
from underlying.persistence.recursive import minima, recursive_paths
from underlying.persistence.series import Array, residuals
from underlying.persistence.settings import Settings

# The levels are densest where decisions are made. P-values are interpolated between them, and never
# go beyond the ends.
LEVELS = np.r_[1:10, 10:200:5, 200:1000:25, 990, 999] / 1000

# Batches are sized, in months times draws, to stay in the processor's cache.
_RATIO_BATCH = 64_000
_REGRESSION_BATCH = 12_000
_NOISE, _WALKS, _REGRESSION, _WILD = range(4)


def ratio_statistics(series: Array, trend: bool, settings: Settings) -> dict[str, Array]:
    return summarise(ratio_paths(series, settings.splits(len(series)), trend))


def ratio_null(length: int, trend: bool, settings: Settings) -> pd.DataFrame:
    """Critical values of the ratio statistics for white noise."""
    noise = _noise(length, settings.ratio_draws, _RATIO_BATCH, settings.seed, _NOISE)
    return _critical(_collect(partial(ratio_statistics, trend=trend, settings=settings), noise))


def hlt_constants(
    critical: pd.DataFrame, length: int, trend: bool, settings: Settings
) -> pd.DataFrame:
    """The b at which K exp(-bJ) rejects a random walk as often as K rejects white noise.

    The test rejects when ln(K / critical value) / J exceeds b, so b is a quantile of that.
    """

    def on_walks(noise: Array) -> dict[str, Array]:
        walks = noise.cumsum(axis=0)
        return ratio_statistics(walks, trend, settings) | {"J": unit_root_evidence(walks, trend)}

    noise = _noise(length, settings.ratio_draws, _RATIO_BATCH, settings.seed, _WALKS)
    draws = _collect(on_walks, noise)
    logs, evidence = np.log(draws[critical.columns].to_numpy().T), draws["J"].to_numpy()
    constants = np.array(
        [
            np.quantile((logs - values[:, None]) / evidence, 1 - level, axis=1)
            for level, values in zip(LEVELS, np.log(critical.to_numpy()), strict=True)
        ]
    )
    # A stricter level must never reject more, and the modification must never help a rejection.
    ordered = np.maximum.accumulate(constants.clip(min=0)[::-1])[::-1]
    return pd.DataFrame(ordered, critical.index, critical.columns)


def regression_null(length: int, trend: bool, settings: Settings) -> pd.DataFrame:
    """Critical values of the regression statistics for a random walk, lag selection included."""

    def on_walks(noise: Array) -> dict[str, Array]:
        return minima(recursive_paths(noise.cumsum(axis=0), trend, settings))

    noise = _noise(length, settings.regression_draws, _REGRESSION_BATCH, settings.seed, _REGRESSION)
    return _critical(_collect(on_walks, noise))


def wild_null(series: Array, trend: bool, settings: Settings) -> pd.DataFrame:
    """Critical values of the ratio statistics for noise with the variance pattern of `series`."""
    scale = residuals(series, int(trend))
    noise = _noise(len(series), settings.bootstrap_draws, _RATIO_BATCH, settings.seed, _WILD)
    return _critical(_collect(lambda draw: ratio_statistics(scale * draw, trend, settings), noise))


def _noise(length: int, draws: int, batch: int, seed: int, stream: int) -> Iterator[Array]:
    """Batches of standard normal columns. The draws do not depend on the batch size."""
    generator = np.random.default_rng([seed, stream])
    width = max(batch // length, 1)
    for done in range(0, draws, width):
        yield generator.standard_normal((min(width, draws - done), length)).T.copy()


def _collect(
    statistics: Callable[[Array], dict[str, Array]], batches: Iterator[Array]
) -> pd.DataFrame:
    results = [statistics(batch) for batch in batches]
    return pd.DataFrame({name: np.concatenate([r[name] for r in results]) for name in results[0]})


def _critical(draws: pd.DataFrame) -> pd.DataFrame:
    # With Weibull positions a draw's rank r of n has level r / (n + 1), as a Monte Carlo test's.
    return pd.DataFrame(
        {
            name: np.quantile(
                draws[name],
                1 - LEVELS if STATISTICS[name].rejects_large else LEVELS,
                method="weibull",
            )
            for name in draws
        },
        index=pd.Index(LEVELS, name="level"),
    )

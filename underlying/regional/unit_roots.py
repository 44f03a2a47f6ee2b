"""Panel unit-root tests, and Pesaran's test of the independence that most of them assume.

Levin-Lin-Chu and Im-Pesaran-Shin centre their statistics with tabulated moments. Here those are
simulated, with a fixed seed, for the panel's own length and lags, which the tables may not reach.

R's plm gives another Levin-Lin-Chu statistic. It takes the mean out of the changes before their
long-run variance, as the paper's text says, but the paper's table of moments fits the statistic
only if the mean is left in. With it taken out, true unit roots are rejected far too often.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import ndtr

from underlying.errors import EstimationError
from underlying.regional.model import panel_values

Trend = Literal["constant", "trend"]
DRAWS = 20_000
MIN_PERIODS = 15
# Levin, Lin and Chu tabulate their test from this many usable periods.
LLC_PERIODS = 25
UNIT_ROOT = "every region has a unit root"


@dataclass(frozen=True)
class PanelTest:
    """A statistic that is standard normal under `null`.

    `is_too_short` marks a panel shorter than any that the test's authors tabulate. The p-value
    holds, but the test has little power there, and other programs give other figures.
    """

    test: str
    null: str
    statistic: float
    p_value: float
    lags: int
    assumes_independence: bool
    is_too_short: bool = False


@dataclass(frozen=True)
class NullMoments:
    """The moments that standardise the IPS and LLC statistics under a random walk.

    Breitung's statistic needs no centring or scaling until lags are estimated. Its two fields here
    undo what that estimation does in a short panel.
    """

    t_mean: float
    t_variance: float
    llc_mean: float
    llc_deviation: float
    breitung_bias: float = 0.0
    breitung_deviation: float = 1.0


class _DickeyFuller:
    """Augmented Dickey-Fuller regressions of many series (rows) at once."""

    def __init__(self, series: np.ndarray, lags: int, trend: Trend) -> None:
        changes = np.diff(series)
        self.periods = changes.shape[1] - lags
        fixed = np.linalg.qr(np.vander(np.arange(self.periods), 1 + (trend == "trend")))[0]
        columns = np.stack([changes[:, lags:], series[:, lags:-1], *_lags(changes, lags)], axis=1)
        flat = columns.reshape(-1, self.periods)
        columns = (flat - flat @ fixed @ fixed.T).reshape(columns.shape)
        change, level = _partial_out(columns[:, :2], columns[:, 2:]).transpose(1, 0, 2)
        self.cross, self.square = np.sum(change * level, axis=1), np.sum(level**2, axis=1)
        self.residuals = change - (self.cross / self.square)[:, None] * level
        self.variance = np.mean(self.residuals**2, axis=1)
        self.freedom = self.periods - lags - 1 - fixed.shape[1]
        self.t = self.cross / np.sqrt(self.square * self.variance * self.periods / self.freedom)
        self.long_run_ratio = np.sqrt(_long_run_variance(changes, trend) / self.variance)


def panel_tests(
    panel: pd.DataFrame, lags: int | None = None, trend: Trend = "constant"
) -> list[PanelTest]:
    """The four unit-root tests, then Pesaran's CD on the Dickey-Fuller residuals.

    All regions get the same number of lagged differences, by default the one with the least BIC.
    """
    series = panel_values(panel, tuple(panel.columns)).T
    if len(series) < 2 or series.shape[1] < MIN_PERIODS + 2 * (lags or 0):
        raise EstimationError(
            f"Panel tests need two regions and {MIN_PERIODS} periods, plus two for each lag."
        )
    if len(flat := panel.columns[np.diff(series).std(axis=1) < 1e-10 * np.abs(series).max()]):
        raise EstimationError(f"{flat[0]} moves by the same amount in every period. Leave it out.")
    lags = _choose_lags(series, trend) if lags is None else lags
    fits = _DickeyFuller(series, lags, trend)
    moments = null_moments(series.shape[1], lags, trend)
    ips = np.sqrt(len(series) / moments.t_variance) * (fits.t.mean() - moments.t_mean)
    breitung, breitung_das = _breitung(series, lags, trend, moments)
    tests = [
        PanelTest(name, UNIT_ROOT, float(statistic), float(ndtr(statistic)), lags, independent)
        for name, statistic, independent in (
            ("Levin-Lin-Chu", _levin_lin_chu(fits, moments), True),
            ("Im-Pesaran-Shin", ips, True),
            ("Breitung", breitung, True),
            ("Breitung-Das", breitung_das, False),
        )
    ]
    tests[0] = replace(tests[0], is_too_short=fits.periods < LLC_PERIODS)
    return [*tests, pesaran_cd(pd.DataFrame(fits.residuals.T), lags)]


def pesaran_cd(residuals: pd.DataFrame, lags: int = 0) -> PanelTest:
    """Pesaran's (2004) scaled sum of the correlations between regions' residuals."""
    periods, regions = residuals.shape
    pairs = np.corrcoef(residuals.to_numpy(float).T)[np.triu_indices(regions, 1)]
    statistic = float(np.sqrt(periods / len(pairs)) * pairs.sum())
    p_value = float(2 * ndtr(-abs(statistic)))
    return PanelTest("Pesaran CD", "regions are uncorrelated", statistic, p_value, lags, False)


@lru_cache
def null_moments(periods: int, lags: int, trend: Trend) -> NullMoments:
    rng, batch, parts = np.random.default_rng(2003), 500, []
    for _ in range(DRAWS // batch):
        walks = rng.standard_normal((batch, periods)).cumsum(axis=1)
        fits = _DickeyFuller(walks, lags, trend)
        now, level = _breitung_series(walks, lags, trend)
        llc = fits.cross / fits.variance, fits.square / fits.variance
        breitung = np.vecdot(now, level), np.vecdot(level, level)
        parts.append([fits.t, fits.periods * fits.long_run_ratio, *llc, *breitung])
    t, drift, cross, square, breitung_cross, breitung_square = np.hstack(parts)
    mean = cross.mean() / drift.mean()
    found = [t.mean(), t.var(), mean, np.std(cross - mean * drift) / np.sqrt(square.mean())]
    if lags:
        found += [breitung_cross.mean(), breitung_cross.std() / np.sqrt(breitung_square.mean())]
    return NullMoments(*map(float, found))


def _levin_lin_chu(fits: _DickeyFuller, moments: NullMoments) -> float:
    cross, square = np.sum(fits.cross / fits.variance), np.sum(fits.square / fits.variance)
    size = fits.periods * len(fits.t)
    explained_apart = np.sum(fits.cross**2 / (fits.square * fits.variance))
    variance = 1 + (explained_apart - cross**2 / square) / size
    bias = size * fits.long_run_ratio.mean() * moments.llc_mean
    return float((cross - bias) / (np.sqrt(variance * square) * moments.llc_deviation))


def _breitung(
    series: np.ndarray, lags: int, trend: Trend, moments: NullMoments
) -> tuple[float, float]:
    """Breitung's (2000) statistic, and Breitung and Das's (2005) for correlated regions."""
    now, level = _breitung_series(series, lags, trend)
    cross = (np.sum(now * level) - len(series) * moments.breitung_bias) / moments.breitung_deviation
    covariance = now @ now.T / now.shape[1]
    return cross / np.sqrt(np.sum(level**2)), cross / np.sqrt(np.sum(covariance @ level * level))


def _breitung_series(series: np.ndarray, lags: int, trend: Trend) -> tuple[np.ndarray, np.ndarray]:
    """Changes and past levels, transformed so that a unit root leaves them uncorrelated."""
    changes = np.diff(series)
    now = changes[:, lags:]
    if lags:
        past = np.stack(_lags(changes, lags), axis=1)
        centred = past - past.mean(axis=2, keepdims=True) if trend == "trend" else past
        slopes = np.linalg.solve(centred @ centred.mT, centred @ now[..., None])
        now = now - (slopes.mT @ past)[:, 0]
    # With the short-run dynamics filtered out, the sums of the changes are plain random walks.
    level = now.cumsum(axis=1) - now
    if trend == "trend":
        level = (level - np.arange(now.shape[1]) * now.mean(axis=1, keepdims=True))[:, :-1]
        remaining = np.arange(now.shape[1] - 1, 0, -1)
        later_mean = now[:, :0:-1].cumsum(axis=1)[:, ::-1] / remaining
        now = np.sqrt(remaining / (remaining + 1)) * (now[:, :-1] - later_mean)
    scale = np.sqrt(np.mean(now**2, axis=1, keepdims=True))
    return now / scale, level / scale


def _choose_lags(series: np.ndarray, trend: Trend) -> int:
    """Choose the lag with the least BIC over all regions, comparing on the same periods."""
    length = series.shape[1]
    most = min(int(12 * (length / 100) ** 0.25), (length - MIN_PERIODS) // 3)
    scores = []
    for lags in range(most + 1):
        fits = _DickeyFuller(series[:, most - lags :], lags, trend)
        scores.append(np.log(fits.variance).mean() + lags * np.log(fits.periods) / fits.periods)
    return int(np.argmin(scores))


def _lags(changes: np.ndarray, lags: int) -> list[np.ndarray]:
    return [changes[:, lags - lag : -lag] for lag in range(1, lags + 1)]


def _partial_out(targets: np.ndarray, regressors: np.ndarray) -> np.ndarray:
    slopes = np.linalg.solve(regressors @ regressors.mT, regressors @ targets.mT)
    return targets - slopes.mT @ regressors


def _long_run_variance(changes: np.ndarray, trend: Trend) -> np.ndarray:
    """Estimate the long-run variance by Bartlett's kernel, with Levin, Lin and Chu's bandwidth.

    The changes are demeaned only if the model has a trend.
    """
    if trend == "trend":
        changes = changes - changes.mean(axis=1, keepdims=True)
    length = changes.shape[1]
    width = min(round(3.21 * length ** (1 / 3)), length - 1)
    total = np.vecdot(changes, changes)
    for lag in range(1, width + 1):
        total += 2 * (1 - lag / (width + 1)) * np.vecdot(changes[:, lag:], changes[:, :-lag])
    return total / length

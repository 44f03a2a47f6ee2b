import numpy as np
import pandas as pd
import pytest

from underlying.errors import EstimationError
from underlying.trend.simulate import simulate_economy
from underlying.trend.uig import common_covariances, underlying_gauge

MONTHS = pd.date_range("2000-01", periods=240, freq="MS")
SLOW, QUICK = (0.2 * np.sin(2 * np.pi * np.arange(240) / period) for period in (40, 3))


def basket(noise=0.2, level=0.5, items=30):
    rng = np.random.default_rng(0)
    loadings = rng.normal(1, 0.8, (2, items))
    loadings /= loadings.mean(axis=1, keepdims=True)
    common = np.column_stack([SLOW, QUICK]) @ loadings + np.reshape(level, (-1, 1))
    changes = pd.DataFrame(common + rng.normal(0, noise, common.shape), MONTHS)
    return changes, changes.mean(axis=1)


@pytest.mark.parametrize("shape", [(50, 6), (20, 30)])
def test_with_every_shock_the_covariances_have_a_closed_form(shape):
    values = np.random.default_rng(1).normal(size=shape)
    months, window = shape[0], int(np.sqrt(shape[0]))
    common, persistent = common_covariances(values, 12, shocks=min(shape))
    assert common @ common.T == pytest.approx(values.T @ values / months)
    lags = np.subtract.outer(np.arange(months), np.arange(months))
    low_pass = np.sinc(lags / 6) / 6 * (1 - np.abs(lags) / (window + 1)).clip(0)
    assert persistent @ persistent.T == pytest.approx(
        values.T @ low_pass @ values / months, abs=1e-3
    )


def test_it_keeps_the_slow_common_cycle_and_drops_the_quick_one():
    changes, headline = basket()
    gauge = underlying_gauge(changes, headline)
    slow, quick, mean = np.linalg.lstsq(np.column_stack([SLOW, QUICK, 1 + 0 * SLOW]), gauge)[0]
    assert slow == pytest.approx(1, abs=0.25)
    assert abs(quick) < 0.1
    assert mean == pytest.approx(0.5, abs=0.02)


def test_its_mean_follows_a_change_of_regime():
    changes, headline = basket(level=np.repeat([0.5, 3.0], 120))
    gauge = underlying_gauge(changes, headline)
    assert gauge[:110].mean() == pytest.approx(0.5, abs=0.05)
    assert gauge[-60:].mean() == pytest.approx(3, abs=0.15)


def test_other_series_sharpen_it_even_when_they_end_early():
    changes, headline = basket(noise=0.8, items=8)
    noise = np.random.default_rng(2).normal(0, 0.05, (240, 10))
    others = pd.DataFrame(SLOW[:, None] + noise, MONTHS)[:-1]
    alone, full = (underlying_gauge(changes, headline, extra) for extra in (None, others))
    assert full.notna().all()
    assert (full - SLOW).std() < 0.7 * (alone - SLOW).std()


def test_gaps_in_the_newest_month_do_not_pull_it_to_the_mean():
    changes, headline = (part[:211] for part in basket(noise=0.1))
    whole = underlying_gauge(changes, headline).iloc[-1]
    changes.iloc[-1, ::2] = np.nan
    changes["fixed"] = 0.0
    assert whole > 0.62
    assert underlying_gauge(changes, headline).iloc[-1] == pytest.approx(whole, abs=0.03)


def test_a_short_sample_is_refused():
    economy = simulate_economy(months=20)
    with pytest.raises(EstimationError, match="24 months"):
        underlying_gauge(economy.changes, economy.headline)

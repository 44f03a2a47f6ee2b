"""Short chains. benchmarks/mct.py has the long ones, and the New York Fed's figures."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from underlying.errors import EstimationError, InputError
from underlying.trend import Sampling, multivariate_trend
from underlying.trend.simulate import simulate_economy

BRIEF = Sampling(chains=2, burn_in=0, draws=20, extensions=0)
ECONOMY = simulate_economy(seed=3, months=120, items=6)


@pytest.fixture(scope="module")
def fit():
    changes = ECONOMY.changes.copy()
    changes.iloc[:30, 0] = changes.iloc[70:75, 1] = np.nan
    changes.iloc[90, 2] = 60.0
    return multivariate_trend(changes, ECONOMY.weights, Sampling(chains=2, burn_in=60, draws=150))


def test_it_finds_the_true_trend_through_gaps_and_an_outlier(fit):
    truth, band = ECONOMY.trend[30:], fit.band(0.9)[30:]
    last_year = ECONOMY.headline.rolling(12).mean()[30:]
    assert np.linalg.norm(fit.trend[30:] - truth) < 0.8 * np.linalg.norm(last_year - truth)
    assert truth.between(band["lower"], band["upper"]).mean() > 0.75
    assert fit.converged


def test_the_parts_sum_to_the_trend(fit):
    assert fit.contributions.sum(axis=1).to_numpy() == pytest.approx(fit.trend.to_numpy())
    assert (fit.shares.iloc[:30, 0] == 0).all(), "a sector counts only once it has been seen"
    assert (fit.shares.iloc[70:75, 1] > 0).all()


def test_the_seed_decides_the_draws_and_short_chains_do_not_pass_as_converged():
    first, again, other = (
        multivariate_trend(
            ECONOMY.changes, ECONOMY.weights, BRIEF.model_copy(update={"seed": seed})
        )
        for seed in (1, 1, 2)
    )
    assert first.draws.equals(again.draws)
    assert not first.draws.equals(other.draws)
    assert not first.converged


def test_chains_in_other_processes_give_the_same_draws_when_they_are_extended():
    extended = BRIEF.model_copy(update={"burn_in": 5, "extensions": 1})
    here, there = (
        multivariate_trend(ECONOMY.changes, ECONOMY.weights, extended, parallel=parallel).draws
        for parallel in (False, True)
    )
    assert here.shape[1] == 2 * BRIEF.chains * BRIEF.draws
    pd.testing.assert_frame_equal(here, there, rtol=0, atol=1e-9)


def test_the_chains_processes_end_with_a_killed_command():
    code = """if True:
        import os, signal
        from joblib import delayed
        from underlying.trend.processes import side_by_side

        print(os.getpid() not in list(side_by_side(2)([delayed(os.getpid)()] * 2)), flush=True)
        os.kill(os.getpid(), signal.SIGKILL)
    """
    # This returns only once no worker holds the pipe.
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=120)
    assert done.stdout == b"True\n"


def test_the_priors_follow_the_scale_and_level_of_inflation():
    high = 100 * np.expm1(8 * np.log1p(ECONOMY.changes / 100) + 0.05)
    low_fit, high_fit = (
        multivariate_trend(c, ECONOMY.weights, BRIEF) for c in (ECONOMY.changes, high)
    )
    expected = 8 * np.log1p(low_fit.trend / 100) + 0.05
    assert np.log1p(high_fit.trend / 100).to_numpy() == pytest.approx(expected.to_numpy(), abs=1e-3)


def test_a_sector_with_no_weight_informs_the_trend_and_adds_nothing():
    weights = ECONOMY.weights.iloc[0] * [1, 1, 1, 0, 0, 0]
    changes = ECONOMY.changes.copy()
    changes.iloc[-1, 3:] += 0.5
    result = multivariate_trend(changes, weights, BRIEF)
    assert (result.contributions.iloc[:, 3:] == 0).all(axis=None)
    assert (result.news["impact_pp"].iloc[3:] != 0).all()


def test_a_large_flat_basket_is_pooled():
    economy = simulate_economy(months=30, items=80)
    weights = economy.weights.copy()
    weights.iloc[:, :5] = 0
    weights.iloc[:6] = np.nan
    result = multivariate_trend(economy.changes.assign(fixed=0.0), weights.assign(fixed=0.0), BRIEF)
    assert result.shares.shape[1] <= 16
    assert result.sector_of.iloc[:5].str.startswith("outside").all()
    assert result.shares[6:].sum(axis=1).to_numpy() == pytest.approx(1)
    assert list(result.trend.isna()) == [True] * 6 + [False] * 24


@pytest.mark.parametrize(
    ("changes", "weights", "error", "message"),
    [
        (ECONOMY.changes[:12], ECONOMY.weights, EstimationError, "24 months"),
        (0 * ECONOMY.changes, ECONOMY.weights, EstimationError, "vary"),
        (ECONOMY.changes, 0 * ECONOMY.weights, InputError, "No sector has a weight"),
        (ECONOMY.changes - 100, ECONOMY.weights, InputError, "fall of 100%"),
        (pd.concat([ECONOMY.changes] * 2), ECONOMY.weights, InputError, "repeated"),
    ],
)
def test_unusable_data_are_refused(changes, weights, error, message):
    with pytest.raises(error, match=message):
        multivariate_trend(changes, weights, BRIEF)

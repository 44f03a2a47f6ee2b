import numpy as np
import pandas as pd
import pytest
from arch.bootstrap import MCS
from hypothesis import given, settings
from hypothesis import strategies as st
from statsmodels.tsa.stattools import diebold_mariano_test

from underlying.evaluation.accuracy import confidence_set, diebold_mariano

SEEDS = st.integers(0, 10_000)


def simulated_errors(seed, months, measures):
    generator = np.random.default_rng(seed)
    common = generator.normal(size=(months, 1))
    own = generator.normal(size=(months, measures)) * generator.uniform(0.5, 1, measures)
    return pd.DataFrame(common + own).add_prefix("m")


@given(SEEDS, st.integers(14, 90), st.integers(1, 12))
def test_diebold_mariano_equals_statsmodels_on_the_shared_months(seed, months, horizon):
    errors = simulated_errors(seed, months + 2, 2)
    theirs = diebold_mariano_test(
        np.zeros(months), *errors.to_numpy()[1:-1].T, lags=horizon, harvey_adj=True, horizon=horizon
    )
    ours = diebold_mariano(errors["m0"].iloc[1:], errors["m1"].iloc[:-1], horizon)
    assert ours == pytest.approx((theirs.statistic, theirs.pvalue), abs=1e-10)


@settings(max_examples=10)
@given(SEEDS, st.integers(24, 150), st.integers(2, 12), st.sampled_from([1, 6, 12]))
def test_the_confidence_set_equals_that_of_arch(seed, months, measures, horizon):
    errors, block = simulated_errors(seed, months, measures), max(horizon, round(months**0.5))
    theirs = MCS(errors**2, 0.1, reps=1000, block_size=block, method="r", seed=0)
    theirs.compute()
    assert confidence_set(errors, horizon).to_dict() == theirs.pvalues["Pvalue"].to_dict()


def test_twins_alone_are_both_in_the_set():
    errors = simulated_errors(0, 30, 1).assign(twin=lambda frame: frame["m0"])
    assert confidence_set(errors, 1).tolist() == [1, 1]

"""Blocks of factors, and the share of GDP that the factors explain."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from benchmarks.nowcast_reference import statsmodels_model, statsmodels_parameters
from tests.nowcast.conftest import ar1
from tests.nowcast.test_model import ragged
from underlying.nowcast.diagnostics import explained_pct
from underlying.nowcast.estimate import Estimation, estimate
from underlying.nowcast.model import MONTHLY
from underlying.nowcast.news import explain_change
from underlying.nowcast.predict import predict


def with_prices(dataset, count):
    """Add series that share a factor of their own, whose persistence is 0.4."""
    rng, months = np.random.default_rng(9), len(dataset.table)
    common = ar1(rng, months, 0.4, 1)
    prices = {f"p{i}": common + rng.normal(0, 0.4, months) for i in range(count)}
    return replace(
        dataset,
        table=dataset.table.assign(**prices),
        links=dataset.links | dict.fromkeys(prices, MONTHLY),
        groups=dataset.groups | dict.fromkeys(prices, "prices"),
    )


@pytest.mark.parametrize(("factors", "lags"), [(1, 1), (2, 2)])
def test_blocks_equal_statsmodels(draw, factors, lags):
    """GDP is in one block, x1 in both, and x0 in neither."""
    dataset = replace(with_prices(ragged(draw()), 3), blocks={"x1": ["real", "prices"]})
    blocks = ("real", "prices")
    settings = Estimation(factors=factors, lags=lags, blocks=blocks, max_iterations=10)
    model = estimate(dataset, settings).model
    assert (model.parameters.loadings[:, -2:] != 0).sum(axis=0).tolist() == [4, 4]
    reference = statsmodels_model(dataset, factors, lags, blocks)
    theirs = reference.smooth(statsmodels_parameters(model, reference))
    ours = predict(model, dataset)
    assert ours.log_likelihood == pytest.approx(theirs.llf, abs=1e-6)
    path = theirs.get_prediction("2024-12", "2025-03", information_set="smoothed")
    assert_allclose(ours.growth, path.predicted_mean["gdp"].iloc[[0, 3]], atol=1e-6, rtol=0)
    assert_allclose(ours.standard_errors, path.se_mean["gdp"].iloc[[0, 3]], atol=1e-6, rtol=0)

    earlier = replace(dataset, table=dataset.table[:-3])
    (change,) = explain_change(model, earlier, model, dataset, [pd.Timestamp("2024-10")])
    assert change.parts["impact_pp"].sum() == pytest.approx(change.after - change.before)


def test_em_with_a_block_comes_close_to_the_maximum(draw):
    dataset = with_prices(draw(series=3), 3)
    model = estimate(dataset, Estimation(lags=1, blocks=("prices",))).model
    reference = statsmodels_model(dataset, 1, 1, ("prices",))
    found = statsmodels_parameters(model, reference)
    start = reference.untransform_params(found)
    best = minimize(
        lambda p: -reference.loglike(p, transformed=False), start, options={"maxiter": 10}
    )
    assert -best.fun - reference.loglike(found) < 0.2


def test_prices_that_capture_the_one_factor_show_in_the_share_and_both_remedies_work(draw):
    dataset = with_prices(draw(months=240), 6)

    def share(**settings):
        fit = estimate(dataset, Estimation(lags=1, tolerance=1e-4, **settings))
        return explained_pct(fit.model, dataset)

    assert share() < 10
    assert min(share(factors=2), share(blocks=("prices",))) > 55


def test_a_block_waits_for_two_series_and_a_warm_start_copes(draw):
    dataset, settings = with_prices(draw(), 2), Estimation(blocks=("prices",), max_iterations=4)
    young = replace(dataset, table=dataset.table.assign(p1=dataset.table["p1"][-5:]))
    early = estimate(young, settings).model
    assert (early.layout.factors, estimate(dataset, settings, early).model.layout.factors) == (1, 2)

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from benchmarks.nowcast_reference import statsmodels_model, statsmodels_parameters
from underlying.errors import EstimationError
from underlying.nowcast.estimate import Estimation, estimate
from underlying.nowcast.model import QUARTER_ON_QUARTER, YEAR_ON_YEAR
from underlying.nowcast.predict import Prediction, annual_growth, predict, with_interval
from underlying.nowcast.selection import factor_criterion

ONE_FACTOR = Estimation(factors=1, lags=1)


def ragged(dataset):
    table = dataset.table.copy()
    table.loc["2024-10":, "gdp"] = table.loc["2024-11":, "x0"] = table.loc["2024-12":] = np.nan
    table.iloc[:30, 1] = table.iloc[50:53, 0] = np.nan
    return replace(dataset, table=table)


@pytest.mark.parametrize(("factors", "lags"), [(1, 1), (2, 2), (1, 6)])
def test_likelihood_and_nowcast_equal_statsmodels(draw, factors, lags):
    dataset = ragged(draw())
    if factors == 2:
        table = dataset.table.assign(investment=draw(seed=1).table["gdp"] + dataset.table["gdp"])
        links = dataset.links | {"investment": QUARTER_ON_QUARTER}
        groups = dataset.groups | {"investment": "real"}
        dataset = replace(dataset, table=table, links=links, groups=groups)
    model = estimate(dataset, Estimation(factors=factors, lags=lags, max_iterations=10)).model
    reference = statsmodels_model(dataset, factors, lags)
    theirs = reference.smooth(statsmodels_parameters(model, reference))
    ours = predict(model, dataset)
    assert ours.log_likelihood == pytest.approx(theirs.llf, abs=1e-6)
    path = theirs.get_prediction("2024-12", "2025-03", information_set="smoothed")
    assert_allclose(ours.growth, path.predicted_mean["gdp"].iloc[[0, 3]], atol=1e-6, rtol=0)
    assert_allclose(ours.standard_errors, path.se_mean["gdp"].iloc[[0, 3]], atol=1e-6, rtol=0)


def test_em_passes_statsmodels_and_comes_close_to_the_maximum(draw):
    dataset = ragged(draw(series=3))
    fit, reference = estimate(dataset, ONE_FACTOR), statsmodels_model(dataset, 1, 1)
    found = statsmodels_parameters(fit.model, reference)
    assert fit.converged
    assert reference.loglike(found) > reference.loglike(reference.fit(disp=False).params)
    start = reference.untransform_params(found)
    best = minimize(lambda p: -reference.loglike(p, transformed=False), start, tol=0.01)
    assert -best.fun - reference.loglike(found) < 0.2


@pytest.mark.parametrize("link", [YEAR_ON_YEAR, QUARTER_ON_QUARTER])
def test_known_parameters_are_recovered(draw, link):
    model = estimate(draw(months=2400, link=link), ONE_FACTOR).model
    found, deviations = model.parameters, model.deviations.to_numpy()
    loadings = found.loadings[:, 0] * deviations * np.sqrt(found.var.shock_cov[0, 0])
    assert_allclose(loadings, [1, 1, 1, 1, 0.5], rtol=0.07)
    assert found.var.coefficients[0, 0] == pytest.approx(0.7, abs=0.04)
    assert_allclose(found.persistence, [0.3, 0.3, 0.3, 0.3, 0.5], atol=0.12)
    assert_allclose(np.sqrt(found.variance) * deviations, [1, 1, 1, 1, 0.3], rtol=0.15)


@pytest.mark.parametrize("link", [YEAR_ON_YEAR, QUARTER_ON_QUARTER])
@pytest.mark.parametrize("series", [1, 4])
def test_the_nowcast_follows_the_quarters_last_month(draw, link, series):
    dataset = draw(series=series, link=link)
    dataset.table.loc["2024-12", :] = np.nan
    model = estimate(dataset, Estimation(factors="IC")).model
    before = predict(model, dataset)
    dataset.table.loc["2024-12", "x0"] = 15
    after = predict(model, dataset)
    assert model.layout.factors == 1
    assert after.growth.iloc[0] > before.growth.iloc[0] + 0.5
    assert after.standard_errors.iloc[0] < before.standard_errors.iloc[0]


def test_a_warm_start_reaches_the_same_nowcast_sooner(draw):
    dataset = ragged(draw(months=240))
    earlier = estimate(replace(dataset, table=dataset.table[:-3]), Estimation(factors=1, lags=2))
    cold, warm = estimate(dataset, ONE_FACTOR), estimate(dataset, ONE_FACTOR, earlier.model)
    assert warm.iterations < cold.iterations
    assert_allclose(*(predict(fit.model, dataset).growth for fit in (cold, warm)), atol=0.02)


def test_the_criterion_follows_its_formula_and_finds_two_factors():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(200, 2)) @ rng.normal(size=(2, 30)) + rng.normal(size=(200, 30)) / 2
    scaled = (values - values.mean(axis=0)) / values.std(axis=0)
    misfit, rate = (np.linalg.svd(scaled)[1][2:] ** 2).sum() / 6000, 30 / np.log(30)
    late = np.where(np.arange(200) < 150, np.nan, 1.0 + np.arange(200))
    criterion = factor_criterion(np.column_stack([values, late]), 5)
    assert criterion.idxmin() == 2
    assert criterion[2] == pytest.approx(np.log(misfit) + 2 * np.log(rate) / rate)


def test_unusable_series_are_left_out_and_an_unusable_target_is_refused(draw):
    dataset = draw()
    table = dataset.table.assign(x1=2.5, x2=dataset.table["x2"][-5:])
    fit = estimate(replace(dataset, table=table), ONE_FACTOR)
    assert fit.left_out == {"x1": "constant", "x2": "too short: 5 values, 24 needed"}
    with pytest.raises(EstimationError, match="target gdp is too short: 10 values"):
        estimate(replace(dataset, table=table[-30:]), ONE_FACTOR)
    with pytest.raises(EstimationError, match="no monthly series"):
        estimate(replace(dataset, table=table[["x1", "gdp"]]), ONE_FACTOR)


def test_a_repeated_series_still_gives_a_nowcast(draw):
    dataset = ragged(draw())
    dataset = replace(dataset, table=dataset.table.assign(x3=dataset.table["x2"]))
    prediction = predict(estimate(dataset, ONE_FACTOR).model, dataset)
    assert (prediction.standard_errors > 0.5).all()


def test_an_explosive_factor_is_fitted_and_its_root_reported(draw):
    dataset = ragged(draw())
    trend = 1.04 ** np.arange(120)
    fit = estimate(replace(dataset, table=dataset.table.add(trend, axis=0)), ONE_FACTOR)
    assert fit.largest_root == pytest.approx(1.04, abs=0.01)


def test_annual_growth_from_year_on_year_rates(draw):
    levels = pd.Series([10.0, 20, 30, 40, 11, 22], pd.date_range("2023", periods=6, freq="QS"))
    dataset = replace(draw(link=YEAR_ON_YEAR), target_levels=levels)
    rates = pd.Series([0.0, 5, 9], pd.date_range("2024-07", periods=3, freq="QS"))
    cov = np.array([[1, 1, 0], [1, 4, 0], [0, 0, 9]])
    (row,) = with_interval(annual_growth(dataset, Prediction(rates, cov, 0)), 95).itertuples()
    assert (row.year, row.predicted_quarters) == (2024, 2)
    assert row.growth_pct == pytest.approx(11 + 22 + 30 + 42 - 100)
    assert row.standard_error_pp**2 == pytest.approx(0.3**2 + 0.4**2 * 4 + 2 * 0.3 * 0.4)
    assert row.upper_pct == pytest.approx(5 + 1.96 * row.standard_error_pp, abs=1e-3)


def test_annual_errors_match_simulation_when_last_year_is_open_too(draw):
    levels = pd.Series(100.0, pd.date_range("2022", periods=7, freq="QS"))
    rates = pd.Series([1.0, 2, 0, -1, 1], pd.date_range("2023-10", periods=5, freq="QS"))
    cov = 0.5 + 0.5 * np.eye(5)
    table = annual_growth(replace(draw(), target_levels=levels), Prediction(rates, cov, 0))
    draws = np.random.default_rng(0).multivariate_normal(rates, cov, 50_000)
    paths = 100 * np.cumprod(1 + draws / 100, axis=1)
    growth = 100 * (paths[:, 1:].sum(axis=1) / (300 + paths[:, 0]) - 1)
    assert list(table["year"]) == [2023, 2024]
    assert_allclose(table["growth_pct"], [0.25, growth.mean()], atol=0.06)
    assert_allclose(table["standard_error_pp"], [0.25, growth.std()], rtol=0.02)

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.stats import multivariate_normal
from statsmodels.tools.numdiff import approx_fprime, approx_hess3
from statsmodels.tsa.arima.model import ARIMA

from tests.regional.panels import MIXED, TRUTH, draw, neighbours
from underlying.errors import EstimationError, InputError
from underlying.regional.estimate import fit_starma, hannan_rissanen
from underlying.regional.likelihood import ConditionalLikelihood
from underlying.regional.model import Starma
from underlying.regional.search import grid, search_order
from underlying.regional.weights import no_neighbours

WEIGHTS = neighbours(8)
PANEL = draw(MIXED, TRUTH, WEIGHTS, 120)
ALONE = no_neighbours(["z"])


@pytest.mark.parametrize("intercept", ["pooled", "region", "none"])
def test_without_moving_average_terms_it_is_pooled_ols(intercept):
    fit = fit_starma(PANEL, WEIGHTS, Starma(MIXED.ar, intercept=intercept))
    z, w = PANEL.to_numpy(), WEIGHTS.matrices
    fixed = {"pooled": np.ones((8, 1)), "region": np.eye(8), "none": np.ones((8, 0))}[intercept]
    rows = [np.c_[fixed, z[t - 1], w[1] @ z[t - 1], w[2] @ z[t - 2]] for t in range(2, 120)]
    ols = sm.OLS(z[2:].ravel(), np.vstack(rows))
    clusters = {"groups": np.repeat(np.arange(118), 8), "use_correction": False}
    expected, table = ols.fit(cov_type="cluster", cov_kwds=clusters), fit.to_frame()
    assert fit.coefficients == pytest.approx(expected.params, abs=1e-10)
    assert fit.log_likelihood == pytest.approx(expected.llf)
    assert table["std_error"].to_numpy() == pytest.approx(expected.bse * np.sqrt(118 / 117))
    unadjusted = ols.fit().bse * np.sqrt(expected.df_resid / expected.nobs)
    assert table["classical_std_error"].to_numpy() == pytest.approx(unadjusted)


@pytest.mark.parametrize("differences", [0, 1])
def test_one_region_agrees_with_statsmodels_arima(differences):
    intercept = "none" if differences else "pooled"
    model = Starma.of_order(2, 1, differences=differences, intercept=intercept)
    series = draw(model, [1.0, 0.5, 0.2, 0.4][differences:], ALONE, 400)
    series = series.cumsum() if differences else series
    theirs = ARIMA(series["z"], order=(2, differences, 1)).fit(
        cov_type="approx",
        method_kwargs={"method": "nm", "xtol": 1e-6, "ftol": 1e-12, "maxiter": 2000},
    )
    terms = ["ar.L1", "ar.L2", "ma.L1"]
    exact = fit_starma(series, ALONE, replace(model, likelihood="exact"))
    assert exact.coefficients[-3:] == pytest.approx(theirs.params[terms].to_numpy(), abs=1e-4)
    assert exact.log_likelihood == pytest.approx(theirs.llf, abs=1e-3)
    assert exact.criteria["bic"] == pytest.approx(theirs.bic, abs=1e-2)
    errors = exact.to_frame()["classical_std_error"].to_numpy()[-3:]
    assert errors == pytest.approx(theirs.bse[terms].to_numpy(), rel=1e-2)
    # The conditional likelihood leaves out two periods, which moves it by part of one error.
    conditional = fit_starma(series, ALONE, model).coefficients[-3:]
    assert (np.abs(conditional - exact.coefficients[-3:]) < errors / 2).all()


def test_the_exact_likelihood_is_the_density_of_the_whole_panel():
    from underlying.regional.exact import ExactLikelihood

    weights = neighbours(5)
    values = draw(MIXED, TRUTH, weights, 6).to_numpy()
    process, shocks = MIXED.process(TRUTH, weights), 0.4 + 0.6 * np.eye(5)
    psi = process.responses(300)
    gamma = [np.sum(psi[h:] @ shocks @ psi[: 300 - h].mT, axis=0) for h in range(6)]
    blocks = [[gamma[t - s] if t >= s else gamma[s - t].T for s in range(6)] for t in range(6)]
    expected = multivariate_normal(np.full(30, 0.3 / 0.2), np.block(blocks)).logpdf(values.ravel())
    exact = ExactLikelihood(ConditionalLikelihood(values, MIXED, weights, 2))
    assert exact.by_period(np.r_[TRUTH, np.log([0.6, 2.6])]).sum() == pytest.approx(expected)


def test_exact_and_conditional_estimates_of_a_panel_are_close():
    model = Starma(((1, 0), (1, 1)), ((1, 0),), covariance="common")
    panel = draw(model, [0.2, 0.4, 0.3, 0.3], neighbours(4, 1), 150)
    conditional = fit_starma(panel, neighbours(4, 1), model).to_frame()
    exact = fit_starma(panel, neighbours(4, 1), replace(model, likelihood="exact")).to_frame()
    assert ((exact["estimate"] - conditional["estimate"]).abs() < exact["std_error"] / 2).all()
    assert exact["std_error"].to_numpy() == pytest.approx(conditional["std_error"], rel=0.1)


@pytest.mark.parametrize("covariance", ["scalar", "common", "full"])
def test_a_simulated_process_gives_back_its_parameters(covariance):
    panel = draw(MIXED, TRUTH, WEIGHTS, 2000, seed=1)
    fit = fit_starma(panel, WEIGHTS, replace(MIXED, covariance=covariance))
    errors = fit.to_frame()["std_error"].to_numpy()
    assert errors.max() < 0.04
    assert (np.abs(fit.coefficients - TRUTH) < 3 * errors).all()
    assert fit.shock_covariance == pytest.approx(0.4 + 0.6 * np.eye(8), abs=0.1)
    assert hannan_rissanen(fit.likelihood()) == pytest.approx(TRUTH, abs=0.1)
    assert fit.is_stationary and fit.is_invertible


@pytest.mark.parametrize("covariance", ["scalar", "common", "full"])
def test_analytic_derivatives_match_numerical_ones(covariance):
    model = replace(MIXED, ma=((1, 0), (2, 1)), covariance=covariance)
    likelihood = ConditionalLikelihood(PANEL.to_numpy(), model, WEIGHTS, 2)
    slopes = likelihood.slopes(TRUTH, likelihood.residuals(TRUTH))

    def loss(coefficients):
        return -likelihood.value(likelihood.residuals(coefficients))

    assert slopes.scores.sum(axis=0) == pytest.approx(approx_fprime(TRUTH, loss, centered=True))
    assert slopes.hessian == pytest.approx(approx_hess3(TRUTH, loss), rel=1e-4, abs=0.05)


@settings(max_examples=15)
@given(st.floats(1e-3, 1e3), st.floats(-20, 20))
def test_units_and_column_order_do_not_move_the_dynamics(scale, shift):
    moved = fit_starma(scale * (PANEL.iloc[:60, ::-1] + shift), WEIGHTS, MIXED)
    expected = fit_starma(PANEL.iloc[:60], WEIGHTS, MIXED)
    assert moved.coefficients[1:] == pytest.approx(expected.coefficients[1:], abs=1e-4)


def test_the_national_term_is_a_regression_on_the_mean_of_the_other_regions():
    model = Starma.of_order(1, 0, 1).with_national()
    fit, z = fit_starma(PANEL, WEIGHTS, model), PANEL.to_numpy()
    others = (z.sum(axis=1, keepdims=True) - z) / 7
    design = np.c_[tuple(x[:-1].ravel() for x in (z**0, z, z @ WEIGHTS.matrices[1].T, others))]
    assert fit.coefficients == pytest.approx(np.linalg.lstsq(design, z[1:].ravel())[0])
    assert model.label == "STARMA(1,0,1,0) + national"
    assert fit.to_frame()["term"].iloc[-1] == "phi(1,national)"


def test_national_terms_in_both_parts_are_recovered():
    model = Starma.of_order(1, 1, covariance="common").with_national()
    truth = np.array([0.1, 0.3, 0.5, 0.4, -0.2])
    table = fit_starma(draw(model, truth, WEIGHTS, 1500), WEIGHTS, model).to_frame()
    assert ((table["estimate"] - truth).abs() < 3 * table["std_error"]).all()
    assert table["std_error"].max() < 0.06


@pytest.mark.parametrize("likelihood", ["conditional", "exact"])
def test_the_ridge_maximises_the_likelihood_of_statsmodels_times_the_prior(likelihood):
    model = Starma.of_order(1, 1, intercept="none", likelihood=likelihood, ma_prior=0.1)
    series = draw(model, [0.4, 0.5], ALONE, 300)
    theirs = ARIMA(series["z"], order=(1, 0, 1), trend="n", concentrate_scale=True)
    best = minimize(
        lambda c: c[1] ** 2 / 0.02 - theirs.loglike(c), [0.3, 0.3], method="Nelder-Mead"
    )
    fit = fit_starma(series, ALONE, model)
    assert fit.coefficients == pytest.approx(best.x, abs=1e-3 if likelihood == "exact" else 0.01)
    free = fit_starma(series, ALONE, replace(model, ma_prior=None))
    assert fit.coefficients[1] < free.coefficients[1] - 0.05
    assert fit.log_likelihood < free.log_likelihood


def test_a_ridge_gives_a_maximum_where_the_likelihood_has_none():
    noise = draw(Starma(), [0], WEIGHTS, 30)
    fit = fit_starma(noise, WEIGHTS, Starma.of_order(4, 4, 2, 2, ma_prior=0.1))
    assert fit.converged and fit.is_invertible


def test_roots_of_positive_coefficients_have_a_closed_form():
    model = Starma.of_order(1, 1, 1, 1, intercept="none")
    process = model.process(np.array([0.7, 0.4, -0.5, -0.3]), WEIGHTS)
    assert (process.ar_radius, process.ma_radius) == pytest.approx((1.1, 0.8))
    second = Starma.of_order(2, 2, intercept="none").process(np.array([1, -0.5, 1, 0.25]), ALONE)
    assert (second.ar_radius, second.ma_radius) == pytest.approx((np.sqrt(0.5), 0.5))


def test_a_model_with_no_interior_maximum_says_so_and_gives_no_table():
    noise = draw(Starma(), [0], WEIGHTS, 30)
    large = fit_starma(noise, WEIGHTS, Starma.of_order(4, 4, 2, 2))
    assert not large.converged
    with pytest.raises(EstimationError, match=r"STARMA\(4,4,2,2\) did not converge"):
        large.to_frame()


@pytest.mark.parametrize("criterion", ["bic", "hq"])
def test_the_search_finds_the_true_order(criterion):
    truth = Starma.of_order(1, 1, 1, 1, covariance="common")
    panel = draw(truth, [0.2, 0.4, 0.3, 0.4, -0.2], WEIGHTS, 300)
    candidates = grid([1, 2], [0, 1], [0, 1, 2], covariance="common")
    search = search_order(panel, WEIGHTS, candidates, criterion)
    assert search.best.model == truth
    assert search.table.query("is_chosen")["model"].tolist() == ["STARMA(1,1,1,1)"]
    assert len(search.best.residuals) == 299


def test_the_search_refuses_an_explosive_panel():
    explosive = PANEL.add(1.06 ** np.arange(120), axis=0)
    with pytest.raises(EstimationError, match="not stationary"):
        search_order(explosive, WEIGHTS, grid([1], [0], [0, 1]))


@pytest.mark.parametrize(
    ("panel", "model", "message"),
    [
        (PANEL.iloc[:10], MIXED, "needs 12 periods"),
        (PANEL.iloc[:16], replace(MIXED, covariance="full"), "needs 15 periods"),
        (PANEL, Starma.of_order(1, 0, 3), "needs 3 spatial orders"),
        (PANEL * 0 + 1, MIXED, "constant"),
        (PANEL.assign(R01=PANEL["R00"]), Starma(((1, 0),), covariance="full"), "repeat"),
        (PANEL, replace(MIXED, covariance="full", likelihood="exact"), "exact likelihood takes"),
    ],
)
def test_what_cannot_be_estimated_is_refused(panel, model, message):
    with pytest.raises(EstimationError, match=message):
        fit_starma(panel, WEIGHTS, model)


def test_gaps_and_strange_regions_are_refused():
    with pytest.raises(InputError, match="R00 has no value at 2000-04"):
        fit_starma(PANEL.mask(PANEL.iloc[3, 0] == PANEL), WEIGHTS, MIXED)
    with pytest.raises(InputError, match="R07"):
        fit_starma(PANEL.iloc[:, :-1], WEIGHTS, MIXED)
    with pytest.raises(InputError, match="listed twice"):
        Starma(((1, 0), (1, 0)))

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tsa.api import VAR

from benchmarks import favar_plain as plain
from benchmarks.favar_tables import r2_after_lags, shares_their_way
from underlying.errors import EstimationError
from underlying.favar import kernel
from underlying.favar.data import Dataset, dataset, replace_outliers
from underlying.favar.design import signed_components
from underlying.favar.diagnostics import autocorrelation_lm, doornik_hansen, factor_correlations
from underlying.favar.model import fit_favar
from underlying.favar.simulate import simulate_economy
from underlying.favar.spec import FavarSeries, FavarSpec, ModelSpec
from underlying.macro import build_panel, read_paths
from underlying.macro.spec_files import load_spec

ECONOMY = simulate_economy(slow=12, fast=8)


def fit(data=ECONOMY.dataset, **settings):
    usual = {"instrument": "rate", "factors": 2, "lags": 2, "horizon": 12, "draws": 60}
    return fit_favar(data, ModelSpec(**usual | settings))


def changed(name, values=None, data=ECONOMY.dataset, **described):
    """The data with one series replaced, added or described otherwise."""
    frame = data.values if values is None else data.values.assign(**{name: values})
    entry = FavarSeries(name=name, **{"role": "fast"} | described)
    return Dataset(frame, data.series | {name: entry}, data.last_month)


def test_with_no_factors_it_is_statsmodels_var():
    names = ["slow_1", "slow_2", "rate"]
    favar = fit(factors=0, observed=names[:2], lags=3, dummies=["2015-01"])
    dummy = (ECONOMY.values.index >= "2015-01").astype(float)
    var = VAR(ECONOMY.values[names].to_numpy(), exog=dummy).fit(3)
    expected = var.orth_ma_rep(12)[:, :, 2]
    np.testing.assert_allclose(favar.responses()[names], expected, rtol=0, atol=1e-8)
    shares, variances = var.fevd(15).decomp[:, -1], favar.variances().loc[names]
    np.testing.assert_allclose(variances.div(variances.sum(axis=1), axis=0), shares, atol=1e-8)
    table = favar.decomposition().loc[names]
    np.testing.assert_allclose(table["share_pct"], 100 * shares[:, 2], rtol=0, atol=1e-8)
    assert favar.roots[0] == pytest.approx(1 / np.abs(var.roots).min())


def test_with_factors_it_equals_the_plain_two_step_estimator():
    expected = plain.estimate(ECONOMY.values.to_numpy(), np.arange(12), 2, 2, 12)[3]
    np.testing.assert_allclose(fit().responses(), expected, rtol=0, atol=1e-8)


def test_the_true_responses_are_recovered():
    economy = simulate_economy(1, months=3000, slow=60, fast=30)
    truth = economy.true_responses(12).to_numpy()
    error = fit(economy.dataset, lags=1).responses().to_numpy() - truth
    assert np.linalg.norm(error) < 0.1 * np.linalg.norm(truth)


def test_the_extended_model_finds_the_same_shock_among_other_instruments():
    economy, rng = simulate_economy(2, months=2000, slow=40), np.random.default_rng(0)
    data, stance = economy.dataset, rng.standard_normal(2000)
    for name in "abcd":
        tool = economy.values["rate"] + stance + 0.2 * rng.standard_normal(2000)
        data = changed(name, tool, data, role="policy")
    favar = fit(data, lags=1, policy_factors=1)
    assert list(favar.layout.state) == ["factor 1", "factor 2", "rate", "policy 1"]
    assert abs(favar.layout.state["policy 1"].corr(data.values["a"])) > 0.98
    truth = economy.true_responses(12)
    error = favar.responses()[truth.columns].to_numpy() - truth.to_numpy()
    assert np.linalg.norm(error) < 0.15 * np.linalg.norm(truth)


def test_a_foreign_factor_enters_the_var_as_exogenous():
    abroad = np.random.default_rng(3).standard_normal(200)
    data = changed("oil", abroad, role="foreign")
    favar = fit(data, factors=0, foreign_factors=1, observed=["slow_1"])
    var = VAR(ECONOMY.values[["slow_1", "rate"]].to_numpy(), exog=abroad).fit(2)
    np.testing.assert_allclose(favar.fit.residuals[0], var.resid, atol=1e-8)
    assert "oil" not in favar.responses()


def test_responses_are_in_each_series_own_units():
    def response(values=None, **described):
        return fit(changed("fast_1", values, **described)).responses()["fast_1"]

    base = response()
    np.testing.assert_allclose(response(1000 * ECONOMY.values["fast_1"] + 5), 1000 * base)
    np.testing.assert_allclose(response(transform="diff"), base.cumsum())
    np.testing.assert_allclose(response(transform="log"), 100 * base)
    cut = fit(shock=-0.25, shock_in="units").responses()
    assert cut.at[0, "rate"] == pytest.approx(-0.25)
    np.testing.assert_allclose(cut["fast_1"], base * -0.25 / fit().responses().at[0, "rate"])


def test_a_short_series_responds_but_forms_no_factor():
    late = (2 * ECONOMY.values["rate"] + 1).where(ECONOMY.values.index >= "2018")
    favar = fit(changed("late", late, changed("stub", late["2024":])))
    responses, (lower, upper) = favar.responses(), favar.bands()
    pd.testing.assert_frame_equal(responses.drop(columns="late"), fit().responses())
    for frame in (responses, lower, upper):
        np.testing.assert_allclose(frame["late"], 2 * frame["rate"], atol=1e-8)
    assert favar.sample.left_out == {"stub": "has 21 months in the sample"}


def test_bands_repeat_whatever_the_number_of_workers():
    one, three, other = fit().bands(), fit(workers=3).bands(), fit(seed=1).bands()
    assert one[0].equals(three[0]) and one[1].equals(three[1])
    assert not one[0].equals(other[0])


def test_bands_agree_with_the_plain_bootstrap():
    lower, upper = fit(draws=400, horizon=3).bands()
    draws = plain.bootstrap(ECONOMY.values.to_numpy(), np.arange(12), 2, 2, 3, 400, seed=1)
    low, high = np.quantile(draws, [0.05, 0.95], axis=0)
    # With 400 draws, two estimates of an edge differ by about 4% of the band's width.
    assert np.mean((np.abs(lower - low) / (high - low)).to_numpy()) < 0.07
    assert np.mean((np.abs(upper - high) / (high - low)).to_numpy()) < 0.07


def test_the_bootstraps_components_are_the_librarys():
    panels = kernel.standardised(ECONOMY.values.to_numpy()[None])
    quick, full = kernel.leading_components(panels, 4), signed_components(panels, 4)
    np.testing.assert_allclose(np.abs(quick), np.abs(full), atol=1e-4)


def test_criteria_choose_the_true_order():
    favar = fit(simulate_economy(4, months=400).dataset, factors="IC2", lags="SC")
    # Two factors and the rate drive the panel.
    assert (favar.layout.design.factors, favar.layout.design.lags) == (3, 1)
    assert favar.layout.factor_choices.shape == (8, 8)


def test_the_outlier_rule():
    values = np.array([1.0, 2, 3, 4, 5, 6, 100, 7, 8, np.nan])
    np.testing.assert_array_equal(replace_outliers(values, 6), [1, 2, 3, 4, 5, 6, 4, 7, 8, np.nan])
    rare_moves = np.r_[np.zeros(20), 5.0]
    np.testing.assert_array_equal(replace_outliers(rare_moves, 6), rare_moves)
    hike = ECONOMY.values["rate"].mask(ECONOMY.values.index == "2014-01-01", 50)
    assert fit(changed("rate", hike)).sample.values["rate"].max() == 50


@pytest.mark.parametrize(
    ("data", "settings", "message"),
    [
        (ECONOMY.dataset, {"start": "2024-01"}, "too short: rate and half .* 21 months"),
        (ECONOMY.dataset, {"start": "2021-01", "lags": 13}, "too short: .* 13 lags needs 62"),
        (changed("rate", 1.03 ** np.arange(200) + ECONOMY.values["rate"]), {}, "explosive.*rate"),
        (changed("twin", 3 - ECONOMY.values["slow_4"]), {}, "slow_4 and twin are collinear"),
        (
            changed("both", ECONOMY.values.eval("slow_1 + rate")),
            {"observed": ["slow_1", "both"]},
            "collinear: slow_1, both, rate",
        ),
        (changed("rate", 5.0), {}, "rate is constant"),
        (changed("rate", ECONOMY.values["rate"].drop("2015-03-01")), {}, "no value for 2015-03"),
        (ECONOMY.dataset, {"factors": 12}, "slow series need at least 13"),
        (ECONOMY.dataset, {"policy_factors": 1}, "policy series need at least 2"),
    ],
)
def test_a_refusal_names_its_cause(data, settings, message):
    with pytest.raises(EstimationError, match=message):
        fit(data, **settings)


def test_the_residual_tests_have_their_size_and_power():
    rng, lm, normal = np.random.default_rng(5), [], []
    for noise in rng.standard_normal((400, 121, 3)) @ np.triu(np.ones((3, 3))):
        regressors = kernel.with_constant(noise[:-1])
        residuals = noise[1:] - regressors @ kernel.least_squares(regressors, noise[1:])
        lm.append(autocorrelation_lm(residuals, regressors, 2)[0])
        normal.append(np.square(doornik_hansen(residuals)).sum())
    assert stats.kstest(lm, stats.chi2(9).cdf).pvalue > 0.01
    assert stats.kstest(normal, stats.chi2(6).cdf).pvalue > 0.01
    correlated = residuals[2:] + 0.7 * residuals[:-2]
    assert autocorrelation_lm(correlated, np.ones((118, 1)), 2)[0] > stats.chi2(9).isf(1e-6)
    skewed = rng.exponential(size=(80, 1))
    assert doornik_hansen(skewed)[0][0] == pytest.approx(stats.skewtest(skewed[:, 0]).statistic)


def test_permutation_p_values_match_pearsons_on_normal_data():
    frame = pd.DataFrame(np.random.default_rng(6).standard_normal((90, 6)), columns=list("fabcde"))
    frame.loc[:20, "e"] = np.nan
    for row in factor_correlations(frame[["f"]], frame.drop(columns="f"), 9999, 0).itertuples():
        expected = stats.pearsonr(*frame[["f", row.series]].dropna().to_numpy().T)
        assert row.correlation == pytest.approx(expected.statistic)
        assert row.p_value == pytest.approx(expected.pvalue, abs=0.02)


def test_bernanke_boivin_and_eliasz(real_data):
    example = Path(__file__).parents[2] / "docs" / "examples" / "bbe-2005.toml"
    spec = load_spec("favar", FavarSpec, example).spec
    panel = build_panel(spec, read_paths([real_data / "bbe-2005"]))
    favar = fit_favar(dataset(spec, panel, {}), spec.models["baseline"])
    published = pd.read_csv(real_data / "bbe-2005" / "table1_published.csv")
    table = favar.decomposition().loc[spec.show]
    assert (favar.layout.panel.shape, len(favar.layout.design.slow)) == ((511, 120), 70)
    np.testing.assert_allclose(table["r2_pct"] / 100, published["r2"], rtol=0, atol=0.05)
    # With the authors' own definition of R2, only rounding is left.
    their_way = r2_after_lags(favar)[spec.show] / 100
    np.testing.assert_allclose(their_way, published["r2"], rtol=0, atol=0.002)
    # Their shares have three decimals, and follow if the companion matrix is squared at each step.
    shares = shares_their_way(favar)[spec.show] / 100
    np.testing.assert_allclose(shares, published["variance_decomposition_60m"], rtol=0, atol=0.001)
    share = VAR(favar.layout.state.to_numpy()).fit(13).fevd(60).decomp[-1, -1, -1]
    assert table.at["FYFF", "share_pct"] == pytest.approx(100 * share)

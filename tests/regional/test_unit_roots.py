import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.tsa.stattools import adfuller

from benchmarks.regional_llc import as_in_plm
from underlying.errors import EstimationError
from underlying.regional.unit_roots import null_moments, panel_tests, pesaran_cd


def autoregressions(root, seed=0, correlation=0.0, regions=12):
    rng = np.random.default_rng(seed)
    values = np.sqrt(1 - correlation) * rng.standard_normal((51, regions))
    values += np.sqrt(correlation) * rng.standard_normal((51, 1))
    for t in range(1, 51):
        values[t] += root * values[t - 1]
    return pd.DataFrame(values)


def statistics(panel, lags, trend="constant"):
    return {test.test: test.statistic for test in panel_tests(panel, lags, trend)}


@pytest.mark.parametrize(
    ("trend", "ips", "llc"),
    [("constant", (-1.527, 0.760), (-0.531, 0.826)), ("trend", (-2.176, 0.621), (-0.614, 0.818))],
)
def test_simulated_moments_match_the_published_tables(trend, ips, llc):
    """Im, Pesaran and Shin (2003), Table 3, and Levin, Lin and Chu (2002), Table 2, at T = 50."""
    moments = null_moments(51, 0, trend)
    assert (moments.t_mean, moments.llc_mean) == pytest.approx((ips[0], llc[0]), abs=0.015)
    assert (moments.t_variance, moments.llc_deviation) == pytest.approx((ips[1], llc[1]), rel=0.05)


@pytest.mark.parametrize(("trend", "regression"), [("constant", "c"), ("trend", "ct")])
def test_ips_averages_the_dickey_fuller_statistics_of_statsmodels(trend, regression):
    panel, moments = autoregressions(0.9), null_moments(51, 2, trend)
    each = [adfuller(panel[n], 2, regression, autolag=None, result_object=False)[0] for n in panel]
    expected = (np.mean(each) - moments.t_mean) * np.sqrt(12 / moments.t_variance)
    assert statistics(panel, 2, trend)["Im-Pesaran-Shin"] == pytest.approx(expected)


def test_llc_rebuilt_from_the_steps_of_its_paper():
    panel, changes, levels, ratios = autoregressions(0.9).to_numpy(), [], [], []
    for y in panel.T:
        dy = np.diff(y)
        others = np.c_[np.ones(48), dy[1:-1], dy[:-2]]
        e, v = sm.OLS(dy[2:], others).fit().resid, sm.OLS(y[2:-1], others).fit().resid
        sigma = np.sqrt(sm.OLS(e, v).fit().ssr / 48)
        changes, levels = [*changes, *e / sigma], [*levels, *v / sigma]
        ratios.append(
            np.sqrt(sm.stats.sandwich_covariance.S_hac_simple(dy, 12).item() / 50) / sigma
        )
    pooled, moments = sm.OLS(changes, levels).fit(), null_moments(51, 2, "constant")
    variance = pooled.ssr / (12 * 48)
    error = np.sqrt(variance / np.sum(np.square(levels)))
    shift = 12 * 48 * np.mean(ratios) / variance * error * moments.llc_mean
    expected = (pooled.params[0] / error - shift) / moments.llc_deviation
    assert statistics(pd.DataFrame(panel), 2)["Levin-Lin-Chu"] == pytest.approx(expected)


def test_plm_differs_by_demeaning_the_changes_and_by_its_table():
    """plm's own tests print 0.119 and -1.419 for the value of Grunfeld's ten firms."""
    data = sm.datasets.grunfeld.load_pandas().data.query("firm != 'American Steel'")
    panel = data.pivot(index="year", columns="firm", values="value")
    assert as_in_plm(panel.to_numpy()) == pytest.approx(0.119, abs=5e-4)
    assert statistics(panel, 0)["Im-Pesaran-Shin"] == pytest.approx(-1.419, abs=0.02)


def test_llc_keeps_its_size_on_a_short_panel_and_says_that_it_is_short():
    walks = np.random.default_rng(0).standard_normal((300, 20, 10)).cumsum(axis=1)
    tests = [panel_tests(pd.DataFrame(walk), 0)[0] for walk in walks]
    assert np.mean([test.p_value < 0.05 for test in tests]) == pytest.approx(0.05, abs=0.03)
    assert tests[0].is_too_short
    assert not any(test.is_too_short for test in panel_tests(autoregressions(1)[:26], 0))
    assert panel_tests(autoregressions(1)[:26], 1)[0].is_too_short


def test_breitung_without_lags_is_a_regression_on_the_distance_from_the_start():
    panel = autoregressions(0.9)
    scaled = panel / np.sqrt((panel.diff() ** 2).mean())
    change, level = scaled.diff().values[1:], (scaled - scaled.iloc[0]).values[:-1]
    expected = np.sum(change * level) / np.linalg.norm(level)
    assert statistics(panel, 0)["Breitung"] == pytest.approx(expected)


def test_cd_reproduces_the_published_figure_for_grunfelds_firms():
    """5.3401 is what R's plm prints for firm-by-firm regressions on its ten firms."""
    data = sm.datasets.grunfeld.load_pandas().data.query("firm != 'American Steel'")
    residuals = {
        firm: sm.OLS(rows["invest"], sm.add_constant(rows[["value", "capital"]])).fit().resid.values
        for firm, rows in data.groupby("firm")
    }
    assert pesaran_cd(pd.DataFrame(residuals)).statistic == pytest.approx(5.3401, abs=1e-3)


@pytest.mark.parametrize("trend", ["constant", "trend"])
def test_random_walks_give_standard_normal_statistics_and_stationary_panels_reject(trend):
    null = pd.DataFrame([statistics(autoregressions(1, seed), 2, trend) for seed in range(200)])
    assert null.mean().abs().max() < 0.25
    assert null.std().between(0.8, 1.2).all()
    assert all(test.p_value < 0.01 for test in panel_tests(autoregressions(0.3), 0, trend)[:4])


def test_a_common_shock_is_detected_and_only_breitung_das_withstands_it():
    null = pd.DataFrame([statistics(autoregressions(1, seed, 0.8), 0) for seed in range(200)])
    rejected = (null < -1.645).mean()
    assert rejected["Breitung-Das"] < 0.1 < 0.2 < rejected["Breitung"]
    assert null["Pesaran CD"].min() > 10


@pytest.mark.parametrize("trend", ["constant", "trend"])
def test_each_regions_level_unit_and_trend_do_not_matter(trend):
    panel = autoregressions(0.9)
    slope = np.outer(np.arange(51), np.arange(12)) * (trend == "trend")
    moved = panel * np.arange(1, 13) + 100 + slope
    assert statistics(moved, 2, trend) == pytest.approx(statistics(panel, 2, trend))


def test_bic_finds_the_lags():
    shocks = np.random.default_rng(0).standard_normal((51, 12))
    for t in range(2, 51):
        shocks[t] += 0.6 * shocks[t - 2]
    assert panel_tests(pd.DataFrame(shocks.cumsum(axis=0)))[0].lags == 2
    assert panel_tests(autoregressions(1))[0].lags == 0


def test_short_and_constant_panels_are_refused():
    with pytest.raises(EstimationError, match="15 periods"):
        panel_tests(autoregressions(1)[:10])
    with pytest.raises(EstimationError, match="flat moves by the same amount"):
        panel_tests(autoregressions(1).assign(flat=2.0))

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import signal, stats

from underlying.evaluation import comovement
from underlying.evaluation.predictive import cogley, hac_lags, predictive_table
from underlying.evaluation.statistics import describe_samples

MONTHS = pd.date_range("2008-01", periods=180, freq="MS")
RNG = np.random.default_rng(2)
CORE = pd.Series(1 + RNG.normal(0, 0.1, 180).cumsum(), MONTHS)
HEADLINE = CORE + RNG.normal(0, 0.5, 180)


def test_statistics_agree_with_scipy_on_each_sample():
    table = describe_samples({"monthly": HEADLINE.to_frame("CPI")}, "measure").set_index("sample")
    calm = HEADLINE[:"2018-08"]
    assert table["n_obs"].to_dict() == {"full": 180, "pre_2018_09": len(calm)}
    expected = [stats.variation(calm, ddof=1), stats.kurtosis(calm, bias=False)]
    assert table.loc["pre_2018_09", ["cv", "kurtosis"]].tolist() == pytest.approx(expected)


def test_correlation_is_the_mean_over_rolling_windows():
    table = comovement.mean_rolling_correlations(CORE.to_frame("core"), HEADLINE)
    windows = [np.corrcoef(CORE[i : i + 12], HEADLINE[i : i + 12])[0, 1] for i in range(169)]
    assert table.set_index("window_months").at[12, "correlation"] == pytest.approx(np.mean(windows))


def test_dynamic_correlation_over_all_cycles_is_the_ordinary_one():
    whole = comovement.dynamic_correlation(CORE, HEADLINE, 2, np.inf)
    assert whole == pytest.approx(CORE.corr(HEADLINE))


def test_dynamic_correlation_tells_slow_agreement_from_fast_disagreement():
    noise = np.random.default_rng(3).normal(size=(2, 4000))
    slow = signal.lfilter(*signal.butter(6, 2 / 40), noise[0])
    fast = signal.lfilter(*signal.butter(6, 2 / 6, "high"), noise[1])
    x, y = pd.Series(slow + fast), pd.Series(slow - fast)
    assert comovement.dynamic_correlation(x, y, 96, np.inf) > 0.9
    assert comovement.dynamic_correlation(x, y, 2, 6) < -0.9
    shuffled = (side.sample(frac=1, random_state=0) for side in (x, y))
    assert comovement.dynamic_correlation(*shuffled, 2, 6) < -0.9


@pytest.mark.parametrize("window", [5, 12])
def test_the_centred_average_leaves_a_straight_line_as_it_is(window):
    line = pd.Series(np.arange(40.0))
    average = comovement.centred_average(line, window).dropna()
    assert (average.index[0], average.index[-1]) == (window // 2, 39 - window // 2)
    np.testing.assert_allclose(average, line[average.index])


def test_tracking_errors_of_a_constant_gap():
    flat = pd.Series(1.0, MONTHS)
    table = comovement.tracking_errors((flat + 0.25).to_frame("high"), flat)
    np.testing.assert_allclose(table[["rmse", "mad"]], 0.25)


@pytest.mark.parametrize("horizon", [1, 12])
@pytest.mark.parametrize("shocks", [(), tuple(MONTHS[[5, 100, 101, 175]])])
def test_cogley_agrees_with_statsmodels(horizon, shocks):
    y = (HEADLINE.shift(-horizon) - HEADLINE).dropna()
    ends = y.index + pd.DateOffset(months=horizon)
    dummies = np.eye(len(y))[:, y.index.isin(shocks) | ends.isin(shocks)]
    design = np.column_stack([np.ones(len(y)), (HEADLINE - CORE)[y.index], dummies])
    null = (np.eye(design.shape[1])[:2], [0, -1])
    ols = sm.OLS(y.to_numpy(), design).fit()
    hac = ols.get_robustcov_results("HAC", maxlags=hac_lags(horizon, len(y)))
    fit = cogley(HEADLINE, CORE, horizon, shocks)
    assert (fit.n_obs, fit.n_dummies) == dummies.shape
    ours = [fit.alpha, fit.beta, fit.r2, fit.f_stat, fit.p_value, fit.hac_f_stat]
    test = ols.f_test(null)
    theirs = [*ols.params[:2], ols.rsquared, test.fvalue, test.pvalue, hac.f_test(null).fvalue]
    assert ours == pytest.approx(theirs)


def test_the_true_trend_is_unbiased_and_a_low_one_is_not():
    rates = pd.DataFrame({"true": CORE, "low": CORE - 0.5, "CPI": HEADLINE})
    table = predictive_table(rates, HEADLINE, ()).query("sample == 'full' and horizon_months == 1")
    p_values = table.set_index("measure")["hac_p_value"]
    assert set(p_values.index) == {"true", "low"}
    assert p_values["true"] > 0.05 > 1e-6 > p_values["low"]

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from underlying.evaluation.learned import learned_composite
from underlying.evaluation.realtime import (
    best_by_horizon,
    comparisons,
    diebold_mariano,
    inflation_ahead,
    scoreboard,
)

MONTHS = pd.date_range("2012-01", periods=150, freq="MS")
RNG = np.random.default_rng(4)
TREND = pd.Series(1 + RNG.normal(0, 0.02, 150).cumsum(), MONTHS)
HEADLINE = TREND + RNG.normal(0, 0.6, 150)
INDEX = (1 + HEADLINE / 100).cumprod()


def test_the_target_starts_the_month_after_the_forecast():
    index = pd.Series([100, 150, 150 * 1.1, 150 * 1.21])
    assert inflation_ahead(index, 2)[1] == pytest.approx(10)


def test_diebold_mariano_is_a_corrected_hac_t_test():
    errors, benchmark = (pd.Series(RNG.normal(0, size, 80)) for size in (1, 1.5))
    loss = errors**2 - benchmark**2
    fit = sm.OLS(loss.to_numpy(), np.ones(80)).fit(cov_type="HAC", cov_kwds={"maxlags": 6})
    statistic, p_value = diebold_mariano(errors, benchmark, 6)
    assert statistic == pytest.approx(fit.tvalues[0] * np.sqrt((80 + 1 - 12 + 30 / 80) / 80))
    assert statistic < 0
    assert p_value < 0.05


def test_the_scoreboard_finds_the_true_trend():
    readings = pd.DataFrame({"CPI": HEADLINE, "true": TREND, "twin": TREND, "high": TREND + 1})
    readings["late"] = TREND["2019-01":]
    board = scoreboard({1: readings}, INDEX).query("horizon_months == 6")
    full = board[board["sample"] == "full"].set_index("measure")
    assert full["is_in_mcs"].dropna().to_dict() == {
        "CPI": False,
        "true": True,
        "twin": True,
        "high": False,
    }
    assert full.at["true", "relative_rmse"] < 0.5
    assert full.at["true", "dm_p_value"] < 0.01
    assert full.at["high", "bias_pp"] - full.at["true", "bias_pp"] == pytest.approx(1)
    counts = board[board["measure"] == "CPI"].set_index("sample")["n_obs"].to_dict()
    # The six origins whose targets straddle the break belong to neither part.
    assert counts == {"full": 144, "pre_2018_09": 74, "from_2018_09": 64}


def raced():
    last_year = HEADLINE.rolling(12).mean()
    readings = pd.DataFrame({"CPI": HEADLINE, "CPI_12m": last_year, "true": TREND})
    # It knows the outcome, but only in a few months.
    readings["lucky"] = last_year.shift(-12)["2020":]
    readings["Survey"] = TREND["2015":] + 1
    return comparisons({1: readings}, INDEX).query("sample == 'full'")


def test_each_yardstick_is_met_in_the_months_that_both_have():
    rows = raced().query("measure == 'true'").set_index(["benchmark", "horizon_months"])
    assert list(rows.loc["Survey"].index) == [12], "the survey asks about a year ahead"
    errors = (TREND - inflation_ahead(INDEX, 12))["2015":].dropna()
    against = rows.loc["Survey", 12]
    assert against["n_obs"] == len(errors)
    assert against["relative_rmse"] == pytest.approx(
        np.linalg.norm(errors) / np.linalg.norm(errors + 1)
    )
    assert against["dm_stat"] < -2


def test_the_best_at_each_horizon_needs_a_whole_record():
    assert best_by_horizon(raced())["measure"].to_dict() == dict.fromkeys([1, 3, 6, 12], "true")


def headlines(index):
    return pd.DataFrame({f"{month:%Y-%m}": index[:month] for month in MONTHS})


def test_the_learned_composite_removes_bias_and_favours_the_precise_member():
    readings = pd.DataFrame({"low": TREND - 0.7, "noisy": HEADLINE})
    last = learned_composite(readings, headlines(INDEX)).tail(2).set_index("measure")
    ahead = HEADLINE.rolling(6).mean().shift(-6)
    assert last.at["low", "bias_pp"] == pytest.approx((TREND - ahead).mean() - 0.7, abs=0.005)
    assert last.at["low", "weight_pct"] > 80
    assert last["rate_pct"].iloc[0] == pytest.approx(TREND.iloc[-1], abs=0.25)


def test_the_learned_composite_sees_nothing_later():
    readings = pd.DataFrame({"low": TREND - 0.7, "noisy": HEADLINE})
    changed, known = readings.copy(), headlines(INDEX)
    changed.loc["2020-01":] += 5
    revised = known.copy()
    revised.loc[:, "2020-01":] **= 2
    before, after = learned_composite(readings, known), learned_composite(changed, revised)
    early = before["month"] < "2020-01"
    pd.testing.assert_frame_equal(before[early], after[early])
    assert not np.allclose(before.loc[~early, "rate_pct"], after.loc[~early, "rate_pct"])

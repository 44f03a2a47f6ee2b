"""Sign restrictions, skipped months, spared series, puzzles and sensitivity."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.favar.test_model import ECONOMY, changed, fit
from underlying.errors import EstimationError
from underlying.favar import robustness, tables
from underlying.favar.simulate import simulate_economy

# The rate answers prices within the month, and prices answer the rate: no ordering is right.
SIMULTANEOUS = np.array([[1.0, 0.0, -0.3], [0.1, 0.8, -0.3], [0.15, 0.7, 0.6]])
SKIPPED = [{"start": "2020-03", "end": "2020-07"}]


def expecting(data, **ways):
    series = {n: data.series[n].model_copy(update={"after_tightening": w}) for n, w in ways.items()}
    return replace(data, series=data.series | series)


@pytest.fixture(scope="module")
def simultaneous():
    """The economy, its data with the true signs on impact, and the settings that restrict half."""
    economy = simulate_economy(3, months=2000, slow=40, fast=40, impact=SIMULTANEOUS)
    impact = economy.true_responses(0).iloc[0]
    clear = impact[impact.abs() > 0.1]
    data = expecting(
        economy.dataset, **{n: "rises" if v > 0 else "falls" for n, v in clear.items()}
    )
    signs = {"identification": "signs", "restrict_months": 1, "restrict": list(clear.index[1::2])}
    return economy, data, signs | {"lags": 1}


def test_sign_restrictions_find_a_shock_that_the_recursive_order_misses(simultaneous):
    economy, data, signs = simultaneous
    truth = economy.true_responses(12).drop(columns=signs["restrict"])

    def error(favar):
        return np.linalg.norm(favar.responses()[truth.columns] - truth) / np.linalg.norm(truth)

    favar = fit(data, **signs)
    assert error(favar) < min(0.2, error(fit(data, lags=1)) / 2)
    lower, upper = (band[truth.columns] for band in favar.bands())
    assert ((lower <= truth) & (truth <= upper)).to_numpy().mean() > 0.85


def test_the_admitted_shocks_have_the_closed_form_of_two_variables():
    """They lie on an arc, whose length is the angle between the two restrictions."""
    data = expecting(ECONOMY.dataset, slow_2="falls")
    signs = {"identification": "signs", "restrict": ["slow_2"], "restrict_months": 1}
    favar = fit(
        data, factors=0, observed=["slow_2"], candidates=40_000, variance_horizon=1, **signs
    )
    residuals = favar.fit.residuals[0]
    arc = np.arccos(np.corrcoef(residuals.T)[0, 1])
    assert favar.admitted == pytest.approx(arc / np.pi, abs=0.01)
    deviation = np.sqrt((residuals[:, 1] ** 2).sum() / (len(residuals) - 5))
    assert favar.responses().at[0, "rate"] == pytest.approx(deviation * np.sin(arc / 2), rel=0.08)
    share = favar.decomposition().at["rate", "share_pct"]
    assert share == pytest.approx(100 * np.sin(arc / 2) ** 2, rel=0.15)


def test_restrictions_hold_for_the_cumulated_response_whatever_the_workers():
    data = expecting(changed("slow_2", role="slow", transform="diff"), slow_2="falls")
    signs = {"identification": "signs", "restrict": ["slow_2"], "band": 0.999}
    lower, upper = fit(data, **signs).bands()
    assert (upper["slow_2"][:6] < 0).all() and (lower["rate"][:6] > 0).all()
    assert fit(data, **signs, workers=2).bands()[0].equals(lower)
    assert_allclose(fit(data, **signs, shock=-1).responses(), -fit(data, **signs).responses())


@pytest.mark.parametrize(
    ("name", "message"),
    [("mirror", "None of 5000"), ("slow_1", "needs after_tightening"), ("gone", "no response")],
)
def test_restrictions_that_cannot_hold_are_refused(name, message):
    mirror = -ECONOMY.values["rate"].iloc[5:]
    data = changed("mirror", mirror, after_tightening="rises")
    with pytest.raises(EstimationError, match=message):
        fit(data, identification="signs", restrict=[name])


def test_a_price_puzzle_is_reported_only_where_there_is_one(simultaneous):
    def puzzling(data, **settings):
        favar = fit(data, lags=1, factors=0, observed=["fast_1"], **settings)
        found = robustness.puzzles(favar, tables.responses(favar, *favar.bands()))
        return set(found.loc[found["horizon_months"] == 0, "series"])

    assert "slow_2" in puzzling(simultaneous[1]) & puzzling(simultaneous[1], shock=-1)
    assert not puzzling(expecting(ECONOMY.dataset, rate="rises"), shock=-1)
    assert "slow_2" not in puzzling(expecting(simultaneous[1], slow_2="rises"))


def test_skipped_months_have_no_effect_and_no_lag_reaches_across_them():
    values = ECONOMY.values.copy()
    values.loc["2020-03":"2020-07"] *= 50
    wild = replace(ECONOMY.dataset, values=values)
    assert fit(wild, skip=SKIPPED).responses().equals(fit(skip=SKIPPED).responses())
    favar = fit(wild, skip=SKIPPED, factors=0, observed=["slow_1"])
    known = values[["slow_1", "rate"]].drop(values.loc["2020-03":"2020-07"].index).asfreq("MS")
    rows = pd.concat([known, known.shift(), known.shift(2)], axis=1).dropna().assign(one=1)
    slopes, squares = np.linalg.lstsq(rows.iloc[:, 2:], rows.iloc[:, :2])[:2]
    assert_allclose(favar.fit.coefficients[0, -4:], slopes[:4])
    assert_allclose(np.square(favar.fit.impact[0]).sum(axis=1), squares / (len(rows) - 5))
    assert fit(wild, skip=SKIPPED, lags="SC").layout.design.lags == 1


def test_a_users_own_dummy_for_the_skipped_months_does_no_harm():
    dummies = [{"start": "2020-03", "end": "2020-08"}]
    assert fit(skip=SKIPPED, dummies=dummies).responses().equals(fit(skip=SKIPPED).responses())


def test_a_dummy_soon_after_the_skipped_months_stays_when_a_criterion_chooses_the_lags():
    settings = {"skip": SKIPPED, "dummies": [{"start": "2020-11", "end": "2021-02"}]}
    chosen = fit(lags="SC", **settings)
    assert "dummy 2020-11 to 2021-02" in chosen.layout.exogenous
    assert chosen.responses().equals(fit(lags=chosen.layout.design.lags, **settings).responses())


def test_a_variant_with_money_as_its_instrument_is_still_a_tightening():
    money = ECONOMY.values["fast_1"] / 100 - ECONOMY.values["rate"]
    data = changed("money", money, role="input", after_tightening="falls")
    favar = fit(data)
    changes = {"money": {"instrument": "money"}, "twice": {"observed": ["rate"]}}
    variants = {label: favar.model.model_copy(update=new) for label, new in changes.items()}
    rows = robustness.sensitivity(favar, data, variants).set_index(["variant", "series"])
    assert_allclose(
        rows.at[("money", "slow_2"), "response"], favar.responses().at[12, "slow_2"], rtol=0.2
    )
    assert "collinear" in rows.at[("twice", "slow_2"), "failure"]


def test_prices_keep_their_largest_moves_unless_no_group_is_spared():
    jump = ECONOMY.values["fast_1"].mask(ECONOMY.values.index == "2021-12-01", 99)
    data = changed("fast_1", jump, group="exchange_rates")
    assert fit(data).sample.values["fast_1"].max() == 99
    assert fit(data, spared=[]).sample.outliers["fast_1"] == 1


def test_a_variant_is_estimated_left_out_if_idle_or_given_its_failure():
    favar = fit()
    changes = {
        "short": {"end": pd.Timestamp("2019-12")},
        "idle": {"seed": 4},
        "wide": {"factors": 40},
    }
    variants = {label: favar.model.model_copy(update=new) for label, new in changes.items()}
    rows = robustness.sensitivity(favar, ECONOMY.dataset, variants).set_index("variant")
    assert set(rows.index) == {"short", "wide"}
    assert_allclose(rows.loc["short", "response"], fit(end="2019-12").responses().loc[12])
    assert rows.loc["wide", "failure"].str.contains("40 factors").all()

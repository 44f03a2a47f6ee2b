"""TurkStat's method, on simulated groups with a known pattern and on its own releases."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.references import basket, first_releases
from underlying.basket.levels import percent_change
from underlying.errors import EstimationError, InputError
from underlying.official.groups import group_basket
from underlying.official.method import adjust_officially
from underlying.official.models import model_frame
from underlying.seasonal import tramoseats

MONTHS = pd.date_range("2016-12", "2026-03", freq="MS")
STEPS = np.random.default_rng(0).normal(0.02, 0.003, (len(MONTHS), 2))
TRUTH = pd.DataFrame(100 * np.exp(STEPS.cumsum(axis=0)), MONTHS, ["clothing", "energy"])
LEVELS = TRUTH.assign(clothing=TRUTH["clothing"] * np.exp(0.05 * np.cos(np.pi * MONTHS.month / 3)))
WEIGHTS = pd.DataFrame({"clothing": 30.0, "energy": 70.0}, range(2016, 2027))


def table(year, **model):
    airline = {"first_month": MONTHS[0], "code": "clothing", "arima": "(0,1,1)(0,1,1)"}
    return model_frame([{"year": year, **airline, **model}])


def outliers_used(result):
    return result.models.set_index("code").at["clothing", "outliers"]


def test_seasonal_groups_are_adjusted_and_chained_on_their_own_decembers():
    result = adjust_officially(LEVELS, WEIGHTS, table(2026))
    rates, truth = result.monthly_pct, percent_change(TRUTH)
    assert (rates["clothing"] - truth["clothing"]).std() < 0.15
    np.testing.assert_allclose(rates["energy"], truth["energy"])
    since_december = (1 + rates["2026":] / 100).prod()
    by_hand = 0.3 * since_december["clothing"] + 0.7 * since_december["energy"]
    assert since_december["CPI"] == pytest.approx(by_hand)
    np.testing.assert_allclose(result.contributions_pp.sum(axis=1)[1:], rates["CPI"][1:])


def test_only_the_months_that_a_release_revises_count_as_reproduced():
    rows = adjust_officially(LEVELS, WEIGHTS, table(2026)).rows()
    assert rows.loc[rows["origin"] == "reproduced", "month"].min() == pd.Timestamp("2023-02")
    assert set(rows["caveat"].dropna()) == {"frozen"}


@pytest.mark.parametrize(
    ("months", "loaded", "caveat", "table_year"),
    [
        (slice(None, "2025-06"), None, "", 2025),
        (slice(None), None, "carried_table", 2025),
        (slice(None, "2025-06"), table(2026), "", 2025),
        (slice(None, "2024-06"), table(2026), "no_table", None),
        (slice("2019-01", None), table(2026), "short_history", 2026),
        (slice(None), table(2026, has_calendar=True), "calendar_effects", 2026),
    ],
)
def test_which_table_a_month_uses(months, loaded, caveat, table_year):
    result = adjust_officially(LEVELS[months], WEIGHTS, loaded)
    assert result.caveats.iloc[-1] == caveat
    assert result.models["table_year"].to_numpy(na_value=None, dtype=object)[-1] == table_year
    assert result.rows()["origin"].iloc[-1] == ("approximated" if caveat else "reproduced")


def with_a_gap(series):
    return series.mask(series.index == "2019-05")


def test_a_published_group_with_a_gap_is_chained_from_its_subgroups():
    subgroups = TRUTH.set_axis(["03121", "04510"], axis=1)
    published = TRUTH.assign(energy=with_a_gap(TRUTH["energy"]))
    weights = WEIGHTS.set_axis(subgroups.columns, axis=1)
    levels, _ = group_basket(published, subgroups, weights, 2003)
    np.testing.assert_allclose(percent_change(levels["energy"]), percent_change(TRUTH["energy"]))


def test_totals_that_lack_a_group_do_not_pass_as_reproduced():
    subgroups = pd.DataFrame({"04510": TRUTH["energy"], "12310": with_a_gap(TRUTH["clothing"])})
    weights = WEIGHTS.set_axis(subgroups.columns, axis=1)
    groups = group_basket(pd.DataFrame(), subgroups, weights, 2003)
    result = adjust_officially(*groups, table(2026))
    assert set(result.rows()["caveat"]) == {"missing_group"}
    assert list(result.contributions_pp) == ["energy"]


def test_no_outlier_is_used_before_it_was_known():
    loaded = table(2026, outliers="AO 2020-05, LS 2026-03", added="LS 2026-01")
    further = {"clothing": [("TC", pd.Timestamp("2026-02"))]}
    used = [
        outliers_used(adjust_officially(LEVELS[:month], WEIGHTS, loaded, further))
        for month in ("2026-01", "2026-02")
    ]
    assert used == ["AO 2020-05", "AO 2020-05, LS 2026-01, TC 2026-02"]


def test_an_outlier_keeps_a_jump_out_of_the_seasonal_pattern():
    jumped = LEVELS.assign(clothing=LEVELS["clothing"] * np.where(MONTHS >= "2026-03", 1.2, 1))
    true_rate = 100 * (1.2 * TRUTH["clothing"].iloc[-1] / TRUTH["clothing"].iloc[-2] - 1)
    without, with_it = (
        adjust_officially(jumped, WEIGHTS, table(2026), further).monthly_pct["clothing"].iloc[-1]
        for further in ({}, {"clothing": [("LS", MONTHS[-1])]})
    )
    assert abs(with_it - true_rate) < 0.4 < abs(without - true_rate)


def test_an_outlier_for_a_group_that_is_not_adjusted_is_refused():
    with pytest.raises(InputError, match=r"'energy'.*name one of: clothing"):
        adjust_officially(LEVELS, WEIGHTS, table(2026), {"energy": [("LS", MONTHS[-1])]})


def test_a_model_that_fails_gives_way_to_a_search_and_says_so(monkeypatch):
    real = tramoseats.estimate

    def broken(series, orders, *rest):
        if orders:
            raise EstimationError("no fit")
        return real(series, orders, *rest)

    monkeypatch.setattr(tramoseats, "estimate", broken)
    result = adjust_officially(LEVELS, WEIGHTS, table(2026))
    assert (result.caveats.iloc[-1], result.models["failure"][0]) == ("model_failed", "no fit")
    assert (result.monthly_pct - percent_change(TRUTH))["clothing"].std() < 0.15


def test_turkstats_first_releases_of_2025_are_reproduced(real_data):
    own, releases = basket(real_data, 2003), first_releases(real_data)
    for month in ("2025-01", "2025-02", "2025-03", "2025-04", "2025-05"):
        ours = adjust_officially(own.groups[:month], own.group_weights).monthly_pct.iloc[-1]
        gaps = (ours - releases[month]).abs()
        assert gaps.count() == 25
        assert gaps.max() < 0.01


def test_the_first_month_on_the_new_base_comes_near_turkstats(real_data):
    own = basket(real_data, 2025)
    ours = adjust_officially(own.groups, own.group_weights).monthly_pct.iloc[-1]
    assert ours[["CPI", "B", "C"]].tolist() == pytest.approx([2.88, 2.50, 2.45], abs=0.1)

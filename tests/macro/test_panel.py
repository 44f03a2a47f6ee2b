from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from underlying.errors import InputError
from underlying.macro import MacroSpec, Release, SeriesSpec, Store, build_panel, parse_spec
from underlying.macro.frequency import convert
from underlying.macro.panel import assemble
from underlying.macro.splice import splice
from underlying.macro.transform import transform


def monthly(values, start="2020-01-01", freq="MS"):
    return pd.Series(
        np.asarray(values, float), pd.date_range(start, periods=len(values), freq=freq)
    )


def prices(months=48, seed=0):
    return monthly(100 * np.exp(np.random.default_rng(seed).normal(0.01, 0.005, months).cumsum()))


def release(code, values, file="a.csv", frequency="monthly", **more):
    return Release(code, frequency, values.dropna(), file, **more)


def spec(*entries, top=""):
    return parse_spec(f"{top}\nseries = [{', '.join(entries)}]", MacroSpec[SeriesSpec])


def findings(model, *releases):
    return {(f.series, f.check) for f in assemble(model, Store(releases)).findings}


def test_days_become_months_and_a_part_month_is_left_out():
    days = pd.bdate_range("2024-01-15", "2024-04-18")
    series = pd.Series(days.day.astype(float), days)
    means = convert(series, "daily", "monthly")
    assert list(means.index.month) == [2, 3]
    assert means.iloc[0] == series["2024-02"].mean()
    assert list(convert(series, "daily", "monthly", "last")) == [31, 29, 29]
    assert convert(series[:"2024-03-29"], "daily", "monthly").index[-1].month == 3


def test_a_quarter_needs_all_its_months():
    series = monthly([1, 2, 3, 4, np.nan, 6, 7, 8, 9, 10])
    np.testing.assert_array_equal(convert(series, "monthly", "quarterly", "sum"), [6, np.nan, 24])
    assert list(convert(series, "monthly", "quarterly", "last")) == [3, 6, 9]


def test_an_administered_rate_holds_between_decisions():
    decisions = pd.Series(
        [10.0, 20, 30], pd.to_datetime(["2024-01-01", "2024-04-16", "2024-05-31"])
    )
    assert list(convert(decisions, "daily", "monthly", carry=True))[:4] == [10, 10, 10, 15]


def test_transformations_by_hand():
    series = monthly([100, 110, np.nan, 121, 100], freq="QS")
    np.testing.assert_allclose(
        transform(series, "pct", "quarterly"), [10, np.nan, np.nan, 100 * (100 / 121 - 1)]
    )
    assert transform(series, "log_diff", "quarterly").iloc[0] == pytest.approx(9.531018)
    assert transform(series, "yoy_diff", "quarterly").to_dict() == {pd.Timestamp("2021-01-01"): 0}
    with pytest.raises(InputError, match="is 0 in 2020-02"):
        transform(monthly([1, 0]), "log")


@given(st.floats(1e-3, 1e3), st.floats(1e-3, 1e3), st.sampled_from(["growth", "yoy"]))
def test_splicing_undoes_any_changes_of_base(first, second, link):
    truth = prices(60)
    pieces = [first * truth[:30], second * truth[15:50], truth[35:]]
    np.testing.assert_allclose(splice(pieces, link), truth, rtol=1e-12)


def test_a_yearly_link_keeps_the_older_yearly_changes():
    old, new = prices(48, 1), prices(48, 2)[24:]
    joined = splice([old, new], "yoy")
    np.testing.assert_allclose(joined.pct_change(12)[12:36], old.pct_change(12)[12:36])


def test_pieces_that_do_not_meet_cannot_be_linked():
    model = spec('{name="p", splice=["a", "b"]}')
    parts = release("a", prices()[:20]), release("b", prices()[20:])
    assert findings(model, *parts) == {("p", "unlinked")}
    levelled = build_panel(spec('{name="p", splice=["a", "b"], link="level"}'), Store(parts))
    np.testing.assert_array_equal(levelled.levels["p"], prices())


def test_sums_products_and_spellings_of_codes():
    store = Store([release("TP_DK_USD", prices()), release("DK.EUR", prices(seed=1))])
    model = spec(
        '{name="basket", sum={"TP.DK.USD"=0.5, "tp dk eur"=0.5}}',
        '{name="parity", code="TP.DK.EUR", over="TP.DK.USD"}',
    )
    frame = build_panel(model, store).frame()
    np.testing.assert_allclose(frame["basket"], (prices() + prices(seed=1)) / 2)
    np.testing.assert_allclose(frame["parity"], prices(seed=1) / prices())


def test_the_sample_applies_to_transformed_values():
    model = spec('{name="p", transform="yoy_pct"}', top='start="2021-06"\nend="2022-03"')
    panel = build_panel(model, Store([release("p", prices())]))
    pd.testing.assert_series_equal(
        panel.values["p"], 100 * prices().pct_change(12)["2021-06":"2022-03"], check_names=False
    )
    assert panel.vintage == "2022-03"


def test_the_newest_release_wins_and_an_older_one_lengthens_it():
    truth = prices()
    store = Store([release("p", truth[30:], "new"), release("p", truth[:40], "old")])
    np.testing.assert_array_equal(store.select("p").values, truth)


def test_releases_on_different_bases_are_never_joined():
    parts = release("p", prices()[30:] / 1.4, "new"), release("p", prices()[:40], "old")
    assert len(Store(parts).select("p").values) == 18
    assert findings(spec('"p"'), *parts) == {("p", "new_base")}


def test_one_code_for_two_series_needs_a_file():
    parts = release("T", prices(), "x/exports.csv"), release("T", monthly(range(48)), "imports.csv")
    assert ("T", "ambiguous") in findings(spec('"T"'), *parts)
    chosen = build_panel(spec('{name="T", file="export*"}'), Store(parts))
    np.testing.assert_array_equal(chosen.levels["T"], prices())


def test_files_named_now_beat_those_stored_before():
    store = Store([release("p", prices()[:30] * 2, "b", is_given=True), release("p", prices())])
    np.testing.assert_array_equal(store.select("p").values, prices()[:30] * 2)


def test_a_past_day_sees_that_days_release_and_nothing_later():
    first, second = monthly([1, 2, 3]), monthly([1, 2, 3.1, 4])
    store = Store([release("p", first, "march"), release("p", second, "april")])
    model = spec('{name="p", lag_days=10}')

    def known(day):
        return list(build_panel(model, store, pd.Timestamp(day)).values["p"])

    assert known("2020-04-09") == [1, 2]
    assert known("2020-04-10") == known("2020-05-09") == [1, 2, 3]
    assert known("2020-05-10") == [1, 2, 3.1, 4]
    assert list(build_panel(model, store).known_on(pd.Timestamp("2020-04-10")).values["p"]) == [
        1,
        2,
        3.1,
    ]


def test_adjustment_comes_before_transformation_and_sees_only_the_sample():
    model = spec('{name="p", seasonal=true, transform="diff"}', top='end="2020-03"')
    store = Store([release("p", monthly([1, 2, 6, 50]))])
    panel = build_panel(model, store, adjust=lambda series, _: series / series.mean())
    np.testing.assert_allclose(panel.values["p"], [1 / 3, 4 / 3])


def test_only_the_unadjusted_part_of_a_splice_is_adjusted():
    pieces = '[{code="gone", optional=true}, "adjusted", "raw"]'
    model = spec(f'{{name="p", splice={pieces}, seasonal_from="2022-01"}}')
    pattern = monthly(np.tile([0.8, 1.2], 24))
    parts = release("adjusted", 3 * prices()[:30]), release("raw", (prices() * pattern)[24:])
    panel = build_panel(model, Store(parts), adjust=lambda s, _: s / pattern[s.index])
    np.testing.assert_allclose(panel.adjusted["p"], prices())
    assert findings(model, *parts) == {("p", "left_out")}


def test_each_fault_is_found_and_named():
    rebased, negative, gappy = prices(), prices(), prices()
    rebased.iloc[-1:] /= 31.8
    negative.iloc[5] = -1
    gappy.iloc[7] = np.nan
    data = {"ok": prices(), "old": prices()[:40], "base": rebased, "neg": negative, "gap": gappy}
    entries = [f'"{name}"' for name in [*data, "absent"]] + ['{name="extra", optional=true}']
    model = spec(*entries, top='defaults = {transform="log_diff"}')
    releases = [release(code, values) for code, values in data.items()]
    assert findings(model, *releases) == {
        ("old", "stale"),
        ("base", "rebased"),
        ("neg", "not_positive"),
        ("gap", "gap"),
        ("absent", "missing"),
        ("extra", "left_out"),
    }
    with pytest.raises(InputError, match="old: ends in 2023-04, 8 months behind"):
        build_panel(model, Store(releases))


def test_a_passing_collapse_a_known_jump_and_a_long_lag_are_no_faults():
    lockdown, devalued = prices(), prices()
    lockdown.iloc[20] /= 10
    devalued.iloc[24:] *= 4
    model = spec(
        '{name="cars", transform="log_diff"}',
        '{name="fx", transform="log_diff", known_jumps=["2022-01"]}',
        '{name="slow", lag_days=180}',
    )
    parts = release("cars", lockdown), release("fx", devalued), release("slow", prices()[:42])
    assert findings(model, *parts) == set()


def test_simulated_and_real_series_do_not_mix():
    with pytest.raises(InputError, match="Simulated and real"):
        Store([release("a", prices()), release("b", prices(), is_simulated=True)])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('series = [{name="a", transfrom="log"}]', "series 'a': transfrom: no such setting"),
        ('series = [{name="a"}, {name="a"}]', "more than one series is named a"),
        ('start = "last year"\nseries = []', "is not a month"),
        ('series = [{name="a", code="x", splice=["y"]}]', "inside its pieces"),
        ("series = [", "not valid TOML"),
    ],
)
def test_a_faulty_spec_names_the_place(text, message):
    with pytest.raises(InputError, match=message):
        parse_spec(text, MacroSpec[SeriesSpec])


def test_a_recoded_series_is_served_by_files_under_either_code():
    model = spec('{name="p", code=["TP.OLD", "TP.NEW"]}')
    old, new = release("TP_OLD", prices()[:40], "old"), release("TP_NEW", prices()[12:], "new")
    for stored, expected in (
        ([old], prices()[:40]),
        ([new], prices()[12:]),
        ([new, old], prices()),
    ):
        np.testing.assert_array_equal(build_panel(model, Store(stored)).levels["p"], expected)
    assert model.codes == ["TP.OLD", "TP.NEW"]
    assert MacroSpec[SeriesSpec].model_validate(model.model_dump()) == model


def test_an_optional_series_that_has_stopped_is_left_out():
    model = spec('"a"', '"b"', '{name="dead", optional=true}')
    parts = release("a", prices()), release("b", prices()), release("dead", prices()[:40])
    assert findings(model, *parts) == {("dead", "left_out")}
    assert list(build_panel(model, Store(parts)).values) == ["a", "b"]


@pytest.mark.parametrize("is_given", [False, True])
def test_a_short_revised_update_keeps_the_history_and_says_so(is_given):
    update = release("p", 1.004 * prices()[33:], "update", is_given=is_given)
    parts = release("p", prices()[:46], "full"), update
    np.testing.assert_allclose(Store(parts).select("p").values, 1.004 * prices())
    (finding,) = assemble(spec('"p"'), Store(parts)).findings
    assert "update starts in 2022-10 and revises full, whose 33 earlier" in finding.detail


def test_a_small_pull_from_the_middle_displaces_nothing():
    parts = release("p", prices(), "full"), release("p", prices()[10:20], "pull", is_given=True)
    np.testing.assert_array_equal(Store(parts).select("p").values, prices())


@pytest.mark.parametrize(
    "given", [release("p", prices()[:30], "old"), release("p", monthly(range(8), "2023-05"), "odd")]
)
def test_a_history_is_never_shortened_in_silence(given):
    parts = release("p", prices(), "full"), replace(given, is_given=True)
    assert findings(spec('"p"'), *parts) == {("p", "short_update")}


@pytest.mark.parametrize("factor", [0.4, 0.6, 0.8, 1.6, 2.5])
def test_a_new_base_inside_one_file_is_blocked(factor):
    joined = prices().where(prices().index < "2022-06", factor * prices())
    assert findings(spec('{name="p", transform="log_diff"}'), release("p", joined)) == {
        ("p", "rebased")
    }


def test_a_currency_crisis_and_a_rate_rise_are_not_taken_for_a_new_base():
    lira, output = prices() / 30, prices()
    lira.iloc[24:] *= 1.8
    output.iloc[24:] *= np.r_[0.7, 0.76, [0.8] * 22]
    rate = monthly([8.0] * 20 + [17.75] * 10 + [10.0] * 18)
    model = spec('"lira"', '"rate"', '"output"', top='defaults = {transform="log_diff"}')
    found = findings(model, release("lira", lira), release("rate", rate), release("output", output))
    assert "rebased" not in {check for _, check in found}

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from statsmodels.tsa.ar_model import ar_select_order
from statsmodels.tsa.ardl import ARDL

from underlying.errors import InputError
from underlying.macro import build_panel
from underlying.macro.frequency import release_dates
from underlying.nowcast import scores
from underlying.nowcast.history import datasets, datasets_on
from underlying.nowcast.institutions import all_forecasts, read_forecasts
from underlying.nowcast.replay import HORIZONS, replay, replay_days
from underlying.nowcast.rivals import extend, rival_predictions

FORECASTS = (
    b"institution,published,year,growth_pct\nIMF,2023-10-10,2024,3\nIMF,2024-04-16,2024,3.1\n"
)


def changed(spec, name, **keys):
    series = [s.model_dump() | (keys if s.name == name else {}) for s in spec.series]
    return type(spec).model_validate(spec.model_dump() | {"series": series})


@pytest.fixture(scope="module")
def scored(economy, store_of):
    spec, series = economy
    spec = spec.model_copy(update={"series": [s for s in spec.series if "_qoq" not in s.name]})
    panel = build_panel(spec, store := store_of(series))
    today = datasets(spec, panel)
    record = replay(spec, store, replay_days(spec, today))
    forecasts = all_forecasts(spec, panel, {"mine.csv": FORECASTS})
    return spec, record, scores.with_outcomes(record, today, forecasts)


def test_nothing_published_after_a_day_reaches_it(economy, store_of):
    """Seasonal adjustment, criteria, warm starts, rivals and news included."""
    spec, series = economy
    spec = changed(spec, "industry_qoq", code="SIM.INDUSTRY", seasonal=True)
    days = [pd.Timestamp("2024-04-15"), pd.Timestamp("2024-05-15")]
    rng = np.random.default_rng(1)

    def disturbed(after):
        other = dict(series)
        for s in spec.series:
            later = release_dates(series[s.code].index, s.frequency, s.lag_days) > after
            other[s.code] = series[s.code] * (1 + later * rng.normal(0, 0.03, len(later)))
        return replay(spec, store_of(other), days)

    plain, future = replay(spec, store_of(series), days), disturbed(days[-1])
    for table in ("predictions", "annual", "news", "fits"):
        assert len(getattr(plain, table))
        assert_frame_equal(getattr(plain, table), getattr(future, table), check_exact=True)
    assert "DFM compounded" in set(plain.predictions["method"])
    moved = disturbed(days[0]).predictions["growth_pct"] != plain.predictions["growth_pct"]
    assert set(plain.predictions.loc[moved, "as_of"]) == {days[1]}


def test_availability_follows_the_papers_calendar(economy, store_of):
    spec, series = economy
    spec = changed(spec, "gdp_qoq", earlier_lag={"until": "2023-12", "days": [90, 72, 72, 90]})

    def last(day, name):
        table = datasets_on(spec, store_of(series), pd.Timestamp(day))["qoq"].table
        return f"{table[name].last_valid_index():%Y-%m}"

    days = ["2023-03-15", "2023-06-15", "2023-07-15", "2023-09-15", "2024-06-15"]
    expected = ["2022-09", "2022-12", "2023-03", "2023-06", "2024-03"]
    assert [last(day, "gdp_qoq") for day in days] == expected
    assert last("2023-04-15", "industry_qoq") == "2023-02"


@pytest.mark.parametrize(
    ("days", "newest"), [([72, 72, 72, 110], "2022-09"), ([110, 72, 72, 72], "2022-12")]
)
def test_each_quarter_waits_for_its_own_lag(economy, store_of, days, newest):
    """On 15 April the fourth quarter is 105 days old, and the first has ended too."""
    spec, series = economy
    spec = changed(spec, "gdp_qoq", earlier_lag={"until": "2023-12", "days": days})
    table = datasets_on(spec, store_of(series), pd.Timestamp("2023-04-15"))["qoq"].table
    assert table["gdp_qoq"].last_valid_index() == pd.Timestamp(newest)


def test_a_monthly_series_cannot_have_a_lag_for_each_quarter(economy):
    with pytest.raises(ValueError, match="one number of `days`"):
        changed(economy[0], "industry_qoq", earlier_lag={"until": "2023-12", "days": [9] * 4})


def test_a_piece_too_short_to_link_or_adjust_waits(economy, store_of):
    spec, series = economy
    pieces = {"code": None, "splice": ["SIM.CARS.SA", {"code": "SIM.CARS", "start": "2023-01"}]}
    spec = changed(spec, "industry_qoq", **pieces, seasonal_from="2023-01")
    spec = changed(spec, "industry_yoy", **pieces, link="yoy")
    spec = changed(spec, "shares_qoq", start="2022-01", seasonal=True)
    known = datasets_on(spec, store_of(series), pd.Timestamp("2023-08-15"))
    older = 100 * np.log(series["SIM.CARS.SA"])
    for model, lag in (("qoq", 1), ("yoy", 12)):
        value = known[model].table.loc["2023-06-01", f"industry_{model}"]
        assert value == pytest.approx(older.diff(lag)["2023-06-01"])
    assert "under 3 years" in known["qoq"].left_out["shares_qoq"]


def test_the_autoregression_equals_statsmodels(draw):
    values = draw(months=300).table["x0"].to_numpy()
    theirs = ar_select_order(values, 4, ic="aic").model.fit().forecast(3)
    assert_allclose(extend(np.r_[values, [np.nan] * 3], 4)[-3:], theirs)


def test_a_bridge_equation_equals_statsmodels(draw):
    dataset = draw(months=240, series=1)
    dataset.table.loc["2024-10":, "gdp"] = dataset.table.loc["2024-12":, "x0"] = np.nan
    monthly, growth = dataset.table["x0"].to_numpy()[:-1], dataset.growth.to_numpy()
    filled = np.r_[monthly, ar_select_order(monthly, 12, ic="aic").model.fit().forecast(1)]
    means = filled.reshape(-1, 3).mean(axis=1)[:, None]
    orders = [(p, q) for p in range(1, 5) for q in range(5)]
    p, q = min(orders, key=lambda o: ARDL(growth, o[0], means[:-1], o[1], hold_back=4).fit().aic)
    fit = ARDL(growth, p, means[:-1], q, hold_back=max(p, q)).fit()
    ours = rival_predictions(dataset, [pd.Timestamp("2024-10")]).iloc[0]
    assert ours["BE"] == pytest.approx(fit.forecast(1, exog=means[-1:])[0])
    assert_allclose(ours[["Mean", "RW"]], [growth.mean(), growth[-1]])


def test_every_quarter_is_scored_at_five_horizons_and_errors_shrink(scored):
    spec, _, predictions = scored
    table = (
        scores.accuracy(spec, predictions).set_index(["model", "method", "horizon"]).sort_index()
    )
    own = table.loc["yoy", "DFM"]
    assert list(own.loc[list(HORIZONS), "n_obs"]) == [6] * 5
    assert own.loc["Q(1)M02", "rmsfe_pp"] < own.loc["Q(0)M01", "rmsfe_pp"]
    assert own.loc["Average", "rmsfe_pp"] == pytest.approx(
        own.loc[list(HORIZONS), "rmsfe_pp"].mean()
    )
    methods = {"DFM", "DFM without financial", "BE", "AR", "Mean", "RW"}
    assert set(table.loc["yoy"].index.get_level_values("method")) == methods
    rows = predictions.query("method == 'AR' and horizon == 'Q(0)M03'")
    by_hand = np.sqrt(np.mean((rows["growth_pct"] - rows["actual_pct"]) ** 2))
    assert table.loc[("yoy", "AR", "Q(0)M03"), "rmsfe_pp"] == pytest.approx(by_hand)


def test_relative_impacts_sum_to_a_hundred_at_each_horizon(scored):
    spec, record, _ = scored
    totals = (
        scores.average_impacts(spec, record.news).groupby("horizon")["relative_impact_pct"].sum()
    )
    assert list(totals.index) == ["Average", *HORIZONS[1:]]
    assert_allclose(totals, 100)


def test_institutions_count_from_the_day_that_they_publish(scored, economy):
    annual = scored[2].query("model == 'annual'")
    wide = annual.pivot(index="horizon", columns="method", values="growth_pct")
    assert list(wide["IMF"]) == [3.0] * 4 + [3.1] * 8
    assert list(wide["Survey"]) == list(economy[1]["SIM.SURVEY"]["2024"])
    gdp = economy[1]["SIM.GDP"]
    assert_allclose(annual["actual_pct"], 100 * (gdp["2024"].sum() / gdp["2023"].sum() - 1))


def test_the_reality_check_points_the_right_way_and_samples_skip_years(economy):
    spec, rng = economy[0], np.random.default_rng(0)
    samples = [{"name": "calm", "skip_years": [2020]}, {"name": "brief", "start": "2024-Q2"}]
    evaluation = spec.evaluation.model_dump() | {"samples": samples}
    spec = type(spec).model_validate(spec.model_dump() | {"evaluation": evaluation})
    periods = pd.date_range("2005", "2024-10", freq="QS")
    scales = {"good": {"DFM": 1, "AR": 2, "Mean": 2.5}, "bad": {"DFM": 2, "AR": 1, "Mean": 2.5}}
    predictions = pd.concat(
        pd.DataFrame({"period": periods, "growth_pct": rng.normal(0, scale, 80)}).assign(
            model="qoq", horizon=horizon, method=method, actual_pct=0.0
        )
        for horizon, methods in scales.items()
        for method, scale in methods.items()
    )
    tests = scores.reality_checks(spec, predictions).set_index("horizon")
    assert list(tests["n_obs"]) == [76, 76]
    assert list(tests["best_rival"]) == ["AR", "AR"]
    assert tests.loc["good", "p_superior"] < 0.01 < 0.9 < tests.loc["good", "p_inferior"]
    assert tests.loc["bad", "p_inferior"] < 0.05 < 0.9 < tests.loc["bad", "p_superior"]


def test_the_compounded_estimate_is_tested_against_the_dfm_and_is_no_rival_of_it(economy):
    rng, periods = np.random.default_rng(0), pd.date_range("2005", "2024-10", freq="QS")
    predictions = pd.concat(
        pd.DataFrame({"period": periods, "growth_pct": rng.normal(0, scale, 80)}).assign(
            model="yoy", horizon="Q(0)M01", method=method, actual_pct=0.0
        )
        for method, scale in {"DFM compounded": 1, "DFM": 2, "AR": 4}.items()
    )
    tests = scores.reality_checks(economy[0], predictions).set_index("model")
    assert tests["best_rival"].to_dict() == {"yoy": "AR", "compounded": "DFM yoy"}
    assert (tests["p_superior"] < 0.01).all()


def test_an_evaluation_that_starts_too_late_is_refused(economy, draw):
    dataset = draw()
    with pytest.raises(InputError, match="after the last published quarter"):
        replay_days(economy[0], {"qoq": replace(dataset, table=dataset.table[:"2023"])})


def test_a_turkish_spreadsheets_forecasts_read_the_same():
    saved = "Year;Institution;Published;Growth pct\r\n2024;IMF;10.10.2023;3\r\n;;;\r\n"
    saved += "2024;IMF;16.04.2024;3,1\r\n"
    assert_frame_equal(read_forecasts(saved.encode("utf-16"), "a"), read_forecasts(FORECASTS, "b"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"who,when\nIMF,2024", "needs a header"),
        (FORECASTS.split(b"\n")[0], "no forecasts"),
        (FORECASTS + b"OECD,soon,2024,3", "row 4"),
        (FORECASTS + b"OECD,2024-05-01,24,3", "row 4: the year"),
        (FORECASTS + b"OECD,2024-05-01,2024,", "row 4: growth_pct is blank"),
        (FORECASTS + b"IMF,2024-04-16,2024,4", "IMF has two forecasts for 2024"),
    ],
)
def test_a_faulty_file_of_forecasts_is_refused(economy, store_of, content, message):
    spec, series = economy
    with pytest.raises(InputError, match=message):
        all_forecasts(spec, build_panel(spec, store_of(series)), {"mine.csv": content})

"""`underlying trend`, its sensor, and the forecasts of a refresh, on the simulated home."""

import shutil

import dagster as dg
import numpy as np
import pandas as pd
import pytest

from assets.trend import PIPELINE
from dagster_project.runs.writer import GateError
from dagster_project.trend_sensor import trend_after_readings
from tests.bulletin.homes import change
from tests.helpers import build, query, underlying
from tests.regression import assert_results_follow_versions
from underlying.bulletin import Language, Lines, Results
from underlying.bulletin.sections import trend
from underlying.macro import simulated_csv
from underlying.warehouse.current import current_store
from underlying.warehouse.home import Home
from underlying.warehouse.run import Request

MONTHS = pd.date_range("2019-01", "2025-10", freq="MS")
WALK = pd.Series(np.random.default_rng(0).normal(0.02, 0.03, len(MONTHS)).cumsum(), MONTHS)
SERIES = {
    "TP.DK.USD.A.YTL": np.exp(WALK),
    "TP.PKAUO.S01.E.U": 20 + WALK["2021":],
    "TP.ENFBEK.PKA12ENF": 30 + WALK,
    "TP.PKAUO.S01.D.U": 40 + WALK,
}
BRIEF = "[trend]\nchains = 2\nburn_in = 80\ndraws = 120\nextensions = 6\n"


@pytest.fixture(scope="session")
def trend_home(build_once, built_home):
    """`built_home` with the trend models of both its vintages, and a few simulated series."""

    def fill(folder):
        shutil.copytree(built_home, folder)
        (folder / "settings.toml").write_text(BRIEF)
        file = folder.with_name("simulated_trend_series.csv")
        file.write_bytes(simulated_csv(SERIES))
        result = underlying("trend", "--from", file, "--since", "2025-07", "--home", folder)
        assert result.status == 0, result.text

    return build_once("trend-home", fill)


def shown(home, kind, language="en"):
    with current_store(Home(home)) as store:
        blocks = trend.blocks(Results(store, "2025-08"), Language(language))
        return [block for block in blocks if isinstance(block, kind)]


def test_the_mct_is_a_measure_on_the_record_and_the_others_stay(trend_home, built_home):
    measures = "from mart.measures where measure not in ('MCT', 'UIG_full') order by all"
    assert query(trend_home, measures).equals(query(built_home, measures))
    firsts = query(trend_home, "from mart.first_releases where measure = 'MCT' order by month")
    stored = query(trend_home, "from mart.mct where vintage = strftime(month, '%Y-%m') order by 1")
    assert list(firsts["first_pct"]) == list(stored["monthly_pct"])
    assert len(query(trend_home, "from mart.published_readings where measure = 'MCT'"))


def test_the_sectors_sum_to_the_mct_and_the_news_to_its_change(trend_home):
    mct = query(trend_home, "from mart.mct where vintage = '2025-08' order by month")
    sectors = query(trend_home, "from mart.mct_sectors where vintage = '2025-08'")
    totals = sectors.groupby("month")["contribution_pp"].sum()
    assert totals.to_numpy() == pytest.approx(mct["monthly_pct"].to_numpy())
    assert (sectors.query("sector == 'energy'")["weight_pct"] == 0).all()
    moves = (mct["monthly_pct"] - mct["common_pp"] - mct["specific_pp"]).to_numpy()
    assert moves == pytest.approx(mct["monthly_pct"][:36].mean())
    firsts = query(trend_home, "from mart.first_releases where measure = 'MCT' order by month")
    news = query(trend_home, "from mart.mct_news where vintage = '2025-08'")
    assert news["contribution_pp"].sum() == pytest.approx(firsts["first_pct"].diff().iloc[-1])


def test_the_full_uig_takes_the_series_that_are_stored(trend_home):
    used = query(trend_home, "from mart.uig_inputs where vintage = '2025-08' and status = 'used'")
    assert set(used["series"]) == {"usd", "expected_inflation", "participants_expectations"}
    rows = query(trend_home, "from mart.latest_measures")
    gauges = rows.pivot(index="month", columns="measure", values="monthly_pct")
    assert 0.9 < gauges["UIG"].corr(gauges["UIG_full"]) < 1 - 1e-9


def test_the_survey_prefers_its_first_code_and_stands_beside_the_fan(trend_home):
    survey = query(trend_home, "from mart.survey where question = 'year_ahead' order by month")
    expected = WALK + np.where(MONTHS < "2021", 30, 20)
    assert survey["annual_pct"].to_numpy() == pytest.approx(expected.to_numpy())
    fan = shown(trend_home, Lines)[0]
    points = fan.frame["Market survey"].dropna() - WALK["2025-08-01"]
    assert list(points.index.strftime("%Y-%m")) == ["2025-12", "2026-08"]
    assert list(points) == pytest.approx([40, 20])
    assert [band.name for band in shown(trend_home, Lines, "tr")[0].bands] == ["%90", "%70", "%50"]


def test_a_refresh_forecasts_from_its_trend_and_meets_the_outcome_later(built_home):
    rows = query(built_home, "from mart.forecasts where vintage = '2025-08' order by month")
    now = query(built_home, "from mart.latest_measures where month = '2025-08-01'")
    now = now.set_index("measure")
    year = 100 * ((1 + now.at["Trend", "monthly_pct"] / 100) ** 12 - 1)
    assert rows["annual_pct"].iloc[-1] == pytest.approx(year)
    assert list(rows["horizon_months"][rows["is_year_end"]]) == [4]
    outcome = query(built_home, "from mart.forecast_errors")["outcome_pct"].item()
    assert outcome == now.at["CPI", "published_annual_pct"]


def test_with_nothing_new_it_only_prints(trend_home):
    text = underlying("trend", "--home", trend_home).text
    reading = query(trend_home, "from mart.mct order by vintage, month")["monthly_pct"].iloc[-1]
    assert "already up to date" in text
    assert "SIMULATED" in text
    assert f"MCT, monthly: {reading:.2f}%" in text


def test_chains_that_disagree_publish_nothing(home):
    (home / "settings.toml").write_text("[trend]\nburn_in = 0\ndraws = 20\nextensions = 0")
    with pytest.raises(GateError, match="has not converged"):
        build(Home(home), PIPELINE, Request())
    assert query(home, "from mart.mct").empty


def test_a_rebuilt_vintage_wakes_the_sensor(trend_home, tmp_path, monkeypatch):
    home = shutil.copytree(trend_home, tmp_path / "home")
    monkeypatch.setenv("UNDERLYING_HOME", str(home))
    assert isinstance(trend_after_readings(), dg.SkipReason)
    change(home, "update mart.builds set fingerprint = 'corrected' where pipeline = 'inflation'")
    assert trend_after_readings().partition_key == "2025-08"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("--vintage", "2024-01"), "refresh --vintage 2024-01"), (("--since", "2026-01"), "earlier")],
)
def test_a_month_that_is_not_built_is_refused(built_home, arguments, message):
    result = underlying("trend", *arguments, "--home", built_home)
    assert result.status == 1
    assert message in " ".join(result.text.split())


def test_an_empty_home_is_told_to_refresh(tmp_path, monkeypatch):
    monkeypatch.setenv("UNDERLYING_HOME", str(tmp_path))
    assert isinstance(trend_after_readings(), dg.SkipReason)
    assert "underlying refresh" in " ".join(underlying("trend").text.split())


def test_regression_of_the_results_under_an_unchanged_version(trend_home):
    # Chains take other paths on another processor.
    assert_results_follow_versions(trend_home, "trend", ["trend"], tolerance=0.25)

import json
import shutil

import numpy as np
import pandas as pd
import pytest

from assets.inflation import PIPELINE
from assets.inflation.planning import plan
from tests.helpers import query, underlying, write_release
from tests.pipeline.damage import edited, scaled
from underlying import measures
from underlying.basket.releases import choose_inputs
from underlying.demo import demo_files, simulate_basket
from underlying.measures.names import COMPOSITE_MEMBERS, MEASURES
from underlying.settings import Settings
from underlying.warehouse.builds import is_current
from underlying.warehouse.cpi_intake import Intake
from underlying.warehouse.home import Home
from underlying.warehouse.run import Request
from underlying.warehouse.snapshots import Snapshots

PUBLIC_COLUMNS = {
    "vintages": "vintage base_year is_pseudo is_simulated",
    "measures": "vintage month measure monthly_pct annual_pct published_annual_pct "
    "three_month_annualised_pct index_level",
    "latest_measures": "vintage month measure monthly_pct annual_pct published_annual_pct "
    "three_month_annualised_pct index_level",
    "subindices": "vintage month code name_tr name_en index_level sa_index_level sa_monthly_pct "
    "is_excluded",
    "weights": "vintage year code weight_pct origin",
    "checks": "vintage asset name severity passed detail",
    "eval_statistics": "vintage measure frequency sample mean median stdev cv min max kurtosis "
    "skewness",
    "eval_correlation": "vintage measure window_months correlation",
    "eval_tracking": "vintage measure window_months rmse mad",
    "eval_predictive": "vintage measure sample horizon_months n_obs alpha beta r2 f_stat p_value",
    "first_releases": "month measure first_pct latest_pct revision_pp",
}


def latest(home, column="monthly_pct"):
    rows = query(home, "from mart.latest_measures")
    return rows.pivot(index="month", columns="measure", values=column)


@pytest.mark.parametrize("view", PUBLIC_COLUMNS)
def test_the_public_views_have_their_columns(built_home, view):
    rows = query(built_home, f"from mart.{view}")
    assert len(rows)
    assert set(PUBLIC_COLUMNS[view].split()) <= set(rows.columns)


def test_every_asset_was_checked(built_home):
    checked = query(built_home, "from mart.checks where vintage = '2025-08' and name = 'schema'")
    assert set(checked["asset"]) == set(PIPELINE.steps)


def test_stored_measures_follow_from_the_stored_subgroups(built_home):
    rows = query(
        built_home,
        """from mart.subindices s join mart.weights w using (vintage, code)
        where vintage = '2025-08' and w.year = year(month) and not is_excluded""",
    )
    changes, weights = (
        rows.pivot(index="month", columns="code", values=column).iloc[1:]
        for column in ("sa_monthly_pct", "weight_pct")
    )
    rates = latest(built_home)
    assert set(rates.columns) == set(MEASURES)
    np.testing.assert_allclose(rates["SATRIM"], measures.trimmed_mean(changes, weights))
    np.testing.assert_allclose(rates["Median"], changes.median(axis=1))
    np.testing.assert_allclose(rates["Composite"], rates[list(COMPOSITE_MEMBERS)].mean(axis=1))
    levels = latest(built_home, "index_level")
    annual = latest(built_home, "annual_pct")
    np.testing.assert_allclose(annual[12:], 100 * levels.pct_change(12)[12:])


def test_the_published_annual_rate_is_the_unadjusted_one(built_home, small_basket):
    headline = small_basket.indices.query("code == '0'").set_index("month")["index_level"]
    expected = 100 * (headline["2025-08-01"] / headline["2024-08-01"] - 1)
    assert latest(built_home, "published_annual_pct")["CPI"].iloc[-1] == pytest.approx(expected)


def test_the_dfm_follows_the_simulated_factor(built_home, small_basket):
    assert latest(built_home)["DFM"].corr(small_basket.factor) > 0.9


def test_free_gas_stays_published_but_out_of_the_measures(built_home):
    gas = query(built_home, "from mart.subindices where code = '04521' and vintage = '2025-08'")
    excluded = gas.loc[gas["is_excluded"], "month"]
    assert sorted(excluded) == list(pd.date_range("2023-05", "2024-05", freq="MS"))
    assert gas["index_level"].min() < 1
    counted = query(built_home, "select month from mart.selections where code = '04521'")
    assert not set(excluded) & set(counted["month"])


def test_first_releases_keep_what_was_first_computed(built_home):
    sql = """select monthly_pct from mart.measures
        where measure = 'B' and month = '2025-07-01' order by vintage"""
    first, newest = query(built_home, sql)["monthly_pct"]
    row = query(built_home, "from mart.first_releases where measure = 'B' order by month").iloc[0]
    assert [row.first_pct, row.latest_pct, row.revision_pp] == [first, newest, newest - first]


def test_the_same_files_under_other_names_change_nothing(home, small_basket, tmp_path):
    files = write_release(small_basket, tmp_path / "files", "2025-08")
    for number, path in enumerate(sorted(files.iterdir())):
        path.rename(files / f"download ({number})")
    (files / "notes.txt").write_text("Lunch at one.")
    before = (home / "warehouse.duckdb").read_bytes()
    result = underlying("refresh", "--from", files, "--home", home)
    assert result.status == 0
    for words in ("Nothing is new", "notes.txt", "SIMULATED", "SATRIM", "2025-08"):
        assert words in result.text
    assert (home / "warehouse.duckdb").read_bytes() == before


def test_later_months_and_earlier_runs_change_nothing_in_a_vintage(
    built_home, small_basket, tmp_path
):
    """Vintage 2025-07 from a later release whose last two months are nonsense, in a fresh home."""

    def garbled(rows):
        later = rows["month"] > "2025-07"
        noise = np.random.default_rng(0).uniform(0.1, 9, later.sum())
        rows.loc[later, "index_level"] = (rows.loc[later, "index_level"] * noise).round(2)
        return rows

    basket = edited(edited(small_basket, "indices", garbled), "specials", garbled)
    files, home = write_release(basket, tmp_path / "files"), tmp_path / "fresh"
    result = underlying("refresh", "--from", files, "--vintage", "2025-07", "--home", home)
    assert "Pseudo vintage" in result.out
    for table in ("measures", "subindices", "weights", "dfm_factors", "eval_predictive"):
        sql = f"from mart.{table} where vintage = '2025-07' order by all"
        pd.testing.assert_frame_equal(query(home, sql), query(built_home, sql), check_exact=True)


def test_a_corrected_release_replaces_its_vintage_and_both_snapshots_stay(
    home, small_basket, tmp_path
):
    corrected = scaled(small_basket, "A", 1.005, pd.Timestamp("2025-07"), "specials")
    corrected = scaled(corrected, "01111", 1.001, pd.Timestamp("2025-07"))
    sql = """select monthly_pct from mart.measures
        where measure = 'A' and vintage = '2025-07' order by month"""
    before, files = query(home, sql), len(query(home, "from raw.snapshots"))
    folder = write_release(corrected, tmp_path / "files", "2025-07")
    result = underlying("refresh", "--from", folder, "--home", home)
    assert "built first" in result.err
    warned = query(home, "from mart.checks where vintage = '2025-07' and not passed")["name"]
    assert {"release_goes_forward", "history_unchanged"} <= set(warned)
    assert query(home, sql).iloc[-1, 0] > before.iloc[-1, 0] + 0.2
    assert len(query(home, sql)) == len(before)
    assert len(query(home, "from raw.snapshots")) == files + 2
    original = write_release(small_basket, tmp_path / "original", "2025-07")
    assert "has replaced it" in underlying("refresh", "--from", original, "--home", home).err


def test_a_withdrawn_file_takes_its_vintage_with_it_and_stays_out(home, small_basket):
    sql = "select snapshot_id from raw.releases where digits = 5 and last_month = '2025-08'"
    result = underlying("snapshots", "--withdraw", query(home, sql).iloc[0, 0][:12], "--home", home)
    assert "removed: 1" in result.out
    assert set(query(home, "from mart.latest_measures")["vintage"]) == {"2025-07"}
    write_release(small_basket, home / "inbox", "2025-08")
    planned = plan(Home(home), Settings(), Request(fetch=False))
    assert (planned.scope["vintage"], "was withdrawn" in planned.notes[0]) == ("2025-07", True)
    assert not is_current(Home(home), "inflation", planned)
    assert plan(Home(home), Settings(), Request((home / "inbox",))).scope["vintage"] == "2025-08"


def test_a_service_that_goes_back_to_its_earlier_figures_is_followed(small_basket, tmp_path):
    home, in_use = Home(tmp_path), []
    home.create()
    for basket in (small_basket, scaled(small_basket, "01111", 1.001), small_basket):
        intake = Intake(home)
        intake.take(next(v for k, v in demo_files(basket).items() if "indices" in k), "x", "EVDS")
        intake.settle_repeats()
        in_use.append(choose_inputs(intake.holdings(), "2025-09").release.snapshot_id)
        for snapshot in intake.lined_up():
            Snapshots(home, "cpi").accept(snapshot)
    assert in_use[0] == in_use[2] != in_use[1]


def test_the_new_base_computes_b_to_e_and_shows_the_rebase(home, tmp_path):
    basket = simulate_basket(subgroups=24, first_month="2021-01", base_year=2025)
    files = write_release(basket, tmp_path / "files")
    next(files.glob("*special*")).unlink()
    (home / "settings.toml").write_text("[dfm]\nfactors = 'ER'\nlags = 'SC'\nmethod = 'em'")
    result = underlying("refresh", "--from", files, "--home", home)
    for words in (
        "vintage 2026-01 (2025=100)",
        "A (unavailable)",
        "B (computed)",
        "the rebase did",
    ):
        assert words in result.out
    assert set(latest(home).columns) == set(MEASURES) - {"A", "F"}
    effects = query(home, "from mart.rebase_effects")
    assert set(effects["old_vintage"] + effects["new_vintage"]) == {"2025-082026-01"}
    assert set(
        query(home, "from mart.first_releases where month < '2026-01-01'")["latest_vintage"]
    ) == {"2025-08"}


def test_real_and_simulated_data_do_not_mix(home, tmp_path):
    (tmp_path / "w.csv").write_text("year,code,weight_pct\n2025,01111,40\n2025,01112,60\n")
    result = underlying("refresh", "--from", tmp_path / "w.csv", "--home", home)
    assert result.status == 1
    assert "cannot share the home" in result.err


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["refresh", "--vintage", "2025-13"], 2, "YYYY-MM"),
        (["refresh", "--demo", "--from", "."], 2, "cannot go with"),
        (["refresh", "--from", "nowhere"], 1, "does not exist"),
        (["refresh", "--offline", "--vintage", "2025-12"], 1, "ends in 2025-08"),
        (["backfill", "--since", "2025-05", "--until", "2025-01"], 2, "is before"),
        (["sql", "delete from mart.vintages"], 1, "read-only"),
        (["sql", "from mart.nothing"], 1, "does not exist"),
        (["snapshots", "--withdraw", "zz"], 1, "0 snapshots"),
    ],
)
def test_refusals(home, arguments, status, words):
    result = underlying(*arguments, "--home", home)
    assert (result.status, words in result.err) == (status, True)


def test_a_mistyped_setting_is_named(home):
    (home / "settings.toml").write_text("[dfm]\nfactor = 2")
    assert "dfm.factor" in underlying("refresh", "--offline", "--home", home).err


def test_sql_formats_keep_text_as_text(built_home):
    sql = "select '=1+1' as a, '[red]x' as b, -1.5 as c, 'nan'::double as d, date '2025-01-01' as e"
    outputs = {
        form: underlying("sql", sql, "--format", form, "--home", built_home).out
        for form in ("table", "csv", "json")
    }
    assert "[red]x" in outputs["table"]
    assert outputs["csv"].splitlines()[1] == "'=1+1,[red]x,-1.5,nan,2025-01-01"
    assert json.loads(outputs["json"]) == [
        {"a": "=1+1", "b": "[red]x", "c": -1.5, "d": None, "e": "2025-01-01"}
    ]


def test_a_lost_warehouse_is_rebuilt_from_the_snapshots(home, built_home):
    shutil.rmtree(home / "cache")
    (home / "warehouse.duckdb").write_bytes(b"not a database" * 1000)
    assert "underlying rebuild" in underlying("refresh", "--offline", "--home", home).err
    assert underlying("rebuild", "--home", home).status == 0
    pd.testing.assert_frame_equal(latest(home), latest(built_home), check_exact=True)
    record = "from mart.published_readings order by all"
    pd.testing.assert_frame_equal(query(home, record), query(built_home, record), check_exact=True)

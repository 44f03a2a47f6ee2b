"""What was published stays, and only a method's version makes a result stale."""

import shutil

import duckdb
import pandas as pd
import pytest

from assets.inflation import PIPELINE
from assets.inflation.planning import plan
from tests.helpers import build, query, underlying
from underlying import versions
from underlying.errors import InputError, WarehouseError
from underlying.settings import Settings
from underlying.warehouse import cache, fingerprint
from underlying.warehouse.builds import is_current, refuse_mixing
from underlying.warehouse.database import NextWarehouse
from underlying.warehouse.home import Home
from underlying.warehouse.record import restore_record, save_record
from underlying.warehouse.run import Plan, Request
from underlying.warehouse.snapshots import Snapshots
from underlying.warehouse.store import Store

RECORD = "from mart.published_readings order by all"
# What the job `trend` would have added to the vintage.
FOLLOWERS = """
insert into staging.measures
select * replace ('MCT' as measure) from staging.measures
where measure = 'DFM' and vintage = '2025-08';
insert into mart.builds select * replace ('trend' as pipeline) from mart.builds
where vintage = '2025-08';
"""
FIRST = "select first_pct from mart.first_releases where measure = 'SATRIM' order by month"


def test_a_rebuilt_vintage_adds_to_the_record_and_keeps_its_first_release(home):
    before, first = query(home, RECORD), query(home, FIRST)
    with duckdb.connect(home / "warehouse.duckdb") as connection:
        connection.execute(FOLLOWERS)
    (home / "settings.toml").write_text("[measures]\ntrim = 0.05")
    build(Home(home), PIPELINE, Request(fetch=False))
    after = query(home, RECORD)
    pd.testing.assert_frame_equal(after[: len(before)], before, check_exact=True)
    assert query(home, "from mart.measures where measure = 'MCT'").empty
    assert query(home, "from mart.builds where pipeline = 'trend'").empty
    added = set(after["measure"][len(before) :])
    assert "SATRIM" in added and not {"Median", "MCT"} & added
    pd.testing.assert_frame_equal(query(home, FIRST), first, check_exact=True)
    newest = query(home, "from mart.latest_measures where measure = 'SATRIM' order by month")
    assert newest["monthly_pct"].iloc[-1] != first["first_pct"].iloc[-1]


def test_the_figures_that_lead_the_terminal_are_on_the_record(built_home):
    newest = "where vintage = '2025-08' and month = '2025-08-01'"
    shown = query(built_home, f"select code, own_pct from mart.official_adjusted {newest}")
    kept = query(built_home, f"select measure, monthly_pct from mart.published_readings {newest}")
    shown, kept = dict(shown.to_numpy()), dict(kept.to_numpy())
    for code in ("CPI", "B", "C"):
        assert kept[f"official_{code}"] == shown[code]


def test_a_withdrawal_leaves_the_record_whole(home):
    from dagster_project.instance import open_instance
    from dagster_project.recovery import published_partitions

    before = query(home, RECORD)
    sql = "select snapshot_id from raw.releases where digits = 5 and last_month = '2025-08'"
    underlying("snapshots", "--withdraw", query(home, sql).iloc[0, 0], "--home", home)
    assert query(home, "from mart.vintages")["vintage"].tolist() == ["2025-07"]
    pd.testing.assert_frame_equal(query(home, RECORD), before, check_exact=True)
    with open_instance(Home(home)) as instance:
        assert set(published_partitions(instance)) == {"2025-07"}


def restored(home):
    copy = NextWarehouse(home, from_scratch=True)
    try:
        restore_record(Store(copy.connection), home)
        return copy.connection.execute(RECORD).df()
    finally:
        copy.discard()


def test_the_files_and_the_table_restore_each_other(home):
    before = query(home, RECORD)
    home = Home(home.rename(home.with_name("it's [my] home")))
    shutil.rmtree(home.record)
    save_record(home)
    one = next(home.record.glob("*.parquet"))
    shutil.copy(one, home.record / "a copy (1).parquet")
    (home.record / f"._{one.name}").write_bytes(b"a file manager's")
    pd.testing.assert_frame_equal(restored(home), before, check_exact=True)
    one.write_bytes(b"half")
    with pytest.raises(WarehouseError, match="is damaged"):
        restored(home)


def test_an_edit_leaves_results_current_and_a_new_version_does_not(home, monkeypatch):
    from assets.inflation.adjusting import recall_models

    def is_up_to_date():
        return is_current(
            Home(home), "inflation", plan(Home(home), Settings(), Request(fetch=False))
        )

    for module in (cache, fingerprint):
        monkeypatch.setattr(module, "code_digest", lambda: "a comment was added")
    monkeypatch.setitem(versions.STUDIES, "regional", 99)
    assert is_up_to_date() and recall_models(Home(home), pd.Timestamp("2025-08"))
    monkeypatch.setitem(versions.INFLATION, "measures", 99)
    assert not is_up_to_date()


def test_a_kill_just_after_the_swap_is_mended_by_the_next_run(home):
    shutil.rmtree(home / "record")
    (home / "bulletin.html").write_text("last month's")
    (home / "publication-unfinished").touch()
    assert "Nothing is new" in underlying("refresh", "--offline", "--home", home).out
    assert len(list((home / "record").glob("*.parquet"))) == 2
    assert "August 2025" in (home / "bulletin.html").read_text("utf-8")


def test_a_simulated_record_keeps_real_data_out(home, tmp_path):
    shutil.rmtree(home / "snapshots")
    real = Snapshots(Home(home), "cpi").keep(b"figures", "real.csv", "file", is_simulated=False)
    with pytest.raises(InputError, match="readings in record/"):
        refuse_mixing(Home(home), Plan({}, (real,)))

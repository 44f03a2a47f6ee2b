"""`open_home`: the published results as frames, beside whatever else has the file open."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pandas as pd
import pytest
from matplotlib.figure import Figure

import underlying
from tests.helpers import query
from underlying.errors import InputError, WarehouseError
from underlying.measures.names import MEASURES

ROOT = Path(__file__).resolve().parents[2]


def publish_without(home, vintage):
    """Replace the file in one step, as a refresh does."""
    draft = shutil.copyfile(home / "warehouse.duckdb", home / "next.duckdb")
    with duckdb.connect(draft) as connection:
        connection.execute("delete from mart.vintages where vintage = ?", [vintage])
    draft.replace(home / "warehouse.duckdb")


@pytest.mark.parametrize("vintage", [None, "2025-07", pd.Timestamp("2025-07-31")])
def test_the_measures_are_the_warehouses(built_home, vintage):
    frame = underlying.open_home(built_home).measures(vintage)
    name = "2025-07" if vintage else "2025-08"
    rows = query(built_home, "from mart.measures where vintage = ?", name)
    assert list(frame.columns) == list(MEASURES)
    assert frame.index[-1] == pd.Timestamp(name) and frame.attrs["is_simulated"]
    assert (
        frame.stack().dropna().to_dict()
        == rows.set_index(["month", "measure"])["monthly_pct"].to_dict()
    )


@pytest.mark.parametrize("read_only", [True, False])
def test_a_users_own_connection_does_not_hide_a_new_publication(home, read_only):
    with duckdb.connect(home / "warehouse.duckdb", read_only=read_only) as own:
        results = underlying.open_home(home)
        assert results.measures().index[-1] == pd.Timestamp("2025-08")
        publish_without(home, "2025-08")
        assert results.measures().index[-1] == pd.Timestamp("2025-07")
        assert own.execute("select max(vintage) from mart.vintages").fetchone() == ("2025-08",)


def test_it_holds_no_lock(home):
    results = underlying.open_home(home / "warehouse.duckdb")
    results.measures()
    with pytest.raises(InputError):
        results.sql("from nowhere")
    writer = "import duckdb, sys; duckdb.connect(sys.argv[1]).execute('create table t (x int)')"
    subprocess.run([sys.executable, "-c", writer, home / "warehouse.duckdb"], check=True)
    assert results.sql("from t").empty


def test_a_warehouse_without_the_newer_tables_opens_and_is_left_as_it_is(home):
    with duckdb.connect(home / "warehouse.duckdb") as connection:
        connection.execute("drop table mart.forecasts; drop view mart.official_adjusted")
        connection.execute("update warehouse_format set schema_digest = 'older'")
    before = (home / "warehouse.duckdb").read_bytes()
    results = underlying.open_home(home)
    assert results.forecasts().empty and "SATRIM" in repr(results)
    with pytest.raises(InputError, match="read-only"):
        results.sql("delete from staging.measures")
    assert (home / "warehouse.duckdb").read_bytes() == before


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda home: home.measures("2019-01"), "from 2025-07 to 2025-08"),
        (lambda home: home.measures(column="yearly"), "annual_pct"),
        (lambda home: home.plot("Satrim"), "SATRIM"),
        (lambda home: home.table("wieghts"), "mart.weights"),
        (lambda home: home.table("weights", month=1), "year"),
        (lambda home: home.sql("delete from staging.measures"), "read-only"),
        (lambda home: home.sql(" -- nothing"), "empty"),
    ],
)
def test_a_wrong_request_names_the_way_out(built_home, ask, words):
    with pytest.raises(InputError, match=words):
        ask(underlying.open_home(built_home))


def test_an_absent_or_damaged_warehouse_is_refused(tmp_path):
    with pytest.raises(WarehouseError, match="underlying refresh"):
        underlying.open_home(tmp_path / "absent")
    assert not (tmp_path / "absent").exists()
    (tmp_path / "warehouse.duckdb").write_text("not a database")
    with pytest.raises(WarehouseError, match="underlying rebuild"):
        underlying.open_home(tmp_path)


def test_the_summary_and_the_chart_show_the_readings_and_mark_simulated_data(home):
    with duckdb.connect(home / "warehouse.duckdb") as connection:
        connection.execute("update mart.checks set passed = false, detail = '<script>'")
    results = underlying.open_home(home)
    dfm, page, ax = results.measures()["DFM"], results._repr_html_(), results.plot("DFM")
    assert results.summary().table.loc["DFM", "2025-08"] == dfm.iloc[-1]
    assert f"<td>{dfm.iloc[-1]:.2f}</td>" in page and "<script>" not in page
    assert ax.lines[-1].get_ydata().tolist() == dfm.tail(60).tolist()
    assert all("SIMULATED" in text for text in (page, repr(results), ax.get_title("left")))


def test_the_import_is_light_and_works_beside_a_users_own_modules(built_home, tmp_path):
    for name in ("assets", "expectations", "sql"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the user\\'s module was imported')")
    program = """
import sys, underlying
assert not {"pandas", "numpy", "duckdb"} & set(sys.modules)
assert {"measures", "open_home", "regional"} <= set(dir(underlying))
home = underlying.open_home(sys.argv[1])
underlying.measures.trimmed_mean(*home.basket()), underlying.core_measures(*home.basket())
repr(home)
assert not {"dagster", "great_expectations", "jpype", "matplotlib"} & set(sys.modules)
"""
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-c", program, built_home]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)


def test_a_copy_beside_the_warehouse_is_not_taken_for_it(tmp_path):
    for name in ("warehouse.duckdb", "last-month.duckdb"):
        (tmp_path / name).touch()
    with pytest.raises(InputError, match="neither a home nor"):
        underlying.open_home(tmp_path / "last-month.duckdb")


def test_the_measures_to_draw_may_be_a_frames_columns(built_home):
    home = underlying.open_home(built_home)
    ax = home.plot(home.measures().columns[:3], ax=Figure().subplots())
    assert [line.get_label() for line in ax.lines] == ["CPI", "A", "B"]

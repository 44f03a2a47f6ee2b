"""A home that a release built opens whole, and what it published stays on the record."""

import shutil

import duckdb
import pandas as pd
import pytest

from tests.helpers import query, underlying, write_release
from underlying.warehouse.database import NextWarehouse
from underlying.warehouse.home import Home

VINTAGE = "2025-08"
# Their figures do not follow from the data alone.
BOOKKEEPING = {"mart.builds", "mart.checks", "raw.snapshots", "main.warehouse_format"}


@pytest.fixture(scope="session")
def built_by_release(release, in_release, build_once, small_basket):
    def fill(folder):
        files = write_release(small_basket, folder.with_name(f"{folder.name}-files"), VINTAGE)
        in_release("-m", "dagster_project", "refresh", "--from", files, "--home", folder)

    return build_once(f"home-of-{release.name}", fill)


@pytest.fixture
def old_home(built_by_release, tmp_path):
    return shutil.copytree(built_by_release, tmp_path / "old home")


def every_table(home):
    with duckdb.connect(home / "warehouse.duckdb", read_only=True) as connection:
        sql = "select schema_name || '.' || table_name from duckdb_tables()"
        names = [name for (name,) in connection.execute(sql).fetchall()]
        return {name: connection.execute(f"from {name} order by all").df() for name in names}


def test_the_migration_keeps_every_row_and_lets_older_clients_in(old_home):
    before = every_table(old_home)
    NextWarehouse(Home(old_home)).publish()
    after = every_table(old_home)
    for name, rows in before.items():
        if name != "main.warehouse_format":
            pd.testing.assert_frame_equal(after[name][rows.columns], rows, check_exact=True)
    sql = "select tags['storage_version'] from duckdb_databases() where path is not null"
    assert query(old_home, sql).iloc[0, 0].startswith("v1.0.0")


def test_it_is_read_as_it_stands(old_home, tmp_path):
    before = (old_home / "warehouse.duckdb").read_bytes()
    for arguments in (["status"], ["report"], ["export", "--out", tmp_path / "all.xlsx"]):
        assert underlying(*arguments, "--home", old_home).status == 0
    assert (old_home / "warehouse.duckdb").read_bytes() == before


def test_a_refresh_gives_the_same_results_and_records_the_old_readings(old_home):
    before = every_table(old_home)
    result = underlying("refresh", "--offline", "--home", old_home)
    assert result.status == 0, result.text
    after = every_table(old_home)
    for name, rows in before.items():
        if name not in BOOKKEEPING and len(rows):
            now = after[name][rows.columns]
            if "measure" in rows:
                now = now[now["measure"].isin(rows["measure"])].reset_index(drop=True)
            pd.testing.assert_frame_equal(now, rows, atol=1e-9, rtol=0, obj=name)
    columns = ["vintage", "month", "measure", "monthly_pct"]
    recorded = after["mart.published_readings"].query("version == '0.1.0'")
    recorded = recorded[recorded["published_at"] == before["mart.builds"]["built_at"].iloc[0]]
    assert (
        recorded[columns].to_numpy().tolist()
        == before["staging.measures"][columns].to_numpy().tolist()
    )

import duckdb
import pandas as pd
import pytest

from tests.helpers import underlying
from underlying.errors import WarehouseError
from underlying.warehouse import format as versions
from underlying.warehouse.catalogue import sql_folder, tables
from underlying.warehouse.database import Draft, published
from underlying.warehouse.home import Home
from underlying.warehouse.snapshots import Snapshots
from underlying.warehouse.store import Store


@pytest.fixture
def empty(tmp_path):
    home = Home(tmp_path / "it's a home")
    home.create()
    Draft(home).publish()
    return home


def test_every_declared_statement_is_in_the_catalogue_with_its_comments(empty):
    text = "".join(path.read_text("utf-8") for path in (sql_folder() / "schema").glob("*.sql"))
    assert text.count("\ncreate ") == len(tables())
    uncommented = """select table_name, column_name from duckdb_columns()
        where schema_name in ('raw', 'staging', 'mart') and coalesce(comment, '') = ''"""
    with published(empty) as connection:
        assert connection.execute(uncommented).fetchall() == []


def test_a_newer_format_is_refused_and_left_alone(empty):
    with duckdb.connect(empty.warehouse) as connection:
        connection.execute("update warehouse_format set version = 99")
    before = empty.warehouse.read_bytes()
    assert "format 99" in underlying("sql", "select 1", "--home", empty.root).err
    with pytest.raises(WarehouseError, match="Upgrade underlying"):
        Draft(empty)
    assert empty.warehouse.read_bytes() == before


def test_a_migration_runs_once_and_keeps_what_was_stored(empty, tmp_path, monkeypatch):
    with duckdb.connect(empty.warehouse) as connection:
        connection.execute("create table mine as select 1 as n")
    step = tmp_path / "0099_add.sql"
    step.write_text("update mine set n = n + 1;")
    steps = versions.migrations() | {99: step}
    monkeypatch.setattr(versions, "migrations", lambda: steps)
    for _ in range(2):
        Draft(empty).publish()
    with published(empty) as connection:
        assert connection.execute("select n, version from mine, warehouse_format").fetchall() == [
            (2, 99)
        ]


def test_rows_are_replaced_only_within_their_scope(empty):
    draft = Draft(empty)
    store, nasty = Store(draft.connection), "x'; drop table raw.cpi_names; --"
    for key, name in ((nasty, "a"), ("other", "b"), (nasty, "c")):
        row = {"snapshot_id": key, "code": "0", "name_tr": name, "name_en": ""}
        store.replace("raw.cpi_names", pd.DataFrame([row]), {})
    assert store.read("raw.cpi_names")["name_tr"].tolist() == ["b", "c"]
    draft.discard()


def test_a_damaged_snapshot_is_noticed_and_mended_by_loading_it_again(empty):
    snapshots = Snapshots(empty, "cpi")
    kept = snapshots.keep(b"figures", "a.csv", "file", True)
    (snapshots.folder / kept.snapshot_id).write_bytes(b"fig")
    with pytest.raises(WarehouseError, match="missing or damaged"):
        snapshots.content(kept)
    snapshots.keep(b"figures", "a.csv", "file", True)
    assert snapshots.content(kept) == b"figures"

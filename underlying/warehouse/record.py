"""The record of published readings, which only grows.

It is kept twice: as `mart.published_readings`, and as one Parquet file for each publication in
the home's `record/`. Either restores the other.
"""

import glob
from collections.abc import Iterable
from datetime import UTC, datetime

import duckdb

from underlying import __version__
from underlying.errors import WarehouseError
from underlying.warehouse.catalogue import query_text
from underlying.warehouse.current import current_store
from underlying.warehouse.home import Home, write_whole
from underlying.warehouse.store import Store

# An empty file that keeps a simulated record from being taken for a real one.
SIMULATED_MARK = "SIMULATED"


def record_readings(store: Store, vintages: Iterable[str]) -> None:
    """Add each measure of these vintages, unless it stands as it was last published."""
    now = datetime.now(UTC).replace(tzinfo=None)
    values = {"published_at": now, "vintages": list(vintages), "version": __version__}
    store.connection.execute(query_text("record_readings"), values)


def restore_record(store: Store, home: Home) -> None:
    """Take in the publications that the files have and the table lacks."""
    held = _publications(store)
    # A backup may come back under another name, or with hidden files beside it.
    sql = """insert into mart.published_readings by name
        from read_parquet(?) anti join mart.published_readings using (published_at)"""
    for path in sorted(home.record.glob("[!.]*.parquet")):
        if path.name not in held:
            try:
                # DuckDB reads brackets and stars in a path as a pattern.
                store.connection.execute(sql, [glob.escape(str(path))])
            except duckdb.InvalidInputException as error:
                raise WarehouseError(
                    f"{path} is damaged. Restore it from a backup, or move it away to go on "
                    "without that day's readings."
                ) from error


def save_record(home: Home) -> None:
    """Write the publications that the warehouse has and the files lack."""
    with current_store(home) as store:
        try:
            _save(store, home)
        except (OSError, duckdb.IOException) as error:
            raise WarehouseError(
                f"{home.record} could not be brought up to date ({error}). The warehouse holds "
                "the readings, and the next publication tries again."
            ) from error


def _save(store: Store, home: Home) -> None:
    home.record.mkdir(exist_ok=True)
    if store.read("mart.vintages")["is_simulated"].any():
        (home.record / SIMULATED_MARK).touch()
    rows = "from mart.published_readings where published_at = $1 order by all"
    scratch = home.work / "record.parquet"
    for name, published_at in _publications(store).items():
        if not (home.record / name).exists():
            store.connection.execute(f"copy ({rows}) to $2", [published_at, str(scratch)])
            write_whole(home.record / name, scratch.read_bytes())
            scratch.unlink()


def _publications(store: Store) -> dict[str, datetime]:
    sql = "select distinct published_at from mart.published_readings"
    moments = [moment for (moment,) in store.connection.execute(sql).fetchall()]
    return {f"{moment:%Y-%m-%dT%H%M%S.%f}Z.parquet": moment for moment in moments}

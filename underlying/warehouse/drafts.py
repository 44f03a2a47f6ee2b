"""A draft: the small database in which one vintage is built, and which outlasts a run."""

import logging
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import duckdb
import pandas as pd

from underlying.warehouse.catalogue import schema_digest
from underlying.warehouse.fingerprint import fingerprint
from underlying.warehouse.format import create_bare
from underlying.warehouse.home import Home
from underlying.warehouse.store import Store

KEPT_DAYS = 30
_STAMPS = "create table stamps (asset varchar, inputs varchar, warehouse varchar);"


class Stamp(NamedTuple):
    """What an asset's rows were built from."""

    inputs: str
    # The published file, for tables that span vintages; empty for the others.
    warehouse: str = ""


def draft_path(home: Home, pipeline: str, scope: Mapping[str, str]) -> Path:
    # A spec's name is the user's text, and another release's tables may not fit.
    digest = fingerprint(dict(scope), schema_digest())[:12]
    return home.drafts / f"{pipeline}-{scope['vintage']}-{digest}.duckdb"


def sweep_drafts(home: Home) -> None:
    """Delete those that nobody has come back to."""
    for path in list(home.drafts.glob("*.duckdb")):
        if time.time() - path.stat().st_mtime > KEPT_DAYS * 86_400:
            _unlink(path)


def _unlink(path: Path | None) -> None:
    if path:
        # The log goes first: left alone, it would be replayed on the next draft.
        path.with_suffix(".duckdb.wal").unlink(missing_ok=True)
        path.unlink(missing_ok=True)


class VintageDraft:
    """Without a path it lives in memory. Open a file only while holding the home's lock."""

    def __init__(self, path: Path | None = None) -> None:
        self._path = path
        try:
            self._connect()
        except (duckdb.IOException, duckdb.SerializationException) as error:
            logging.getLogger("underlying").warning("A damaged draft is begun again: %s", error)
            _unlink(self._path)
            self._connect()

    def _connect(self) -> None:
        if self._path:
            self._path.parent.mkdir(exist_ok=True)
        # A backfill's workers already keep every core busy.
        connection = duckdb.connect(self._path or "", config={} if self._path else {"threads": 1})
        self.store = Store(connection)
        if not connection.execute("from duckdb_tables() limit 1").fetchall():
            with self.store.transaction():
                create_bare(connection)
                connection.execute(_STAMPS)
        rows = connection.execute("from stamps").fetchall()
        self.stamps = {asset: Stamp(*stamp) for asset, *stamp in rows}

    def put(
        self,
        rows: Mapping[str, pd.DataFrame],
        part: Mapping[str, str],
        checks: pd.DataFrame,
        stamp: Stamp,
    ) -> None:
        """Store an asset's tables, its checks and its stamp: all of them or none."""
        names = list(checks["asset"].unique())
        with self.store.transaction():
            if self.stamps.keys() & names:
                self._remove(rows, part, names)
            for table, frame in rows.items():
                self.store.insert(table, frame)
            # Only a later run reads these.
            if self._path:
                self.store.insert("mart.checks", checks)
                sql = "insert into stamps select unnest(?), ?, ?"
                self.store.connection.execute(sql, [names, *stamp])
        self.stamps |= dict.fromkeys(names, stamp)

    def _remove(self, tables: Iterable[str], part: Mapping[str, str], names: list[str]) -> None:
        for table in tables:
            self.store.delete(table, **part)
        for table in ("mart.checks", "stamps"):
            self.store.connection.execute(f"delete from {table} where asset in ?", [names])

    def close(self) -> None:
        self.store.connection.close()

    def delete(self) -> None:
        self.store.connection.execute("pragma disable_checkpoint_on_shutdown")
        self.close()
        _unlink(self._path)

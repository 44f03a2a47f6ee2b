"""A quicker way for a command to write to Dagster's SQLite event log.

Dagster makes a new engine for each of a refresh's two thousand or so statements, which took a
quarter of its time. The files and their format stay Dagster's own.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import sqlalchemy


@contextmanager
def connections_kept_open(storage: Any) -> Iterator[None]:
    """Other kinds of storage, which a user may configure, are left as they are."""
    if type(storage).__name__ != "SqliteEventLogStorage":
        yield
        return
    engines: dict[str, sqlalchemy.Engine] = {}
    create_shard, lock = storage.run_connection, threading.RLock()

    @contextmanager
    def connect(run_id: str = "index") -> Iterator[sqlalchemy.Connection]:
        with lock:
            if run_id not in engines:
                with create_shard(run_id):
                    engines[run_id] = _engine(storage.conn_string_for_shard(run_id))
            with engines[run_id].begin() as connection:
                yield connection

    storage.run_connection = storage.index_connection = connect
    # Each event asks this, with an engine of its own, and only a migration changes the answer.
    storage.has_table = cache(storage.has_table)
    try:
        yield
    finally:
        del storage.run_connection, storage.index_connection, storage.has_table
        for engine in engines.values():
            engine.dispose()


def _engine(address: str) -> sqlalchemy.Engine:
    engine = sqlalchemy.create_engine(address, connect_args={"timeout": 60})
    # With a write-ahead log this can lose the last events in a power cut, but corrupts nothing.
    sqlalchemy.event.listen(engine, "connect", lambda c, _: c.execute("pragma synchronous=normal"))
    return engine

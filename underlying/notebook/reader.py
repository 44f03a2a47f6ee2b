"""Reading a home's newest publication from a process that lives long, such as a notebook's."""

import os
import shutil
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import mkdtemp

import duckdb

from underlying.errors import WarehouseError
from underlying.warehouse.catalogue import schema_digest
from underlying.warehouse.format import stored_format, upgrade
from underlying.warehouse.home import Home
from underlying.warehouse.store import Store


class Scratch:
    """A temporary folder that lasts as long as this object."""

    def __init__(self) -> None:
        self.path = Path(mkdtemp(prefix="underlying-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


class Reader:
    """Opens the warehouse for one question at a time.

    `duckdb.connect(path)` would join any connection that this process has to that path, and so
    show a file that has since been replaced. A new database in memory attaches the file afresh.
    """

    def __init__(self, home: Home) -> None:
        self.home = home
        self._copies: dict[tuple[int, ...], Scratch] = {}

    @contextmanager
    def store(self) -> Iterator[Store]:
        if not self.home.warehouse.is_file():
            raise WarehouseError(
                f"There is no warehouse in {self.home.root}. Run `underlying refresh` first, or "
                "name the folder that holds warehouse.duckdb."
            )
        with self._in_place() or _attached(self._copy()) as connection:
            yield Store(connection)

    def _in_place(self) -> duckdb.DuckDBPyConnection | None:
        """None if someone has the file open for writing, or another release wrote it."""
        try:
            connection = _attached(self.home.warehouse)
        except duckdb.Error:
            return None
        is_current = False
        try:
            is_current = stored_format(connection)[1] == schema_digest()
        finally:
            if not is_current:
                connection.close()
        return connection if is_current else None

    def _copy(self) -> Path:
        """A private copy with this release's tables and views, made once for each publication."""
        with self.home.warehouse.open("rb") as source:
            facts = os.fstat(source.fileno())
            edition = (facts.st_ino, facts.st_mtime_ns, facts.st_size)
            scratch = self._copies.get(edition) or Scratch()
            path = scratch.path / self.home.warehouse.name
            if edition not in self._copies:
                with path.open("wb") as target:
                    shutil.copyfileobj(source, target)
                self._upgrade(path)
                self._copies = {edition: scratch}
        return path

    def _upgrade(self, copy: Path) -> None:
        try:
            with duckdb.connect(copy) as connection:
                upgrade(connection)
        except duckdb.Error as error:
            raise WarehouseError(
                f"{self.home.warehouse} cannot be opened ({error}). If the disk has room, "
                "`underlying rebuild` makes it again from the snapshots."
            ) from error


def _attached(path: Path) -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    # `attach` takes no bound parameter.
    address = str(path).replace("'", "''")
    try:
        return connection.execute(f"attach '{address}' as warehouse (read_only); use warehouse")
    except duckdb.Error:
        connection.close()
        raise

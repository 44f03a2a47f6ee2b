"""Reading the published warehouse, and replacing it in one step with a private copy."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import duckdb

from underlying.errors import WarehouseError
from underlying.warehouse.format import stored_format, upgrade
from underlying.warehouse.home import Home

_CONFIG: dict[str, str | bool | int | float | list[str]] = {"autoinstall_known_extensions": False}
# The warehouse is written so that this release of DuckDB and all later ones can open it.
OLDEST_CLIENT, _ITS_STORAGE = "v1.0.0", 64


@contextmanager
def published(home: Home) -> Iterator[duckdb.DuckDBPyConnection]:
    """A read-only connection to the published warehouse."""
    if not home.warehouse.exists():
        raise WarehouseError(
            f"There is no warehouse in {home.root} yet. Run `underlying refresh` first, "
            "or give another folder with --home."
        )
    with ExitStack() as stack:
        try:
            connection = duckdb.connect(home.warehouse, read_only=True, config=_CONFIG)
        except (duckdb.IOException, duckdb.ConnectionException):
            # A notebook that opened the file for writing locks readers out, but not copying.
            copy = Path(stack.enter_context(tempfile.TemporaryDirectory())) / home.warehouse.name
            shutil.copyfile(home.warehouse, copy)
            connection = _open(copy, home, read_only=True)
        stack.enter_context(connection)
        stored_format(connection)
        yield connection


def _open(path: Path, home: Home, read_only: bool = False) -> duckdb.DuckDBPyConnection:
    try:
        config = _CONFIG | {"storage_compatibility_version": OLDEST_CLIENT}
        return duckdb.connect(path, read_only=read_only, config=config)
    except duckdb.Error as error:
        raise WarehouseError(
            f"{home.warehouse} cannot be opened ({error}). If the disk has room, "
            "`underlying rebuild` makes it again from the snapshots."
        ) from error


def _storage_version(path: Path) -> int:
    with path.open("rb") as file:
        return int.from_bytes(file.read(20)[12:], "little")


def _copy_for_older_clients(source: Path, target: Path, home: Home) -> None:
    """A file keeps the storage version that it was made with, so it is written out anew."""
    with _open(source, home) as connection:
        upgrade(connection)
        # `attach` takes no bound parameter.
        address = str(target).replace("'", "''")
        connection.execute(f"attach '{address}' as target (storage_version '{OLDEST_CLIENT}')")
        connection.execute(f'copy from database "{source.stem}" to target')
    source.unlink()


class NextWarehouse:
    """A run's private copy of the warehouse. Open one only while holding the home's lock."""

    def __init__(self, home: Home, from_scratch: bool = False) -> None:
        self._home = home
        self._path = home.work / home.warehouse.name
        self._clear()
        if home.warehouse.exists() and not from_scratch:
            shutil.copyfile(home.warehouse, self._path)
            if _storage_version(self._path) != _ITS_STORAGE:
                _copy_for_older_clients(self._path.rename(home.work / "old.db"), self._path, home)
        self.connection = _open(self._path, home)
        try:
            upgrade(self.connection)
        except BaseException:
            self.discard()
            raise

    def publish(self) -> None:
        """Replace the published file. Readers that have it open keep the whole old one."""
        self.connection.execute("checkpoint")
        self.connection.close()
        with self._path.open("rb+") as file:
            os.fsync(file.fileno())
        # A notebook's unsaved log belongs to the old file, and must not be replayed on the new.
        log = self._home.warehouse.with_suffix(".duckdb.wal")
        if log.exists():
            log.replace(log.with_suffix(".wal-of-replaced-file"))
        self._path.replace(self._home.warehouse)

    def discard(self) -> None:
        try:
            self.connection.close()
        finally:
            self._clear()

    def _clear(self) -> None:
        shutil.rmtree(self._home.work)
        self._home.work.mkdir()


Draft = NextWarehouse  # Its earlier name.

"""The one folder that holds all state."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from underlying.errors import WarehouseError

HOME_VARIABLE = "UNDERLYING_HOME"
LONGEST_WAIT_SECONDS = 3600


@dataclass(frozen=True)
class Home:
    root: Path

    @classmethod
    def locate(cls, given: Path | str | None = None) -> "Home":
        """The folder given, else `UNDERLYING_HOME`, else `./underlying-home`."""
        root = given or os.environ.get(HOME_VARIABLE) or "underlying-home"
        return cls(Path(root).expanduser().resolve())

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def bulletin(self) -> Path:
        return self.root / "bulletin.html"

    @property
    def snapshots(self) -> Path:
        return self.root / "snapshots"

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def dagster(self) -> Path:
        return self.root / "dagster"

    @property
    def settings_file(self) -> Path:
        return self.root / "settings.toml"

    @property
    def record(self) -> Path:
        """The readings as they were published, which outlive the warehouse."""
        return self.root / "record"

    @property
    def drafts(self) -> Path:
        """Results that have passed their gates and are not published yet."""
        return self.root / "drafts"

    @property
    def work(self) -> Path:
        """The running job's copy of the warehouse. Anything found here at the start is debris."""
        return self.root / "work"

    @property
    def cache(self) -> Path:
        """Results keyed by their inputs' content. Deleting it changes no number."""
        return self.root / "cache"

    @property
    def last_run(self) -> Path:
        return self.root / "last_run.json"

    def create(self) -> None:
        try:
            for folder in (self.snapshots, self.inbox, self.dagster, self.work, self.cache):
                folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise WarehouseError(
                f"Cannot use {self.root} as the home: {error.strerror}. "
                "Give a writable folder with --home."
            ) from error

    @contextmanager
    def lock(self, on_wait: Callable[[], None] = lambda: None) -> Iterator[None]:
        """Hold the home's write lock. The system frees it when a process is killed."""
        from filelock import FileLock, Timeout

        self.create()
        lock = FileLock(self.root / "run.lock", thread_local=False)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            on_wait()
            try:
                lock.acquire(timeout=LONGEST_WAIT_SECONDS, poll_interval=0.5)
            except Timeout as error:
                raise WarehouseError(
                    f"Another run has held {self.root} for an hour. Try again when it has ended."
                ) from error
        try:
            yield
        finally:
            lock.release()

    turn = lock  # Its earlier name.

    def is_locked(self) -> bool:
        from filelock import FileLock, Timeout

        try:
            with FileLock(self.root / "run.lock", timeout=0):
                return False
        except Timeout:
            return True


def write_whole(path: Path, content: bytes) -> None:
    """Write a file so that a crash leaves either the old content or the new."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)

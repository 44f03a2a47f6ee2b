"""Where a backfill's vintages are built: local processes, or a Dask cluster."""

import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context, parent_process

from underlying.errors import InputError, SourceError

# Each holds a JVM and Great Expectations, about 700 MB, and adjusts on every core anyway.
MOST_LOCAL_WORKERS = 4


@contextmanager
def workers(scheduler: str | None, tasks: int) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many vintages it works on at once."""
    if scheduler:
        with _cluster(scheduler) as opened:
            yield opened
        return
    count = min(os.cpu_count() or 1, MOST_LOCAL_WORKERS, tasks)
    # The JVM does not survive a fork.
    pool = ProcessPoolExecutor(count, get_context("spawn"), _follow_parent)
    try:
        yield pool, count
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            '--scheduler needs Dask: pip install ".[dask]" in the checkout.'
        ) from error
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SourceError(
            f"No Dask scheduler answers at {address}. Check the address, or leave out --scheduler."
        ) from error
    with client:
        if not (count := len(client.nthreads())):
            raise SourceError(f"The Dask scheduler at {address} has no workers. Start some.")
        yield client.get_executor(pure=False), count

"""Processes for the MCT's chains. Unlike the standard library's, joblib's work from any script."""

import os
import threading
import time

from joblib import Parallel, cpu_count


def side_by_side(tasks: int) -> Parallel:
    """A single task stays in this process."""
    # A process more than there are cores keeps them all busy when the tasks do not divide evenly.
    return Parallel(
        min(tasks, cpu_count() + 1),
        return_as="generator",
        max_nbytes=None,
        initializer=_end_with,
        initargs=(os.getpid(),),
    )


def _end_with(parent: int) -> None:
    """Left behind by a killed command, a worker would hold its output open for minutes."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    # Windows starts a worker through a launcher, and does not tell it of a parent's end.
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()

"""Dagster's instance inside the home."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from underlying.warehouse.home import Home, write_whole

if TYPE_CHECKING:
    import dagster as dg

COMMAND_TAG = "underlying/command"
QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
_CONFIG = """\
telemetry:
  enabled: false
nux:
  enabled: false
# Capturing each step's output costs helper processes, and the steps print nothing.
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
# Runs take turns on the warehouse, so the queue starts one at a time.
concurrency:
  runs:
    max_concurrent_runs: 1
"""
_WORKSPACE = """\
load_from:
  - python_module:
      module_name: dagster_project.definitions
      location_name: underlying
"""


def configure(home: Home) -> None:
    """Write Dagster's files once; after that they are the user's."""
    home.create()
    for name, text in (("dagster.yaml", _CONFIG), ("workspace.yaml", _WORKSPACE)):
        if not (home.dagster / name).exists():
            write_whole(home.dagster / name, text.encode())


@contextmanager
def open_instance(home: Home) -> Iterator["dg.DagsterInstance"]:
    import dagster as dg

    from dagster_project.event_log import connections_kept_open

    configure(home)
    with (
        dg.DagsterInstance.from_config(str(home.dagster)) as instance,
        connections_kept_open(instance.event_log_storage),
    ):
        yield instance

"""Great Expectations suites, one per table."""

import os
from importlib import import_module
from typing import Any

import scipy

# Great Expectations reads this when it is first imported.
os.environ["GX_ANALYTICS_ENABLED"] = "false"


class _StatisticsOnFirstUse:
    def __getattr__(self, name: str) -> Any:
        return getattr(import_module("scipy.stats"), name)


def _import_great_expectations() -> None:
    """It takes scipy.stats, a third of its import's time, for three rarely used expectations."""
    stand_in = _StatisticsOnFirstUse()
    vars(scipy).setdefault("stats", stand_in)
    try:
        import_module("great_expectations")
    finally:
        if vars(scipy)["stats"] is stand_in:
            del vars(scipy)["stats"]


_import_great_expectations()

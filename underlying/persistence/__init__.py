"""Tests for a change in persistence, after Erlat (2008), with simulated p-values."""

from underlying.persistence.battery import persistence_tests, ratio_tests, regression_tests
from underlying.persistence.level_shift import LevelShift, level_shift_test
from underlying.persistence.nulls import Nulls
from underlying.persistence.results import Battery, PersistenceResult
from underlying.persistence.settings import Settings
from underlying.persistence.verdict import Verdict, judge

__all__ = [
    "Battery",
    "LevelShift",
    "Nulls",
    "PersistenceResult",
    "Settings",
    "Verdict",
    "judge",
    "level_shift_test",
    "persistence_tests",
    "ratio_tests",
    "regression_tests",
]

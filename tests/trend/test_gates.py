"""Each gate of the trend models and the forecast passes made-up rows, and fails them damaged."""

from types import SimpleNamespace

import pandas as pd
import pytest

from expectations.audit import audit
from underlying.settings import Settings
from underlying.warehouse.catalogue import tables

MONTHS = pd.date_range("2025-01", periods=2, freq="MS")
BAND = {"month": MONTHS, "lower_pct": 0.5, "upper_pct": 1.5}
# A column that is not named here is 1.
GOOD = {
    "mart.forecasts": BAND | {"horizon_months": [1, 2], "is_year_end": False},
    "mart.mct": BAND | {"r_hat": [1.1, 1.0]},
    "mart.survey": {"question": "year_ahead", "month": MONTHS, "code": "expected"},
    "mart.uig_inputs": {
        "series": ["usd", "ip"],
        "label": ["Dollar", "Output"],
        "status": ["used", "absent"],
        "detail": "",
    },
    "mart.scoreboard_comparisons": {
        "measure": ["B", "C"],
        "benchmark": "CPI_12m",
        "sample": "full",
    },
}


def failures(table, **damage):
    values = {"vintage": "2025-02"} | GOOD[table] | damage
    rows = pd.DataFrame({name: values.get(name, 1) for name in tables()[table].column_names})
    checks = audit(table, rows, SimpleNamespace(settings=Settings()))
    return [(check.name, check.blocks) for check in checks if not check.passed]


@pytest.mark.parametrize("table", GOOD)
def test_good_rows_pass(table):
    assert not failures(table)


@pytest.mark.parametrize(
    ("table", "damage", "name", "blocks"),
    [
        ("mart.forecasts", {"annual_pct": [1.0, 1.6]}, "inside_its_band", True),
        ("mart.mct", {"monthly_pct": [0.4, 1.0]}, "inside_its_band", True),
        ("mart.mct", {"r_hat": [1.0, 1.1]}, "chains_agree_on_the_reading", True),
        ("mart.mct", {"r_hat": [1.3, 1.0]}, "chains_agree_on_the_past", True),
        ("mart.mct", {"r_hat": [1.0, None]}, "schema", True),
        ("mart.survey", {"annual_pct": [30.0, 3000.0]}, "is_a_rate", False),
        ("mart.uig_inputs", {"status": ["used", "late"]}, "stored_series_are_used", False),
        ("mart.uig_inputs", {"status": ["refused", "used"]}, "stored_series_are_used", False),
        ("mart.scoreboard_comparisons", {"dm_p_value": 1.1}, "dm_p_value_in_range", True),
    ],
)
def test_damaged_rows_fail(table, damage, name, blocks):
    assert failures(table, **damage) == [(name, blocks)]


def test_a_forecast_too_early_for_an_interval_passes():
    assert not failures("mart.forecasts", lower_pct=float("nan"), upper_pct=float("nan"))

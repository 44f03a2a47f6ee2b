"""The gates of TurkStat's method and of the revision bands, on a few made-up rows."""

from types import SimpleNamespace

import pandas as pd
import pytest

from expectations.audit import audit
from underlying.basket.levels import tall
from underlying.settings import Settings
from underlying.warehouse import official

MONTHS = pd.date_range("2025-01", periods=2, freq="MS")
GROUPS = pd.DataFrame({"rent": [100.0, 104.0], "energy": [100.0, 100.0]}, MONTHS)
TOTALS = pd.DataFrame({"CPI": [100.0, 101.0], "B": [100.0, 104.0]}, MONTHS)
RUN = SimpleNamespace(
    settings=Settings(),
    vintage="2025-02",
    once=lambda name, compute: compute(),
    read=lambda table: tall(TOTALS.notna(), index_level=TOTALS),
)
REPRODUCTION = pd.DataFrame(
    {
        "vintage": "2025-02",
        "month": MONTHS[1],
        "code": ["CPI", "rent", "energy"],
        "monthly_pct": [1.0, 4.0, 0.0],
        "contribution_pp": [None, 1.0, 0.0],
        "origin": "reproduced",
        "caveat": None,
    }
)


def failures(table, rows):
    return {check.name: check for check in audit(table, rows, RUN) if not check.passed}


@pytest.fixture
def weights(monkeypatch):
    weights = pd.DataFrame({"rent": 25.0, "energy": 75.0}, [2025])
    monkeypatch.setattr(official, "groups", lambda run: (GROUPS, weights))
    return weights


def test_contributions_that_miss_the_headline_are_stopped(weights):
    assert not failures("mart.official_reproduction", REPRODUCTION)
    rows = REPRODUCTION.assign(contribution_pp=[None, 1.0, 0.01])
    check = failures("mart.official_reproduction", rows)["contributions_add_up"]
    assert check.blocks and "+0.0100 points off in 2025-02" in check.detail


def test_weights_that_do_not_rebuild_the_headline_are_a_warning(weights):
    weights.loc[2025] = [30.0, 70.0]
    check = failures("mart.official_reproduction", REPRODUCTION)["groups_rebuild_totals"]
    assert not check.blocks and "CPI at 1.20% in 2025-02, not 1.00%." in check.detail


def test_a_model_that_failed_is_a_warning():
    model = {"vintage": "2025-02", "code": "rent", "table_year": 2025, "arima": "(0,1,1)(0,1,1)"}
    span = {"first_month": MONTHS[0], "last_month": MONTHS[1]}
    rows = pd.DataFrame([model | span | {"outliers": "", "failure": None}])
    assert not failures("mart.official_models", rows)
    found = failures("mart.official_models", rows.assign(failure="too short"))
    check = found["official_models_estimated"]
    assert not check.blocks and "rent from 2025-01: too short" in check.detail


def test_an_inverted_revision_band_is_stopped():
    band = {"vintage": "2025-02", "month": MONTHS[1], "measure": "DFM", "coverage_pct": 90.0}
    rows = pd.DataFrame([band | {"lower_pct": 1.0, "upper_pct": 2.0}])
    assert not failures("mart.revision_bands", rows)
    check = failures("mart.revision_bands", rows.assign(lower_pct=3.0))["band_in_order"]
    assert check.blocks and "DFM is inverted" in check.detail

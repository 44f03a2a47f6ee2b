"""Seasonal fits that a command begins before its assets run."""

import gc
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pandas as pd
import pytest

from assets.inflation.adjusting import head_start, options_for
from assets.inflation.planning import plan
from tests.helpers import query
from underlying.basket.levels import wide
from underlying.seasonal import Options, adjust_panel, policy
from underlying.settings import Settings
from underlying.warehouse.home import Home
from underlying.warehouse.run import Request

MONTHS = pd.date_range("2020-01", periods=60, freq="MS")
LEVELS = pd.DataFrame({"bread": range(100, 160)}, MONTHS, dtype=float)


@pytest.fixture
def fitted(monkeypatch):
    """The names of the series that were given to TRAMO/SEATS."""
    names = []
    monkeypatch.setattr(policy, "adjust", lambda series, *rest: names.append(series.name))
    return names


def test_the_asset_finds_every_subgroup_already_fitted(home, fitted):
    located, interval = Home(home), sys.getswitchinterval()
    planned = plan(located, Settings(), Request(fetch=False))
    rows = query(home, "from staging.subgroups where vintage = '2025-08'")
    levels, excluded = wide(rows, "index_level"), wide(rows, "is_excluded") == 1
    with head_start(located, Settings(), planned):
        for future in planned.details.begun.values():
            future.result()
        adjust_panel(levels, excluded, options_for(located, Settings(), planned))
    assert excluded.any(axis=None)
    assert fitted == list(levels.columns)
    assert (gc.isenabled(), sys.getswitchinterval()) == (True, interval)


def test_a_lost_snapshot_costs_only_the_head_start(home, fitted, caplog):
    planned = plan(Home(home), Settings(), Request(fetch=False))
    next((home / "snapshots").rglob(planned.details.inputs.release.snapshot_id)).unlink()
    with head_start(Home(home), Settings(), planned):
        assert not fitted
    assert "missing or damaged" in caplog.text


@pytest.mark.parametrize(
    ("levels", "excluded", "changes"),
    [
        (LEVELS + 1e-12, None, {}),
        (LEVELS.shift(freq="MS"), None, {}),
        (LEVELS, LEVELS > 150, {}),
        (LEVELS, None, {"identify_until": MONTHS[-2]}),
        (LEVELS, None, {"regressors": LEVELS}),
    ],
)
def test_a_fit_of_anything_else_is_not_taken(fitted, levels, excluded, changes):
    options = Options(begun={})
    with ThreadPoolExecutor(1) as pool:
        policy.begin_panel(pool, LEVELS, None, options)
    adjust_panel(LEVELS, None, options)
    assert fitted == ["bread"]
    adjust_panel(levels, excluded, replace(options, **changes))
    assert fitted == ["bread", "bread"]

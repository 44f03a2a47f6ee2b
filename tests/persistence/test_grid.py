from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from underlying.persistence import Nulls, Settings, grid, make_grid, simulation

KINDS = ("ratio", "hlt", "regression")


@pytest.mark.parametrize("trend", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_the_shipped_grid_is_what_todays_code_simulates(kind, trend):
    shipped = grid.look_up(kind, 77, trend, Settings())
    np.testing.assert_allclose(shipped, make_grid.simulate(kind, 15, trend), rtol=1e-4)
    assert list(shipped.index) == list(simulation.LEVELS)


def test_between_its_points_the_grid_agrees_with_memochange():
    nulls = Nulls()
    published = {"KL_1": [13.37, 17.64], "KL_2": [3.52, 4.62], "KL_3": [3.41, 5.14]}
    for name, values in published.items():
        assert list(nulls.ratio(300, False).loc[[0.1, 0.05], name]) == pytest.approx(values, 0.05)


def test_no_length_on_the_grid_is_simulated(monkeypatch, tmp_path):
    for name in ("ratio_null", "hlt_constants", "regression_null"):
        monkeypatch.delattr(simulation, name)
    nulls = Nulls(Settings(bootstrap_draws=199), tmp_path)
    for length in (75, 99, 100, 253, 528, 754):
        for kind in KINDS:
            assert np.isfinite(getattr(nulls, kind)(length, True)).all(axis=None)
    assert not list(tmp_path.iterdir())


def test_values_are_never_interpolated_across_a_change_in_the_number_of_lags():
    for low, high in pairwise(grid.REGRESSION_WINDOWS):
        assert high == low + 1 or Settings().lag_limit(5 * low) == Settings().lag_limit(5 * high)


@pytest.mark.parametrize(
    ("change", "covered"),
    [
        ({"seed": 1}, []),
        ({"trim": 0.25}, []),
        ({"ratio_draws": 20_000}, ["regression"]),
        ({"lag_rule": "bic"}, ["ratio", "hlt"]),
        ({"max_lags": 6}, ["ratio", "hlt"]),
        ({"gls_to_end": True}, ["ratio", "hlt"]),
        ({"regression_draws": 999}, ["ratio", "hlt"]),
    ],
)
def test_other_settings_and_longer_samples_are_outside_it(change, covered):
    settings = replace(Settings(), **change)
    assert [k for k in KINDS if grid.look_up(k, 200, False, settings) is not None] == covered
    assert grid.look_up("ratio", 755, False, Settings()) is None

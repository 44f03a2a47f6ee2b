import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.economy import baskets
from underlying.basket.levels import percent_change
from underlying.evaluation.predictive import cogley
from underlying.measures import trimmed_mean, weighted_percentile
from underlying.measures.trims import ranking, trim_grid

ITEMS = st.lists(st.tuples(st.integers(-20, 20), st.integers(1, 9)), min_size=1, max_size=12)


@given(ITEMS, st.integers(0, 49), st.integers(0, 49), st.integers(1, 99))
def test_cuts_and_percentiles_are_those_of_items_repeated_by_weight(items, low, high, point):
    changes, counts = np.array(items).T
    spread, size = np.sort(np.repeat(changes, 100 * counts)), counts.sum()
    frame, weights = pd.DataFrame([changes], dtype=float), pd.Series(counts)
    kept = spread[low * size : (100 - high) * size]
    assert trimmed_mean(frame, weights, low / 100, high / 100).item() == pytest.approx(
        kept.mean(), abs=1e-9
    )
    assert weighted_percentile(frame, weights, point).item() == spread[point * size - 1]


def test_the_grid_is_each_trimmed_mean():
    levels, weights = baskets.monthly_basket(list("abcdefg"), 8)
    changes = percent_change(levels[weights.columns]).iloc[1:]
    changes.iloc[2, 3] = changes.iloc[4] = np.nan
    for (low, high), found in trim_grid(changes, weights).items():
        np.testing.assert_allclose(found, trimmed_mean(changes, weights, low / 100, high / 100))


def test_with_shocks_in_one_tail_the_best_trim_cuts_that_tail():
    rng, months = np.random.default_rng(0), pd.date_range("2000-01", periods=240, freq="MS")
    shocks = (rng.random((240, 100)) < 0.1) * rng.exponential(10, (240, 100))
    changes = pd.DataFrame(rng.normal(0.3, 0.5, (240, 100)) + shocks, months)
    grid = trim_grid(changes, changes * 0 + 1)
    table = ranking(grid, pd.DataFrame(index=months), {}, pd.Series(0.3, months)).set_index("rank")
    assert table.at[1, "upper_pct"] > table.at[1, "lower_pct"]
    untrimmed = table[table["trim"] == "0/0"].iloc[0]
    assert untrimmed["bias_pp"] == pytest.approx(changes.iloc[18:-18].mean(axis=None) - 0.3)


def test_a_measure_that_parts_from_the_headline_once_has_no_regression():
    headline = percent_change(baskets.prices(["all"]))["all"]
    measure = headline.mask(headline.index == "2021-03-01", 0.0)
    assert cogley(headline, measure, 1) is None
    assert cogley(headline, measure.mask(measure.index.year == 2022, 0.0), 1).n_obs == 70

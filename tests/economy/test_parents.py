"""A parent that stayed beside its members would count twice, and still give the headline."""

import numpy as np
import pytest

from tests.economy import baskets
from underlying.basket.listed import excluded_members, listed_basket
from underlying.economy import described
from underlying.errors import InputError
from underlying.sources.plain_basket import read_basket

DIVISIONS = ["1", "2", "3", "10", "11"]
ITEMS = [f"{division}.{n}" for division in DIVISIONS for n in (1, 2, 3)]


def economy(*without):
    exclusions = {"core": without} if without else {}
    return described({"name": "Utopia", "headline": "all", "exclusions": exclusions})


def classified(calm=1.0):
    """Levels and yearly weights in percent, of items and their divisions."""
    levels = 100 * (baskets.prices(ITEMS) / 100) ** calm
    weights = 100 * baskets.random_weights(range(2019, 2025), ITEMS)
    levels["all"] = baskets.laspeyres(levels, weights)
    for division in DIVISIONS:
        own = [item for item in ITEMS if item.startswith(f"{division}.")]
        levels[division] = baskets.laspeyres(levels[own], weights)
        weights[division] = weights[own].sum(axis=1)
    return levels, weights


def components(levels, weights, *without):
    rows = read_basket(baskets.as_csv(weights, "weight_pct", "year").encode(), "f").listed_weights
    return listed_basket(levels, rows, economy(*without)).components


@pytest.mark.parametrize(
    ("calm", "level_digits", "weight_digits"), [(1, 8, 8), (1, 8, 1), (1, 1, 0), (0.1, 1, 8)]
)
def test_parents_are_dropped_however_they_were_rounded(calm, level_digits, weight_digits):
    levels, weights = classified(calm)
    assert components(levels.round(level_digits), weights.round(weight_digits)) == sorted(ITEMS)


def test_a_parent_with_a_member_missing_is_refused():
    levels, weights = classified()
    with pytest.raises(InputError, match=r"2 looks like the parent of 2\.1"):
        components(levels, weights.drop(columns="2.3"))


def test_a_flat_basket_of_numbers_stays_whole():
    codes = [str(n) for n in range(1, 40)]
    levels, weights = baskets.prices([*codes, "all"]), baskets.random_weights([2019], codes)
    assert components(levels.round(1), np.ceil(50 * weights)) == sorted(codes)


def test_an_exclusion_drops_its_own_members_alone():
    levels, weights = classified()
    found = components(levels, weights[ITEMS], "1")
    assert excluded_members("core", economy("1"), 0, found, levels) == ["1.1", "1.2", "1.3"]
    with pytest.raises(InputError, match="lists 1, which is no component, and does not move as"):
        components(levels.assign(**{"1": levels["2"]}), weights[ITEMS], "1")


def test_an_exclusion_of_half_a_bundle_is_refused():
    known = ["CP053", "CP0531"]
    found = excluded_members("core", economy("CP053"), 0, baskets.CLASSES, known)
    assert found == ["CP0531_0532"]
    with pytest.raises(InputError, match="lists CP0531"):
        excluded_members("core", economy("CP0531"), 0, baskets.CLASSES, known)

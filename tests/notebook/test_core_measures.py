import pandas as pd
import pytest

import underlying
from tests.economy import baskets
from underlying.basket.levels import percent_change
from underlying.errors import InputError

LEVELS, WEIGHTS = baskets.monthly_basket(list("abcdefgh"), months=40)
CHANGES = percent_change(LEVELS).iloc[1:]
HEADLINE, SHOCKS = CHANGES.pop("all"), ["2022-03", "2023-08"]


@pytest.fixture(scope="module")
def expected():
    return underlying.core_measures(CHANGES, WEIGHTS, HEADLINE, shock_months=SHOCKS)


def test_it_gives_what_the_pipeline_published(built_home):
    home = underlying.open_home(built_home)
    published, shocks = home.measures(), ["2021-12", "2022-01", "2023-07", "2023-08"]
    own = underlying.core_measures(*home.basket(), published["CPI"], shock_months=shocks)
    assert list(own) == [
        *("WM", "SATRIM", "Median", "V_1", "V_1.5", "V_2", "V_2.5"),
        *("DFM", "Trend", "UIG"),
    ]
    pd.testing.assert_frame_equal(own, published[own.columns], atol=1e-8, check_freq=False)


def test_an_item_without_weight_counts_in_no_measure():
    changes = pd.DataFrame([[1, 2, 6, 900]], columns=list("abcd"))
    found = underlying.core_measures(changes, pd.Series([1, 1, 2, 0], list("abcd")), trim=0.25)
    assert found.loc[0, ["WM", "SATRIM", "Median", "V_2.5"]].tolist() == [2, 4, 2, 3.75]


def test_a_trim_in_percent_is_refused():
    changes = pd.DataFrame([[1.0, 2.0]])
    with pytest.raises(InputError, match="share cut from each tail"):
        underlying.core_measures(changes, changes, trim=18)


@pytest.mark.parametrize(
    "dated",
    [
        lambda months: months.to_period("M"),
        lambda months: months + pd.offsets.MonthEnd(0),
        lambda months: months.strftime("%b %Y"),
    ],
    ids=["periods", "last days", "text"],
)
def test_months_may_be_written_in_any_way_and_order(expected, dated):
    labels = dated(CHANGES.index)
    changes, headline = CHANGES.set_axis(labels).iloc[::-1], HEADLINE.set_axis(labels)
    found = underlying.core_measures(changes, WEIGHTS, headline, shock_months=SHOCKS)
    pd.testing.assert_frame_equal(found.iloc[::-1], expected.set_axis(labels), check_freq=False)


def test_an_item_that_never_has_weight_is_in_no_model(expected):
    changes, weights = CHANGES.assign(all=HEADLINE).astype("Float64"), WEIGHTS.assign(all=0)
    found = underlying.core_measures(changes, weights, HEADLINE, shock_months=SHOCKS)
    pd.testing.assert_frame_equal(found, expected)


@pytest.mark.parametrize("label", [int, str, lambda year: pd.Timestamp(year, 1, 1)])
def test_yearly_weights_apply_to_their_months(label):
    yearly = WEIGHTS.groupby(WEIGHTS.index.year).mean()
    spread = yearly.loc[CHANGES.index.year].set_axis(CHANGES.index)
    found = underlying.core_measures(CHANGES, yearly.rename(label))
    pd.testing.assert_frame_equal(found, underlying.core_measures(CHANGES, spread))
    with pytest.raises(InputError, match="no year 2024"):
        underlying.core_measures(CHANGES, yearly.iloc[:-1].rename(label))


def test_the_models_refuse_rows_that_they_cannot_date():
    numbered = [frame.reset_index(drop=True) for frame in (CHANGES, WEIGHTS, HEADLINE)]
    with pytest.raises(InputError, match="index the changes by their months"):
        underlying.core_measures(*numbered, shock_months=SHOCKS)
    with pytest.raises(InputError, match="a row for each month"):
        underlying.core_measures(*(frame.rename("row {}".format) for frame in numbered))

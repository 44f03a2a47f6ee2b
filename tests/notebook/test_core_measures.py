import pandas as pd
import pytest

import underlying
from underlying.errors import InputError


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

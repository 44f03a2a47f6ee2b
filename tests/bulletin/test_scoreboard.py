import duckdb
import numpy as np
import pandas as pd
import pytest

from underlying.bulletin import Language, Results
from underlying.bulletin.sections import scoreboard as section
from underlying.evaluation.realtime import comparisons, scoreboard
from underlying.warehouse.format import create_bare
from underlying.warehouse.store import Store


@pytest.fixture(scope="module")
def results():
    """Simulated forecasts: the DFM knows next month, and Trend the next year."""
    random = np.random.default_rng(0)
    months = pd.date_range("2019-01", periods=72, freq="MS")
    headline = pd.Series(2 + random.normal(0, 0.5, 72), months)
    last_year, noise = headline.rolling(12, min_periods=1).mean(), random.normal(0, 0.01, 72)
    readings = pd.DataFrame({"CPI": headline, "CPI_12m": last_year, "DFM": headline.shift(-1)})
    readings["Trend"] = last_year.shift(-12).fillna(2.0) + noise
    readings["Survey"] = last_year.shift(-12) + 2 * noise
    forecasts, index = {1: readings}, (1 + headline / 100).cumprod()
    with duckdb.connect() as connection:
        create_bare(connection)
        store = Store(connection)
        store.insert("mart.scoreboard", scoreboard(forecasts, index))
        store.insert("mart.scoreboard_comparisons", comparisons(forecasts, index))
        yield Results(store, "2024-12")


def test_a_sentence_names_the_measure_for_each_horizon(results):
    text = next(section.blocks(results, Language())).text
    assert "DFM for 1 month (0.00)" in text
    assert "Trend for 12 months (0.0" in text
    assert "error is 0.50 times the market survey's" in text
    assert "12 ay için Eğilim" in next(section.blocks(results, Language("tr"))).text


def test_the_table_is_against_the_last_twelve_months(results):
    _, table = section.blocks(results, Language())
    assert list(table.frame.loc["CPI, last 12 months"]) == [1, 1, 1, 1]
    assert list(table.frame.loc["Market survey"].notna()) == [False, False, False, True]

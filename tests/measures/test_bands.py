"""The bands' arithmetic. benchmarks/revisions.py measures how often they hold."""

import duckdb
import numpy as np
import pandas as pd
import pytest

from underlying.bulletin.sections.changes import against_band
from underlying.language import Language
from underlying.warehouse.catalogue import tables

MONTHS = pd.date_range("2020-01", periods=40, freq="MS")
ZIGZAG = pd.Series(np.arange(40) % 2, MONTHS, dtype=float)


def revision_bands(rates):
    """Of the last month's vintage, beside a later one that must not count."""
    rows = rates.rename_axis(index="month", columns="measure").stack().dropna()
    rows = rows.reset_index(name="monthly_pct").assign(vintage=f"{rates.index[-1]:%Y-%m}")
    later = rows.assign(vintage="2023-05", monthly_pct=9 * rows["monthly_pct"])
    with duckdb.connect() as connection:
        connection.register("rows", pd.concat([rows, later]).assign(origin="computed"))
        connection.execute("create schema mart; create table mart.measures as from rows")
        connection.execute(tables()["mart.left_out"].sql)
        connection.execute(tables()["mart.revision_bands"].sql)
        found = connection.execute("from mart.revision_bands order by measure").df()
    return found.set_index("measure")[["lower_pct", "upper_pct"]]


def test_a_band_is_the_geometric_mean_of_its_own_moves_and_the_yardsticks():
    rates = pd.DataFrame({"Median": 2 + 0.4 * ZIGZAG, "DFM": 2 + 0.1 * ZIGZAG, "A": ZIGZAG[:-1]})
    rates.iloc[:15] *= 50
    bands = revision_bands(rates)
    assert list(bands.index) == ["DFM", "Median"]
    assert bands.loc["DFM"].tolist() == pytest.approx([2.1 - 0.2 * 0.88, 2.1 + 0.2 * 0.88])


def test_a_further_measure_leaves_the_other_bands_alone():
    rates = pd.DataFrame(np.random.default_rng(0).normal(size=(40, 3)), MONTHS, ["WM", "B", "New"])
    pd.testing.assert_frame_equal(
        revision_bands(rates).drop("New"), revision_bands(rates[["WM", "B"]])
    )


@pytest.mark.parametrize(("before", "words"), [(1.9, "within"), (1.7, "larger"), (2.3, "larger")])
def test_whether_a_change_is_larger_than_the_band(before, words):
    band = pd.Series({"lower_pct": 1.8, "upper_pct": 2.2})
    assert words in against_band(pd.Series([before, 2.0]), band, Language())

"""The bands' arithmetic. benchmarks/revisions.py measures how often they hold."""

import numpy as np
import pandas as pd
import pytest

from underlying.bulletin.sections.changes import against_band
from underlying.language import Language
from underlying.measures.bands import MULTIPLE, revision_bands

MONTHS = pd.date_range("2020-01", periods=40, freq="MS")
ZIGZAG = pd.Series(np.arange(40) % 2, MONTHS, dtype=float)


def test_a_band_is_the_geometric_mean_of_its_own_moves_and_the_yardsticks():
    rates = pd.DataFrame({"Median": 2 + 0.4 * ZIGZAG, "DFM": 2 + 0.1 * ZIGZAG, "A": ZIGZAG[:-1]})
    rates.iloc[:15] *= 50
    bands = revision_bands(rates)
    assert list(bands.index) == ["Median", "DFM"]
    assert bands.loc["DFM"].tolist() == pytest.approx([2.1 - 0.2 * MULTIPLE, 2.1 + 0.2 * MULTIPLE])


def test_a_further_measure_leaves_the_other_bands_alone():
    rates = pd.DataFrame(np.random.default_rng(0).normal(size=(40, 3)), MONTHS, ["WM", "B", "New"])
    pd.testing.assert_frame_equal(revision_bands(rates)[:2], revision_bands(rates[["WM", "B"]]))


@pytest.mark.parametrize(("before", "words"), [(1.9, "within"), (1.7, "larger"), (2.3, "larger")])
def test_whether_a_change_is_larger_than_the_band(before, words):
    band = pd.Series({"lower_pct": 1.8, "upper_pct": 2.2})
    assert words in against_band(pd.Series([before, 2.0]), band, Language())

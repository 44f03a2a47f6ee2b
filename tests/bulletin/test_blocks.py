from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from underlying.bulletin import Band, Bars, Language, Lines, Table
from underlying.bulletin.charts import GREY, PALETTE, drawing
from underlying.bulletin.sections.basket import bin_edges
from underlying.bulletin.tables import grid

ENGLISH, TURKISH = Language("en"), Language("tr")
# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISIONS = {
    "usual": np.eye(3),
    "protan": [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    "deutan": [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.011820, 0.042940, 0.968881],
    ],
    "tritan": [
        [1.255528, -0.076749, -0.178779],
        [-0.078411, 0.930809, 0.147602],
        [0.004733, 0.691367, 0.303900],
    ],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


@pytest.mark.parametrize(
    ("write", "english", "turkish"),
    [
        (lambda say: say.number(-1234567.891), "−1,234,567.89", "−1.234.567,89"),
        (lambda say: say.percent(-2.5), "−2.50%", "−%2,50"),
        (lambda say: say.points(0.234), "+0.23 pp", "+0,23 puan"),
        (lambda say: say.points(-0.001), "0.00 pp", "0,00 puan"),
        (lambda say: say.percent(float("nan")), "–", "–"),
        (lambda say: say.month("2025-02"), "February 2025", "Şubat 2025"),
        (lambda say: say.day("2025-08-03", short=True), "3 Aug 2025", "3 Ağu 2025"),
        (lambda say: say.quarter(pd.Period("2025Q3")), "2025 Q3", "2025 Ç3"),
        (lambda say: say.listed(["A", "B", "C"]), "A, B and C", "A, B ve C"),
    ],
)
def test_numbers_and_dates(write, english, turkish):
    assert (write(ENGLISH), write(TURKISH)) == (english, turkish)


def lab(colour, vision):
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    xyz = TO_XYZ @ np.clip(vision @ linear, 0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", VISIONS)
def test_colours_stay_apart_for_colour_blind_readers(vision):
    seen = {colour: lab(colour, np.array(VISIONS[vision])) for colour in (*PALETTE, GREY)}
    for one, other in combinations(seen, 2):
        # About 2 is just noticeable, and thin lines need several times that.
        assert np.linalg.norm(seen[one] - seen[other]) > 12, (one, other)


def test_no_two_of_many_lines_look_alike():
    series = drawing(Lines("", pd.DataFrame(np.eye(16)), reference=[3, 4]), ENGLISH)["series"]
    assert len({(one["colour"], one["dashed"]) for one in series}) == 16


def test_small_values_keep_their_shape_and_a_band_may_reach_past_the_lines():
    frame = pd.DataFrame({"a": [0.0011, np.inf, 0.0034]})
    band = Band("b", pd.Series([0.001], [3]), pd.Series([0.004], [3]))
    drawn = drawing(Lines("", frame, bands=[band]), ENGLISH)
    assert drawn["series"][0]["values"] == [0.0011, None, 0.0034, None]
    assert drawn["bands"][0]["upper"] == [None, None, None, 0.004]


def test_small_bars_keep_their_differences():
    drawn = drawing(Bars("", pd.DataFrame({"a": [0.014, 0.006, -0.002]})), ENGLISH)
    assert drawn["series"][0]["values"] == [0.014, 0.006, -0.002]


def test_ties_as_printed_share_the_mark_and_the_reference_does_not_compete():
    frame = pd.DataFrame({"a": [0.1, 0.501, 0.499, np.nan, 0.6]}, list("vwxyz"))
    (column,) = grid(Table("", frame, best="min", reference=["v"]), ENGLISH).columns
    assert column.is_marked == [False, True, True, False, False]
    assert column.cells == ["0.10", "0.50", "0.50", "–", "0.60"]


@given(st.lists(st.floats(-100, 1e4), min_size=1, max_size=50))
def test_bins_are_bounded_rising_and_no_wider_than_a_point(changes):
    edges = bin_edges(pd.Series(changes))
    assert 2 <= len(edges) <= 51
    assert (np.diff(edges) > 0).all() and np.diff(edges).max() <= 1
    assert edges[0] - 1e-6 <= np.median(changes) <= edges[-1] + 1e-6

import datetime as dt
import math
from itertools import product

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from underlying.errors import InputError
from underlying.sources.codes import restore_code_column, restore_codes
from underlying.sources.months import is_month, month_number, parse_months, with_century
from underlying.sources.numbers import parse_numbers


def where(position):
    return f"cell {position}"


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1,234.5", "1,234"], [1234.5, 1234]),
        (["0,125", "1,234"], [0.125, 1.234]),
        (["1\xa0234,5", "−2", "1e-3", "'7", 8.0], [1234.5, -2, 0.001, 7, 8]),
        (["%12,85", "-%1,5", "3 %", "(1.234,5)"], [12.85, -1.5, 3, -1234.5]),
        (["", "ND", "..", None], [math.nan] * 4),
    ],
)
def test_the_table_settles_its_decimal_mark(cells, expected):
    assert parse_numbers(cells, where).tolist() == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    "cells",
    [["7", "1.234"], ["2.5", "1,234"], [2.5, "1.234"], ["1", "1,2,3"], ["1", "inf"], ["1", True]],
)
def test_a_doubtful_number_is_refused_by_its_place(cells):
    with pytest.raises(InputError, match="cell 1"):
        parse_numbers(cells, where)


@given(st.lists(st.integers(0, 10**9), min_size=1), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_grouping_reads_back(cents, marks):
    cells = [f"{n / 100:,.2f}".translate(str.maketrans(",.", marks)) for n in cents]
    assert parse_numbers(cells, where).tolist() == [n / 100 for n in cents]


@pytest.mark.parametrize("name", ["Kasım", "KASIM", "Kasim", "Kasým", "kas", "November (r)"])
def test_month_names(name):
    assert month_number(name) == 11


@pytest.mark.parametrize(
    "cell",
    [
        *("2025-4", "2025-04", "2025M04", "202504", "4/2025", "NİSAN 2025", "Nis.25", "Apr-25"),
        *("2025-04-30", "30.04.2025", "4/30/2025", "2025-04-01T00:00:00", "30 Nisan 2025"),
        *(dt.date(2025, 4, 1), 45748.0),
    ],
)
def test_month_spellings(cell):
    assert list(parse_months([with_century(cell)], where)) == [pd.Timestamp("2025-04")]


@pytest.mark.parametrize("cell", ["2025", "2025-13", "2025-Q1", 2025.1, "Toplam", ""])
def test_what_is_not_a_month(cell):
    assert not is_month(cell)


@pytest.mark.parametrize("cells", [["01/02/2024", "01/03/2024"], ["02/01/2024", "03/01/2024"]])
def test_the_column_settles_whether_day_or_month_is_first(cells):
    assert list(parse_months(cells, where).month) == [2, 3]


@pytest.mark.parametrize("cells", [["01/02/2024"], ["2024-01-01", "2024-01-02"]])
def test_doubtful_and_daily_dates_are_refused(cells):
    with pytest.raises(InputError, match="YYYY-MM"):
        parse_months(cells, where)


@pytest.mark.parametrize(
    "codes",
    [
        "01111 04521 11101",
        "0 0111 0452 1111",
        "01 01111 04 04521 11 11110",
        "0 01 04 11 011 045 111 0111 0452 1111 01111 04521 11111",
        "0 01 011 0111 01111 04 045 0452 04521 11 111 1111 11111",
    ],
)
def test_levels_tree_and_order_restore_zeros(codes):
    assert restore_codes([float(code) for code in codes.split()], "f") == codes.split()


@pytest.mark.parametrize("cells", ["1111", "0 1 4 11 11 45 111 111 452 1111 1111 4521 11111"])
def test_zeros_that_nothing_settles_are_not_guessed(cells):
    with pytest.raises(InputError, match=r"lost their leading zeros.*as text"):
        restore_codes(cells.split()[::-1], "f")


def test_a_month_with_one_of_two_alike_codes_is_refused():
    cells = ["0", "1", "11", "4", "45", "11", "111"]
    with pytest.raises(InputError, match=r"2025-02: .* 11 is 11 or 011"):
        restore_code_column([*cells, "11"], ["2025-01"] * 7 + ["2025-02"], "f")


@given(st.data())
def test_restored_zeros_are_right_or_refused(data):
    subgroups = st.sampled_from(
        ["".join(p) for p in product(["01", "04", "11", "12"], *["12"] * 3)]
    )
    leaves = data.draw(st.sets(subgroups, min_size=1)) | {"04521"}
    levels = data.draw(st.sets(st.integers(2, 5), min_size=1))
    codes = sorted({leaf[:level] for leaf in leaves for level in levels})
    if data.draw(st.booleans()):
        codes.sort(key=len)
    try:
        assert restore_codes([str(int(code)) for code in codes], "f") == codes
    except InputError as error:
        assert "lost their leading zeros" in str(error)

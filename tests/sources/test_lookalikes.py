"""Tables that look like one layout and are another. Each is read rightly or refused."""

import numpy as np
import pandas as pd
import pytest

from tests.sources.saving import as_workbook
from underlying.doctor.replies import SavedReplies
from underlying.errors import InputError
from underlying.macro import read_macro
from underlying.macro.store import Release, Store
from underlying.sources import read_cpi

MONTHS = pd.date_range("2018-10", periods=15, freq="MS")
VALUES = [300.5 + i for i in range(15)]
ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]


def table(header, row):
    """`row` may use the month m, one three years earlier e, the next n, and the value v."""
    lines = [
        row.format(m=m, e=m - pd.DateOffset(years=3), n=m + pd.DateOffset(months=1), v=v)
        for m, v in zip(MONTHS, VALUES, strict=True)
    ]
    return "\n".join([header, *lines, ""]).encode()


def series(content):
    content = content.encode() if isinstance(content, str) else content
    return {release.code: release.values.to_dict() for release in read_macro(content, "f")}


TRUTH = dict(zip(MONTHS, VALUES, strict=True))


@pytest.mark.parametrize("read", [read_macro, read_cpi])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,TP.FG.J0,Date,TP.FG.J01", "{m:%Y-%m},{v},{e:%Y-%m},{v}"),
        ("Date,TP.FG.J0,,,TP.FG.J01", "{m:%d.%m.%Y},{v},,{n:%d.%m.%Y},{v}"),
        ("Yıl,Ay,TP.FG.J0,Yıl,Ay,TP.FG.J01", "{m.year},{m.month},{v},{e.year},{e.month},{v}"),
        ("Yayım tarihi,Yıl,Ay,TP.FG.J0", "03.{n:%m.%Y},{m.year},{m.month},{v}"),
        ("date,month,TP.FG.J0", "{n:%Y-%m}-03,{m:%Y-%m},{v}"),
    ],
)
def test_columns_that_tell_different_times_are_refused(read, header, row):
    with pytest.raises(InputError, match=r"the dates in column \d differ"):
        read(table(header, row), "f")


def test_daily_tables_side_by_side_may_not_differ_by_one_holiday():
    with pytest.raises(InputError, match="column 3 differ"):
        series("Date,A,Date,B\n2024-04-08,1.5,2024-04-08,2.5\n2024-04-09,1.6,2024-04-10,2.6\n")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Date,A", "{m:%Y-%m},{m:%Y-%m}-28,{v}"),
        ("Date,A,Year,Month", "{m:%Y-%m},{v},{m.year},{m:%B}"),
        ("Date,A,quarter", "{m:%Y-%m},{v},{m.year}Q{m.quarter}"),
    ],
)
def test_columns_that_tell_the_same_time_are_no_fault(header, row):
    assert series(table(header, row)) == {"A": TRUTH}


def test_a_column_of_release_dates_is_named_in_a_note():
    (release,) = read_macro(table("released,period,A", "{n:%Y-%m}-03,{m:%Y-%m},{v}"), "f")
    assert release.values.to_dict() == TRUTH
    assert "released" in release.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "year,M1,M2,M3\n2018,1.5,2.5,3.5\n2019,4.5,5.5,6.5\n",
        "series,2018,2019\nM1,1.5,4.5\nM2,2.5,5.5\nM3,3.5,6.5\n",
        "year,series,value\n2018,M1,1.5\n2018,M2,2.5\n2018,M3,3.5\n2019,M2,5.5\n",
    ],
)
def test_monetary_aggregates_are_not_months(text):
    assert series(text)["M2"] == {pd.Timestamp("2018"): 2.5, pd.Timestamp("2019"): 5.5}


def test_maturities_and_quantities_are_not_parts_of_the_date():
    found = series(table("date,3 month,10 year,Q", "{m:%Y-%m},9,12,45"))
    assert {code: values[MONTHS[0]] for code, values in found.items()} == {
        "3 month": 9,
        "10 year": 12,
        "Q": 45,
    }


def test_october_that_lost_its_zero_stays_october():
    rows = [[float(f"{m:%Y.%m}"), v] for m, v in TRUTH.items()]
    text = "date,A\n" + "".join(f"{date},{value}\n" for date, value in rows)
    assert series(text) == series(as_workbook([["date", "A"], *rows])) == {"A": TRUTH}


def test_months_in_roman_numerals_are_not_quarters():
    down = [[m.year, ROMAN[m.month - 1], v] for m, v in TRUTH.items()]
    across = [[2018, *[""] * 9, *VALUES[:3]], [2019, *VALUES[3:]]]
    assert series(as_workbook([["Yıl", "Ay", "A"], *down])) == {"A": TRUTH}
    assert series(as_workbook([["Yıl", *ROMAN], *across])) == {"f": TRUTH}


def test_a_year_written_once_beside_its_total_dates_the_months_below():
    text = "Yıl;Ay;A\n2018;Kasım;1,5\n;Aralık;2,5\n2019;Yıllık;7,0\n;Ocak;3,5\n;Şubat;3,5\n"
    assert series(text) == {"A": dict(zip(MONTHS[1:5], [1.5, 2.5, 3.5, 3.5], strict=True))}


def test_midnight_in_istanbul_without_its_zone_is_not_the_month_before():
    rows = [[str(m - pd.Timedelta(hours=3)), v] for m, v in TRUTH.items()]
    with pytest.raises(InputError, match="midnight in Istanbul"):
        series(as_workbook([["date", "A"], *rows]))


def test_one_year_of_numbered_quarters_is_not_four_days_of_1955():
    with pytest.raises(InputError, match="months or quarters"):
        series("date,A\n20181,1.5\n20182,2.5\n20183,3.5\n20184,4.5\n")


def test_a_count_that_passes_a_thousand_does_not_fall_to_one():
    with pytest.raises(InputError, match="over a thousand"):
        series("date,A\n2018-01,990\n2018-02,998\n2018-03,1.004\n")


def test_rates_under_the_code_of_an_index_are_not_its_level():
    header = "Tarih,TP.FG.J0,TP.FG.J01"
    file = read_cpi(table(f"{header}\n,Düzey,Yıllık Yüzde Değişim", "{m:%Y-%m},{v},61.5"), "f")
    assert set(file.indices["code"]) == {"0"} and "TP.FG.J01" in file.notes[0]
    with pytest.raises(InputError, match="holds rates"):
        read_cpi(table(header, "{m:%Y-%m},{v},%61.5") + b"2020-01,320.5,\n", "f")


def test_items_that_join_the_basket_leave_their_subgroup_a_weight():
    text = "Madde kodu;Ad;2024 ağırlık;2025 ağırlık\n0111101;a;30;25\n0111102;b;-;20\n"
    weights = read_cpi(f"{text}0211101;c;70;55\n".encode(), "f").weights
    assert weights.set_index(["year", "code"])["weight_pct"].to_dict() == {
        (2024, "01111"): 30,
        (2024, "02111"): 70,
        (2025, "01111"): 45,
        (2025, "02111"): 55,
    }


def test_an_item_listed_twice_is_not_counted_twice():
    with pytest.raises(InputError, match="two weights for item 0111101 in 2025"):
        read_cpi(b"year,code,weight_pct\n2025,0111101,30\n2025,0111101,30\n", "f")


def updated(update):
    stored = Release("A", "monthly", pd.Series(10.0, MONTHS), "stored")
    return Store([stored, Release("A", "monthly", update, "update", is_given=True)]).select("A")


def test_an_update_that_lacks_only_the_newest_month_says_so():
    assert "is not joined" in updated(pd.Series(10.1, MONTHS[:-1])).notes[0]


def test_one_corrected_figure_does_not_rescale_the_history():
    found = updated(pd.Series(np.r_[20, [10.0] * 5], MONTHS[-6:]))
    assert found.values.tolist() == [10] * 9 + [20] + [10] * 5


def test_a_column_of_weeks_is_neither_a_fault_nor_a_note():
    fridays = pd.date_range("2018-01-05", periods=14, freq="7D")
    rows = "".join(f"{day:%Y-%m-%d},1.5,2018-{n},2.5\n" for n, day in enumerate(fridays, 1))
    releases = read_macro(f"Tarih,A,Hafta,B\n{rows}".encode(), "f")
    assert [(r.frequency, r.notes) for r in releases] == [("weekly", ())] * 2


def dated(*stamps):
    return "date,A\n" + "".join(f"{stamp},{i}.5\n" for i, stamp in enumerate(stamps))


def test_half_years_are_not_january_and_february():
    text = dated("2018-1", "2018-2", "2019-1", "2019-2")
    with pytest.raises(InputError, match="half-years"):
        series(text)
    assert pd.Timestamp("2019-02") in series(text.replace("date", "month"))["A"]


@pytest.mark.parametrize("stamp", ["{m.year}{m.month}", "{m.month}{m.year}"])
@pytest.mark.parametrize("months", [MONTHS, MONTHS[3:12], MONTHS[4:10]])
def test_unpadded_months_are_not_days_of_excel(stamp, months):
    assert list(series(dated(*(stamp.format(m=m) for m in months)))["A"]) == list(months)


def test_days_of_excel_that_end_like_years_stay_days():
    assert min(series(dated(42009, 42010, 42011))["A"]) == pd.Timestamp("2015-01-05")


@pytest.mark.parametrize(("step", "count"), [("MS", 6), ("MS", 30), ("ME", 30), ("B", 20)])
def test_a_short_year_in_front_is_not_a_day(step, count):
    days = pd.date_range("2018-01-01", periods=count, freq=step)
    with pytest.raises(InputError, match="begin with the year"):
        series(dated(*days.strftime("%y.%m.%d")))
    assert series(dated(*days.strftime("%d.%m.%y"))) == series(dated(*days.date))


def test_percent_cells_are_not_mixed_with_percent_text():
    with pytest.raises(InputError, match="row 3: a percentage typed as text"):
        series(as_workbook([["date", "A"], ["2018-01", 0.1235], ["2018-02", "%12,85"]]))


@pytest.mark.parametrize("header", ["", "date,A\n"])
@pytest.mark.parametrize(("title", "count"), [("Annual change (%)", 2), ("Imports", 4)])
def test_a_block_below_is_not_joined_in_silence(header, title, count):
    text = f"{dated('2018-01', '2018-02')}\n{title}\n{header}2018-03,7.5\n2018-04,8.5\n"
    (release,) = read_macro(text.encode(), "f")
    assert len(release.values) == count and title in release.notes[0]


def test_tables_with_no_date_in_common_are_joined_with_a_note():
    text = f"{dated('2018-01', '2018-02')}\nTarih,A\n2018-03,7.5\n2018-04,8.5\n"
    assert "no date in common" in read_macro(text.encode(), "f")[0].notes[0]


@pytest.mark.parametrize(
    ("header", "cell", "code"),
    [
        ("Tarih,TP.X.Y1\n,Yıllık Yüzde Değişim", "{v}", "TP.X.Y1 change"),
        ("Tarih,TP.FG.J0", "%{v}", "TP.FG.J0 change"),
        ("Tarih,TP.X.Y1\n,Stok değişimleri", "{v}", "TP.X.Y1"),
    ],
)
def test_rates_do_not_answer_to_a_code_of_evds_in_silence(header, cell, code):
    (release,) = read_macro(table(header, "{m:%Y-%m}," + cell), "f")
    assert release.code == code and code in release.notes[0]


def test_an_update_with_no_overlap_says_so():
    found = updated(pd.Series(11.0, pd.date_range("2020-01", periods=2, freq="MS")))
    assert len(found.values) == 17 and "no period in common" in found.notes[0]


@pytest.mark.parametrize(
    "echo", ["a/b+c&d", r"a\/b+c\u0026d", "a%2fb%2Bc%26d", "a&#x2F;b&#43;c&amp;d", "A/B+C&D"]
)
def test_a_key_that_comes_back_escaped_is_not_saved(echo, tmp_path, monkeypatch):
    monkeypatch.setenv("EVDS_API_KEY", "a/b+c&d")
    SavedReplies(tmp_path / "saved").add("reply", f"<{echo}>".encode())
    assert (tmp_path / "saved" / "reply").read_text() == "<[removed]>"

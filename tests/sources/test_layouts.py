"""Tables as people have them. `|` ends a line, and every figure is invented."""

import pandas as pd
import pytest

from tests.sources.saving import as_workbook
from underlying.errors import InputError, UnrecognisedFile
from underlying.macro import Store, read_macro
from underlying.sources import limits, read_cpi
from underlying.sources.dates import MONTHS_EN, MONTHS_TR


def text(lines):
    return (lines.replace("|", "\n") + "\n").encode()


def series(content):
    found = read_macro(text(content) if isinstance(content, str) else content, "mine.csv")
    return {r.code: (r.frequency, f"{r.values.index[0]:%Y-%m}", list(r.values)) for r in found}


def notes(content):
    return " ".join(read_macro(text(content), "mine.csv")[0].notes)


@pytest.mark.parametrize(
    "table",
    [
        "quarter,x|2018:3,1|2018:4,2|2019:1,3",
        "t,x|2018.3,1|2018.4,2|2019.1,3",
        "t,x|20183,1|20184,2|20191,3",
        "t,x|3/2018,1|4/2018,2|1/2019,3",
        "t,x|2018-III,1|2018-IV,2|2019-I,3",
        "t,x|3Q18,1|4Q18,2|1Q19,3",
        "x,Çeyrek,Yıl|1,III,2018|2,IV,2018|3,I,2019",
        "Başlık|Title||Yıl,Dönem,x|2018,3,1|,4,2|2019,1,3",
        "qtr,x,year|3. Çeyrek,1,2018|4. Çeyrek,2,2018|1. Çeyrek,3,2019",
        "code,Year,Q1,Q2,Q3,Q4|x,2018,,,1,2|x,2019,3,,,",
        ",2018,,2019|,Q3,Q4,Q1|x,1,2,3",
    ],
)
def test_quarters(table):
    assert series(table) == {"x": ("quarterly", "2018-07", [1, 2, 3])}


@pytest.mark.parametrize("dates", [("2018:1", "2018:2"), ("2018-04", "2019-01")])
def test_what_may_be_months_or_quarters_is_refused_until_it_is_headed(dates):
    rows = "|".join(f"{date},1" for date in dates)
    with pytest.raises(InputError, match="months or quarters"):
        series(f"t,x|{rows}")
    assert series(f"quarter,x|{rows}")["x"][0] == "quarterly"


@pytest.mark.parametrize(
    "table",
    [
        '"a","b"|"2018-01-01",1,3|"2018-02-01",2,4',
        '"a" "b"|"2018-01-01" 1 3|"2018-02-01" 2 4',
        '"","date","a","b"|"1",2018-01-01,1,3|"2",2018-02-01,2,4',
        "Tarih;a;b|Oca.18;%1,0;3 %|Şub.18;%2,0;4%",
        "Tarih,a,b|,TL,%|2018-01,1,3|2018-02,2,4",
        "Updated:,2025-09-30||date,a,b|2018-01,1,3|2018-02,2,4|Updated:,2025-09-30",
        "date,a,b|2018-01,1,3|date,b,a|2018-02,4,2",
        "date,a,b|2017-12-31T21:00:00Z,1,3|2018-01-31T21:00:00Z,2,4",
        "Yılı,Aylar,,a,b|2018,01-Ocak,January,1,3|,02-Şubat,February,2,4",
        "date,a,b|2018-01,1,3|2018-02,2,4|Monthly change (%)|2018-01,9,9|2018-02,9,9",
    ],
)
def test_months(table):
    assert series(table) == {
        "a": ("monthly", "2018-01", [1, 2]),
        "b": ("monthly", "2018-01", [3, 4]),
    }


def test_year_and_month_beside_the_date_leave_the_days_alone():
    table = "Tarih,Yıl,Ay,usd|2022-01-03,2022,1,10|2022-01-04,2022,1,11"
    assert series(table) == {"usd": ("daily", "2022-01", [10, 11])}


def test_header_rows_join_or_give_other_names():
    assert list(series(",GDP,,CPI|date,real,nominal,real|2018-01,1,2,3")) == [
        *("GDP real", "GDP nominal", "CPI real")
    ]
    store = Store(read_macro(text("Tarih,Dolar,Avro|Date,Dollar,Euro|2018-01,1,2"), "mine"))
    assert list(store.select("Avro").values) == list(store.select("Euro").values) == [2]


def years_by_months(title):
    indices = [[2015 + y, *(100.5 + 12 * y + m for m in range(12)), 1.5] for y in range(3)]
    rates = [[2015 + y, *[2.5] * 13] for y in range(3)]
    header = [["Yıl", *MONTHS_TR, "Ortalama"], ["Year", *MONTHS_EN, "Average"]]
    return [[title], *header, *indices, [], ["Aylık değişim (%)"], *rates]


def test_years_by_months_are_one_series_and_the_rest_is_named():
    rows = years_by_months("Üretici fiyat endeksi ve değişim oranları (2003=100)")
    (release,) = read_macro(as_workbook(rows), "ppi.xlsx")
    assert (release.code, release.frequency) == ("ppi", "monthly")
    assert list(release.values) == [100.5 + month for month in range(36)]
    assert "Ortalama" in release.notes[1] and "Aylık değişim" in release.notes[0]
    with pytest.raises(UnrecognisedFile):
        read_cpi(as_workbook(rows), "ppi.xlsx")
    turned = "Ay,2018,2019|Ocak,1,4|Şubat,2,5|Mart,3,"
    assert series(turned) == {"mine": ("monthly", "2018-01", [1, 2, 3, 4, 5])}


def test_the_headline_by_years_and_months_serves_both():
    content = as_workbook(years_by_months("Tüketici fiyat endeksi (2003=100)"))
    assert read_cpi(content, "f").indices["code"].tolist() == ["0"] * 36
    assert Store(read_macro(content, "f")).select("TP.FG.J0").values.iloc[-1] == 135.5


@pytest.mark.parametrize(
    ("table", "named"),
    [
        ("date,x,state|2018-01,1,final|2018-02,2,early", "state"),
        ("date,x,,y|2018-01,1,5,1|2018-02,2,6,1", "column 3"),
        ("date,x|2018-01,1|2018-02,2|Total,3", "row 4 (Total)"),
        ("date,x|weight,24.4|2018-01,1|2018-02,2", "row 2 (weight)"),
        ("x|2018-01,1.0|2018-02,2.5", "as R writes it"),
    ],
)
def test_what_is_not_read_is_named(table, named):
    assert named in notes(table)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("date,x|2018-01,114,5|2018-02,115,5", "row 2 has more"),
        ("t,x|2018-01,114,5|2018-02,115,5", "row 2 has more"),
        ("date,a,b|2018-01,1,2|2018-02,3|2018-03,4,5", "row 3 has fewer"),
        ("date,,a,b|2018-01,1,2|2018-02,3,4", "row 2 has fewer"),
        ("a,b,|2018-01,1.5,2|2018-02,3.5,4", "column 3 has no heading"),
        ('date,x,note|2018-01,1,"open|2018-02,2,b|2018-03,3,c', "middle of a row"),
        ("date,x|2018-1x,1|2018-02,2|2018-03,3", "row 2: '2018-1x' is not a date"),
        ("Yıl,Ay,x|2018,11,1|,12,2|,1,3", "row 4"),
    ],
)
def test_a_row_that_does_not_fit_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        series(table)


def test_a_program_that_trims_its_rows_is_understood():
    assert series("date,a,b|2018-01,1,2|2018-02,3|2018-03,4")["a"][2] == [1, 3, 4]


def test_columns_have_a_limit():
    with pytest.raises(InputError, match="2,000,001 columns; the limit is 16,384"):
        read_macro(b"date" + b",a" * 2_000_000 + b"\n2018-01,1\n", "wide.csv")
    assert limits.MAX_COLUMNS == 16_384


def test_a_dump_from_pandas_gives_the_headline_and_an_aggregate():
    frame = pd.DataFrame({"TP_FG_J0": [256.9, 257.5], "TP_FE_OKTG04": [90.9, 92.2]})
    read = read_cpi(frame.set_axis(["2015-01-01", "2015-02-01"]).to_csv().encode(), "dump")
    assert read.indices["index_level"].tolist() == [256.9, 257.5]
    assert read.specials["code"].tolist() == ["C", "C"]


@pytest.mark.parametrize(
    "table",
    [
        "date,A,B|2025-01,100,101|2025-02,101,102",
        "date,01,34|2025-01,100,101|2025-02,101,102",
        "date,CPI,A,B|2025-01,42.1,41,40|2025-02,39.0,38,37",
        "date,CPI,A,B|2015-01,1.1,2.5,0.3|2015-02,2.0,0.8,1.7",
        "date,CPI,B,C|2025-01,100,101,100|2025-02,101,102,103",
    ],
)
def test_bare_labels_on_other_figures_do_not_pass_for_the_cpi(table):
    with pytest.raises(UnrecognisedFile):
        read_cpi(text(table), "mine")


@pytest.mark.parametrize("code", [str, int])
@pytest.mark.parametrize("subtotal", [[], [["01111", "Ara toplam", 50.0]]])
def test_item_weights_add_up_to_their_subgroups(code, subtotal):
    items = {"0111101": 30.0, "0111102": 20.0, "0111201": 15.0, "1210101": 35.0}
    rows = [
        ["2022 yılı ağırlıkları"],
        ["Madde kodu", "Liste", "(%)"],
        ["01", "Gıda", ""],
        *subtotal,
    ]
    rows += [[code(item), "Madde", weight] for item, weight in items.items()]
    weights = read_cpi(as_workbook([*rows, ["", "Toplam", 100.0]]), "items").weights
    assert weights.to_numpy().tolist() == [
        [2022, "01111", 50],
        [2022, "01112", 15],
        [2022, "12101", 35],
    ]


def test_the_cpi_s_workbooks_serve_the_studies(basket, workbooks):
    store = Store(r for kind in ("indices", "special") for r in read_macro(workbooks[kind], kind))
    levels = pd.concat([basket.indices, basket.specials]).set_index(["code", "month"])[
        "index_level"
    ]
    for code, own in (
        ("TP.FG.J0", "0"),
        ("TP.FG.J011", "011"),
        ("01111",) * 2,
        ("TP.FE.OKTG27", "E"),
    ):
        assert store.select(code).values.to_dict() == levels[own].to_dict()
    assert store.is_simulated


def test_genel_tufe_is_the_headline():
    read = read_cpi(text("month,code,index_level|2026-01,Genel TÜFE,115.7"), "mine")
    assert read.indices["code"].tolist() == ["0"]

"""Reading TurkStat's adjusted releases and its table of models, from files and live."""

import csv
import io

import numpy as np
import pandas as pd
import pytest

from tests.official.files import AIRLINE, NAMES, model_rows, release_rows, workbook
from tests.sources import servers
from underlying.basket.levels import percent_change, wide
from underlying.demo import simulate_basket
from underlying.errors import InputError
from underlying.official.models import shipped_models
from underlying.sources.official import live, read_official

MONTHS = pd.date_range("2025-01", "2026-02", freq="MS", name="month")
CODES = ["B", "C", "CPI", "gold", "rent"]
LEVELS = pd.DataFrame(np.random.default_rng(0).uniform(90, 130, (14, 5)).round(2), MONTHS, CODES)


def levels_in(content):
    file = read_official(content, "file")
    assert file.is_simulated
    return wide(file.adjusted, "index_level")


def assert_same(levels, expected=LEVELS):
    assert (list(levels), list(levels.index)) == (list(expected), list(expected.index))
    np.testing.assert_array_equal(levels, expected)


def as_turkish_csv(rows):
    text = io.StringIO()
    cells = [[str(c).replace(".", ",") if isinstance(c, float) else c for c in r] for r in rows]
    csv.writer(text, delimiter=";").writerows(cells)
    return text.getvalue().encode("cp1254")


def dataflow():
    keys = {code: "GT_1" if code == "CPI" else f"GT_{9 - n}" for n, code in enumerate(CODES)}
    long = LEVELS.rename(columns=keys).stack().reset_index()
    table = pd.DataFrame(
        {
            "REF_AREA": "TR",
            "DEGISIM": "1",
            "OZEL_KAPSAM_TUFE": long.iloc[:, 1],
            "BASE_PER": "2025",
            "INDICATOR": "F_MEATG",
            "TIME_PERIOD": long["month"].dt.strftime("%Y-%m"),
            "OBS_VALUE": long[0].astype(str),
        }
    )
    names = {key: NAMES[code][1] for code, key in keys.items()}
    labels = {"OZEL_KAPSAM_TUFE": names, "INDICATOR": {"F_MEATG": "SIMULATED"}}
    return pd.concat([table, table.assign(DEGISIM="2", OBS_VALUE="1.5")]), labels


@pytest.mark.parametrize("save", [workbook, as_turkish_csv])
def test_a_release_gives_its_levels_and_not_its_rates(save):
    assert_same(levels_in(save(release_rows(LEVELS))))


def test_a_dataflow_without_labels_gives_the_headline_and_names_the_rest():
    table, labels = dataflow()
    assert_same(levels_in(servers.sdmx_csv(table, "TT05", labels)))
    bare = read_official(servers.sdmx_xml(table), "file")
    assert set(bare.adjusted["code"]) == {"CPI"}
    assert "GT_5, GT_6, GT_8, GT_9" in bare.notes[0]


def test_evds_export_of_the_headline():
    rows = [["Tarih", "TP TUKFIYARND OKTG01"], ["2026-01", 104.5], ["2026-02", 107.25], ["Notlar"]]
    file = read_official(workbook(rows), "file")
    assert (file.base_year, file.adjusted["index_level"].tolist()) == (2025, [104.5, 107.25])


@pytest.mark.parametrize("content", [b"", b"a,b\n1,2\n", b"{}", b"<html>", b"\x00\x01\x02"])
def test_other_files_are_left_alone(content):
    assert read_official(content, "file") is None


def test_a_damaged_release_is_refused():
    with pytest.raises(InputError, match="gold in 2025-01 is not a positive"):
        read_official(workbook(release_rows(LEVELS.assign(gold=0.0))), "file")
    rows = release_rows(LEVELS)
    rows[3][5] = rows[3][4]
    with pytest.raises(InputError, match="B in 2025-02 has two different figures"):
        read_official(workbook(rows), "file")


@pytest.mark.parametrize("save", [workbook, as_turkish_csv])
@pytest.mark.parametrize("span", ["2016:12-2026:1", "2016:12-2025:12"])
def test_a_table_of_models(save, span):
    rent = ["Var", "-", "-", "-", "Var", "(0,2,0) (0,1,1)", "LS (1-2026), TC (12-2022)"]
    note = '"Kira" serisinin 2026/Ocak ayına aykırı değer eklenmiştir.'
    models = read_official(save(model_rows({"rent": rent}, span, note)), "file").models
    assert models.to_numpy().tolist() == [
        [
            2026,
            pd.Timestamp("2016-12"),
            "rent",
            "(0,2,0)(0,1,1)",
            False,
            True,
            False,
            "TC 2022-12",
            "LS 2026-01",
        ]
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (model_rows({"rent": AIRLINE})[:-1], "other_services is there 0 times"),
        (model_rows({"rent": AIRLINE}, span=""), "a title with its span"),
        (model_rows({"rent": [*AIRLINE[:5], "(0,1,1)", ""]}), "is not a model such as"),
        (model_rows({"rent": [*AIRLINE[:6], "SO (1-2024)"]}), "is not a list such as"),
        (model_rows({"rent": ["Belki", *AIRLINE[1:]]}), "is not 'Var' or a dash"),
    ],
)
def test_a_damaged_table_of_models_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        read_official(workbook(rows), "file")


def test_the_real_files(real_data):
    def read(name):
        return read_official((real_data / "cpi-reference" / name).read_bytes(), name)

    pd.testing.assert_frame_equal(read("tuik_sa_arima_models_2025.xlsx").models, shipped_models())
    levels = wide(read("tuik_sa_indicators_2003base_to_2025-01.xls").adjusted, "index_level")
    assert percent_change(levels)[["CPI", "B", "C"]].iloc[-1].round(2).tolist() == [
        3.38,
        3.69,
        3.42,
    ]


@pytest.fixture
def services():
    with servers.Services(simulate_basket(subgroups=24, base_year=2025)) as running:
        yield running


def test_live_from_turkstat(services):
    services.broken["keyless TT05"] = servers.as_json(servers.json_stat(*dataflow()))
    notes = []
    [fetched] = live.fetch_adjusted(services.settings(), notes.append)
    assert (fetched.name, notes) == ("turkstat_adjusted_to_2026-02.csv", [])
    assert_same(levels_in(fetched.content))


def test_live_from_evds_when_turkstat_has_none(services, monkeypatch):
    monkeypatch.setenv("EVDS_API_KEY", servers.EVDS_KEY)
    names = {"01": "SIMULATED", "02": f"B. {NAMES['B'][1]}", "03": "Rent (Seasonally Adjusted)"}
    listing = [
        {"SERIE_CODE": f"TP.TUKFIYARND.OKTG{number}", "SERIE_NAME_ENG": name}
        for number, name in names.items()
    ]
    services.fail("evds", servers.as_json(listing))
    for entry, code in zip(listing, ["CPI", "B", "rent"], strict=True):
        services.evds_series[entry["SERIE_CODE"]] = (LEVELS[code], None)
    [fetched] = live.fetch_adjusted(services.settings(first_month="2025-01"), print)
    assert fetched.source == "EVDS"
    assert_same(levels_in(fetched.content), LEVELS[["B", "CPI", "rent"]])


def test_a_source_that_hangs_is_asked_once_and_the_next_not_at_all(services, monkeypatch):
    monkeypatch.setenv("EVDS_API_KEY", servers.EVDS_KEY)
    monkeypatch.setattr(live, "PATIENCE_SECONDS", 0.1)
    services.broken["keyless TT05"], notes = servers.HANG, []
    assert live.fetch_adjusted(services.settings(), notes.append) == []
    assert len(services.requests) == 1
    assert "were not fetched" in notes[0]


def test_a_live_reply_with_a_gap_is_a_note(services):
    table, labels = dataflow()
    table = table[table["TIME_PERIOD"] != "2025-06"]
    services.broken["keyless TT05"], notes = servers.as_json(servers.json_stat(table, labels)), []
    assert live.fetch_adjusted(services.settings(), notes.append) == []
    assert "with gaps" in notes[0]

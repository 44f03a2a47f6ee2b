"""Folders as users collect them: pulls of their own beside TurkStat's tables, and stray files."""

import pytest

from assets.inflation.planning import plan
from tests.helpers import query, underlying, write_release
from underlying.errors import InputError
from underlying.macro.intake import Offer, offered_files, take_in
from underlying.settings import Settings
from underlying.sources import limits
from underlying.warehouse.home import Home
from underlying.warehouse.run import Request
from underlying.warehouse.snapshots import Snapshots

EVDS_CODES = {"B": "TP_FE_OKTG03", "C": "TP_FE_OKTG04", "D": "TP_FE_OKTG05"}


def pull(basket, codes, path, since="2000", scale=1.0):
    wide = basket.specials.pivot(index="month", columns="code", values="index_level")
    table = (scale * wide.loc[since:, list(codes)]).rename(columns=EVDS_CODES).rename_axis("Tarih")
    path.write_text("# SIMULATED\n" + table.to_csv())


@pytest.fixture
def empty_home(tmp_path):
    (home := Home(tmp_path / "empty")).create()
    return home


def test_small_pulls_neither_displace_the_table_nor_stop_the_run(home, small_basket, tmp_path):
    folder = write_release(small_basket, tmp_path / "files")
    pull(small_basket, "BC", folder / "b_and_c.csv", scale=1.0001)
    pull(small_basket, "D", folder / "d_since_2022.csv", since="2022")
    (folder / "holes.csv").write_text("Tarih,TP_FG_J0\n2020-01,446.5\n2020-03,450.6\n")
    (folder / "typo.csv").write_text("Tarih,TP_FG_J0\n2020-01,446.5\n2020-02,4x\n")
    result = underlying("refresh", "--from", folder, "--home", home)
    assert result.status == 0, result.text
    for words in ("d_since_2022.csv is not used", "holes.csv repeats or skips", "typo.csv, row 3"):
        assert words in result.text
    sql = "from staging.aggregates where vintage = '2025-09' and month = '2025-09-01'"
    found = query(home, sql).set_index("code").loc[list("ABCDEF")]
    truth = small_basket.specials.query("month == month.max()").set_index("code")["index_level"]
    assert set(found["origin"]) == {"published"}
    ratios = (found["index_level"] / truth[list("ABCDEF")]).tolist()
    assert ratios == pytest.approx([1, 1.0001, 1.0001, 1, 1, 1], abs=1e-9)


def test_a_damaged_release_in_a_folder_still_stops_the_run(empty_home, workbooks, tmp_path):
    (tmp_path / "whole.xlsx").write_bytes(workbooks["indices"])
    (tmp_path / "half.xlsx").write_bytes(workbooks["indices"][:5000])
    with pytest.raises(InputError, match=r"half\.xlsx is a damaged"):
        plan(empty_home, Settings(), Request((tmp_path,)))


def test_a_study_stops_only_for_a_damaged_file_that_it_needs(empty_home, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    (folder := tmp_path / "data").mkdir()
    (folder / "good.csv").write_text("date,a,state\n2020-01,1,final\n")
    (folder / "bad.csv").write_text("date,TP_B\n2020-01,1\n2020-01,2\n")
    (folder / "film.mp4").write_text("0" * 101)
    notes = " ".join(take_in(empty_home, offered_files([folder]), ["a"]).notes)
    assert all(word in notes for word in ("bad.csv, row 3", "film.mp4", "state"))
    with pytest.raises(InputError, match=r"bad\.csv, row 3"):
        take_in(empty_home, offered_files([folder]), ["a", "TP.B"])


def test_a_stored_file_that_is_now_refused_is_named_and_left_out(empty_home):
    kept = Snapshots(empty_home, "macro")
    shifted = kept.keep(b"date,x\n2020-01,114,5\n2020-02,115,5\n", "old.csv", "file", False)
    kept.accept(kept.line_up([shifted])[0])
    intake = take_in(empty_home, [Offer(b"date,y\n2020-01,1\n", "new.csv", "file")])
    assert [found[0].code for found in intake.releases.values()] == ["y"]
    assert "old.csv, row 2 has more fields" in intake.notes[0] and "--withdraw" in intake.notes[0]

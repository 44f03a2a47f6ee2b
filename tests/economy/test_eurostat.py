import gzip

import numpy as np
import pandas as pd
import pytest

from tests.economy import baskets
from tests.economy.eurostat_server import FAULT, Eurostat
from tests.helpers import query, underlying
from tests.sources.servers import Reply
from underlying.basket.levels import wide
from underlying.basket.listed import listed_basket
from underlying.economy import shipped
from underlying.errors import InputError, SourceError, UnrecognisedFile
from underlying.sources.eurostat.live import fetch_hicp
from underlying.sources.eurostat.reader import read_hicp
from underlying.sources.settings import SourceSettings

EURO = shipped("euro-area")
LEVELS, WEIGHTS = baskets.hicp()
FORMATS = {
    "sdmx-csv": baskets.sdmx_csv,
    "tsv": baskets.tsv,
    "tsv.gz": lambda rows: gzip.compress(baskets.tsv(rows)),
    "json-stat": baskets.json_stat,
}


def read(form, frame, **options):
    return read_hicp(FORMATS[form](baskets.observations(frame, **options)), "file", EURO)


def assert_same(rows, column, frame):
    found = wide(rows, column).dropna(how="all")
    assert list(found.index) == list(pd.to_datetime(frame.index))
    np.testing.assert_array_equal(found[frame.columns], frame)


@pytest.fixture
def service():
    with Eurostat(LEVELS, WEIGHTS) as running:
        yield running


def fetch(service):
    settings = SourceSettings(eurostat_url=service.url, retry_wait_seconds=0)
    return fetch_hicp(settings, EURO, lambda note: None)


@pytest.mark.parametrize("form", FORMATS)
def test_each_format_gives_the_figures_and_leaves_out_a_flash_estimate(form):
    assert_same(read(form, WEIGHTS).listed_weights, "weight", WEIGHTS)
    file = read(form, LEVELS, estimated=["2026-03"])
    assert_same(file.indices, "index_level", LEVELS.iloc[:-1])
    assert (file.base_year, file.is_simulated) == (2025, True)
    assert "2026-03 is a flash estimate" in file.notes[0]


def test_another_dataset_with_the_same_codes_is_refused():
    content = baskets.sdmx_csv(baskets.observations(LEVELS))
    assert len(read_hicp(content.replace(b"HICP(", b"HICP_MINR("), "file", EURO).indices)
    with pytest.raises(UnrecognisedFile, match="prc_hicp_cind, and not the HICP's own"):
        read_hicp(content.replace(b"HICP(", b"HICP_CIND("), "file", EURO)


def test_an_unflagged_flash_is_known_by_its_lack_of_classes_and_an_old_estimate_stays():
    levels = LEVELS.copy()
    levels.loc["2026-04", ["TOTAL", "CP01"]] = 120.0
    assert_same(read("tsv", levels, estimated=["2023-01"]).indices, "index_level", LEVELS)


def test_the_old_classification_is_another_base_with_the_same_headline():
    file = read("sdmx-csv", LEVELS.rename(columns={"TOTAL": "CP00"}), dimension="coicop")
    assert file.base_year == 2015
    assert_same(file.indices, "index_level", LEVELS)


def test_other_countries_and_units_are_passed_over_and_labels_name_the_codes():
    own = baskets.observations(LEVELS)
    rows = pd.concat(
        [own.assign(geo="DE", OBS_VALUE=1), own, own.assign(unit="RCH_A", OBS_VALUE=2)]
    )
    rows["coicop18"] = rows["coicop18"].replace("CP0111", "CP0111:Bread, and cereals")
    file = read_hicp(baskets.sdmx_csv(rows.reset_index(drop=True)), "file", EURO)
    assert_same(file.indices, "index_level", LEVELS)
    assert file.names["name_en"].tolist() == ["Bread, and cereals"]
    with pytest.raises(UnrecognisedFile, match="has the geo DE, and this home needs EA"):
        read("tsv", LEVELS, geo="DE")


@pytest.mark.parametrize("form", FORMATS)
def test_a_download_that_is_cut_off_is_refused(form):
    content = FORMATS[form](baskets.observations(LEVELS))
    with pytest.raises(InputError) as refusal:
        read_hicp(content[:-25], "file", EURO)
    assert not isinstance(refusal.value, UnrecognisedFile)


def test_bundles_replace_their_members_and_a_group_stays_where_its_classes_start_late():
    levels = wide(read("tsv", LEVELS).indices, "index_level")
    basket = listed_basket(levels, read("tsv", WEIGHTS).listed_weights, EURO)
    assert basket.components == baskets.CLASSES


def test_a_queued_reply_gives_the_same_bytes_as_a_direct_one(service):
    direct = fetch(service)
    service.states = ["SUBMITTED", "PROCESSING", "AVAILABLE"]
    assert fetch(service) == direct
    assert service.requests.count("/1.0/async/status/ab-12") == 3
    assert_same(read_hicp(direct[0].content, "", EURO).indices, "index_level", LEVELS)


@pytest.mark.parametrize(
    ("states", "reply", "words"),
    [
        (["PROCESSING", "EXPIRED"], None, "now has it EXPIRED"),
        (["PROCESSING"] * 101, None, "still not ready"),
        ([], Reply(413, FAULT), "too large"),
        ([], Reply(404, FAULT), "no such table"),
        ([], Reply(302, headers={"Location": "https://sorry.invalid/"}), "out of service"),
        ([], Reply(200, baskets.tsv(baskets.observations(WEIGHTS))), "another table"),
    ],
    ids=["expired", "slow", "large", "fault", "outage", "weights"],
)
def test_each_failure_of_the_service_is_named(service, states, reply, words):
    service.states, service.broken = states, reply
    with pytest.raises(SourceError, match=f"{words}.*--from"):
        fetch(service)


def test_a_country_is_fetched_built_and_remembered(tmp_path, monkeypatch):
    with Eurostat(LEVELS, WEIGHTS, "DE") as service:
        service.estimated = ["2026-03"]
        monkeypatch.setenv("UNDERLYING_EUROSTAT_URL", service.url)
        first = underlying("refresh", "--economy", "de", "--home", tmp_path)
        assert first.status == 0, first.text
        assert "Nothing is new" in underlying("refresh", "--home", tmp_path).out
    assert "in Germany, vintage 2026-02" in first.out and "flash estimate" in first.err
    page = (tmp_path / "bulletin.html").read_text("utf-8")
    assert "Item CP0111".lower() in page.lower()
    assert "TurkStat" not in first.text + page and "Türkiye" not in first.text + page
    rows = query(tmp_path, "from mart.measures where month = '2026-02-01'").set_index("measure")
    annual = 100 * (LEVELS.loc["2026-02"] / LEVELS.loc["2025-02"] - 1)
    # The trimmed mean of a basket with one item for each hundredth of a thousandth of weight.
    counts = (100 * WEIGHTS.loc["2026", baskets.CLASSES]).round().astype(int)
    spread = np.sort(np.repeat(annual[baskets.CLASSES], counts))
    cut = round(0.15 * len(spread))
    assert rows.at["TRIM30", "annual_pct"] == pytest.approx(spread[cut:-cut].mean(), abs=1e-3)
    assert rows.at["HICPX", "published_annual_pct"] == pytest.approx(annual["TOT_X_NRG_FOOD"])
    kept = ["CP0531_0532", "CP0621_0623", "CP0622", "CP0712-0714", "CP0911", "CP1111", "CP1211"]
    own = baskets.laspeyres(
        LEVELS[kept].set_axis(pd.to_datetime(LEVELS.index)), WEIGHTS.rename(int)
    )
    wanted = 100 * (own["2026-02-01"] / own["2025-02-01"] - 1)
    assert rows.at["HICPXX", "published_annual_pct"] == pytest.approx(wanted)
    other = underlying("refresh", "--economy", "euro-area", "--home", tmp_path)
    assert other.status == 1 and "holds DE, and a home holds one economy" in other.text

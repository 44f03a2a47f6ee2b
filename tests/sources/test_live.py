import gzip
import logging
import traceback
from dataclasses import replace

import httpx
import pandas as pd
import pydantic
import pytest
from pandas.testing import assert_frame_equal

from tests.sources import servers
from tests.sources.servers import HANG, WAITING_PAGE, Reply, Services, as_json
from underlying.errors import SourceError
from underlying.sources import SourceSettings, limits, read_cpi, transport
from underlying.sources.cpi_file import weight_frame
from underlying.sources.live import fetch_cpi

NEWEST = pd.Timestamp("2026-03")


@pytest.fixture
def with_token(monkeypatch):
    monkeypatch.setenv("TUIK_API_KEY", servers.TURKSTAT_KEY)


@pytest.fixture
def with_evds(monkeypatch):
    monkeypatch.setenv("EVDS_API_KEY", servers.EVDS_KEY)


def fetch(services, expected_month=None, **settings):
    """The files read back by table, their sources, and the warnings."""
    warnings = []
    fetched = fetch_cpi(services.settings(**settings), warnings.append, expected_month)
    files = {name.split("_")[1]: read_cpi(content, name) for name, content, _ in fetched}
    return files, [one.source for one in fetched], " ".join(warnings)


def assert_is_release(files, release):
    assert_frame_equal(files["indices"].indices, release.indices)
    assert_frame_equal(files["specials"].specials, release.specials)
    assert all(file.base_year == 2025 and file.is_simulated for file in files.values())


def test_the_keyless_route_is_the_default(services, rebased):
    files, sources, warnings = fetch(services)
    assert_is_release(files, rebased)
    weights = rebased.weights[rebased.weights["year"] == 2026].reset_index(drop=True)
    assert_frame_equal(files["weights"].weights, weights)
    assert files["indices"].names["name_en"].tolist() == rebased.names["name_en"].tolist()
    assert (sources, warnings) == (["TurkStat"] * 3, "")


def test_a_key_selects_sdmx_and_logs_in_once(services, rebased, with_token):
    files, sources, warnings = fetch(services)
    assert_is_release(files, rebased)
    assert (sources, warnings) == (["TurkStat SDMX"] * 3, "")
    assert [route for route, _ in services.requests] == ["token", "sdmx", "sdmx", "sdmx"]


def test_an_expired_token_is_renewed(services, rebased, with_token):
    services.token_uses = 1
    files, sources, _ = fetch(services)
    assert_is_release(files, rebased)
    assert sources == ["TurkStat SDMX"] * 3


def test_xml_serves_for_indices_but_its_unlabelled_aggregates_do_not(services, rebased, with_token):
    services.ignores_accept = True
    files, sources, warnings = fetch(services)
    assert_frame_equal(files["indices"].indices, rebased.indices)
    assert_frame_equal(files["specials"].specials, rebased.specials)
    assert sources == ["TurkStat SDMX", "TurkStat", "TurkStat SDMX"]
    assert "nothing says which special aggregates GT_" in warnings


@pytest.mark.parametrize("order", [["turkstat"], ["evds"]])
def test_the_same_data_in_another_order_give_the_same_bytes(services, with_evds, order):
    first, second = (
        fetch_cpi(services.settings(order=order, evds_series_per_request=size), print)
        for size in (400, 50)
    )
    assert first == second


@pytest.mark.parametrize(
    "passing",
    [WAITING_PAGE, Reply(429), Reply(503), Reply(200), Reply(200, b"{", {"Content-Length": 9})],
)
def test_a_passing_fault_is_retried(services, rebased, passing):
    services.fail("keyless", passing, passing)
    files, _, warnings = fetch(services)
    assert_is_release(files, rebased)
    assert warnings == ""


def test_a_throttled_request_waits_as_long_as_it_is_told(services, monkeypatch):
    waits = []
    monkeypatch.setattr(transport.time, "sleep", waits.append)
    services.fail("keyless", Reply(429, headers={"Retry-After": 20}), WAITING_PAGE)
    fetch(services, retry_wait_seconds=6)
    assert waits == [20, 12]


@pytest.mark.parametrize(
    ("reply", "cause", "requests"),
    [
        (WAITING_PAGE, "a web page instead of data", 3),
        (Reply(401), "status 401", 1),
        (Reply(403), "status 403", 1),
        (Reply(429), "limiting requests", 3),
        (Reply(502), "status 502", 3),
        (Reply(302, headers={"Location": "/elsewhere"}), "has moved", 1),
        (Reply(404, b"NoRecordsFound"), "no figures", 1),
        (as_json({"errorCode": "DATAFLOW_NOT_FOUND"}, 500), "no such table", 1),
        (Reply(200, b'{"dimension": {"COICOP_2018'), "cut off", 1),
        (as_json({"maintenance": True}), "no CPI indices", 1),
    ],
)
def test_a_lasting_fault_is_named_with_the_ways_out(services, reply, cause, requests):
    services.broken["keyless"] = reply
    with pytest.raises(SourceError, match=f"{cause}.*EVDS_API_KEY.*--from.*--demo"):
        fetch(services)
    assert len(services.requests) == requests


def test_a_hang_ends_in_a_timeout(services):
    services.broken["keyless"] = HANG
    with pytest.raises(SourceError, match=r"did not answer in 0.1 s \(2 attempts\)"):
        fetch(services, timeout_seconds=0.1, attempts=2)


def test_without_a_network_it_fails_at_once(monkeypatch, with_token, with_evds):
    monkeypatch.setattr(transport.time, "sleep", lambda _: pytest.fail("it waited to retry"))
    settings = SourceSettings()
    assert settings.turkstat_url.startswith("http://127.0.0.1:")
    with pytest.raises(SourceError, match=r"TurkStat cannot be reached.*EVDS.*--from.*--demo"):
        fetch_cpi(settings, print)


def test_evds_stands_in_and_says_so(services, rebased, with_evds):
    services.broken["keyless"] = Reply(403)
    services.evds_cap = 11
    files, sources, warnings = fetch(services, evds_series_per_request=400)
    assert_is_release(files, rebased)
    assert sources == ["EVDS", "EVDS"]
    assert "status 403. The indices come from EVDS." in warnings
    assert "No weights were fetched" in warnings


def test_a_frozen_source_gives_way_to_one_that_has_the_month(services, rebased, with_evds):
    services.last_month["keyless"] = "2026-02"
    files, sources, warnings = fetch(services, NEWEST)
    assert_is_release(files, rebased)
    assert sources == ["EVDS", "EVDS", "TurkStat"]
    assert "TurkStat ends at 2026-02, before 2026-03." in warnings


def test_when_every_source_is_frozen_no_month_is_invented(services, with_evds):
    services.last_month = {"keyless": "2026-02", "evds": "2026-02"}
    files, sources, warnings = fetch(services, NEWEST)
    assert files["indices"].indices["month"].max() == pd.Timestamp("2026-02")
    assert sources[0] == "TurkStat"
    assert "EVDS ends at 2026-02" in warnings


def test_missing_aggregates_are_reported_and_the_rest_is_kept(services):
    services.broken["keyless TT06"] = Reply(500)
    files, _, warnings = fetch(services)
    assert set(files) == {"indices", "weights"}
    assert "No special aggregates were fetched. TurkStat failed with status 500" in warnings


def test_a_history_cut_short_is_refused(services):
    with pytest.raises(SourceError, match="cut the indices short: they start in 2025-01"):
        fetch(services, first_month="2005-01")


@pytest.mark.parametrize(("kept", "cause"), [(r"\d{1,4}", "subgroups"), (r"\d{2,5}", "headline")])
def test_a_partial_tree_is_refused(services, rebased, kept, cause):
    indices = rebased.indices[rebased.indices["code"].str.fullmatch(kept)]
    services.release = replace(rebased, indices=indices)
    with pytest.raises(SourceError, match=f"without the {cause}"):
        fetch(services)


def test_renumbered_aggregates_on_evds_are_refused(services, with_evds, monkeypatch):
    monkeypatch.setattr(servers, "SPECIAL_CODES", servers.SPECIAL_CODES[::-1])
    files, _, warnings = fetch(services, order=["evds"])
    assert "specials" not in files
    assert "renumbered" in warnings


@pytest.mark.parametrize(
    "reply",
    [
        Reply(200, b"", {"Content-Length": 10**12}),
        Reply(200, b"0" * 5000, {"Content-Length": None}),
        Reply(200, gzip.compress(b"0" * 5000), {"Content-Encoding": "gzip"}),
    ],
)
def test_an_oversized_reply_is_refused_at_once(services, monkeypatch, reply):
    monkeypatch.setattr(limits, "MAX_REPLY_BYTES", 1000)
    services.broken["keyless"] = reply
    with pytest.raises(SourceError, match="over 1,000 bytes"):
        fetch(services)
    assert len(services.requests) == 1


@pytest.mark.parametrize("key", ["wrong-secret", "wrong\nsecret", "yanlış-secret"])
def test_wrong_keys_are_named_but_never_shown(services, monkeypatch, caplog, key):
    caplog.set_level(logging.DEBUG)
    monkeypatch.setenv("TUIK_API_KEY", key)
    monkeypatch.setenv("EVDS_API_KEY", key)
    services.broken["keyless"] = Reply(403)
    with pytest.raises(SourceError, match=r"TUIK_API_KEY.*EVDS_API_KEY") as caught:
        fetch(services)
    assert "secret" not in caplog.text + "".join(traceback.format_exception(caught.value))


def test_good_keys_reach_no_log_or_file(services, with_token, with_evds, caplog):
    caplog.set_level(logging.DEBUG)
    services.broken = {"sdmx TT06": Reply(500), "keyless": Reply(500)}
    warnings = []
    fetched = fetch_cpi(services.settings(), warnings.append)
    assert [one.source for one in fetched] == ["TurkStat SDMX", "EVDS", "TurkStat SDMX"]
    assert "HTTP Request" in caplog.text
    assert "secret" not in f"{caplog.text}{warnings}{fetched}{services.requests}"


@pytest.mark.parametrize(
    "wrong",
    [
        {"evds_api_key": "a-secret"},
        {"evds_url": "http://evds.example/secret"},
        {"evds_url": "https://me:secret@evds.example"},
        {"evds_url": "https://evds.example/?key=secret"},
        {"order": ["secret"]},
    ],
)
def test_settings_take_no_keys_and_no_plain_http(wrong):
    with pytest.raises(pydantic.ValidationError) as caught:
        SourceSettings(**wrong)
    assert "secret" not in str(caught.value)


def test_the_real_release_comes_whole_through_evds(real_data, with_evds):
    path = next((real_data / "cpi-2025base").glob("*.xlsx"))
    release = read_cpi(path.read_bytes(), path.name)
    is_kept = release.indices["code"].str.match(r"0$|045|0116")
    release = replace(release, indices=release.indices[is_kept].reset_index(drop=True))
    with Services(release, is_simulated=False) as services:
        files, _, _ = fetch(services, order=["evds"])
    assert_frame_equal(files["indices"].indices, release.indices)
    assert not files["indices"].is_simulated


def test_a_connection_that_stalls_is_tried_again(services, rebased, monkeypatch):
    real, stalls = httpx.Client.stream, [httpx.ConnectTimeout("timed out")] * 2

    def stream(*arguments, **options):
        if stalls:
            raise stalls.pop()
        return real(*arguments, **options)

    monkeypatch.setattr(httpx.Client, "stream", stream)
    files, _, warnings = fetch(services, retry_wait_seconds=600)
    assert_is_release(files, rebased)
    assert (stalls, warnings) == ([], "")


def test_turkstat_s_empty_result_and_its_500_at_login_get_their_true_causes(services, monkeypatch):
    monkeypatch.setenv("TUIK_API_KEY", "mistyped")
    services.broken["keyless"] = as_json({"id": [], "size": [], "value": {}})
    with pytest.raises(SourceError, match=r"500.*wrong key: check TUIK_API_KEY.*an empty result"):
        fetch(services)


def test_evds_gives_the_weights_of_the_divisions(services, rebased, with_evds):
    shares = {f"{n:02}": 100 * n / 91 for n in range(1, 14)}
    weights = weight_frame([2026] * 13 + [2025], [*shares, "01"], [*shares.values(), 100])
    services.release = replace(rebased, weights=weights)
    services.serve_division_weights()
    files, _, warnings = fetch(services, order=["evds"])
    assert_frame_equal(files["weights"].weights, weights[:13])
    assert "divisions only" in warnings

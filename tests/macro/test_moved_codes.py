"""The studies and the doctor against an EVDS that answers as in November 2026."""

import numpy as np
import pandas as pd
import pytest

from tests.helpers import underlying
from tests.sources import november, servers
from underlying.demo import simulate_basket
from underlying.doctor import machine
from underlying.doctor.findings import Probe
from underlying.doctor.services import specs_to_probe
from underlying.errors import SourceError
from underlying.favar.spec import FavarSpec
from underlying.macro import MacroSpec, SeriesSpec, Store, parse_spec, read_macro
from underlying.macro.live import offered_by_evds, wanted_from_evds
from underlying.macro.panel import assemble
from underlying.macro.spec_files import load_spec
from underlying.nowcast.spec import NowcastSpec

SPECS = {"nowcast": NowcastSpec, "favar": FavarSpec}


def walks(spec):
    rng, series = np.random.default_rng(0), {}
    for wanted in wanted_from_evds(spec):
        frequency = wanted.series.frequency
        dates = pd.date_range("2024-01", "2026-09", freq="MS" if frequency == "monthly" else "QS")
        steps = rng.normal(0.01, 0.01, len(dates))
        series[wanted.codes[0]] = pd.Series(100 * np.exp(steps.cumsum()), dates), frequency
    return series


@pytest.fixture(scope="module")
def services():
    basket = simulate_basket(0, 20, first_month="2025-01", last_month="2026-09", base_year=2025)
    with servers.Services(basket) as running:
        specs = [load_spec(study, model).spec for study, model in SPECS.items()]
        november.serve(running, walks(specs[1]) | walks(specs[0]))
        yield running


@pytest.fixture(autouse=True)
def key(monkeypatch):
    monkeypatch.setenv("EVDS_API_KEY", servers.EVDS_KEY)


@pytest.mark.parametrize("study", SPECS)
def test_a_shipped_spec_gets_all_that_it_requires(services, study):
    spec = load_spec(study, SPECS[study]).spec
    offers, notes = offered_by_evds(spec, services.settings(attempts=1))
    assembly = assemble(spec, Store(r for o in offers for r in read_macro(o.content, o.name)))
    assert not {"missing", "stale"} & {finding.check for finding in assembly.refusals}
    assert {"gdp_sa", "gdp"} <= set(assembly.levels) or "ip" in assembly.levels
    assert all("TP.TSANAYMT2021.Y" in note and "optional" in note for note in notes)
    assert not any("likely successor" in note for note in notes)
    assert bool(notes) == (study == "favar")


def own_spec(*entries):
    return parse_spec(f"series = [{', '.join(entries)}]", MacroSpec[SeriesSpec])


def test_a_dead_code_s_successor_is_named_and_not_taken(services):
    spec = own_spec('{name="GDP", code="TP.GSYIH26.HY.ZH", frequency="quarterly"}')
    services.requests.clear()
    with pytest.raises(SourceError, match=r"does not exist.*successor is TP\.GSYIH30\.HY\.B1GQ"):
        offered_by_evds(spec, services.settings())
    assert not any(f"series={november.ADJUSTED_GDP}" in path for _, path in services.requests)


def test_a_frozen_code_s_successor_is_named(services):
    spec = own_spec('"TP.TSANAYMT2021.Y1"', '"TP.UR.S08"', '"TP.TIG08"')
    (note,) = offered_by_evds(spec, services.settings())[1]
    assert "stopped at 2026-03. Its likely successor is TP.TSANAYMT2021.BCD" in note


def test_the_doctor_reports_and_saves_no_key(services, tmp_path, monkeypatch):
    for variable, value in (services.environment | {"TUIK_API_KEY": servers.TURKSTAT_KEY}).items():
        monkeypatch.setenv(variable, value)
    monkeypatch.setattr(machine, "probe_java", lambda: Probe("Java", "start", "ok"))
    (tmp_path / "settings.toml").write_text("[sources]\nretry_wait_seconds = 0")
    (tmp_path / "mine.toml").write_text('series = ["TP.UR.S08", "TP.GSYIH26.HY.ZH"]')
    services.fail("token", servers.Reply(500, f"Bad key {servers.TURKSTAT_KEY}".encode()))
    spec, saved = ("--study", "nowcast", "--spec", tmp_path / "mine.toml"), tmp_path / "replies"
    result = underlying("doctor", "--home", tmp_path, "--save", saved, *spec)
    assert result.status == 1
    for source in ("TurkStat SDMX", "TurkStat", "EVDS"):
        assert f" {source}, indices: Newest: 2026-09." in result.out
    assert "failed  EVDS, TP.GSYIH26.HY.ZH: " in result.out and "1 of 2 codes" in result.out
    written = b"".join(path.read_bytes() for path in saved.iterdir())
    assert b"Bad key [removed]" in written and b"OBS_VALUE" in written
    assert b"secret" not in written and not (tmp_path / "snapshots").exists()


def test_the_doctor_finds_java_and_a_damaged_snapshot(home):
    next(path for path in (home / "snapshots" / "cpi").iterdir() if not path.suffix).write_text("x")
    found = {probe.what: probe for probe in machine.probe_home(machine.Home(home))}
    assert (found["warehouse"].newest, found["snapshots"].state) == ("2025-08", "failed")
    assert machine.probe_java().state == "ok"


def test_the_doctor_reads_every_shipped_spec():
    specs = specs_to_probe(None, None)
    assert specs["nowcast (default)"].codes == load_spec("nowcast", NowcastSpec).spec.codes
    assert {"persistence (measures)", "regional (house-prices)"} <= specs.keys()

import shutil
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from assets.studies import persistence, persistence_measures
from dagster_project.runs.writer import GateError
from expectations.audit import audit
from tests.helpers import build, underlying
from tests.regression import assert_results_follow_versions
from underlying.bulletin import Language, Lines, Results, Table, Tabs
from underlying.bulletin.studies.persistence import STUDY
from underlying.errors import InputError
from underlying.macro import parse_spec
from underlying.persistence.narrative import Narrative
from underlying.persistence.spec import PersistenceSpec
from underlying.persistence.wording import NOTES, Note
from underlying.settings import Settings
from underlying.warehouse.database import Draft, published
from underlying.warehouse.home import Home
from underlying.warehouse.run import Request
from underlying.warehouse.store import Store

QUICK = """
[tests]
max_lags = 2
ratio_draws = 300
regression_draws = 199
bootstrap_draws = 199
"""
OWN = f'{QUICK}[[series]]\nname = "P"\ntransform = "log_diff"\n'


def command(home, *arguments, status=0):
    result = underlying("persistence", "--home", home.root, *arguments)
    assert result.status == status, result.text
    return result.err if status else result.out


def read(home, table, **equal):
    with published(home) as connection:
        return Store(connection).read(table, **equal)


def spec_file(folder, text):
    (folder / "mine.toml").write_text(text)
    return str(folder / "mine.toml")


def store_measures(home, vintage, rates):
    """Stand in for a refresh, with simulated monthly rates by measure."""
    rows = pd.concat(rates, names=["measure", "month"]).reset_index(name="monthly_pct")
    about = {"base_year": 2003, "is_pseudo": False, "is_simulated": True, "file_name": "simulated"}
    tables = {
        "mart.vintages": pd.DataFrame([{**about, "release_month": vintage}]),
        "staging.measures": rows.assign(index_level=100.0, origin="computed"),
    }
    with home.lock():
        draft = Draft(home)
        for name, frame in tables.items():
            Store(draft.connection).replace(
                name, frame.assign(vintage=vintage), {"vintage": vintage}
            )
        draft.publish()


@pytest.fixture
def home(tmp_path):
    """An empty home."""
    return Home(tmp_path / "home")


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("demo"))
    return home, command(home, "--demo")


def test_the_demo_finds_the_changes_that_were_simulated(demo):
    home, printed = demo
    verdicts = read(home, "mart.persistence_verdicts", model="constant").sort_values("position")
    assert list(verdicts["finding"]) == ["rose", "fell", "no change found"]
    errors = (verdicts["break_month"].dropna() - pd.Timestamp("2015-12")).abs()
    assert (errors < pd.Timedelta(days=365)).all()
    assert "SIMULATED" in printed
    assert all(sentence in printed for sentence in verdicts["sentence"])
    tests = read(home, "mart.persistence_tests")
    assert len(tests) == 3 * 2 * 92
    assert tests["is_simulated"].all()
    assert read(home, "mart.checks")["passed"].all()


def test_a_second_run_builds_nothing_and_says_the_same(demo):
    home, printed = demo
    assert command(home, "--demo") == printed.replace("published", "already up to date")


@pytest.mark.parametrize(("language", "word"), [("en", "rose after"), ("tr", "sonrasında arttı")])
def test_the_bulletin_draws_the_stored_paths(demo, language, word):
    with published(demo[0]) as connection:
        results = Results(Store(connection), "2025-12", "demo")
        table, *_, tabs = STUDY.blocks(results, Language(language))
        stored = results.read("mart.persistence_paths", series="SIM_RISE", model="constant")
    assert isinstance(table, Table) and isinstance(tabs, Tabs)
    assert word in table.frame.loc["SIM_RISE"].iloc[1]
    ratios = [block for block in tabs.choices["SIM_RISE"] if isinstance(block, Lines)][1].frame
    assert list(10 ** ratios["KS"]) == pytest.approx(list(stored.query("statistic == 'KS'").value))


def test_the_shift_test_is_told_and_results_stored_without_it_still_read(demo):
    def story(kept):
        def rows(table):
            stored = read(demo[0], table)
            return stored.iloc[:kept] if table.endswith("level_shifts") else stored

        return Narrative.of(rows)

    assert "more than this shift explains" in story(None).answer("SIM_RISE")
    assert "chance can explain" in story(None).answer("SIM_NONE")
    assert "Shift" in story(None).overview() and "Shift" not in story(0).overview()
    assert "correlation with the previous month" in story(0).answer("SIM_RISE")


@pytest.mark.parametrize("kind", NOTES)
def test_every_note_names_the_same_things_in_both_languages(kind):
    note = Note(kind, "KL", "rise", pd.Timestamp("2018-05"))
    english, turkish = note.text(), note.text(Language("tr"))
    assert english != turkish
    assert [part in english for part in ("KL", "2018-05")] == [
        part in turkish for part in ("KL", "2018-05")
    ]


@pytest.mark.parametrize(
    ("table", "damage", "check"),
    [
        ("tests", {"p_value": 1.2}, "p_value_in_range"),
        ("tests", {"p_value": 0.5}, "decisions_agree"),
        ("tests", {"critical_1": 0.0}, "decisions_agree"),
        ("level_shifts", {"p_value": -0.1}, "p_value_in_range"),
        ("paths", {"value": -1.0}, "ratios_positive"),
        ("verdicts", {"break_month": pd.Timestamp("2030-01")}, "break_in_sample"),
    ],
)
def test_the_gates_stop_impossible_results(demo, table, damage, check):
    rows = read(demo[0], f"mart.persistence_{table}").assign(**damage)
    checks = audit(f"mart.persistence_{table}", rows, SimpleNamespace(settings=Settings()))
    assert [each.name for each in checks if each.blocks] == [check]


def test_with_no_files_the_newest_measures_are_tested(home, tmp_path, rising, noise, monthly):
    names = ["A", "B", "CPI", "DFM", "Median", "SATRIM", "V_1"]
    store_measures(home, "2017-05", {"CPI": monthly(noise[:-1])})
    store_measures(home, "2017-06", dict.fromkeys(names, rising / 10) | {"A": monthly(noise)})
    printed = command(home, "--spec", spec_file(tmp_path, f'extends = "measures"\n{QUICK}'))
    assert "vintage 2017-06" in printed and "SIMULATED" in printed
    story = Narrative.of(lambda table: read(home, table))
    assert story.names[0] == "CPI" and sorted(story.names) == names
    assert [story.verdict(name).finding for name in ("CPI", "A")] == ["rose", "no change found"]
    assert "A: The ADF tests reject a unit root at both ends" in printed
    tested = read(home, "staging.persistence_series", series="CPI")["inflation_pct"]
    assert list(tested) == pytest.approx(list(100 * np.log(1 + rising / 1000)))


def test_with_no_arguments_every_measure_of_a_refresh_is_tested(built_home, home):
    shutil.copytree(built_home, home.root)
    command(home)
    verdicts = read(home, "mart.persistence_verdicts", vintage="2025-08", spec="measures")
    assert set(verdicts["series"]) == set(read(home, "mart.latest_measures")["measure"])
    assert underlying("report", "--home", home.root).status == 0
    assert "Has persistence changed?" in (home.root / "bulletin.html").read_text("utf-8")


def test_with_no_arguments_an_empty_home_is_refused(home):
    assert "Run `underlying refresh` first" in command(home, status=1)


def test_files_do_not_go_with_the_measures(home, tmp_path):
    assert "takes no files" in command(home, "--spec", "measures", "--from", tmp_path, status=1)


def test_a_sample_without_measures_is_refused(home, tmp_path, rising):
    store_measures(home, "2017-06", {"CPI": rising / 10})
    request = Request(spec=spec_file(tmp_path, 'measures = true\nstart = "2030-01"'))
    with pytest.raises(GateError, match="has 0 months"):
        build(home, persistence_measures.PIPELINE, request)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda s: s.iloc[:40], "P has 39 months.*at least 75"),
        (lambda s: s * 0 + 100, "P is constant"),
        (lambda s: s * 0 + 100 * 1.02 ** np.arange(150), "P is constant"),
        (lambda s: s.drop(pd.Timestamp("2010-04")), "P has a gap.*2010-04"),
    ],
)
def test_an_unusable_file_is_stopped_at_the_gate(home, tmp_path, noise, monthly, spoil, message):
    prices = spoil(monthly(100 * np.exp((1 + noise).cumsum() / 100)))
    prices.rename("P").to_csv(tmp_path / "prices.csv", index_label="date")
    request = Request((tmp_path / "prices.csv",), spec=spec_file(tmp_path, OWN))
    with pytest.raises(GateError, match=f"testable.*{message}"):
        build(home, persistence.PIPELINE, request)
    assert not home.warehouse.exists()


def test_a_price_level_taken_for_a_rate_draws_a_warning(home, tmp_path, noise, monthly):
    monthly(100 + noise.cumsum()).rename("P").to_csv(tmp_path / "prices.csv", index_label="date")
    spec = spec_file(tmp_path, OWN.replace("log_diff", "level"))
    printed = command(home, "--from", tmp_path / "prices.csv", "--spec", spec)
    assert "too high for a monthly rate" in printed


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "either"),
        ('measures = true\nseries = ["P"]', "either"),
        ('[[series]]\nname = "P"\nfrequency = "quarterly"', "monthly series, not P"),
        ("measures = true\n[tests]\ntrim = 0.6", "trim is 0.6"),
        ("measures = true\n[tests]\nlags = 3", "lags"),
        ("measures = true\nlevel = 5", "level"),
    ],
)
def test_a_bad_spec_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_spec(text, PersistenceSpec)


def test_regression_of_the_results_under_an_unchanged_version(demo):
    assert_results_follow_versions(demo[0].root, "persistence", ["persistence"])

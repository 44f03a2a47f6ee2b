"""The command, the page that each run rebuilds, and the studies' sections."""

import json

import pytest

from assets.inflation import PIPELINE
from dagster_project.runs.outcome import last_outcomes
from dagster_project.runs.session import open_session
from tests.bulletin.homes import change
from tests.bulletin.reading import Page, report
from tests.helpers import query, underlying
from underlying.bulletin import Paragraph, Study, compose, files
from underlying.settings import Settings
from underlying.warehouse.home import Home
from underlying.warehouse.run import Request


def test_each_refresh_leaves_the_page_of_the_newest_vintage(built_home, tmp_path):
    report(built_home, tmp_path)
    page = (built_home / "bulletin.html").read_bytes()
    assert page == (tmp_path / "page.html").read_bytes()
    assert Page(page.decode()).texts("h1") == ["Underlying inflation in Türkiye August 2025"]


def test_the_real_page_is_small_enough_to_mail_and_says_that_it_is_pseudo(thesis_home):
    content = (thesis_home / "bulletin.html").read_bytes()
    assert len(content) < 5_000_000
    (banner,) = Page(content.decode()).texts("p", "banner")
    assert banner.startswith("Pseudo vintage") and banner.endswith("cut back to December 2023.")


def test_simulated_and_pseudo_vintages_say_so_before_anything_else(home, tmp_path):
    change(home, "update mart.vintages set is_pseudo = true, release_month = '2025-09'")
    first, second = report(home, tmp_path).root.find("body")[0].find("p", "header")[:2]
    assert first.text.startswith("SIMULATED")
    assert second.text == "Pseudo vintage: the release of September 2025, cut back to August 2025."


def test_an_earlier_vintage_has_a_file_of_its_own_and_shows_nothing_later(home):
    newest = (home / "bulletin.html").read_bytes()
    assert underlying("report", "--home", home, "--vintage", "2025-07").status == 0
    assert (home / "bulletin.html").read_bytes() == newest
    page = Page((home / "bulletin-2025-07.html").read_text(encoding="utf-8"))
    assert "history" not in page.sections
    assert not any(
        "2025-08" in node.text or "Aug 2025" in node.text
        for node in page.sections.values()
        # The forecast names later months without knowing them.
        if node.attributes["id"] not in ("checks", "trend")
    )


def test_the_settings_choose_the_language(home, tmp_path):
    (home / "settings.toml").write_text('[bulletin]\nlanguage = "tr"\n')
    assert report(home, tmp_path).root.find("html")[0].attributes["lang"] == "tr"


def test_measures_that_are_unavailable_are_said_to_be(home, tmp_path):
    change(home, "delete from staging.measures where measure in ('B', 'PC1', 'Composite')")
    change(home, "delete from mart.eval_predictive; delete from mart.eval_tracking")
    change(home, "delete from mart.eval_correlation; update mart.checks set passed = true")
    page = report(home, tmp_path)
    row = page.table("The readings")[0].loc["B"]
    assert row.iloc[-1].endswith("(unavailable)") and set(row[:-1]) == {"–"}
    assert page.texts("a", "clean")[0].startswith("Passed all")


def test_a_rebase_is_tabled(home, tmp_path):
    change(home, "update mart.vintages set base_year = 2025 where vintage = '2025-08'")
    shown = report(home, tmp_path).table("What the new base changed")[0]
    stored = query(home, "from mart.rebase_effects where measure = 'DFM'").iloc[0]
    assert shown.at["DFM", 4] == f"{stored['new_annual_pct']:.2f}"


def test_a_warehouse_from_an_earlier_release_is_read_and_left_alone(home, tmp_path):
    change(home, "drop view mart.bulletin; update warehouse_format set schema_digest = 'old'")
    before = (home / "warehouse.duckdb").read_bytes()
    # Seven on the first screen, then Trend and two forecasts.
    assert len(report(home, tmp_path).texts("dd", "value")) == 10
    assert (home / "warehouse.duckdb").read_bytes() == before


@pytest.mark.parametrize(
    ("options", "status", "said"),
    [
        (["--vintage", "2020-01"], 1, "no vintage 2020-01"),
        (["--language", "de"], 2, "de"),
        (["--out", "{home}/warehouse.duckdb"], 2, ".html"),
        (["--out", "{home}/warehouse.duckdb/page.html"], 1, "Cannot write"),
        (["--home", "{home}/inbox"], 1, "underlying refresh"),
    ],
)
def test_refusals(home, options, status, said):
    result = underlying("report", "--home", home, *(o.format(home=home) for o in options))
    assert (result.status, said in result.text) == (status, True), result.text


def test_a_fault_in_the_page_is_a_warning_and_leaves_no_old_page(home, monkeypatch, caplog):
    monkeypatch.setattr(files, "compose", lambda *_: 1 / 0)
    with open_session(Home(home), PIPELINE, Request(fetch=False)) as session:
        session.warehouse().delete("mart.vintages", vintage="2025-08")
        session.replace_warehouse([])
    outcome = last_outcomes(Home(home))["inflation"]
    assert outcome.status == "published"
    assert "was published, but" in outcome.warnings[-1] and "ZeroDivisionError" in caplog.text
    assert not (home / "bulletin.html").exists()


@pytest.fixture
def study(monkeypatch):
    drawn = []

    def blocks(results, say):
        drawn.append(results.vintage)
        yield Paragraph(json.dumps([results.spec, results.vintage]))

    declared = {"example": Study(("example",), ("Example", "Örnek"), blocks)}
    monkeypatch.setattr(compose, "declared_studies", lambda: declared)
    return drawn


def run_of(home, spec, vintage, day):
    change(home, "insert into mart.builds values ('example', ?, ?, '', ?, '')", spec, vintage, day)


def test_a_study_is_shown_for_its_last_two_specs_at_their_newest_vintages(home, tmp_path, study):
    assert "example" not in report(home, tmp_path).sections
    run_of(home, "oldest", "2025-01", "2025-02-01")
    run_of(home, "mine", "2025-03", "2025-04-01")
    run_of(home, "default", "2025-05", "2025-06-01")
    run_of(home, "default", "2025-04", "2025-07-01")
    change(
        home,
        "insert into mart.checks values ('example', 'mine', '2025-03', 'a', 'b', 'warn', false, ?)",
        "Stale.",
    )
    sections = report(home, tmp_path).sections
    first, second = (
        [p.text for p in sections[name].find("p")] for name in ("example", "example-2")
    )
    assert first == ['["default", "2025-05"]']
    assert second == [
        '["mine", "2025-03"]',
        "Warning from b (a): Stale.",
        "Run earlier, and not shown here: oldest.",
    ]
    assert "SIMULATED" in sections["example"].find("h2")[0].text


def test_a_run_draws_a_study_again_only_when_it_has_changed(home, tmp_path, study):
    for vintage in ("2025-05", "2025-06"):
        run_of(home, "default", vintage, "2025-07-01")
        files.rebuild_bulletin(Home(home), Settings())
    files.rebuild_bulletin(Home(home), Settings())
    assert study == ["2025-05", "2025-06"]
    report(home, tmp_path)
    assert (home / "bulletin.html").read_bytes() == (tmp_path / "page.html").read_bytes()


def test_a_home_with_only_a_study_has_a_bulletin(home, tmp_path, study):
    change(home, "delete from mart.vintages; delete from mart.builds")
    run_of(home, "default", "2025-05", "2025-06-01")
    page = report(home, tmp_path)
    assert list(page.sections) == ["example", "checks"]
    assert page.texts("p", "banner")[0].startswith("SIMULATED")

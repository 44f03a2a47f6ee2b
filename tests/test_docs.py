"""The manual names what the product has, and its code runs."""

import re
import tomllib
from pathlib import Path
from runpy import run_path

import pytest
from matplotlib import pyplot

from assets.inflation import PIPELINE
from expectations.audit import suite_of
from underlying.measures.names import MEASURES
from underlying.settings import Settings

ROOT = Path(__file__).resolve().parents[1]
MANUAL = sorted((ROOT / "docs").rglob("*.md"))
PAGES = [*sorted(ROOT.glob("*.md")), *MANUAL]


def page(name):
    [path] = [path for path in MANUAL if path.name == name]
    return path.read_text("utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def test_every_inflation_gate_is_explained():
    tables = {table for step in PIPELINE.in_order() for table in step.tables}
    names = {rule.name for table in tables for rule in suite_of(table).rules}
    assert {name for name in names if f"`{name}`" not in page("gates.md")} == set()


def test_the_reference_is_current():
    written = run_path(ROOT / "docs/hooks/reference.py")["pages"]()
    folder = ROOT / "docs/reference"
    stale = [name for name, text in written.items() if (folder / name).read_text("utf-8") != text]
    assert stale == [], "Run `make reference`."


def test_every_setting_is_in_the_reference():
    sections = dict(re.findall(r"## `\[(\w+)\]`([^#]*)", page("settings.md")))
    # Most of an economy's fields are for the shipped descriptions alone.
    defaults = Settings().model_dump(exclude={"economy", "events"})
    names = [(section, name) for section, fields in defaults.items() for name in fields]
    assert [pair for pair in names if f"| `{pair[1]}` |" not in sections[pair[0]]] == []


@pytest.mark.parametrize("name", ["settings.md", "gates.md", "official.md"])
def test_the_examples_are_valid_settings(name):
    [example] = blocks(name, "toml")
    assert Settings.model_validate(tomllib.loads(example)) != Settings()


@pytest.mark.parametrize("name", ["tutorial.md", "notebook.md"])
def test_the_python_runs(name, built_home, tmp_path, monkeypatch, capsys):
    (tmp_path / "demo-home").symlink_to(built_home)
    monkeypatch.chdir(tmp_path)
    # This home is a smaller demo, which ends a month sooner.
    exec("\n".join(blocks(name, "python")).replace("2025-09", "2025-08"), {})
    assert "2025-08" in capsys.readouterr().out and pyplot.get_fignums()
    pyplot.close("all")


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?!http|#)([^)#\s]+)", path.read_text("utf-8"))
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_the_pages_that_the_code_names_exist():
    folders = ("underlying", "assets", "expectations", "dagster_project", "benchmarks")
    files = [p for f in folders for kind in ("py", "toml") for p in (ROOT / f).rglob(f"*.{kind}")]
    named = {n for path in files for n in re.findall(r"docs/[\w/-]+\.md", path.read_text("utf-8"))}
    assert named and [name for name in named if not (ROOT / name).exists()] == []


def test_every_count_of_the_measures_is_right():
    texts = [path.read_text("utf-8") for path in PAGES]
    counts = {count for text in texts for count in re.findall(r"(\d+|\w+teen) measures", text)}
    assert counts == {str(len(MEASURES))}


def test_an_equation_becomes_mathml():
    hook = run_path(ROOT / "docs/hooks/equations.py")["on_page_content"]
    drawn = hook(r'<p>If <span class="arithmatex">\(\beta &lt; 1\)</span>.</p>')
    assert re.fullmatch(r"<p>If <math .*&#x003B2;.*<mn>1</mn>.*</math>\.</p>", drawn)

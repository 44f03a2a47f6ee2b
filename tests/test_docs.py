"""The manual names what the product has."""

import re
import tomllib
from pathlib import Path

import pytest

from assets.inflation import PIPELINE
from expectations.audit import suite_of
from underlying.settings import Section, Settings

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_every_inflation_gate_is_explained():
    tables = {table for step in PIPELINE.in_order() for table in step.tables}
    names = {rule.name for table in tables for rule in suite_of(table).rules}
    assert {name for name in names if f"`{name}`" not in page("gates.md")} == set()


def test_every_setting_is_listed_with_its_default():
    listed = dict(re.findall(r"^\| `(\w+\.\w+)` \| (.+?) \|", page("settings.md"), re.MULTILINE))
    defaults = {
        f"{section}.{name}": value
        for section, model in Settings()
        if isinstance(model, Section)
        for name, value in model.model_dump(mode="json").items()
    }
    parsed = {
        name: None if text == "none" else tomllib.loads(f"x = {text.strip('`')}")["x"]
        for name, text in listed.items()
    }
    assert parsed == defaults


@pytest.mark.parametrize("name", ["settings.md", "gates.md"])
def test_the_examples_are_valid_settings(name):
    [example] = re.findall(r"```toml\n(.*?)```", page(name), re.DOTALL)
    assert Settings.model_validate(tomllib.loads(example)) != Settings()


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?!http|#)([^)#\s]+)", path.read_text("utf-8"))
    assert [target for target in targets if not (path.parent / target).exists()] == []

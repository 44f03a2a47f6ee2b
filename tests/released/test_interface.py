"""A program written against a release keeps working."""

import inspect
import json
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import griffe
import pytest

from tests.released import surface

ROOT = Path(__file__).resolve().parents[2]
_Kind = griffe.BreakageKind


def breaks(old, new):
    """Griffe reads `Old = New` as a class turned constant, so those are compared as they run."""
    for found in griffe.find_breaking_changes(old, new):
        if found.kind is _Kind.OBJECT_CHANGED_KIND:
            yield from _as_it_runs(old.modules_collection[found.obj.path])
        elif found.kind is not _Kind.ATTRIBUTE_CHANGED_VALUE:
            yield f"{found.obj.path}: {found.kind.value} ({found.old_value})"


def _as_it_runs(old):
    now = resolve_name(old.path)
    if old.is_attribute:
        return
    fields = getattr(now, "__dataclass_fields__", {})
    for name, member in old.members.items() if old.is_class else ():
        is_of_instance = "instance-attribute" in member.labels
        if member.is_public and not (is_of_instance or name in fields or hasattr(now, name)):
            yield f"{member.path} is gone"
    before = [p.name for p in old.parameters if p.name != "self"]
    after = [name for name in inspect.signature(now).parameters if name != "self"]
    if after[: len(before)] != before:
        yield f"{old.path} took {before}, and takes {after}"


def test_the_library_keeps_every_public_name_and_argument(release):
    old, new = (griffe.load("underlying", search_paths=[root]) for root in (release, ROOT))
    assert list(breaks(old, new)) == []


def test_a_lost_name_or_argument_is_noticed(tmp_path):
    for name, text in (("old", "def f(a, b): ...\nclass C: ..."), ("new", "def f(a): ...")):
        (tmp_path / name).mkdir()
        (tmp_path / name / "sample.py").write_text(text)
    old, new = (griffe.load("sample", search_paths=[tmp_path / name]) for name in ("old", "new"))
    assert len(list(breaks(old, new))) == 2


def test_assets_jobs_flags_settings_and_columns_are_all_still_there(in_release):
    old, new = json.loads(in_release(surface.__file__)), surface.surface()
    assert all(old.values())
    assert [name for kind in old for name in old[kind] if name not in new[kind]] == []


@pytest.mark.parametrize(
    "path",
    [
        "assets.macro.study_pipeline",
        "dagster_project.study.run_study",
        "dagster_project.launch.launch",
        "assets.definition.asset",
        "assets.definition.Pipeline",
    ],
)
def test_what_the_first_manual_named_is_in_its_old_place(path):
    module, _, name = path.rpartition(".")
    assert callable(getattr(import_module(module), name))

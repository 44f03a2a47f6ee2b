"""Notices a result that changed while its method's version did not.

These are our own earlier figures on simulated data, so they show change and not correctness.
After raising a version in underlying/versions.py, run the tests with RECORD_RESULTS=1.
"""

import json
import os
from pathlib import Path

import pytest

from assets.pipeline import pipelines
from underlying.versions import versions_of
from underlying.warehouse.catalogue import tables
from underlying.warehouse.database import published
from underlying.warehouse.home import Home
from underlying.warehouse.store import Store

FOLDER = Path(__file__).with_name("recorded_results")


def summary(store, step):
    """Each table's rows, and the size of each column of figures."""
    for table in step.tables:
        rows, name = store.read(table, **step.part), step.name_of(table)
        yield f"{name} rows", len(rows)
        for column in (c.name for c in tables()[table].columns if c.type == "DOUBLE"):
            yield f"{name} {column}", float(f"{rows[column].abs().sum():.9g}")


def assert_results_follow_versions(home, pipeline, groups=None, tolerance=1e-4):
    """The tolerance allows for optimisers that stop elsewhere on another processor."""
    from assets.definition import step_of

    found = {}
    with published(Home(Path(home))) as connection:
        for one in pipelines()[pipeline].assets:
            [group] = set(one.group_names_by_key.values())
            if groups is None or group in groups:
                found.setdefault(group, {}).update(summary(Store(connection), step_of(one)))
    for group, figures in found.items():
        compare(group, dict(sorted(figures.items())), tolerance)


def compare(group, figures, tolerance):
    path, version = FOLDER / f"{group}.json", versions_of(group)[group]
    recorded = json.loads(path.read_text()) if path.exists() else {"version": 0}
    if recorded["version"] < version and os.environ.get("RECORD_RESULTS"):
        recorded = {"version": version, "figures": figures}
        path.write_text(json.dumps(recorded, indent=0) + "\n")
    assert recorded["version"] == version, f"Record {group}'s new results with RECORD_RESULTS=1."
    assert figures == pytest.approx(recorded["figures"], rel=tolerance, abs=1e-6), (
        f"The results of {group} have changed. If that is meant, raise its version."
    )

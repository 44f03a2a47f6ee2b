"""Each study's own tests make the same comparison on its demo."""

import pytest

from assets.pipeline import pipelines
from tests import regression
from underlying import versions


def test_regression_of_the_inflation_results_under_unchanged_versions(built_home):
    regression.assert_results_follow_versions(built_home, "inflation", tolerance=1e-7)


def test_a_changed_result_cannot_be_recorded_under_its_old_version(tmp_path, monkeypatch):
    monkeypatch.setattr(regression, "FOLDER", tmp_path)
    monkeypatch.setenv("RECORD_RESULTS", "1")
    regression.compare("measures", {"mean": 1.0}, 1e-7)
    with pytest.raises(AssertionError, match="raise its version"):
        regression.compare("measures", {"mean": 1.001}, 1e-7)
    monkeypatch.setitem(versions.INFLATION, "measures", 99)
    regression.compare("measures", {"mean": 1.001}, 1e-7)


def test_every_group_has_a_version_that_its_pipeline_follows():
    for name, pipeline in pipelines().items():
        groups = {group for one in pipeline.assets for group in one.group_names_by_key.values()}
        assert groups <= set(versions.INFLATION | ({} if name == "inflation" else versions.STUDIES))

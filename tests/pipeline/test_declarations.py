"""Gates cannot be lost, and lineage cannot be decoration."""

import math
import subprocess
import sys

import pytest

from assets.definition import asset
from assets.pipeline import Step, pipelines
from expectations.audit import combined, suite_of
from expectations.rule import Rule, Suite
from expectations.shorthand import between
from tests import lineage

RULE = Rule("mine", "", between("index_level", 0), "", "")


def test_suites_for_one_table_add_up():
    shipped = suite_of("staging.subgroups")
    both = combined([shipped, Suite("staging.subgroups", (RULE,))])["staging.subgroups"]
    assert {"no_price_distortion", "mine"} <= {rule.name for rule in both.rules}


def test_a_repeated_name_is_an_error():
    with pytest.raises(ValueError, match="two checks named mine"):
        combined([Suite("staging.subgroups", (RULE,)), Suite("staging.subgroups", (RULE,))])


def test_a_misspelt_table_is_an_error():
    with pytest.raises(ValueError, match=r"Is it staging\.subgroups"):
        Suite("staging.subgroup", (RULE,))
    with pytest.raises(ValueError, match=r"mart\.weight,"):
        asset("mart.diffusion", reads=["mart.weight"], group="measures")(print)


def test_every_asset_that_is_read_exists():
    names = {name for pipeline in pipelines().values() for name in pipeline.steps}
    read = {name for p in pipelines().values() for step in p.steps.values() for name in step.reads}
    assert read - names <= {"turkstat.cpi_release", "published.inflation"}


def test_the_guard_on_lineage_notices_both_kinds_of_untruth():
    step = Step(("mart.diffusion",), ("mart.subindices", "mart.weights"), print)
    assert lineage.faults(step, ["staging.adjusted", "mart.weights"]) == []
    assert lineage.faults(step, ["mart.subindices", "mart.dfm_fit"]) == [
        "mart.diffusion reads mart.dfm_fit, which is not in its lineage",
        "mart.diffusion never reads mart.weights, which is in its lineage",
    ]


def test_an_expectation_that_needs_scipys_statistics_gets_them_late():
    code = """if True:
        import sys
        import pandas as pd
        from assets.inflation import PIPELINE
        from expectations.audit import _batch_definition, gx

        assert PIPELINE.assets and "scipy.stats" not in sys.modules
        even = {"values": ["a", "b"], "weights": [0.5, 0.5]}
        rule = gx.expectations.ExpectColumnKLDivergenceToBeLessThan(
            column="x", partition_object=even, threshold=1
        )
        batch = _batch_definition().get_batch({"dataframe": pd.DataFrame({"x": ["a", "a"]})})
        print(batch.validate(rule).result["observed_value"])
    """
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert float(printed) == pytest.approx(math.log(2))

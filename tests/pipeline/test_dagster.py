"""Runs as the UI launches them: Dagster's own job, with the resource that opens the session."""

import subprocess
import sys

import dagster as dg
import duckdb
import pytest

from assets.inflation import PIPELINE
from dagster_project.definitions import defs
from dagster_project.instance import open_instance
from dagster_project.recovery import published_partitions, recently_killed
from tests import lineage
from tests.helpers import query, underlying, write_release
from underlying.factors import dfm
from underlying.measures.names import MEASURES
from underlying.warehouse.catalogue import tables
from underlying.warehouse.home import Home

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
MEDIAN = dg.AssetKey(["staging", "measures", "Median"])
WEIGHTS = dg.AssetKey(["mart", "weights"])
PUBLISHED = dg.AssetKey(["published", "inflation"])
UPSTREAM_OF_WEIGHTS = {
    n for s in PIPELINE.upstream(PIPELINE.steps["mart.weights"]) for n in s.names
}
# The publishing assets fill these.
BOOKKEEPING = {"mart.checks", "mart.builds", "mart.published_readings"}


def inflation_job():
    return defs.resolve_job_def("inflation")


@pytest.fixture
def instance(home, monkeypatch):
    monkeypatch.setenv("UNDERLYING_HOME", str(home))
    lineage.enforce()
    with open_instance(Home(home)) as opened:
        yield opened


@pytest.fixture
def materialise(instance):
    def run(vintage, job=None, **options):
        return (job or inflation_job()).execute_in_process(
            QUIET, instance, partition_key=vintage, raise_on_error=False, **options
        )

    return run


def built_in(result):
    return {".".join(event.asset_key.path) for event in result.get_asset_materialization_events()}


def failures(result):
    return {event.step_failure_data.error.message for event in result.get_step_failure_events()}


def test_every_table_is_an_asset_with_lineage_a_schema_a_version_and_checks():
    graph = defs.resolve_asset_graph()
    nodes = [graph.get(key) for key in graph.materializable_asset_keys]
    assert all(node.description and node.code_version for node in nodes)
    nodes = [node for node in nodes if node.key.path[0] != "published"]
    assert {".".join(node.key.path[:2]) for node in nodes} == set(tables()) - BOOKKEEPING
    for node in nodes:
        assert node.metadata["dagster/column_schema"].columns
        assert graph.get(dg.AssetCheckKey(node.key, "schema")).blocking
    assert graph.external_asset_keys == {dg.AssetKey(["turkstat", "cpi_release"])}
    parents = graph.get(dg.AssetKey(["mart", "measures"])).parent_keys
    assert sum(key.path[:2] == ["staging", "measures"] for key in parents) == len(MEASURES)
    dg.Definitions.validate_loadable(defs)
    module = vars(sys.modules["dagster_project.definitions"])
    assert sum(isinstance(value, dg.Definitions) for value in module.values()) == 1


def test_errors_block_and_warnings_do_not_and_both_go_by_vintage():
    specs = {
        s.name: s for one in PIPELINE.assets for s in one.check_specs if s.asset_key == WEIGHTS
    }
    assert specs["enough_of_the_basket"].blocking and not specs["no_missing_subgroup"].blocking
    assert all(spec.partitions_def.has_partition_key("2025-08") for spec in specs.values())


def test_runs_made_by_the_command_are_in_the_instance_with_numbers(home, instance):
    assert {r.tags["dagster/partition"] for r in instance.get_runs()} == {"2025-07", "2025-08"}
    assert set(published_partitions(instance)) == {"2025-07", "2025-08"}
    metadata = instance.get_latest_materialization_event(MEDIAN).asset_materialization.metadata
    rows = query(home, "from mart.latest_measures where measure = 'Median' order by month")
    assert metadata["dagster/row_count"].value == len(rows)
    assert metadata["newest_monthly_pct"].value == rows["monthly_pct"].iloc[-1]
    assert metadata["preview"].records[-1].data["month"] == "2025-08-01"
    key = dg.AssetCheckKey(WEIGHTS, "weights_sum_to_100")
    check = instance.get_latest_asset_check_evaluation_record(key).evaluation
    assert check.partition == "2025-08"
    assert check.metadata["highest_weight_pct"].value == pytest.approx(100)


def test_one_asset_alone_then_a_gate_then_a_resumed_run(
    home, small_basket, instance, materialise, monkeypatch
):
    write_release(small_basket, home / "inbox")
    before = (home / "warehouse.duckdb").read_bytes()

    alone = built_in(materialise("2025-09", asset_selection=[WEIGHTS]))
    assert alone == {"mart.weights", *UPSTREAM_OF_WEIGHTS}
    [draft] = (home / "drafts").glob("*.duckdb")
    with duckdb.connect(draft, read_only=True) as connection:
        assert connection.sql("select distinct vintage from mart.weights").fetchall() == [
            ("2025-09",)
        ]
    subgroups = instance.get_latest_materialization_event(dg.AssetKey(["staging", "subgroups"]))
    assert subgroups.asset_materialization.partition == "2025-09"

    [refusal] = failures(materialise("2025-09", asset_selection=[PUBLISHED]))
    assert "not in the draft" in refusal

    job, tags = dg.reconstructable(inflation_job), {"dagster/partition": "2025-09"}
    with monkeypatch.context() as broken:
        fit = dfm.fit_dfm
        broken.setattr(dfm, "fit_dfm", lambda x, *_: fit(x, 3, 4, "em", max_iterations=2))
        stopped = dg.execute_job(job, instance, run_config=QUIET, tags=tags)
    [reason] = failures(stopped)
    assert "the check converged" in reason
    assert {"staging.measures.Median"} == built_in(stopped) & {
        "staging.measures.Median",
        "mart.dfm_fit",
        "mart.measures",
        "published.inflation",
    }
    assert (home / "warehouse.duckdb").read_bytes() == before
    assert "2025-09" not in set(published_partitions(instance))

    again = dg.ReexecutionOptions.from_failure(stopped.run_id, instance)
    resumed = dg.execute_job(job, instance, reexecution_options=again, tags=tags)
    assert resumed.success
    assert not built_in(resumed) & built_in(stopped)
    assert built_in(resumed) | built_in(stopped) == {*PIPELINE.steps, "published.inflation"}
    vintages = set(query(home, "from mart.vintages")["vintage"])
    assert set(published_partitions(instance)) == vintages == {"2025-07", "2025-08", "2025-09"}
    checked = query(home, "from mart.checks where vintage = '2025-09'")["asset"]
    assert set(checked) == set(PIPELINE.steps)
    assert not list((home / "drafts").iterdir())
    assert "Nothing is new" in underlying("refresh", "--offline", "--home", home).out
    assert recently_killed(instance) == []


def test_a_draft_from_other_settings_is_not_published(home, materialise):
    (home / "settings.toml").write_text("[measures]\ntrim = 0.1")
    vintages = dg.AssetKey(["mart", "vintages"])
    assert materialise("2025-08", asset_selection=[vintages]).success
    [refusal] = failures(materialise("2025-08", asset_selection=[PUBLISHED]))
    (home / "settings.toml").write_text("[measures]\ntrim = 0.2")
    [later] = failures(materialise("2025-08", asset_selection=[PUBLISHED]))
    assert f"{len(PIPELINE.steps)} assets" in later
    assert f"{len(PIPELINE.steps)} assets" not in refusal
    # What lies upstream is built again, and its checks are reported a second time.
    assert materialise("2025-08", asset_selection=[vintages]).success


@pytest.mark.parametrize("selection", [None, [WEIGHTS, dg.AssetKey(["mart", "macro_series"])]])
def test_a_selection_across_pipelines_builds_nothing_and_says_why(materialise, selection):
    job = defs.resolve_implicit_global_asset_job_def()
    result = materialise("2025-08", job, asset_selection=selection)
    [reason] = failures(result)
    assert "spans several pipelines" in reason and not built_in(result)


def test_a_refresh_with_nothing_new_imports_neither_dagster_nor_the_gates(home):
    command = ["-X", "importtime", "-m", "dagster_project", "refresh", "--offline", "--home", home]
    done = subprocess.run([sys.executable, *command], capture_output=True, text=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "Nothing is new" in done.stdout and "pandas" in imported
    assert not imported & {"dagster", "great_expectations"}


def test_a_backfill_from_the_ui_skips_what_is_current(home, materialise):
    before = (home / "warehouse.duckdb").read_bytes()
    result = materialise("2025-07", tags={"dagster/backfill": "b"})
    assert result.success
    assert MEDIAN in {event.asset_key for event in result.get_asset_materialization_events()}
    assert (home / "warehouse.duckdb").read_bytes() == before

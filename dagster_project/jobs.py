"""A job for each pipeline."""

from collections.abc import Iterable
from functools import cache

import dagster as dg

from assets.definition import publishing_asset
from assets.pipeline import Pipeline
from dagster_project.resources import Warehouse


def definitions_of(pipelines: Iterable[Pipeline]) -> dg.Definitions:
    selections = {one: [*one.assets, publishing_asset(one)] for one in pipelines}
    return dg.Definitions(
        assets=list(dict.fromkeys(one for assets in selections.values() for one in assets)),
        jobs=[
            dg.define_asset_job(pipeline.name, assets, description=pipeline.description)
            for pipeline, assets in selections.items()
        ],
        resources={"warehouse": Warehouse()},
        # Great Expectations and the JVM take seconds to start, so a run is one process.
        executor=dg.in_process_executor,
    )


@cache
def job_of(pipeline: Pipeline) -> dg.JobDefinition:
    """For a command, which may run it several times and needs no other pipeline."""
    return definitions_of([pipeline]).resolve_job_def(pipeline.name)

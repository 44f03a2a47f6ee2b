"""Taking a vintage's results out of a copy of the warehouse. The record is left alone."""

from assets.pipeline import Pipeline, pipelines, stored_tables
from underlying.warehouse.run import Plan
from underlying.warehouse.store import Store


def remove_vintage(store: Store, pipeline: Pipeline, vintage: str) -> None:
    """With it go the results of the jobs that follow it, such as the trend models."""
    built = set(store.read("mart.builds", spec="", vintage=vintage)["pipeline"])
    followers = [pipelines()[name] for name in built - {pipeline.name} if name in pipelines()]
    for one in (pipeline, *followers):
        for table in stored_tables(step for step in one.in_order() if not step.spans_vintages):
            store.delete(table, vintage=vintage)
        for table in ("mart.checks", "mart.builds"):
            store.delete(table, pipeline=one.name, vintage=vintage)


def make_way(store: Store, pipeline: Pipeline, plan: Plan) -> None:
    """Nothing from other inputs may stay beside an inflation vintage that is built again."""
    if pipeline.name == "inflation":
        built = store.read("mart.builds", pipeline=pipeline.name, vintage=plan.scope["vintage"])
        if (built["fingerprint"] != plan.fingerprint).any():
            remove_vintage(store, pipeline, plan.scope["vintage"])

"""Print what a program can rely on, outside the library. It runs against any release."""

import json

import typer

from dagster_project.cli import build_app
from dagster_project.definitions import defs
from underlying.settings import Settings
from underlying.warehouse.catalogue import tables


def surface():
    graph, repository = defs.resolve_asset_graph(), defs.get_repository_def()
    commands = typer.main.get_command(build_app()).commands
    models = Settings.model_json_schema()["$defs"]
    return {
        "assets": [key.to_user_string() for key in graph.get_all_asset_keys()],
        "jobs": repository.job_names,
        "automation": [d.name for d in (*repository.schedule_defs, *repository.sensor_defs)],
        "flags": [f"{n} {o}" for n, c in commands.items() for p in c.params for o in p.opts],
        "settings": [
            f"{n}.{field}" for n, model in models.items() for field in model["properties"]
        ],
        "columns": [f"{t.name}.{c.name} {c.type}" for t in tables().values() for c in t.columns],
    }


if __name__ == "__main__":
    print(json.dumps(surface()))

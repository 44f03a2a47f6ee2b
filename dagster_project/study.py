"""The earlier home of `dagster_project.cli.study`."""

from dagster_project.cli.study import run_study

__all__ = ["run_study"]

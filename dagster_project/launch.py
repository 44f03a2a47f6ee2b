"""The earlier home of `dagster_project.cli.launch`."""

from dagster_project.cli.launch import launch

__all__ = ["launch"]

"""`underlying regional`."""

from dagster_project.cli.options import DemoOption, FromOption, HomeOption
from dagster_project.cli.study import SpecOption, run_study


def command(
    paths: FromOption = None,
    demo: DemoOption = False,
    spec: SpecOption = None,
    home: HomeOption = None,
) -> None:
    """Model regional prices in space and time, and forecast them."""
    from assets.studies.regional import PIPELINE
    from underlying.bulletin.studies.regional import blocks

    run_study(PIPELINE, paths, demo, spec, home).show(blocks)

"""`underlying favar`."""

from dagster_project.cli.options import DemoOption, FromOption, HomeOption
from dagster_project.cli.study import SpecOption, run_study


def command(
    paths: FromOption = None,
    demo: DemoOption = False,
    spec: SpecOption = None,
    home: HomeOption = None,
) -> None:
    """Estimate how monetary policy moves the economy: a FAVAR, and Divisia money."""
    from assets.studies.favar import PIPELINE
    from underlying.bulletin.studies.favar import blocks

    run_study(PIPELINE, paths, demo, spec, home).show(blocks)

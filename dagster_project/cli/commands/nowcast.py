from typing import Annotated

import typer

from dagster_project.cli.options import DemoOption, FromOption, HomeOption
from dagster_project.cli.study import SpecOption, run_study

EvaluateOption = Annotated[
    bool,
    typer.Option("--evaluate", help="Replay the past month by month and score it. Takes minutes."),
]


def command(
    paths: FromOption = None,
    demo: DemoOption = False,
    spec: SpecOption = None,
    evaluate: EvaluateOption = False,
    home: HomeOption = None,
) -> None:
    """Nowcast GDP growth, and show the news that moved it."""
    from assets.studies import nowcast, nowcast_evaluation
    from underlying.bulletin.studies.nowcast import blocks, evaluation

    pipeline = nowcast_evaluation.PIPELINE if evaluate else nowcast.PIPELINE
    run_study(pipeline, paths, demo, spec, home).show(evaluation if evaluate else blocks)

"""What the four study commands share."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dagster_project.cli.options import refuse_demo_with_files
from underlying.warehouse.home import Home

if TYPE_CHECKING:
    import pandas as pd

    from assets.pipeline import Pipeline
    from underlying.bulletin import Block, Language, Results
    from underlying.warehouse.run import Plan

SpecOption = Annotated[
    str | None,
    typer.Option(
        "--spec", metavar="FILE", help="A TOML spec of your own, or a shipped one's name."
    ),
]


class Published:
    """A study's results as the warehouse holds them."""

    def __init__(self, home: Home, pipeline: str, plan: "Plan") -> None:
        self.home, self.pipeline, self.plan = home, pipeline, plan

    def read(self, table: str) -> "pd.DataFrame":
        """The rows of this spec and vintage, without those two columns."""
        from underlying.warehouse.catalogue import tables
        from underlying.warehouse.database import published
        from underlying.warehouse.store import Store

        scope = {c: v for c, v in self.plan.scope.items() if c in tables()[table].column_names}
        with published(self.home) as connection:
            return Store(connection).read(table, **scope).drop(columns=list(scope))

    def show(self, blocks: "Callable[[Results, Language], Iterable[Block]]") -> None:
        """Print the study's blocks from the bulletin, and then its warnings."""
        from dagster_project.cli.blocks import show_blocks
        from underlying.bulletin.study import Results
        from underlying.language import Language
        from underlying.warehouse.current import current_store

        with current_store(self.home) as store:
            scope = self.plan.scope
            show_blocks(blocks(Results(store, scope["vintage"], scope.get("spec", "")), Language()))
        self.show_warnings()

    def show_warnings(self) -> None:
        from dagster_project.cli.terminal import show_warnings

        checks = self.read("mart.checks")
        show_warnings(checks["detail"][(checks["pipeline"] == self.pipeline) & ~checks["passed"]])


def run_study(
    pipeline: "Pipeline", paths: list[Path] | None, demo: bool, spec: str | None, home: Path | None
) -> Published:
    """Build and publish unless nothing is new, and print the heading of the summary."""
    from dagster_project.cli.launch import launch
    from dagster_project.cli.terminal import show
    from underlying.warehouse.run import Request

    refuse_demo_with_files(demo, paths)
    if demo and spec:
        raise typer.BadParameter("--demo has its own spec, so it cannot go with --spec.")
    located = Home.locate(home)
    launched = launch(located, pipeline, Request(tuple(paths or ()), demo, spec=spec))
    plan = launched.plan
    title = plan.details.spec.title or pipeline.name
    state = "published" if launched.was_built else "already up to date"
    show(f"{title} (spec {plan.scope['spec']}, vintage {plan.scope['vintage']}, {state})", "bold")
    if any(snapshot.is_simulated for snapshot in plan.snapshots):
        show("SIMULATED data: these figures describe no real economy.", "yellow")
    return Published(located, pipeline.name, plan)

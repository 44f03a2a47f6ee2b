"""`underlying backfill`."""

from typing import Annotated

import typer

from dagster_project.cli.options import HomeOption, month
from underlying.warehouse.home import Home


def command(
    since: Annotated[str, typer.Option(metavar="YYYY-MM", callback=month, help="The first one.")],
    until: Annotated[
        str | None,
        typer.Option(metavar="YYYY-MM", callback=month, help="The last one; else the newest."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, like tcp://host:8786.")
    ] = None,
    home: HomeOption = None,
) -> None:
    """Build past vintages from the stored files, skipping those that are current."""
    if until and until < since:
        raise typer.BadParameter(f"--until {until} is before --since {since}.")
    from dagster_project.cli.terminal import show
    from underlying.basket.releases import newest_vintage
    from underlying.release_calendar import months_after
    from underlying.warehouse.cpi_intake import Intake

    located = Home.locate(home)
    located.create()
    vintages, last = [since], until or newest_vintage(Intake(located).holdings())
    while vintages[-1] < last:
        vintages.append(months_after(vintages[-1], 1))
    built = run_backfill(located, vintages, scheduler)
    show(f"Vintages built: {len(built)}. Already current: {len(vintages) - len(built)}.")


def run_backfill(home: Home, vintages: list[str], scheduler: str | None = None) -> list[str]:
    from dagster_project.cli.terminal import announce_wait, counting, notice
    from dagster_project.runs.backfill import backfill

    try:
        return backfill(home, vintages, scheduler, announce_wait, counting)
    except KeyboardInterrupt:
        notice("The finished vintages are published. The same command resumes from there.")
        raise

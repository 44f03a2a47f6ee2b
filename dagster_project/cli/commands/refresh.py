"""`underlying refresh`."""

from typing import Annotated

import typer

from dagster_project.cli import options
from underlying.warehouse.home import Home


def command(
    paths: options.FromOption = None,
    demo: options.DemoOption = False,
    vintage: Annotated[
        str | None,
        typer.Option(
            metavar="YYYY-MM", callback=options.month, help="Build this vintage, not the newest."
        ),
    ] = None,
    offline: Annotated[
        bool, typer.Option("--offline", help="Use the stored files and the inbox, with no network.")
    ] = False,
    economy: Annotated[
        str | None,
        typer.Option(
            metavar="CODE", help="Make this the home's economy: euro-area, or a country such as DE."
        ),
    ] = None,
    home: options.HomeOption = None,
) -> None:
    """Load CPI files, build a vintage of every measure, publish it and print the readings."""
    options.refuse_demo_with_files(demo, paths)
    from dagster_project.cli.refresh import refresh
    from underlying.warehouse.run import Request
    from underlying.warehouse.tenancy import choose

    if economy:
        choose(Home.locate(home), economy)
    refresh(Home.locate(home), Request(tuple(paths or ()), demo, vintage, fetch=not offline))

"""`underlying trend`."""

from typing import Annotated

import typer

from dagster_project.cli.options import FromOption, HomeOption, month
from underlying.errors import InputError
from underlying.warehouse.home import Home


def command(
    paths: FromOption = None,
    vintage: Annotated[
        str | None,
        typer.Option(metavar="YYYY-MM", callback=month, help="A vintage other than the newest."),
    ] = None,
    since: Annotated[
        str | None,
        typer.Option(metavar="YYYY-MM", callback=month, help="Also each built vintage from this."),
    ] = None,
    home: HomeOption = None,
) -> None:
    """Add the MCT and the full UIG to a published vintage, and show them with the forecast.

    --from loads macroeconomic series for the full UIG, and the market survey.
    """
    from assets.trend import PIPELINE
    from dagster_project.cli.launch import launch
    from dagster_project.cli.study import Published
    from dagster_project.cli.terminal import show
    from underlying.bulletin.sections import trend
    from underlying.settings import load_settings
    from underlying.warehouse.run import Request
    from underlying.warehouse.state import built_vintages

    located = Home.locate(home)
    if paths:
        from assets.trend.data import PIPELINE as LOADING

        spec = load_settings(located.settings_file).trend.spec
        launch(located, LOADING, Request(tuple(paths), spec=spec))
    built = built_vintages(located)
    if since:
        _build_earlier(located, since, vintage)
    launched = launch(located, PIPELINE, Request(vintage=vintage))
    state = "published" if launched.was_built else "already up to date"
    show(f"Trend and forecast (vintage {launched.plan.scope['vintage']}, {state})", "bold")
    if built[-1].is_simulated:
        show("SIMULATED data: these figures describe no real economy.", "yellow")
    Published(located, PIPELINE.name, launched.plan).show(trend.blocks)


def _build_earlier(home: Home, since: str, until: str | None) -> None:
    """A vintage that a gate stops does not stop the others."""
    from assets.trend import PIPELINE
    from dagster_project.cli.launch import launch
    from dagster_project.cli.terminal import notice
    from dagster_project.runs.writer import GateError
    from underlying.warehouse.run import Request
    from underlying.warehouse.state import built_vintages

    built = [one.name for one in built_vintages(home)]
    last = until or max(built, default=since)
    if since > last:
        raise InputError(f"--since {since} is after the vintage {last}. Give an earlier month.")
    earlier, stopped = [name for name in built if since <= name < last], []
    for done, name in enumerate(earlier, 1):
        try:
            launch(home, PIPELINE, Request(vintage=name))
        except GateError as error:
            stopped.append(name)
            notice(f"{name}: {error}")
        else:
            notice(f"{name}: {done} of {len(earlier) + 1}")
    if stopped:
        launch(home, PIPELINE, Request(vintage=last))
        raise GateError(f"The other vintages are published, but not {', '.join(stopped)}.")

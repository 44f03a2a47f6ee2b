"""`underlying report`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from dagster_project.cli import options
from underlying.warehouse.home import Home


def _html_file(path: Path | None) -> Path | None:
    if path is not None and path.suffix.lower() not in (".html", ".htm"):
        raise typer.BadParameter(f"The bulletin is a web page, so {path} should end in .html.")
    return path


def command(
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", callback=_html_file, help="Else bulletin.html in the home."),
    ] = None,
    language: Annotated[
        Literal["en", "tr"] | None,
        typer.Option("--language", "--lang", help="English or Turkish. Else as in the settings."),
    ] = None,
    vintage: Annotated[
        str | None,
        typer.Option(
            metavar="YYYY-MM", callback=options.month, help="Show this vintage, not the newest."
        ),
    ] = None,
    home: options.HomeOption = None,
) -> None:
    """Write the bulletin: one HTML file that works offline."""
    from dagster_project.cli.terminal import show
    from underlying.bulletin.files import render
    from underlying.destination import deliver
    from underlying.settings import load_settings

    located = Home.locate(home)
    page = render(located, load_settings(located.settings_file), language, vintage)
    usual = located.bulletin
    path = out or (usual.with_stem(f"{usual.stem}-{vintage}") if vintage else usual)
    deliver({path.expanduser(): page})
    show(f"Wrote {path} ({len(page) / 1e6:.1f} MB).")

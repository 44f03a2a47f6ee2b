"""`underlying dictionary`."""

from pathlib import Path
from typing import Annotated

import typer

from dagster_project.cli import options


def command(
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write it to this file, not the screen.")
    ] = None,
    home: options.HomeOption = None,
) -> None:
    """Describe every table and column, in Markdown. They are the same in every home."""
    from underlying.destination import deliver
    from underlying.warehouse.dictionary import data_dictionary

    if out is None:
        typer.echo(data_dictionary(), nl=False)
    elif out.suffix.lower() in (".md", ".txt"):
        deliver({out.expanduser(): data_dictionary().encode()})
    else:
        raise typer.BadParameter(f"The dictionary is Markdown, so {out} should end in .md.")

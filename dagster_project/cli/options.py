"""The options that several commands share."""

import re
from pathlib import Path
from typing import Annotated

import typer


def month(value: str | None) -> str | None:
    if value is not None and not re.fullmatch(r"20\d\d-(0[1-9]|1[0-2])", value):
        raise typer.BadParameter(f"{value!r} is not a month. Write it as YYYY-MM, like 2025-09.")
    return value


HomeOption = Annotated[
    Path | None,
    typer.Option(
        "--home",
        metavar="FOLDER",
        help="The folder that holds all state. Else UNDERLYING_HOME, else ./underlying-home.",
    ),
]
FromOption = Annotated[
    list[Path] | None,
    typer.Option("--from", metavar="PATH", help="A file or folder to load. May be repeated."),
]
DemoOption = Annotated[
    bool, typer.Option("--demo", help="Use simulated data, with no files and no network.")
]


def refuse_demo_with_files(demo: bool, paths: list[Path] | None) -> None:
    if demo and paths:
        raise typer.BadParameter("--demo makes its own data, so it cannot go with --from.")

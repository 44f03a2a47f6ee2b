"""`underlying export`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from dagster_project.cli import options
from underlying.warehouse.home import Home

Format = Literal["xlsx", "csv", "parquet"]
_SUFFIXES: dict[str, Format] = {".xlsx": "xlsx", ".csv": "csv", ".parquet": "parquet"}


def command(
    out: Annotated[
        Path,
        typer.Option(
            metavar="FILE", help="A .xlsx, .csv or .parquet file, or with --format a folder."
        ),
    ],
    table: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Only this table. May be repeated. A single CSV or Parquet file "
            "holds measures unless told otherwise.",
        ),
    ] = None,
    form: Annotated[
        Format | None, typer.Option("--format", help="The format of the files in a folder.")
    ] = None,
    vintage: Annotated[
        str | None,
        typer.Option(
            metavar="YYYY-MM", callback=options.month, help="This vintage, not the newest."
        ),
    ] = None,
    all_vintages: Annotated[bool, typer.Option("--all-vintages", help="Every vintage.")] = False,
    decimal_comma: Annotated[
        bool, typer.Option("--decimal-comma", help="CSV as a Turkish Excel reads it: 1,5;2,5.")
    ] = False,
    home: options.HomeOption = None,
) -> None:
    """Write the results as a formatted workbook, or as CSV or Parquet."""
    form = _format_of(out, form)
    if vintage and all_vintages:
        raise typer.BadParameter("Give --vintage or --all-vintages, not both.")
    if decimal_comma and form != "csv":
        raise typer.BadParameter("--decimal-comma is only for CSV.")
    from dagster_project.cli.terminal import show
    from underlying.destination import deliver
    from underlying.export.files import exported
    from underlying.export.selection import Selection
    from underlying.export.sheets import caveats
    from underlying.warehouse.current import current_store

    with current_store(Home.locate(home)) as store:
        selection = Selection(store, vintage, all_vintages)
        files = exported(selection, out.expanduser(), form, table or (), decimal_comma)
        deliver(files)
        for name, text in caveats(selection).items():
            show(f"{name}: {text}", "yellow")
    show(f"Wrote {out}." if out.expanduser() in files else f"Wrote {len(files)} files to {out}.")


def _format_of(out: Path, given: Format | None) -> Format:
    implied = _SUFFIXES.get(out.suffix.lower())
    if implied and given not in (None, implied):
        raise typer.BadParameter(f"{out.name} does not go with --format {given}.")
    if implied:
        return implied
    if given is None or given == "xlsx" or out.is_file():
        raise typer.BadParameter(
            "--out should end in .xlsx, .csv or .parquet, or be a folder with --format csv "
            "or --format parquet."
        )
    return given

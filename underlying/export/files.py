"""The files of an export, by path."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

from underlying.economy.wording import title
from underlying.errors import InputError, WarehouseError
from underlying.export.flat import to_csv, to_parquet
from underlying.export.selection import Selection, named_table, usual_tables
from underlying.export.sheets import facts, summary_sheets, table_sheets
from underlying.export.workbook import to_workbook
from underlying.language import Language
from underlying.warehouse.catalogue import Table

Format = Literal["xlsx", "csv", "parquet"]
# Tables with more rows than this in one vintage would make the workbook too large to mail.
LONG_TABLE = 10_000


def exported(
    selection: Selection,
    out: Path,
    form: Format,
    names: Sequence[str] = (),
    decimal_comma: bool = False,
) -> dict[Path, bytes]:
    """A workbook, one table in one file, or with no suffix a folder of a file for each table."""
    is_one_table = form != "xlsx" and out.suffix.lower() == f".{form}"
    chosen = _chosen(selection, names or (["measures"] if is_one_table else []))
    if form == "xlsx":
        return {out: _workbook(selection, chosen, are_named=bool(names))}
    if is_one_table and len(chosen) > 1:
        raise InputError(
            f"{out.name} can hold one table. For several, give a folder: "
            f"--out FOLDER --format {form}."
        )
    return {
        out if is_one_table else out / f"{table.name.removeprefix('mart.')}.{form}": (
            to_csv(selection, table, decimal_comma)
            if form == "csv"
            else to_parquet(selection, table)
        )
        for table in chosen
    }


def _workbook(selection: Selection, chosen: list[Table], are_named: bool) -> bytes:
    said, heading = facts(selection), title(selection.economy, Language())
    if are_named:
        return to_workbook(said, list(table_sheets(selection, chosen)), heading)
    one_vintage = replace(selection, all_vintages=False)
    long = [table for table in chosen if one_vintage.count(table) > LONG_TABLE]
    if long:
        names = ", ".join(table.name for table in long)
        said["Left out for their length"] = f"{names}. Export one with --table."
    short = [table for table in chosen if table not in long]
    return to_workbook(said, [*summary_sheets(selection), *table_sheets(selection, short)], heading)


def _chosen(selection: Selection, names: Sequence[str]) -> list[Table]:
    chosen = list(dict.fromkeys(map(named_table, names))) or usual_tables(selection)
    if not chosen:
        raise WarehouseError("The warehouse holds no results yet. Run `underlying refresh` first.")
    for table in chosen if names else ():
        if not selection.count(table):
            raise InputError(
                f"{table.name} has no rows to export. Run the command that fills it, "
                "or name another with --table."
            )
    return chosen

"""`underlying sql`."""

import csv
import json
import math
import sys
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Any

import typer

from dagster_project.cli.options import HomeOption
from underlying.errors import InputError
from underlying.spreadsheet_text import as_text_in_csv
from underlying.warehouse.home import Home


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def command(
    query: Annotated[str, typer.Argument(help="A query in DuckDB's SQL.")],
    output: Annotated[Format, typer.Option("--format", help="How to print it.")] = Format.TABLE,
    home: HomeOption = None,
) -> None:
    """Query the published warehouse, read-only."""
    import duckdb

    from dagster_project.cli.terminal import notice, show_table
    from underlying.warehouse.database import published

    if not query.strip(" ;\n\t"):
        raise typer.BadParameter("The query is empty.")
    with published(Home.locate(home)) as connection:
        try:
            connection.execute(query)
            headers = [column[0] for column in connection.description or []]
            rows = connection.fetchall()
        except duckdb.Error as error:
            raise InputError(f"{error}\ndocs/data-dictionary.md lists the tables.") from error
        if connection.execute("from raw.snapshots where is_simulated limit 1").fetchall():
            notice("This warehouse holds SIMULATED data.")
    if output is Format.TABLE:
        show_table(headers, rows, digits=4)
    elif output is Format.CSV:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerows([as_text_in_csv(cell) for cell in row] for row in [headers, *rows])
    else:
        names = [f"{h}_{i}" if h in headers[:i] else h for i, h in enumerate(headers)]
        records = [dict(zip(names, map(_for_json, row), strict=True)) for row in rows]
        print(json.dumps(records, ensure_ascii=False, indent=1, default=str))


def _for_json(value: Any) -> Any:
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value

"""`underlying sql`."""

import csv
import json
import math
import re
import sys
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from dagster_project.cli.options import HomeOption
from underlying.errors import InputError
from underlying.spreadsheet_text import as_text_in_csv
from underlying.warehouse.home import Home

# A query that opens with a comment looks like an option.
CONTEXT = {"ignore_unknown_options": True}


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


_SHOW_TABLES = re.compile(
    r"(--[^\n]*\n|/\*.*?\*/|\s)*show\s+tables[\s;]*", re.IGNORECASE | re.DOTALL
)
# DuckDB's own list has the schema `main` alone, and ours are in three others.
_OUR_TABLES = """
select schema_name || '.' || table_name as name, comment as description from duckdb_tables()
where schema_name != 'main'
union all
select schema_name || '.' || view_name, comment from duckdb_views()
where schema_name != 'main' and not internal
order by name
"""


def command(
    query: Annotated[
        str | None,
        typer.Argument(help="Statements in DuckDB's SQL, a file of them, or - for standard input."),
    ] = None,
    output: Annotated[Format, typer.Option("--format", help="How to print it.")] = Format.TABLE,
    home: HomeOption = None,
    file: Annotated[
        Path | None, typer.Option("--file", "-f", metavar="FILE", help="Read them from a file.")
    ] = None,
) -> None:
    """Query the published warehouse, read-only. `show tables` lists what is there."""
    import duckdb

    from dagster_project.cli.terminal import notice
    from underlying.warehouse.database import published

    text = _text(query, file)
    with published(Home.locate(home)) as connection:
        try:
            statements = connection.extract_statements(text)
            if not statements:
                raise typer.BadParameter("The query is empty.")
            if connection.execute("from raw.snapshots where is_simulated limit 1").fetchall():
                notice("This warehouse holds SIMULATED data.")
            gap = ""
            for statement in statements:
                connection.execute(
                    _OUR_TABLES if _SHOW_TABLES.fullmatch(statement.query) else statement
                )
                headers = [column[0] for column in connection.description or []]
                rows = connection.fetchall()
                if rows or statement.type == duckdb.StatementType.SELECT:
                    print(end=gap)
                    _print(headers, rows, output)
                    gap = "\n"
        except duckdb.Error as error:
            raise InputError(f"{error}\n`show tables` lists the tables.") from error


def _text(query: str | None, file: Path | None) -> str:
    if query and file:
        raise typer.BadParameter("Give a query or --file, not both.")
    if query and re.fullmatch(r"--[\w-]+(=\S*)?", query):
        raise typer.BadParameter(f"There is no option {query}.")
    if query and "\n" not in query and query.lower().endswith(".sql") and "--" not in query:
        file = Path(query)
    if file or query == "-" or (query is None and not sys.stdin.isatty()):
        from underlying.sources.limits import read_file
        from underlying.sources.text import decode_text

        return decode_text(read_file(file) if file else sys.stdin.buffer.read(), "The query")
    if not (query or "").strip(" ;\n\t"):
        raise typer.BadParameter("The query is empty.")
    return query or ""


def _print(headers: list[str], rows: list[tuple], output: Format) -> None:
    from dagster_project.cli.terminal import show_table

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

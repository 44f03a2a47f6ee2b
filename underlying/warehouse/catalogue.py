"""The tables and views, read from their one declaration in sql/schema.

The comment above a statement describes the table, and a comment after a column describes
the column. Two comment lines are directives: `-- key:` lists the columns that identify a
row, and `-- replace:` those by which a run replaces rows (none: the whole table).
"""

import hashlib
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import duckdb

SCHEMAS = ("raw", "staging", "mart")
COMMON_COLUMNS = {
    "vintage": "The last reference month of the data used, as YYYY-MM.",
    "month": "The reference month, as its first day.",
    "measure": "The measure's name, such as CPI, B, SATRIM or DFM.",
    "code": "The series' code. A CPI code means different things on different bases.",
    "base_year": "The year in which the index averages 100.",
    "snapshot_id": "SHA-256 of the input file.",
    "is_simulated": "Whether the data are simulated.",
}
_STATEMENT = re.compile(
    r"(?P<header>(?:^--.*\n)+)"
    r"(?P<sql>^create (?P<kind>table|view) (?P<name>\w+\.\w+)(?s:.*?)^[^-\n]*(?:-[^-\n]+)*;$)",
    re.MULTILINE,
)
_DIRECTIVE = re.compile(r"(key|replace): (.*)")


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    is_required: bool
    comment: str


@dataclass(frozen=True)
class Table:
    name: str
    description: str
    columns: tuple[Column, ...]
    key: tuple[str, ...]
    replace_by: tuple[str, ...]
    is_view: bool
    sql: str

    @property
    def column_names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def spans_vintages(self) -> bool:
        return "vintage" not in self.replace_by


def sql_folder() -> Path:
    """The wheel carries the SQL inside the library; a checkout keeps it at the top."""
    library = Path(__file__).resolve().parents[1]
    return library / "_sql" if (library / "_sql").is_dir() else library.parent / "sql"


@cache
def query_text(name: str) -> str:
    return (sql_folder() / "queries" / f"{name}.sql").read_text(encoding="utf-8")


@cache
def _schema_text() -> str:
    files = sorted((sql_folder() / "schema").glob("*.sql"))
    return "\n".join(path.read_text(encoding="utf-8") for path in files)


def schema_digest() -> str:
    return hashlib.sha256(_schema_text().encode()).hexdigest()


@cache
def tables() -> dict[str, Table]:
    """Every table, then every view, in an order in which they can be created."""
    statements = sorted(_STATEMENT.finditer(_schema_text()), key=lambda s: s["kind"] == "view")
    declared: dict[str, Table] = {}
    columns = _columns_as_duckdb_sees_them([statement["sql"] for statement in statements])
    for statement in statements:
        declared[statement["name"]] = _table(statement, columns[statement["name"]], declared)
    return declared


def _columns_as_duckdb_sees_them(statements: list[str]) -> dict[str, list[tuple[str, str, bool]]]:
    with duckdb.connect() as scratch:
        scratch.execute("".join(f"create schema {schema};" for schema in SCHEMAS))
        scratch.execute("\n".join(statements))
        rows = scratch.execute(query_text("declared_columns")).fetchall()
    columns: dict[str, list[tuple[str, str, bool]]] = {}
    for table, name, data_type, is_nullable in rows:
        columns.setdefault(table, []).append((name, data_type, not is_nullable))
    return columns


def _table(
    statement: re.Match[str], columns: list[tuple[str, str, bool]], earlier: dict[str, Table]
) -> Table:
    lines = [line.removeprefix("--").strip() for line in statement["header"].splitlines()]
    directives = {m[1]: tuple(m[2].split(", ")) for m in map(_DIRECTIVE.fullmatch, lines) if m}
    is_view = statement["kind"] == "view"
    comments = COMMON_COLUMNS | _inherited(statement["sql"], earlier)
    comments |= _column_comments(statement["sql"], is_view)
    return Table(
        name=statement["name"],
        description=" ".join(line for line in lines if not _DIRECTIVE.fullmatch(line)),
        columns=tuple(Column(*column, comments.get(column[0], "")) for column in columns),
        key=directives.get("key", ()),
        replace_by=directives.get("replace", ()),
        is_view=is_view,
        sql=statement["sql"],
    )


def named_in(sql: str) -> list[str]:
    """The tables and views that a statement selects from."""
    return re.findall(r"(?:from|join) ((?:raw|staging|mart)\.\w+)", sql)


@cache
def sources(name: str) -> frozenset[str]:
    """A table itself, or a view and all that it selects from."""
    return frozenset({name}).union(*map(sources, named_in(tables()[name].sql)))


def _inherited(sql: str, earlier: dict[str, Table]) -> dict[str, str]:
    """A view's column keeps the comment that it has in the table that it comes from."""
    return {
        column.name: column.comment
        for source in reversed(named_in(sql))
        if source in earlier
        for column in earlier[source].columns
    }


def _column_comments(sql: str, is_view: bool) -> dict[str, str]:
    comments = {}
    for line in sql.splitlines():
        code, _, comment = line.partition("-- ")
        words = re.findall(r"\w+", code)
        if words and comment:
            comments[words[-1] if is_view else words[0]] = comment.strip()
    return comments

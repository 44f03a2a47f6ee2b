"""The warehouse's format version, and bringing an older warehouse up to it."""

from pathlib import Path

import duckdb

from underlying.errors import WarehouseError
from underlying.warehouse.catalogue import SCHEMAS, Table, schema_digest, sql_folder, tables


def migrations() -> dict[int, Path]:
    """`0002_anything.sql` turns format 1 into format 2, with any other files of its number."""
    files = sorted((sql_folder() / "migrations").glob("*.sql"))
    return {int(path.name.split("_")[0]): path for path in files}


def _script(number: int) -> str:
    files = sorted(migrations()[number].parent.glob(f"{number:04}_*.sql"))
    return "\n".join(path.read_text(encoding="utf-8") for path in files)


def stored_format(connection: duckdb.DuckDBPyConnection) -> tuple[int, str]:
    """The version and schema digest that a database carries. A newer version is refused."""
    try:
        rows = connection.execute("select version, schema_digest from warehouse_format").fetchall()
    except duckdb.CatalogException:
        rows = []
    version, digest = rows[0] if rows else (0, "")
    if version > max(migrations()):
        raise WarehouseError(
            f"The warehouse has format {version}, and this release reads up to "
            f"{max(migrations())}. Upgrade underlying, or use another --home."
        )
    return version, digest


def upgrade(connection: duckdb.DuckDBPyConnection) -> None:
    """Run the outstanding migrations, then add the tables that are new and renew the views."""
    version, digest = stored_format(connection)
    # A new database takes today's tables as they are declared, so it needs only the first step.
    outstanding = [n for n in migrations() if n > version] if version else [1]
    if not outstanding and digest == schema_digest():
        return
    connection.begin()
    for number in outstanding:
        connection.execute(_script(number))
    for table in tables().values():
        connection.execute(_creation(table) + _comments(table))
    connection.execute(
        "update warehouse_format set version = ?, schema_digest = ?",
        [max(migrations()), schema_digest()],
    )
    connection.commit()


def create_bare(connection: duckdb.DuckDBPyConnection) -> None:
    """The tables without their comments, for a draft."""
    schemas = "".join(f"create schema {schema};" for schema in SCHEMAS)
    connection.execute(schemas + "\n".join(table.sql for table in tables().values()))


def _creation(table: Table) -> str:
    if table.is_view:
        return table.sql.replace("create view", "create or replace view", 1)
    return table.sql.replace("create table", "create table if not exists", 1)


def _comments(table: Table) -> str:
    # DuckDB takes no bound parameter in `comment on`; the text is the project's own.
    kind = "view" if table.is_view else "table"
    targets = {f"{kind} {table.name}": table.description}
    targets |= {f'column {table.name}."{c.name}"': c.comment for c in table.columns}
    quoted = {target: text.replace("'", "''") for target, text in targets.items()}
    return "".join(f"\ncomment on {target} is '{text}';" for target, text in quoted.items())

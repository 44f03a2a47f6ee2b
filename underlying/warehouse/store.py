"""Frames in and out of declared tables. Names come from the catalogue; values are bound."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import duckdb
import pandas as pd

from underlying.warehouse.catalogue import Table, query_text, tables


class Store:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection

    def read(self, name: str, /, **equal: Any) -> pd.DataFrame:
        """The rows whose columns equal the values given, in the order of the table's key."""
        table = tables()[name]
        order = f" order by {_listed(table.key)}" if table.key else ""
        sql = f"select * from {table.name}{_where(table, equal)}{order}"
        return self.connection.execute(sql, list(equal.values())).df()

    def query(self, name: str, /, **parameters: Any) -> pd.DataFrame:
        """The result of sql/queries/<name>.sql."""
        return self.connection.execute(query_text(name), parameters or None).df()

    def replace(self, name: str, rows: pd.DataFrame, scope: Mapping[str, Any]) -> None:
        """Store the rows in place of the earlier ones of the same scope.

        A `replace` column that the scope does not fix is matched on the values in `rows`.
        """
        table = tables()[name]
        fixed = {column: scope[column] for column in table.replace_by if column in scope}
        matched = [f'old."{c}" = new."{c}"' for c in table.replace_by if c not in scope]
        if matched and rows.empty:
            return
        delete = f"delete from {table.name} as old{_where(table, fixed) or ' where true'}"
        if matched:
            delete += f" and exists (from _incoming as new where {' and '.join(matched)})"
            self._with_incoming(rows[list(table.replace_by)], delete, *fixed.values())
        else:
            self.connection.execute(delete, list(fixed.values()))
        self.insert(name, rows)

    def insert(self, name: str, rows: pd.DataFrame) -> None:
        if not rows.empty:
            self._with_incoming(rows, f"insert into {tables()[name].name} by name from _incoming")

    def _with_incoming(self, _incoming: pd.DataFrame, sql: str, *values: Any) -> None:
        """DuckDB finds the frame by its name here, which is quicker than registering it."""
        self.connection.execute(sql, values)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.connection.begin()
        try:
            yield
        except BaseException:
            self.connection.rollback()
            raise
        self.connection.commit()

    def delete(self, name: str, /, **equal: Any) -> None:
        table = tables()[name]
        sql = f"delete from {table.name}{_where(table, equal)}"
        self.connection.execute(sql, list(equal.values()))


def _listed(columns: tuple[str, ...]) -> str:
    return ", ".join(f'"{column}"' for column in columns)


def _where(table: Table, equal: Mapping[str, Any]) -> str:
    if unknown := set(equal) - set(table.column_names):
        raise KeyError(f"{table.name} has no column {sorted(unknown)}")
    return " where " + " and ".join(f'"{column}" = ?' for column in equal) if equal else ""

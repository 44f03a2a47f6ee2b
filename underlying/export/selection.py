"""Which tables and rows an export holds."""

from dataclasses import dataclass
from difflib import get_close_matches

import pandas as pd

from underlying.economy import Economy
from underlying.errors import InputError
from underlying.warehouse.catalogue import Table, tables
from underlying.warehouse.store import Store
from underlying.warehouse.tenancy import stored_economy

# These repeat another table or hold inputs and bookkeeping, so they are exported only by name.
_ON_REQUEST = ("mart.latest_measures", "mart.macro_series", "mart.builds")


@dataclass(frozen=True)
class Selection:
    """One vintage of inflation and each study's newest, or else every vintage."""

    store: Store
    # None for the newest. A study is then taken at its newest, else at its last up to this.
    vintage: str | None = None
    all_vintages: bool = False

    def __post_init__(self) -> None:
        if self.vintage and self.about() is None:
            raise InputError(
                f"The warehouse has no vintage {self.vintage}. Build it with "
                f"`underlying refresh --vintage {self.vintage}`, or leave out --vintage."
            )

    def about(self) -> pd.Series | None:
        """The inflation vintage's row of mart.vintages, if there is one."""
        rows = self.store.read("mart.vintages")
        rows = rows[rows["vintage"] == self.vintage] if self.vintage else rows
        return None if rows.empty else rows.iloc[-1]

    @property
    def economy(self) -> Economy:
        return stored_economy(self.store, self.vintage)

    @property
    def is_simulated(self) -> bool:
        return bool(self.store.read("raw.snapshots")["is_simulated"].any())

    def query(self, table: Table) -> tuple[str, dict[str, object]]:
        """The SQL for a table's rows, and its parameters. Simulated rows carry a mark."""
        is_unmarked = self.is_simulated and "is_simulated" not in table.column_names
        columns = "*, true as is_simulated" if is_unmarked else "*"
        rows, parameters = self._rows(table)
        order = ", ".join(f'"{column}"' for column in table.key) or "all"
        return f"select {columns} from {table.name} {rows} order by {order}", parameters

    def read(self, table: Table) -> pd.DataFrame:
        return self.store.connection.execute(*self.query(table)).df()

    def count(self, table: Table) -> int:
        rows, parameters = self._rows(table)
        sql = f"select count(*) from (select 1 from {table.name} {rows})"
        return self.store.connection.execute(sql, parameters).fetchall()[0][0]

    def _rows(self, table: Table) -> tuple[str, dict[str, object]]:
        if self.all_vintages or "vintage" not in table.replace_by:
            return "", {}
        if "spec" in table.column_names:
            owner = ", ".join(c for c in ("pipeline", "study", "spec") if c in table.column_names)
            newest = f"qualify vintage = max(vintage) over (partition by {owner})"
            return f"where vintage <= coalesce($last, vintage) {newest}", {"last": self.vintage}
        about = self.about()
        return "where vintage = $vintage", {"vintage": None if about is None else about["vintage"]}


def usual_tables(selection: Selection) -> list[Table]:
    """Every table of `mart` that has rows."""
    names = [name for name in tables() if name.startswith("mart.") and name not in _ON_REQUEST]
    return [tables()[name] for name in sorted(names) if selection.count(tables()[name])]


def named_table(name: str) -> Table:
    """`mart.` may be left out."""
    full = name.lower() if "." in name else f"mart.{name.lower()}"
    if full not in tables():
        close = get_close_matches(full, tables(), n=1, cutoff=0.75)
        hint = f"Did you mean {close[0]}?" if close else "`underlying dictionary` lists them."
        raise InputError(f"There is no table {name}. {hint}")
    return tables()[full]

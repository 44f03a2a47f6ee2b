"""The expectations that follow from a table's declaration."""

from collections.abc import Iterator

import great_expectations.expectations as gxe
import numpy as np
import pandas as pd

from expectations.rule import Rule
from underlying.warehouse.catalogue import Table
from underlying.warehouse.run import Run

NAME = "schema"
DESCRIPTION = "The declared columns, no empty required cell, finite numbers and unique keys."
_REMEDY = "Check the input behind these rows; if it is sound, report this as a fault."
# Every row of the evidence is a fault.
NO_ROWS = gxe.ExpectTableRowCountToEqual(value=0)
_MOST_ROWS = 1000


def column_rule(table: Table) -> Rule:
    expect = gxe.ExpectTableColumnsToMatchSet(column_set=table.column_names, exact_match=True)
    finding = f"the columns are {{observed}}, not {table.column_names}"
    return Rule(NAME, DESCRIPTION, expect, finding, _REMEDY)


def row_rule(table: Table, may_be_empty: bool) -> Rule:
    """One expectation over the rows' faults, which costs far less than one for each column."""

    def evidence(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
        found = [("the table", "it has no rows")] if rows.empty and not may_be_empty else []
        for fault, is_faulty in _faults(rows, table):
            if is_faulty.any():
                keys = rows.loc[is_faulty, list(table.key)].head(_MOST_ROWS).to_numpy()
                found += [(", ".join(map(str, key)), fault) for key in keys]
        return pd.DataFrame(found, columns=["row", "fault"])

    return Rule(NAME, DESCRIPTION, NO_ROWS, "{row}: {fault}", _REMEDY, evidence=evidence)


def _faults(rows: pd.DataFrame, table: Table) -> Iterator[tuple[str, np.ndarray]]:
    for column in table.columns:
        values = rows[column.name].array
        if column.is_required:
            yield f"{column.name} is empty", np.asarray(values.isna())
        if column.type == "DOUBLE":
            yield f"{column.name} is infinite", np.isinf(values.to_numpy(float, na_value=np.nan))
    if table.key:
        yield "the row is repeated", rows.duplicated(list(table.key)).to_numpy()

"""The data dictionary in Markdown, from the tables' declarations."""

import re

from underlying.warehouse.catalogue import Table, tables

_INTRODUCTION = """\
# Data dictionary

Every table and view of the warehouse. `underlying dictionary` writes this page from the
tables' own declarations.

A name that ends in `_pct` is in percent, and one in `_pp` in percentage points. Codes are text.
The key identifies a row. A type with `!` is never empty; views do not declare this.
"""
_SCHEMAS = {
    "mart": "The results. Start here.",
    "staging": "The steps between the inputs and the results.",
    "raw": "The inputs, as their files give them.",
}


def data_dictionary() -> str:
    parts = [_INTRODUCTION]
    for schema, description in _SCHEMAS.items():
        own = [table for name, table in sorted(tables().items()) if name.startswith(f"{schema}.")]
        contents = " ·\n".join(f"[{t.name.split('.')[1]}](#{t.name.replace('.', '')})" for t in own)
        parts += [f"## {schema}\n\n{description}\n\n{contents}\n", *map(_entry, own)]
    return "\n".join(parts)


def _entry(table: Table) -> str:
    key = f" Key: {', '.join(f'`{column}`' for column in table.key)}." if table.key else ""
    rows = [
        f"| `{c.name}` | {c.type.lower()}{'!' * c.is_required} | {_escaped(c.comment)} |\n"
        for c in table.columns
    ]
    return (
        f"### {table.name}\n\n{_escaped(table.description)}{' A view.' * table.is_view}{key}\n\n"
        f"| Column | Type | Meaning |\n|---|---|---|\n{''.join(rows)}"
    )


def _escaped(text: str) -> str:
    return re.sub(r"([|<*])", r"\\\1", text)

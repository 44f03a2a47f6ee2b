"""The list of series that EVDS's portal prints under a table: each one's code and description."""

import re
from dataclasses import replace

from underlying.sources.grids import Rows, as_text
from underlying.sources.table import Table
from underlying.sources.text import fold

Legend = list[tuple[str, str]]
LEVEL_SUFFIX = re.compile(r"\s*-\s*(d[üu]zey|level)$", re.IGNORECASE)
_OPENING = re.compile(r"seri aciklamalari|series? (descriptions?|explanations?)|notlar|notes")
_FORMULA = re.compile(r"degisim|change|fark|difference|hareketli|moving")


def dotted(code: object) -> str:
    return re.sub(r"[._\s]+", ".", str(code).upper())


def split_legend(rows: Rows) -> tuple[list[int], Legend]:
    """The numbers of the filled rows above the legend, and the legend."""
    lines = [i for i, row in enumerate(rows) if row.count("") < len(row)]
    alone = [i for i in lines[2:] if rows[i].count("") == len(rows[i]) - 1]
    openings = [i for i in alone if _OPENING.fullmatch(fold(max(map(str, rows[i]))))]
    start, end, *_ = [*openings, len(rows), len(rows)]
    below = [[*(as_text(cell) for cell in row if cell != ""), "", ""] for row in rows[start:]]
    if not any(dotted(row[0]).startswith("TP.") for row in below):
        return lines, []
    legend = [(row[0], row[1]) for row in below[: end - start] if dotted(row[0]).startswith("TP.")]
    return [i for i in lines if i < start], legend


def with_legend(table: Table, legend: Legend) -> Table:
    """Head each series by its code and description. A rate does not pass for the code's level."""
    if not legend:
        return table
    labels = [" ".join(table.labels(c)[:1]) for c in range(len(table.columns))]
    described = {dotted(code): text for code, text in sorted(legend, key=lambda e: _is_level(e[1]))}
    if any(dotted(label).startswith("TP.") for label in labels):
        legend = [(label, described.get(dotted(label), "")) for label in labels]
    elif len(labels) != len(legend) or not all(
        fold(text).startswith(fold(label)) for label, (_, text) in zip(labels, legend, strict=True)
    ):
        fault = (
            f"{table.name}: the rows no longer match the list of series below them, so their "
            "codes are unknown. Use the export as it was downloaded."
        )
        codes = [code for code, _ in legend] + labels
        return replace(table, header=[codes[: len(labels)]], fault=fault, main=0)
    codes = [c if _is_level(text) else f"{c}-{text.rpartition('-')[2]}" for c, text in legend]
    return replace(
        table, header=[codes, [LEVEL_SUFFIX.sub("", text) for _, text in legend]], main=0
    )


def _is_level(description: str) -> bool:
    return bool(LEVEL_SUFFIX.search(description)) or not _FORMULA.search(fold(description))

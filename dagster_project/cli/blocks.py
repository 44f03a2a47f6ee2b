"""The bulletin's blocks in the terminal. Charts and folded detail are left to the page."""

from collections.abc import Iterable

from dagster_project.cli.terminal import show, show_table
from underlying.bulletin.blocks import Block, Heading, Keys, Notice, Paragraph, Table, Tabs
from underlying.bulletin.tables import grid
from underlying.language import Language


def show_blocks(blocks: Iterable[Block]) -> None:
    for block in blocks:
        match block:
            case Heading(text):
                show(f"\n{text}", "bold underline")
            case Paragraph(text) | Notice(text):
                show(f"\n{text}", "yellow" if isinstance(block, Notice) else "")
            case Keys(figures):
                show()
                for key in figures:
                    show(f"{key.label}: {key.value}" + f" ({key.note})" * bool(key.note))
            case Table():
                _show_exhibit(block)
            case Tabs(choices):
                # As on paper: the choice that the page opens on.
                for label, chosen in list(choices.items())[:1]:
                    if any(isinstance(one, Table | Paragraph | Keys) for one in chosen):
                        show(f"\n{label}", "underline")
                    show_blocks(chosen)


def _show_exhibit(table: Table) -> None:
    cells = grid(table, Language())
    upper = [f"{heading}\n" for heading, span in cells.groups for _ in range(span)]
    headers = [
        above + column.heading
        for above, column in zip(upper or [""] * len(cells.columns), cells.columns, strict=True)
    ]
    columns = [
        [cell + "*" * star for cell, star in zip(column.cells, column.is_starred, strict=True)]
        for column in cells.columns
    ]
    show(f"\n{table.title}" + f" ({table.unit})" * bool(table.unit), "bold")
    figures = [place for place, column in enumerate(cells.columns, 1) if column.is_number]
    show_table([cells.corner, *headers], zip(cells.rows, *columns, strict=True), right=figures)
    if table.note:
        show(table.note, "dim")

"""Putting measured tables into the manual."""

import re
from pathlib import Path

import pandas as pd

DOCS = Path(__file__).resolve().parents[1] / "docs"


def markdown(cells: pd.DataFrame, corner: str) -> str:
    rows = [[corner, *cells.columns], ["---", *["---:"] * cells.shape[1]]]
    rows += [list(row) for row in cells.itertuples()]
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in rows)


def rewrite_section(page: str, name: str, text: str) -> None:
    """Replace what stands between `<!-- name -->` and `<!-- /name -->`."""
    path = next(DOCS.rglob(page))
    pattern = re.compile(f"(<!-- {name} -->).*(<!-- /{name} -->)", re.DOTALL)
    rewritten, count = pattern.subn(lambda m: f"{m[1]}\n{text}\n{m[2]}", path.read_text("utf-8"))
    if not count:
        raise SystemExit(f"{path} has no section marked {name}.")
    path.write_text(rewritten, "utf-8")

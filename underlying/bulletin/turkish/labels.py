"""The labels of the shipped specs' series and models, in Turkish."""

import re
from functools import cache
from typing import Any

import pandas as pd

from underlying.bulletin.study import Results
from underlying.toml_file import shipped_toml

_LABELS = ("label", "variant")


@cache
def _catalogue() -> dict[str, str]:
    return {": ": ": ", ", ": ", "} | shipped_toml(__package__, "labels.toml")


def label_in_turkish(label: str) -> str:
    """The whole label in Turkish, or else as it is."""
    parts = [_catalogue().get(part) for part in re.split("(: |, )", label)]
    return label if None in parts else "".join(map(str, parts))


class TurkishResults(Results):
    """A study's results, with their labels in Turkish."""

    def read(self, table: str, /, **equal: Any) -> pd.DataFrame:
        return _relabelled(super().read(table, **equal))

    def history(self, table: str, /, **equal: Any) -> pd.DataFrame:
        return _relabelled(super().history(table, **equal))


def _relabelled(rows: pd.DataFrame) -> pd.DataFrame:
    columns = [name for name in _LABELS if name in rows]
    return rows.assign(**{name: rows[name].map(label_in_turkish) for name in columns})

"""Null distributions: from the shipped grid, or else simulated once and then remembered."""

import hashlib
import json
import logging
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from underlying.persistence import grid, simulation
from underlying.persistence.settings import Settings

# Raise this whenever a statistic or its simulation changes, so that no old table is reused,
# and run make_grid.
_REVISION = 2

logger = logging.getLogger(__name__)


class Nulls:
    """The tables of one set of settings, kept in memory and, given a `folder`, on disk."""

    def __init__(self, settings: Settings | None = None, folder: Path | None = None) -> None:
        self.settings = settings or Settings()
        self._folder = folder
        self._tables: dict[str, pd.DataFrame] = {}

    def ratio(self, length: int, trend: bool) -> pd.DataFrame:
        """Critical values of the ratio statistics, by significance level."""
        return self._table(
            "ratio", length, trend, lambda: simulation.ratio_null(length, trend, self.settings)
        )

    def hlt(self, length: int, trend: bool) -> pd.DataFrame:
        """The constants b of the Harvey-Leybourne-Taylor modification, by significance level."""
        return self._table(
            "hlt",
            length,
            trend,
            lambda: simulation.hlt_constants(
                self.ratio(length, trend), length, trend, self.settings
            ),
        )

    def regression(self, length: int, trend: bool) -> pd.DataFrame:
        """Critical values of the regression statistics, by significance level."""
        return self._table(
            "regression",
            length,
            trend,
            lambda: simulation.regression_null(length, trend, self.settings),
        )

    def _table(
        self, kind: grid.Kind, length: int, trend: bool, simulate: Callable[[], pd.DataFrame]
    ) -> pd.DataFrame:
        key = repr((_REVISION, grid.bearing_on(kind, self.settings)))
        name = f"{kind}-{length}-{'trend' if trend else 'constant'}-{_digest(key)[:12]}"
        if name not in self._tables:
            shipped = grid.look_up(kind, length, trend, self.settings)
            self._tables[name] = self._remember(name, simulate) if shipped is None else shipped
        return self._tables[name]

    def _remember(self, name: str, simulate: Callable[[], pd.DataFrame]) -> pd.DataFrame:
        path = self._folder / f"{name}.jsonl" if self._folder else None
        table = _read(path) if path else None
        if table is None:
            table = simulate()
            if path:
                _write(path, table)
        return table


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _read(path: Path) -> pd.DataFrame | None:
    """The stored table, or None where it is absent or fails the checksum on its first line."""
    if not path.is_file():
        return None
    checksum, _, body = path.read_text("ascii", errors="replace").partition("\n")
    if checksum != json.dumps(_digest(body)):
        logger.warning("The cached table %s is damaged, so it is simulated again.", path)
        return None
    stored = json.loads(body)
    levels = pd.Index(stored["index"], name="level")
    return pd.DataFrame(np.array(stored["data"]), levels, stored["columns"])


def _write(path: Path, table: pd.DataFrame) -> None:
    body = json.dumps(table.to_dict("split"))
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", dir=path.parent, suffix=".part", delete=False) as file:
        file.write(f"{json.dumps(_digest(body))}\n{body}")
    Path(file.name).replace(path)

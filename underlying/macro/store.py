"""Series by code and vintage, and the choice among several releases of one code."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatch
from functools import cached_property
from pathlib import PurePath

import numpy as np
import pandas as pd

from underlying.errors import InputError
from underlying.macro.frequency import FINEST_FIRST, MONTHS, Frequency, last_month, release_dates

# Two releases are on one base where they agree this closely, which allows for rounding.
SAME_BASE = 0.002
# Revisions are smaller than this; a wider gap means a new base or another series.
LARGEST_REVISION = 0.10


def series_key(code: str) -> str:
    """The form in which codes are compared: `TP_FG_J0`, `TP FG J0` and `fg.j0` are one code."""
    text = unicodedata.normalize("NFC", code).replace("İ", "I").strip().upper()
    return re.sub(r"[._\s]+", ".", text).removeprefix("TP.")


@dataclass(frozen=True)
class Release:
    """One series as one file gives it. `values` has no gaps and is sorted by date."""

    code: str
    frequency: Frequency
    values: pd.Series
    file: str = ""
    is_simulated: bool = False
    is_given: bool = False  # named on the command line, so preferred to what was stored before

    @cached_property
    def vintage(self) -> pd.Timestamp:
        return last_month(self.values.index[-1], self.frequency)


@dataclass(frozen=True)
class Selection:
    """A code's values, and what the other releases of it showed."""

    values: pd.Series
    frequency: Frequency
    files: tuple[str, ...]
    rebased: list[str] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)


class MissingSeries(InputError):
    """A code that no stored file holds at a usable frequency."""


class Store:
    """Every release of every series. Of two that end together, the later one given wins."""

    def __init__(self, releases: Iterable[Release]) -> None:
        self._by_code: dict[str, list[Release]] = defaultdict(list)
        for release in releases:
            self._by_code[series_key(release.code)].append(release)
        marks = {r.is_simulated for found in self._by_code.values() for r in found}
        if len(marks) > 1:
            raise InputError("Simulated and real series cannot be used together.")
        self.is_simulated = marks == {True}

    @property
    def codes(self) -> list[str]:
        return sorted(self._by_code)

    def releases(self, code: str) -> list[Release]:
        return list(self._by_code.get(series_key(code), []))

    def select(
        self,
        code: str,
        frequency: Frequency = "monthly",
        file: str | None = None,
        as_of: pd.Timestamp | None = None,
        lag_days: int = 0,
        formerly: Sequence[str] = (),
    ) -> Selection:
        """The newest release, or with `as_of` the earliest that holds what was out that day.

        Older releases lengthen its history only where they are on the same base. Those under
        the codes that it had `formerly` count as its own.
        """
        usable = self._usable([*formerly, code], frequency, file)
        pool = [release for release in usable if release.is_given] or usable
        chosen = _newest(pool) if as_of is None else _of_the_day(pool, as_of, lag_days)
        values, files, rebased, conflicts = chosen.values, [chosen.file], [], []
        others = [r for r in usable if r is not chosen and r.frequency == chosen.frequency]
        for other in sorted(others, key=lambda r: r.vintage)[::-1]:
            kind, ratio = _compare(values, other.values)
            if kind == "rebased":
                rebased.append(f"{chosen.file} is {ratio:.4g} times {other.file}")
            is_rival = other.file != chosen.file and other.is_given == chosen.is_given
            is_rival &= series_key(other.code) == series_key(chosen.code)
            if kind == "different" and is_rival:
                conflicts.append(f"{chosen.file} and {other.file}")
            earlier = other.values[other.values.index < values.index[0]]
            if len(earlier) and _joins(values, other.values):
                values = pd.concat([earlier, values])
                files.append(other.file)
        return Selection(values, chosen.frequency, tuple(files), rebased, conflicts)

    def _usable(self, codes: list[str], frequency: Frequency, file: str | None) -> list[Release]:
        found, code = [r for code in codes for r in self.releases(code)], " or ".join(codes)
        if file:
            found = [r for r in found if fnmatch(PurePath(r.file).name.lower(), file.lower())]
        if not found:
            raise MissingSeries(f"no file {f'named {file} ' if file else ''}holds {code}")
        limit = FINEST_FIRST.index(frequency)
        usable = [r for r in found if FINEST_FIRST.index(r.frequency) <= limit]
        if not usable:
            raise MissingSeries(f"{code} is {found[0].frequency}, and {frequency} data are needed")
        return usable


def _newest(releases: list[Release]) -> Release:
    def rank(release: Release) -> tuple[pd.Timestamp, int, pd.Timestamp]:
        return release.vintage, FINEST_FIRST.index(release.frequency), release.values.index[-1]

    return max(releases[::-1], key=rank)


def _of_the_day(releases: list[Release], as_of: pd.Timestamp, lag_days: int) -> Release:
    def lacks_nothing(release: Release) -> bool:
        frequency = release.frequency if release.frequency in MONTHS else "monthly"
        following = pd.DatetimeIndex([release.vintage + pd.DateOffset(months=1)])
        is_current = release_dates(following, frequency, lag_days)[0] > as_of
        return is_current and release.values.index[0] < as_of

    complete = [release for release in releases if lacks_nothing(release)]
    if not complete:
        return _newest(releases)
    earliest = min(release.vintage for release in complete)
    return _newest([release for release in complete if release.vintage == earliest])


def _overlap(newer: pd.Series, older: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    common = newer.index.intersection(older.index)
    return newer[common].to_numpy(), older[common].to_numpy()


def _compare(newer: pd.Series, older: pd.Series) -> tuple[str, float]:
    """Whether two releases are one series `revised`, one series `rebased`, or `different`."""
    new, old = _overlap(newer, older)
    if not len(new):
        return "revised", 1.0
    if (new > 0).all() and (old > 0).all():
        ratio = float(np.median(new / old))
        scatter = np.median(np.abs(new / old / ratio - 1))
        if abs(ratio - 1) > max(0.02, 10 * scatter):
            return "rebased", ratio
    gap = np.median(np.abs(new - old))
    return "different" if gap > LARGEST_REVISION * np.median(np.abs(new)) else "revised", 1.0


def _joins(newer: pd.Series, older: pd.Series) -> bool:
    """Whether the older release can go in front: no overlap, or agreement where they meet."""
    new, old = _overlap(newer, older)
    return bool(np.allclose(new[:3], old[:3], rtol=SAME_BASE, atol=0))

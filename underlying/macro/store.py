"""Series by code and vintage, and the choice among several releases of one code."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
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
    aliases: tuple[str, ...] = ()  # its other headings, which serve where no file has such a code
    notes: tuple[str, ...] = ()  # what was left out of its file

    @property
    def keys(self) -> set[str]:
        """List every code under which this series can be found."""
        return set(map(series_key, (self.code, *self.aliases)))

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
    notes: list[str] = field(default_factory=list)
    """How a short release was lengthened, and what it could not be lengthened by."""


class MissingSeries(InputError):
    """A code that no stored file holds at a usable frequency."""


class Store:
    """Every release of every series. Of two that end together, the one given later is used."""

    def __init__(self, releases: Iterable[Release]) -> None:
        self._by_code: dict[str, list[Release]] = defaultdict(list)
        self._by_alias: dict[str, list[Release]] = defaultdict(list)
        for release in releases:
            self._by_code[series_key(release.code)].append(release)
            for alias in set(map(series_key, release.aliases)):
                self._by_alias[alias].append(release)
        marks = {r.is_simulated for found in self._by_code.values() for r in found}
        if len(marks) > 1:
            raise InputError("Simulated and real series cannot be used together.")
        self.is_simulated = marks == {True}

    @property
    def codes(self) -> list[str]:
        return sorted(self._by_code)

    def releases(self, code: str) -> list[Release]:
        key = series_key(code)
        return list(self._by_code.get(key) or self._by_alias.get(key, []))

    def select(
        self,
        code: str,
        frequency: Frequency = "monthly",
        file: str | None = None,
        as_of: pd.Timestamp | None = None,
        lag_days: int = 0,
        formerly: Sequence[str] = (),
    ) -> Selection:
        """Select the newest release, or with `as_of` the earliest that covers that day's data.

        Other releases on its base supply the periods that it lacks. Those under the codes that
        it had `formerly` count as its own.
        """
        usable = self._usable([*formerly, code], frequency, file)
        pool = [release for release in usable if release.is_given] or usable
        chosen = _newest(pool) if as_of is None else _of_the_day(pool, as_of, lag_days)
        found = Selection(chosen.values, chosen.frequency, (chosen.file,))
        others = sorted((r for r in usable if r is not chosen), key=lambda r: r.vintage)[::-1]
        for other in others:
            if other.frequency == chosen.frequency:
                found = _combined(found, chosen, other, may_reach_on=as_of is None)
        if as_of is None and not (found.rebased or found.conflicts):
            found.notes.extend(_shortfall(found, others))
        return found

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


def _combined(found: Selection, chosen: Release, other: Release, may_reach_on: bool) -> Selection:
    values, theirs = found.values, other.values
    kind, ratio = _compare(values, theirs)
    is_rival = other.file != chosen.file and other.is_given == chosen.is_given
    if kind == "rebased":
        found.rebased.append(f"{chosen.file} is {ratio:.4g} times {other.file}")
    elif kind == "different" and is_rival and series_key(other.code) == series_key(chosen.code):
        found.conflicts.append(f"{chosen.file} and {other.file}")
    new, old = _overlap(values, theirs)
    agrees = np.allclose(new[:3], old[:3], rtol=SAME_BASE, atol=0)
    is_small_pull = may_reach_on and theirs.index[0] < chosen.values.index[0]
    if agrees and kind == "revised":
        extra = theirs if is_small_pull else theirs[: values.index[-1]]
    else:
        extra = theirs[: values.index[0]] if agrees or kind == "revised" else theirs[:0]
    extra = extra[~extra.index.isin(values.index)]
    if extra.empty:
        return found
    if not len(new):
        found.notes.append(
            f"{chosen.file} is joined to {other.file} with no period in common, so nothing shows "
            "that they share a base. Give a file that overlaps the other"
        )
    if not agrees:
        # The revision is carried back, so that the join adds no step of its own.
        # A wide gap in the first period is a corrected figure, and says nothing of the level.
        is_scaled = (theirs > 0).all() and abs(new[0] / old[0] - 1) < LARGEST_REVISION
        extra = extra * (new[0] / old[0]) if is_scaled else extra
        how = f"scaled by {new[0] / old[0]:.4g}" if is_scaled else "as they are"
        found.notes.append(
            f"{chosen.file} starts in {values.index[0]:%Y-%m} and revises {other.file}, whose "
            f"{len(extra)} earlier values are put before it, {how}"
        )
    values = pd.concat([extra, values]).sort_index()
    return replace(found, values=values, files=(*found.files, other.file))


def _shortfall(found: Selection, others: list[Release]) -> list[str]:
    """A note if another release has months that the selection lacks."""
    first, last = found.values.index[0], last_month(found.values.index[-1], found.frequency)
    for other in others:
        start = other.values.index[0]
        if start < first - pd.DateOffset(months=3) or other.vintage > last:
            return [
                f"{found.files[0]} gives {first:%Y-%m} to {last:%Y-%m}; {other.file} has "
                f"{start:%Y-%m} to {other.vintage:%Y-%m}, and is not joined to it"
            ]
    return []

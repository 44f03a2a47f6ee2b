"""Taking in CPI files from paths, the inbox, the live source or the demo."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import astuple, replace
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from underlying.basket.releases import Holding, holdings
from underlying.economy import Economy
from underlying.errors import InputError
from underlying.settings import load_settings
from underlying.sources import CpiFile
from underlying.sources.document import words_in
from underlying.sources.eurostat.reader import read_hicp
from underlying.sources.evds_codes import cpi_series
from underlying.sources.official import read_cpi_or_official
from underlying.sources.plain_basket import read_basket
from underlying.sources.specials import special_code
from underlying.sources.table import listed
from underlying.sources.text import fold
from underlying.warehouse.cache import recall, remember
from underlying.warehouse.home import Home
from underlying.warehouse.intake import Files, Offer, offered_files
from underlying.warehouse.snapshots import Snapshot, Snapshots
from underlying.warehouse.tenancy import SUBJECT

_BY_HAND = ("file", "inbox", "demo")
# A file with no more series than this is someone's own pull, and not one of TurkStat's tables.
_SMALL_PULL = 13
# A refresh plans twice, first to see whether a new file corrects an earlier month.
_read_turkstat = lru_cache(maxsize=4)(read_cpi_or_official)


class Intake(Files[CpiFile]):
    def __init__(self, home: Home, economy: Economy | None = None) -> None:
        economy = economy or load_settings(home.settings_file).economy
        super().__init__(
            Snapshots(home, SUBJECT), partial(_read, economy), partial(_may_be_release, economy)
        )
        self._page = (
            "docs/how-to/getting-data.md" if economy.has("tree") else "docs/how-to/economies.md"
        )
        self._home = home
        self._holdings = recall(home, "cpi-holdings")

    def take(self, content: bytes, name: str, source: str) -> None:
        self._take([Offer(content, name, source)])

    def take_path(self, path: Path) -> None:
        if not self.take_folder(path, "file"):
            raise InputError(
                f"{path} holds no CPI file. {self._page} lists the ones that can be read."
                + "".join(f"\n{note}" for note in self.notes)
            )

    def take_folder(self, folder: Path, source: str) -> int:
        """The number of CPI files in it. Other files are skipped with a note."""
        # `--from .` must not offer the home's inbox or snapshots, rejected ones among them.
        return self._take(offered_files([folder], [self._home.root], source))

    def _take(self, offers: Iterable[Offer]) -> int:
        before = len(self.offered)
        taken = sum(map(self.offer, offers))
        self.notes += [f"Skipped: {self.unrelated.pop(name)}" for name in list(self.unrelated)]
        alike = defaultdict(list)
        for snapshot in self.offered[before:]:
            self.notes += self.file(snapshot).notes
            for note in self.file(snapshot).passed_over if snapshot.source != "demo" else ():
                alike[note.removeprefix(snapshot.file_name)].append(snapshot.file_name)
        self.notes += [f"{listed(names, 1)}{note}" for note, names in alike.items()]
        return taken

    def settle_repeats(self) -> None:
        """Deal with files that came again after another had replaced them.

        Loading a file twice changes nothing, so the user is told. A service that goes back to
        its earlier figures has corrected itself, so those count again.
        """
        stored, named = self.holdings(), {s.snapshot_id: s for s in self.lined_up()}
        came_now = self.again.keys() | {snapshot.snapshot_id for snapshot in self.offered}
        latest = {replace(h, snapshot_id="", first_month=""): h.snapshot_id for h in stored}
        replaced = {
            h.snapshot_id: latest[replace(h, snapshot_id="", first_month="")] for h in stored
        }
        for snapshot_id, (snapshot, source) in self.again.items():
            if (winner := replaced.get(snapshot_id, snapshot_id)) in came_now:
                continue
            if source in _BY_HAND:
                self.notes.append(
                    f"{snapshot.file_name} was loaded before, and {named[winner].file_name} has "
                    f"replaced it. `underlying snapshots --withdraw {winner[:12]}` undoes that."
                )
            elif named[winner].source not in _BY_HAND:
                self.offered.append(replace(snapshot, sequence=None))

    def file(self, snapshot: Snapshot) -> CpiFile:
        return self.contents(snapshot) or CpiFile()

    def holdings(self) -> list[Holding]:
        """What the accepted and offered files hold, in order of loading."""
        snapshots = self.lined_up()
        if unread := [s for s in snapshots if s.snapshot_id not in self._holdings]:
            for snapshot in unread:
                if file := self.contents(snapshot):
                    held = holdings(snapshot.snapshot_id, file)
                    self._holdings[snapshot.snapshot_id] = [astuple(one) for one in held]
            remember(self._home, "cpi-holdings", self._holdings)
        return [Holding(*one) for s in snapshots for one in self._holdings.get(s.snapshot_id, ())]


def read_release(economy: Economy, content: bytes, name: str) -> CpiFile:
    """By the reader of the economy's source."""
    if economy.source == "eurostat":
        return read_hicp(content, name, economy)
    return (read_basket if economy.source == "files" else _read_turkstat)(content, name)


def _may_be_release(economy: Economy, offer: Offer) -> bool:
    return economy.source != "turkstat" or _is_needed(offer.content)


def _read(economy: Economy, content: bytes, name: str) -> tuple[CpiFile, bool]:
    file = read_release(economy, content, name)
    # In a whole release such a flaw is for the gates to name.
    if not file.is_listed and (flaw := _flaw(file)) and not _is_needed(content):
        raise InputError(f"{name} {flaw}. Download the whole table.")
    return file, file.is_simulated


def _flaw(file: CpiFile) -> str:
    for frame in (file.indices, file.specials):
        months = frame.loc[frame["index_level"] > 0, "month"].to_numpy().astype("datetime64[M]")
        if (
            frame.duplicated(["code", "month"]).any()
            or (np.diff(np.unique(months)).astype(int) > 1).any()
        ):
            return "repeats or skips months"
    totals = file.weights.groupby(["year", file.weights["code"].str.len()])["weight_pct"].sum()
    return "has weights that do not sum to 100" if (totals - 100).abs().gt(0.1).any() else ""


def _is_needed(content: bytes) -> bool:
    """Whether a damaged file may be a release, in whose place an older one must not be built."""
    if (words := words_in(content)) is None:
        return True
    named = {
        w
        for w in words
        if re.fullmatch(r"0\d{4,6}|1\d{3,4}", w) or special_code(w) or cpi_series(w)
    }
    is_ours = any(re.search("index level|weight|agirlik|obs value", fold(word)) for word in words)
    return is_ours or len(named) > _SMALL_PULL

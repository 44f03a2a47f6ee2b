"""Taking in CPI files from paths, the inbox, the live source or the demo."""

from dataclasses import astuple, replace
from pathlib import Path

from underlying.basket.releases import Holding, holdings
from underlying.errors import InputError, UnrecognisedFile
from underlying.sources import CpiFile, read_file
from underlying.sources.official import read_cpi_or_official
from underlying.warehouse.cache import recall, remember
from underlying.warehouse.home import Home
from underlying.warehouse.inbox import files_in
from underlying.warehouse.snapshots import Snapshot, Snapshots, content_id

SUBJECT = "cpi"
_BY_HAND = ("file", "inbox", "demo")


class Intake:
    """Keeps each offered file as a snapshot, and reads it at most once."""

    def __init__(self, home: Home) -> None:
        self._home = home
        self._snapshots = Snapshots(home, SUBJECT)
        self._files: dict[str, CpiFile] = {}
        self._holdings = recall(home, "cpi-holdings")
        self._again: dict[str, tuple[Snapshot, str]] = {}
        self.offered: list[Snapshot] = []
        self.notes: list[str] = []

    def take(self, content: bytes, name: str, source: str) -> None:
        snapshot_id = content_id(content)
        known = self._snapshots.find(snapshot_id)
        if known and known.sequence is not None:
            self._again[snapshot_id] = self._snapshots.keep(content, name, source, False), source
            return
        if source != "file" and self._snapshots.is_withdrawn(snapshot_id):
            self.notes.append(f"Skipped {name}, which was withdrawn. --from takes it back.")
            return
        file = self._files[snapshot_id] = read_cpi_or_official(content, name)
        self.notes += file.notes
        self.offered.append(self._snapshots.keep(content, name, source, file.is_simulated))

    def take_path(self, path: Path) -> None:
        if not path.exists():
            raise InputError(f"{path} does not exist. Give --from a file or a folder.")
        if not path.is_dir():
            self.take(read_file(path), path.name, "file")
        elif not self.take_folder(path, "file"):
            raise InputError(
                f"{path} holds no CPI file. docs/getting-data.md lists the ones that can be read."
                + "".join(f"\n{note}" for note in self.notes)
            )

    def take_folder(self, folder: Path, source: str) -> int:
        """The number of CPI files in it. Other files are skipped with a note."""
        taken = 0
        # `--from .` must not offer the home's own snapshots, rejected ones among them.
        surrounds_home = not folder.resolve().is_relative_to(self._home.root)
        for path in files_in(folder):
            if surrounds_home and path.resolve().is_relative_to(self._home.root):
                continue
            try:
                self.take(read_file(path), path.name, source)
                taken += 1
            except UnrecognisedFile as error:
                self.notes.append(f"Skipped: {error}")
        return taken

    def settle_repeats(self) -> None:
        """Deal with files that came again after another had replaced them.

        Loading a file twice changes nothing, so the user is told. A service that goes back to
        its earlier figures has corrected itself, so those count again.
        """
        stored, named = self.holdings(), {s.snapshot_id: s for s in self.lined_up()}
        came_now = self._again.keys() | {snapshot.snapshot_id for snapshot in self.offered}
        latest = {(h.base_year, h.kind, h.digits, h.last_month): h.snapshot_id for h in stored}
        replaced = {
            h.snapshot_id: latest[h.base_year, h.kind, h.digits, h.last_month] for h in stored
        }
        for snapshot_id, (snapshot, source) in self._again.items():
            if (winner := replaced.get(snapshot_id, snapshot_id)) in came_now:
                continue
            if source in _BY_HAND:
                self.notes.append(
                    f"{snapshot.file_name} was loaded before, and {named[winner].file_name} has "
                    f"replaced it. `underlying snapshots --withdraw {winner[:12]}` undoes that."
                )
            elif named[winner].source not in _BY_HAND:
                self.offered.append(replace(snapshot, sequence=None))

    def lined_up(self) -> list[Snapshot]:
        return self._snapshots.line_up(self.offered)

    def file(self, snapshot: Snapshot) -> CpiFile:
        if snapshot.snapshot_id not in self._files:
            content = self._snapshots.content(snapshot)
            self._files[snapshot.snapshot_id] = read_cpi_or_official(content, snapshot.file_name)
        return self._files[snapshot.snapshot_id]

    def holdings(self) -> list[Holding]:
        """What the accepted and offered files hold, in order of loading."""
        snapshots = self.lined_up()
        if unread := [s for s in snapshots if s.snapshot_id not in self._holdings]:
            for snapshot in unread:
                held = holdings(snapshot.snapshot_id, self.file(snapshot))
                self._holdings[snapshot.snapshot_id] = [astuple(one) for one in held]
            remember(self._home, "cpi-holdings", self._holdings)
        return [Holding(*one) for s in snapshots for one in self._holdings[s.snapshot_id]]

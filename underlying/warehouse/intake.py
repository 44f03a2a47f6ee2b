"""The one way in for files, the CPI's and the studies': each is read once and kept."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from underlying.errors import InputError, UnrecognisedFile
from underlying.sources.limits import TooLarge, read_file
from underlying.warehouse.home import Home
from underlying.warehouse.inbox import files_in
from underlying.warehouse.snapshots import Snapshot, Snapshots, content_id

Contents = TypeVar("Contents")


@dataclass(frozen=True)
class Offer:
    content: bytes
    name: str
    source: str
    # A folder may hold other things, which are skipped. A file named by itself must be data.
    may_skip: bool = False
    too_large: TooLarge | None = None


def offered_files(
    paths: Iterable[Path], leave_out: Collection[Path] = (), source: str = "file"
) -> Iterator[Offer]:
    """The files named, and those in the folders named, except `leave_out` and all below it."""
    for path in paths:
        if not path.exists():
            raise InputError(f"{path} does not exist. Give --from a file or a folder.")
        if not path.is_dir():
            yield Offer(read_file(path), path.name, source)
            continue
        folder = path.resolve()
        barred = [other for other in leave_out if not folder.is_relative_to(other)]
        for file in (f for f in files_in(folder) if not any(map(f.is_relative_to, barred))):
            name = file.relative_to(folder).as_posix()
            try:
                yield Offer(read_file(file), name, source, may_skip=True)
            except TooLarge as error:
                yield Offer(b"", name, source, True, error)


def state_of(home: Home) -> list[Path]:
    """A home may lie inside the folder of data. Only its inbox is data."""
    return [path for path in home.root.iterdir() if path != home.inbox]


class Files(Generic[Contents]):
    """One subject's files in a run. `is_needed` says whether a damaged one must stop it."""

    def __init__(
        self,
        snapshots: Snapshots,
        read: Callable[[bytes, str], tuple[Contents, bool]],
        is_needed: Callable[[Offer], bool],
    ) -> None:
        self.snapshots, self._read, self._is_needed = snapshots, read, is_needed
        self._contents: dict[str, Contents | None] = {}
        self.offered: list[Snapshot] = []
        self.again: dict[str, tuple[Snapshot, str]] = {}
        """Files that were accepted before, with the source that has offered them again."""
        self.unrelated: dict[str, str] = {}
        self.notes: list[str] = []

    def offer(self, offer: Offer) -> bool:
        """Whether the file is one of the subject's. `read` also says if it is simulated."""
        key, keep = content_id(offer.content), self.snapshots.keep
        known = self.snapshots.find(key)
        if known and known.sequence is not None:
            self.again[key] = keep(offer.content, offer.name, offer.source, False), offer.source
            return True
        if offer.source != "file" and self.snapshots.is_withdrawn(key):
            self.notes.append(f"Skipped {offer.name}, which was withdrawn. --from takes it back.")
            return True
        try:
            if offer.too_large:
                raise offer.too_large
            self._contents[key], is_simulated = self._read(offer.content, offer.name)
        except InputError as error:
            is_other = isinstance(error, UnrecognisedFile | TooLarge)
            if not offer.may_skip or (not is_other and self._is_needed(offer)):
                raise
            if isinstance(error, UnrecognisedFile):
                self.unrelated[offer.name] = str(error)
            else:
                self.notes.append(f"Skipped, as this run can do without it: {error}")
            return False
        self.offered.append(keep(offer.content, offer.name, offer.source, is_simulated))
        return True

    def lined_up(self) -> list[Snapshot]:
        return self.snapshots.line_up(self.offered)

    def contents(self, snapshot: Snapshot) -> Contents | None:
        """None, with a note, for a file that an earlier release took and this one refuses."""
        key = snapshot.snapshot_id
        if key not in self._contents:
            try:
                self._contents[key], _ = self._read(
                    self.snapshots.content(snapshot), snapshot.file_name
                )
            except InputError as error:
                self._contents[key] = None
                self.notes.append(
                    f"A stored file is left out: {error} "
                    f"`underlying snapshots --withdraw {key[:12]}` retires it."
                )
        return self._contents[key]

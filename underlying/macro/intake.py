"""Taking a study's files into the home as snapshots, and reading the store back from them."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePath

from underlying.errors import InputError
from underlying.macro.reader import read_macro
from underlying.macro.store import Release, series_key
from underlying.sources.document import words_in
from underlying.sources.table import listed
from underlying.sources.text import fold
from underlying.warehouse.home import Home
from underlying.warehouse.intake import Files, Offer, offered_files  # noqa: F401
from underlying.warehouse.snapshots import Snapshot, Snapshots

SUBJECT = "macro"
_TITLES = {"TUIK.GDP": "gayrisafi yurt ici hasila", "TUIK.IP": "sanayi uretim endeksi"}


@dataclass(frozen=True)
class Intake:
    snapshots: list[Snapshot]
    # By snapshot, in the order of loading.
    releases: dict[str, list[Release]]
    notes: list[str]


def take_in(home: Home, offers: Iterable[Offer], codes: Collection[str] | None = None) -> Intake:
    """Keep what is offered, and read it together with everything accepted before.

    A damaged file in a folder stops the run only if it names one of `codes`.
    """
    keys = None if codes is None else set(map(series_key, codes))
    files = Files(Snapshots(home, SUBJECT), _read, partial(_is_needed, keys))
    taken = list(map(files.offer, offers))
    unrelated = listed(list(files.unrelated), 4)
    if taken and not any(taken):
        raise InputError(
            " ".join(files.notes)
            or f"No file there holds dated series ({unrelated}). A plain table has a header "
            "row, a column of dates and a column for each series."
        )
    given = files.again.keys() | {snapshot.snapshot_id for snapshot in files.offered}
    snapshots = files.lined_up()
    releases = {
        s.snapshot_id: [replace(release, is_given=s.snapshot_id in given) for release in found]
        for s in snapshots
        if (found := files.contents(s))
    }
    notes = [f"Skipped, as they hold no dated series: {unrelated}."] * bool(unrelated) + files.notes
    for found in releases.values():
        if found[0].is_given and (
            keys is None or any(r.keys & keys for r in found) or not taken[1:]
        ):
            notes += found[0].notes
    return Intake(snapshots, releases, notes)


def _read(content: bytes, name: str) -> tuple[list[Release], bool]:
    found = read_macro(content, name)
    return found, found[0].is_simulated


def _is_needed(keys: set[str] | None, offer: Offer) -> bool:
    words = {PurePath(offer.name).stem, *(words_in(offer.content) or ())}
    text = fold(" ".join(word for word in words if len(word) > 20))
    is_titled = any(_TITLES.get(key.rpartition(".")[0], "?") in text for key in keys or ())
    return keys is None or is_titled or any(series_key(word) in keys for word in words)

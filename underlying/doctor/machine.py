"""Whether Java starts, and whether the home can be used."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator

import duckdb

from underlying.doctor.findings import Probe
from underlying.errors import UnderlyingError
from underlying.warehouse.home import Home
from underlying.warehouse.snapshots import Snapshots, subjects
from underlying.warehouse.state import newest_built

_ENOUGH_ROOM_BYTES = 500_000_000
_JAVA_SECONDS = 120
_START_JAVA = """
from underlying.seasonal.jvm import java
print(java("java.lang.System").getProperty("java.version"))
"""


def probe_java() -> Probe:
    """In a process of its own, since a Java that cannot start may abort it."""
    command = [sys.executable, "-c", _START_JAVA]
    try:
        ended = subprocess.run(command, capture_output=True, timeout=_JAVA_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        return Probe("Java", "start", "failed", detail=f"It did not start in {_JAVA_SECONDS} s.")
    said = (ended.stderr if ended.returncode else ended.stdout) or ended.stdout
    last = said.decode(errors="replace").strip().rpartition("\n")[2]
    return Probe("Java", "start", "failed" if ended.returncode else "ok", detail=last)


def probe_home(home: Home) -> Iterator[Probe]:
    """Nothing is written, and a home that does not exist yet is not made."""
    folder = next(path for path in (home.root, *home.root.parents) if path.exists())
    free = shutil.disk_usage(folder).free
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        yield Probe("Home", "folder", "failed", detail=f"{folder} is not a writable folder.")
        return
    detail = f"{home.root}, with {free / 1e9:.1f} GB free"
    yield Probe("Home", "folder", "ok" if free > _ENOUGH_ROOM_BYTES else "warning", detail=detail)
    try:
        newest = newest_built(home)
        yield Probe(
            "Home", "warehouse", "ok", *([newest.name] if newest else ["", "No vintage yet"])
        )
    except (UnderlyingError, duckdb.Error) as error:
        yield Probe("Home", "warehouse", "failed", detail=str(error))
    try:
        stores = [Snapshots(home, subject) for subject in subjects(home)]
        whole = [len(kept.content(snapshot)) for kept in stores for snapshot in kept.accepted()]
        yield Probe("Home", "snapshots", "ok", detail=f"{len(whole)} match their hashes")
    except UnderlyingError as error:
        yield Probe("Home", "snapshots", "failed", detail=str(error))

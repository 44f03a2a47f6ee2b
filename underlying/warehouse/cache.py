"""The home's cache: JSON that saves time and changes no result."""

import json
from pathlib import Path
from typing import Any

from underlying.warehouse.fingerprint import code_digest
from underlying.warehouse.home import Home, write_whole


def _path(home: Home, name: str) -> Path:
    return home.cache / f"{name}.json"


def recall(home: Home, name: str, version: object = None) -> dict[str, Any]:
    """What was remembered under this name and version. Without one, any edit forgets it."""
    if not _path(home, name).exists():
        return {}
    kept = json.loads(_path(home, name).read_bytes())
    return kept["values"] if kept["code"] == (version or code_digest()) else {}


def remember(home: Home, name: str, values: dict[str, Any], version: object = None) -> None:
    kept = {"code": version or code_digest(), "values": values}
    write_whole(_path(home, name), json.dumps(kept).encode())

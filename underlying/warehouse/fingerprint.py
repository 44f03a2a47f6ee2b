"""A digest of what results depend on, so that a run can tell when they are current."""

import hashlib
import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from underlying.warehouse.catalogue import sql_folder

_PACKAGES = ("underlying", "assets", "expectations")
_SOURCE_SUFFIXES = {".py", ".sql", ".toml", ".csv"}


@cache
def code_digest() -> str:
    """Changes with any edit. Results follow `underlying.versions` instead."""
    specs = [find_spec(package) for package in _PACKAGES]
    folders = [Path(spec.origin).parent for spec in specs if spec and spec.origin]
    files = {path for folder in [*folders, sql_folder()] for path in folder.rglob("*")}
    contents = [path.read_bytes() for path in files if path.suffix in _SOURCE_SUFFIXES]
    return hashlib.sha256(b"".join(sorted(contents))).hexdigest()


def fingerprint(*inputs: object) -> str:
    """The digest of any values that JSON can write."""
    text = json.dumps(inputs, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()

"""Keeping the services' replies for a bug report, without the keys."""

import os
import re
from pathlib import Path

import httpx

from underlying.errors import InputError
from underlying.sources.settings import EVDS_KEY, TURKSTAT_KEY

_TOKEN = re.compile(rb'("\w*token"\s*:\s*")([^"]+)')


def _spellings(letter: str) -> str:
    """A pattern for one letter of a key, as an address, JSON or a web page may escape it."""
    n = ord(letter)
    escaped = rf"%{n:02x}|\\u{n:04x}|&#0*{n};|&#x0*{n:x};|&(?:amp|lt|gt|quot|apos);"
    return rf"(?i:{escaped}|\\?{re.escape(letter)})"


class SavedReplies:
    """Writes each reply to a numbered file, and lists them in `requests.txt`."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._count = folder, 0
        keys = [os.environ.get(name, "").strip().strip("'\"") for name in (EVDS_KEY, TURKSTAT_KEY)]
        self._secrets = set(keys)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            if any(folder.iterdir()):
                raise InputError(f"{folder} is not empty. Give --save a new folder.")
        except OSError as error:
            raise InputError(f"Cannot save in {folder}: {error.strerror}.") from error

    def __call__(self, reply: httpx.Response, body: bytes) -> None:
        self._count += 1
        self._secrets |= {found[2].decode("latin-1") for found in _TOKEN.finditer(body)}
        name = f"reply-{self._count:03}.txt"
        self.add(name, body)
        line = f"{name} {reply.status_code} {reply.request.method} {reply.request.url}\n"
        self.add("requests.txt", line.encode())

    def add(self, name: str, content: bytes) -> None:
        # A service may quote the key back in its refusal.
        for secret in sorted(filter(None, self._secrets), key=len, reverse=True):
            content = re.sub("".join(map(_spellings, secret)).encode(), b"[removed]", content)
        with (self.folder / name).open("ab") as file:
            file.write(content)

"""Keeping the services' replies for a bug report, without the keys."""

import os
import re
from pathlib import Path
from urllib.parse import quote, quote_plus

import httpx

from underlying.errors import InputError
from underlying.sources.settings import EVDS_KEY, TURKSTAT_KEY

_TOKEN = re.compile(rb'("\w*token"\s*:\s*")([^"]+)')


class SavedReplies:
    """Writes each reply to a numbered file, and lists them in `requests.txt`."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._count = folder, 0
        keys = [os.environ.get(name, "").strip().strip("'\"") for name in (EVDS_KEY, TURKSTAT_KEY)]
        self._secrets = {spell(key).encode() for key in keys for spell in (str, quote, quote_plus)}
        try:
            folder.mkdir(parents=True, exist_ok=True)
            if any(folder.iterdir()):
                raise InputError(f"{folder} is not empty. Give --save a new folder.")
        except OSError as error:
            raise InputError(f"Cannot save in {folder}: {error.strerror}.") from error

    def __call__(self, reply: httpx.Response, body: bytes) -> None:
        self._count += 1
        self._secrets |= {found[2] for found in _TOKEN.finditer(body)}
        name = f"reply-{self._count:03}.txt"
        self.add(name, body)
        line = f"{name} {reply.status_code} {reply.request.method} {reply.request.url}\n"
        self.add("requests.txt", line.encode())

    def add(self, name: str, content: bytes) -> None:
        # A service may quote the key back in its refusal.
        for secret in sorted(filter(None, self._secrets), key=len, reverse=True):
            content = content.replace(secret, b"[removed]")
        with (self.folder / name).open("ab") as file:
            file.write(content)

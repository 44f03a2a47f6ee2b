"""The one way in which TOML is read: settings, specs and the data that ship with the product."""

import re
import tomllib
from importlib.resources import files
from typing import Any

from underlying.errors import InputError
from underlying.sources.text import decode_text

# What word processors and web pages put in the place of quotes, spaces and minus signs.
_LOOK_ALIKES = re.compile("[“”‘’\xa0\u200b−–]")


def parse_toml(text: str | bytes, origin: str) -> dict[str, Any]:
    """Text in any usual encoding. No message quotes it, since settings may hold a secret."""
    text = decode_text(text, origin) if isinstance(text, bytes) else text
    text = re.sub("\r+\n?", "\n", text.removeprefix("\ufeff"))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        hint = _hint(text, str(error))
        raise InputError(f"{origin} is not valid TOML: {error}. {hint}") from error


def shipped_toml(package: str, name: str) -> dict[str, Any]:
    return parse_toml(files(package).joinpath(name).read_bytes(), name)


def _hint(text: str, fault: str) -> str:
    number = re.search(r"at line (\d+)", fault)
    line = text.split("\n")[int(number[1]) - 1] if number else ""
    if odd := _LOOK_ALIKES.search(line):
        return f"That line has {odd[0]!r}; type plain quotes, spaces and minus signs."
    if "\\" in line:
        return "Write a path with forward slashes, or in single quotes."
    return "Correct it."

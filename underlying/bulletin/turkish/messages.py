"""A check's message in Turkish.

A warning is its findings, with semicolons between them, and then its remedy. Each finding is read
back against the English template that made it, and its values go into the Turkish one.
"""

import re
from dataclasses import dataclass
from functools import cache
from string import Formatter
from typing import Any

from underlying.bulletin.turkish.labels import label_in_turkish
from underlying.language import MINUS, Language
from underlying.toml_file import shipped_toml

_SAY = Language("tr")
# The fields that hold words of their own. Any other, such as a code or a file's name, is kept.
PHRASES = (
    *("detail", "error", "failure", "fault", "found", "how", "left_out_because"),
    *("needed", "problem", "reason"),
)
_DATES = {"%Y-%m": r"\d{4}-\d\d", "%Y-%m-%d": r"\d{4}-\d\d-\d\d"}
_NUMBER = r"[-+]?(?:[\d.]+(?:e[-+]\d+)?|inf|nan)"
# A colon ends a name, and leads to a phrase.
_NAME = r"(?:(?!: ).)+?"


@dataclass(frozen=True)
class _Template:
    pattern: re.Pattern[str]
    formats: dict[str, str]
    turkish: str
    rank: tuple[bool, int]


@cache
def _catalogue() -> dict[str, Any]:
    return shipped_toml(__package__, "checks.toml")


@cache
def _templates() -> list[_Template]:
    """Those that start with words come first, and then those with the most words."""
    pairs = _catalogue()["findings"] | _catalogue()["phrases"]
    found = [_template(english, turkish) for english, turkish in pairs.items()]
    return sorted(found, key=lambda template: template.rank, reverse=True)


def _template(english: str, turkish: str) -> _Template:
    pattern, formats, parts = "", {}, list(Formatter().parse(english))
    for words, name, form, _ in parts:
        pattern += re.escape(words)
        if name:
            formats[name] = form or ""
            is_text = name in (*PHRASES, "label")
            value = _DATES.get(form, _NUMBER) if form else ".*" if is_text else _NAME
            pattern += f"(?P<{name}>{value})"
    rank = (bool(parts[0][0]), sum(len(words) for words, *_ in parts))
    return _Template(re.compile(pattern, re.DOTALL), formats, turkish, rank)


def message_in_turkish(detail: str) -> str:
    """The `detail` of a row of mart.checks."""
    if description := _catalogue()["descriptions"].get(detail):
        return description
    remedies = _catalogue()["remedies"]
    remedy = max((one for one in remedies if detail.endswith(f". {one}")), key=len, default="")
    if not remedy:
        return detail
    findings = "; ".join(map(_phrase, detail.removesuffix(f". {remedy}").split("; ")))
    return f"{findings.removesuffix('.')}. {remedies[remedy]}"


def _phrase(text: str) -> str:
    for template in _templates():
        if found := template.pattern.fullmatch(text):
            values = {n: _value(n, found[n], form) for n, form in template.formats.items()}
            # A sign goes before the percent sign: −%1,5.
            return re.sub(f"%([{MINUS}+])", r"\1%", template.turkish.format(**values))
    return text


def _value(name: str, text: str, form: str) -> str:
    if form in _DATES:
        return _SAY.month(text) if form == "%Y-%m" else _SAY.day(text)
    if form:
        return text.replace(".", ",").replace("-", MINUS)
    if name == "label":
        return label_in_turkish(text)
    # A phrase may be another check's whole message.
    return _phrase(message_in_turkish(text)) if name in PHRASES else text

"""What may have taken the place of a code that EVDS no longer serves."""

import re
from contextlib import suppress
from difflib import SequenceMatcher
from typing import Any

import pandas as pd

from underlying.errors import SourceError
from underlying.sources.evds import Evds
from underlying.sources.text import fold

# Most groups are named after their codes' second part. These are not.
_GROUPS = {"GSYIH": ("bie_gsyhhyhe", "bie_gsyzhend"), "FE": ("bie_oktug2025",)}
_GROUPS |= {"FG": ("bie_tukfiy2025",), "DK": ("bie_dkdovytl",), "PBD": ("bie_pbpanal2",)}

_ALIKE = 0.5
_NEVER = pd.Timestamp("1900")

Entry = dict[str, Any]


def likely_successor(evds: Evds, code: str, label: str = "") -> str:
    """A sentence that names the live series most like it in its group, or empty text.

    `label` describes the series where the listing no longer does.
    """
    family = code.upper().split(".")[1]
    own = [entry for entry in _listing(evds, code) if entry["SERIE_CODE"] == code]
    groups = [entry.get("DATAGROUP_CODE") for entry in own]
    groups += _GROUPS.get(family.rstrip("0123456789"), (f"bie_{family.lower()}",))
    listings = [_listing(evds, group) for group in dict.fromkeys(filter(None, groups))]
    own += [entry for listed in listings for entry in listed if entry["SERIE_CODE"] == code]
    name = _name(own[0]) if own else label.replace("GDP", "Gross domestic product")
    rivals = next(filter(None, (_live(listed, code) for listed in listings)), None)
    if not rivals:
        return ""

    def likeness(entry: Entry) -> float:
        return 2 * _likeness(name, _name(entry)) + _likeness(code, entry["SERIE_CODE"])

    best, *others = sorted(rivals, key=likeness, reverse=True)[:3]
    if _likeness(name, _name(best)) < _ALIKE:
        nearest = ", ".join(f"{e['SERIE_CODE']} ({_name(e)})" for e in (best, *others))
        return f"No name in its group is much like its own. The nearest are {nearest}."
    rest = f", or else {' or '.join(entry['SERIE_CODE'] for entry in others)}" if others else ""
    return (
        f"Its likely successor is {best['SERIE_CODE']} ({_name(best)}){rest}. If it is the same "
        f'series, write code = ["{code}", "{best["SERIE_CODE"]}"] in the spec.'
    )


def _live(listed: list[Entry], dead: str) -> list[Entry]:
    newest = max(map(_end, listed), default=_NEVER)
    return [e for e in listed if e["SERIE_CODE"] != dead and (newest - _end(e)).days < 45]


def _listing(evds: Evds, code: str) -> list[Entry]:
    # The caller reports the dead code. A group that cannot be listed only means no suggestion.
    with suppress(SourceError):
        return evds.catalogue(code) if re.fullmatch(r"[\w.]+", str(code), re.ASCII) else []
    return []


def _name(entry: Entry) -> str:
    return " ".join(str(entry.get("SERIE_NAME_ENG") or entry.get("SERIE_NAME") or "").split())[:80]


def _end(entry: Entry) -> pd.Timestamp:
    end = pd.to_datetime(str(entry.get("END_DATE")), format="%d-%m-%Y", errors="coerce")
    return _NEVER if pd.isna(end) else end


def _likeness(first: str, second: str) -> float:
    return SequenceMatcher(None, fold(first), fold(second)).ratio()

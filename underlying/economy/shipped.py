"""The descriptions that ship with the product, and the `[economy]` section that builds on them."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from underlying.economy.description import Economy
from underlying.errors import InputError
from underlying.toml_file import shipped_toml

DEFAULT = "turkiye"
_FILES = ("turkiye.toml", "eurostat.toml")
_SHIPPED_ONLY = (
    *("source", "geo", "features", "bases", "old_base_until", "events", "groups", "composite"),
    "natural_gas",
)


@cache
def _tables() -> dict[str, dict[str, Any]]:
    """A file describes one economy, or several `members` that differ in a few fields."""
    found = {}
    for name in _FILES:
        common = shipped_toml(__package__, name)
        for code, own in common.pop("members").items():
            found[code.lower()] = {**common, "code": code, "geo": code, **own}
    return found


@cache
def shipped(code: str) -> Economy:
    """Give a shipped economy's description.

    Parameters
    ----------
    code : str
        `turkiye`, `euro-area`, or a country's two letters.

    Returns
    -------
    Economy
        Its description.

    Examples
    --------
    >>> underlying.economy.shipped("DE").name
    'Germany'
    """
    if code.lower() not in _tables():
        known = ", ".join(table["code"] for table in _tables().values())
        raise InputError(
            f"There is no economy {code!r}. Choose one of {known}, or describe your own basket "
            "as docs/how-to/economies.md shows"
        )
    return Economy.model_validate(_tables()[code.lower()])


def default_economy() -> Economy:
    """Give the economy of a home whose settings name none.

    Returns
    -------
    Economy
        Türkiye's description.

    Examples
    --------
    >>> underlying.economy.default_economy().publisher
    'TurkStat'
    """
    return shipped(DEFAULT)


def described(section: Mapping[str, Any]) -> Economy:
    """Describe your own basket, or with `code` a shipped economy and your changes to it.

    Parameters
    ----------
    section : dict
        The settings under `[economy]`.

    Returns
    -------
    Economy
        Its description.

    Examples
    --------
    >>> underlying.economy.described({"name": "Utopia", "headline": "all"}).headline
    'all'
    """
    if code := section.get("code"):
        base, fixed = shipped(str(code)), (*_SHIPPED_ONLY, "headline", "adjusted")
        fields = base.model_dump() | dict(section) | {"code": base.code}
        for name in ("exclusions", "trims"):
            if isinstance(section.get(name), Mapping):
                fields[name] = getattr(base, name) | section[name]
        economy = Economy.model_validate(fields)
    else:
        economy, fixed = Economy.model_validate(section), _SHIPPED_ONLY  # type: ignore[assignment]
        base = Economy(name=economy.name, headline=economy.headline)
    if changed := [name for name in fixed if getattr(economy, name) != getattr(base, name)]:
        raise InputError(f"{changed[0]} cannot be set here")
    return economy

"""A home holds one economy: choosing it, and refusing another."""

from underlying.economy import Economy, default_economy, shipped
from underlying.errors import InputError
from underlying.settings import load_settings
from underlying.sources.text import decode_text
from underlying.toml_file import parse_toml
from underlying.warehouse.cache import remember
from underlying.warehouse.home import Home, write_whole
from underlying.warehouse.snapshots import Snapshots
from underlying.warehouse.store import Store

SUBJECT = "cpi"
_OWN = "a basket of your own"


def _held(home: Home) -> str | None:
    """The economy of the accepted files. Those of the first release left no mark."""
    if not Snapshots(home, SUBJECT).accepted():
        return None
    mark = home.snapshots / "economy.txt"
    return mark.read_text("utf-8").strip() if mark.exists() else default_economy().code


def _refuse_other(home: Home, economy: Economy) -> None:
    if (held := _held(home)) not in (None, economy.code or _OWN):
        raise InputError(
            f"The home {home.root} holds {held}, and a home holds one economy. Give "
            f"{economy.name} a folder of its own with --home, and leave [economy] in this one's "
            "settings.toml as it was."
        )


def claim(home: Home, economy: Economy) -> None:
    """Mark the home as this economy's. Until files are accepted, another may take its place."""
    _refuse_other(home, economy)
    if _held(home) is None:
        write_whole(home.snapshots / "economy.txt", f"{economy.code or _OWN}\n".encode())
        # What a file holds depends on the economy that it was read for.
        remember(home, "cpi-holdings", {})


def choose(home: Home, code: str) -> None:
    """Put a shipped economy in the home's settings, so that later commands follow it."""
    try:
        wanted = shipped(code)
    except InputError as error:
        raise InputError(f"{error}.") from None
    path = home.settings_file
    if load_settings(path).economy.code == wanted.code:
        return
    _refuse_other(home, wanted)
    text = decode_text(path.read_bytes(), str(path)) if path.exists() else ""
    if "economy" in parse_toml(text, str(path)):
        raise InputError(
            f"{path} describes another economy than {wanted.code}. Remove its [economy], or give "
            f"{wanted.name} a folder of its own with --home."
        )
    home.create()
    write_whole(path, f'{text.rstrip()}\n\n[economy]\ncode = "{wanted.code}"\n'.lstrip().encode())


def stored_economy(store: Store, vintage: str | None = None) -> Economy:
    """As it was when the vintage, or else the newest, was built. The first release stored none."""
    rows = store.read("staging.economy", **({"vintage": vintage} if vintage else {}))
    return default_economy() if rows.empty else Economy.model_validate_json(rows["fields"].iloc[-1])

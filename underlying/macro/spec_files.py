"""Finding a study's spec: a shipped one by name, or a user's file, which may extend one."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from underlying.errors import InputError
from underlying.macro.spec import MacroSpec, validate_spec
from underlying.sources.limits import read_file
from underlying.toml_file import parse_toml

DEFAULT = "default"
_LIBRARY = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class SpecFile:
    # A shipped spec's name, or a user's file name with its suffix. It labels the results.
    name: str
    spec: Any
    content: bytes
    attachments: dict[str, bytes] = field(default_factory=dict)
    # The files behind all this, so that a folder holding them does not offer them as data.
    paths: tuple[Path, ...] = ()


def shipped_specs(study: str) -> dict[str, Path]:
    return {path.stem: path for path in sorted((_LIBRARY / study / "specs").glob("*.toml"))}


def load_spec(study: str, model: type[MacroSpec], wanted: str | Path | None = None) -> SpecFile:
    """Read the spec that `--spec` names, with its side files."""
    shipped = shipped_specs(study)
    name = str(wanted or DEFAULT)
    path = shipped.get(name) or Path(name).expanduser()
    if not path.is_file():
        raise InputError(
            f"There is no spec {name}. Give the path of a TOML file, or one of the specs that "
            f"ship with {study}: {', '.join(shipped)}."
        )
    name = name if name in shipped else path.with_suffix(path.suffix or ".toml").name
    content = read_file(path)
    spec = validate_spec(_resolved(content, name, shipped), model, f"The spec {name}")
    folders = [path.parent, _LIBRARY / study / "specs"]
    sides = {side: _side_file(side, folders, name) for side in spec.attachments}
    attachments = {side: read_file(found) for side, found in sides.items()}
    paths = tuple(found.resolve() for found in [path, *sides.values()])
    return SpecFile(name, spec, content, attachments, paths)


def _side_file(side: str, folders: list[Path], origin: str) -> Path:
    for folder in folders:
        if (folder / side).is_file():
            return folder / side
    raise InputError(f"The spec {origin} names the file {side}, which is not in {folders[0]}.")


def _resolved(content: bytes, name: str, shipped: dict[str, Path]) -> dict[str, Any]:
    own = parse_toml(content, f"The spec {name}")
    if "extends" not in own:
        return own
    parent = str(own.pop("extends"))
    if parent not in shipped:
        raise InputError(f"{name} extends {parent!r}, but the shipped specs are {list(shipped)}.")
    base = _resolved(read_file(shipped[parent]), parent, shipped)
    series = _by_name(base.get("series", []), parent)
    for dropped in _listed(own.pop("drop", [])):
        if series.pop(str(dropped), None) is None:
            raise InputError(f"{name} drops the series {dropped!r}, which {parent} does not have.")
    for key, entry in _by_name(own.get("series", []), name).items():
        kept = dict(series.get(key, {}))
        if {"code", "sum", "splice"} & set(entry):
            for origin in ("code", "formerly", "sum", "splice", "file", "times", "over"):
                kept.pop(origin, None)
        series[key] = kept | entry
    return _merged(base, own) | {"series": list(series.values())}


def _listed(value: Any) -> list:
    return value if isinstance(value, list) else [value]


def _by_name(entries: Any, origin: str) -> dict[str, dict[str, Any]]:
    tables = [e if isinstance(e, dict) else {"name": e} for e in _listed(entries)]
    named = {str(table["name"]): table for table in tables if "name" in table}
    if len(named) < len(tables):
        raise InputError(f"Each series in {origin} needs a `name` of its own.")
    return named


def _merged(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """Tables are merged key by key. Any other value, a list too, is replaced."""
    both = {k for k in own if isinstance(own[k], dict) and isinstance(base.get(k), dict)}
    return base | own | {key: _merged(base[key], own[key]) for key in both}

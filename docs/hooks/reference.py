"""Write docs/reference from the code. `make reference` runs this."""

import inspect
import json
from collections.abc import Iterator
from enum import EnumType
from importlib import import_module
from pathlib import Path
from typing import Any, get_args

import typer
from pydantic import BaseModel
from pydantic.fields import FieldInfo

import underlying
from dagster_project.cli import build_app
from underlying.settings import Settings
from underlying.sources.settings import ADDRESSES
from underlying.warehouse.dictionary import data_dictionary

FOLDER = Path(__file__).resolve().parents[1] / "reference"
_MARK = "<!-- Written by `make reference`. Change the code, and not this page. -->\n"
_COMMANDS = """\
# Commands

`underlying --version` prints the release. Every command takes `--home FOLDER`, the folder that
holds all state; the default is `UNDERLYING_HOME`, or else `./underlying-home`. The exit status is
0 when a command is done, 1 when it is refused or fails, and 2 for wrong usage.
"""
_SETTINGS = """\
# Settings

Settings go in `settings.toml` in the home. All are optional, and an unknown one is refused. The
next refresh rebuilds its vintage with them, and `underlying backfill` does the earlier ones. A
study's settings are in its spec instead.

```toml
[seasonal]
calendar = "turkish"

[dfm]
factors = "IC2"
```

| Environment variable | Meaning |
|---|---|
| `UNDERLYING_HOME` | The home, where `--home` is not given. |
| `TUIK_API_KEY`, `EVDS_API_KEY` | Keys for the live sources. They are never settings. |
| `UNDERLYING_WEBHOOK_URL` | Replaces `automation.webhook_url`, which keeps it out of the home. |
| `HTTPS_PROXY`, `SSL_CERT_FILE` | The proxy and the certificates for the live sources. |
"""
_LIBRARY = """\
# Library

`import underlying` is enough for everything on these pages. The examples run as tests, and start
from the home that `make demo` builds:

```python
from pathlib import Path

import numpy as np
import pandas as pd

import underlying

home = underlying.open_home("demo-home")
changes, weights = home.basket()
headline = home.measures()["CPI"]
```
"""
# The packages that an economist calls, by page. The others serve the pipeline.
_PACKAGES = {
    "measures": ("Measures and models", "measures trend factors seasonal evaluation basket"),
    "studies": ("Studies", "nowcast favar persistence regional"),
    "data": ("Reading and simulating data", "sources macro demo"),
}


def pages() -> dict[str, str]:
    written = {
        "commands.md": "\n".join([_COMMANDS, *_commands()]),
        "settings.md": "\n".join([_SETTINGS, *_settings()]),
        "library.md": "\n".join([_LIBRARY, *_front_door()]),
        **{f"library-{name}.md": _packages(*page) for name, page in _PACKAGES.items()},
    }
    return {name: _MARK + text for name, text in written.items()} | {"tables.md": data_dictionary()}


def _table(headings: list[str], rows: list[list[str]]) -> str:
    cells = [[" ".join(cell.split()).replace("|", r"\|") for cell in row] for row in rows]
    lines = [headings, ["---"] * len(headings), *cells]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _commands() -> Iterator[str]:
    group: Any = typer.main.get_command(build_app())
    for name, command in group.commands.items():
        yield f"## {name}\n\n{command.help}\n"
        if rows := [_option(one) for one in command.params if "--home" not in one.opts]:
            yield _table(["Option", "Meaning"], rows)


def _option(option: Any) -> list[str]:
    if option.param_type_name == "argument":
        return [f"`{option.name.upper()}`", option.help]
    choices = ", ".join(f"`{word}`" for word in _words_in(option.type_descriptor.annotation))
    value = "" if option.is_flag else f" {option.metavar or option.opts[0].strip('-').upper()}"
    default = getattr(option.default, "value", option.default)
    facts = [
        option.help,
        choices and f"Choices: {choices}.",
        default and f"The default is {default}.",
    ]
    return [f"`{', '.join(option.opts)}{value}`", " ".join(filter(None, facts))]


def _settings() -> Iterator[str]:
    for name, section in Settings.model_fields.items():
        yield from _section(name, _model_in(section.annotation), section)


def _section(name: str, model: Any, holder: FieldInfo) -> Iterator[str]:
    """A table of settings, and then those of the tables inside it."""
    shown = {key: field for key, field in model.model_fields.items() if field.description}
    if not shown:
        return
    kind = getattr(holder.annotation, "__origin__", None)
    heading = {tuple: f"[[{name}]]", dict: f"[{name}.NAME]"}.get(kind, f"[{name}]")
    yield f"## `{heading}`\n"
    rows = [[f"`{key}`", _default(key, field), _meaning(field)] for key, field in shown.items()]
    yield _table(["Setting", "Default", "Meaning"], rows)
    for key, field in shown.items():
        if inner := _model_in(field.annotation):
            yield from _section(f"{name}.{key}", inner, field)


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)


def _default(key: str, field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if key in ADDRESSES:
        return "the official one"
    value = field.get_default(call_default_factory=True)
    return "none" if value in (None, {}) else f"`{json.dumps(value, ensure_ascii=False)}`"


def _meaning(field: FieldInfo) -> str:
    words = [f'`"{word}"`' for word in _words_in(field.annotation)]
    return f"{field.description} {'Choices: ' + ', '.join(words) + '.' if words else ''}"


def _words_in(annotation: Any) -> list[str]:
    if isinstance(annotation, str):
        return [annotation]
    if isinstance(annotation, EnumType):
        return [member.value for member in annotation]
    return [word for part in get_args(annotation) for word in _words_in(part)]


def _entry(thing: Any, level: int) -> str:
    path = f"{thing.__module__}.{thing.__qualname__}"
    return f"::: {path}\n    options:\n      heading_level: {level}\n"


def _front_door() -> Iterator[str]:
    things = (underlying.open_home, underlying.from_files, underlying.core_measures)
    for thing in (*things, underlying.Published, underlying.display.Summary):
        yield _entry(thing, 2)


def _packages(title: str, names: str) -> str:
    parts = [f"# {title}\n\nThe examples start as on [the library's first page](library.md).\n"]
    for name in names.split():
        package = import_module(f"underlying.{name}")
        parts.append(f"## {package.__name__}\n\n{package.__doc__}\n")
        things = [getattr(package, one) for one in getattr(package, "__all__", ())]
        things = [one for one in things if inspect.isfunction(one) or inspect.isclass(one)]
        parts += [_entry(one, 3) for one in sorted(things, key=lambda one: isinstance(one, type))]
    return "\n".join(parts)


if __name__ == "__main__":
    for file_name, text in pages().items():
        (FOLDER / file_name).write_text(text, "utf-8")

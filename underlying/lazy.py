"""Letting a package offer names without importing them until they are used."""

import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any


def on_first_use(package: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`.

    They give its modules, and the names that its `__init__.py` imports under `TYPE_CHECKING`.
    """

    def find(name: str) -> Any:
        if not name.startswith("_"):
            if name in _modules(package):
                return import_module(f"{package}.{name}")
            if source := _sources(package).get(name):
                return getattr(import_module(source), name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find, lambda: sorted({*sys.modules[package].__all__, *_modules(package)})


def _modules(package: str) -> set[str]:
    from pkgutil import iter_modules

    return {module.name for module in iter_modules(sys.modules[package].__path__)}


def _sources(package: str) -> dict[str, str | None]:
    import ast
    import inspect

    statements = ast.walk(ast.parse(inspect.getsource(sys.modules[package])))
    imports = [statement for statement in statements if isinstance(statement, ast.ImportFrom)]
    return {name.name: statement.module for statement in imports for name in statement.names}

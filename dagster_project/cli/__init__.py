"""The `underlying` command. Exit status: 0 done, 1 refused or failed, 2 wrong usage."""

import gc
import os
import sys
from importlib import import_module
from importlib.util import find_spec
from pkgutil import iter_modules
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from underlying import __version__
from underlying.errors import UnderlyingError


class _PlainFlags:
    """Typer's help shows a flag as `--demo <bool>`, as if it took a value."""

    def get_params(self, ctx: Any) -> list[Any]:
        params = super().get_params(ctx)  # type: ignore[misc]
        for param in params:
            if getattr(param, "is_flag", False):
                param.metavar = " "
        return params


class _Command(_PlainFlags, TyperCommand):
    pass


class _Group(_PlainFlags, TyperGroup):
    pass


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"underlying {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Underlying inflation, from an economy's price indices to a DuckDB warehouse.",
        callback=_options,
        cls=_Group,
        no_args_is_help=True,
        add_completion=False,
        # Rich tracebacks would print local variables, and those may hold keys.
        pretty_exceptions_enable=False,
    )
    # The second is where users' own commands were first told to go.
    for package in filter(find_spec, ("dagster_project.cli.commands", "dagster_project.commands")):
        for module in iter_modules(import_module(package).__path__):
            found = import_module(f"{package}.{module.name}")
            context = getattr(found, "CONTEXT", None)
            app.command(module.name, cls=_Command, context_settings=context)(found.command)
    return app


def main() -> None:
    # The matrices are small: BLAS threads only fight the JVM's for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The imports make a million long-lived objects, which the default setting scans many times.
    gc.set_threshold(50_000, 20, 20)
    try:
        build_app()(prog_name="underlying")
    except UnderlyingError as error:
        from dagster_project.cli.terminal import notice

        notice(f"Error: {error}", style="red")
        sys.exit(1)

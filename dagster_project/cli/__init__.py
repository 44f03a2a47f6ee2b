"""The `underlying` command. Exit status: 0 done, 1 refused or failed, 2 wrong usage."""

import gc
import os
import sys
from importlib import import_module
from importlib.util import find_spec
from pkgutil import iter_modules

import typer

from underlying.errors import UnderlyingError


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Underlying inflation for Türkiye, from TurkStat's files to a DuckDB warehouse.",
        callback=lambda: None,
        no_args_is_help=True,
        add_completion=False,
        # Rich tracebacks would print local variables, and those may hold keys.
        pretty_exceptions_enable=False,
    )
    # The second is where users' own commands were first told to go.
    for package in filter(find_spec, ("dagster_project.cli.commands", "dagster_project.commands")):
        for module in iter_modules(import_module(package).__path__):
            app.command(module.name)(import_module(f"{package}.{module.name}").command)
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

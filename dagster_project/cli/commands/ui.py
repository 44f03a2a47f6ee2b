"""`underlying ui`."""

import os
import socket
import sys
from typing import Annotated

import typer

from dagster_project.cli.options import HomeOption
from dagster_project.instance import configure
from underlying.errors import InputError
from underlying.warehouse.home import HOME_VARIABLE, Home

HOST = "127.0.0.1"


def command(
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 3000,
    home: HomeOption = None,
) -> None:
    """Start Dagster's UI and its daemon on this home, until Ctrl-C."""
    from underlying.settings import load_settings

    located = Home.locate(home)
    load_settings(located.settings_file)
    configure(located)
    _require_free(port)
    print(f"The UI for {located.root} is starting at http://{HOST}:{port}", flush=True)
    environment = {
        "DAGSTER_HOME": str(located.dagster),
        HOME_VARIABLE: str(located.root),
        # Its advice to use `dg dev`, another package, is not for our users.
        "PYTHONWARNINGS": "ignore:Function `dev_command` is superseded",
    }
    arguments = ["dev", "--workspace", "workspace.yaml", "--host", HOST, "--port", str(port)]
    # Dagster reads a dagster.yaml and a .env in the working directory, so it runs in its own.
    os.chdir(located.dagster)
    os.execve(
        sys.executable, [sys.executable, "-m", "dagster", *arguments], os.environ | environment
    )


def _require_free(port: int) -> None:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((HOST, port))
        except OSError as error:
            raise InputError(
                f"Port {port} cannot be used: {error.strerror}. Choose another with --port."
            ) from error

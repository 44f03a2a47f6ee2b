"""`underlying snapshots`."""

from typing import Annotated

import typer

from dagster_project.cli.options import HomeOption
from underlying.errors import InputError
from underlying.warehouse.home import Home
from underlying.warehouse.snapshots import Snapshot, Snapshots, subjects

SHORT_ID = 12


def command(
    withdraw: Annotated[
        str | None,
        typer.Option(metavar="ID", help="Keep this file's bytes, but leave it out of later runs."),
    ] = None,
    home: HomeOption = None,
) -> None:
    """List the stored input files, or withdraw one that should not have been loaded."""
    from dagster_project.cli.terminal import announce_wait, show, show_table

    located = Home.locate(home)
    stored = [one for subject in subjects(located) for one in Snapshots(located, subject).all()]
    if withdraw is None:
        headers = ["ID", "Subject", "File", "Source", "Loaded", "State"]
        show_table(headers, map(_row, stored))
        return
    matches = [one for one in stored if one.snapshot_id.startswith(withdraw)]
    if len(matches) != 1:
        raise InputError(
            f"{len(matches)} snapshots have an ID that starts with {withdraw!r}. "
            "`underlying snapshots` lists them."
        )
    from dagster_project.runs.withdrawal import withdraw_snapshot

    removed = withdraw_snapshot(located, matches[0], announce_wait)
    show(f"{matches[0].file_name} is withdrawn.")
    if removed:
        show(
            f"Vintages that were built from it, and are removed: {len(removed)}. Run "
            f"`underlying refresh --offline`, then `underlying backfill --since {removed[0]}`."
        )
    elif matches[0].subject != "cpi":
        show("Run the studies that used it again: their results still rest on it.")


def _row(one: Snapshot) -> list[str]:
    state = ("not in use" if one.sequence is None else "in use") + ", simulated" * one.is_simulated
    return [
        one.snapshot_id[:SHORT_ID],
        one.subject,
        one.file_name,
        one.source,
        one.loaded_at,
        state,
    ]

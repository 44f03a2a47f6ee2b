"""`underlying doctor`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dagster_project.cli.options import HomeOption
from dagster_project.cli.study import SpecOption
from underlying import __version__
from underlying.warehouse.home import Home

if TYPE_CHECKING:
    from underlying.doctor.findings import Probe
    from underlying.doctor.replies import SavedReplies

_STYLES = {"ok": "", "skipped": "dim", "warning": "yellow", "failed": "red"}


def command(
    save: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Keep the report and the replies, without keys."),
    ] = None,
    study: Annotated[
        str | None, typer.Option(metavar="NAME", help="Check this study's specs alone.")
    ] = None,
    spec: SpecOption = None,
    home: HomeOption = None,
) -> None:
    """Check Java, the home, each live source and the codes of each spec."""
    from dagster_project.cli.terminal import show
    from underlying.doctor.replies import SavedReplies
    from underlying.doctor.services import STUDIES

    if study not in STUDIES and (study or spec):
        raise typer.BadParameter(f"--study must be one of {', '.join(STUDIES)}; --spec needs it.")
    saved, states = SavedReplies(save) if save else None, []

    def report(line: str, style: str = "") -> None:
        show(line, style)
        if saved:
            saved.add("report.txt", f"{line}\n".encode())

    report(f"underlying {__version__}", "bold")
    for probe in _probes(Home.locate(home), study, spec, saved):
        newest = f"Newest: {probe.newest}. " if probe.newest else ""
        line = f"{probe.state:8}{probe.subject}, {probe.what}: {newest}{probe.detail}"
        report(line.rstrip(), _STYLES[probe.state])
        states.append(probe.state)
    report(f"Failed: {states.count('failed')}. Warnings: {states.count('warning')}.", "bold")
    if saved:
        show(f"The report and the replies are in {saved.folder}, without your keys.")
    if "failed" in states:
        raise typer.Exit(1)


def _probes(
    home: Home, study: str | None, spec: str | None, saved: "SavedReplies | None"
) -> "Iterator[Probe]":
    from dataclasses import replace

    from underlying.doctor import machine, services
    from underlying.doctor.findings import Probe
    from underlying.errors import InputError
    from underlying.settings import load_settings
    from underlying.sources.transport import connect

    specs = services.specs_to_probe(study, spec)
    yield machine.probe_java()
    yield from machine.probe_home(home)
    try:
        settings = load_settings(home.settings_file)
    except InputError as error:
        yield Probe("Home", "settings", "failed", detail=str(error))
        return
    with connect(settings.sources) as transport:
        recording = replace(transport, on_reply=saved)
        yield from services.probe_source(recording, settings.economy)
        if study or settings.economy.has("macro"):
            yield from services.probe_specs(recording, specs)

"""Deciding which vintage a request builds, and from what."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace

import pandas as pd

from underlying.basket.releases import (
    FIRST_MONTH,
    Holding,
    choose_inputs,
    idle_pulls,
    newest_vintage,
    releases,
)
from underlying.errors import InputError, SourceError
from underlying.measures.names import measures_of
from underlying.release_calendar import newest_released, now
from underlying.settings import Settings
from underlying.versions import INFLATION
from underlying.warehouse.cpi_intake import Intake
from underlying.warehouse.fingerprint import fingerprint
from underlying.warehouse.home import Home
from underlying.warehouse.run import Plan, Request
from underlying.warehouse.snapshots import Snapshot
from underlying.warehouse.tenancy import claim
from underlying.warehouse.vintage import VintagePlan

# The settings that no result of this pipeline depends on.
_NOT_METHOD = {"automation", "bulletin", "sources", "trend"}
Warn = Callable[[str], None]


def plan(home: Home, settings: Settings, request: Request) -> Plan:
    economy = settings.economy
    if request.demo and not economy.has("tree"):
        raise InputError(
            f"--demo has no data for {economy.name}. Give it a new folder with --home."
        )
    claim(home, economy)
    intake = Intake(home, economy)
    if request.demo:
        _take_demo(intake)
    for path in request.paths:
        intake.take_path(path)
    if not (request.demo or request.paths):
        intake.take_folder(home.inbox, "inbox")
        if request.fetch and economy.source in _SOURCES:
            _take_live(intake, settings, request.vintage)
    intake.settle_repeats()
    stored = intake.holdings()
    vintage = request.vintage or newest_vintage(stored)
    idle = idle_pulls(stored, choose_inputs(stored, vintage, settings.economy))
    intake.notes += [
        f"{snapshot.file_name} is not used for {vintage}: fuller files have its series."
        for snapshot in intake.offered
        if snapshot.snapshot_id in idle
    ]
    return plan_vintage(stored, intake.lined_up(), settings, vintage, intake)


def plan_vintage(
    stored: Sequence[Holding],
    snapshots: Sequence[Snapshot],
    settings: Settings,
    vintage: str,
    intake: Intake | None = None,
) -> Plan:
    if vintage < FIRST_MONTH:
        raise InputError(
            f"Vintages start in {FIRST_MONTH}, so {vintage} cannot be built. Load later data."
        )
    inputs = choose_inputs(stored, vintage, settings.economy)
    # TurkStat's adjusted release comes after each vintage, and must not make that one stale.
    basis = replace(inputs, official_release=())
    return Plan(
        scope={"vintage": vintage},
        snapshots=tuple(snapshots),
        fingerprint=fingerprint(
            INFLATION,
            list(measures_of(settings.economy_in_use)),
            asdict(basis),
            settings.model_dump(exclude=_NOT_METHOD),
        ),
        details=VintagePlan(inputs, intake),
        notes=tuple(intake.notes) if intake else (),
    )


def _take_demo(intake: Intake) -> None:
    from underlying.demo import demo_files, simulate_basket

    for name, content in demo_files(simulate_basket()).items():
        intake.take(content, name, "demo")


def _from_turkstat(settings: Settings, warn: Warn, month: str) -> list[tuple[str, bytes, str]]:
    from underlying.sources.live import fetch_cpi
    from underlying.sources.official.live import fetch_adjusted

    fetched = fetch_cpi(settings.sources, warn, pd.Timestamp(month))
    return [*fetched, *fetch_adjusted(settings.sources, warn)]


def _from_eurostat(settings: Settings, warn: Warn, month: str) -> list[tuple[str, bytes, str]]:
    from underlying.sources.eurostat.live import fetch_hicp

    return [*fetch_hicp(settings.sources, settings.economy, warn)]


_SOURCES = {"turkstat": _from_turkstat, "eurostat": _from_eurostat}


def _take_live(intake: Intake, settings: Settings, vintage: str | None) -> None:
    """Ask the live source, unless the home holds the demo or a past vintage is at hand."""
    due = newest_released(now(), settings.economy.calendar)
    is_at_hand = vintage and any(held.last_month >= vintage for held in releases(intake.holdings()))
    # The month that is due is asked for again, since its aggregates or weights may come late.
    if (is_at_hand and vintage != due) or any(s.source == "demo" for s in intake.lined_up()):
        return
    try:
        fetched = _SOURCES[settings.economy.source](settings, intake.notes.append, vintage or due)
    except SourceError as error:
        if not (is_at_hand if vintage else intake.offered):
            stored = " --offline builds from the stored files." if intake.lined_up() else ""
            raise SourceError(f"{error}{stored}") from error
        intake.notes.append(f"{error} Going on with the files at hand.")
        return
    for name, content, source in fetched:
        intake.take(content, name, source)

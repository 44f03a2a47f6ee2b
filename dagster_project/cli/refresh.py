"""A refresh from the command line: the vintage asked for, then those that it bears on."""

from collections.abc import Sequence
from dataclasses import replace

from assets.inflation import PIPELINE
from assets.inflation.planning import plan_vintage
from dagster_project.cli.launch import launch
from dagster_project.cli.readings import show_readings
from dagster_project.cli.terminal import announce_wait, notice, show
from dagster_project.runs.session import open_session
from underlying import release_calendar
from underlying.basket.releases import newest_vintage, releases
from underlying.settings import load_settings
from underlying.warehouse.builds import stale
from underlying.warehouse.home import Home
from underlying.warehouse.inbox import files_in
from underlying.warehouse.run import Plan, Request
from underlying.warehouse.state import Vintage, built_vintages


def refresh(home: Home, request: Request) -> None:
    # A correction of an earlier month goes first, so that its own gates decide whether it is taken.
    for month in _corrected_vintages(home, request):
        notice(f"A new file replaces the release of {month}, so that vintage is built first.", "")
        launch(home, PIPELINE, replace(request, vintage=month, fetch=False))
    launched = launch(home, PIPELINE, request)
    vintage, built = launched.plan.scope["vintage"], built_vintages(home)
    if not launched.was_built:
        show("Nothing is new: the published vintage is current.")
    elif old := _missing_old_base(home, launched.plan, built):
        notice(f"{vintage} is published. Building {old} too, to show what the rebase did.", "")
        launch(home, PIPELINE, Request(vintage=old, fetch=False))
        built = built_vintages(home)
    show_readings(home, vintage)
    if unbuilt := _unbuilt_releases(launched.plan, built):
        show(
            f"Loaded but not built: {', '.join(unbuilt)}. "
            f"`underlying backfill --since {unbuilt[0]}` builds every month from the first.",
            "yellow",
        )
    for reminder in _reminders(home, launched.plan, request, built):
        show(reminder, "yellow")


def _corrected_vintages(home: Home, request: Request) -> list[str]:
    built = {vintage.name for vintage in built_vintages(home)}
    if request.vintage or not built or not (request.paths or files_in(home.inbox)):
        return []
    with open_session(home, PIPELINE, replace(request, fetch=False), announce_wait) as session:
        intake = session.plan.details.intake
        offered = {snapshot.snapshot_id for snapshot in intake.offered}
        months = {
            held.last_month
            for held in intake.holdings()
            if held.snapshot_id in offered and held.is_priced
        }
        reach = newest_vintage(intake.holdings())
        return sorted(m for m in months & built - {session.plan.scope["vintage"]} if m <= reach)


def _missing_old_base(home: Home, plan: Plan, built: Sequence[Vintage]) -> str | None:
    economy, stored = load_settings(home.settings_file).economy, plan.details.intake.holdings()
    old = economy.bases[:1]
    months = [held.last_month for held in releases(stored) if held.base_year in old]
    if not months or any(vintage.base_year in old for vintage in built):
        return None
    return min(max(months), economy.old_base_until)


def _unbuilt_releases(plan: Plan, built: Sequence[Vintage]) -> list[str]:
    """The months of the releases that came with this run, but have no vintage."""
    intake = plan.details.intake
    offered = {snapshot.snapshot_id for snapshot in intake.offered}
    months = {h.last_month for h in releases(intake.holdings()) if h.snapshot_id in offered}
    return sorted(months - {vintage.name for vintage in built})


def _reminders(home: Home, plan: Plan, request: Request, built: Sequence[Vintage]) -> list[str]:
    settings = load_settings(home.settings_file)
    stored = plan.details.intake.holdings()
    reach = newest_vintage(stored)
    plans = [plan_vintage(stored, (), settings, v.name) for v in built if v.name <= reach]
    reminders = []
    if outdated := stale(home, PIPELINE.name, plans):
        reminders.append(
            f"Other vintages built from older files, settings or code: {len(outdated)}. "
            f"`underlying backfill --since {outdated[0].scope['vintage']}` renews them."
        )
    verdict = release_calendar.freshness(
        built[-1].name, release_calendar.now(), settings.automation.grace_hours, settings.economy
    )
    if verdict.is_overdue and not (request.vintage or built[-1].is_simulated):
        reminders.append(verdict.text)
    return reminders

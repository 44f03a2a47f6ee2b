"""`underlying status`."""

from dagster_project.cli.options import HomeOption
from underlying.warehouse.home import Home

_WARNINGS = """
select asset, name, detail from mart.checks
where pipeline = 'inflation' and vintage = ? and not passed order by all
"""


def command(home: HomeOption = None) -> None:
    """Show the last run, the newest vintage, the next release and any failed checks."""
    from dagster_project.cli.terminal import show
    from dagster_project.runs.outcome import last_outcomes
    from underlying import release_calendar as calendar
    from underlying.settings import load_settings
    from underlying.warehouse.database import published
    from underlying.warehouse.state import built_vintages

    located, now = Home.locate(home), calendar.now()
    show(f"Home: {located.root}")
    runs = [outcome for name, outcome in last_outcomes(located).items() if name != "freshness"]
    for run in runs:
        show(f"Last run: {run.ended_at}. {run.text}", "red" if run.status == "failed" else "")
    coming = calendar.months_after(calendar.newest_released(now), 1)
    show(
        f"Next release: {coming}, on {calendar.release_time(coming):%Y-%m-%d at %H:%M} in Istanbul"
    )
    if not (vintages := built_vintages(located)):
        show("Newest vintage: none. Run `underlying refresh`.")
        return
    newest = vintages[-1]
    marks = ", pseudo" * newest.is_pseudo + ", SIMULATED" * newest.is_simulated
    show(f"Newest vintage: {newest.name} ({newest.base_year}=100{marks}); {len(vintages)} in all")
    grace_hours = load_settings(located.settings_file).automation.grace_hours
    verdict = calendar.freshness(newest.name, now, grace_hours)
    if verdict.is_overdue and not newest.is_simulated:
        show(verdict.text, "red")
    with published(located) as connection:
        warnings = connection.execute(_WARNINGS, [newest.name]).fetchall()
    show(f"Checks that warned in that vintage: {len(warnings) or 'none'}")
    for asset, name, detail in warnings:
        show(f"- {name} on {asset}: {detail}", "yellow")

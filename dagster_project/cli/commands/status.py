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
    from underlying.economy.wording import vintage_label
    from underlying.settings import load_settings
    from underlying.warehouse.database import published
    from underlying.warehouse.state import built_vintages

    located, now = Home.locate(home), calendar.now()
    show(f"Home: {located.root}")
    runs = [outcome for name, outcome in last_outcomes(located).items() if name != "freshness"]
    for run in runs:
        show(f"Last run: {run.ended_at}. {run.text}", "red" if run.status == "failed" else "")
    settings = load_settings(located.settings_file)
    show(f"Economy: {settings.economy.name}")
    if rule := settings.economy.calendar:
        coming = calendar.months_after(calendar.newest_released(now, rule), 1)
        when = f"{calendar.release_time(coming, rule):%Y-%m-%d at %H:%M}"
        place = rule.zone.rpartition("/")[2].replace("_", " ")
        show(f"Next release: {coming}, {'from' if rule.late_days else 'on'} {when} in {place}")
    if not (vintages := built_vintages(located)):
        show("Newest vintage: none. Run `underlying refresh`.")
        return
    newest = vintages[-1]
    marks = ["pseudo"] * newest.is_pseudo + ["SIMULATED"] * newest.is_simulated
    label = vintage_label(newest.name, newest.base_year, *marks)
    show(f"Newest vintage: {label}; {len(vintages)} in all")
    verdict = calendar.freshness(
        newest.name, now, settings.automation.grace_hours, settings.economy
    )
    if verdict.is_overdue and not newest.is_simulated:
        show(verdict.text, "red")
    with published(located) as connection:
        warnings = connection.execute(_WARNINGS, [newest.name]).fetchall()
    show(f"Checks that warned in that vintage: {len(warnings) or 'none'}")
    for asset, name, detail in warnings:
        show(f"- {name} on {asset}: {detail}", "yellow")

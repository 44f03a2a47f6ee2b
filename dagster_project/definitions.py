"""What `dagster dev` and `underlying ui` load."""

import dagster as dg

from assets.pipeline import pipelines
from dagster_project import automation
from dagster_project.jobs import definitions_of
from dagster_project.trend_sensor import trend_after_readings


def _definitions() -> dg.Definitions:
    """A function, since Dagster allows a module only one `Definitions`."""
    jobs_and_assets = definitions_of(pipelines().values())
    return dg.Definitions.merge(
        jobs_and_assets,
        dg.Definitions(
            assets=[automation.source],
            asset_checks=[automation.release_is_fresh],
            jobs=[automation.freshness_job],
            schedules=[
                automation.cpi_release,
                *(automation.study_schedule(p) for p in pipelines().values() if p.cron),
            ],
            sensors=[
                automation.inbox,
                trend_after_readings,
                automation.freshness_watch,
                automation.recovery_sensor(list(jobs_and_assets.jobs or ())),
            ],
        ),
    )


defs = _definitions()

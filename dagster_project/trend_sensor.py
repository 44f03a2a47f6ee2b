"""Adds the trend models to the newest vintage, once its readings are out."""

import dagster as dg

from assets.trend import PIPELINE
from assets.trend.planning import inflation_builds
from underlying.settings import load_settings
from underlying.warehouse.builds import is_current
from underlying.warehouse.home import Home
from underlying.warehouse.run import Request


@dg.sensor(
    job_name=PIPELINE.name,
    minimum_interval_seconds=30,
    default_status=dg.DefaultSensorStatus.RUNNING,
)
def trend_after_readings() -> dg.RunRequest | dg.SkipReason:
    """Run `trend` when the newest published vintage, its settings or its macro series change."""
    home = Home.locate()
    # It asks the warehouse, so that it also follows a command, and a backfill only once.
    if not inflation_builds(home):
        return dg.SkipReason("No vintage is published yet.")
    if home.is_locked():
        return dg.SkipReason("Another run is under way.")
    plan = PIPELINE.plan(home, load_settings(home.settings_file), Request())
    if is_current(home, PIPELINE.name, plan):
        return dg.SkipReason(f"The trend of {plan.scope['vintage']} is published.")
    # The draws are seeded, so a run that a gate stopped is not repeated until something changes.
    key = f"{plan.fingerprint} {home.warehouse.stat().st_mtime_ns}"
    return dg.RunRequest(key, partition_key=plan.scope["vintage"])

"""The trend models that are too slow for a refresh, or need more than the CPI."""

from assets.pipeline import Assets, Pipeline, declared_in
from assets.trend.planning import plan


def _assets() -> Assets:
    from assets.inflation import scoreboard
    from assets.trend import models

    # The scoreboard is in both jobs, since both add first releases to it.
    return declared_in(models, scoreboard)


PIPELINE = Pipeline(
    "trend", "Add the MCT and the full UIG to a published vintage, and score them.", _assets, plan
)

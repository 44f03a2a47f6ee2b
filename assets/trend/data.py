"""Loading the macroeconomic series of the full UIG and the survey."""

from typing import NoReturn

from assets.studies.macro import study_pipeline
from assets.trend.planning import GROUP, UigSpec
from underlying.errors import InputError


def _no_demo() -> NoReturn:
    raise InputError("There are no simulated series for the full UIG. Run the job `trend` alone.")


PIPELINE = study_pipeline(
    "trend_data",
    "Load the series of the full UIG, and the survey, into the macro store.",
    spec_model=UigSpec,
    simulate=_no_demo,
    assets=(),
    cron="30 9 3 * *",
    study=GROUP,
)

"""The nowcast's pseudo real-time evaluation. It takes minutes, so it is a job of its own."""

from functools import partial

import pandas as pd

from assets.definition import asset
from assets.studies.macro import study_pipeline
from assets.studies.nowcast import DATA, STUDY
from underlying.nowcast import scores
from underlying.nowcast.history import datasets
from underlying.nowcast.institutions import all_forecasts
from underlying.nowcast.replay import replay, replay_days
from underlying.nowcast.simulate import simulate
from underlying.nowcast.spec import NowcastSpec
from underlying.warehouse.run import Run
from underlying.warehouse.study import attachments_of, panel_of, spec_of, store_of

NAME = "nowcast_evaluation"
PREDICTIONS, NEWS = "mart.nowcast_eval_predictions", "mart.nowcast_eval_news"


@asset("mart.nowcast_eval_fits", PREDICTIONS, NEWS, reads=DATA, group=NAME)
def replayed(run: Run) -> dict[str, pd.DataFrame]:
    """Refits the models on what was known in each past month, and adds the outcomes."""
    spec, panel = spec_of(run, NowcastSpec), panel_of(run)
    # Read first, so that a fault in the file does not cost the whole replay.
    forecasts = all_forecasts(spec, panel, attachments_of(run))
    today = datasets(spec, panel)
    days = replay_days(spec, today)
    record = replay(spec, store_of(run), days, partial(run.progress, "Months replayed"))
    return {
        "mart.nowcast_eval_fits": record.fits,
        PREDICTIONS: scores.with_outcomes(record, today, forecasts),
        NEWS: record.news,
    }


@asset("mart.nowcast_eval_accuracy", reads=[PREDICTIONS], group=NAME)
def accuracy(run: Run) -> pd.DataFrame:
    """The replay's errors and coverage."""
    return scores.accuracy(spec_of(run, NowcastSpec), run.read(PREDICTIONS))


@asset("mart.nowcast_eval_tests", reads=[PREDICTIONS], group=NAME)
def reality_checks(run: Run) -> pd.DataFrame:
    """Whether the differences between methods are more than chance."""
    return scores.reality_checks(spec_of(run, NowcastSpec), run.read(PREDICTIONS))


@asset("mart.nowcast_eval_impacts", reads=[NEWS], group=NAME)
def impacts(run: Run) -> pd.DataFrame:
    """Which groups of series brought the news."""
    return scores.average_impacts(spec_of(run, NowcastSpec), run.read(NEWS))


PIPELINE = study_pipeline(
    NAME,
    "How the nowcast would have done, month by month, against simpler models and forecasters.",
    spec_model=NowcastSpec,
    simulate=simulate,
    assets=(replayed, accuracy, reality_checks, impacts),
    study=STUDY,
)

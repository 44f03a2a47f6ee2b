"""The GDP nowcast: today's estimates, their path and their news."""

from functools import partial

import pandas as pd

from assets.definition import asset, view
from assets.studies.macro import study_pipeline
from underlying.nowcast import current
from underlying.nowcast.simulate import simulate
from underlying.nowcast.spec import NowcastSpec
from underlying.warehouse.run import Run, per_run
from underlying.warehouse.study import panel_of, spec_of, store_of

STUDY = "nowcast"
PANEL = f"staging.macro_panel.{STUDY}"
# Earlier months are rebuilt from the releases of their time.
DATA = (PANEL, "raw.macro_releases", "raw.macro_observations")


@per_run
def _readings(run: Run) -> current.Readings:
    spec, progress = spec_of(run, NowcastSpec), partial(run.progress, "Earlier months")
    return current.recent_readings(spec, panel_of(run), store_of(run), progress)


def _in_mart(tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    return {f"mart.nowcast_{name}": rows for name, rows in tables.items()}


@asset(
    "mart.nowcast_models",
    "mart.nowcast_series",
    "mart.nowcast_criteria",
    "mart.nowcast_parameters",
    "mart.nowcast_diagnostics",
    reads=DATA,
    group=STUDY,
)
def models(run: Run) -> dict[str, pd.DataFrame]:
    """The factor models, fitted on today's data and on each of the last months'."""
    return _in_mart(current.model_tables(spec_of(run, NowcastSpec), _readings(run)))


@asset("mart.nowcast_path", "mart.nowcast_annual", reads=DATA, group=STUDY)
def estimates(run: Run) -> dict[str, pd.DataFrame]:
    """Each fit's estimates of the unpublished quarters and years."""
    return _in_mart(current.estimate_tables(spec_of(run, NowcastSpec), _readings(run)))


@asset("mart.nowcast_compounded", reads=DATA, group=STUDY)
def compounded(run: Run) -> pd.DataFrame:
    """Growth on the year from the quarter-on-quarter model."""
    return current.compounded_table(spec_of(run, NowcastSpec), _readings(run))


@asset(
    "mart.nowcast_news", "mart.nowcast_releases", reads=[*DATA, "mart.nowcast_path"], group=STUDY
)
def news(run: Run) -> dict[str, pd.DataFrame]:
    """Why the estimates moved from each month to the next."""
    return _in_mart(current.news_tables(_readings(run)))


PIPELINE = study_pipeline(
    STUDY,
    "Backcast, nowcast and forecast of GDP growth, with the news behind each change.",
    spec_model=NowcastSpec,
    simulate=simulate,
    assets=(
        models,
        estimates,
        compounded,
        view("mart.nowcast_quarters", reads=["mart.nowcast_path"], group=STUDY),
        news,
        view("mart.nowcast_news_by_group", reads=["mart.nowcast_news"], group=STUDY),
    ),
    # By the 15th, industrial production and the balance of payments are out.
    cron="0 11 15 * *",
)

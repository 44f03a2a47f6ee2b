"""Tests for a change in persistence, on the price indices that a spec names."""

from collections.abc import Callable, Mapping, Sequence

import pandas as pd

from assets.definition import asset
from assets.pipeline import Assets
from assets.studies.macro import study_pipeline
from underlying.persistence import Nulls
from underlying.persistence.spec import PersistenceSpec, simulate
from underlying.persistence.study import study
from underlying.warehouse.run import Run
from underlying.warehouse.study import panel_of, spec_of

STUDY = "persistence"
SERIES = "staging.persistence_series"
RESULTS = (
    "mart.persistence_tests",
    "mart.persistence_paths",
    "mart.persistence_verdicts",
    "mart.persistence_notes",
    "mart.persistence_level_shifts",
)


def persistence_assets(
    source: str, reads: Sequence[str], rates: Callable[[Run], pd.DataFrame]
) -> Assets:
    """Make the assets that check the series of one `source` and then test them."""
    part = {"source": source}
    return (
        asset(SERIES, reads=reads, group=STUDY, part=part)(rates),
        asset(*RESULTS, reads=[f"{SERIES}.{source}"], group=STUDY, part=part)(_results),
    )


def series_rows(
    rates: Mapping[str, pd.Series], labels: Mapping[str, str], is_simulated: bool
) -> pd.DataFrame:
    rows = pd.concat(rates, names=["series", "month"]).dropna().reset_index(name="inflation_pct")
    return rows.assign(
        label=rows["series"].map(labels),
        position=rows["series"].map({name: place for place, name in enumerate(rates)}),
        is_simulated=is_simulated,
    )


def _price_rates(run: Run) -> pd.DataFrame:
    """Takes the inflation rates of the spec's series."""
    panel = panel_of(run)
    labels = {name: series.title for name, series in panel.series.items()}
    return series_rows(panel.values, labels, panel.is_simulated)


def _results(run: Run) -> dict[str, pd.DataFrame]:
    """Runs every test on each series, and gives the verdicts."""
    spec, rows = spec_of(run, PersistenceSpec), run.read(SERIES)
    rates = {
        str(name): part.set_index("month")["inflation_pct"] for name, part in rows.groupby("series")
    }
    nulls = Nulls(spec.tests, run.home.cache / STUDY if run.home else None)
    tables = study(rates, nulls, spec.level, run.progress)
    names = rows[["series", "label", "position"]].drop_duplicates()
    verdicts = tables.verdicts.merge(names)
    frames = tables.tests, tables.paths, verdicts, tables.notes, tables.level_shifts
    is_simulated = bool(rows["is_simulated"].any())
    return {t: f.assign(is_simulated=is_simulated) for t, f in zip(RESULTS, frames, strict=True)}


PIPELINE = study_pipeline(
    STUDY,
    "Test the long consumer and producer price series for a change in persistence.",
    spec_model=PersistenceSpec,
    simulate=simulate,
    assets=persistence_assets("prices", [f"staging.macro_panel.{STUDY}"], _price_rates),
)

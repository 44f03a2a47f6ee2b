"""The MCT, and the UIG with the macro store's series."""

from functools import partial

import pandas as pd

from assets.definition import asset, view
from assets.inflation.measures import TABLE, basket, measure_rows
from assets.trend.planning import GROUP, TrendPlan
from underlying.macro.store import series_key
from underlying.measures.names import DESCRIPTIONS, HEADLINE
from underlying.release_calendar import release_time
from underlying.trend.macro_inputs import macro_series, store_from
from underlying.warehouse import vintage
from underlying.warehouse.run import Run, per_run

_MACRO = ["raw.macro_releases", "raw.macro_observations", "raw.snapshots.macro"]
_ITEMS = ["mart.subindices", "mart.monthly_weights"]


@asset(
    "mart.mct",
    "mart.mct_sectors",
    "mart.mct_fit",
    "staging.mct_surprises",
    reads=["mart.aggregates", "mart.weights", "mart.vintages", *_ITEMS],
    group=GROUP,
)
def multivariate_core_trend(run: Run) -> dict[str, pd.DataFrame]:
    """Sampled by several seeded chains, on the economy's groups, or else on pools of its items."""
    from underlying.trend.groups import cpi_groups
    from underlying.trend.mct import multivariate_trend
    from underlying.trend.tables import mct_tables

    settings, base_year = run.settings.trend, run.read("mart.vintages")["base_year"].item()
    groups = basket(run)
    if vintage.economy(run).has("groups"):
        aggregates, weights = run.read("mart.aggregates"), run.read("mart.weights")
        groups = cpi_groups(aggregates, weights, base_year, settings.core)
    fit = multivariate_trend(*groups, settings, partial(run.progress, "MCT chains"), parallel=True)
    return mct_tables(fit, settings)


news = view("mart.mct_news", reads=["mart.mct", "staging.mct_surprises"], group=GROUP)


@asset(
    TABLE, reads=["mart.mct"], group=GROUP, part={"measure": "MCT"}, description=DESCRIPTIONS["MCT"]
)
def mct_measure(run: Run) -> pd.DataFrame:
    return measure_rows(run.read("mart.mct").set_index("month")["monthly_pct"])


@per_run
def _macro(run: Run) -> tuple[pd.DataFrame, pd.DataFrame]:
    spec = run.planned(TrendPlan).spec
    values = run.store.query("macro_values", codes=[series_key(code) for code in spec.codes])
    loaded = run.store.read("raw.snapshots", subject="macro").set_index("snapshot_id")["sequence"]
    values = values.sort_values("snapshot_id", key=lambda ids: ids.map(loaded), kind="stable")
    day = pd.Timestamp(release_time(run.vintage, run.settings.economy.calendar).date())
    return macro_series(spec, store_from(values), run.last_month, day)


@asset("mart.uig_inputs", reads=_MACRO, group=GROUP)
def uig_inputs(run: Run) -> pd.DataFrame:
    """Each is taken as it was known on the vintage's release day, going by its publication lag."""
    if not vintage.economy(run).has("macro"):
        return vintage.no_rows("mart.uig_inputs")["mart.uig_inputs"]
    return _macro(run)[1]


@asset(
    TABLE,
    reads=["mart.uig_inputs", "mart.subindices", "mart.aggregates", *_MACRO],
    group=GROUP,
    part={"measure": "UIG_full"},
    description=DESCRIPTIONS["UIG_full"],
)
def full_uig(run: Run) -> pd.DataFrame:
    from underlying.trend.uig import underlying_gauge

    inputs, changes = run.read("mart.uig_inputs"), vintage.changes(run)
    headline = vintage.frame(run, "mart.aggregates", "sa_monthly_pct")[HEADLINE]
    others = _macro(run)[0][inputs["series"][inputs["status"] == "used"]]
    gauge = headline.iloc[:0] if others.empty else underlying_gauge(changes, headline, others)
    return measure_rows(gauge)

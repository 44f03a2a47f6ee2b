"""One asset for each measure."""

from collections.abc import Callable, Sequence
from functools import partial

import dagster as dg
import pandas as pd

from assets.definition import asset, names_of, step_of, view
from underlying import measures as library
from underlying.basket.aggregates import CORE_GROUPS, INDIRECT_GROUPS, group_weights
from underlying.basket.levels import percent_change, wide
from underlying.economy import Trim
from underlying.measures.names import (
    AGGREGATE_MEASURES,
    COMPOSITE_MEMBERS,
    DECLARED,
    HEADLINE,
    Estimator,
)
from underlying.measures.selections import selections
from underlying.measures.trims import trimmed
from underlying.seasonal.indirect import adjust_indirectly
from underlying.warehouse import vintage
from underlying.warehouse.run import Run, per_run

TABLE = "staging.measures"
CROSS_SECTION = ("mart.subindices", "mart.weights", "mart.monthly_weights")


def _measure(
    name: str, reads: Sequence[str], build: Callable[[Run], pd.DataFrame]
) -> dg.AssetsDefinition:
    part, description = {"measure": name}, DECLARED[name].description
    return asset(TABLE, reads=reads, group="measures", part=part, description=description)(build)


def _computed(
    name: str, reads: Sequence[str], monthly: Callable[[Run], pd.Series]
) -> dg.AssetsDefinition:
    return _measure(name, reads, lambda run: measure_rows(monthly(run)))


def measure_rows(monthly_pct: pd.Series, start_level: float = 100.0) -> pd.DataFrame:
    rows = library.rates(monthly_pct, start_level).rename_axis("month")
    return rows.assign(published_annual_pct=float("nan"), origin="computed").reset_index()


def _unavailable() -> pd.DataFrame:
    return measure_rows(pd.Series(index=pd.DatetimeIndex([]), dtype=float))


def _aggregate(name: str, run: Run) -> pd.DataFrame:
    rows = run.read("mart.aggregates")
    own = rows[rows["code"] == name].set_index("month")
    if own.empty:
        return _unavailable()
    measured = measure_rows(own["sa_monthly_pct"], own["sa_index_level"].iloc[0]).set_index("month")
    annual = percent_change(own["index_level"], 12)
    return measured.assign(published_annual_pct=annual, origin=own["origin"]).reset_index()


@per_run
def basket(run: Run) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The changes of the subgroups that have weight, and those weights."""
    changes = vintage.changes(run)
    weights = vintage.weights_by_month(run, changes.index)
    weights = weights.reindex(columns=changes.columns, fill_value=0.0)
    return changes.where(weights > 0), weights


def _estimated(estimate: Estimator, run: Run) -> pd.Series:
    return estimate(*basket(run), run.settings.measures)


def _pc1(run: Run) -> pd.DataFrame:
    changes = vintage.frame(run, "mart.aggregates", "sa_monthly_pct")
    if not vintage.economy(run).has("groups") or not set(CORE_GROUPS) <= set(changes.columns):
        return _unavailable()
    return measure_rows(library.first_component(changes[list(CORE_GROUPS)]))


def _headline(run: Run) -> pd.Series:
    return vintage.frame(run, "mart.aggregates", "sa_monthly_pct")[HEADLINE]


def _uig(run: Run) -> pd.Series:
    from underlying.trend.uig import underlying_gauge

    return underlying_gauge(vintage.changes(run), _headline(run))


def _composite(run: Run) -> pd.Series:
    members = wide(run.read(TABLE), "monthly_pct", "measure").reindex(columns=COMPOSITE_MEMBERS)
    mean = members.mean(axis=1, skipna=False).dropna()
    return mean if vintage.economy(run).has("composite") else mean.iloc[:0]


def _trim(trim: Trim, run: Run) -> pd.DataFrame:
    changes, weights = basket(run)
    if trim.rates == "monthly":
        return measure_rows(trimmed(changes, weights, trim))
    levels = vintage.frame(run, "mart.subindices", "index_level")
    # Across a gap the two levels may stand on different links.
    rates = percent_change(levels, 12).where(levels.rolling(13).count() == 13)
    annual = trimmed(rates.reindex_like(changes), weights, trim).dropna()
    rows = measure_rows(100 * ((1 + annual / 100) ** (1 / 12) - 1))
    return rows.assign(
        annual_pct=annual.array,
        published_annual_pct=annual.array,
        three_month_annualised_pct=float("nan"),
        origin="annual",
    )


@asset("staging.named_measures", reads=[*CROSS_SECTION, "mart.aggregates"], group="measures")
def named(run: Run) -> pd.DataFrame:
    """The economy's further exclusion measures, and the trims that it or the settings name."""
    economy = vintage.economy(run)
    found = {n: _aggregate(n, run) for n in economy.exclusions if n not in AGGREGATE_MEASURES}
    found |= {name: _trim(trim, run) for name, trim in economy.trims.items()}
    frames = [rows.assign(measure=name) for name, rows in found.items() if len(rows)]
    return pd.concat(frames or [_unavailable().assign(measure="")])


single = [
    *(_measure(n, ["mart.aggregates"], partial(_aggregate, n)) for n in AGGREGATE_MEASURES),
    *(
        _computed(m.name, CROSS_SECTION, partial(_estimated, m.estimate))
        for m in DECLARED.values()
        if m.estimate
    ),
    _measure("PC1", ["mart.aggregates"], _pc1),
    _computed(
        "DFM",
        ["mart.dfm_band"],
        lambda run: run.read("mart.dfm_band").set_index("month")["monthly_pct"],
    ),
    _computed(
        "Trend",
        [*CROSS_SECTION, "mart.aggregates"],
        lambda run: library.trend(*basket(run), _headline(run)),
    ),
    _computed("UIG", ["mart.subindices", "mart.aggregates"], _uig),
]
_NAMED = {step_of(one).part["measure"]: names_of(one)[0] for one in single}
composite = _computed("Composite", [_NAMED[name] for name in COMPOSITE_MEMBERS], _composite)
views = [
    # Its gate compares the measures with the subgroups.
    view(
        "mart.measures",
        reads=[*_NAMED.values(), *names_of(composite), *names_of(named), "mart.subindices"],
        group="measures",
    ),
    view("mart.latest_measures", reads=["mart.measures", "mart.vintages"], group="measures"),
]


@asset("mart.selections", "mart.diffusion", reads=CROSS_SECTION, group="measures")
def cross_section(run: Run) -> dict[str, pd.DataFrame]:
    return {
        "mart.selections": selections(*basket(run), run.settings.measures.trim),
        "mart.diffusion": library.diffusion(*basket(run)).reset_index(),
    }


@asset("mart.indirect_measures", reads=["mart.aggregates", "mart.weights"], group="measures")
def indirect(run: Run) -> pd.DataFrame:
    if not vintage.economy(run).has("groups"):
        return vintage.no_rows("mart.indirect_measures")["mart.indirect_measures"]
    levels = vintage.frame(run, "mart.aggregates", "index_level")
    adjusted = vintage.frame(run, "mart.aggregates", "sa_index_level")
    weights = group_weights(vintage.weights_by_year(run), vintage.base_year(run))
    frames = [_unavailable().assign(measure="")]
    for name, all_groups in INDIRECT_GROUPS.items():
        groups = [group for group in all_groups if group in weights]
        if {name, *groups} <= set(levels.columns):
            index = adjust_indirectly(levels[name], levels[groups], adjusted[groups], weights)
            frames.append(measure_rows(percent_change(index), index.iloc[0]).assign(measure=name))
    return pd.concat(frames).drop(columns=["published_annual_pct", "origin"])

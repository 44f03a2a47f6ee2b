"""One vintage of the basket: its subgroups, weights and aggregates."""

from dataclasses import asdict

import pandas as pd

from assets.definition import asset
from expectations.events import price_events
from underlying.basket.aggregates import published_or_computed
from underlying.basket.chain import rebuild_headline
from underlying.basket.levels import event_mask, in_basket, percent_change, tall, wide
from underlying.basket.tree import HEADLINE, subgroups
from underlying.basket.weights import yearly_weights
from underlying.errors import InputError
from underlying.sources import SPECIAL_NAMES
from underlying.warehouse import vintage
from underlying.warehouse.run import Run

# The chosen files' rows.
_INDICES = ["staging.vintage_inputs", "raw.cpi_indices"]
_AGGREGATE_NAMES = {"CPI": ("TÜFE", "CPI"), **SPECIAL_NAMES}


@asset("mart.vintages", "staging.vintage_inputs", reads=["raw.releases"], group="basket")
def vintages(run: Run) -> dict[str, pd.DataFrame]:
    """Which of the stored files this vintage is built from."""
    inputs = vintage.inputs(run)
    row = {
        "base_year": inputs.release.base_year,
        "is_pseudo": inputs.release.last_month != run.vintage,
        "is_simulated": any(snapshot.is_simulated for snapshot in run.plan.snapshots),
        "release_month": inputs.release.last_month,
        "file_name": vintage.release_name(run),
    }
    used = pd.DataFrame(
        {"role": role, "file_name": vintage.file_names(run)[held.snapshot_id], **asdict(held)}
        for role, holdings in inputs.by_role.items()
        for held in holdings
    )
    return {
        "mart.vintages": pd.DataFrame([row]),
        "staging.vintage_inputs": used.drop(columns=["base_year", "kind"]),
    }


def _levels(run: Run, role: str = "indices") -> tuple[pd.DataFrame, pd.DataFrame]:
    """Levels of every code while it is in the basket, and where listed events lie."""
    published = vintage.published_levels(run, role)
    if HEADLINE not in published:
        raise InputError(
            f"{vintage.release_name(run)} has no headline index (code 0), which the subgroups "
            "are checked against. Add it, or load TurkStat's whole table."
        )
    in_event = event_mask(published, price_events(run.settings, vintage.base_year(run)))
    return in_basket(published, in_event), in_event


@asset(
    "staging.subgroups",
    "staging.names",
    reads=[*_INDICES, "raw.cpi_names"],
    group="basket",
)
def subgroup_levels(run: Run) -> dict[str, pd.DataFrame]:
    """The five-digit subgroups while they are in the basket, with listed events marked."""
    levels, in_event = _levels(run)
    own = levels[subgroups(levels.columns)]
    given = run.store.query("vintage_names", vintage=run.vintage).set_index("code")
    specials = pd.DataFrame(_AGGREGATE_NAMES, index=["name_tr", "name_en"]).T
    names = pd.concat([given.reindex(levels.columns, fill_value=""), specials])
    return {
        "staging.subgroups": tall(
            own.notna(), index_level=own, monthly_pct=percent_change(own), is_excluded=in_event
        ),
        "staging.names": names.rename_axis("code").reset_index(),
    }


@asset("mart.weights", reads=[*_INDICES, "staging.subgroups", "raw.cpi_weights"], group="basket")
def weights(run: Run) -> pd.DataFrame:
    """Published weights, and for other years those that the indices imply."""
    levels, _ = _levels(run, "weight_evidence")
    rows = yearly_weights(levels, run.store.query("vintage_weights", vintage=run.vintage))
    return rows[rows["year"] <= run.last_month.year]


@asset("staging.headline_check", reads=[*_INDICES, "mart.weights"], group="basket")
def headline_check(run: Run) -> pd.DataFrame:
    """The headline rebuilt from its subgroups, which tests levels and weights together."""
    levels, _ = _levels(run)
    own = levels[subgroups(levels.columns)]
    rows = rebuild_headline(levels[HEADLINE], own, vintage.weights_by_year(run))
    origins = run.read("mart.weights").groupby("year")["origin"].first()
    return rows.assign(weights_origin=rows.index.year.map(origins)).reset_index()


@asset(
    "staging.aggregates",
    reads=[
        *_INDICES,
        "raw.special_aggregates",
        "staging.subgroups",
        "mart.weights",
        "staging.headline_check",
    ],
    group="basket",
)
def aggregates(run: Run) -> pd.DataFrame:
    """The published aggregates, or where they are absent those that membership lists give."""
    levels, _ = _levels(run)
    rows = run.store.query("vintage_special_aggregates", vintage=run.vintage)
    specials = pd.DataFrame(index=levels.index) if rows.empty else wide(rows, "index_level")
    published = specials.reindex(levels.index).assign(CPI=levels[HEADLINE])
    return published_or_computed(published, vintage.computed_aggregates(run))

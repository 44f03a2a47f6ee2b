"""One vintage of the basket: its subgroups, weights and aggregates."""

from dataclasses import asdict

import pandas as pd

from assets.definition import asset
from underlying.basket import listed
from underlying.basket.aggregates import published_or_computed
from underlying.basket.chain import rebuild_headline
from underlying.basket.levels import event_mask, in_basket, percent_change, tall, wide
from underlying.basket.tree import subgroups
from underlying.basket.weights import yearly_weights
from underlying.sources import SPECIAL_NAMES
from underlying.warehouse import vintage
from underlying.warehouse.run import Run

# The chosen files' rows.
_INDICES = ["staging.vintage_inputs", "raw.cpi_indices", "raw.listed_weights"]
_WEIGHTS = ["mart.weights", "mart.monthly_weights"]
_last_recovery: list[pd.DataFrame] = []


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
    economy = vintage.economy(run)
    is_tree, events = (
        economy.has("tree"),
        economy.events_on(vintage.base_year(run), run.settings.events),
    )
    published = (
        vintage.published_levels(run, role) if is_tree else vintage.listed_basket(run).levels
    )
    in_event = event_mask(published, events, is_tree)
    return in_basket(published, in_event), in_event


def _subgroups(run: Run) -> pd.DataFrame:
    levels, _ = _levels(run)
    if vintage.economy(run).has("tree"):
        return levels[subgroups(levels.columns)]
    return levels[levels.columns.intersection(vintage.listed_basket(run).components)]


def _aggregate_names(run: Run) -> pd.DataFrame:
    economy = vintage.economy(run)
    names = {
        name: (one.description_tr, one.description) for name, one in economy.exclusions.items()
    }
    names |= {"CPI": ("TÜFE", "CPI"), **(SPECIAL_NAMES if economy.has("groups") else {})}
    return pd.DataFrame(names, index=["name_tr", "name_en"]).T


@asset(
    "staging.subgroups",
    "staging.names",
    reads=[*_INDICES, "raw.cpi_names"],
    group="basket",
)
def subgroup_levels(run: Run) -> dict[str, pd.DataFrame]:
    """The subgroups while they are in the basket, with listed events marked."""
    levels, in_event = _levels(run)
    own = _subgroups(run)
    given = run.store.query("vintage_names", vintage=run.vintage).set_index("code")
    specials = _aggregate_names(run)
    codes = levels.columns.difference(specials.index, sort=False)
    names = pd.concat([given.reindex(codes, fill_value=""), specials])
    return {
        "staging.subgroups": tall(
            own.notna(), index_level=own, monthly_pct=percent_change(own), is_excluded=in_event
        ),
        "staging.names": names.rename_axis("code").reset_index(),
    }


def _yearly_weights(levels: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Most of a backfill's vintages recover their weights from the very same evidence."""
    given = _last_recovery[:2]
    if not (given and levels.equals(given[0]) and published.equals(given[1])):
        _last_recovery[:] = levels, published, yearly_weights(levels, published)
    return _last_recovery[2]


@asset(*_WEIGHTS, reads=[*_INDICES, "staging.subgroups", "raw.cpi_weights"], group="basket")
def weights(run: Run) -> dict[str, pd.DataFrame]:
    """Published weights, and for other periods those that the indices imply."""
    if not vintage.economy(run).has("tree"):
        yearly, monthly = listed.weight_rows(vintage.listed_basket(run))
        return {"mart.weights": yearly, "mart.monthly_weights": monthly}
    levels, _ = _levels(run, "weight_evidence")
    rows = _yearly_weights(levels, run.store.query("vintage_weights", vintage=run.vintage))
    return vintage.no_rows(*_WEIGHTS) | {"mart.weights": rows[rows["year"] <= run.last_month.year]}


@asset("staging.headline_check", reads=[*_INDICES, "staging.subgroups", *_WEIGHTS], group="basket")
def headline_check(run: Run) -> pd.DataFrame:
    """The headline rebuilt from its subgroups, which tests levels and weights together."""
    economy, own = vintage.economy(run), vintage.frame(run, "staging.subgroups", "index_level")
    headline = _levels(run)[0][economy.headline]
    own = own.reindex(headline.index)
    if economy.has("tree"):
        rows = rebuild_headline(headline, own, vintage.weights_by_year(run))
    else:
        given = vintage.weights_by_month(run, own.index)
        rows = listed.rebuild_monthly(headline, own, vintage.moving_weights(run, own), given)
    origins = run.read("mart.weights").groupby("year")["origin"].first()
    return rows.assign(weights_origin=rows.index.year.map(origins)).reset_index()


@asset(
    "staging.aggregates",
    reads=[
        *_INDICES,
        "raw.special_aggregates",
        "staging.subgroups",
        *_WEIGHTS,
        "staging.headline_check",
    ],
    group="basket",
)
def aggregates(run: Run) -> pd.DataFrame:
    """The published aggregates, or where they are absent those that membership lists give."""
    levels, _ = _levels(run)
    rows = run.store.query("vintage_special_aggregates", vintage=run.vintage)
    specials = pd.DataFrame(index=levels.index) if rows.empty else wide(rows, "index_level")
    economy = vintage.economy(run)
    codes = {name: one.published for name, one in economy.exclusions.items()}
    among_indices = {name: levels[code] for name, code in codes.items() if code in levels}
    published = specials.reindex(levels.index).assign(CPI=levels[economy.headline], **among_indices)
    return published_or_computed(published, vintage.computed_aggregates(run))

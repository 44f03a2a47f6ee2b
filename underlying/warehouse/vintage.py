"""The frames of one vintage that several assets and gates read, each made once a run."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from underlying.basket import aggregates, listed
from underlying.basket.chain import monthly_weights
from underlying.basket.levels import percent_change, wide
from underlying.basket.releases import FEWEST_MONTHS, Inputs
from underlying.economy import Economy
from underlying.errors import InputError
from underlying.warehouse.catalogue import tables
from underlying.warehouse.run import Run, per_run

if TYPE_CHECKING:
    from concurrent.futures import Future

    from underlying.seasonal import Adjustment
    from underlying.warehouse.cpi_intake import Intake


@dataclass(frozen=True)
class VintagePlan:
    """The files that a vintage is built from."""

    inputs: Inputs
    # None on a backfill worker, which is given its raw rows.
    intake: "Intake | None" = None
    # A backfill worker has no home, so the seasonal models' cache travels here and back.
    models: dict[str, bytes] = field(default_factory=dict)
    # The adjustments that a command began before its assets were imported.
    begun: "dict[str, Future[Adjustment]]" = field(default_factory=dict)


def inputs(run: Run) -> Inputs:
    return run.planned(VintagePlan).inputs


def intake(run: Run) -> "Intake":
    files = run.planned(VintagePlan).intake
    assert files is not None, "only the home's own run loads files"
    return files


def economy(run: Run) -> Economy:
    return run.settings.economy_in_use


def no_rows(*names: str) -> dict[str, pd.DataFrame]:
    """For the tables of an asset that does not apply to the economy."""
    return {name: pd.DataFrame(columns=tables()[name].column_names) for name in names}


def base_year(run: Run) -> int:
    return inputs(run).release.base_year


def file_names(run: Run) -> dict[str, str]:
    return {snapshot.snapshot_id: snapshot.file_name for snapshot in run.plan.snapshots}


def release_name(run: Run) -> str:
    return file_names(run)[inputs(run).release.snapshot_id]


@per_run
def published_levels(run: Run, role: str = "indices") -> pd.DataFrame:
    """Months by codes of every level. Only `weight_evidence` reaches past the vintage."""
    rows = run.store.query("vintage_indices", vintage=run.vintage, role=role)
    levels = wide(rows, "index_level")[inputs(run).release.first_month :]
    if (headline := economy(run).headline) not in levels:
        raise InputError(
            f"{release_name(run)} has no headline index (code {headline}), which the subgroups "
            "are checked against. Add it, or load the whole table."
        )
    return levels[: run.last_month] if role == "indices" else levels


@per_run
def listed_basket(run: Run) -> listed.ListedBasket:
    rows = run.store.query("vintage_listed_weights", vintage=run.vintage)
    basket = listed.listed_basket(published_levels(run), rows, economy(run))
    if len(basket.levels) < FEWEST_MONTHS:
        raise InputError(
            f"Only {len(basket.levels)} months up to {run.vintage} have both a headline and "
            f"weights, and the models need {FEWEST_MONTHS}. Load the weights of earlier years."
        )
    return basket


@per_run
def frame(run: Run, table: str, column: str, by: str = "code") -> pd.DataFrame:
    return wide(run.read(table), column, by)


def weights_by_year(run: Run) -> pd.DataFrame:
    rows = run.read("mart.weights")
    return rows.pivot(index="year", columns="code", values="weight_pct").fillna(0.0)


def weights_by_month(run: Run, months: pd.Index) -> pd.DataFrame:
    """The month's own where the weights are monthly, and else its year's."""
    yearly, rows = weights_by_year(run), run.read("mart.monthly_weights")
    if rows.empty:
        return monthly_weights(yearly, months)
    return wide(rows, "weight_pct").reindex(months).fillna(0.0)


def moving_weights(run: Run, levels: pd.DataFrame) -> pd.DataFrame:
    """Those with which the subgroups' monthly changes give the headline's."""
    if run.read("mart.monthly_weights").empty:
        return listed.at_last_months_prices(weights_by_year(run), levels)
    return weights_by_month(run, levels.index)


def usable_changes(subindices: pd.DataFrame) -> pd.DataFrame:
    """The subgroups' adjusted changes from the second month on, with listed events as gaps."""
    changes = subindices["sa_monthly_pct"].mask(subindices["is_excluded"])
    return wide(subindices.assign(change=changes), "change").iloc[1:]


@per_run
def changes(run: Run) -> pd.DataFrame:
    return usable_changes(run.read("mart.subindices"))


def shock_months(run: Run) -> list[pd.Timestamp]:
    return [pd.Timestamp(month) for month in run.settings.measures.shock_months]


@per_run
def computed_aggregates(run: Run) -> pd.DataFrame:
    """The economy's groups, and the exclusion measures that list their codes."""
    levels, own = frame(run, "staging.subgroups", "index_level"), economy(run)
    indices = pd.DataFrame(index=levels.index)
    if own.has("groups"):
        indices = aggregates.computed_aggregates(levels, weights_by_year(run), base_year(run))
    components, known = list(levels.columns), published_levels(run).columns
    for name in own.exclusions:
        if name in components or (name in indices and own.exclusions[name].without):
            raise InputError(f"{name} is a code of the basket. Give that measure another name.")
        if dropped := listed.excluded_members(name, own, base_year(run), components, known):
            kept = percent_change(levels.drop(columns=dropped))
            growth = 1 + listed.mean_change(kept, moving_weights(run, levels)) / 100
            if growth.iloc[1:].isna().any():
                raise InputError(f"The exclusion measure {name} leaves nothing. List fewer codes.")
            indices[name] = 100 * growth.fillna(1.0).cumprod()
    return indices

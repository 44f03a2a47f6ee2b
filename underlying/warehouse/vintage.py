"""The frames of one vintage that several assets and gates read, each made once a run."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from underlying.basket import aggregates
from underlying.basket.levels import wide
from underlying.basket.releases import Inputs
from underlying.warehouse.run import Run, per_run

if TYPE_CHECKING:
    from underlying.warehouse.cpi_intake import Intake


@dataclass(frozen=True)
class VintagePlan:
    """The files that a vintage is built from."""

    inputs: Inputs
    # None on a backfill worker, which is given its raw rows.
    intake: "Intake | None" = None
    # A backfill worker has no home, so the seasonal models' cache travels here and back.
    models: dict[str, bytes] = field(default_factory=dict)


def inputs(run: Run) -> Inputs:
    return run.planned(VintagePlan).inputs


def intake(run: Run) -> "Intake":
    files = run.planned(VintagePlan).intake
    assert files is not None, "only the home's own run loads files"
    return files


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
    return levels[: run.last_month] if role == "indices" else levels


@per_run
def frame(run: Run, table: str, column: str, by: str = "code") -> pd.DataFrame:
    return wide(run.read(table), column, by)


def weights_by_year(run: Run) -> pd.DataFrame:
    rows = run.read("mart.weights")
    return rows.pivot(index="year", columns="code", values="weight_pct").fillna(0.0)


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
    levels = frame(run, "staging.subgroups", "index_level")
    return aggregates.computed_aggregates(levels, weights_by_year(run), base_year(run))

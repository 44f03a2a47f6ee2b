"""The record of what each published result was built from."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

import pandas as pd

from underlying import __version__
from underlying.errors import InputError
from underlying.warehouse.database import published
from underlying.warehouse.home import Home
from underlying.warehouse.record import SIMULATED_MARK
from underlying.warehouse.run import Plan
from underlying.warehouse.snapshots import Snapshots, subjects
from underlying.warehouse.store import Store


def build_label(pipeline: str, scope: Mapping[str, str]) -> dict[str, str]:
    return {"pipeline": pipeline, "spec": scope.get("spec", ""), "vintage": scope["vintage"]}


def record_build(store: Store, pipeline: str, plan: Plan) -> None:
    label = build_label(pipeline, plan.scope)
    now = datetime.now(UTC).replace(tzinfo=None, microsecond=0)
    row = {**label, "fingerprint": plan.fingerprint, "built_at": now, "version": __version__}
    store.replace("mart.builds", pd.DataFrame([row]), label)


def stale(home: Home, pipeline: str, plans: Sequence[Plan]) -> list[Plan]:
    """The plans whose results the published warehouse does not hold."""
    built = set()
    if home.warehouse.exists():
        with published(home) as connection:
            rows = Store(connection).read("mart.builds", pipeline=pipeline)
        built = set(rows[["spec", "vintage", "fingerprint"]].itertuples(index=False, name=None))
    return [
        plan
        for plan in plans
        if not plan.fingerprint
        or (plan.scope.get("spec", ""), plan.scope["vintage"], plan.fingerprint) not in built
    ]


def is_current(home: Home, pipeline: str, plan: Plan) -> bool:
    """Whether the published warehouse already holds this plan's files and results."""
    if stale(home, pipeline, [plan]):
        return False
    with published(home) as connection:
        loaded = Store(connection).read("raw.snapshots")
    loaded = loaded[loaded["subject"].isin({snapshot.subject for snapshot in plan.snapshots})]
    in_plan = {(snapshot.snapshot_id, snapshot.sequence) for snapshot in plan.snapshots}
    return in_plan == set(zip(loaded["snapshot_id"], loaded["sequence"], strict=True))


def refuse_mixing(home: Home, plan: Plan) -> None:
    """A home holds real data or simulated data, never both."""
    accepted = [s for subject in subjects(home) for s in Snapshots(home, subject).accepted()]
    examples = {s.is_simulated: s.file_name for s in [*accepted, *plan.snapshots]}
    if any(home.record.glob("*.parquet")):
        examples.setdefault((home.record / SIMULATED_MARK).exists(), "the readings in record/")
    if len(examples) > 1:
        raise InputError(
            f"Simulated data ({examples[True]}) and real data ({examples[False]}) cannot share "
            f"the home {home.root}. Give one of them a folder of its own with --home."
        )

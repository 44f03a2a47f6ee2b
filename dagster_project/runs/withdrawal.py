"""Taking a file out of use, together with every inflation result that rests on it."""

from collections.abc import Callable

from assets.inflation import PIPELINE
from assets.pipeline import stored_tables
from dagster_project.instance import open_instance
from dagster_project.recovery import match_partitions
from dagster_project.runs.removal import remove_vintage
from dagster_project.runs.session import disk_faults_explained
from dagster_project.runs.worker import stages
from underlying.warehouse.catalogue import tables
from underlying.warehouse.database import NextWarehouse
from underlying.warehouse.home import Home
from underlying.warehouse.record import save_record
from underlying.warehouse.snapshots import Snapshot, Snapshots
from underlying.warehouse.store import Store


def withdraw_snapshot(home: Home, snapshot: Snapshot, on_wait: Callable[[], None]) -> list[str]:
    """The vintages that were removed. The file's bytes stay, and so does the record."""
    with disk_faults_explained(home), home.lock(on_wait):
        if not home.warehouse.exists():
            Snapshots(home, snapshot.subject).withdraw(snapshot)
            return []
        copy = NextWarehouse(home)
        try:
            if removed := _remove(Store(copy.connection), snapshot.snapshot_id):
                home.bulletin.unlink(missing_ok=True)
            copy.publish()
        finally:
            copy.discard()
        Snapshots(home, snapshot.subject).withdraw(snapshot)
        save_record(home)
        with open_instance(home) as instance:
            match_partitions(instance, home)
    return removed


def _remove(store: Store, snapshot_id: str) -> list[str]:
    removed = sorted(set(store.read("staging.vintage_inputs", snapshot_id=snapshot_id)["vintage"]))
    for table, declared in tables().items():
        if table.startswith("raw.") and not declared.is_view:
            store.delete(table, snapshot_id=snapshot_id)
    for name in removed:
        remove_vintage(store, PIPELINE, name)
    if removed:
        # The real-time tables come back with the next refresh, which this makes sure will run.
        for table in stored_tables(step for step in stages().history if step.spans_vintages):
            store.delete(table)
        for newest in store.read("mart.vintages")["vintage"].tail(1):
            store.delete("mart.builds", pipeline=PIPELINE.name, vintage=newest)
    return removed

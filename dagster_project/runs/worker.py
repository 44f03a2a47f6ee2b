"""Building one vintage away from the home: in another process, or on another machine."""

import threading
from contextlib import closing
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import pandas as pd
from threadpoolctl import threadpool_limits

from assets.inflation import PIPELINE
from assets.pipeline import Step
from dagster_project.runs.writer import Audited, Writer
from underlying.errors import UnderlyingError, WarehouseError
from underlying.seasonal.jvm import collector_paused, expect_long_run
from underlying.settings import Settings
from underlying.warehouse.drafts import VintageDraft
from underlying.warehouse.fingerprint import code_digest
from underlying.warehouse.run import Plan, Run

# Great Expectations keeps the current batch in shared state, and a Dask worker may have threads.
_one_at_a_time = threading.Lock()


class Stages(NamedTuple):
    # These need the home's files.
    loading: list[Step]
    # These need only the raw rows, so a worker can build them.
    vintage: list[Step]
    # These rest on every stored vintage.
    history: list[Step]


@cache
def stages() -> Stages:
    found = Stages([], [], [])
    for step in PIPELINE.in_order():
        if step.tables[0].startswith("raw."):
            found.loading.append(step)
        elif step.spans_vintages or set(PIPELINE.parents(step)) & set(found.history):
            found.history.append(step)
        else:
            found.vintage.append(step)
    return found


@dataclass(frozen=True)
class Task:
    plan: Plan
    settings: Settings
    raw: dict[str, pd.DataFrame]
    code: str = field(default_factory=code_digest)
    # Whether the worker will get so many that Java's optimising compiler pays.
    is_one_of_many: bool = False


@dataclass(frozen=True)
class Built:
    # Every table, all of which have passed their gates; none if `error` says why not.
    audited: list[Audited] = field(default_factory=list)
    models: dict[str, bytes] = field(default_factory=dict)
    error: str | None = None


def build_vintage(task: Task) -> Built:
    if task.code != code_digest():
        raise WarehouseError("A worker has another release of underlying. Install this one there.")
    if task.is_one_of_many:
        expect_long_run()
    with _one_at_a_time, threadpool_limits(1), collector_paused(), closing(VintageDraft()) as draft:
        for table, rows in task.raw.items():
            draft.store.insert(table, rows)
        writer = Writer(PIPELINE, Run(draft.store, task.settings, task.plan), draft)
        try:
            audited = [one for step in stages().vintage for one in writer.write(step)]
        except UnderlyingError as error:
            return Built(models=task.plan.details.models, error=str(error))
        return Built(audited, task.plan.details.models)

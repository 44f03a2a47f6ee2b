"""What a study's assets and gates read: its spec from the plan, and its data from the tables."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import pandas as pd

from underlying.macro.audit import newest_release
from underlying.macro.frequency import regular
from underlying.macro.intake import Intake
from underlying.macro.panel import Assembly, Panel, assemble
from underlying.macro.spec import MacroSpec
from underlying.macro.spec_files import SpecFile
from underlying.macro.store import Store, series_key
from underlying.warehouse.run import Run, per_run

Spec = TypeVar("Spec", bound=MacroSpec)


@dataclass(frozen=True)
class StudyPlan:
    study: str
    file: SpecFile
    # The files to load. None for a study of the warehouse's own results.
    intake: Intake | None = None

    @property
    def spec(self) -> Any:
        return self.file.spec


def spec_of(run: Run, kind: type[Spec]) -> Spec:
    spec = run.planned(StudyPlan).file.spec
    assert isinstance(spec, kind)
    return spec


def attachments_of(run: Run) -> Mapping[str, bytes]:
    """The side files that the spec names."""
    return run.planned(StudyPlan).file.attachments


def intake_of(run: Run) -> Intake:
    intake = run.planned(StudyPlan).intake
    assert intake is not None, "this study loads no files"
    return intake


@per_run
def store_of(run: Run) -> Store:
    """Every release of the spec's codes, from `raw.macro_releases` and `raw.macro_observations`."""
    keys = set(map(series_key, spec_of(run, MacroSpec).codes))
    # Each study's demo stands alone.
    is_demo = run.plan.scope["spec"] == "demo"
    wanted = [
        (file, release)
        for file, found in intake_of(run).releases.items()
        for release in found
        if release.keys & keys and (release.is_given or not is_demo)
    ]
    codes = sorted(keys | {series_key(release.code) for _, release in wanted})
    rows = run.store.query("macro_values", codes=codes)
    stored = dict(list(rows.groupby(["snapshot_id", "header", "frequency"])))
    return Store(
        replace(r, values=_series(stored[file, r.code, r.frequency], r.code)) for file, r in wanted
    )


def _series(rows: pd.DataFrame, name: str, column: str = "value") -> pd.Series:
    return pd.Series(rows[column].to_numpy(), pd.DatetimeIndex(rows["period"].array), name=name)


@per_run
def assembly_of(run: Run) -> Assembly:
    return assemble(spec_of(run, MacroSpec), store_of(run))


@per_run
def panel_of(run: Run) -> Panel:
    """The panel that the gates passed, from `staging.macro_panel`."""
    rows = run.read("staging.macro_panel")
    held = dict(list(rows[rows["study"] == run.planned(StudyPlan).study].groupby("series")))
    specs = {s.name: s for s in spec_of(run, MacroSpec).series if s.name in held}
    levels, adjusted, values = (
        {n: regular(_series(held[n], n, column), s.frequency) for n, s in specs.items()}
        for column in ("level", "adjusted_level", "value")
    )
    live = [s for s in specs.values() if not (s.discontinued or s.end)] or specs.values()
    as_of = max(newest_release(series, levels[series.name]) for series in live)
    is_simulated = any(snapshot.is_simulated for snapshot in run.plan.snapshots)
    return Panel(specs, levels, adjusted, values, as_of, is_simulated)

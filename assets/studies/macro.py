"""What the four studies share: the plan, the macro store's assets, and the study's panel."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial

import dagster as dg
import numpy as np
import pandas as pd

from assets.definition import asset, view
from assets.pipeline import Assets, Pipeline
from assets.snapshots import snapshots_asset
from underlying.errors import InputError
from underlying.macro import MacroSpec, Store, simulated_csv
from underlying.macro.intake import SUBJECT, Intake, take_in
from underlying.macro.live import offered_by_evds
from underlying.macro.panel import Assembly, assemble, last_reference_month, prepare
from underlying.macro.spec_files import SpecFile, load_spec
from underlying.macro.store import series_key
from underlying.settings import Settings
from underlying.versions import versions_of
from underlying.warehouse.builds import refuse_mixing
from underlying.warehouse.fingerprint import fingerprint
from underlying.warehouse.home import Home
from underlying.warehouse.intake import Offer, offered_files, state_of
from underlying.warehouse.run import Plan, Request, Run
from underlying.warehouse.snapshots import Snapshot, Snapshots, content_id
from underlying.warehouse.study import StudyPlan, assembly_of, intake_of, spec_of

GROUP = "macro"
DEMO = "demo"
_IDENTITY = ["snapshot_id", "code", "frequency", "digest"]
_STORED = ("raw.macro_releases", "raw.macro_observations")

Simulate = Callable[[], tuple[MacroSpec, Mapping[str, pd.Series]]]


def study_pipeline(
    name: str,
    description: str,
    *,
    spec_model: type[MacroSpec],
    simulate: Simulate,
    assets: Assets,
    cron: str | None = None,
    study: str | None = None,
) -> Pipeline:
    """Build a study's job from the macro store, the study's checked panel and its `assets`.

    `study` is for a second job on another's specs and panel.
    """
    study = study or name
    plan = partial(plan_study, name, study, spec_model, simulate)
    return Pipeline(name, description, (*STORE, *_panel_assets(study), *assets), plan, cron)


def plan_study(
    name: str,
    study: str,
    spec_model: type[MacroSpec],
    simulate: Simulate,
    home: Home,
    settings: Settings,
    request: Request,
) -> Plan:
    notes: list[str] = []
    offers: Iterable[Offer] = []
    if request.demo:
        spec, series = simulate()
        file = SpecFile(DEMO, spec, spec.model_dump_json(indent=1).encode())
        offers = [Offer(simulated_csv(series), f"simulated_{study}.csv", DEMO)]
    else:
        file = load_spec(study, spec_model, request.spec)
        if request.paths:
            offers = offered_files(request.paths, [*file.paths, *state_of(home)])
        elif request.fetch:
            offers, notes = offered_by_evds(file.spec, settings.sources)
    intake = take_in(home, offers, file.spec.codes)
    if not intake.snapshots:
        raise InputError(
            f"There are no data for {study} in {home.root}. Name files or folders with --from, "
            "set EVDS_API_KEY to fetch the spec's series, or try --demo."
        )
    specs = _keep_spec(home, file, intake.snapshots[-1].is_simulated)
    refuse_mixing(home, Plan({}, tuple(intake.snapshots)))
    releases = [r for found in intake.releases.values() for r in found]
    # Each study's demo stands alone.
    store = Store(r for r in releases if r.is_given or not request.demo)
    assembly = assemble(file.spec, store)
    notes += intake.notes
    return Plan(
        scope={"vintage": _vintage(file, store, assembly, notes), "spec": file.name},
        snapshots=(*intake.snapshots, *specs),
        fingerprint=fingerprint(
            versions_of(GROUP, "seasonal", study, name), *_inputs(file, intake, assembly)
        ),
        details=StudyPlan(study, file, intake),
        notes=(*notes, *_age_note(file.spec, assembly)),
    )


def _keep_spec(home: Home, file: SpecFile, is_simulated: bool) -> list[Snapshot]:
    kept = Snapshots(home, "spec")
    files = {file.name: file.content, **file.attachments}
    return kept.line_up(
        [kept.keep(data, name, "spec", is_simulated) for name, data in files.items()]
    )


def _vintage(file: SpecFile, store: Store, assembly: Assembly, notes: list[str]) -> str:
    if not assembly.levels:
        missing = file.spec.codes
        raise InputError(
            f"None of the series of the spec {file.name} can be used. It asks for "
            f"{', '.join(missing[:5])}{' and more' if missing[5:] else ''}; the files hold "
            f"{', '.join(store.codes[:5])}{' and more' if store.codes[5:] else ''}. "
            + "".join(f"For {f.series}, {f.detail}. " for f in assembly.findings[:1])
            + "Name other files with --from, or a spec for these with --spec."
            + "".join(f"\n{note}" for note in notes)
        )
    return f"{last_reference_month(file.spec.series, assembly.levels):%Y-%m}"


def _age_note(spec: MacroSpec, assembly: Assembly) -> list[str]:
    """Warn if all series are old, which the gate misses because it only compares them."""
    newest = assembly.as_of
    is_historical = spec.end or all(series.discontinued or series.end for series in spec.series)
    if newest is None or is_historical or assembly.is_simulated:
        return []
    if pd.Timestamp.today() <= newest + pd.DateOffset(months=spec.stale_after_months + 1):
        return []
    return [f"These data are not current: the newest value came out about {newest:%Y-%m-%d}."]


def _inputs(file: SpecFile, intake: Intake, assembly: Assembly) -> list[object]:
    wanted = set(map(series_key, file.spec.codes))
    used = [
        snapshot_id
        for snapshot_id, releases in intake.releases.items()
        if any(release.keys & wanted for release in releases)
    ]
    levels = {n: content_id(s.to_numpy().tobytes()) for n, s in assembly.levels.items()}
    sides = {name: content_id(content) for name, content in file.attachments.items()}
    return [file.spec.model_dump(), sides, used, levels, assembly.files]


@asset(*_STORED, reads=["raw.snapshots.macro"], group=GROUP, by_vintage=False)
def macro_store(run: Run) -> dict[str, pd.DataFrame]:
    """Lists what every file holds, and stores the values that are new to the warehouse."""
    found = [(key, r) for key, group in intake_of(run).releases.items() for r in group]
    releases = pd.DataFrame(
        {
            "snapshot_id": key,
            "code": series_key(r.code),
            "frequency": r.frequency,
            "vintage": f"{r.vintage:%Y-%m}",
            "header": r.code,
            "first_period": r.values.index[0],
            "n_obs": len(r.values),
            "digest": content_id(
                r.values.index.as_unit("s").asi8.tobytes() + r.values.to_numpy().tobytes()
            ),
        }
        for key, r in found
    )
    unloaded = releases.merge(
        run.read("raw.macro_releases")[_IDENTITY].astype(str), how="left_anti"
    )
    is_new = releases["snapshot_id"].isin(unloaded["snapshot_id"])
    values = [r.values for (_, r), new in zip(found, is_new, strict=True) if new]
    keys = releases.loc[is_new, ["snapshot_id", "code", "frequency"]].astype("category")
    observations = keys.loc[keys.index.repeat(releases.loc[is_new, "n_obs"])].assign(
        period=np.concatenate([np.empty(0, "datetime64[us]"), *(v.index for v in values)]),
        value=np.concatenate([np.empty(0), *(v.to_numpy() for v in values)]),
    )
    return {"raw.macro_releases": releases, "raw.macro_observations": observations}


STORE = (
    snapshots_asset(SUBJECT, GROUP, by_vintage=False),
    snapshots_asset("spec", GROUP, by_vintage=False),
    macro_store,
    view(
        "mart.macro_series", reads=[*_STORED, "raw.snapshots.macro"], group=GROUP, by_vintage=False
    ),
)


@cache
def _panel_assets(study: str) -> tuple[dg.AssetsDefinition, dg.AssetsDefinition]:
    define = partial(asset, group=study, part={"study": study})
    return (
        define("staging.macro_inputs", reads=[*_STORED, "raw.snapshots.spec"])(_input_rows),
        define("staging.macro_panel", reads=[*_STORED, f"staging.macro_inputs.{study}"])(
            _panel_rows
        ),
    )


def _input_rows(run: Run) -> pd.DataFrame:
    """Each of the spec's series, found in the store and audited."""
    assembly = assembly_of(run)
    periods = {name: levels.index for name, levels in assembly.levels.items()}
    return pd.DataFrame(
        {
            "series": series.name,
            "label": series.title,
            "series_group": series.group,
            "codes": ", ".join(series.codes),
            "files": ", ".join(assembly.files[series.name]),
            "frequency": series.frequency,
            "transform": series.transform,
            "is_seasonal": bool(series.seasonal or series.seasonal_from),
            "lag_days": series.lag_days,
            "first_period": periods.get(series.name, [pd.NaT])[0],
            "last_period": periods.get(series.name, [pd.NaT])[-1],
            "is_simulated": assembly.is_simulated,
        }
        for series in spec_of(run, MacroSpec).series
    )


def _panel_rows(run: Run) -> pd.DataFrame:
    """The series that passed, seasonally adjusted and transformed."""
    panel = prepare(spec_of(run, MacroSpec), assembly_of(run))
    stages = {"level": panel.levels, "adjusted_level": panel.adjusted, "value": panel.values}
    columns = {name: pd.concat(s, names=["series", "period"]) for name, s in stages.items()}
    return pd.DataFrame(columns).dropna(subset="level").reset_index()

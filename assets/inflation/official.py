"""TurkStat's own seasonal adjustment: our reproduction, and its releases beside it."""

import pandas as pd

from assets.definition import asset, names_of, view
from assets.inflation import raw
from underlying.basket.levels import percent_change, wide
from underlying.official.inputs import ADJUSTED, MODELS
from underlying.official.method import OfficialAdjustment, adjust_officially
from underlying.official.models import Outlier, model_frame
from underlying.sources import CpiFile
from underlying.warehouse import official, vintage
from underlying.warehouse.run import Run, per_run

_BASKET = ["staging.aggregates", "staging.subgroups", "mart.weights", "raw.adjustment_models"]
_GAP_COLUMNS = ["month", "code", "own_pct", "origin", "published_pct", "gap_pp"]


@asset("raw.adjusted_indices", "raw.adjustment_models", reads=names_of(raw.snapshots), group="raw")
def files(run: Run) -> dict[str, pd.DataFrame]:
    """TurkStat's adjusted releases and tables of models that are new to the warehouse."""
    intake, snapshots = vintage.intake(run), {s.snapshot_id: s for s in run.plan.snapshots}

    def new_rows(table: str, kind: str, field: str, empty: pd.DataFrame) -> pd.DataFrame:
        held = {one.snapshot_id for one in intake.holdings() if one.kind == kind}
        new = sorted(held - set(run.read(table)["snapshot_id"]))
        frames = {key: getattr(intake.file(snapshots[key]), field) for key in new} or {"": empty}
        return pd.concat(frame.assign(snapshot_id=key) for key, frame in frames.items())

    return {
        "raw.adjusted_indices": new_rows(
            "raw.adjusted_indices", ADJUSTED, "adjusted", CpiFile().adjusted
        ),
        "raw.adjustment_models": new_rows("raw.adjustment_models", MODELS, "models", model_frame()),
    }


@per_run
def _as_of(run: Run, month: pd.Timestamp) -> OfficialAdjustment:
    levels, weights = official.groups(run)
    outliers: dict[str, list[Outlier]] = {}
    for one in run.settings.seasonal.outliers:
        outliers.setdefault(one.group, []).append((one.kind, pd.Timestamp(one.month)))
    models = official.input_rows(run, "raw.adjustment_models", vintage.inputs(run).official_models)
    return adjust_officially(levels[:month], weights, models, outliers, _caveat(run, month.year))


def _caveat(run: Run, year: int) -> str:
    weights = run.read("mart.weights")
    if year <= vintage.base_year(run):
        return "back_cast"
    return "carried_weights" if "carried" in set(weights[weights["year"] == year]["origin"]) else ""


@asset("mart.official_reproduction", "mart.official_models", reads=_BASKET, group="official")
def reproduction(run: Run) -> dict[str, pd.DataFrame]:
    """TurkStat's method on the unadjusted groups. No adjusted release is read here."""
    if not vintage.economy(run).has("official"):
        return vintage.no_rows("mart.official_reproduction", "mart.official_models")
    result = _as_of(run, run.last_month)
    return {"mart.official_reproduction": result.rows(), "mart.official_models": result.models}


@asset(
    "mart.official_gaps",
    reads=["raw.adjusted_indices", *_BASKET],
    group="official",
)
def gaps(run: Run) -> pd.DataFrame:
    """TurkStat's newest release beside the same method on the data up to its month."""
    if not vintage.economy(run).has("official"):
        return pd.DataFrame(columns=_GAP_COLUMNS)
    held = vintage.inputs(run).official_release
    month = pd.Timestamp(held[0].last_month) if held else run.last_month
    ours = _as_of(run, month).rows()
    release = official.input_rows(run, "raw.adjusted_indices", held)
    if release.empty:
        return pd.DataFrame(columns=_GAP_COLUMNS)
    theirs = percent_change(wide(release, "index_level")).iloc[-1].dropna()
    rows = ours[(ours["month"] == month) & ours["code"].isin(theirs.index)]
    rows = rows.assign(own_pct=rows["monthly_pct"], published_pct=rows["code"].map(theirs))
    return rows.assign(gap_pp=rows["own_pct"] - rows["published_pct"])[_GAP_COLUMNS]


adjusted = view(
    "mart.official_adjusted",
    reads=[
        "mart.official_reproduction",
        "raw.adjusted_indices",
        "raw.releases",
        *names_of(raw.snapshots),
        "mart.aggregates",
    ],
    group="official",
)

"""TRAMO/SEATS on every subgroup and aggregate."""

from base64 import b64decode, b64encode

import pandas as pd

from assets.definition import asset, view
from underlying.basket.levels import percent_change, tall
from underlying.versions import INFLATION
from underlying.warehouse import vintage
from underlying.warehouse.cache import recall, remember
from underlying.warehouse.home import Home
from underlying.warehouse.run import Run

_VERSION = INFLATION["seasonal"]


def december_of(month: pd.Timestamp) -> pd.Timestamp:
    """The December whose models a vintage may keep: its own month, or the last one before it."""
    return month if month.month == 12 else pd.Timestamp(month.year - 1, 12, 1)


def recall_models(home: Home | None, month: pd.Timestamp) -> dict[str, bytes]:
    kept = recall(home, f"seasonal-models-{december_of(month).year}", _VERSION) if home else {}
    return {digest: b64decode(model) for digest, model in kept.items()}


def remember_models(home: Home, month: pd.Timestamp, models: dict[str, bytes]) -> None:
    encoded = {digest: b64encode(model).decode() for digest, model in models.items()}
    remember(home, f"seasonal-models-{december_of(month).year}", encoded, _VERSION)


@asset(
    "staging.adjusted",
    "mart.seasonal_models",
    "mart.seasonal_effects",
    reads=["staging.subgroups", "staging.aggregates", "mart.weights"],
    group="seasonal",
)
def adjustment(run: Run) -> dict[str, pd.DataFrame]:
    """TRAMO/SEATS on every subgroup and aggregate, unless they come adjusted."""
    tables = ("staging.subgroups", "staging.aggregates")
    levels = pd.concat([vintage.frame(run, table, "index_level") for table in tables], axis=1)
    if vintage.economy(run).has("seasonal"):
        adjusted, models = _tramo_seats(run, levels)
    else:
        adjusted, models = levels, vintage.no_rows("mart.seasonal_models", "mart.seasonal_effects")
    rows = tall(levels.notna(), sa_index_level=adjusted, sa_monthly_pct=percent_change(adjusted))
    return {"staging.adjusted": rows, **models}


def _tramo_seats(run: Run, levels: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, pd.DataFrame]]:
    from underlying.seasonal import Options, adjust_panel
    from underlying.seasonal.calendar import turkish_regressors
    from underlying.seasonal.tables import effect_table, model_table

    # January's price changes alter the models most, and December's cannot have seen them.
    is_annual = run.settings.seasonal.policy == "annual" and run.last_month.month != 1
    models = run.planned(vintage.VintagePlan).models
    models.update(recall_models(run.home, run.last_month))
    options = Options(
        identify_until=december_of(run.last_month) if is_annual else None,
        regressors=turkish_regressors() if run.settings.seasonal.calendar == "turkish" else None,
        models=models if is_annual else None,
    )
    excluded = vintage.frame(run, "staging.subgroups", "is_excluded") == 1
    results = adjust_panel(
        levels, excluded, options, lambda done, total: run.progress("TRAMO/SEATS", done, total)
    )
    if run.home and is_annual:
        remember_models(run.home, run.last_month, models)
    adjusted = pd.DataFrame({code: result.adjusted for code, result in results.items()})
    return adjusted, {
        "mart.seasonal_models": model_table(results),
        "mart.seasonal_effects": effect_table(results),
    }


views = [
    view(name, reads=["staging.adjusted", "staging.names", source], group="seasonal")
    for name, source in (
        ("mart.subindices", "staging.subgroups"),
        ("mart.aggregates", "staging.aggregates"),
    )
]

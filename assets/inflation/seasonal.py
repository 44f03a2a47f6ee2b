"""TRAMO/SEATS on every subgroup and aggregate."""

import pandas as pd

from assets.definition import asset, view
from assets.inflation.adjusting import options_for, remember_models
from underlying.basket.levels import percent_change, tall
from underlying.warehouse import vintage
from underlying.warehouse.run import Run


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
    from underlying.seasonal import adjust_panel
    from underlying.seasonal.tables import effect_table, model_table

    options = options_for(run.home, run.settings, run.plan)
    excluded = vintage.frame(run, "staging.subgroups", "is_excluded") == 1
    results = adjust_panel(
        levels, excluded, options, lambda done, total: run.progress("TRAMO/SEATS", done, total)
    )
    if run.home and options.models is not None:
        remember_models(run.home, run.last_month, options.models)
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

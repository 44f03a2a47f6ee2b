"""Adjust each seasonal group with its model, and chain the adjusted groups into totals."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from underlying.basket.chain import aggregate, december_bases, monthly_weights
from underlying.basket.levels import percent_change, tall
from underlying.errors import EstimationError, InputError
from underlying.official.groups import TOTALS
from underlying.official.models import Outlier, outliers_as_text, parse_outliers, table_for

# A release revises its own year and this many before it. Earlier months stay as they last stood.
REVISED_YEARS = 3
# Unless a table says otherwise, a new block of months gets its own model once it is this long.
FEWEST_MONTHS_OF_BLOCK = 72
_MODEL_COLUMNS = ["code", "first_month", "last_month", "table_year", "arima", "outliers", "failure"]


@dataclass(frozen=True)
class OfficialAdjustment:
    # Months by groups and totals.
    monthly_pct: pd.DataFrame
    # Months by groups: what each added to the headline's rate.
    contributions_pp: pd.DataFrame
    # A row for each seasonal group and block, with the model as it was used.
    models: pd.DataFrame
    # By month, why TurkStat's figure may differ; empty where it should not.
    caveats: pd.Series

    def rows(self) -> pd.DataFrame:
        rates = self.monthly_pct
        rows = tall(rates.notna(), monthly_pct=rates, contribution_pp=self.contributions_pp)
        caveat = rows["month"].map(self.caveats)
        origin = np.where(caveat == "", "reproduced", "approximated")
        return rows.assign(origin=origin, caveat=caveat.where(caveat != ""))


def adjust_officially(
    levels: pd.DataFrame,
    weights: pd.DataFrame,
    loaded_models: pd.DataFrame | None = None,
    outliers: Mapping[str, Sequence[Outlier]] | None = None,
    caveat: str = "",
) -> OfficialAdjustment:
    """Reproduce TurkStat's adjusted release from the groups' unadjusted monthly `levels`.

    `weights` is years by groups. `outliers` are further ones by group, and `caveat` is a reason
    that the caller knows why the figures cannot be exact.
    """
    last = levels.index[-1]
    if (weights.drop(columns=levels.columns, errors="ignore") > 0).any(axis=None):
        caveat = "missing_group"
    table = table_for(last.year, loaded_models)
    has_table = table["year"].iloc[0] <= last.year
    _require_seasonal(outliers or {}, table)
    growth, used = levels / levels.shift(), []
    for block, span in _blocks(table, levels, has_table):
        for model in block[block["code"].isin(levels.columns)].itertuples():
            further = (outliers or {}).get(model.code, ())
            adjusted, row = _adjust_group(span[model.code], model, has_table, further)
            growth.loc[span.index[1:], model.code] = (adjusted / adjusted.shift()).iloc[1:]
            used.append(row)
    groups = levels.iloc[0] * growth.fillna(1.0).cumprod()
    models = pd.DataFrame(used, columns=_MODEL_COLUMNS).astype({"table_year": "Int64"})
    return OfficialAdjustment(
        percent_change(groups.join(chain_totals(groups, weights))),
        _contributions(groups, weights),
        models,
        _caveats(levels.index, table, models, caveat),
    )


def _require_seasonal(outliers: Mapping[str, object], table: pd.DataFrame) -> None:
    """Refuse an outlier in a group that is not adjusted, where it would silently do nothing."""
    seasonal = sorted(set(table["code"]))
    for group in outliers.keys() - seasonal:
        raise InputError(
            f"An outlier is set for {group!r}, which TurkStat's table does not adjust. In "
            f"seasonal.outliers, name one of: {', '.join(seasonal)}."
        )


def chain_totals(groups: pd.DataFrame, weights: pd.DataFrame) -> pd.DataFrame:
    """Chain the groups into totals, by the year's weights and each group's December level."""
    members = {total: groups.columns.intersection(names) for total, names in TOTALS.items()}
    totals = {t: aggregate(groups[names], weights) for t, names in members.items() if len(names)}
    return pd.DataFrame(totals, groups.index)


def _contributions(groups: pd.DataFrame, weights: pd.DataFrame) -> pd.DataFrame:
    spread = monthly_weights(weights, groups.index).reindex(columns=groups.columns)
    quantities = spread / december_bases(groups)
    return 100 * (quantities * groups.diff()).div((quantities * groups.shift()).sum(axis=1), axis=0)


def _blocks(
    table: pd.DataFrame, levels: pd.DataFrame, has_table: bool
) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """Give each block's models and months. Adjacent blocks share a month that links them."""
    first, last = levels.index[0], levels.index[-1]
    starts = sorted(set(table["first_month"]))
    if not has_table:
        starts = starts[:1] + [s for s in starts[1:] if len(levels[s:]) >= FEWEST_MONTHS_OF_BLOCK]
    for start, end in zip(starts, [*starts[1:], last], strict=True):
        span = levels[first if start == starts[0] else start : end]
        if len(span) > 1:
            yield table[table["first_month"] == start], span


def _adjust_group(
    series: pd.Series, model: Any, has_table: bool, further: Sequence[Outlier]
) -> tuple[pd.Series, tuple[Any, ...]]:
    """Adjust a group by the table's model, or else by a model that is searched for.

    If both fail, the group stays unadjusted.
    """
    from underlying.seasonal.tramoseats import estimate

    first, last = series.index[0], series.index[-1]
    added = [outlier for outlier in parse_outliers(model.added) if outlier[1] < last]
    listed = _within(series, [*parse_outliers(model.outliers), *added, *further])
    orders = [int(order) for order in re.findall(r"\d", model.arima)]
    given = (orders, model.is_log, model.has_constant, listed)
    searched = (None, True, False, _within(series, further))
    failure = None
    for attempt in (given, searched) if has_table else (searched,):
        try:
            fit = estimate(series, *attempt)
        except EstimationError as error:
            failure = failure or str(error)
            continue
        found = outliers_as_text((o.kind, o.period) for o in fit.outliers)
        year = model.year if attempt[0] else None
        return fit.adjusted, (model.code, first, last, year, fit.arima, found, failure)
    return series, (model.code, first, last, None, None, "", failure)


def _within(series: pd.Series, outliers: Sequence[Outlier]) -> list[Outlier]:
    """Keep the outliers within the series' span. Of two in one month, keep the later listed."""
    kinds = {month: kind for kind, month in outliers if series.index[0] < month <= series.index[-1]}
    return [(kind, month) for month, kind in kinds.items()]


def _caveats(months: pd.Index, table: pd.DataFrame, models: pd.DataFrame, given: str) -> pd.Series:
    year, table_year, split = months[-1].year, table["year"].iloc[0], table["first_month"].max()
    reasons = {
        "no_table": table_year > year,
        "carried_table": table_year < year,
        "model_failed": models["failure"].notna().any(),
        "short_history": months[0] > split,
        "calendar_effects": table["has_calendar"].any(),
    }
    caveats = pd.Series(next((name for name, holds in reasons.items() if holds), given), months)
    # The first revised January is measured from a December that is no longer revised.
    is_frozen = months <= pd.Timestamp(year - REVISED_YEARS, 1, 1)
    return caveats.mask((caveats == "") & is_frozen, "frozen")

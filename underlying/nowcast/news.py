"""Why an estimate changed between two days: data revisions, news and re-estimation.

The old model is first given the revised data, then the new releases, and is then replaced by the
new model. With its parameters fixed an estimate is linear in the data, so the first two steps
split exactly by observation (Bańbura and Modugno, 2014).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from underlying.factors.statespace import observation_weights
from underlying.nowcast.dataset import Dataset, add_months
from underlying.nowcast.layouts import NEWS, REESTIMATION, REVISION
from underlying.nowcast.model import MONTHLY, Model


@dataclass(frozen=True)
class Change:
    """The move of one quarter's estimate from `before` to `after`.

    `parts` has a `source`, `series`, `series_group` and `impact_pp`, which sum to the move.
    `releases` has each new observation's `series`, `period`, `actual` and `expected` value, and
    the `weight` that turns their difference into its `impact_pp`.
    """

    quarter: pd.Timestamp
    before: float
    after: float
    parts: pd.DataFrame
    releases: pd.DataFrame


def explain_change(
    old_model: Model, old: Dataset, new_model: Model, new: Dataset, quarters: Sequence[pd.Timestamp]
) -> list[Change]:
    names, target = old_model.means.index, new.target
    old_table, new_table = old.through(max(quarters)), new.through(max(quarters))
    months = old_table.index.union(new_table.index)
    was, now = (table.reindex(months, columns=names) for table in (old_table, new_table))
    kept = was.notna() & now.notna()
    # A withdrawn observation is a revision: it takes back the news that it once brought.
    withdrawn, released = (was.notna() & ~kept).to_numpy(), (now.notna() & ~kept).to_numpy()
    expected = _expected(old_model, now.where(kept))
    surprise = np.where(released, now - expected, 0.0)
    lost = np.zeros(was.shape)
    if withdrawn.any():
        lost = np.where(withdrawn, was - _expected(old_model, was.where(kept)), 0.0)
    revised = (now - was).fillna(0.0).to_numpy()
    before, updated = (_path(old_model, table, target) for table in (was, now))
    after = _path(new_model, new_table, target)
    changes = []
    for quarter in quarters:
        month = add_months(quarter, 2)
        weights = _weights(old_model, now, target, month)
        revision = revised * _weights(old_model, was.where(kept), target, month)
        if withdrawn.any():
            revision = revision - lost * _weights(old_model, was, target, month)
        parts = _parts(
            old.groups,
            news=pd.Series((weights * surprise).sum(axis=0), names)[released.any(axis=0)],
            revisions=pd.Series(revision.sum(axis=0), names)[revision.any(axis=0)],
            reestimation=after[month] - updated[month],
        )
        releases = _releases(old, now, released, expected, weights)
        changes.append(Change(quarter, before[month], after[month], parts, releases))
    return changes


def relative_impacts(parts: pd.DataFrame) -> pd.Series:
    """Each part's size as a percentage of all the parts' sizes: the paper's equation 9."""
    size = parts["impact_pp"].abs()
    return 100 * size / size.sum() if size.any() else size


def _expected(model: Model, table: pd.DataFrame) -> np.ndarray:
    return model.expected(model.smooth(table))


def _path(model: Model, table: pd.DataFrame, target: str) -> pd.Series:
    return pd.Series(_expected(model, table)[:, model.means.index.get_loc(target)], table.index)


def _weights(model: Model, table: pd.DataFrame, target: str, month: pd.Timestamp) -> np.ndarray:
    """Give how much a unit change in each observation moves the target in `month`."""
    row = table.index.get_loc(month)
    weights = observation_weights(
        model.system, model.standardise(table), model.reading(target), row
    )
    return weights / model.deviations.to_numpy()


def _parts(
    groups: dict[str, str], news: pd.Series, revisions: pd.Series, reestimation: float
) -> pd.DataFrame:
    rows = [
        (source, name, groups[name], impact)
        for source, impacts in ((NEWS, news), (REVISION, revisions))
        for name, impact in impacts.items()
    ]
    rows.append((REESTIMATION, "", "", reestimation))
    return pd.DataFrame(rows, columns=["source", "series", "series_group", "impact_pp"])


def _releases(
    dataset: Dataset,
    table: pd.DataFrame,
    released: np.ndarray,
    expected: np.ndarray,
    weights: np.ndarray,
) -> pd.DataFrame:
    rows, columns = np.nonzero(released)
    names, actual = table.columns[columns], table.to_numpy()[released]
    periods = [
        month if dataset.links[name] == MONTHLY else add_months(month, -2)
        for month, name in zip(table.index[rows], names, strict=True)
    ]
    return pd.DataFrame(
        {
            "series": names,
            "period": pd.DatetimeIndex(periods),
            "actual": actual,
            "expected": expected[released],
            "weight": weights[released],
            "impact_pp": weights[released] * (actual - expected[released]),
        }
    )

"""The chained Laspeyres identity.

Within a year, a parent's index over its level last December is the weighted mean of the same
ratio for its children.
"""

import numpy as np
import pandas as pd

from underlying.basket.levels import tall


def monthly_weights(weights: pd.DataFrame, months: pd.Index) -> pd.DataFrame:
    """Spread weights of years by items over months."""
    return weights.reindex(months.year).set_axis(months).fillna(0.0)


def december_bases(levels: pd.DataFrame) -> pd.DataFrame:
    """Each month's link: the level last December, or in the first year the first month's."""
    years, year_of = np.unique(levels.index.year, return_inverse=True)
    links = pd.DatetimeIndex([max(pd.Timestamp(y - 1, 12, 1), levels.index[0]) for y in years])
    return levels.reindex(links[year_of]).set_axis(levels.index)


def december_ratios(levels: pd.DataFrame) -> pd.DataFrame:
    bases = december_bases(levels)
    return levels / bases.where(bases > 0)


def mean_ratio(levels: pd.DataFrame, weights: pd.DataFrame) -> pd.Series:
    """The weighted mean of the items' December ratios, over the items that have one."""
    ratios = december_ratios(levels)
    spread = monthly_weights(weights, levels.index).reindex(columns=levels.columns, fill_value=0.0)
    total = spread.where(ratios.notna()).sum(axis=1)
    return (ratios * spread).sum(axis=1) / total.where(total > 0)


def aggregate(levels: pd.DataFrame, weights: pd.DataFrame) -> pd.Series:
    """Chain some items into an index, as a statistical office chains the CPI each December.

    Each month's change is taken over the items that have both it and the month before, so an
    item that goes missing makes no jump.

    Parameters
    ----------
    levels : pandas.DataFrame
        Consecutive months by items: unadjusted index levels.
    weights : pandas.DataFrame
        Years by items, at the previous December's prices, on any scale.

    Returns
    -------
    pandas.Series
        The index by month, which is 100 in the first.

    Examples
    --------
    >>> months = pd.to_datetime(["2024-12", "2025-01"])
    >>> levels = pd.DataFrame({"bread": [200.0, 220.0], "rent": [50.0, 50.0]}, months)
    >>> weights = pd.DataFrame({"bread": [25], "rent": [75]}, [2025])
    >>> underlying.basket.aggregate(levels, weights).round(1).tolist()
    [100.0, 102.5]
    """
    bases = december_bases(levels)
    spread = monthly_weights(weights, levels.index).reindex(columns=levels.columns, fill_value=0.0)
    per_point = (spread / bases.where(bases > 0)).where(levels.diff().notna())
    before = (per_point * levels.shift()).sum(axis=1)
    growth = (per_point * levels).sum(axis=1) / before.where(before > 0)
    growth.iloc[0] = 1.0
    return 100 * growth.cumprod(skipna=False)


def rebuild_headline(
    headline: pd.Series, levels: pd.DataFrame, weights: pd.DataFrame
) -> pd.DataFrame:
    """The headline that the items give in each month, and the weight that had no part in it."""
    rebuilt = december_bases(headline) * mean_ratio(levels, weights)
    spread = monthly_weights(weights, levels.index)
    took_part = december_ratios(levels).reindex(columns=spread.columns).notna()
    return pd.DataFrame(
        {
            "published_level": headline,
            "rebuilt_level": rebuilt,
            "error_pct": 100 * (rebuilt / headline - 1),
            "missing_weight_pct": spread.mask(took_part).sum(axis=1),
        }
    )


def class_errors(levels: pd.DataFrame, weights: pd.DataFrame) -> pd.DataFrame:
    """How far each four-digit class is from its subgroups, in the months when all take part."""
    ratios = december_ratios(levels.where(levels > 0))
    spread = monthly_weights(weights, levels.index)
    classes = spread.columns.str[:4]
    parts = (spread * ratios.reindex(columns=spread.columns)).mask(spread == 0, 0.0)
    rebuilt = parts.T.groupby(classes).sum(skipna=False).T / spread.T.groupby(classes).sum().T
    errors = 100 * (ratios.reindex(columns=rebuilt.columns) / rebuilt - 1)
    return tall(errors.notna(), error_pct=errors)

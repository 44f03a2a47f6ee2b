"""Measures of one month's distribution of price changes.

An item counts in a month if it has a change and a positive weight there; the weights of those
that count are rescaled. A month in which none counts gives NaN.
"""

import numpy as np
import pandas as pd

from underlying.errors import InputError

# Far below any real price change or weight, and far above floating-point error.
_HAIR = 1e-10


def shares(changes: pd.DataFrame, weights: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """The weights that apply, summing to one in each month; NaN where an item does not count.

    A series of weights by item applies to every month.
    """
    _require_usable(changes, "changes")
    if isinstance(weights, pd.Series):
        weights = pd.DataFrame([weights] * len(changes), changes.index, weights.index)
    _require_usable(weights, "weights")
    for kind, wanted, given in zip(("month", "item"), changes.axes, weights.axes, strict=True):
        if len(absent := wanted.difference(given)):
            raise InputError(
                f"The weights have no {kind} {absent[0]}. Give weights for every month and item "
                "of the changes, with 0 for an item outside the basket."
            )
    weights = weights.reindex_like(changes).astype(float)
    if (negative := (weights < 0).any()).any():
        raise InputError(f"Item {negative.idxmax()} has a negative weight. Correct it.")
    counted = weights.where(changes.notna() & (weights > 0))
    return counted.div(counted.sum(axis=1), axis=0)


def _require_usable(frame: pd.DataFrame, what: str) -> None:
    if frame.index.has_duplicates or frame.columns.has_duplicates:
        raise InputError(f"The {what} repeat a month or an item. Keep one of each.")
    if (infinite := np.isinf(frame.to_numpy(dtype=float)).any(axis=0)).any():
        item = frame.columns[infinite][0]
        raise InputError(f"The {what} of item {item} are infinite somewhere. Make that NaN.")


def weighted_mean(changes: pd.DataFrame, weights: pd.DataFrame | pd.Series) -> pd.Series:
    """Average the items' changes with their weights.

    Parameters
    ----------
    changes : pandas.DataFrame
        Months by items: seasonally adjusted price changes, in percent. NaN is a gap.
    weights : pandas.DataFrame or pandas.Series
        Months by items, or one weight for each item, on any scale.

    Returns
    -------
    pandas.Series
        By month, in the unit of `changes`.

    Examples
    --------
    >>> changes = pd.DataFrame({"bread": [2.0], "rent": [3.0], "fuel": [20.0]})
    >>> weights = pd.Series({"bread": 30, "rent": 60, "fuel": 10})
    >>> underlying.measures.weighted_mean(changes, weights).round(2).tolist()
    [4.4]
    """
    return (changes * shares(changes, weights)).sum(axis=1, min_count=1)


def median(changes: pd.DataFrame) -> pd.Series:
    """Give the middle item's change in each month, whatever the weights.

    Parameters
    ----------
    changes : pandas.DataFrame
        Months by items: seasonally adjusted price changes, in percent. NaN is a gap.

    Returns
    -------
    pandas.Series
        By month, in the unit of `changes`.

    Examples
    --------
    >>> changes = pd.DataFrame({"bread": [2.0], "rent": [3.0], "fuel": [20.0]})
    >>> underlying.measures.median(changes).tolist()
    [3.0]
    """
    _require_usable(changes, "changes")
    return changes.median(axis=1)


def cumulative_shares(changes: pd.DataFrame, share: pd.DataFrame) -> pd.DataFrame:
    """Each item's share plus those of all items that changed less; ties go in column order."""
    order = np.argsort(changes.to_numpy(dtype=float), axis=1, kind="stable")
    running = np.take_along_axis(share.fillna(0.0).to_numpy(), order, axis=1).cumsum(axis=1)
    unsorted = np.empty_like(running)
    np.put_along_axis(unsorted, order, running, axis=1)
    return pd.DataFrame(unsorted, changes.index, changes.columns).where(share.notna())


def weighted_percentile(
    changes: pd.DataFrame, weights: pd.DataFrame | pd.Series, percentile: float
) -> pd.Series:
    """Give the change at which the cumulative weight first reaches a percentile.

    Parameters
    ----------
    changes : pandas.DataFrame
        Months by items: seasonally adjusted price changes, in percent. NaN is a gap.
    weights : pandas.DataFrame or pandas.Series
        Months by items, or one weight for each item, on any scale.
    percentile : float
        From 0 to 100, where 50 is the weighted median.

    Returns
    -------
    pandas.Series
        By month, in the unit of `changes`.

    Examples
    --------
    >>> changes = pd.DataFrame({"bread": [2.0], "rent": [3.0], "fuel": [20.0]})
    >>> weights = pd.Series({"bread": 30, "rent": 60, "fuel": 10})
    >>> underlying.measures.weighted_percentile(changes, weights, 25).tolist()
    [2.0]
    """
    if not 0 <= percentile <= 100:
        raise InputError(f"A percentile lies between 0 and 100, and {percentile} does not.")
    reached = cumulative_shares(changes, shares(changes, weights)) >= percentile / 100 - _HAIR
    return changes.where(reached).min(axis=1)


def weighted_median(changes: pd.DataFrame, weights: pd.DataFrame | pd.Series) -> pd.Series:
    """Give the change at which the cumulative weight first reaches one half.

    Parameters
    ----------
    changes : pandas.DataFrame
        Months by items: seasonally adjusted price changes, in percent. NaN is a gap.
    weights : pandas.DataFrame or pandas.Series
        Months by items, or one weight for each item, on any scale.

    Returns
    -------
    pandas.Series
        By month, in the unit of `changes`.

    Examples
    --------
    >>> changes = pd.DataFrame({"bread": [2.0], "rent": [3.0], "fuel": [20.0]})
    >>> weights = pd.Series({"bread": 30, "rent": 60, "fuel": 10})
    >>> underlying.measures.weighted_median(changes, weights).tolist()
    [3.0]
    """
    return weighted_percentile(changes, weights, 50)


def kept_by_trimming(
    changes: pd.DataFrame,
    weights: pd.DataFrame | pd.Series,
    trim: float = 0.18,
    upper: float | None = None,
) -> pd.DataFrame:
    """Give the part of each item's weight that a trimmed mean keeps.

    Parameters
    ----------
    changes : pandas.DataFrame
        Months by items: seasonally adjusted price changes, in percent. NaN is a gap.
    weights : pandas.DataFrame or pandas.Series
        Months by items, or one weight for each item, on any scale.
    trim : float
        The share of the weight to cut from each tail, such as 0.18.
    upper : float, optional
        Another share for the upper tail.

    Returns
    -------
    pandas.DataFrame
        Months by items, from 0 for an item that is cut away to 1 for one that is kept whole.

    Examples
    --------
    >>> changes = pd.DataFrame({"bread": [2.0], "rent": [3.0], "fuel": [20.0]})
    >>> weights = pd.Series({"bread": 30, "rent": 60, "fuel": 10})
    >>> underlying.measures.kept_by_trimming(changes, weights, trim=0.15).round(2)
       bread  rent  fuel
    0    0.5  0.92   0.0
    """
    if upper is None and not 0 <= trim < 0.5:
        raise InputError(f"trim is the share cut from each tail, from 0 to under 0.5, not {trim}.")
    upper = trim if upper is None else upper
    if not (trim >= 0 and upper >= 0 and trim + upper < 1):
        raise InputError(f"The two cuts are shares that sum to under 1, not {trim} and {upper}.")
    share = shares(changes, weights)
    reach = cumulative_shares(changes, share)
    cut_off = (trim - (reach - share)).clip(lower=0) + (reach - (1 - upper)).clip(lower=0)
    return (1 - cut_off / share).clip(0, 1)


def trimmed_mean(
    changes: pd.DataFrame,
    weights: pd.DataFrame | pd.Series,
    trim: float = 0.18,
    upper: float | None = None,
) -> pd.Series:
    """Average the changes after cutting a share of the weight from each tail.

    An item that straddles a cut keeps the part of its weight that lies inside.

    Parameters
    ----------
    changes : pandas.DataFrame
        Months by items: seasonally adjusted price changes, in percent. NaN is a gap.
    weights : pandas.DataFrame or pandas.Series
        Months by items, or one weight for each item, on any scale.
    trim : float
        The share of the weight to cut from each tail, such as 0.18.
    upper : float, optional
        Another share for the upper tail.

    Returns
    -------
    pandas.Series
        By month, in the unit of `changes`.

    Examples
    --------
    >>> changes = pd.DataFrame({"bread": [2.0], "rent": [3.0], "fuel": [20.0]})
    >>> weights = pd.Series({"bread": 30, "rent": 60, "fuel": 10})
    >>> underlying.measures.trimmed_mean(changes, weights, trim=0.1).round(2).tolist()
    [2.75]
    """
    kept = kept_by_trimming(changes, weights, trim, upper)
    return weighted_mean(changes, shares(changes, weights) * kept)


def outliers(changes: pd.DataFrame, deviations: float) -> pd.DataFrame:
    """Mark the changes that lie far from their month's unweighted mean.

    Parameters
    ----------
    changes : pandas.DataFrame
        Months by items: seasonally adjusted price changes, in percent. NaN is a gap.
    deviations : float
        How many of the month's unweighted standard deviations make an outlier.

    Returns
    -------
    pandas.DataFrame
        Months by items, True for an outlier.

    Examples
    --------
    >>> changes = pd.DataFrame({"bread": [2.0], "rent": [3.0], "fuel": [20.0]})
    >>> underlying.measures.outliers(changes, deviations=1)
       bread   rent  fuel
    0  False  False  True
    """
    if not deviations > 0:
        raise InputError(f"The number of deviations must be positive, not {deviations}.")
    distance = changes.sub(changes.mean(axis=1), axis=0).abs()
    return distance.gt(deviations * changes.std(axis=1) + _HAIR, axis=0)


def mean_without_outliers(
    changes: pd.DataFrame, weights: pd.DataFrame | pd.Series, deviations: float = 1.0
) -> pd.Series:
    """Give the weighted mean of the items that are not outliers, which is the measure V_k.

    Parameters
    ----------
    changes : pandas.DataFrame
        Months by items: seasonally adjusted price changes, in percent. NaN is a gap.
    weights : pandas.DataFrame or pandas.Series
        Months by items, or one weight for each item, on any scale.
    deviations : float
        How many of the month's unweighted standard deviations make an outlier.

    Returns
    -------
    pandas.Series
        By month, in the unit of `changes`.

    Examples
    --------
    >>> changes = pd.DataFrame({"bread": [2.0], "rent": [3.0], "fuel": [20.0]})
    >>> weights = pd.Series({"bread": 30, "rent": 60, "fuel": 10})
    >>> underlying.measures.mean_without_outliers(changes, weights).round(2).tolist()
    [2.67]
    """
    counted = changes.where(shares(changes, weights).notna())
    return weighted_mean(counted.mask(outliers(counted, deviations)), weights)


def diffusion(changes: pd.DataFrame, weights: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """Measure how widely prices rise.

    Parameters
    ----------
    changes : pandas.DataFrame
        Months by items: seasonally adjusted price changes, in percent. NaN is a gap.
    weights : pandas.DataFrame or pandas.Series
        Months by items, or one weight for each item, on any scale.

    Returns
    -------
    pandas.DataFrame
        By month, the percentage of items that rise (`rising_pct`) and fall (`falling_pct`), the
        first less the second (`diffusion_pct`), and the percentage of the weight that rises
        (`weight_rising_pct`).

    Examples
    --------
    >>> changes = pd.DataFrame({"bread": [2.0], "rent": [3.0], "fuel": [20.0]})
    >>> weights = pd.Series({"bread": 30, "rent": 60, "fuel": 10})
    >>> underlying.measures.diffusion(changes - 2.5, weights)["weight_rising_pct"].round().tolist()
    [70.0]
    """
    share = shares(changes, weights)
    counted = changes.where(share.notna())
    items = counted.count(axis=1).where(lambda count: count > 0)
    rising = 100 * (counted > _HAIR).sum(axis=1) / items
    falling = 100 * (counted < -_HAIR).sum(axis=1) / items
    return pd.DataFrame(
        {
            "diffusion_pct": rising - falling,
            "rising_pct": rising,
            "falling_pct": falling,
            "weight_rising_pct": 100 * (share * (counted > _HAIR)).sum(axis=1, min_count=1),
        }
    )

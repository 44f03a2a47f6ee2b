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
    return (changes * shares(changes, weights)).sum(axis=1, min_count=1)


def median(changes: pd.DataFrame) -> pd.Series:
    """The unweighted median."""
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
    """The change at which cumulative weight first reaches this percentage."""
    if not 0 <= percentile <= 100:
        raise InputError(f"A percentile lies between 0 and 100, and {percentile} does not.")
    reached = cumulative_shares(changes, shares(changes, weights)) >= percentile / 100 - _HAIR
    return changes.where(reached).min(axis=1)


def weighted_median(changes: pd.DataFrame, weights: pd.DataFrame | pd.Series) -> pd.Series:
    """The change at which cumulative weight first reaches one half."""
    return weighted_percentile(changes, weights, 50)


def kept_by_trimming(
    changes: pd.DataFrame,
    weights: pd.DataFrame | pd.Series,
    trim: float = 0.18,
    upper: float | None = None,
) -> pd.DataFrame:
    """The part of each item's weight that lies between the two cuts, from 0 to 1."""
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
    """Cut `trim` of the weight from each tail, keeping the inside part of a straddling item.

    With `upper`, that is cut from above and `trim` only from below.
    """
    kept = kept_by_trimming(changes, weights, trim, upper)
    return weighted_mean(changes, shares(changes, weights) * kept)


def outliers(changes: pd.DataFrame, deviations: float) -> pd.DataFrame:
    """True beyond so many unweighted standard deviations of the month's unweighted mean."""
    if not deviations > 0:
        raise InputError(f"The number of deviations must be positive, not {deviations}.")
    distance = changes.sub(changes.mean(axis=1), axis=0).abs()
    return distance.gt(deviations * changes.std(axis=1) + _HAIR, axis=0)


def mean_without_outliers(
    changes: pd.DataFrame, weights: pd.DataFrame | pd.Series, deviations: float = 1.0
) -> pd.Series:
    """V_k: the weighted mean of the items that are not `outliers`."""
    counted = changes.where(shares(changes, weights).notna())
    return weighted_mean(counted.mask(outliers(counted, deviations)), weights)


def diffusion(changes: pd.DataFrame, weights: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """How widely prices rise. `diffusion_pct` is the items rising less those falling."""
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

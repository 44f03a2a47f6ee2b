"""Trend: simple rules, mixed at each date by how well they had forecast the headline till then."""

import numpy as np
import pandas as pd

from underlying.errors import InputError
from underlying.measures.cross_section import shares
from underlying.measures.trend_inputs import every_month, to_logs, to_percent
from underlying.measures.trend_rules import rules

HORIZON = 12
# A rule's weight falls with a power of its mean squared error, in two records. The long one, of
# forecasts a year ahead, gains this power for each year, and forgets this share of itself a month.
LONG_POWER, LONG_FORGETTING = 0.7, 0.01
# It is a year late with any change of regime, so a short one of next month's forecasts joins it.
SHORT_POWER, SHORT_FORGETTING = 5.0, 0.15
# The rules' first forecasts rest on too little to be held against them.
_UNSCORED_MONTHS = 6
# A price that falls to nothing has no log. It is trimmed away at any depth.
_DEEPEST_FALL_PCT = -99.99


def trend(
    changes: pd.DataFrame, weights: pd.DataFrame | pd.Series, headline: pd.Series
) -> pd.Series:
    """Estimate the headline's mean monthly rate over the next year.

    Simple rules are mixed by how well each had forecast until then. Each value uses only the
    data up to its month.

    Parameters
    ----------
    changes : pandas.DataFrame
        Months by items: seasonally adjusted price changes, in percent. NaN is a gap.
    weights : pandas.DataFrame or pandas.Series
        Months by items, or one weight for each item, on any scale.
    headline : pandas.Series
        The headline's seasonally adjusted change, in percent a month.

    Returns
    -------
    pandas.Series
        By month, in percent a month. A month with neither items nor headline is NaN.

    Examples
    --------
    >>> whole = underlying.measures.trend(changes, weights, headline)
    >>> shorter = underlying.measures.trend(changes[:"2024-06"], weights, headline[:"2024-06"])
    >>> bool(np.allclose(shorter.tail(12), whole[:"2024-06"].tail(12)))
    True
    """
    levels, mix = weighted_rules(changes, weights, headline)
    return (
        to_percent((levels * mix).sum(axis=1, min_count=1)).reindex(changes.index).rename("Trend")
    )


def weighted_rules(
    changes: pd.DataFrame, weights: pd.DataFrame | pd.Series, headline: pd.Series
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each rule's log rate, and its weight in the mix, as frames of months by rules."""
    items = every_month(changes)
    share = shares(changes, weights).reindex(items.index)
    target = to_logs(every_month(headline)).reindex(items.index)
    if target.isna().all():
        raise InputError("The headline has no rate in any month of the changes. Index them alike.")
    if share.isna().all(axis=None):
        raise InputError("No item has a weight. Index the weights as the changes are.")
    levels = rules(to_logs(items.clip(lower=_DEEPEST_FALL_PCT)), share, target)
    levels = levels.where(target.notna() | share.notna().any(axis=1), axis=0)
    penalty = _penalties(levels, target).where(levels.notna())
    merit = np.exp(penalty.rsub(penalty.min(axis=1), axis=0))
    return levels, merit.div(merit.sum(axis=1), axis=0)


def _penalties(levels: pd.DataFrame, target: pd.Series) -> pd.DataFrame:
    scored = levels.where(target.notna().cumsum() > _UNSCORED_MONTHS, axis=0)
    past_year = target.rolling(HORIZON, min_periods=HORIZON - 2).mean()
    long, months = _record(scored.shift(HORIZON).sub(past_year, axis=0), LONG_FORGETTING)
    short, recent = _record(scored.shift().sub(target, axis=0), SHORT_FORGETTING)
    long_part = long.mul(LONG_POWER * months / HORIZON, axis=0)
    return long_part + short.mul(SHORT_POWER * SHORT_FORGETTING * recent, axis=0)


def _record(errors: pd.DataFrame, forgetting: float) -> tuple[pd.DataFrame, pd.Series]:
    """The log of each rule's mean squared error so far, and how many months it still remembers."""
    losses = errors**2
    typical = losses.mean(axis=1)
    # A rule that made no forecast in some month is taken to have done as the others did.
    losses = losses.mask(losses.isna(), typical, axis=0)
    months = typical.notna().astype(float).ewm(alpha=forgetting).sum()
    return np.log(losses.ewm(alpha=forgetting).mean() + 1e-12).fillna(0.0), months

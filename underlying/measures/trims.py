"""Trims as other banks define them, and how near each comes to the trend."""

from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd

from underlying.economy import Trim
from underlying.evaluation.comovement import centred_average
from underlying.measures.cross_section import shares, trimmed_mean, weighted_percentile

# The trend is the headline's centred average over this many months.
TREND_MONTHS = 36
CUTS_PCT = range(0, 50, 5)
_COLUMNS = ["trim", "lower_pct", "upper_pct", "is_named", "n_obs", "rmse_pp", "bias_pp", "rank"]


def trimmed(rates: pd.DataFrame, weights: pd.DataFrame, trim: Trim) -> pd.Series:
    if trim.percentile:
        return weighted_percentile(rates, weights, trim.percentile)
    return trimmed_mean(rates, weights, trim.lower, trim.upper)


def cuts_pct(trim: Trim) -> tuple[float, float]:
    if trim.percentile:
        return trim.percentile, 100 - trim.percentile
    return round(100 * trim.lower, 8), round(100 * trim.upper, 8)


def trim_grid(changes: pd.DataFrame, weights: pd.DataFrame) -> pd.DataFrame:
    """Months by pairs of lower and upper cuts in percent, all from one sort."""
    order = np.argsort(changes.to_numpy(dtype=float), axis=1)
    share, rates = (
        np.take_along_axis(frame.fillna(0.0).to_numpy(), order, axis=1)
        for frame in (shares(changes, weights), changes)
    )
    below = share.cumsum(axis=1) - share
    # The weighted sum of the changes up to each point of the distribution.
    points = {*CUTS_PCT, *(100 - cut for cut in CUTS_PCT)}
    sums = {p: (rates * np.clip(p / 100 - below, 0, share)).sum(axis=1) for p in points}
    means = {
        (low, high): 100 * (sums[100 - high] - sums[low]) / (100 - high - low)
        for low, high in product(CUTS_PCT, CUTS_PCT)
    }
    return pd.DataFrame(means, changes.index).where(
        pd.Series(share.any(axis=1), changes.index), axis=0
    )


def ranking(
    grid: pd.DataFrame, named: pd.DataFrame, trims: Mapping[str, Trim], headline: pd.Series
) -> pd.DataFrame:
    """The grid's and the named trims' monthly rates against the headline's centred average."""
    labels = [(f"{low}/{high}", low, high, False) for low, high in grid]
    labels += [(name, *cuts_pct(trims[name]), True) for name in named]
    rates = pd.concat([grid, named], axis=1, sort=True, ignore_index=True)
    errors = rates.sub(centred_average(headline, TREND_MONTHS), axis=0).dropna()
    table = pd.DataFrame(labels, columns=_COLUMNS[:4]).assign(
        n_obs=len(errors), rmse_pp=np.sqrt((errors**2).mean()), bias_pp=errors.mean()
    )
    table = table.dropna()
    return table.assign(rank=table["rmse_pp"].round(12).rank(method="min").astype(int))

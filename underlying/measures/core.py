"""Every measure that a basket gives, in one call."""

from collections.abc import Sequence

import pandas as pd

from underlying.measures.cross_section import shares
from underlying.measures.factor_based import scale_to_headline
from underlying.measures.names import DECLARED
from underlying.measures.trend_inputs import every_month
from underlying.measures.trend_mix import trend
from underlying.settings import MeasureSettings


def core_measures(
    changes: pd.DataFrame,
    weights: pd.DataFrame | pd.Series,
    headline: pd.Series | None = None,
    *,
    trim: float = 0.18,
    shock_months: Sequence[str] = (),
) -> pd.DataFrame:
    """Compute every measure that needs only a basket, for any country.

    Parameters
    ----------
    changes : pandas.DataFrame
        Months by items: seasonally adjusted price changes, in percent. NaN is a gap.
    weights : pandas.DataFrame or pandas.Series
        Months by items, or one weight for each item, on any scale. An item counts in a month
        if it has a change and a positive weight.
    headline : pandas.Series, optional
        The headline's seasonally adjusted change, in percent a month. It adds the models that
        need it, `DFM`, `Trend` and `UIG`, which also need some years of data.
    trim : float
        The share of the weight that `SATRIM` cuts from each tail.
    shock_months : list of str
        Months, as YYYY-MM, to leave out when the DFM is scaled to the headline.

    Returns
    -------
    pandas.DataFrame
        Months by measures, in the unit of `changes`: the weighted median `WM`, the trimmed mean
        `SATRIM`, the unweighted `Median`, and `V_1` to `V_2.5`, which are the weighted means of
        the items within so many standard deviations.

    Examples
    --------
    >>> changes = pd.DataFrame(
    ...     {"bread": [2.0, 1.0], "rent": [3.0, 3.0], "fuel": [20.0, -8.0]},
    ...     pd.to_datetime(["2025-01", "2025-02"]),
    ... )
    >>> weights = pd.Series({"bread": 30, "rent": 60, "fuel": 10})
    >>> underlying.core_measures(changes, weights)[["WM", "SATRIM", "Median", "V_1"]].round(2)
    measure      WM  SATRIM  Median   V_1
    2025-01-01  3.0    2.81     3.0  2.67
    2025-02-01  3.0    2.31     1.0  2.33
    """
    share = shares(changes, weights)
    counted = changes.astype(float).where(share.notna())
    # The estimator checks `trim` itself, with a plainer message.
    settings = MeasureSettings.model_construct(trim=trim)
    found = {m.name: m.estimate(counted, share, settings) for m in DECLARED.values() if m.estimate}
    if headline is not None:
        found |= _models(changes, weights, headline, shock_months)
    return pd.DataFrame(found, changes.index).rename_axis(columns="measure")


def _models(
    changes: pd.DataFrame,
    weights: pd.DataFrame | pd.Series,
    headline: pd.Series,
    shock_months: Sequence[str],
) -> dict[str, pd.Series]:
    from underlying.factors.dfm import fit_dfm
    from underlying.trend.uig import underlying_gauge

    mixed = trend(changes, weights, headline)
    factor = fit_dfm(every_month(changes)).factors[1]
    as_month = pd.Period if isinstance(factor.index, pd.PeriodIndex) else pd.Timestamp
    scaling = scale_to_headline(factor, headline, map(as_month, shock_months))
    dfm = scaling.constant + scaling.slope * factor
    return {"DFM": dfm, "Trend": mixed, "UIG": underlying_gauge(changes, headline)}

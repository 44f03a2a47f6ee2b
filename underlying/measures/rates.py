"""Longer rates and an index level from monthly rates."""

import pandas as pd


def compound(monthly_pct: pd.Series, months: int, annualise: bool = False) -> pd.Series:
    """The rate over the last so many months. A gap in them gives NaN."""
    growth = 1 + monthly_pct / 100
    product = growth.copy()
    for lag in range(1, months):
        product *= growth.shift(lag)
    return 100 * (product ** (12 / months if annualise else 1) - 1)


def rates(monthly_pct: pd.Series, start_level: float = 100.0) -> pd.DataFrame:
    """Compound monthly rates into longer rates and an index.

    Parameters
    ----------
    monthly_pct : pandas.Series
        The rates of consecutive months, in percent. A gap ends the index.
    start_level : float
        The index in the month before the first rate.

    Returns
    -------
    pandas.DataFrame
        By month: `monthly_pct`, `three_month_annualised_pct`, `annual_pct` and `index_level`.

    Examples
    --------
    >>> longer = underlying.measures.rates(pd.Series([2.0] * 12))
    >>> longer["annual_pct"].round(1).tolist()[-2:]
    [nan, 26.8]
    """
    monthly_pct = monthly_pct.loc[monthly_pct.first_valid_index() : monthly_pct.last_valid_index()]
    return pd.DataFrame(
        {
            "monthly_pct": monthly_pct,
            "three_month_annualised_pct": compound(monthly_pct, 3, annualise=True),
            "annual_pct": compound(monthly_pct, 12),
            "index_level": start_level * (1 + monthly_pct / 100).cumprod(skipna=False),
        }
    )

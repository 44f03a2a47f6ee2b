"""Divisia money: user costs, expenditure shares and the Törnqvist-Theil index."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from underlying.errors import InputError


@dataclass(frozen=True)
class DivisiaIndex:
    """`index` and `simple_sum` are equal in the first month. `shares` sum to one each month."""

    index: pd.Series
    simple_sum: pd.Series
    shares: pd.DataFrame


def user_costs(rates: pd.DataFrame, benchmark: pd.Series) -> pd.DataFrame:
    """Give the real user cost of each monetary asset, which is (R - r) / (1 + R).

    Parameters
    ----------
    rates : pandas.DataFrame
        Months by assets: each asset's own rate r, in percent a year.
    benchmark : pandas.Series
        The benchmark rate R, in percent a year.

    Returns
    -------
    pandas.DataFrame
        Months by assets, in percent.

    Examples
    --------
    >>> rates = pd.DataFrame({"cash": [0.0], "deposits": [20.0]})
    >>> underlying.favar.user_costs(rates, pd.Series([25.0]))
       cash  deposits
    0  20.0       4.0
    """
    return rates.rsub(benchmark, axis=0).div(1 + benchmark / 100, axis=0)


def divisia_index(quantities: pd.DataFrame, costs: pd.DataFrame) -> DivisiaIndex:
    """Chain the assets' growth, weighted by their mean share of spending in each two months.

    Parameters
    ----------
    quantities : pandas.DataFrame
        Months by assets, in one currency.
    costs : pandas.DataFrame
        Their user costs, from `user_costs`.

    Returns
    -------
    DivisiaIndex
        Its `index` starts at the simple sum.

    Examples
    --------
    >>> quantities = pd.DataFrame({"cash": [10.0, 11.0], "deposits": [90.0, 99.0]})
    >>> costs = pd.DataFrame({"cash": [20.0, 20.0], "deposits": [4.0, 4.0]})
    >>> underlying.favar.divisia_index(quantities, costs).index.round(1).tolist()
    [100.0, 110.0]
    """
    costs = costs.reindex(index=quantities.index, columns=quantities.columns)
    _refuse(quantities.isna() | costs.isna(), "has no quantity or no rate", "Fill the gap.")
    _refuse(quantities <= 0, "is not positive", "Merge it with a like asset by `sum`.")
    _refuse(costs < 0, "pays more than the benchmark", "Raise the benchmark or its premium.")
    spending = quantities * costs
    total = spending.sum(axis=1)
    _refuse((total == 0).to_frame("every asset"), "pays the benchmark rate", "Add a premium.")
    shares = spending.div(total, axis=0)
    growth = (shares.rolling(2).mean() * np.log(quantities).diff()).sum(axis=1)
    simple_sum = quantities.sum(axis=1)
    return DivisiaIndex(simple_sum.iloc[0] * np.exp(growth.cumsum()), simple_sum, shares)


def _refuse(faults: pd.DataFrame, what: str, remedy: str) -> None:
    for row, column in np.argwhere(faults.to_numpy())[:1]:
        raise InputError(
            f"No Divisia index can be built: {faults.columns[column]} {what} in "
            f"{faults.index[row]:%Y-%m}. {remedy}"
        )

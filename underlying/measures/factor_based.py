"""Turning a common component into a rate of inflation."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from underlying.errors import EstimationError
from underlying.factors.components import principal_components


def first_component(changes: pd.DataFrame) -> pd.Series:
    """Average the series with the loadings of their first principal component, as PC1 does.

    The loadings are those of the correlation matrix, scaled to sum to one.

    Parameters
    ----------
    changes : pandas.DataFrame
        Months by series, in percent. A month with a gap gives NaN.

    Returns
    -------
    pandas.Series
        By month, in the unit of `changes`.

    Examples
    --------
    >>> groups = pd.DataFrame({"goods": [1.0, 2.0, 3.0], "services": [3.0, 4.0, 7.0]})
    >>> underlying.measures.first_component(groups).round(2).tolist()
    [2.0, 3.0, 5.0]
    """
    complete = changes.dropna()
    if (is_flat := ~(complete.std() > 0)).any():
        raise EstimationError(f"PC1 needs groups that vary, and {is_flat.idxmax()} does not.")
    standardised = (complete - complete.mean()) / complete.std()
    loadings = principal_components(standardised, 1).loadings.iloc[:, 0]
    return (complete @ (loadings / loadings.sum())).reindex(changes.index)


@dataclass(frozen=True)
class Scaling:
    constant: float
    slope: float


def scale_to_headline(
    factor: pd.Series, headline: pd.Series, shock_months: Iterable[pd.Timestamp] = ()
) -> Scaling:
    """Regress the headline on a factor, to turn the factor into a rate of inflation.

    Parameters
    ----------
    factor : pandas.Series
        The factor by month, on any scale.
    headline : pandas.Series
        The headline's seasonally adjusted change, in percent a month.
    shock_months : iterable of pandas.Timestamp
        Months to leave out, which is the same as giving each a dummy.

    Returns
    -------
    Scaling
        The rate is `constant + slope * factor`, in percent a month.

    Examples
    --------
    >>> factor = pd.Series([-1.0, 0.0, 1.0])
    >>> scaling = underlying.measures.scale_to_headline(factor, pd.Series([1.5, 2.0, 2.5]))
    >>> round(scaling.constant, 2), round(scaling.slope, 2)
    (2.0, 0.5)
    """
    pairs = pd.concat([factor, headline], axis=1, sort=True).dropna()
    x, y = pairs[~pairs.index.isin(list(shock_months))].to_numpy().T
    slope, constant = np.polyfit(x, y, 1)
    return Scaling(float(constant), float(slope))

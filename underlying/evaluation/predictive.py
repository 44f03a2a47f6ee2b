"""Cogley's (2002) regression: does the gap from a measure predict the headline's change?

    headline[t + h] - headline[t] = alpha + beta * (headline[t] - measure[t]) + error

An unbiased measure has alpha = 0 and beta = -1. The least squares are written out because
importing statsmodels would take longer than all of them; the tests compare the two.
"""

from collections.abc import Collection
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from underlying.evaluation.statistics import BREAK_MONTH

HORIZONS = (1, 2, 3, 6, 12, 18, 24)
FEWEST_OBSERVATIONS = 12
_UNBIASED = np.array([0.0, -1.0])


@dataclass(frozen=True)
class Regression:
    n_obs: int
    n_dummies: int
    alpha: float
    beta: float
    r2: float
    ssr: float
    restricted_ssr: float
    f_stat: float
    p_value: float
    hac_f_stat: float
    hac_p_value: float


def cogley(
    headline: pd.Series, measure: pd.Series, horizon: int, shocks: Collection[pd.Timestamp] = ()
) -> Regression | None:
    """Regress the headline's coming change on its gap from a measure, after Cogley (2002).

    An unbiased measure has an intercept of 0 and a slope of -1.

    Parameters
    ----------
    headline : pandas.Series
        The headline's seasonally adjusted change, in percent a month.
    measure : pandas.Series
        The measure, in the same unit and months.
    horizon : int
        How many months ahead the change is taken.
    shocks : collection of pandas.Timestamp
        Each row that starts or ends in one of these months gets a dummy of its own.

    Returns
    -------
    Regression or None
        None if the sample is too short, or the measure is the headline itself.

    Examples
    --------
    >>> fit = underlying.evaluation.cogley(headline, home.measures()["SATRIM"], horizon=6)
    >>> fit.beta < 0
    True
    """
    is_shock = headline.index.isin(list(shocks))
    return _regress(headline.to_numpy(float), (headline - measure).to_numpy(), horizon, is_shock)


def _regress(
    headline: np.ndarray, gap: np.ndarray, horizon: int, is_shock: np.ndarray
) -> Regression | None:
    y = np.append(headline[horizon:], np.full(horizon, np.nan))[: len(headline)] - headline
    has_dummy = is_shock | np.append(is_shock[horizon:], np.zeros(horizon, bool))[: len(y)]
    usable = np.isfinite(y + gap)
    y, gap, has_dummy = y[usable], gap[usable], has_dummy[usable]
    if (~has_dummy).sum() < FEWEST_OBSERVATIONS or gap[~has_dummy].std() < 1e-9:
        return None
    # In a small basket a measure may part from the headline just once, which tests nothing.
    if (np.abs(gap[~has_dummy]) > 1e-9).sum() < 2:
        return None
    # A dummy fits its row exactly, so the row adds nothing to the other coefficients.
    x = np.column_stack([np.ones(len(y)), gap]) * ~has_dummy[:, None]
    bread = np.linalg.inv(x.T @ x)
    estimate = bread @ x.T @ y
    residuals = np.where(has_dummy, 0.0, y - x @ estimate)
    freedom = int((~has_dummy).sum()) - 2
    ssr, miss = float(residuals @ residuals), estimate - _UNBIASED
    extra_ssr = float(miss @ x.T @ x @ miss)
    f_stat = extra_ssr / 2 / (ssr / freedom)
    robust = bread @ _newey_west(x * residuals[:, None], hac_lags(horizon, len(y))) @ bread
    hac_f_stat = float(miss @ np.linalg.solve(robust, miss)) / 2
    return Regression(
        n_obs=len(y),
        n_dummies=int(has_dummy.sum()),
        alpha=float(estimate[0]),
        beta=float(estimate[1]),
        r2=1 - ssr / float(((y - y.mean()) ** 2).sum()),
        ssr=ssr,
        restricted_ssr=ssr + extra_ssr,
        f_stat=f_stat,
        p_value=float(fdtrc(2, freedom, f_stat)),
        hac_f_stat=hac_f_stat,
        hac_p_value=float(fdtrc(2, freedom, hac_f_stat)),
    )


def hac_lags(horizon: int, observations: int) -> int:
    """The horizon, since rows overlap, or Newey and West's rule of thumb if that is longer."""
    return max(horizon, int(4 * (observations / 100) ** (2 / 9)))


def _newey_west(scores: np.ndarray, lags: int) -> np.ndarray:
    total = scores.T @ scores
    for lag in range(1, min(lags, len(scores) - 1) + 1):
        products = scores[lag:].T @ scores[:-lag]
        total += (1 - lag / (lags + 1)) * (products + products.T)
    return total


def predictive_table(
    rates: pd.DataFrame, headline: pd.Series, shocks: Collection[pd.Timestamp]
) -> pd.DataFrame:
    """Every measure at every horizon: before the break without dummies, and in full with them."""
    calm = headline[headline.index < BREAK_MONTH]
    rows = [
        {"measure": name, "sample": sample, "horizon_months": horizon, **vars(fit)}
        for sample, target, dummies in (("pre_2018_09", calm, ()), ("full", headline, shocks))
        for values, is_shock in [(target.to_numpy(float), target.index.isin(list(dummies)))]
        for name, measure in rates.reindex(target.index).items()
        for horizon in HORIZONS
        if (fit := _regress(values, values - measure.to_numpy(float), horizon, is_shock))
    ]
    names = ["measure", "sample", "horizon_months", *(field.name for field in fields(Regression))]
    return pd.DataFrame(rows, columns=names)

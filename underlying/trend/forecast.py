"""Annual inflation up to a year ahead, from the trend, the seasons and the months already known."""

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from underlying.errors import InputError
from underlying.measures.trend_inputs import every_month, to_logs, to_percent

YEAR = 12
FEWEST_ERRORS = 24
# Each interval's coverage is keyed by the text that marks its columns' names.
COVERAGES = {"": 0.9, "_70": 0.7, "_50": 0.5}
# The weights of the newest surprise in the current volatility and in its long-run level.
_RECENT_GAIN, _LASTING_GAIN = 0.1, 0.015
# This floor is about the rounding of a published index. Without it, the error after a flat stretch
# would be scaled up without limit.
_LEAST_VOLATILITY = 0.02


def forecast_annual(published: pd.Series, adjusted: pd.Series, trend: pd.Series) -> pd.DataFrame:
    """Forecast annual inflation for each of the next twelve months.

    Parameters
    ----------
    published : pandas.Series
        The unadjusted headline's change, in percent a month.
    adjusted : pandas.Series
        The same, seasonally adjusted.
    trend : pandas.Series
        The trend, in percent a month. Each value must use only the data up to its month, since its
        past errors give the intervals.

    Returns
    -------
    pandas.DataFrame
        By horizon in months: `annual_pct`, its 90% interval from `lower_pct` to `upper_pct`, the
        70% and 50% intervals, and its parts in points. The intervals need 24 past errors.

    Examples
    --------
    >>> steady = pd.Series(1.0, pd.date_range("2020-01", periods=60, freq="MS"))
    >>> underlying.trend.forecast_annual(steady, steady, steady)["annual_pct"].round(2).tolist()[-1]
    12.68
    """
    raw = to_logs(every_month(published))
    smooth, level = (to_logs(every_month(rates)).reindex(raw.index) for rates in (adjusted, trend))
    seasons = raw - smooth
    if seasons.iloc[-YEAR:].count() < YEAR or pd.isna(level.iloc[-1]):
        raise InputError(
            "A forecast needs the last twelve months of the headline, adjusted and unadjusted, "
            "and the trend in the last of them."
        )
    volatility = _volatility(smooth - level.shift())
    rows = []
    for horizon in range(1, YEAR + 1):
        # Use last year's seasonal factors for the same months, centred to cancel over a whole year.
        last_year = seasons.rolling(horizon).sum().shift(YEAR - horizon)
        season = last_year - horizon * seasons.rolling(YEAR).mean()
        expected = horizon * level + season
        errors = raw.rolling(horizon).sum().shift(-horizon) - expected
        known = raw.iloc[len(raw) - YEAR + horizon :].sum()
        centre = known + expected.iloc[-1]
        row = {"annual_pct": centre}
        for infix, coverage in COVERAGES.items():
            margin = volatility.iloc[-1] * _reach((errors / volatility).dropna(), horizon, coverage)
            row |= {f"lower{infix}_pct": centre - margin, f"upper{infix}_pct": centre + margin}
        parts = {"known_pp": known, "trend_pp": horizon * level.iloc[-1]}
        rows.append(row | parts | {"seasonal_pp": season.iloc[-1]})
    return _in_percent(pd.DataFrame(rows, pd.RangeIndex(1, YEAR + 1, name="horizon_months")))


def _volatility(surprises: pd.Series) -> pd.Series:
    """Weigh recent and long-run volatility equally, since neither calm nor turmoil lasts."""
    recent, lasting = (
        surprises.abs().ewm(alpha=gain, min_periods=YEAR).mean()
        for gain in (_RECENT_GAIN, _LASTING_GAIN)
    )
    return ((recent + lasting) / 2).clip(lower=_LEAST_VOLATILITY)


def _reach(errors: pd.Series, horizon: int, coverage: float) -> float:
    """Give the interval's half-width from past errors, widened when few are independent."""
    if len(errors) < FEWEST_ERRORS:
        return np.nan
    tail = 0.5 + coverage / 2
    return errors.abs().quantile(coverage) * stdtrit(len(errors) / horizon, tail) / ndtri(tail)


def _in_percent(logs: pd.DataFrame) -> pd.DataFrame:
    """Convert logs to percent, scaling the parts so that they still sum to the forecast."""
    rates = to_percent(logs.filter(like="_pct"))
    stretch = (rates["annual_pct"] / logs["annual_pct"]).fillna(1.0)
    return rates.join(logs.filter(like="_pp").mul(stretch, axis=0))

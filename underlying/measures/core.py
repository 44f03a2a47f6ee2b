"""Every measure that a basket gives, in one call."""

from collections.abc import Sequence
from contextlib import suppress

import pandas as pd

from underlying.errors import InputError
from underlying.measures.cross_section import shares
from underlying.measures.factor_based import scale_to_headline
from underlying.measures.names import DECLARED
from underlying.measures.trend_inputs import Rates, every_month
from underlying.measures.trend_mix import trend
from underlying.settings import MeasureSettings
from underlying.sources.dates import parse_months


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
        Months by items: seasonally adjusted price changes, in percent. NaN is a gap. Months may
        be dates, periods or text such as `2025-01`, in any order.
    weights : pandas.DataFrame or pandas.Series
        Months or years by items, or one weight for each item, on any scale. An item counts in a
        month if it has a change and a positive weight. A year's weights apply to all its months.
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
    labels, changes = changes.index, _dated(changes, "changes")
    if isinstance(weights, pd.DataFrame):
        weights = _for_months(weights, changes.index)
    share = shares(changes, weights)
    counted = changes.where(share.notna())
    # The estimator checks `trim` itself, with a plainer message.
    settings = MeasureSettings.model_construct(trim=trim)
    found = {m.name: m.estimate(counted, share, settings) for m in DECLARED.values() if m.estimate}
    if headline is not None:
        # The factor models take no weights, so they would count an item that never has one.
        weighted = changes.loc[:, share.notna().any()]
        found |= _models(weighted, share, _dated(headline, "headline's rates"), shock_months)
    return pd.DataFrame(found, changes.index).set_axis(labels).rename_axis(columns="measure")


def _dated(figures: Rates, what: str) -> Rates:
    """Numbers by each month's first day, so that frames that are dated differently still meet."""
    try:
        figures = figures.astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The {what} are not all numbers ({error}). Make the months the index, and gaps NaN."
        ) from None
    months = _first_days(figures.index)
    return figures if months is None or months.has_duplicates else figures.set_axis(months)


def _first_days(labels: pd.Index) -> pd.DatetimeIndex | None:
    if isinstance(labels, pd.PeriodIndex):
        return labels.to_timestamp()
    if labels.inferred_type in ("datetime64", "datetime", "date"):
        return pd.DatetimeIndex(labels).tz_localize(None).to_period("M").to_timestamp()
    with suppress(InputError):
        return parse_months(list(map(str, labels)), str) if len(labels) else None
    return None


def _for_months(weights: pd.DataFrame, months: pd.Index) -> pd.DataFrame:
    years = _years(weights.index)
    if years is None or not isinstance(months, pd.DatetimeIndex):
        return _dated(weights, "weights")
    if len(absent := months.year.difference(years)):
        raise InputError(f"The weights have no year {absent[0]}. Give every year of the changes.")
    return _dated(weights.set_axis(years).reindex(months.year).set_axis(months), "weights")


def _years(labels: pd.Index) -> pd.Index | None:
    """Years, or their first days. A December could stand for its own year or for the next."""
    texts = labels.map(str)
    if len(texts) and texts.is_unique and texts.str.fullmatch(r"\d{4}").all():
        return texts.astype(int)
    days = _first_days(labels)
    is_yearly = days is not None and len(days) > 1 and days.is_unique and (days.month == 1).all()
    return days.year if days is not None and is_yearly else None


def _models(
    changes: pd.DataFrame, weights: pd.DataFrame, headline: pd.Series, shock_months: Sequence[str]
) -> dict[str, pd.Series]:
    from underlying.factors.dfm import fit_dfm
    from underlying.trend.uig import underlying_gauge

    if not isinstance(headline, pd.Series):
        raise InputError("The headline must be a series by month. Choose one column.")
    _require_monthly(changes)
    shocks = _shocks(shock_months, changes.index)
    mixed = trend(changes, weights, headline)
    factor = fit_dfm(every_month(changes)).factors[1]
    scaling = scale_to_headline(factor, headline, shocks)
    dfm = scaling.constant + scaling.slope * factor
    return {"DFM": dfm, "Trend": mixed, "UIG": underlying_gauge(changes, headline)}


def _require_monthly(changes: pd.DataFrame) -> None:
    """Other text would be put in the alphabet's order, and quarters be taken for gaps."""
    is_ordered = changes.index.inferred_type in ("datetime64", "period", "integer", "floating")
    if not is_ordered or len(every_month(changes)) > 2 * len(changes):
        raise InputError("DFM, Trend and UIG need a row for each month, dated as in 2025-01.")


def _shocks(shock_months: Sequence[str], months: pd.Index) -> list[pd.Timestamp]:
    given = [shock_months] if isinstance(shock_months, str) else list(shock_months)
    if not given:
        return []
    found = _first_days(pd.Index(given))
    if found is None or not isinstance(months, pd.DatetimeIndex):
        raise InputError("Write shock_months as YYYY-MM, and index the changes by their months.")
    return list(found)

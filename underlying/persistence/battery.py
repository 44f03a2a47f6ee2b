"""Run the tests on a series, and give each statistic its p-value and break date."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from underlying.errors import EstimationError
from underlying.persistence import catalogue, ratio, recursive, simulation
from underlying.persistence.catalogue import STATISTICS, Direction, Statistic, Variant
from underlying.persistence.level_shift import level_shift_test
from underlying.persistence.nulls import Nulls
from underlying.persistence.results import REPORTED_LEVELS, Battery, PersistenceResult
from underlying.persistence.series import Array, checked_series
from underlying.persistence.settings import Settings

_LARGEST_EXPONENT = 600.0


@dataclass(frozen=True)
class Observed:
    """A statistic's value and the break that it points to, without a p-value yet."""

    value: float
    points_to: Direction
    break_month: pd.Timestamp | None
    at_edge: bool
    lags: int | None = None


Reading = Observed  # The first release used this name.


def persistence_tests(
    series: pd.Series, trend: bool = False, nulls: Nulls | None = None
) -> Battery:
    """Run every test for a change in persistence on one series.

    Parameters
    ----------
    series : pandas.Series
        Monthly inflation in any unit, indexed by month, without gaps.
    trend : bool
        Whether to allow for a linear trend as well as a constant.
    nulls : Nulls, optional
        The settings and their critical values. Pass the same one again to reuse its simulations.

    Returns
    -------
    Battery
        Every test's result. `judge` turns it into one answer.

    Examples
    --------
    >>> shocks = np.random.default_rng(1).normal(size=200)
    >>> values = np.append(shocks[:100], shocks[100:].cumsum())  # Noise, then a random walk.
    >>> series = pd.Series(values, pd.date_range("2005-01", periods=200, freq="MS"))
    >>> battery = underlying.persistence.persistence_tests(series)
    >>> battery.result("KL_2", "hlt").rejects()
    True
    """
    nulls = nulls or Nulls()
    ratios, regressions = ratio_tests(series, trend, nulls), regression_tests(series, trend, nulls)
    paths = pd.concat([ratios.paths, regressions.paths], axis=1, sort=True)
    try:
        shift = level_shift_test(series, trend, nulls.settings)
    except EstimationError:
        # A flat end leaves the other tests valid, and the verdict says that this one is missing.
        shift = None
    return Battery(ratios.series, trend, ratios.results + regressions.results, paths, shift)


def ratio_tests(series: pd.Series, trend: bool = False, nulls: Nulls | None = None) -> Battery:
    """Run the 27 ratio tests, each plain, with the HLT modification and with a wild bootstrap.

    Parameters
    ----------
    series : pandas.Series
        Monthly inflation in any unit, indexed by month, without gaps.
    trend : bool
        Whether to allow for a linear trend as well as a constant.
    nulls : Nulls, optional
        The settings and their critical values. Pass the same one again to reuse its simulations.

    Returns
    -------
    Battery
        Their results.

    Examples
    --------
    >>> shocks = np.random.default_rng(1).normal(size=200)
    >>> values = np.append(shocks[:100], shocks[100:].cumsum())  # Noise, then a random walk.
    >>> series = pd.Series(values, pd.date_range("2005-01", periods=200, freq="MS"))
    >>> len(underlying.persistence.ratio_tests(series).results)
    81
    """
    nulls = nulls or Nulls()
    series = checked_series(series, nulls.settings)
    readings, paths = ratio_readings(series, trend, nulls.settings)
    column = series.to_numpy()[:, None]
    critical, constants = nulls.ratio(len(series), trend), nulls.hlt(len(series), trend)
    wild = simulation.wild_null(column, trend, nulls.settings)
    evidence = ratio.unit_root_evidence(column, trend).item()
    results = []
    for name, reading in readings.items():
        statistic, penalties = STATISTICS[name], constants[name] * evidence
        results += [
            _result(statistic, "plain", reading, critical[name]),
            _hlt_result(statistic, reading, critical[name], penalties),
            _result(statistic, "wild", reading, wild[name]),
        ]
    return Battery(series, trend, tuple(results), paths)


def regression_tests(series: pd.Series, trend: bool = False, nulls: Nulls | None = None) -> Battery:
    """Run the tests that rest on regressions, which are the recursive ADF and DF-GLS minima and R.

    Parameters
    ----------
    series : pandas.Series
        Monthly inflation in any unit, indexed by month, without gaps.
    trend : bool
        Whether to allow for a linear trend as well as a constant.
    nulls : Nulls, optional
        The settings and their critical values. Pass the same one again to reuse its simulations.

    Returns
    -------
    Battery
        Their results.

    Examples
    --------
    >>> shocks = np.random.default_rng(1).normal(size=200)
    >>> values = np.append(shocks[:100], shocks[100:].cumsum())  # Noise, then a random walk.
    >>> series = pd.Series(values, pd.date_range("2005-01", periods=200, freq="MS"))
    >>> underlying.persistence.regression_tests(series).result("R").points_to
    'rise'
    """
    nulls = nulls or Nulls()
    series = checked_series(series, nulls.settings)
    readings, paths = regression_readings(series, trend, nulls.settings)
    critical = nulls.regression(len(series), trend)
    results = (
        _result(STATISTICS[name], "plain", reading, critical[name])
        for name, reading in readings.items()
    )
    return Battery(series, trend, tuple(results), paths)


def ratio_readings(
    series: pd.Series, trend: bool, settings: Settings
) -> tuple[dict[str, Observed], pd.DataFrame]:
    """The ratio statistics of a checked series, and their paths."""
    column, splits = series.to_numpy()[:, None], settings.splits(len(series))
    sequences = ratio.ratio_paths(column, splits, trend)
    values = {name: value.item() for name, value in ratio.summarise(sequences).items()}
    paths = pd.DataFrame(sequences[..., 0].T, series.index[np.asarray(splits) - 1], ratio.RATIOS)
    paths["Lambda"] = ratio.break_criterion(column, splits, trend)[:, 0]
    months = {"rise": paths["Lambda"].idxmax(), "fall": paths["Lambda"].idxmin()}
    readings = {}
    for each in catalogue.RATIO_STATISTICS:
        side = STATISTICS[max(each.sides, key=values.__getitem__)] if each.sides else each
        month = months[side.direction]
        at_edge = month in paths.index[[0, -1]]
        readings[each.name] = Observed(values[each.name], side.direction, month, at_edge)
    return readings, paths


def regression_readings(
    series: pd.Series, trend: bool, settings: Settings
) -> tuple[dict[str, Observed], pd.DataFrame]:
    """The regression statistics of a checked series, and their paths."""
    sequences = recursive.recursive_paths(series.to_numpy()[:, None], trend, settings)
    values = {name: value.item() for name, value in recursive.minima(sequences).items()}
    # Entry n is the last month of an earlier regime that is n months long.
    calendar = pd.date_range(end=series.index[-1], periods=len(series) + 1, freq="MS")
    readings, paths = {}, {}
    for name, path in sequences.items():
        direction = STATISTICS[name].direction
        earlier = path.sizes if direction == "rise" else len(series) - path.sizes
        months = calendar[earlier]
        paths[name] = pd.Series(path.t_ratios[:, 0], months)
        best = int(path.t_ratios.argmin())
        month = None if path.sizes[best] == len(series) else months[best]
        at_edge = month is not None and best in (0, len(months) - 1)
        readings[name] = Observed(values[name], direction, month, at_edge, int(path.lags[best, 0]))
    # R has no path of its own, so it takes the date of the minimum that drives it.
    sources = {"R_UT": ("ADF^F",), "R_LT": ("ADF^B",)}
    for each in catalogue.REGRESSION_STATISTICS:
        if each.name not in readings:
            source = min(each.sides or sources[each.name], key=values.__getitem__)
            readings[each.name] = replace(readings[source], value=values[each.name])
    ordered = {each.name: readings[each.name] for each in catalogue.REGRESSION_STATISTICS}
    return ordered, pd.DataFrame(paths).rename_axis("month")


def p_value(value: float, critical: Array, rejects_large: bool = True) -> float:
    """The smallest level at which `value` rejects, given the critical value of each level."""
    sign = -1 if rejects_large else 1
    return float(np.interp(sign * value, sign * critical, simulation.LEVELS))


def _result(
    statistic: Statistic, variant: Variant, reading: Observed, critical: pd.Series
) -> PersistenceResult:
    is_ratio = statistic.test in ratio.RATIOS
    return PersistenceResult(
        name=statistic.name,
        test=statistic.test,
        summary=statistic.summary,
        variant=variant,
        direction=statistic.direction,
        null_hypothesis=catalogue.RATIO_NULLS[variant] if is_ratio else catalogue.UNIT_ROOT,
        alternative=catalogue.ALTERNATIVES[statistic.direction],
        statistic=reading.value,
        p_value=p_value(reading.value, critical.to_numpy(), statistic.rejects_large),
        critical_values={level: float(critical[level]) for level in REPORTED_LEVELS},
        rejects_large=statistic.rejects_large,
        points_to=reading.points_to,
        break_month=reading.break_month,
        at_edge=reading.at_edge,
        lags=reading.lags,
    )


def _hlt_result(
    statistic: Statistic, reading: Observed, critical: pd.Series, penalties: pd.Series
) -> PersistenceResult:
    """Report the modified statistic K exp(-bJ), with the b of the 5% level.

    Each other level has its own b, which is folded into its critical value.
    """
    at_five = penalties[0.05]
    shift = np.exp((penalties - at_five).clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT))
    modified = replace(reading, value=float(reading.value * np.exp(-at_five)))
    # In logs, because exp(-bJ) underflows for a very smooth series.
    thresholds = (np.log(critical) + penalties).to_numpy()
    result = _result(statistic, "hlt", modified, critical * shift)
    return replace(result, p_value=p_value(np.log(reading.value), thresholds))

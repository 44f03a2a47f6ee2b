"""The FAVAR's data: series with their roles and units, and one model's sample of them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from underlying.errors import EstimationError
from underlying.favar.divisia import DivisiaIndex
from underlying.favar.spec import FavarSeries, FavarSpec, ModelSpec
from underlying.macro import Panel
from underlying.macro.transform import transform

# A series with fewer months than this in the sample gets no loadings.
FEWEST_MONTHS = 36
_MEDIAN_OF = 5
_DUPLICATE = 1 - 1e-10


@dataclass(frozen=True)
class Dataset:
    """Transformed series by month, and how the spec describes each."""

    values: pd.DataFrame
    series: dict[str, FavarSeries]
    # The last month that every series still published has reached.
    last_month: pd.Timestamp


@dataclass(frozen=True)
class Sample:
    """One model's months. Only a `complete` series helps to form factors."""

    values: pd.DataFrame
    series: dict[str, FavarSeries]
    complete: list[str]
    outliers: dict[str, int]
    left_out: dict[str, str]

    def block(self, *roles: str) -> list[str]:
        return [name for name in self.complete if self.series[name].role in roles]


def dataset(
    spec: FavarSpec, panel: Panel, money: Mapping[str, DivisiaIndex | pd.Series]
) -> Dataset:
    """Gather a FAVAR's series.

    Parameters
    ----------
    spec : FavarSpec
        The study's spec.
    panel : underlying.macro.Panel
        The series that the spec describes, from `build_panel`.
    money : dict of str to DivisiaIndex or pandas.Series
        The levels of those of the spec's Divisia aggregates whose growth is to be added.

    Returns
    -------
    Dataset
        What `fit_favar` takes.

    Examples
    --------
    >>> spec, levels = underlying.favar.simulate.simulate()
    >>> content = underlying.macro.simulated_csv(levels)
    >>> store = underlying.macro.Store(underlying.macro.read_macro(content, "simulated.csv"))
    >>> panel = underlying.macro.build_panel(spec, store)
    >>> "rate" in underlying.favar.dataset(spec, panel, {}).values
    True
    """
    values = dict(panel.values)
    series = {entry.name: entry for entry in spec.series if entry.name in values}
    for name, built in money.items():
        declared = spec.divisia.aggregates[name]
        levels = built.index if isinstance(built, DivisiaIndex) else built
        values[name] = transform(levels, "log_diff").loc[spec.start :]
        series[name] = FavarSeries(
            name=name,
            label=declared.label,
            role=declared.role,
            transform="log_diff",
            after_tightening="falls",
        )
    live = [
        values[name].index[-1]
        for name, entry in series.items()
        if len(values[name]) and not (entry.discontinued or entry.end or entry.role == "input")
    ]
    frame = pd.DataFrame(values).sort_index().asfreq("MS")
    return Dataset(frame, series, min(live, default=frame.index[-1]))


def units(series: FavarSeries) -> tuple[bool, float, str]:
    """Say whether a response is cumulated, what it is multiplied by, and what its unit is."""
    cumulate = series.transform in ("diff", "log_diff", "pct")
    scale = 100.0 if series.transform == "log" else 1.0
    unit = "%" if series.transform in ("log", "log_diff", "pct") else "own units"
    unit = "pp" if series.transform in ("yoy_log_diff", "yoy_pct") else unit
    return (
        cumulate if series.cumulate is None else series.cumulate,
        series.scale or scale,
        series.unit or unit,
    )


def replace_outliers(values: np.ndarray, limit: float) -> np.ndarray:
    """Stock and Watson's rule: a value over `limit` interquartile ranges from the median gives
    way to the median of the five before it.

    A series whose range is zero, such as a rate that seldom moves, would lose every move, and is
    left alone.
    """
    lower, median, upper = np.nanpercentile(values, [25, 50, 75])
    cleaned = values.copy()
    if limit and upper > lower:
        for at in np.flatnonzero(np.abs(values - median) > limit * (upper - lower)):
            before = cleaned[:at][~np.isnan(cleaned[:at])][-_MEDIAN_OF:]
            cleaned[at] = np.median(before) if len(before) else median
    return cleaned


def sample_of(data: Dataset, model: ModelSpec) -> Sample:
    observed = [*model.observed, model.instrument]
    values = _months(data, model, observed)
    names = [n for n in values if data.series[n].role != "input" or n in observed]
    kept, outliers, left_out = {}, {}, {}
    for name in names:
        entry, raw = data.series[name], values[name].to_numpy()
        months = int(np.isfinite(raw).sum())
        if months < min(FEWEST_MONTHS, len(values)):
            left_out[name] = f"has {months} months in the sample"
            continue
        cleaned = replace_outliers(raw, model.outlier_iqr if _is_screened(entry, model) else 0)
        if np.nanstd(cleaned) <= 1e-10 * np.nanmax(np.abs(cleaned)):
            left_out[name] = "is constant in the sample"
            continue
        kept[name], outliers[name] = cleaned, int((np.abs(cleaned - raw) > 0).sum())
    for name in set(observed) & set(left_out):
        raise EstimationError(f"{name} {left_out[name]}, so it cannot be in the VAR.")
    frame = pd.DataFrame(kept, values.index)
    complete = list(frame.columns[frame.notna().all()])
    _refuse_duplicates(frame[complete])
    return Sample(frame, {name: data.series[name] for name in kept}, complete, outliers, left_out)


def _is_screened(series: FavarSeries, model: ModelSpec) -> bool:
    """Say whether the outlier rule applies. It spares policy, whose large moves are under study."""
    is_policy = series.role == "policy" or series.name == model.instrument
    return series.outliers and not is_policy and series.group not in model.spared


def _months(data: Dataset, model: ModelSpec, observed: list[str]) -> pd.DataFrame:
    """Give the months asked for, less those skipped and any ends that the VAR's series lack."""
    for name in set(observed) - set(data.values):
        raise EstimationError(f"{name} is in the VAR, but there are no data for it.")
    values = data.values.loc[model.start : min(model.end or data.last_month, data.last_month)]
    for span in model.skip:
        values = values[(values.index < span.start) | (values.index > span.end)]
    covered = values[observed].notna().all(axis=1) & (values.notna().mean(axis=1) > 0.5)
    if covered.sum() < FEWEST_MONTHS:
        raise EstimationError(
            f"The sample is too short: {', '.join(observed)} and half of the other series share "
            f"{covered.sum()} months, and {FEWEST_MONTHS} is the least. Widen `start` and `end`."
        )
    values = values.loc[covered.idxmax() : covered[::-1].idxmax()]
    for name in observed:
        for month in values.index[values[name].isna()][:1]:
            raise EstimationError(
                f"{name} is in the VAR but has no value for {month:%Y-%m}. "
                "Fill the gap, `skip` it, or choose a sample on one side of it."
            )
    return values


def _refuse_duplicates(frame: pd.DataFrame) -> None:
    correlations = np.atleast_2d(np.corrcoef(frame.to_numpy(), rowvar=False))
    for first, second in np.argwhere(np.triu(np.abs(correlations) > _DUPLICATE, 1))[:1]:
        raise EstimationError(
            f"{frame.columns[first]} and {frame.columns[second]} are collinear: in this sample "
            'one is a multiple of the other. Drop one, or give it role = "input".'
        )

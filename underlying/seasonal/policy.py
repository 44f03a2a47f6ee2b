"""Seasonal adjustment of whole series and panels: gaps, short series, and the revision policy."""

import hashlib
import os
from collections.abc import Callable, Iterator, MutableMapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from underlying.display import Summarised, Summary, draw, period
from underlying.errors import EstimationError, InputError
from underlying.seasonal import tramoseats
from underlying.seasonal.tramoseats import Fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FEWEST_YEARS = 3
# TRAMO interpolates gaps up to this long. After a longer one the level may be a new link value.
LONGEST_BRIDGED_GAP = 2
SIGNIFICANT_T = 1.96
MOSTLY_FLAT = 0.5
# A remembered model is its reason, this byte, and JDemetra+'s own form of it unless it failed.
_END_OF_REASON = b"\0"


@dataclass(frozen=True)
class Options:
    # Identify models on the data up to this period, and only re-estimate them on the rest.
    identify_until: pd.Timestamp | None = None
    # Candidates to pre-test in place of RSAfull's calendar effects, reaching 2 years further.
    regressors: pd.DataFrame | None = None
    # Identified models by a digest of their inputs. It saves time and changes no result.
    models: MutableMapping[str, bytes] | None = None
    # Adjustments that `begin_panel` has started, likewise by a digest of their inputs.
    begun: MutableMapping[str, "Future[Adjustment]"] | None = None


@dataclass(frozen=True)
class Span:
    """One unbroken stretch of a series. Without a fit it passed through unadjusted."""

    first: pd.Timestamp
    last: pd.Timestamp
    fit: Fit | None = None
    identified_until: pd.Timestamp | None = None
    # Why it passed through, or why its model is not the policy's.
    reason: str | None = None


@dataclass(frozen=True, repr=False)
class Adjustment(Summarised):
    adjusted: pd.Series
    spans: tuple[Span, ...]

    def summary(self) -> Summary:
        """Show the model of each stretch, and its tests for seasonality that is left."""
        from underlying.seasonal.tables import model_table

        rows = model_table({"": self})
        headings = {"arima": "ARIMA", "is_log": "In logs", "n_outliers": "Outliers"}
        headings |= {"qs_p_value": "QS p-value", "f_p_value": "F p-value"}
        stretches = [f"{period(one.first)} to {period(one.last)}" for one in self.spans]
        table = rows[list(headings)].rename(columns=headings).set_axis(stretches)
        notes = [f"From {period(one.first)}: {one.reason}." for one in self.spans if one.reason]
        return Summary("TRAMO/SEATS", {"Series": self.adjusted.name}, table, notes, digits=3)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the adjusted series' changes, on `ax` or in a new figure."""
        changes = 100 * self.adjusted.pct_change().to_frame(self.adjusted.name or "Adjusted")
        return draw(changes, "Seasonally adjusted change", "Percent on the period before", ax)


def adjust(
    series: pd.Series, excluded: pd.Series | None = None, options: Options | None = None
) -> Adjustment:
    """Seasonally adjust one series with TRAMO/SEATS.

    Parameters
    ----------
    series : pandas.Series
        Monthly or quarterly levels, dated by each period's first day.
    excluded : pandas.Series, optional
        True for a period whose change from the one before must not inform the model.
    options : Options, optional
        When the model is identified, and which calendar effects are tried.

    Returns
    -------
    Adjustment
        Its `adjusted` series is in the unit of `series`.

    Examples
    --------
    >>> levels = home.subindices(column="index_level").dropna(axis=1).iloc[:, 0]
    >>> underlying.seasonal.adjust(levels).adjusted.index.equals(levels.index)
    True
    """
    frequency = _frequency(series.index)
    series = series.astype(float)
    adjusted, spans = series.to_numpy(copy=True), []
    for stretch in _stretches(series):
        own = series.iloc[stretch]
        marks = np.zeros(len(own), bool) if excluded is None else _marks(excluded, own.index)
        span = _adjust_span(own, marks, frequency, options or Options())
        if span.fit:
            values = span.fit.adjusted.to_numpy()
            start = series.index.get_loc(span.fit.adjusted.index[0])
            np.copyto(adjusted[start : start + len(values)], values, where=~np.isnan(values))
        spans.append(span)
    return Adjustment(pd.Series(adjusted, series.index, name=series.name), tuple(spans))


def _marks(excluded: pd.Series, periods: pd.Index) -> np.ndarray:
    """A gap in the mask excludes nothing."""
    own = excluded if excluded.index.equals(periods) else excluded[periods]
    return own.to_numpy(float, na_value=np.nan) > 0


def adjust_panel(
    levels: pd.DataFrame,
    excluded: pd.DataFrame | None = None,
    options: Options | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    threads: int | None = None,
) -> dict[str, Adjustment]:
    """Seasonally adjust each column of a frame, on every core.

    Parameters
    ----------
    levels : pandas.DataFrame
        Periods by series, each as in `adjust`.
    excluded : pandas.DataFrame, optional
        True for a change that must not inform its series' model.
    options : Options, optional
        When the model is identified, and which calendar effects are tried.
    progress : callable, optional
        It is called with the number of steps done and the number of all.
    threads : int, optional
        How many series to adjust at once. The default is the number of cores.

    Returns
    -------
    dict of str to Adjustment
        The result for each column.

    Examples
    --------
    >>> levels = home.subindices(column="index_level").dropna(axis=1).iloc[:, :2]
    >>> list(underlying.seasonal.adjust_panel(levels)) == list(levels.columns)
    True
    """
    results, pool = {}, ThreadPoolExecutor(threads or os.cpu_count())
    try:
        futures = begin_panel(pool, levels, excluded, options or Options())
        for name, future in zip(levels.columns, futures, strict=True):
            results[name] = future.result()
            progress(len(results), len(futures))
    finally:
        pool.shutdown(cancel_futures=True)
    return results


def begin_panel(
    pool: Executor, levels: pd.DataFrame, excluded: pd.DataFrame | None, options: Options
) -> list["Future[Adjustment]"]:
    """Give each column to the pool, unless the very same work is already under way or done."""
    futures, begun = [], {} if options.begun is None else options.begun
    for name, series in levels.items():
        marks = excluded[name] if excluded is not None and name in excluded else None
        key = _digest_of_work(series, marks, options)
        # What has not started yet moves to this pool, which may have more threads.
        if key not in begun or begun[key].cancel():
            begun[key] = pool.submit(adjust, series, marks, options)
        futures.append(begun[key])
    return futures


def _digest_of_work(series: pd.Series, excluded: pd.Series | None, options: Options) -> str:
    regressors = options.regressors
    parts = [series.to_numpy(float), _days(series)]
    if excluded is not None:
        parts += [_marks(excluded, excluded.index), _days(excluded)]
    if regressors is not None:
        parts += [regressors.to_numpy(float), _days(regressors)]
    labels = (series.name, options.identify_until, None if regressors is None else [*regressors])
    content = b"".join(part.tobytes() for part in parts)
    return hashlib.sha256(repr(labels).encode() + content).hexdigest()


def _days(dated: pd.Series | pd.DataFrame) -> np.ndarray:
    """Equal dates come from a file and from the warehouse in different units."""
    index = dated.index
    return index.as_unit("s").asi8 if isinstance(index, pd.DatetimeIndex) else index.to_numpy()


def _frequency(index: pd.Index) -> int:
    steps = {0}
    if isinstance(index, pd.DatetimeIndex):
        months = (index.tz_localize(None) if index.tz else index).to_numpy().astype("datetime64[M]")
        steps = set(np.diff(months).astype(int).tolist())
    if not (steps <= {1} or steps == {3}):
        raise InputError(
            "Seasonal adjustment needs a row for every month or quarter, in order. "
            "Reindex the series, leaving gaps as NaN."
        )
    return 4 if steps == {3} else 12


def _stretches(series: pd.Series) -> Iterator[slice]:
    observed = np.flatnonzero(~np.isnan(series.to_numpy()))
    for block in np.split(
        observed, np.flatnonzero(np.diff(observed) > LONGEST_BRIDGED_GAP + 1) + 1
    ):
        if block.size:
            yield slice(block[0], block[-1] + 1)


def _adjust_span(series: pd.Series, excluded: np.ndarray, frequency: int, options: Options) -> Span:
    span = Span(series.index[0], series.index[-1])
    until = min(options.identify_until or span.last, span.last)
    known = int((series.index <= until).sum())
    past = _Sample.of(series.iloc[:known], excluded[:known], frequency)
    if past.series.count() < FEWEST_YEARS * frequency:
        return replace(span, reason=f"under {FEWEST_YEARS} years of data up to {until:%Y-%m}")
    try:
        if until == span.last:
            fit, reason = _identify(past, options)
            return Span(span.first, span.last, fit, until, reason)
        return _refit(span, _Sample.of(series, excluded, frequency), past, options)
    except EstimationError as error:
        flat = (series.diff() == 0).mean()
        return replace(span, reason=f"{error}; unchanged in {flat:.0%} of periods")


@dataclass(frozen=True)
class _Sample:
    """Levels within a run of excluded changes are gaps, and a level shift ends the run."""

    series: pd.Series
    shifts: tuple[pd.Timestamp, ...]
    frequency: int

    @classmethod
    def of(cls, series: pd.Series, excluded: np.ndarray, frequency: int) -> "_Sample":
        if excluded.any():
            # The newest level is hidden too while a run may still be going on.
            series = series.mask(excluded & np.append(excluded[1:], True))
        seen = np.flatnonzero(~np.isnan(series.to_numpy()))
        ends = tuple(series.index[end] for end in seen[1:][excluded[seen[1:]]])
        return cls(series.iloc[seen[0] : seen[-1] + 1] if seen.size else series, ends, frequency)

    def digest(self, regressors: pd.DataFrame | None) -> str:
        parts = [self.series.to_numpy().tobytes()]
        parts.append(repr((str(self.series.index[0]), self.shifts, self.frequency)).encode())
        if regressors is not None:
            parts.append(regressors.loc[self.series.index].to_numpy(float).tobytes())
        return hashlib.sha256(b"".join(parts)).hexdigest()


def _choose_model(sample: _Sample, regressors: pd.DataFrame | None) -> tuple[Fit, str | None]:
    """A fit, with the reason if it is not the automatic model's."""
    try:
        return _pre_tested(sample, regressors), None
    except EstimationError as error:
        # No ARIMA model suits a price that seldom changes; for others the search merely broke.
        if (sample.series.diff() == 0).mean() > MOSTLY_FLAT:
            raise
        return _pre_tested(sample, regressors, airline=True), f"airline model, because {error}"


def _pre_tested(sample: _Sample, regressors: pd.DataFrame | None, airline: bool = False) -> Fit:
    while True:
        fit = tramoseats.identify(
            sample.series, sample.frequency, sample.shifts, regressors, airline
        )
        kept = [effect.kind for effect in fit.calendar if abs(effect.t_stat) > SIGNIFICANT_T]
        if regressors is None or len(kept) == regressors.shape[1]:
            return _checked(fit, sample)
        regressors = regressors[kept]


def _identify(sample: _Sample, options: Options) -> tuple[Fit, str | None]:
    """Choose a model, and remember it or its failure for the months that follow."""
    models = {} if options.models is None else options.models
    digest = sample.digest(options.regressors)
    try:
        fit, reason = _choose_model(sample, options.regressors)
    except EstimationError as error:
        models[digest] = str(error).encode() + _END_OF_REASON
        raise
    models[digest] = (reason or "").encode() + _END_OF_REASON + fit.model
    return fit, reason


def _model(past: _Sample, options: Options) -> tuple[bytes, str | None]:
    known = (options.models or {}).get(past.digest(options.regressors))
    if known is None:
        fit, reason = _identify(past, options)
        return fit.model, reason
    note, _, model = known.partition(_END_OF_REASON)
    if not model:
        raise EstimationError(note.decode())
    return model, note.decode() or None


def _refit(span: Span, sample: _Sample, past: _Sample, options: Options) -> Span:
    model, reason = _model(past, options)
    try:
        fit = tramoseats.refit(
            sample.series,
            sample.frequency,
            model,
            len(past.series),
            sample.shifts,
            options.regressors,
        )
        return Span(span.first, span.last, _checked(fit, sample), options.identify_until, reason)
    except EstimationError as error:
        fit, _ = _choose_model(sample, options.regressors)
        reason = f"identified afresh, because with the kept model {error}"
        return Span(span.first, span.last, fit, span.last, reason)


def _checked(fit: Fit, sample: _Sample) -> Fit:
    is_seen = ~np.isnan(sample.series.to_numpy())
    observed, values = sample.series.to_numpy()[is_seen], fit.adjusted.to_numpy()[is_seen]
    if not np.isfinite(values).all() or ((observed > 0).all() and (values <= 0).any()):
        raise EstimationError("TRAMO/SEATS gave adjusted values that are not finite and positive")
    return fit

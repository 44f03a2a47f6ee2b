"""Assemble, audit, adjust and transform stored series into a study's panel."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

from underlying.errors import EstimationError, InputError
from underlying.macro import audit
from underlying.macro.adjust import seasonally_adjust
from underlying.macro.audit import Finding
from underlying.macro.frequency import (
    MONTHS,
    RULE,
    convert,
    last_month,
    observed_span,
    regular,
    release_dates,
)
from underlying.macro.spec import MacroSpec, SeriesSpec, Source
from underlying.macro.splice import splice
from underlying.macro.store import MissingSeries, Store
from underlying.macro.transform import periods_lost, transform

Adjuster = Callable[[pd.Series, str], pd.Series]
Stage = Literal["levels", "adjusted", "values"]


@dataclass(frozen=True)
class Assembly:
    """A study's series before adjustment, with the files behind them and what is wrong."""

    levels: dict[str, pd.Series]
    files: dict[str, list[str]]
    findings: list[Finding]
    as_of: pd.Timestamp | None
    is_simulated: bool

    @property
    def refusals(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.check in audit.BLOCKING]


@dataclass(frozen=True)
class Panel:
    """A study's series by name, each at its own frequency and dated by the start of its period.

    `levels` are converted and spliced, `adjusted` also seasonally adjusted where the spec asks,
    and `values` also transformed. The first two start early enough to give the first value.
    """

    series: dict[str, SeriesSpec]
    levels: dict[str, pd.Series]
    adjusted: dict[str, pd.Series]
    values: dict[str, pd.Series]
    as_of: pd.Timestamp
    is_simulated: bool = False

    @property
    def vintage(self) -> str:
        return f"{last_reference_month(self.series.values(), self.levels):%Y-%m}"

    def frame(self, stage: Stage = "values", frequency: str = "monthly") -> pd.DataFrame:
        """The series of one frequency side by side, in the spec's order."""
        chosen = {
            name: series
            for name, series in getattr(self, stage).items()
            if self.series[name].frequency == frequency
        }
        if not chosen:
            return pd.DataFrame(index=pd.DatetimeIndex([]))
        return pd.DataFrame(chosen).sort_index().asfreq(RULE[frequency])

    def known_on(self, day: pd.Timestamp) -> "Panel":
        """Keep only what had been published by a day, according to the publication lags.

        Revisions and seasonal factors still come from the whole sample. `build_panel` with
        `as_of` adjusts the shortened series afresh.
        """

        def cut(stage: dict[str, pd.Series]) -> dict[str, pd.Series]:
            return {name: _published(self.series[name], s, day) for name, s in stage.items()}

        stages = cut(self.levels), cut(self.adjusted), cut(self.values)
        return replace(self, levels=stages[0], adjusted=stages[1], values=stages[2], as_of=day)


def last_reference_month(specs: Iterable[SeriesSpec], levels: dict[str, pd.Series]) -> pd.Timestamp:
    return max(
        last_month(levels[spec.name].index[-1], spec.frequency)
        for spec in specs
        if len(levels.get(spec.name, ()))
    )


def build_panel(
    spec: MacroSpec,
    store: Store,
    as_of: pd.Timestamp | None = None,
    adjust: Adjuster = seasonally_adjust,
) -> Panel:
    r"""Link, adjust and transform the series that a spec describes.

    Parameters
    ----------
    spec : MacroSpec
        The spec.
    store : underlying.macro.Store
        The series, from `read_paths`.
    as_of : pandas.Timestamp, optional
        Use only what had been published by this day.
    adjust : callable, optional
        The seasonal adjustment to use in place of TRAMO/SEATS.

    Returns
    -------
    Panel
        Its `frame()` is periods by transformed series.

    Examples
    --------
    >>> from underlying.macro import MacroSpec, SeriesSpec, Store, parse_spec, read_macro
    >>> store = Store(read_macro(b"date,code,value\n2025-01,oil,80\n2025-02,oil,84\n", "oil.csv"))
    >>> spec = parse_spec('series = [{name = "oil", transform = "diff"}]', MacroSpec[SeriesSpec])
    >>> underlying.macro.build_panel(spec, store).frame()["oil"].dropna().tolist()
    [4.0]
    """
    return prepare(spec, assemble(spec, store, as_of), adjust)


def assemble(spec: MacroSpec, store: Store, as_of: pd.Timestamp | None = None) -> Assembly:
    """Select, convert, splice and audit the series.

    Faults are listed and not raised, so that the user sees them all at once.
    """
    levels, files, findings = {}, {}, []
    for series in spec.series:
        builder = _Builder(series, store, as_of)
        try:
            levels[series.name] = _in_sample(builder.build(), series, spec, as_of)
        except MissingSeries as error:
            check = "left_out" if series.optional else "missing"
            findings.append(Finding(series.name, check, str(error)))
        except InputError as error:
            findings.append(Finding(series.name, "unlinked", str(error).rstrip(".")))
        else:
            findings += builder.findings + audit.check_values(series, levels[series.name])
        files[series.name] = list(dict.fromkeys(builder.files))
    present = [series for series in spec.series if series.name in levels]
    if not present:
        return Assembly(levels, files, findings, as_of, store.is_simulated)
    live = [series for series in present if not (series.discontinued or series.end)] or present
    days = sorted(audit.newest_release(series, levels[series.name]) for series in live)
    # The middle date stands for "now", so that one fresh series does not make the rest stale.
    today, end = days[len(days) // 2], pd.Timestamp(spec.end) if spec.end else None
    for series in present:
        stale = audit.check_freshness(
            series, levels[series.name], today, end, spec.stale_after_months
        )
        if stale and series.optional:
            del levels[series.name]
            findings = [finding for finding in findings if finding.series != series.name]
            stale = [replace(finding, check="left_out") for finding in stale]
        findings += stale
    return Assembly(levels, files, findings, as_of or days[-1], store.is_simulated)


def prepare(spec: MacroSpec, assembly: Assembly, adjust: Adjuster = seasonally_adjust) -> Panel:
    """Adjust and transform assembled series, unless the audit refused any."""
    if assembly.refusals:
        lines = [f"{f.series}: {f.detail}. {audit.REMEDIES[f.check]}" for f in assembly.refusals]
        raise InputError("\n  ".join(["These series cannot be used:", *lines]))
    if assembly.as_of is None or not assembly.levels:
        raise InputError("None of the spec's series is at hand. Name their files with --from.")
    specs = {series.name: series for series in spec.series if series.name in assembly.levels}
    adjusted, values = {}, {}
    for name, series in specs.items():
        levels = assembly.levels[name]
        adjusted[name] = _adjusted(levels, series, adjust)
        changes = transform(adjusted[name], series.transform, series.frequency)
        values[name] = changes.loc[spec.start :]
    return Panel(specs, assembly.levels, adjusted, values, assembly.as_of, assembly.is_simulated)


def _adjusted(levels: pd.Series, spec: SeriesSpec, adjust: Adjuster) -> pd.Series:
    raw = observed_span(levels.loc[spec.seasonal_from :])
    if raw.empty or not (spec.seasonal or spec.seasonal_from):
        return levels
    try:
        adjusted = adjust(raw, spec.frequency)
    except (InputError, EstimationError) as error:
        raise EstimationError(
            f"{spec.name} cannot be seasonally adjusted: {error} "
            "Set seasonal = false to use it as it is."
        ) from error
    earlier = levels.loc[: raw.index[0]].rename("its part before seasonal_from")
    link = spec.link if spec.link == "level" else "growth"
    return splice([earlier, adjusted], link, spec.frequency).rename(spec.name)


def _published(spec: SeriesSpec, series: pd.Series, day: pd.Timestamp) -> pd.Series:
    dates = release_dates(pd.DatetimeIndex(series.index), spec.frequency, spec.lag_days)
    return observed_span(series[dates <= day])


def _in_sample(
    levels: pd.Series, series: SeriesSpec, spec: MacroSpec, as_of: pd.Timestamp | None
) -> pd.Series:
    levels = levels.loc[series.start : series.end]
    if spec.start:
        lead = periods_lost(series.transform, series.frequency) * MONTHS[series.frequency]
        levels = levels.loc[spec.start - pd.DateOffset(months=lead) :]
    if spec.end:
        levels = levels.loc[: spec.end - pd.DateOffset(months=MONTHS[series.frequency] - 1)]
    if as_of is not None:
        levels = _published(series, levels, as_of)
    if levels.count() == 0:
        raise MissingSeries(f"{', '.join(series.codes)} has no complete period in the sample")
    return regular(levels, series.frequency).rename(series.name)


class _Builder:
    """Builds one series of a spec, and keeps note of the files and releases that it met."""

    def __init__(self, spec: SeriesSpec, store: Store, as_of: pd.Timestamp | None) -> None:
        self.spec, self.store, self.as_of = spec, store, as_of
        self.files: list[str] = []
        self.findings: list[Finding] = []

    def build(self) -> pd.Series:
        spec = self.spec
        pieces = [piece for piece in map(self._piece, spec.pieces) if piece.count()]
        if not pieces:
            raise MissingSeries(f"{', '.join(spec.codes)} has no data")
        levels = splice(pieces, spec.link, spec.frequency)
        if spec.times:
            levels = levels * self._factor(spec.times)
        if spec.over:
            divisor = self._factor(spec.over)
            levels = levels / divisor.where(divisor != 0)
        return levels

    def _piece(self, source: Source) -> pd.Series:
        try:
            terms = [w * self._code(code, source) for code, w in source.terms.items()]
        except MissingSeries as error:
            if not source.optional:
                raise
            self.findings.append(Finding(self.spec.name, "left_out", f"lacks a piece, as {error}"))
            return pd.Series(dtype=float)
        total = sum(terms[1:], terms[0]).loc[source.start : source.end]
        if self.as_of is not None:
            # A piece that had not begun must not set the base of those before it.
            total = _published(self.spec, total, self.as_of)
        return total.rename(" + ".join(source.terms))

    def _factor(self, code: str) -> pd.Series:
        """Get a price or exchange rate, averaged for a flow and at the period's end for a stock."""
        return self._code(code, Source(), "mean" if self.spec.aggregate == "sum" else None)

    def _code(self, code: str, source: Source, how: Literal["mean"] | None = None) -> pd.Series:
        spec = self.spec
        found = self.store.select(
            code, spec.frequency, source.file, self.as_of, spec.lag_days, source.formerly
        )
        self.files += found.files
        for note in found.rebased:
            detail = f"{code} was rebased: {note}, and starts in {found.values.index[0]:%Y-%m}"
            self.findings.append(Finding(spec.name, "new_base", detail))
        self.findings += [Finding(spec.name, "short_update", note) for note in found.notes]
        for note in found.conflicts:
            detail = f"{note} hold different series under {code}"
            self.findings.append(Finding(spec.name, "ambiguous", detail))
        return convert(
            found.values, found.frequency, spec.frequency, how or spec.aggregate, spec.carry
        )

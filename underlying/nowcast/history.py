"""The models' datasets: today's from a panel, and any earlier day's from the store."""

from dataclasses import replace

import pandas as pd

from underlying.errors import EstimationError, InputError
from underlying.macro import Panel, Store
from underlying.macro.adjust import seasonally_adjust
from underlying.macro.frequency import MONTHS
from underlying.macro.panel import Adjuster, Assembly, assemble, prepare
from underlying.nowcast.dataset import Dataset, add_months, month_range
from underlying.nowcast.spec import NowcastSeries, NowcastSpec

# This covers three years to the last December, plus the wait for that December's figure.
MONTHS_TO_ADJUST = 50


def datasets(
    spec: NowcastSpec, panel: Panel, left_out: dict[str, str] | None = None
) -> dict[str, Dataset]:
    """A dataset for each model whose target is in the panel."""
    found = {}
    for model in spec.models:
        members = [s for s in spec.members(model) if len(panel.values.get(s.name, ()))]
        if any(series.role == "target" for series in members):
            names = {series.name for series in spec.members(model)}
            reasons = {name: why for name, why in (left_out or {}).items() if name in names}
            found[model] = replace(_dataset(members, panel), left_out=reasons)
    if not found:
        raise InputError(
            f"On {panel.as_of:%Y-%m-%d} no model's target has a value. Name the file that holds "
            "GDP with --from, or start later."
        )
    return found


def datasets_on(
    spec: NowcastSpec, store: Store, day: pd.Timestamp, adjust: Adjuster = seasonally_adjust
) -> dict[str, Dataset]:
    """Gather what was known on a day, for each model of a nowcast's spec.

    A series is cut by its publication lag, and only then linked and adjusted. It comes from the
    release of that time where the store has it, and otherwise from a later one.

    Parameters
    ----------
    spec : NowcastSpec
        The study's spec.
    store : underlying.macro.Store
        The series, from `read_paths`.
    day : pandas.Timestamp
        The day.
    adjust : callable, optional
        The seasonal adjustment to use in place of TRAMO/SEATS.

    Returns
    -------
    dict of str to Dataset
        By model, `qoq` or `yoy`, what `take_reading` takes.

    Examples
    --------
    >>> spec, levels = underlying.nowcast.simulate.simulate(first_month="2017-01")
    >>> content = underlying.macro.simulated_csv(levels)
    >>> store = underlying.macro.Store(underlying.macro.read_macro(content, "simulated.csv"))
    >>> known = underlying.nowcast.datasets_on(spec, store, pd.Timestamp("2024-07-15"))
    >>> known["qoq"].growth.index[-1].quarter
    1
    """
    then, assembly = _assemble_on(spec, store, day)
    # A series that had not begun, or was late, is no fault of today's files.
    faults = [fault for fault in assembly.refusals if fault.check not in ("missing", "stale")]
    adjusted, values, unadjustable = {}, {}, {}
    for name, levels in assembly.levels.items():
        try:
            alone = prepare(then, replace(assembly, levels={name: levels}, findings=faults), adjust)
        except EstimationError as error:
            unadjustable[name] = str(error)
        else:
            adjusted[name], values[name] = alone.adjusted[name], alone.values[name]
    panel = Panel({s.name: s for s in then.series}, assembly.levels, adjusted, values, day)
    return datasets(spec, panel, unadjustable)


def december_adjuster() -> Adjuster:
    """TRAMO/SEATS with each model identified in December and only refitted until the next."""
    models: dict[str, bytes] = {}

    def adjust(levels: pd.Series, frequency: str) -> pd.Series:
        from underlying.seasonal import Options

        year_ends = levels.index[levels.index.month == 13 - MONTHS[frequency]]
        until = year_ends[-1] if len(year_ends) else None
        return seasonally_adjust(levels, frequency, Options(identify_until=until, models=models))

    return adjust


def _assemble_on(
    spec: NowcastSpec, store: Store, day: pd.Timestamp
) -> tuple[NowcastSpec, Assembly]:
    """Assemble the series as of a day, with the publication lags of that time.

    Where a newer piece was still too short to link or adjust, the older one is kept.
    """

    def attempt(too_short: set[str]) -> tuple[NowcastSpec, Assembly]:
        series = [
            _as_it_stood(s, day, s.name in too_short) for s in spec.series if s.role != "forecast"
        ]
        then = spec.model_copy(update={"series": series})
        return then, assemble(then, store, day)

    young = {
        s.name
        for s in spec.series
        if s.seasonal_from and day < add_months(pd.Timestamp(s.seasonal_from), MONTHS_TO_ADJUST)
    }
    then, assembly = attempt(young)
    unlinked = {fault.series for fault in assembly.refusals if fault.check == "unlinked"}
    return attempt(young | unlinked) if unlinked else (then, assembly)


def _as_it_stood(series: NowcastSeries, day: pd.Timestamp, is_too_short: bool) -> NowcastSeries:
    update: dict[str, object] = {"lag_days": series.lag_on(day)}
    if is_too_short and len(series.splice) > 1:
        update["splice"] = series.splice[:-1]
        if series.seasonal_from:
            update |= {"seasonal": False, "seasonal_from": None}
    return series.model_copy(update=update)


def _dataset(members: list[NowcastSeries], panel: Panel) -> Dataset:
    columns = {}
    for series in members:
        values = panel.values[series.name]
        last_months = values.index + pd.DateOffset(months=MONTHS[series.frequency] - 1)
        columns[series.name] = values.set_axis(last_months)
    table = pd.concat(columns, axis=1, sort=True).dropna(how="all")
    last = max(table.index[-1], panel.as_of.replace(day=1))
    target = next(series.name for series in members if series.role == "target")
    return Dataset(
        day=panel.as_of,
        table=table.reindex(month_range(table.index[0], last)),
        links={series.name: series.aggregation for series in members},
        groups={series.name: series.group for series in members},
        target=target,
        target_levels=panel.adjusted[target],
        blocks={series.name: series.blocks for series in members if series.blocks is not None},
    )

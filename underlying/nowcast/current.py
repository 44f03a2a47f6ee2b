"""Today's nowcast, its path over the last months, and the news along that path."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise

import pandas as pd

from underlying.macro import Panel, Store
from underlying.macro.frequency import MONTHS
from underlying.nowcast import compound
from underlying.nowcast.dataset import add_months
from underlying.nowcast.history import datasets, datasets_on
from underlying.nowcast.layouts import COMPOUNDED
from underlying.nowcast.news import relative_impacts
from underlying.nowcast.predict import with_interval
from underlying.nowcast.reading import Nowcast, stack, take_reading
from underlying.nowcast.spec import NowcastSpec

Readings = dict[str, list[Nowcast]]

# A release may come this much after the day that its lag gives without being called overdue.
GRACE = pd.Timedelta(days=7)


def recent_readings(
    spec: NowcastSpec,
    panel: Panel,
    store: Store,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Readings:
    """Give each model's reading for each of the last months, and then for today.

    Today's model is fitted afresh and gives the earlier ones their starting values, so nothing
    depends on an earlier run.
    """
    readings = {
        model: [take_reading(dataset, spec.estimation)]
        for model, dataset in datasets(spec, panel).items()
    }
    for back in range(1, spec.path_months + 1):
        day = add_months(panel.as_of.replace(day=spec.day_of_month), -back)
        for model, dataset in datasets_on(spec, store, day).items():
            if path := readings.get(model):
                path.insert(0, take_reading(dataset, spec.estimation, path[0].fit.model))
        progress(back, spec.path_months)
    return readings


def model_tables(spec: NowcastSpec, readings: Readings) -> dict[str, pd.DataFrame]:
    """Tabulate every fit in `models`, and describe the newest fit in the other tables."""
    tables = []
    for model, path in readings.items():
        fits = pd.DataFrame(reading.summary() | {"as_of": reading.day} for reading in path)
        tables += [
            ("models", model, fits),
            ("series", model, _series(spec, model, path[-1])),
            ("criteria", model, path[-1].criteria()),
            ("parameters", model, path[-1].parameters()),
            ("diagnostics", model, pd.DataFrame([path[-1].diagnostics()])),
        ]
    return _gathered(tables)


def estimate_tables(spec: NowcastSpec, readings: Readings) -> dict[str, pd.DataFrame]:
    """Tabulate each day's quarterly estimates in `path`, and its yearly ones in `annual`."""
    return _gathered(
        (name, model, with_interval(table, spec.interval_pct).assign(as_of=reading.day))
        for model, path in readings.items()
        for reading in path
        for name, table in (("path", reading.quarters()), ("annual", reading.years()))
    )


def compounded_table(spec: NowcastSpec, readings: Readings) -> pd.DataFrame:
    """Tabulate each day's compounded growth on the year, and whether it is reported first.

    It comes second while adjusted GDP lacks a published quarter, which it would ignore.
    """
    unadjusted = {reading.day: reading.dataset for reading in readings.get("yoy", [])}
    tables = []
    for reading in readings.get("qoq", []):
        own, other = reading.dataset, unadjusted.get(reading.day)
        is_lead = other is None or (
            spec.lead == COMPOUNDED and own.growth.index[-1] >= other.growth.index[-1]
        )
        rows = compound.compounded(own, reading.prediction, other)
        tables.append(rows.assign(as_of=reading.day, is_lead=is_lead))
    return with_interval(stack(tables, [*compound.COLUMNS, "as_of", "is_lead"]), spec.interval_pct)


def news_tables(readings: Readings) -> dict[str, pd.DataFrame]:
    """Tabulate `news` and `releases` for each quarter that was unpublished a month before."""
    tables = []
    for model, path in readings.items():
        for earlier, later in pairwise(path):
            for change in later.since(earlier, list(earlier.prediction.growth.index)):
                keys = {"as_of": later.day, "quarter": change.quarter}
                parts = change.parts.assign(
                    since=earlier.day,
                    relative_impact_pct=relative_impacts(change.parts),
                    before_pct=change.before,
                    after_pct=change.after,
                )
                tables.append(("news", model, parts.assign(**keys)))
                tables.append(("releases", model, change.releases.assign(**keys)))
    return _gathered(tables)


def _gathered(tables: Iterable[tuple[str, str, pd.DataFrame]]) -> dict[str, pd.DataFrame]:
    frames = defaultdict(list)
    for name, model, table in tables:
        frames[name].append(table.assign(model=model))
    return {name: stack(parts, list(parts[0].columns)) for name, parts in frames.items()}


def _series(spec: NowcastSpec, model: str, reading: Nowcast) -> pd.DataFrame:
    rows = []
    for series in spec.members(model):
        row = {
            "series": series.name,
            "label": series.title,
            "series_group": series.group,
            "is_target": series.role == "target",
        }
        if series.name not in reading.dataset.table:
            rows.append(row | {"is_overdue": False, "left_out_because": "no data"})
            continue
        values, span = reading.dataset.table[series.name].dropna(), MONTHS[series.frequency]
        due = add_months(values.index[-1], span + 1) + pd.Timedelta(days=series.lag_days - 1)
        newest = {
            "last_period": add_months(values.index[-1], 1 - span),
            "last_value": values.iloc[-1],
            "next_release": due,
            "is_overdue": due + GRACE < reading.day,
            "left_out_because": reading.fit.left_out.get(series.name),
        }
        rows.append(row | newest)
    return pd.DataFrame(rows)

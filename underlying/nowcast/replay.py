"""The pseudo real-time exercise: refit every month on what was known, and note each prediction."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from underlying.errors import InputError
from underlying.macro import Store
from underlying.nowcast.compound import compounded
from underlying.nowcast.dataset import Dataset, add_months, quarter_of
from underlying.nowcast.history import datasets_on, december_adjuster
from underlying.nowcast.layouts import COMPOUNDED_DFM, DFM, causes
from underlying.nowcast.news import relative_impacts
from underlying.nowcast.reading import Nowcast, stack, take_reading
from underlying.nowcast.rivals import rival_predictions
from underlying.nowcast.spec import NowcastSpec

# The horizons count months from the quarter's first. Three are nowcasts and two are backcasts.
HORIZONS = ("Q(0)M01", "Q(0)M02", "Q(0)M03", "Q(1)M01", "Q(1)M02")
DEFAULT_QUARTERS = 20

_NEWS = ["model", "quarter", "horizon", "as_of", "cause", "impact_pp", "relative_impact_pct"]


@dataclass(frozen=True)
class Replay:
    """The predictions of each day, without outcomes. Each table has `model` and `as_of`."""

    predictions: pd.DataFrame
    annual: pd.DataFrame
    news: pd.DataFrame
    fits: pd.DataFrame


def restricted_name(spec: NowcastSpec) -> str:
    return f"{DFM} without {spec.evaluation.without_group}"


def replay_days(spec: NowcastSpec, today: dict[str, Dataset]) -> list[pd.Timestamp]:
    """One day a month, from the first quarter to be scored to the last one's second backcast."""
    settings = spec.evaluation
    last = max(dataset.growth.index[-1] for dataset in today.values())
    last = min(last, quarter_of(pd.Timestamp(settings.end or last)))
    first = quarter_of(pd.Timestamp(settings.start or add_months(last, 3 - 3 * DEFAULT_QUARTERS)))
    if first > last:
        raise InputError(
            f"The evaluation starts in {first:%Y-%m}, after the last published quarter "
            f"({last:%Y-%m}). Set an earlier `start` under [evaluation]."
        )
    months = pd.date_range(first, add_months(last, len(HORIZONS) - 1), freq="MS")
    return [month.replace(day=spec.day_of_month) for month in months]


def replay(
    spec: NowcastSpec,
    store: Store,
    days: list[pd.Timestamp],
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Replay:
    """Each fit starts from the month before's parameters, so only the past reaches it.

    January's starts afresh: a chain of warm starts can stay on a maximum that has been overtaken.
    """
    adjust = december_adjuster()
    latest: dict[tuple[str, str], Nowcast] = {}
    predictions, annual, news, fits = [], [], [], []
    for done, day in enumerate(days, start=1):
        known = datasets_on(spec, store, day, adjust)
        for model, dataset in known.items():
            keys = {"model": model, "as_of": day}
            horizons = _horizons(dataset, first=quarter_of(days[0]))
            for method, variant in _variants(spec, dataset).items():
                earlier = latest.get((model, method))
                warm = earlier.fit.model if earlier and day.month > 1 else None
                reading = take_reading(variant, spec.estimation, warm)
                latest[model, method] = reading
                fits.append(keys | {"method": method} | reading.summary())
                own = reading.quarters().drop(columns="kind").assign(method=method)
                predictions.append(own.merge(horizons).assign(**keys))
                if method == DFM:
                    annual.append(reading.years().query(f"year == {day.year}").assign(**keys))
                    news += [table.assign(**keys) for table in _news(earlier, reading, horizons)]
            predictions.append(_rivals(dataset, horizons).assign(**keys))
        if len(known) > 1:
            rows = compounded(known["qoq"], latest["qoq", DFM].prediction, known["yoy"])
            rows = rows.drop(columns="kind").merge(_horizons(known["yoy"], quarter_of(days[0])))
            predictions.append(rows.assign(model="yoy", method=COMPOUNDED_DFM, as_of=day))
        progress(done, len(days))
    return Replay(
        predictions=stack(predictions, ["model", "quarter"]),
        annual=stack(annual, ["model", "as_of", "year", "growth_pct"]),
        news=stack(news, _NEWS),
        fits=pd.DataFrame(fits),
    )


def _variants(spec: NowcastSpec, dataset: Dataset) -> dict[str, Dataset]:
    restricted = dataset.without(spec.evaluation.without_group)
    if restricted.monthly and restricted.table.shape != dataset.table.shape:
        return {DFM: dataset, restricted_name(spec): restricted}
    return {DFM: dataset}


def _horizons(dataset: Dataset, first: pd.Timestamp) -> pd.DataFrame:
    """The unpublished quarters for which this day is one of the five horizons."""
    month, published = dataset.day.replace(day=1), dataset.growth.index[-1]
    starts = [(add_months(month, -age), horizon) for age, horizon in enumerate(HORIZONS)]
    rows = [(m, h) for m, h in starts if m == quarter_of(m) and m > published and m >= first]
    return pd.DataFrame(rows, columns=["quarter", "horizon"]).astype({"quarter": "datetime64[ns]"})


def _rivals(dataset: Dataset, horizons: pd.DataFrame) -> pd.DataFrame:
    if horizons.empty:
        return horizons
    wide = rival_predictions(dataset, list(horizons["quarter"])).reset_index(names="quarter")
    return wide.melt("quarter", var_name="method", value_name="growth_pct").dropna().merge(horizons)


def _news(earlier: Nowcast | None, reading: Nowcast, horizons: pd.DataFrame) -> list[pd.DataFrame]:
    """News by group, and revisions and re-estimation as wholes, from the second horizon on."""
    horizons = horizons[horizons["horizon"] != HORIZONS[0]]
    if earlier is None or horizons.empty:
        return []
    tables = []
    changes = reading.since(earlier, list(horizons["quarter"]))
    for change, horizon in zip(changes, horizons["horizon"], strict=True):
        parts = change.parts.assign(relative_impact_pct=relative_impacts(change.parts))
        sums = parts.groupby(causes(parts))[["impact_pp", "relative_impact_pct"]].sum()
        tables.append(sums.reset_index().assign(quarter=change.quarter, horizon=horizon))
    return tables

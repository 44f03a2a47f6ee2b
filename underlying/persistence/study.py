"""All tests on several series, about a constant and about a trend, as tables."""

import os
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import asdict, astuple, dataclass, field, fields

import pandas as pd

from underlying.errors import EstimationError
from underlying.persistence.battery import persistence_tests
from underlying.persistence.level_shift import LevelShift
from underlying.persistence.nulls import Nulls
from underlying.persistence.results import Battery
from underlying.persistence.series import checked_series
from underlying.persistence.verdict import Verdict, judge

MODELS = {"constant": False, "trend": True}
_MOST_THREADS = 4
_NOTE_TYPES = {
    "number": "int64",
    "kind": "str",
    "tests": "str",
    "direction": "str",
    "month": "datetime64[us]",
    "at_edge": "bool",
    "text": "str",
}

Progress = Callable[[str, int, int], None]


@dataclass(frozen=True)
class StudyTables:
    """The study's tables, each of which has the columns `series` and `model`."""

    tests: pd.DataFrame
    paths: pd.DataFrame
    verdicts: pd.DataFrame
    notes: pd.DataFrame
    level_shifts: pd.DataFrame = field(default_factory=pd.DataFrame)


def study(
    series: Mapping[str, pd.Series],
    nulls: Nulls,
    level: float = 0.05,
    progress: Progress = lambda task, done, total: None,
) -> StudyTables:
    checked = {name: checked_series(s.rename(name), nulls.settings) for name, s in series.items()}
    _simulate_nulls({len(values) for values in checked.values()}, nulls, progress)
    parts: list[list[pd.DataFrame]] = []
    for done, (name, values) in enumerate(checked.items()):
        progress("Testing", done, len(checked))
        for model, trend in MODELS.items():
            try:
                battery = persistence_tests(values, trend, nulls)
            except EstimationError as error:
                raise EstimationError(f"{name}: {error}") from error
            verdict = judge(battery, level)
            frames = (
                battery.to_frame(),
                _path_rows(battery),
                _verdict_row(battery, verdict, level),
                _note_rows(verdict),
                _level_shift_row(battery),
            )
            parts.append([frame.assign(series=name, model=model) for frame in frames])
    return StudyTables(*(pd.concat(table, ignore_index=True) for table in zip(*parts, strict=True)))


def _simulate_nulls(lengths: set[int], nulls: Nulls, progress: Progress) -> None:
    """Simulate the critical values that the shipped grid lacks, which is slow.

    Each table has its own seed, so the number of threads changes no result.
    """
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
    try:
        jobs = [
            pool.submit(table, length, trend)
            for length in sorted(lengths, reverse=True)
            for trend in MODELS.values()
            for table in (nulls.regression, nulls.hlt)
        ]
        progress("Finding critical values", 0, len(jobs))
        for done, job in enumerate(as_completed(jobs), start=1):
            job.result()
            progress("Finding critical values", done, len(jobs))
    finally:
        pool.shutdown(cancel_futures=True)


def _path_rows(battery: Battery) -> pd.DataFrame:
    return battery.paths.reset_index().melt("month", var_name="statistic").dropna()


def _note_rows(verdict: Verdict) -> pd.DataFrame:
    rows = [(number, *astuple(note), note.text()) for number, note in enumerate(verdict.notes)]
    return pd.DataFrame(rows, columns=list(_NOTE_TYPES)).astype(_NOTE_TYPES)


def _level_shift_row(battery: Battery) -> pd.DataFrame:
    found = [asdict(battery.level_shift)] if battery.level_shift else []
    types: dict[str, object] = {one.name: float for one in fields(LevelShift)}
    types |= {"shift_month": "datetime64[us]", "lags": int}
    row = pd.DataFrame(found, columns=list(types)).astype(types)
    return row.rename(columns={name: f"{name}_pct" for name in ("mean_before", "mean_after")})


def _verdict_row(battery: Battery, verdict: Verdict, level: float) -> pd.DataFrame:
    row = {
        "first_month": battery.series.index[0],
        "last_month": battery.series.index[-1],
        "n_obs": len(battery.series),
        "level": level,
        "finding": verdict.finding,
        "votes_rise": verdict.votes_rise,
        "votes_fall": verdict.votes_fall,
        "break_month": verdict.break_month,
        "at_edge": verdict.at_edge,
        "sentence": verdict.sentence,
    }
    for side, regime in (("before", verdict.before), ("after", verdict.after)):
        figures = asdict(regime) if regime else {}
        for figure, unit in (("mean", "_pct"), ("stdev", "_pct"), ("autocorrelation", "")):
            row[f"{figure}_{side}{unit}"] = figures.get(figure, float("nan"))
    return pd.DataFrame([row]).astype({"break_month": "datetime64[us]"})

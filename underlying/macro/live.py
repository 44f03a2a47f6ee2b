"""Fetching a spec's series from EVDS, for a run that names no files."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from underlying.errors import SourceError
from underlying.macro.frequency import MONTHS
from underlying.macro.spec import MacroSpec, SeriesSpec
from underlying.sources.evds import Evds
from underlying.sources.evds_successor import likely_successor
from underlying.sources.settings import EVDS_KEY, SourceSettings, has_key
from underlying.sources.transport import Denied, Unavailable, UnknownCode, connect
from underlying.warehouse.intake import Offer

EARLIEST = dt.date(1960, 1, 1)


@dataclass(frozen=True)
class Wanted:
    codes: tuple[str, ...]
    """One series' codes on EVDS, newest first."""
    series: SeriesSpec
    is_required: bool
    is_current: bool
    """False for what is expected to have ended, such as the early pieces of a splice."""


@dataclass(frozen=True, eq=False)
class Answer:
    wanted: Wanted
    frame: pd.DataFrame
    """Under the code that answered. Empty if none did."""
    fault: str = ""


def offered_by_evds(spec: MacroSpec, settings: SourceSettings) -> tuple[list[Offer], list[str]]:
    """A file for each code that starts with `TP.`, and notes for the user.

    One file a series means that a series which has not changed is not stored again.
    """
    wanted = wanted_from_evds(spec)
    if not wanted:
        return [], []
    if not has_key(EVDS_KEY):
        return [], [f"{EVDS_KEY} is not set, so the series already stored are used."]
    # A yearly change needs the year before the sample.
    start = dt.date(spec.start.year - 1, 1, 1) if spec.start else EARLIEST
    with connect(settings) as transport:
        try:
            answers = ask_for(Evds(transport), wanted, start, spec.stale_after_months)
        except SourceError as error:
            raise SourceError(f"{error} Or name files with --from.") from error
    failed = [a for a in answers if a.frame.empty and a.fault]
    if lacking := [a.fault for a in failed if a.wanted.is_required]:
        raise SourceError(" ".join([*lacking, "Correct the spec, or name files with --from."]))
    notes = [f"{a.wanted.codes[0]} is optional and was not fetched: {a.fault}" for a in failed]
    served = [answer for answer in answers if len(answer.frame)]
    offers = [Offer(_as_csv(a.frame), f"{a.frame.columns[0]}.csv", "evds") for a in served]
    return offers, notes + [answer.fault for answer in served if answer.fault]


def wanted_from_evds(spec: MacroSpec) -> list[Wanted]:
    found: dict[tuple[str, ...], Wanted] = {}
    for one in (one for series in spec.series for one in _wanted_by(series) if one.codes):
        known = found.get(one.codes, one)
        found[one.codes] = replace(
            known,
            is_required=known.is_required or one.is_required,
            is_current=known.is_current or one.is_current,
        )
    return list(found.values())


def _wanted_by(series: SeriesSpec) -> Iterator[Wanted]:
    goes_on = not (series.discontinued or series.end)
    for position, piece in enumerate(series.pieces, start=1):
        is_last = position == len(series.pieces) and not piece.end
        for code in piece.terms:
            codes = _on_evds(code, *piece.formerly[::-1])
            yield Wanted(
                codes, series, not (series.optional or piece.optional), goes_on and is_last
            )
    for factor in filter(None, (series.times, series.over)):
        yield Wanted(_on_evds(factor), series, not series.optional, goes_on)


def _on_evds(*codes: str) -> tuple[str, ...]:
    return tuple(code for code in codes if code.upper().startswith("TP."))


def ask_for(evds: Evds, wanted: list[Wanted], start: dt.date, stale_after: int) -> list[Answer]:
    """Ask for every series before failing, so that all discontinued codes are named at once.

    A successor code is never used unless the spec lists it.
    """
    answers = [_ask(evds, one, start) for one in wanted]
    ends = sorted(a.frame.index[-1] for a in answers if len(a.frame) and a.wanted.is_current)
    for position, answer in enumerate(answers):
        series, frame = answer.wanted.series, answer.frame
        slack = stale_after + MONTHS[series.frequency] + max(series.lag_days, 0) // 30 - 1
        is_live = len(frame) and answer.wanted.is_current
        if is_live and frame.index[-1] < ends[len(ends) // 2] - pd.DateOffset(months=slack):
            code = frame.columns[0]
            fault = f"{code} has stopped at {frame.index[-1]:%Y-%m}."
            successor = likely_successor(evds, code, series.title)
            answers[position] = replace(answer, fault=f"{fault} {successor}".strip())
    return answers


def _ask(evds: Evds, wanted: Wanted, start: dt.date) -> Answer:
    faults: list[str] = []
    is_dead = False
    for code in wanted.codes:
        try:
            if len(frame := evds.series([code], start)):
                stand_in = f"{faults[0]} {code} is used instead." if faults else ""
                return Answer(wanted, frame, stand_in)
            faults += [f"EVDS has no figures for {code} since {start:%Y}."] * wanted.is_current
            is_dead |= wanted.is_current
        except SourceError as error:
            if isinstance(error, Denied) or (isinstance(error, Unavailable) and wanted.is_required):
                raise
            faults.append(str(error))
            is_dead |= isinstance(error, UnknownCode)
    successor = likely_successor(evds, wanted.codes[0], wanted.series.title) if is_dead else ""
    return Answer(wanted, pd.DataFrame(), " ".join([*faults, successor]).strip())


def _as_csv(frame: pd.DataFrame) -> bytes:
    return frame.to_csv(lineterminator="\n", date_format="%Y-%m-%d").encode()

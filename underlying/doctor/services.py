"""Asking each live source for a little of each table, and EVDS for each spec's codes."""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import get_args

import pandas as pd
from pydantic import ConfigDict, Field

from underlying.doctor.findings import Probe
from underlying.economy import Economy
from underlying.errors import SourceError
from underlying.macro.live import Answer, ask_for, wanted_from_evds
from underlying.macro.spec import MacroSpec, SeriesSpec
from underlying.macro.spec_files import load_spec, shipped_specs
from underlying.release_calendar import newest_released, now
from underlying.sources.cpi_file import CpiFile
from underlying.sources.eurostat import live as eurostat
from underlying.sources.evds import Evds
from underlying.sources.live import routes
from underlying.sources.settings import EVDS_KEY, TURKSTAT_KEY, has_key
from underlying.sources.transport import Denied, Transport, Unavailable
from underlying.sources.turkstat import Table

STUDIES = sorted(path.parent.name for path in Path(__file__).parents[1].glob("*/specs"))


class _AnySeries(SeriesSpec):
    model_config = ConfigDict(extra="ignore")


class _AnySpec(MacroSpec[_AnySeries]):
    """Only the codes matter here, so no study's own settings are checked."""

    model_config = ConfigDict(extra="ignore")
    series: list[_AnySeries] = Field(default_factory=list)


def specs_to_probe(study: str | None, spec: str | None) -> dict[str, MacroSpec]:
    studies = [study] if study else STUDIES
    names = [(one, name) for one in studies for name in ([spec] if spec else shipped_specs(one))]
    files = [(one, load_spec(one, _AnySpec, name)) for one, name in names]
    return {f"{one} ({file.name})": file.spec for one, file in files}


def probe_source(transport: Transport, economy: Economy) -> Iterator[Probe]:
    if economy.source == "turkstat":
        yield from probe_cpi(transport)
    elif economy.source == "eurostat":
        yield from _probe_hicp(transport, economy)


def _probe_hicp(transport: Transport, economy: Economy) -> Iterator[Probe]:
    asks = {
        "indices": lambda: eurostat.ask_indices(transport, economy, f"{now().year - 1}-01").indices,
        "weights": lambda: eurostat.ask_weights(transport, economy).listed_weights,
    }
    for table, ask in asks.items():
        try:
            rows = ask()
        except SourceError as error:
            yield Probe(eurostat.SERVICE, table, "failed", detail=str(error))
            return
        newest = f"{rows['month'].max():{'%Y' if table == 'weights' else '%Y-%m'}}"
        yield Probe(eurostat.SERVICE, table, "ok", newest, f"{rows['code'].nunique()} series.")


def probe_cpi(transport: Transport) -> Iterator[Probe]:
    if "turkstat" in transport.settings.order and not has_key(TURKSTAT_KEY):
        yield Probe("TurkStat SDMX", "CPI", "skipped", detail=f"{TURKSTAT_KEY} is not set.")
    for route in routes(transport):
        for table in get_args(Table):
            try:
                yield _described(route.source, table, route.sample(table))
            except SourceError as error:
                yield Probe(route.source, table, "failed", detail=str(error))
                if isinstance(error, Unavailable | Denied):
                    break


def _described(source: str, table: Table, file: CpiFile) -> Probe:
    rows = getattr(file, table).dropna()
    if rows.empty:
        return Probe(source, table, "failed", detail="The reply holds another table.")
    due = newest_released(now())
    newest = str(rows["year" if table == "weights" else "month"].max())[:7]
    late = [f"{due} is due."] * (newest < due[: len(newest)])
    detail = " ".join([f"{rows['code'].nunique()} series.", *late, *file.notes])
    return Probe(source, table, "warning" if late or file.notes else "ok", newest, detail)


def probe_specs(transport: Transport, specs: Mapping[str, MacroSpec]) -> Iterator[Probe]:
    if not has_key(EVDS_KEY):
        yield Probe("EVDS", "the specs' codes", "skipped", detail=f"{EVDS_KEY} is not set.")
        return
    evds, start = _AskingOnce(transport), pd.Timestamp(now().year - 1, 1, 1)
    for name, spec in specs.items():
        try:
            answers = ask_for(evds, wanted_from_evds(spec), start, spec.stale_after_months)
        except SourceError as error:
            yield Probe("EVDS", name, "failed", detail=str(error))
            return
        yield from _spec_probes(name, answers)


def _spec_probes(name: str, answers: list[Answer]) -> Iterator[Probe]:
    faulty = [answer for answer in answers if answer.fault]
    newest = max((_newest(answer) for answer in answers), default="")
    if answers:
        detail = f"{len(answers) - len(faulty)} of {len(answers)} codes answered."
        yield Probe("EVDS", name, "warning" if faulty else "ok", newest, detail)
    for answer in faulty:
        code, stops_run = answer.wanted.codes[0], answer.wanted.is_required
        yield Probe(
            "EVDS", code, "failed" if stops_run else "warning", _newest(answer), answer.fault
        )


def _newest(answer: Answer) -> str:
    return f"{answer.frame.index[-1]:%Y-%m}" if len(answer.frame) else ""


class _AskingOnce(Evds):
    """The specs share many codes."""

    def __init__(self, transport: Transport):
        super().__init__(transport)
        self._get = cache(self._get)  # type: ignore[method-assign]

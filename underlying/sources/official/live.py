"""TurkStat's newest adjusted release, from the first source that has one."""

import time
from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from underlying.errors import InputError, SourceError
from underlying.sources import titles
from underlying.sources.cpi_file import CpiFile, level_frame
from underlying.sources.evds import Evds
from underlying.sources.live import Fetched, routes
from underlying.sources.official.labels import series_code
from underlying.sources.official.reader import read_official
from underlying.sources.official.releases import COLUMN_PREFIX, EVDS_HEADLINE, SERVED_BASE
from underlying.sources.settings import SourceSettings
from underlying.sources.transport import Transport, connect
from underlying.sources.turkstat import KeylessRoute, SdmxRoute

FLOW, EVDS_GROUP = "TR,DF_TUFE_SDMX_TT05,1.0", "bie_tukfiyarnd"
# The readings do not need these figures, so each source is asked once, and briefly.
PATIENCE_SECONDS = 4.0


def fetch_adjusted(settings: SourceSettings, note: Callable[[str], None]) -> list[Fetched]:
    """One CSV, or none and a note that says why. Equal data give equal bytes."""
    waits = ("timeout_seconds", "connect_timeout_seconds")
    brief = {wait: min(getattr(settings, wait), PATIENCE_SECONDS) for wait in waits}
    deadline, failures = time.monotonic() + PATIENCE_SECONDS, []
    with connect(settings.model_copy(update=brief | {"attempts": 1})) as transport:
        for route in routes(transport):
            try:
                found = _ask(route, transport)
                fetched = _as_csv(found, route.source)
            except (SourceError, InputError) as error:
                failures.append(str(error))
                if time.monotonic() > deadline:
                    break
            else:
                for text in found.notes:
                    note(text)
                return [fetched]
    note(f"TurkStat's adjusted figures were not fetched, and ours stand. {' '.join(failures)}")
    return []


def _ask(route: object, transport: Transport) -> CpiFile:
    if not isinstance(route, KeylessRoute | SdmxRoute):
        return _from_evds(transport)
    found = read_official(route.reply(FLOW), f"The reply of {route.source}")
    if found is None or found.adjusted.empty:
        raise SourceError(f"{route.source} sent no adjusted index levels.")
    return found


def _from_evds(transport: Transport) -> CpiFile:
    """Only the headline's code is documented, so the other series go by their names."""
    evds = Evds(transport)
    entries = evds.catalogue(EVDS_GROUP)
    codes = {e["SERIE_CODE"]: _evds_code(e["SERIE_CODE"], e) for e in entries}
    known = {key: code for key, code in codes.items() if code}
    if not known or len(set(known.values())) < len(known):
        raise SourceError(f"The names in EVDS's {EVDS_GROUP} do not tell its series apart.")
    start = pd.Timestamp(transport.settings.first_month)
    long = evds.series(list(known), start, frequency="monthly").rename(columns=known).T.stack()
    rows = long.dropna().reset_index()
    if rows.empty:
        raise SourceError("EVDS sent no adjusted index levels.")
    found = CpiFile(SERVED_BASE, adjusted=level_frame(*(rows[column] for column in rows)))
    return replace(found, is_simulated=titles.says_simulated(str(entries)))


def _evds_code(key: str, entry: dict[str, object]) -> str | None:
    names = (entry.get("SERIE_NAME_ENG"), entry.get("SERIE_NAME"))
    return "CPI" if key == EVDS_HEADLINE else next(filter(None, map(series_code, names)), None)


def _as_csv(found: CpiFile, source: str) -> Fetched:
    table = found.adjusted.pivot(index="month", columns="code", values="index_level")
    # The gates would stop the whole refresh over figures that it does not need.
    months = table.asfreq("MS")
    is_inside = months.ffill().notna() & months.bfill().notna()
    if (is_inside & ~(months > 0)).any(axis=None):
        raise SourceError(f"{source} sent adjusted indices with gaps.")
    mark = " SIMULATED DATA" if found.is_simulated else ""
    text = f"# Seasonally adjusted CPI indicators ({found.base_year}=100){mark}\n"
    text += table.add_prefix(COLUMN_PREFIX).to_csv(date_format="%Y-%m", lineterminator="\n")
    name = f"{source.split()[0].lower()}_adjusted_to_{table.index[-1]:%Y-%m}.csv"
    return Fetched(name, text.encode(), source)

"""Fetching the HICP. This has met only loopback servers, built from recorded replies."""

import re
import time
from collections.abc import Callable
from dataclasses import replace

import httpx
import pandas as pd

from underlying.economy import Economy
from underlying.errors import InputError, SourceError
from underlying.sources.cpi_file import CpiFile
from underlying.sources.eurostat.reader import BASES, read_hicp, unit_of
from underlying.sources.live import Fetched
from underlying.sources.settings import SourceSettings
from underlying.sources.transport import Transport, Unavailable, connect

SERVICE = "Eurostat"
_DIMENSION = "COICOP18"
_TICKET = re.compile(rb"<(?:\w+:)?queued>.*?<(?:\w+:)?id>\s*([\w-]+)\s*<", re.DOTALL)
_STATES = re.compile(rb"\b(SUBMITTED|PROCESSING|AVAILABLE|EXPIRED|UNKNOWN_REQUEST)\b")
# How often a queued request is asked after, `retry_wait_seconds` apart.
MOST_POLLS = 100


def fetch_hicp(
    settings: SourceSettings, economy: Economy, warn: Callable[[str], None]
) -> list[Fetched]:
    """A sorted SDMX-CSV each of indices and weights, so that equal data give equal bytes."""
    with connect(settings) as transport:
        try:
            indices = ask_indices(transport, economy, economy.first_month)
            weights = ask_weights(transport, economy)
        except SourceError as error:
            raise SourceError(
                f"The HICP could not be fetched. {error} Try again later, or load downloaded "
                "files with --from."
            ) from error
    for note in indices.notes:
        warn(note)
    levels = indices.indices.rename(columns={"index_level": "value"})
    listed = weights.listed_weights.rename(columns={"weight": "value"})
    return [
        _as_csv("indices", levels, "%Y-%m", indices, economy),
        _as_csv("weights", listed, "%Y", weights, economy),
    ]


def ask_indices(transport: Transport, economy: Economy, since: str | None) -> CpiFile:
    key = f"M.{unit_of(BASES[_DIMENSION])}..{economy.geo}"
    query = {"format": "SDMX-CSV"} | ({"startPeriod": since} if since else {})
    return _ask(transport, economy, f"sdmx/2.1/data/prc_hicp_minr/{key}", query, "indices")


def ask_weights(transport: Transport, economy: Economy) -> CpiFile:
    """In JSON-stat, which names the components."""
    query = {"format": "JSON", "lang": "EN", "geo": economy.geo}
    return _ask(transport, economy, "statistics/1.0/data/prc_hicp_iw", query, "listed_weights")


def _ask(
    transport: Transport, economy: Economy, path: str, query: dict[str, str], table: str
) -> CpiFile:
    body = _get(transport, path, query)
    if ticket := _TICKET.search(body[:4000]):
        body = _when_ready(transport, ticket[1].decode())
    try:
        file = read_hicp(body, f"{SERVICE}'s reply", economy)
    except InputError as error:
        raise SourceError(str(error)) from error
    if getattr(file, table).empty or file.base_year != BASES[_DIMENSION]:
        raise SourceError(f"{SERVICE} sent another table than the one that was asked for.")
    return file


def _when_ready(transport: Transport, ticket: str) -> bytes:
    for _ in range(MOST_POLLS):
        found = _STATES.search(_get(transport, f"1.0/async/status/{ticket}"))
        state = found[1].decode() if found else "in no known state"
        if state == "AVAILABLE":
            return _get(transport, f"1.0/async/data/{ticket}")
        if state not in ("SUBMITTED", "PROCESSING"):
            raise SourceError(f"{SERVICE} queued the request, and now has it {state}.")
        time.sleep(transport.settings.retry_wait_seconds)
    raise SourceError(f"{SERVICE} queued the request, and it is still not ready.")


def _get(transport: Transport, path: str, query: dict[str, str] | None = None) -> bytes:
    def explain(reply: httpx.Response, body: bytes) -> None:
        if transport.on_reply:
            transport.on_reply(reply, body)
        if "//sorry." in reply.headers.get("location", ""):
            raise Unavailable(f"{SERVICE} is out of service.")
        if reply.status_code == 413:
            raise SourceError(f"{SERVICE} finds the request too large (status 413).")
        if reply.status_code < 500 and re.search(rb"<(\w+:)?Fault\b", body[:2000]):
            raise SourceError(f"{SERVICE} has no such table, or no figures in it.")

    url = f"{transport.settings.eurostat_url}/{path}"
    return replace(transport, on_reply=explain).send(SERVICE, "GET", url, params=query)


def _as_csv(what: str, rows: pd.DataFrame, form: str, file: CpiFile, economy: Economy) -> Fetched:
    rows = rows.dropna().sort_values(["code", "month"])
    labels = (": " + file.names.set_index("code")["name_en"]).to_dict()
    table = pd.DataFrame(
        {
            "geo": economy.geo,
            _DIMENSION.lower(): [code + labels.get(code, "") for code in rows["code"]],
            "TIME_PERIOD": rows["month"].dt.strftime(form),
            "OBS_VALUE": rows["value"],
        }
    )
    text = "# SIMULATED DATA\n" * file.is_simulated + table.to_csv(index=False, lineterminator="\n")
    return Fetched(f"eurostat_{what}_to_{table['TIME_PERIOD'].max()}.csv", text.encode(), SERVICE)

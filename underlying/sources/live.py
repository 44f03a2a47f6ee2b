"""The newest CPI release, from the first source that has it."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import pandas as pd

from underlying.errors import SourceError
from underlying.sources.codes import HEADLINE_CODE
from underlying.sources.cpi_file import CpiFile
from underlying.sources.evds_cpi import EvdsRoute
from underlying.sources.settings import EVDS_KEY, TURKSTAT_KEY, SourceSettings, has_key
from underlying.sources.transport import Denied, Transport, Unavailable, connect
from underlying.sources.turkstat import KeylessRoute, SdmxRoute, Table

_WORDS = {"indices": "indices", "specials": "special aggregates", "weights": "weights"}


class Fetched(NamedTuple):
    name: str
    content: bytes
    source: str


class Route(Protocol):
    source: str

    def fetch(self, table: Table) -> CpiFile: ...

    def sample(self, table: Table) -> CpiFile: ...


class _Found(NamedTuple):
    file: CpiFile
    route: Route
    newest: pd.Timestamp


def fetch_cpi(
    settings: SourceSettings,
    warn: Callable[[str], None],
    expected_month: pd.Timestamp | None = None,
) -> list[Fetched]:
    """One plain CSV each of indices, special aggregates and weights; equal data give equal bytes.

    The next source is tried when one fails, or ends before `expected_month`. `warn` hears of every
    such fallback and of every table that no source had. Only the indices are indispensable.
    """
    with connect(settings) as transport:
        search = _Search(routes(transport), settings, warn)
        indices = search.newest("indices", expected_month)
        if indices is None:
            second = "" if has_key(EVDS_KEY) else f", set {EVDS_KEY} for a second source"
            raise SourceError(
                f"The CPI could not be fetched. {' '.join(search.failures)} Try again later"
                f"{second}, load downloaded files with --from, or try simulated data with --demo."
            )
        found: dict[Table, _Found | None] = {"indices": indices}
        found["specials"] = search.newest("specials", indices.newest, like=indices)
        found["weights"] = search.newest("weights", indices.newest.replace(month=1), like=indices)
    return [_as_csv(table, one, indices.file) for table, one in found.items() if one]


def routes(transport: Transport) -> list[Route]:
    found: list[Route] = []
    for service in dict.fromkeys(transport.settings.order):
        if service == "turkstat":
            found += [SdmxRoute(transport)] if has_key(TURKSTAT_KEY) else []
            found.append(KeylessRoute(transport))
        elif has_key(EVDS_KEY) or not found:
            found.append(EvdsRoute(transport))
    return found


class _Search:
    def __init__(self, routes: list[Route], settings: SourceSettings, warn: Callable[[str], None]):
        self._routes, self._warn = routes, warn
        self._first_month = pd.Timestamp(settings.first_month)
        self.failures: list[str] = []

    def newest(
        self, table: Table, wanted: pd.Timestamp | None, like: _Found | None = None
    ) -> _Found | None:
        """The first reply that reaches `wanted`, else the one that comes nearest."""
        self.failures = []
        replies = []
        # EVDS has weights for the divisions alone, so for them it comes last.
        for route in sorted(self._routes, key=lambda r: table == "weights" and r.source == "EVDS"):
            if not (reply := self._ask(route, table, like)):
                continue
            replies.append(reply)
            if wanted is None or reply.newest >= wanted:
                break
            end = _period(table, reply.newest)
            self.failures.append(f"{route.source} ends at {end}, before {_period(table, wanted)}.")
        best = max(replies, key=lambda reply: reply.newest, default=None)
        causes = " ".join(self.failures)
        if best and causes:
            self._warn(f"{causes} The {_WORDS[table]} come from {best.route.source}.")
        if best and table == "weights" and best.route.source == "EVDS":
            self._warn("EVDS weighs the divisions only, so the subgroups' weights are recovered.")
        elif not best and like:
            causes = causes or "No source was available."
            self._warn(f"No {_WORDS[table]} were fetched. {causes}")
        for note in best.file.notes if best else ():
            self._warn(note)
        return best

    def _ask(self, route: Route, table: Table, like: _Found | None) -> _Found | None:
        try:
            file = route.fetch(table)
            if like and file.base_year not in (None, like.file.base_year):
                raise SourceError(f"{route.source} has them on the {file.base_year} base.")
            return _Found(file, route, self._checked_end(file, table, route.source))
        except SourceError as error:
            self.failures.append(str(error))
            if isinstance(error, Unavailable | Denied):
                self._routes = [other for other in self._routes if other is not route]
            return None

    def _checked_end(self, file: CpiFile, table: Table, source: str) -> pd.Timestamp:
        frame = getattr(file, table).dropna()
        is_exempt = table == "specials" or (table, source) == ("weights", "EVDS")
        has_subgroups = is_exempt or (frame["code"].str.len() == 5).any()
        if frame.empty or not has_subgroups:
            raise SourceError(f"{source} sent a table without the subgroups' {_WORDS[table]}.")
        if table == "weights":
            return pd.Timestamp(int(frame["year"].max()), 1, 1)
        if table == "indices":
            frame = frame[frame["code"] == HEADLINE_CODE]
            if frame.empty:
                raise SourceError(f"{source} sent indices without the headline.")
        if frame["month"].min() > self._first_month:
            raise SourceError(
                f"{source} cut the {_WORDS[table]} short: they start in "
                f"{frame['month'].min():%Y-%m}, after first_month ({self._first_month:%Y-%m})."
            )
        return frame["month"].max()


def _period(table: Table, month: pd.Timestamp) -> str:
    return f"{month:%Y}" if table == "weights" else f"{month:%Y-%m}"


def _as_csv(table: Table, found: _Found, indices: CpiFile) -> Fetched:
    """Sorted and bare, since replies differ in order and padding from one call to the next."""
    frame = getattr(found.file, table).assign(base_year=indices.base_year)
    if table == "indices":
        frame = frame.merge(found.file.names, on="code", how="left")
        frame.loc[frame["code"].duplicated(), ["name_tr", "name_en"]] = ""
    title = "# SIMULATED DATA\n" if found.file.is_simulated or indices.is_simulated else ""
    text = title + frame.to_csv(index=False, date_format="%Y-%m", lineterminator="\n")
    source = found.route.source
    name = f"{source.split()[0].lower()}_{table}_to_{_period(table, found.newest)}.csv"
    return Fetched(name, text.encode(), source)

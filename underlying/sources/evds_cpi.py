"""The CPI from EVDS, which copies TurkStat's 2025-base indices and the divisions' weights."""

from typing import Any

import pandas as pd

from underlying.errors import InputError, SourceError
from underlying.sources import titles
from underlying.sources.assembly import assemble
from underlying.sources.cpi_file import CpiFile, level_frame, name_frame, weight_frame
from underlying.sources.evds import Evds
from underlying.sources.evds_codes import cpi_series, series_name
from underlying.sources.specials import special_code
from underlying.sources.transport import Transport

_GROUPS = {"indices": "bie_tukfiy2025", "specials": "bie_oktug2025"}
_WEIGHTS = {f"TP.TUKFIYAGRLK.{n:02}": f"{n:02}" for n in range(1, 14)}
_BASE_YEAR = 2025


class EvdsRoute:
    source = "EVDS"

    def __init__(self, transport: Transport):
        self._evds = Evds(transport)
        self._start = pd.Timestamp(transport.settings.first_month)

    def fetch(self, table: str) -> CpiFile:
        return self._fetch(table, self._start)

    def sample(self, table: str) -> CpiFile:
        """A few of the table's series, from last year on."""
        return self._fetch(table, pd.Timestamp(pd.Timestamp.today().year - 1, 1, 1), most=6)

    def _weights(self, start: pd.Timestamp) -> CpiFile:
        wide = self._evds.series(list(_WEIGHTS), start.replace(month=1), frequency="yearly")
        # A year without the thirteenth division is on the old classification.
        wide = wide.dropna().rename(columns=_WEIGHTS)
        wide = wide[(wide.sum(axis=1) - 100).abs() < 0.1]
        if wide.empty:
            raise SourceError("EVDS has no year whose 13 division weights sum to 100.")
        rows = wide.stack().reset_index().set_axis(["date", "code", "weight"], axis=1)
        weights = weight_frame(rows["date"].dt.year, rows["code"], rows["weight"])
        return CpiFile(_BASE_YEAR, weights=weights)

    def _fetch(self, table: str, start: pd.Timestamp, most: int | None = None) -> CpiFile:
        if table == "weights":
            return self._weights(start)
        entries = dict(list(self._entries(table).items())[:most])
        codes = {entry["SERIE_CODE"]: code for code, entry in entries.items()}
        turkish, english = (
            [series_name(entry.get(field)) for entry in entries.values()]
            for field in ("SERIE_NAME", "SERIE_NAME_ENG")
        )
        try:
            wide = self._evds.series(list(codes), start, frequency="monthly")
            long = wide.rename(columns=codes).T.stack().reset_index()
            levels = level_frame(*(long[column] for column in long))
            found = (
                CpiFile(_BASE_YEAR, specials=levels)
                if table == "specials"
                else CpiFile(
                    _BASE_YEAR, indices=levels, names=name_frame(list(entries), turkish, english)
                )
            )
            return assemble([found], "The reply of EVDS", titles.says_simulated(" ".join(english)))
        except InputError as error:
            raise SourceError(str(error)) from None

    def _entries(self, table: str) -> dict[str, dict[str, Any]]:
        """The group's series by our code."""
        entries = {}
        for entry in self._evds.catalogue(_GROUPS[table]):
            series = cpi_series(entry["SERIE_CODE"])
            if not series or (series.base_year, series.is_special) != (
                _BASE_YEAR,
                table == "specials",
            ):
                continue
            named = special_code(entry.get("SERIE_NAME_ENG"))
            if series.is_special and named not in (None, series.code):
                raise SourceError(
                    f"EVDS now calls {entry['SERIE_CODE']} {named}, where it was {series.code}. "
                    "It has renumbered the special aggregates."
                )
            entries[series.code] = entry
        if not entries:
            raise SourceError(f"EVDS lists no CPI series in {_GROUPS[table]}.")
        return entries

"""TurkStat's two routes to its CPI dataflows: keyless, and SDMX with a token."""

import datetime as dt
import json
import re
from collections.abc import Sequence
from typing import Literal

from underlying.errors import InputError, SourceError
from underlying.sources.cpi_file import CpiFile
from underlying.sources.reader import read_cpi
from underlying.sources.settings import TURKSTAT_KEY, read_key
from underlying.sources.transport import Denied, Transport, Unavailable

Table = Literal["indices", "specials", "weights"]

_FLOWS = {
    "indices": "TR,DF_TUFE_SDMX_TT09,1.0",
    "specials": "TR,DF_TUFE_SDMX_TT06,1.0",
    "weights": "TR,DF_TUFE_SDMX_TT04,1.0",
}


class KeylessRoute:
    """The route behind TurkStat's own data browser. It answers in JSON-stat."""

    source = "TurkStat"

    def __init__(self, transport: Transport):
        self._transport = transport

    def fetch(self, table: Table) -> CpiFile:
        return _read_reply(self.reply(_FLOWS[table]), self.source)

    def sample(self, table: Table) -> CpiFile:
        """A few of the table's series."""
        few = ("DEGISIM", ["1"]) if table == "specials" else ("COICOP_2018", ["0", "01", "01111"])
        try:
            body = self.reply(_FLOWS[table], [{"id": few[0], "filterValues": few[1]}])
        except (Unavailable, Denied):
            raise
        except SourceError:  # The filters are undocumented, and a refresh does not use them.
            return self.fetch(table)
        return _read_reply(body, self.source)

    def reply(self, flow: str, filters: Sequence[dict[str, object]] = ()) -> bytes:
        url = f"{self._transport.settings.turkstat_url}/datasets/{flow}/data"
        headers = {"Accept": "application/json", "UserLang": "en"}
        # An empty list of filters asks for everything.
        return self._transport.send(self.source, "POST", url, json=list(filters), headers=headers)


class SdmxRoute:
    """The official service. The key buys a token that lasts five minutes."""

    source = "TurkStat SDMX"

    def __init__(self, transport: Transport):
        self._transport = transport
        self._token: str | None = None

    def fetch(self, table: Table) -> CpiFile:
        return _read_reply(self.reply(_FLOWS[table]), self.source)

    def sample(self, table: Table) -> CpiFile:
        """The table from last year on."""
        since = f"?startPeriod={dt.date.today().year - 1}{'' if table == 'weights' else '-01'}"
        return _read_reply(self.reply(_FLOWS[table], since), self.source)

    def reply(self, flow: str, query: str = "") -> bytes:
        try:
            return self._get(flow, query)
        except Denied:
            self._token = None  # It may have expired on the way.
            return self._get(flow, query)

    def _get(self, flow: str, query: str) -> bytes:
        self._token = self._token or self._log_in()
        headers = {
            "Authorization": f"Bearer {self._token}",
            "Accept": "application/vnd.sdmx.data+csv;version=1.0.0;labels=both",
            "Accept-Language": "tr",
        }
        url = f"{self._transport.settings.turkstat_sdmx_url}/data/{flow}/all{query}"
        return self._transport.send(self.source, "GET", url, headers=headers)

    def _log_in(self) -> str:
        url = self._transport.settings.turkstat_token_url
        try:
            form = {
                "grant_type": "password",
                "client_id": "nsi-ws-consumer",
                "api_key": read_key(TURKSTAT_KEY),
            }
            reply = json.loads(self._transport.send("TurkStat's login", "POST", url, data=form))
        except Denied as error:
            raise Unavailable(f"{error} Check the key in {TURKSTAT_KEY}.") from None
        except SourceError as error:
            hint = f" It does so for a wrong key: check {TURKSTAT_KEY}." * (
                "status 500" in str(error)
            )
            raise Unavailable(f"{error}{hint}") from None
        except ValueError:
            reply = None
        token = reply.get("access_token") if isinstance(reply, dict) else None
        if not (isinstance(token, str) and re.fullmatch(r"[!-~]+", token)):
            raise Unavailable("TurkStat's login sent no token.")
        return token


def _read_reply(body: bytes, source: str) -> CpiFile:
    try:
        return read_cpi(body, f"The reply of {source}")
    except InputError as error:
        raise SourceError(str(error)) from None

"""TurkStat and EVDS on loopback, with the habits that their public clients have recorded."""

import json
import random
import re
import threading
from collections import defaultdict
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote

import numpy as np
import pandas as pd

from underlying.sources import SPECIAL_CODES, SPECIAL_NAMES
from underlying.sources.settings import ADDRESSES, SourceSettings, address_variable

TURKSTAT_KEY = "tuik-secret-7f3a9c"
EVDS_KEY = "evds-secret-b81d42"
TOKEN_PREFIX = "token-secret-"


@dataclass(frozen=True)
class Reply:
    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)


WAITING_PAGE = Reply(200, "<!DOCTYPE html><html><title>Yönlendiriliyor...</title></html>".encode())
HANG = Reply(0)


def as_json(document, status=200):
    return Reply(status, json.dumps(document).encode())


def observations(release, flow):
    """A dataflow's rows, in the ten dimensions of the CPI's structure."""
    if flow == "TT04":
        rows = release.weights.rename(columns={"weight_pct": "value"})
        rows = rows[rows["year"] == rows["year"].max()].assign(period=lambda w: w.year.astype(str))
        items = rows[rows["code"].str.len() == 5].assign(code=lambda w: w.code + "01", value=np.nan)
        rows = pd.concat([rows, items])
    else:
        rows = release.specials if flow == "TT06" else release.indices
        rows = rows.assign(period=rows["month"].dt.strftime("%Y-%m"), value=rows["index_level"])
    is_special = flow == "TT06"
    level = rows["code"].str.len().astype(str).replace("1", "TUFE")
    table = pd.DataFrame(
        {
            "REF_AREA": "TR",
            "FREQ": "A" if flow == "TT04" else "M",
            "SINIFLAMA_DUZEYI": "_Z" if is_special else level,
            "DEGISIM": "_Z" if flow == "TT04" else "1",
            "OZEL_KAPSAM_TUFE": rows["code"].map(OPAQUE_CODES) if is_special else "_Z",
            "BASE_PER": str(release.base_year),
            "YAYIM_DONEMI": "2026_01",
            "COICOP_1999": "_Z",
            "COICOP_2018": "_Z" if is_special else rows["code"],
            "INDICATOR": "F_TFE",
            "TIME_PERIOD": rows["period"],
            "OBS_VALUE": rows["value"].map(lambda value: "" if pd.isna(value) else repr(value)),
        }
    )
    if is_special:
        table = pd.concat([table, table.assign(DEGISIM="2", OBS_VALUE="1.5")])
    return table


# Nobody has recorded the real codes, so these say nothing about the aggregate.
OPAQUE_CODES = {code: f"GT_{40 - number}" for number, code in enumerate(SPECIAL_CODES)}


def labels(release, language, title):
    names = release.names.set_index("code")[f"name_{language}"].to_dict()
    column = ("tr", "en").index(language)
    return {
        "COICOP_2018": names,
        "OZEL_KAPSAM_TUFE": {OPAQUE_CODES[c]: n[column] for c, n in SPECIAL_NAMES.items()},
        "DEGISIM": {"1": "Index", "2": "Monthly rate of change (%)"},
        "INDICATOR": {"F_TFE": title},
    }


def json_stat(table, named):
    """The data browser leaves out the dimensions that do not apply."""
    dimensions = [d for d in table.columns[:-1] if set(table[d]) != {"_Z"} and d != "YAYIM_DONEMI"]
    positions, members = zip(*(pd.factorize(table[d]) for d in dimensions), strict=True)
    size = [len(codes) for codes in members]
    return {
        "version": "2.0",
        "class": "dataset",
        "label": "Consumer price index",
        "id": dimensions,
        "size": size,
        "dimension": {
            d: {"category": {"index": list(m), "label": {c: named.get(d, {}).get(c, c) for c in m}}}
            for d, m in zip(dimensions, members, strict=True)
        },
        "value": dict(
            zip(map(str, np.ravel_multi_index(positions, size)), table["OBS_VALUE"], strict=True)
        ),
    }


def sdmx_csv(table, flow, named=None):
    table = table[(table["OBS_VALUE"] != "") | (flow == "TT04")].copy()
    for dimension, words in (named or {}).items():
        table[dimension] = [f"{c}: {words[c]}" if c in words else c for c in table[dimension]]
    table.insert(0, "DATAFLOW", f"TR:DF_TUFE_SDMX_{flow}(1.0)")
    return table.assign(UNIT_MEASURE="", OBS_STATUS="").to_csv(index=False).encode()


def sdmx_xml(table):
    parts = ['<?xml version="1.0"?><m:GenericData xmlns:m="urn:m" xmlns:g="urn:g"><m:DataSet>']
    dimensions = list(table.columns[:-2])
    for key, rows in table[table["OBS_VALUE"] != ""].groupby(dimensions):
        values = (f'<g:Value id="{d}" value="{v}"/>' for d, v in zip(dimensions, key, strict=True))
        parts.append(f"<g:Series><g:SeriesKey>{''.join(values)}</g:SeriesKey>")
        for period, value in zip(rows["TIME_PERIOD"], rows["OBS_VALUE"], strict=True):
            parts.append(
                f'<g:Obs><g:ObsDimension value="{period}"/><g:ObsValue value="{value}"/></g:Obs>'
            )
        parts.append("</g:Series>")
    return "".join([*parts, "</m:DataSet></m:GenericData>"]).encode()


def evds_groups(release):
    """By group and EVDS code: the Turkish name, the English name and the monthly levels."""
    names = release.names.set_index("code")
    groups = {"bie_tukfiy2025": {}, "bie_oktug2025": {}}
    for code, rows in release.indices.groupby("code"):
        named = [f"{code}. {name}" for name in names.loc[code]]
        key = f"TP.TUKFIY2025.{'GENEL' if code == '0' else code}"
        groups["bie_tukfiy2025"][key] = (*named, rows.set_index("month")["index_level"])
    for code, rows in release.specials.groupby("code"):
        key = f"TP.FE25.OKTG{SPECIAL_CODES.index(code) + 2:02}"
        groups["bie_oktug2025"][key] = (
            *SPECIAL_NAMES[code],
            rows.set_index("month")["index_level"],
        )
    return groups


class Services:
    """Both services, serving a basket (or anything with its frames) on the 2025 base.

    Routes are `keyless`, `token`, `sdmx` and `evds`. `fail(route, reply, ...)` queues replies that
    come before the true ones; `broken[route] = reply` answers so for good. A route may be narrowed
    to a dataflow, as in `keyless TT06`. `last_month[route]` freezes a route.
    """

    def __init__(self, release, is_simulated=True):
        self.release = release
        self.mark = " (SIMULATED)" if is_simulated else ""
        self.last_month = {}
        self.broken = {}
        self.evds_cap = 150
        self.evds_series = {}
        """Further series: code -> (levels by date, function that spells a date)."""
        self.evds_listings = {}
        """Further groups: group -> entries."""
        self.evds_unknown = lambda code: Reply(500)
        self.token_uses = 100
        self.ignores_accept = False
        self.requests = []
        self._queued = defaultdict(list)
        self._tokens = {}
        self._grouped = None, {}
        self._shuffles = random.Random(0)
        self._closing = threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _handler(self))

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()

    @property
    def addresses(self):
        routes = ("keyless", "sdmx", "token", "evds", "eurostat")
        root = f"http://127.0.0.1:{self._server.server_port}"
        return {name: f"{root}/{route}" for name, route in zip(ADDRESSES, routes, strict=True)}

    @property
    def environment(self):
        return {address_variable(name): url for name, url in self.addresses.items()}

    def settings(self, **changes):
        first_month = f"{self.release.indices['month'].min():%Y-%m}"
        usual = {"first_month": first_month, "retry_wait_seconds": 0}
        return SourceSettings(**self.addresses | usual | changes)

    def serve_division_weights(self):
        for code, rows in self.release.weights.groupby("code"):
            if len(code) == 2:
                years = pd.to_datetime(rows["year"].astype(str))
                weights = pd.Series(rows["weight_pct"].array, years.array)
                self.evds_series[f"TP.TUKFIYAGRLK.{code}"] = weights, lambda date: str(date.year)

    def fail(self, route, *replies):
        self._queued[route] += replies

    def answer(self, path, headers, body):
        route, _, rest = unquote(path).lstrip("/").partition("/")
        self.requests.append((route, rest))
        flow = re.search(r"TR,DF_TUFE_SDMX_(TT\d\d),1\.0", rest)
        for name in (route, f"{route} {flow and flow[1]}"):
            if self._queued[name]:
                return self._queued[name].pop(0)
            if name in self.broken:
                return self.broken[name]
        if route == "token":
            return self._token(parse_qs(body.decode()))
        if route == "evds":
            return self._evds(rest, headers)
        if not flow or flow[1] not in ("TT04", "TT06", "TT09"):
            return as_json({"errorCode": "DATAFLOW_NOT_FOUND"}, 500)
        if route == "sdmx":
            return self._sdmx(flow[1], headers)
        if json.loads(body or "null") != []:
            return Reply(400)
        return as_json(json_stat(self._rows("keyless", flow[1]), self._labels("en")))

    def _labels(self, language):
        return labels(self.release, language, "Consumer Price Index" + self.mark)

    def _rows(self, route, flow):
        table = observations(self.release, flow)
        table = table[table["TIME_PERIOD"] <= self.last_month.get(route, "9999")]
        return table.sample(frac=1, random_state=self._shuffles.randrange(1000))

    def _token(self, form):
        expected = {"grant_type": ["password"], "client_id": ["nsi-ws-consumer"]}
        if form != expected | {"api_key": [TURKSTAT_KEY]}:
            return as_json({"error": "unknown_error", "sent": form}, 500)
        token = f"{TOKEN_PREFIX}{len(self._tokens)}"
        self._tokens[token] = self.token_uses
        return as_json({"access_token": token, "expires_in": 300})

    def _sdmx(self, flow, headers):
        token = headers.get("Authorization", "").removeprefix("Bearer ")
        if self._tokens.get(token, 0) < 1:
            return Reply(401)
        self._tokens[token] -= 1
        if "Accept-Language" not in headers:
            return Reply(500, b"languageTag1")
        accept, rows = headers.get("Accept", ""), self._rows("sdmx", flow)
        if self.ignores_accept or "sdmx.data+csv" not in accept:
            return Reply(200, sdmx_xml(rows))
        return Reply(200, sdmx_csv(rows, flow, "labels=both" in accept and self._labels("tr")))

    def _evds(self, path, headers):
        if "key" not in headers:
            return as_json({"status": "403", "message": "Required request header 'key'"}, 403)
        if headers["key"] != EVDS_KEY:
            return Reply(401, f"Invalid API Key {headers['key']}".encode())
        if "?" in path or not path.startswith(("series=", "serieList/")):
            return as_json({"message": "Bad Request. Missing parameters."}, 400)
        query = dict(pair.split("=") for pair in path.removeprefix("serieList/").split("&"))
        groups = self._evds_groups()
        if query.get("code") in self.evds_listings:
            return as_json(self.evds_listings[query["code"]])
        if path.startswith("serieList/"):
            mark = self.mark if query["code"] == "bie_tukfiy2025" else ""
            return as_json(
                [
                    {"SERIE_CODE": code, "SERIE_NAME": tr, "SERIE_NAME_ENG": en + mark}
                    for code, (tr, en, _) in groups.get(query["code"], {}).items()
                ]
            )
        known = self.evds_series | {
            code: (levels.loc[: self.last_month.get("evds")], None)
            for group in groups.values()
            for code, (_, _, levels) in group.items()
        }
        codes = query["series"].split("-")
        if unknown := set(codes) - known.keys():
            return self.evds_unknown(min(unknown))
        start, end = (pd.to_datetime(query[d], format="%d-%m-%Y") for d in ("startDate", "endDate"))
        return self._evds_items(
            {code: known[code][0] for code in codes}, known[codes[0]][1], start, end
        )

    def _evds_groups(self):
        if self._grouped[0] is not self.release:
            self._grouped = self.release, evds_groups(self.release)
        return self._grouped[1]

    def _evds_items(self, series, spell, start, end):
        table = pd.DataFrame(series).loc[start:end]
        if spell is None:  # Monthly, with null rows for the months not yet published.
            table = table.reindex(pd.date_range(start, end, freq="MS"))
        items = [
            {
                "Tarih": spell(date) if spell else f"{date.year}-{date.month}",
                **{c.replace(".", "_"): None if v != v else f"{v:.8f}" for c, v in row.items()},
                "UNIXTIME": {"$numberLong": str(int(date.timestamp()) - 3 * 3600)},
            }
            for date, row in table.tail(self.evds_cap).to_dict("index").items()
        ]
        self._shuffles.shuffle(items)
        return as_json({"totalCount": len(items), "items": items})


def _handler(services):
    class Handler(BaseHTTPRequestHandler):
        def respond(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            reply = services.answer(self.path, self.headers, body)
            if reply is HANG:
                services._closing.wait()
                return
            self.send_response(reply.status)
            for name, value in ({"Content-Length": len(reply.body)} | reply.headers).items():
                if value is not None:
                    self.send_header(name, value)
            self.end_headers()
            self.wfile.write(reply.body)

        do_GET = do_POST = respond

        def log_message(self, *_):
            pass

    return Handler

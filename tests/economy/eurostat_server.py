"""Eurostat on loopback, with the habits that its public clients have recorded."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from tests.economy.baskets import json_stat, observations, sdmx_csv
from tests.sources.servers import Reply

_ENVELOPE = '<env:Envelope xmlns:env="soap"><env:Body>{}</env:Body></env:Envelope>'
TICKET = (
    "<ns0:syncResponse><queued><id>ab-12</id><status>SUBMITTED</status></queued></ns0:syncResponse>"
)
FAULT = b'<S:Fault xmlns:S="soap"><faultcode>100</faultcode></S:Fault>'


class Eurostat:
    """While `states` has any, the indices are queued. `broken` is the reply to everything."""

    def __init__(self, levels, weights, geo="EA"):
        self.levels, self.weights, self.geo = levels, weights, geo
        self.estimated, self.states, self.broken, self.requests = [], [], None, []
        service = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                reply = service.answer(self.path)
                self.send_response(reply.status)
                for name, value in {**reply.headers, "Content-Length": len(reply.body)}.items():
                    self.send_header(name, str(value))
                self.end_headers()
                self.wfile.write(reply.body)

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def answer(self, address):
        path, query = urlsplit(address).path, dict(parse_qsl(urlsplit(address).query))
        self.requests.append(path)
        if self.broken:
            return self.broken
        if path == f"/sdmx/2.1/data/prc_hicp_minr/M.I25..{self.geo}":
            if query["format"] == "SDMX-CSV" and not self.states:
                return self._indices(query["startPeriod"])
            return Reply(200, _ENVELOPE.format(TICKET).encode())
        if path == "/1.0/async/status/ab-12":
            return Reply(200, _ENVELOPE.format(f"<status>{self.states.pop(0)}</status>").encode())
        if path == "/1.0/async/data/ab-12" and not self.states:
            return self._indices("")
        if path == "/statistics/1.0/data/prc_hicp_iw" and query["geo"] == self.geo:
            return Reply(200, json_stat(observations(self.weights, geo=self.geo)))
        return Reply(404, FAULT)

    def _indices(self, since):
        rows = observations(self.levels[since:], geo=self.geo, estimated=self.estimated)
        shuffled = rows.sample(frac=1, random_state=len(self.requests))
        return Reply(200, sdmx_csv(shuffled, f"02/06/26 11:00:{len(self.requests):02}"))

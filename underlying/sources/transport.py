"""HTTP for services that hang, throttle, and answer 200 with a web page.

No message quotes a request's headers or a reply's body, since either may hold a key.
"""

import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import httpx

from underlying.errors import SourceError
from underlying.sources import limits
from underlying.sources.settings import SourceSettings

_LONGEST_WAIT_SECONDS = 60
# A large reply may take this many timeouts in all, so long as it keeps coming.
_TIMEOUTS_PER_REPLY = 5
_EMPTY = re.compile(rb'"size"\s*:\s*\[\s*\]')


class Unavailable(SourceError):
    """The service is down or unreachable, so that other requests to it would fail too."""


class Denied(SourceError):
    """Status 401 or 403."""


class UnknownCode(SourceError):
    """EVDS has no such series."""


class _Passing(Exception):
    """A failure that another attempt may not meet."""

    def __init__(
        self,
        cause: str,
        wait: float = 0,
        kind: type[SourceError] = SourceError,
        patience: float = 1,
    ):
        super().__init__(cause)
        self.wait, self.kind, self.patience = wait, kind, patience


@dataclass(frozen=True)
class Transport:
    client: httpx.Client
    settings: SourceSettings
    on_reply: Callable[[httpx.Response, bytes], None] | None = None

    def send(self, service: str, method: str, url: str, **request: Any) -> bytes:
        """The body of a successful reply. `request` is passed to httpx."""
        attempt = 1
        while True:
            try:
                return self._attempt(service, method, url, request)
            except _Passing as failure:
                if attempt == self.settings.attempts:
                    tries = f" ({attempt} attempts)" if attempt > 1 else ""
                    raise failure.kind(f"{service} {failure}{tries}.") from None
                pause = self.settings.retry_wait_seconds * attempt * failure.patience
                wait = max(failure.wait, pause)
            time.sleep(wait)
            attempt += 1

    def _attempt(self, service: str, method: str, url: str, request: dict[str, Any]) -> bytes:
        host = httpx.URL(url).host
        try:
            with self.client.stream(method, url, **request) as reply:
                body = self._body(reply, service)
        except httpx.ConnectTimeout:
            seconds = self.settings.connect_timeout_seconds
            cause = f"cannot be reached at {host}: no connection in {seconds:g} s"
            raise _Passing(cause, kind=Unavailable, patience=0) from None
        except (httpx.ConnectError, httpx.ProxyError) as error:
            # A server that hangs up is there. No route, no name or a closed port will not pass.
            if re.search("reset|EOF|forcibly closed", str(error)):
                raise _Passing(f"dropped the connection to {host}", kind=Unavailable) from None
            raise Unavailable(f"{service} cannot be reached at {host} ({error}).") from None
        except httpx.TimeoutException:
            seconds = self.settings.timeout_seconds
            raise _Passing(f"did not answer in {seconds:g} s", kind=Unavailable) from None
        except httpx.HTTPError as error:
            raise _Passing(f"broke off its reply: {type(error).__name__}") from None
        if self.on_reply:
            self.on_reply(reply, body)
        _check_reply(reply, body, service)
        return body

    def _body(self, reply: httpx.Response, service: str) -> bytes:
        too_large = SourceError(
            f"{service} sent over {limits.MAX_REPLY_BYTES:,} bytes, the limit for a reply. "
            "Check its address in the settings."
        )
        announced = reply.headers.get("content-length", "")
        if announced.isdigit() and int(announced) > limits.MAX_REPLY_BYTES:
            raise too_large
        deadline = time.monotonic() + _TIMEOUTS_PER_REPLY * self.settings.timeout_seconds
        body = bytearray()
        for chunk in reply.iter_bytes():
            body += chunk
            if len(body) > limits.MAX_REPLY_BYTES:
                raise too_large
            if time.monotonic() > deadline:
                raise _Passing("sent its reply too slowly", kind=Unavailable)
        return bytes(body)


def _check_reply(reply: httpx.Response, body: bytes, service: str) -> None:
    status = reply.status_code
    head = body[:2000].lower()
    if b"dataflow_not_found" in head or head.strip() == b"norecordsfound" or _EMPTY.search(head):
        raise SourceError(
            f"{service} sent an empty result: it has no such table, or no figures in it."
        )
    if b"series does not exist" in head or (status == 200 and b"error-title" in body[:50_000]):
        raise UnknownCode(f"{service} says that the series does not exist (status {status}).")
    if status in (401, 403):
        raise Denied(f"{service} refused the request with status {status}.")
    if status == 429:
        asked = reply.headers.get("retry-after", "")
        wait = min(int(asked), _LONGEST_WAIT_SECONDS) if asked.isdigit() else 0
        raise _Passing("is limiting requests, with status 429", wait, Unavailable)
    if status >= 500 or status == 408:
        # These services also answer 500 to a wrong key or code, which no wait will mend.
        raise _Passing(f"failed with status {status}", patience=0.1 if status == 500 else 1)
    if 300 <= status < 400:
        # Following would hand the key to another host, and the old EVDS address ends in a page.
        raise SourceError(f"{service} has moved (status {status}). Set its new address.")
    if status != 200:
        raise SourceError(f"{service} answered with status {status}. Check its address.")
    if head.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<") and b"<html" in head:
        raise _Passing("sent a web page instead of data")
    if not head.strip():
        raise _Passing("sent an empty reply")


@contextmanager
def connect(settings: SourceSettings) -> Iterator[Transport]:
    with httpx.Client(
        headers={"User-Agent": "underlying"},
        timeout=httpx.Timeout(settings.timeout_seconds, connect=settings.connect_timeout_seconds),
        # The environment's proxy applies to everything but this machine.
        mounts={"all://127.0.0.1": None, "all://localhost": None, "all://[::1]": None},
    ) as client:
        yield Transport(client, settings)

"""Any series from EVDS, the central bank's data service."""

import datetime as dt
import json
import re
from collections.abc import Sequence
from typing import Any, Literal

import pandas as pd

from underlying.errors import InputError, SourceError
from underlying.sources.numbers import parse_numbers
from underlying.sources.settings import EVDS_KEY, SourceSettings, read_key
from underlying.sources.transport import Denied, Transport, UnknownCode, connect

Frequency = Literal["daily", "business", "weekly", "monthly", "quarterly", "yearly"]
Aggregation = Literal["avg", "min", "max", "first", "last", "sum"]

_FREQUENCIES = {"daily": 1, "business": 2, "weekly": 3, "monthly": 5, "quarterly": 6, "yearly": 8}
_CODE = re.compile(r"\w+(\.\w+)+", re.ASCII)


def fetch_series(
    codes: Sequence[str],
    settings: SourceSettings,
    start: dt.date,
    end: dt.date | None = None,
    frequency: Frequency | None = None,
    aggregation: Aggregation | None = None,
) -> pd.DataFrame:
    """Levels as dates by codes, such as `TP.DK.USD.A.YTL`; NaN where EVDS has none.

    A month, quarter or year is dated by its first day. Without `frequency` each series keeps its
    own. `end` defaults to today. The key is read from `EVDS_API_KEY`.
    """
    with connect(settings) as transport:
        return Evds(transport).series(codes, start, end, frequency, aggregation)


class Evds:
    def __init__(self, transport: Transport):
        self._transport = transport

    def catalogue(self, group: str) -> list[dict[str, Any]]:
        """The descriptions of a data group's series."""
        entries = self._get(f"serieList/type=json&code={group}", f"EVDS (list of {group})")
        if not (isinstance(entries, list) and entries and all(map(_is_entry, entries))):
            raise SourceError(f"EVDS lists no series in {group}. The group may have been renamed.")
        return entries

    def series(
        self,
        codes: Sequence[str],
        start: dt.date,
        end: dt.date | None = None,
        frequency: Frequency | None = None,
        aggregation: Aggregation | None = None,
    ) -> pd.DataFrame:
        codes = list(dict.fromkeys(codes))
        first, last = pd.Timestamp(start), pd.Timestamp(end or dt.date.today())
        for code in codes:
            if not _CODE.fullmatch(code):
                raise InputError(f"{code!r} is not an EVDS code. Write it with dots: TP.FG.J0.")
        if first > last:
            raise InputError(f"The start {first:%Y-%m-%d} is after the end {last:%Y-%m-%d}.")
        # Series that share a request share a frequency, so without one they go singly.
        size = self._transport.settings.evds_series_per_request if frequency else 1
        frames = [pd.DataFrame(index=pd.DatetimeIndex([]).as_unit("ns"))]
        for batch in (codes[i : i + size] for i in range(0, len(codes), size)):
            options = f"&frequency={_FREQUENCIES[frequency]}" if frequency else ""
            if aggregation:
                options += f"&aggregationTypes={'-'.join([aggregation] * len(batch))}"
            frames.append(self._whole_range(batch, first, last, options))
        return pd.concat(frames, axis=1, sort=True).dropna(how="all").rename_axis("date")

    def _whole_range(
        self, codes: list[str], start: pd.Timestamp, end: pd.Timestamp, options: str
    ) -> pd.DataFrame:
        """EVDS cuts a long range to its newest rows without a word, at a cap that has changed.

        So ask again for what lies before the oldest row received, until nothing older comes.
        """
        pages = [self._page(codes, start, end, options)]
        while len(pages[-1]) and (oldest := pages[-1].index.min()) > start:
            page = self._page(codes, start, oldest - pd.Timedelta(days=1), options)
            if len(page) and page.index.max() > oldest:
                raise SourceError(
                    "EVDS ignored the dates asked for, so its reply may be cut short."
                )
            pages.append(page[page.index < oldest])
        return pd.concat(pages)

    def _page(
        self, codes: list[str], start: pd.Timestamp, end: pd.Timestamp, options: str
    ) -> pd.DataFrame:
        others = f" and {len(codes) - 1} more" if len(codes) > 1 else ""
        service = f"EVDS ({codes[0]}{others})"
        # The parameters are part of the path: a question mark is refused.
        dates = f"startDate={start:%d-%m-%Y}&endDate={end:%d-%m-%Y}"
        reply = self._get(f"series={'-'.join(codes)}&{dates}&type=json{options}", service)
        items = reply.get("items") if isinstance(reply, dict) else None
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            raise SourceError(f"{service} sent a reply without its list of items.")
        return _item_frame(items, codes, service)

    def _get(self, path: str, service: str) -> Any:
        url, key = f"{self._transport.settings.evds_url}/{path}", read_key(EVDS_KEY)
        try:
            return json.loads(self._transport.send(service, "GET", url, headers={"key": key}))
        except Denied as error:
            raise Denied(f"{error} Check the key in {EVDS_KEY}.") from None
        except (ValueError, RecursionError):
            raise SourceError(f"{service} sent a reply that is not whole JSON.") from None
        except SourceError as error:
            if cause := re.match(r".*(status [45]00|web page)[^.]*\.", str(error)):
                hint = "It does so for a code that it does not know."
                raise (
                    error if isinstance(error, UnknownCode) else UnknownCode(f"{cause[0]} {hint}")
                ) from None
            raise


def _is_entry(entry: object) -> bool:
    return isinstance(entry, dict) and isinstance(entry.get("SERIE_CODE"), str)


def _item_frame(items: list[dict[str, Any]], codes: list[str], service: str) -> pd.DataFrame:
    # UNIXTIME is midnight in Istanbul, which in UTC is the month before. Tarih has no such trap.
    dates = pd.DatetimeIndex([_date(item.get("Tarih"), service) for item in items]).as_unit("ns")
    if dates.has_duplicates:
        raise SourceError(f"{service} sent {dates[dates.duplicated()][0]:%Y-%m-%d} twice.")
    fields = [{name.upper(): cell for name, cell in item.items()} for item in items]
    names = [code.replace(".", "_").upper() for code in codes]
    for code, name in zip(codes, names, strict=True):
        if fields and not any(name in item for item in fields):
            raise SourceError(f"{service} sent no levels for {code}. Check the code.")
    try:
        values = parse_numbers(
            [item.get(name) for item in fields for name in names],
            lambda i: f"EVDS, {codes[i % len(codes)]}, {dates[i // len(codes)]:%Y-%m-%d}",
            delimiter=",",
        )
    except InputError as error:
        raise SourceError(f"{str(error).partition(': ')[0]}: not a number.") from None
    return pd.DataFrame(values.reshape(len(dates), len(codes)), dates, codes)


def _date(text: object, service: str) -> dt.datetime:
    label = str(text)
    if part := re.fullmatch(r"(\d{4})-(Q[1-4]|S[12])", label):
        months = 3 if part[2][0] == "Q" else 6
        label = f"{part[1]}-{months * (int(part[2][1]) - 1) + 1}"
    pattern = ("%Y", "%Y-%m", "%d-%m-%Y")[min(label.count("-"), 2)]
    try:
        return dt.datetime.strptime(label, pattern)
    except ValueError:
        raise SourceError(f"{service} sent a row with the unknown date {label[:12]!r}.") from None

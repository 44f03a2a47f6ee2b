"""The price events that a run knows: those that come listed, and the user's."""

from functools import cache

from underlying.settings import PriceEvent, Settings
from underlying.toml_file import shipped_toml


@cache
def _listed() -> tuple[PriceEvent, ...]:
    events = shipped_toml(__package__, "known_events.toml")["events"]
    return tuple(PriceEvent(**event) for event in events)


def price_events(settings: Settings, base_year: int) -> list[PriceEvent]:
    return [event for event in (*_listed(), *settings.events) if event.base_year == base_year]

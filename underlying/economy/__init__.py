"""An economy as data: what its basket is, who publishes it and when, and what applies to it."""

from underlying.economy.description import Calendar, Economy, Exclusion, PriceEvent, Trim
from underlying.economy.shipped import default_economy, described, shipped

__all__ = [
    "Calendar",
    "Economy",
    "Exclusion",
    "PriceEvent",
    "Trim",
    "default_economy",
    "described",
    "shipped",
]

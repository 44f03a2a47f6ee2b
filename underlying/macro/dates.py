"""These names moved to `underlying.sources.dates`, and remain importable from here."""

from underlying.sources.dates import DateReading as Reading  # noqa: F401
from underlying.sources.dates import is_date, parse_dates  # noqa: F401

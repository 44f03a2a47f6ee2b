"""The released home of these names, which are now in `underlying.sources.dates`."""

from underlying.sources.dates import DateReading as Reading  # noqa: F401
from underlying.sources.dates import is_date, parse_dates  # noqa: F401

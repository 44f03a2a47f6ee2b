"""The released home of these names, which are now in `dates`."""

from underlying.sources.dates import (  # noqa: F401
    MONTHS_EN,
    MONTHS_TR,
    is_month,
    month_number,
    parse_months,
    parse_year,
    with_century,
)

Reading = tuple[int, int, int | None]

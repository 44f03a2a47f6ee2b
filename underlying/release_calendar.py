"""When a month's CPI is due. Without an economy, these speak of the default one."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

from underlying.economy import Calendar, Economy, default_economy

ISTANBUL = ZoneInfo("Europe/Istanbul")


def now() -> datetime:
    return datetime.now(ISTANBUL)


def months_after(month: str, count: int) -> str:
    year, index = divmod(int(month[:4]) * 12 + int(month[5:]) - 1 + count, 12)
    return f"{year}-{index + 1:02}"


@cache
def _holidays(country: str, year: int) -> frozenset[date]:
    if not country:
        return frozenset()
    import holidays

    return frozenset(holidays.country_holidays(country, years=year))


def _or_default(calendar: Calendar | None) -> Calendar:
    calendar = calendar or default_economy().calendar
    assert calendar is not None
    return calendar


def release_time(month: str, calendar: Calendar | None = None) -> datetime:
    """When a reference month is due. A later day may be announced around long holidays."""
    calendar = _or_default(calendar)
    day = date.fromisoformat(f"{months_after(month, 1)}-{calendar.day:02}")
    while day.weekday() >= 5 or day in _holidays(calendar.holidays, day.year):
        day += timedelta(days=1)
    return datetime.combine(day, time(calendar.hour), ZoneInfo(calendar.zone))


def newest_released(moment: datetime, calendar: Calendar | None = None) -> str:
    """The newest reference month whose release time has passed."""
    month = f"{moment:%Y-%m}"
    while release_time(month, calendar) > moment:
        month = months_after(month, -1)
    return month


@dataclass(frozen=True)
class Freshness:
    is_overdue: bool
    text: str


def freshness(
    newest_vintage: str | None, moment: datetime, grace_hours: int, economy: Economy | None = None
) -> Freshness:
    economy = economy or default_economy()
    if not (calendar := economy.calendar):
        return Freshness(False, "The economy has no release calendar.")
    due = newest_released(moment - timedelta(calendar.late_days, hours=grace_hours), calendar)
    day = release_time(due, calendar) + timedelta(calendar.late_days)
    whose = f"{economy.publisher}'s" if economy.publisher else "the new"
    if newest_vintage is not None and newest_vintage >= due:
        return Freshness(False, f"The newest vintage, {newest_vintage}, is up to date.")
    when = f"{'by' if calendar.late_days else 'on'} {day:%Y-%m-%d}"
    return Freshness(
        True,
        f"The CPI of {due} is overdue: it was to be released {when}, and the newest vintage is "
        f"{newest_vintage or 'none'}. Run `underlying refresh`, or put {whose} files in the home's "
        "inbox.",
    )

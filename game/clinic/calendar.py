"""Tell the time and the day. Moments are stored in UTC, and days follow the clinic's own time zone."""

from datetime import UTC, date, datetime


def now() -> datetime:
    return datetime.now(UTC)


def day_of(moment: datetime) -> date:
    """Return the date of a moment in the local time zone."""
    return moment.astimezone().date()


def today() -> date:
    return day_of(now())


def start_of_today() -> datetime:
    return now().astimezone().replace(hour=0, minute=0, second=0, microsecond=0)


def written(moment: datetime) -> str:
    """Write a moment in local time, to the minute."""
    return f"{moment.astimezone():%Y-%m-%d %H:%M}"


def stored_time(moment: datetime) -> datetime:
    """Convert a moment to the form that the database holds: UTC, with no time zone attached."""
    return moment.astimezone(UTC).replace(tzinfo=None)


def read_time(stored: datetime) -> datetime:
    """Convert a time from the database back to a moment in UTC."""
    return stored.replace(tzinfo=UTC)

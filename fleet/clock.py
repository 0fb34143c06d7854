"""Converts between the library's times, which have no zone, and the database's, which have one. Both are UTC."""

from datetime import UTC, datetime

from django.utils import timezone

from mrv.times import Period


def aware(time: datetime) -> datetime:
    return time.replace(tzinfo=UTC)


def naive(time: datetime) -> datetime:
    return time.astimezone(UTC).replace(tzinfo=None)


def open_ends(period: Period) -> tuple[datetime | None, datetime | None]:
    """Return a period's start and end as a table keeps them, with None for an open one."""
    start = None if period.start == datetime.min else aware(period.start)
    end = None if period.end == datetime.max else aware(period.end)
    return start, end


def utc_now() -> datetime:
    return naive(timezone.now())


def year_start(year: int) -> datetime:
    return datetime(year, 1, 1, tzinfo=UTC)

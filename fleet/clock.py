"""Converts between the library's times, which have no zone, and the database's, which have one. Both are UTC."""

from datetime import UTC, datetime

from django.utils import timezone


def aware(time: datetime) -> datetime:
    return time.replace(tzinfo=UTC)


def naive(time: datetime) -> datetime:
    return time.astimezone(UTC).replace(tzinfo=None)


def utc_now() -> datetime:
    return naive(timezone.now())


def year_start(year: int) -> datetime:
    return datetime(year, 1, 1, tzinfo=UTC)

"""Times of day and offsets from UTC, as people and programs write them."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import timedelta, timezone, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

from mrv.records.notation.numbers import as_ascii

DAY_S = 86_400
_OFFSET = re.compile(
    r"(?:UTC|GMT|Z)?\s*(?:(?P<sign>[+-]?)(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d)(?::00)?|\.(?P<fraction>0+|50*|75))?)?",
    re.IGNORECASE | re.ASCII,
)
_AFTER_THE_TIME = (
    r" ?(?:(?P<half>[ap])\.?m\.?|h|hrs?)? ?(?P<zone>z|\(?(?:utc|gmt)\)?|(?:utc|gmt)? ?[+-]\d\d?(?::?\d\d)?)?"
)
_TIMES = [
    re.compile(form + _AFTER_THE_TIME, re.ASCII)
    for form in (
        r"(?P<hours>\d\d?) ?[:h] ?(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d)(?:[.,](?P<tenths>\d)\d*)?)?",  # 14:30
        r"(?P<hours>\d\d?)[.,]?(?P<minutes>[0-5]\d)",  # 1430
        r"(?P<hours>\d\d)(?P<minutes>[0-5]\d)(?P<seconds>[0-5]\d)",  # 143000
        r"(?P<hours>\d\d?)(?= ?[ap])",  # 2 pm
    )
]
_FRACTION = re.compile(r"0?[.,]\d+|\d[.,]?\d*e-\d\d?")


class ClockTime(NamedTuple):
    since_midnight_s: int
    offset: timedelta | None = None  # from UTC, if the cell gives one


def utc_offset(text: str) -> timedelta:
    """Read an offset such as +08:00 or UTC-3. Raise ValueError."""
    match = _OFFSET.fullmatch(text)
    if not text or not match or int(match["hours"] or 0) > 14:
        raise ValueError("is not an offset from UTC, such as +08:00.")
    hours = float(f"{match['hours'] or 0}.{match['fraction'] or 0}")
    offset = timedelta(hours=hours, minutes=int(match["minutes"] or 0))
    return -offset if match["sign"] == "-" else offset


def zone_named(text: str) -> tzinfo:
    """Read an offset or the name of a time zone. Raise ValueError."""
    try:
        return timezone(utc_offset(text)) if _OFFSET.fullmatch(text) else ZoneInfo(text)
    except (ValueError, KeyError, OSError):
        raise ValueError("write an offset such as +08:00, or a zone such as Europe/Athens") from None


def clock_text(since_midnight_s: int) -> str:
    """Write a time as 14:30, or as 14:30:15 if it has seconds."""
    minutes, seconds = divmod(since_midnight_s, 60)
    text = f"{minutes // 60:02}:{minutes % 60:02}"
    return f"{text}:{seconds:02}" if seconds else text


def written_time(text: str) -> ClockTime | None:
    """Return None if the text is in no known form of a time of day."""
    text = " ".join(as_ascii(text[:80]).lower().split())
    for form in _TIMES:
        if match := form.fullmatch(text):
            return _clock_time(match.groupdict())
    return None


def _clock_time(parts: dict[str, str]) -> ClockTime | None:
    hours = int(parts["hours"])
    if parts["half"]:
        if not 1 <= hours <= 12:
            return None
        hours %= 12
        if parts["half"] == "p":
            hours += 12
    since_midnight_s = hours * 3600 + int(parts.get("minutes") or 0) * 60 + int(parts.get("seconds") or 0)
    if int(parts.get("tenths") or 0) >= 5:
        since_midnight_s += 1
    if since_midnight_s > DAY_S:
        return None
    if not parts["zone"]:
        return ClockTime(since_midnight_s)
    try:
        return ClockTime(since_midnight_s, utc_offset(parts["zone"].strip("()")))
    except ValueError:
        return None


def column_times(texts: Iterable[str]) -> dict[str, ClockTime]:
    """Read the cells that are times. The whole column decides what a bare number is."""
    times: dict[str, ClockTime | None] = {}
    whole_numbers, decimal_numbers = {}, {}
    for text in filter(None, texts):
        plain = as_ascii(text).lower()
        if re.fullmatch(r"\d+", plain, re.ASCII):
            whole_numbers[text] = plain
        elif re.fullmatch(r"[\d.,]+(e-\d+)?", plain):
            decimal_numbers[text] = plain
        else:
            times[text] = written_time(text)

    has_lost_zeros = any(len(digits) in (3, 4) for digits in whole_numbers.values())  # A spreadsheet makes 30 of 0030.
    for text, digits in whole_numbers.items():
        if not digits.strip("0"):
            times[text] = ClockTime(0)
        else:
            times[text] = written_time(digits.zfill(4) if has_lost_zeros else digits)
    if decimal_numbers:
        times |= _decimal_times(decimal_numbers, whole_numbers)
    return {text: time for text, time in times.items() if time}


def _decimal_times(decimal_numbers: dict[str, str], whole_numbers: dict[str, str]) -> dict[str, ClockTime | None]:
    """Read 14.30 as hours and minutes, or 0.6042 as a share of the day, if all the column's numbers allow it."""
    decimals = {re.split("[.,]", number)[-1] for number in decimal_numbers.values()}
    if all(re.fullmatch(r"[0-5]\d", digits) for digits in decimals):
        may_be_decimal_hours = decimals - {"00"} in ({"25"}, {"50"}, {"25", "50"})
        if may_be_decimal_hours:
            return {}
        return {text: written_time(text) for text in decimal_numbers}
    numbers = whole_numbers | decimal_numbers
    if _are_shares_of_a_day(numbers.values()):
        with suppress(ValueError):
            return {text: ClockTime(round(float(share.replace(",", ".")) * DAY_S)) for text, share in numbers.items()}
    return {}


def _are_shares_of_a_day(numbers: Collection[str]) -> bool:
    return all(_FRACTION.fullmatch(number) or number in ("0", "1", "01") for number in numbers)

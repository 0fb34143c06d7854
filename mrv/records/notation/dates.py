"""Dates and times of day, as people and programs write them."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

from mrv.records.notation.numbers import normal
from mrv.records.parsing.mappings import utc_offset
from mrv.times import FIRST_YEAR, LAST_YEAR

ORDERS = {"day_first": (2, 1, 0), "month_first": (2, 0, 1), "year_first": (0, 1, 2)}  # places of year, month and day
_MONTH_NAMES = (
    "january januar janvier janv enero ene gennaio gen januari ιαν",  # noqa: RUF001
    "february februar février fevrier févr fév febrero febbraio februari fev φεβ",
    "march märz mär mrz mars marzo maart mrt μαρ",
    "april avril avr abril abr aprile απρ",
    "may mai mayo maggio mag mei maj μαϊ μαι",
    "june juni juin junio giugno giu ιουν",  # noqa: RUF001
    "july juli juillet juil julio luglio lug ιουλ",
    "august août aout agosto ago augustus αυγ",  # noqa: RUF001
    "september sept septembre septiembre settembre set σεπ",
    "october oktober okt octobre octubre ottobre ott out οκτ",
    "november novembre noviembre νοε",
    "december dezember dez des décembre déc diciembre dicembre dic δεκ",
)
_MONTHS = {name: number for number, own in enumerate(_MONTH_NAMES, start=1) for name in (own[:3], *own.split())}
_WEEKDAY = r"(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? )?"
_GAP, _WORD, _DAY, _YEAR = r"[-/., ]{0,2}", r"(?P<name>[^\W\d_]+)", r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"\d{4}|\d\d"
_DATES = [
    re.compile(rf"{_WEEKDAY}{form}(?:\.|(?:t|,? |_)(?P<clock>.+))?")
    for form in (
        r"(?P<year>\d{4}) ?[-/.年년] ?(?P<month>\d\d?) ?[-/.月월] ?(?P<day>\d\d?)[日일.]?",
        r"(?P<year>(?:19|20)\d\d)(?P<month>[01]\d)(?P<day>[0-3]\d)",
        rf"(?P<one>\d\d?)(?P<gap>[-/ ]|\. ?)(?P<two>\d\d?)(?P=gap)(?P<three>{_YEAR})",
        rf"{_DAY}{_GAP}{_WORD}{_GAP}(?P<year>{_YEAR})",
        rf"{_WORD}{_GAP}{_DAY}[-/., ]{{1,2}}(?P<year>{_YEAR})",
        rf"(?P<year>\d{{4}}){_GAP}{_WORD}{_GAP}{_DAY}",
    )
]
_SERIAL = re.compile(r"(\d{5})(?:[.,](\d+))?")
_SERIAL_ZERO = date(1899, 12, 30)
_CLOCK = re.compile(
    r"(?:(\d\d?) ?[:h] ?([0-5]\d)(?::([0-5]\d)([.,]\d+)?)?|(\d\d?)[.,]?([0-5]\d)"
    r"|(\d\d)([0-5]\d)([0-5]\d)|(\d\d?)(?= ?[ap]))"
    r" ?(?:([ap])\.?m\.?|h|hrs?)? ?(z|\(?(?:utc|gmt)\)?|(?:utc|gmt)? ?[+-]\d\d?(?::?\d\d)?)?",
    re.ASCII,
)
_FRACTION = re.compile(r"0?[.,]\d+|\d[.,]?\d*e-\d\d?")
DAY_S = 86_400
Time = tuple[int, timedelta | None]  # seconds since midnight, and any offset from UTC


@dataclass(frozen=True)
class Written:
    """A date's three numbers. They are year, month and day if it `is_clear`, and else in the order of the cell."""

    numbers: tuple[int, int, int]
    clock: str = ""
    is_clear: bool = True
    is_serial: bool = False

    def day(self, order: str) -> date | None:
        year, month, day = self.numbers if self.is_clear else (self.numbers[at] for at in ORDERS[order])
        if year < 100:
            year += 1900 if year >= FIRST_YEAR % 100 else 2000
        with suppress(ValueError):
            return date(year, month, day)
        return None


def written_date(text: str) -> Written | None:
    text = " ".join(normal(text[:80]).lower().split())
    if serial := _SERIAL.fullmatch(text):
        day = _SERIAL_ZERO + timedelta(int(serial[1]))
        clock = serial[2] and clock_text(round(float(f"0.{serial[2]}") * DAY_S))
        is_day = FIRST_YEAR <= day.year <= LAST_YEAR
        return Written((day.year, day.month, day.day), clock or "", is_serial=True) if is_day else None
    for match in filter(None, (form.fullmatch(text) for form in _DATES)):
        parts, clock = match.groupdict(), match["clock"] or ""
        if any(len(parts.get(name) or "") == 4 and parts[name][0] == "0" for name in ("year", "three")):
            return None
        if "one" in parts:
            return Written((int(parts["one"]), int(parts["two"]), int(parts["three"])), clock, is_clear=False)
        if month := _MONTHS.get(parts["name"]) if "name" in parts else int(parts["month"]):
            return Written((int(parts["year"]), month, int(parts["day"])), clock)
    return None


def possible_orders(dates: Collection[Written]) -> list[str]:
    """Those that read the most cells, and of these only one where they come to the same days."""
    unclear = {own.numbers: own for own in dates if not own.is_clear}.values()
    readings = {order: tuple(own.day(order) for own in unclear) for order in ORDERS}
    most = max(sum(map(bool, days)) for days in readings.values())
    fitting = {order: days for order, days in readings.items() if sum(map(bool, days)) == most}
    # 31/01/25 may be a day of 2031, but then a month's rows would lie in thirty years.
    years = {order: len({day.year for day in days if day}) for order, days in fitting.items()}
    likely = {order: days for order, days in fitting.items() if years[order] <= min(years.values()) + 5}
    return list({days: order for order, days in reversed(likely.items())}.values())[::-1]


def clock_text(seconds: int) -> str:
    minutes, rest = divmod(seconds, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + f":{rest:02}" * bool(rest)


def written_time(text: str) -> Time | None:
    match = _CLOCK.fullmatch(" ".join(normal(text[:80]).lower().split()))
    if not match:
        return None
    hours, minutes = int(match[1] or match[5] or match[7] or match[10]), int(match[2] or match[6] or match[8] or 0)
    if match[11]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + 12 * (match[11] == "p")
    seconds = hours * 3600 + minutes * 60 + int(match[3] or match[9] or 0) + ((match[4] or ".0")[1] >= "5")
    with suppress(ValueError):
        return (seconds, utc_offset(match[12].strip("()")) if match[12] else None) if seconds <= DAY_S else None
    return None


def column_times(texts: Iterable[str]) -> dict[str, Time]:
    """The cells that are times. What a bare number is, the whole column decides."""
    own = {text: normal(text) for text in texts if text}
    bare = {text: plain for text, plain in own.items() if re.fullmatch(r"\d+", plain, re.ASCII)}
    pointed = {text: plain for text, plain in own.items() if re.fullmatch(r"[\d.,]+(e-\d+)?", plain.lower())}
    parts = [re.split("[.,]", plain)[-1] for text, plain in pointed.items() if text not in bare]
    found = {text: written_time(text) for text in own if text not in pointed or text in bare}
    if any(len(plain) in (3, 4) for plain in bare.values()):  # a spreadsheet has dropped the zeros of 0030
        found |= {text: written_time(plain.zfill(4)) for text, plain in bare.items()}
    found |= {text: (0, None) for text, plain in bare.items() if not plain.strip("0")}
    are_minutes = all(re.fullmatch(r"[0-5]\d", part) for part in parts)
    if parts and are_minutes and set(parts) - {"00"} not in ({"25"}, {"50"}, {"25", "50"}):  # those may be decimals
        found |= {text: written_time(text) for text in pointed if text not in bare}
    elif parts and not are_minutes and all(_FRACTION.fullmatch(p.lower()) or p in "01" for p in pointed.values()):
        with suppress(ValueError):
            found |= {text: (round(float(p.replace(",", ".")) * DAY_S), None) for text, p in pointed.items()}
    return {text: time for text, time in found.items() if time}

"""Parsers for one cell in the plain form. Each raises ValueError with words that can follow the quoted cell."""

import math
import re
import unicodedata
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from mrv.law.port_names import ports_named
from mrv.law.ports import countries
from mrv.records.formats.grids import UNSAVED_MARK
from mrv.times import FIRST_YEAR, LAST_YEAR

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_DATE = re.compile(r"(\d{4})-(\d\d?)-(\d\d?)([ T]00:00(:00)?)?", re.ASCII)
_TIME = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?Z?", re.ASCII)
_PORT = re.compile(r"[A-Z]{2}([A-Z0-9]{3})?")
_FORMULA = re.compile(r"'*[=+@-]")
_ERROR = re.compile(r"#(N/A|NV|[A-Z/0_]+[!?])|#{3,}|Err:\d+")
LARGEST_NUMBER = 1e15  # Beyond this, float64 no longer holds every whole number.


def number(text: str) -> float:
    if not _NUMBER.fullmatch(text):
        if re.fullmatch(r"[+-]?[\d.]*,[\d,.]*", text):
            raise ValueError("is not a number. Use a decimal point and no thousands mark.")
        raise ValueError("is not a number.")
    if not math.isfinite(float(text)) or abs(float(text)) > LARGEST_NUMBER:
        raise ValueError("is too large.")
    return float(text)


@lru_cache(maxsize=4096)
def day(text: str) -> date:
    match = _DATE.fullmatch(text)
    if not match:
        raise ValueError("is not a date. Write it as 2025-03-01.")
    try:
        parsed = date(int(match[1]), int(match[2]), int(match[3]))
    except ValueError:
        raise ValueError("is not a day of the calendar.") from None
    if not FIRST_YEAR <= parsed.year <= LAST_YEAR:
        raise ValueError(f"is not in the years {FIRST_YEAR} to {LAST_YEAR}.")
    return parsed


@lru_cache(maxsize=4096)
def time_of_day(text: str) -> timedelta:
    match = _TIME.fullmatch(text)
    if match:
        since_midnight = timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=int(match[3] or 0))
        if since_midnight <= timedelta(days=1):
            return since_midnight
    raise ValueError("is not a time. Write it as 14:30.")


def moment(text: str) -> datetime:
    day_text, _, clock = text.replace("T", " ").partition(" ")
    return datetime.combine(day(day_text), time()) + time_of_day(clock or "00:00")


def port(text: str) -> str:
    code = "".join(text.split()).upper()
    if not _PORT.fullmatch(code):
        raise ValueError("is not a UN/LOCODE such as NLRTM. Leave the cell empty if the port is not known.")
    # Genoa would pass for a port of Georgia.
    if text.istitle() and len(text) == 5:
        codes = ports_named(text)
        if codes and code not in codes:
            raise ValueError(f"is a port's name. Write its UN/LOCODE, such as {codes[0]}.")
    if code[:2] not in countries():
        raise ValueError(f"has no known country: there is no country code {code[:2]}.")
    return code


def place(text: str) -> str:
    """Read a port in the log. What is no UN/LOCODE stays as it was typed, for the itinerary to match."""
    try:
        return port(text)
    except ValueError:
        return name(text)


def refuse_formula_errors(text: str) -> None:
    if text.endswith(UNSAVED_MARK):
        raise ValueError("is a formula that was never calculated. Open the workbook and save it again.")
    if _ERROR.fullmatch(text):
        raise ValueError("is not a value but a spreadsheet's error. Correct its formula.")


def name(text: str) -> str:
    """Read text that other records refer to, or that the calculation acts on."""
    refuse_formula_errors(text)
    return unicodedata.normalize("NFC", unguarded(text))


def choice(text: str, choices: tuple[str, ...]) -> str:
    word = re.sub(r"[\s-]+", "_", text.lower())
    if word not in choices:
        raise ValueError(f"is not one of {', '.join(choices)}.")
    return word


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def guarded(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not is_number(text.lstrip("'")) else text


def unguarded(text: str) -> str:
    """Remove the apostrophe that `guarded` puts."""
    return text[1:] if text[:1] == "'" and guarded(text[1:]) == text else text


def has_its_check_digit(imo: int) -> bool:
    weighted = [int(digit) * weight for digit, weight in zip(f"{imo:07}", range(7, 1, -1), strict=False)]
    return sum(weighted) % 10 == imo % 10

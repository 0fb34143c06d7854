"""A latitude or longitude in one cell, as the three that the log has."""

import re
from decimal import Decimal

from mrv.records.notation.numbers import normal

SIDES = {"Latitude": ("NS", 90, "Latitude_North_South"), "Longitude": ("EW", 180, "Longitude_East_West")}
_PART = r"\d{1,2}(?:\.\d{1,12})?"
_FORMS = (
    r"(?P<degrees>\d{1,3}(?:\.\d{1,15})?)°?",
    rf"(?P<degrees>\d{{1,3}})(?: ?[°:-] ?| )(?P<minutes>{_PART})'?",
    rf"(?P<degrees>\d{{1,3}})(?: ?[°:-] ?| )(?P<minutes>\d\d?)(?: ?[':-] ?| )(?P<seconds>{_PART})(?:\"|'')?",
    r"(?P<degrees>\d{2,3})(?P<minutes>\d\d(?:\.\d{1,12})?)",
)
_MARKS = str.maketrans({"º": "°", "˚": "°", "\u2032": "'", "\u00b4": "'", "\u2033": '"', "”": '"', ",": "."})


def position(text: str, axis: str) -> tuple[str, str, str]:
    """Degrees, minutes and side. Raises ValueError with what is wrong."""
    sides, most, _ = SIDES[axis]
    plain = " ".join(normal(text[:80].translate(_MARKS)).upper().split())
    written = re.fullmatch(rf"([{sides}+-]?) ?(.*?) ?([{sides}]?)", plain)
    match = written and next(filter(None, (re.fullmatch(form, written[2], re.ASCII) for form in _FORMS)), None)
    if not written or not match or (written[1] and written[3]):
        raise ValueError(f"is not a {axis.lower()}. Write it as 51 57.3 {sides[0]}, or in degrees with a sign.")
    degrees, minutes, seconds = (
        Decimal(match.groupdict().get(part) or 0) for part in ("degrees", "minutes", "seconds")
    )
    side = written[1] or written[3]
    if not side and "minutes" in match.groupdict():
        raise ValueError(f"needs {' or '.join(sides)}.")
    if minutes >= 60 or seconds >= 60 or degrees + minutes / 60 + seconds / 3600 > most:
        raise ValueError(f"is no {axis.lower()}: it has {most}° at most, and a degree has 60 minutes.")
    whole, minutes = divmod(round(degrees * 60 + minutes + seconds / 60, 6), 60)
    return str(whole), f"{minutes.normalize():f}", sides[side in ("-", sides[1])]

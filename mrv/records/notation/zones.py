"""Time zones, as a cell, a head or a title names them."""

import re
from datetime import timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from mrv.records.notation.clock_times import utc_offset
from mrv.records.notation.numbers import as_ascii

# Abbreviations with several meanings, such as IST, CST, BST and GST, are left out.
_HOURS_AHEAD = {
    "WEST": 1, "CEST": 2, "MESZ": 2, "EEST": 3, "MSK": 3, "WIB": 7, "SGT": 8, "HKT": 8, "PHT": 8, "MYT": 8,
    "AWST": 8, "JST": 9, "KST": 9, "AEDT": 11, "BRT": -3, "EDT": -4, "PDT": -7,
}  # fmt: skip
# People write these for the winter's offset, and also for the clock of that place all year.
WINTER_NAMES = {"WET": "Europe/Lisbon", "CET": "Europe/Berlin", "MEZ": "Europe/Berlin", "EET": "Europe/Athens"}
_EAST_OR_WEST = re.compile(r"(\d[\d.:]*) ?([EW])|([EW]) ?(\d[\d.:]*)")
_OFFSET_IN_WORDS = re.compile(r"\b(?:utc|gmt) ?([+-]) ?(\d\d?(?::?\d\d|\.\d\d?)?)(?![\d:])", re.IGNORECASE)
_BARE_OFFSET_IN_WORDS = re.compile(r"(?:^|[ (\[])([+-])(\d\d:\d\d)(?![\d:])")
_DESCRIPTION_IN_WORDS = re.compile(r"\b(?:zd|zone description)[ :=]*([+-]) ?(\d\d?(?::\d\d|\.\d\d?)?)\b", re.IGNORECASE)
_LONGEST = 200


@cache
def _names_by_key() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() if "/" in name}


def zone_in_cell(text: str, *, is_description: bool = False) -> tzinfo | None:
    """Read an offset or a zone's name. Return None for other text.

    A zone description (ZD) is added to ship's time to give UTC, so a bare number has the opposite sign of an offset.
    A cell that says which it is, as "UTC+8", "ZD -8" and "8E" do, is read so in any column.
    """
    plain = as_ascii(text[:_LONGEST]).replace(",", ".").upper().strip()
    if name := _names_by_key().get(plain.lower().replace(" ", "_")) or WINTER_NAMES.get(plain):
        return ZoneInfo(name)
    if plain in _HOURS_AHEAD:
        return timezone(timedelta(hours=_HOURS_AHEAD[plain]))
    if windows_name := re.match(r"\(((?:UTC|GMT)[^)]*)\)$", plain):
        plain = windows_name[1]
    plain = re.sub(r"(?<=\d) ?(H|HRS?|HOURS?)$", "", plain)
    plain = re.sub(r"^\(([\d.:]+)\)$|^([\d.:]+)-$", r"-\1\2", plain)  # Accountants' formats write -8 so.
    if side := _EAST_OR_WEST.fullmatch(plain):
        plain, is_description = side[1] or side[4], "W" in plain
    elif plain.startswith("ZD"):
        plain, is_description = plain.removeprefix("ZD").lstrip(" :="), True
    elif plain.startswith(("UTC", "GMT")):
        is_description = False
    try:
        offset = utc_offset(plain.replace(" ", ""))
    except ValueError:
        return None
    return timezone(-offset if is_description else offset)


def zones_in_words(text: str) -> set[str]:
    """Return the zones that a head or a title names, each as a mapping's `time_zone` would have it."""
    plain = as_ascii(text[:_LONGEST])
    zones = set()
    for word in re.findall(r"[A-Za-z]+(?:/[A-Za-z_-]+){1,2}", plain):
        if word.lower() in _names_by_key():
            zones.add(_names_by_key()[word.lower()])
    if zones:
        return zones  # In "Europe/Athens (UTC+2)", the name also knows the summer.
    written = [f"ZD{sign}{size}" for sign, size in _DESCRIPTION_IN_WORDS.findall(plain)]
    written += [sign + size for sign, size in _OFFSET_IN_WORDS.findall(plain)]
    written = written or [sign + size for sign, size in _BARE_OFFSET_IN_WORDS.findall(plain)]
    written += [word for word in re.findall(r"\b[A-Z]{3,4}\b", plain) if word in _HOURS_AHEAD and word != "WEST"]
    for zone in map(zone_in_cell, written):
        if zone is not None:
            zones.add(str(zone).removeprefix("UTC") or "UTC")
    return zones

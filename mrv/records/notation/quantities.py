"""A figure that has more in its cell than the number: a unit, or brackets for a minus sign."""

import re

from mrv.records import units
from mrv.records.notation.numbers import as_ascii

_NUMBER = r"[.,]?\d(?:[\d.,' ]*\d)?"
_UNIT = r"[^\d\s(),.+-].*?"
_FORMS = [
    re.compile(form)
    for form in (
        rf"(?P<number>[+-]?{_NUMBER}) ?(?P<unit>{_UNIT})",  # 21.4 mt
        rf"(?P<minus>\() ?(?P<number>{_NUMBER}) ?(?P<unit>{_UNIT})? ?\)",  # (21.4) and (21.4 mt)
        rf"(?P<minus>\() ?(?P<number>{_NUMBER}) ?\) ?(?P<unit>{_UNIT})",  # (21.4) mt
        rf"(?P<number>{_NUMBER})(?P<minus>-)",  # 21.4-, as accounting programs write it
    )
]
_DURATION = re.compile(
    r"(?:(?P<days>\d{1,3}) ?d(?:ays?)? ?)?(?P<hours>\d{1,4}) ?h(?:rs?|ours?)?"
    r"(?: ?(?P<minutes>[0-5]?\d) ?(?:m|mins?)?)?",
    re.IGNORECASE,
)
_LONGEST = 40


def split_quantity(text: str) -> tuple[str, str]:
    """Return a cell's number, with its sign and its own marks, and its unit. Other text comes back as it is."""
    if len(text) > _LONGEST or (text[-1:].isdigit() and not any(map(str.isalpha, text))):
        return text, ""
    plain = as_ascii(text)
    duration = _DURATION.fullmatch(plain)
    if duration and (duration["days"] or duration["minutes"]):
        days, hours, minutes = map(int, duration.groups("0"))
        return str((days * 24 + hours) * 60 + minutes), "min"
    for form in _FORMS:
        match = form.fullmatch(plain)
        if match is None:
            continue
        parts = match.groupdict("")
        unit = units.unit_named(parts.get("unit", ""))
        if unit or not parts.get("unit"):
            return ("-" if parts.get("minus") else "") + parts["number"], unit
    return text, ""

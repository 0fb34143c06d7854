"""Values as people type them. Each parser gives the text that is stored, or raises ValidationError."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from mrv.errors import quoted
from mrv.law.ports import countries, find_port, names_of, plain_name, port_label, port_name, search_ports
from mrv.records.notation import cells
from mrv.records.notation.positions import AXES, written_angle
from mrv.times import FIRST_YEAR, LAST_YEAR

_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_POSITION_EXAMPLES = {"Latitude": "51 57.3 N", "Longitude": "0 30 W"}
_PORTS_SUGGESTED = 4


def number(text: str, *, large: bool = False) -> str:
    """Read a number with a decimal point or comma. If it may be `large`, 60,000 has two meanings and is refused."""
    text = text.strip().replace("−", "-")
    if large and _MAYBE_THOUSANDS.fullmatch(text):
        raise ValidationError(
            f"Is this {text.replace(',', '')} or {text.replace(',', '.')}? Write it in one of these two ways."
        )
    plain = text.replace(",", ".")
    try:
        cells.number(plain)
    except ValueError:
        raise ValidationError(f"{quoted(text)} is not a number. Leave out units and thousands marks.") from None
    return plain


def large_number(text: str) -> str:
    return number(text, large=True)


def cargo(text: str) -> str:
    """Read an amount of cargo. No cargo is known to the kilogram, so 58.500 may well mean 58500, and is refused."""
    if _MAYBE_THOUSANDS.fullmatch(text.strip().replace(".", ",")):
        raise ValidationError(f"Is this {re.sub('[.,]', '', text)}? Write it like that, or with at most two decimals.")
    return number(text)


def count(text: str) -> str:
    if not re.fullmatch(r"\d{1,9}", text, re.ASCII):
        raise ValidationError(f"{quoted(text)} is not a whole number. Leave out thousands marks.")
    return text


def density_t_m3(text: str) -> str:
    """Read a density in t/m³, or in kg/m³ as a delivery note has it. No fuel's density could be meant as both."""
    plain = number(text)
    value = Decimal(plain)
    is_kg_m3 = 50 <= value <= 1200
    return format(value.scaleb(-3), "f") if is_kg_m3 else plain


def time_of_day(text: str) -> str:
    match = re.fullmatch(r"([01]?\d|2[0-4])[:.,h ]?([0-5]\d)", text, re.ASCII)
    if not match or (match[1] == "24" and match[2] != "00"):
        raise ValidationError(f"{quoted(text)} is not a time. Write it as 14:30 or 1430.")
    return f"{int(match[1]):02}:{match[2]}"


def position(text: str, axis: str) -> dict[str, str]:
    """Read a latitude or longitude as three cells. The side is a cell of its own, since 0° has no sign."""
    angle = written_angle(text, AXES[axis])
    # A sheet may also have decimal degrees, seconds or a sign. Typed into a form, those are more likely slips.
    if angle is None or not angle.minutes or angle.seconds or not angle.has_side_letter:
        sides = " or ".join(AXES[axis].sides)
        raise ValidationError(f"Write degrees, minutes and {sides}, as in {_POSITION_EXAMPLES[axis]}.")
    if not angle.has_valid_minutes:
        raise ValidationError("A degree has fewer than 60 minutes.")
    if not angle.is_on_the_globe:
        raise ValidationError(f"No {axis.lower()} is above {angle.axis.most_degrees}°.")
    return dict(zip(angle.axis.columns, (str(int(angle.degrees)), angle.minutes, angle.side), strict=True))


def port(text: str) -> str:
    """Read a UN/LOCODE from a code, from a name that only one seaport has, or from both together."""
    if code := _code_beside_its_name(text.strip()):
        return code
    matches = search_ports(text)
    # BREST is a port's name, and also the code of a town in Brazil.
    exact = [code for code in matches if plain_name(text) in names_of(code)]
    if len(exact) == 1:
        return exact[0]
    # Any other code needs its space: CORFU would pass for a port of Colombia.
    code = "".join(text.split()).upper()
    if not exact and code[:2] in countries() and re.fullmatch(r"[A-Z]{2}( [A-Z0-9]{3})?", text.strip()):
        return code
    suggestions = ", ".join(port_label(code) for code in (exact or matches)[:_PORTS_SUGGESTED])
    cause = f"No port matches {quoted(text)}."
    if suggestions:
        cause = f"Which port is {quoted(text)}? It may be {suggestions}."
    raise ValidationError(f"{cause} Choose one from the list. If it is not listed, write its UN/LOCODE, as in NO XYZ.")


def _code_beside_its_name(text: str) -> str:
    """Return the code in "Rotterdam (NLRTM)" or "NLRTM Rotterdam", or an empty text if the two do not agree."""
    for pattern in (r"(?P<name>.+) \((?P<code>\w{5})\)(, .+)?", r"(?P<code>\w{5}) (?P<name>.+)"):
        if match := re.fullmatch(pattern, text, re.DOTALL):
            code = match["code"].upper()
            if find_port(code) and plain_name(match["name"]).startswith(plain_name(port_name(code))):
                return code
    return ""


# What a page's script can tell about a value while the link is down.
_KINDS: dict[Callable[[str], Any], str] = {
    number: "number",
    density_t_m3: "number",
    large_number: "large",
    cargo: "cargo",
    count: "count",
}


class TypedField(forms.CharField):
    """Text that one of the parsers above reads."""

    def __init__(self, parse: Callable[[str], Any], *, attrs: dict[str, Any] | None = None, **options: Any) -> None:
        self.parse = parse
        attributes: dict[str, Any] = {"autocomplete": "off"}
        if parse in _KINDS:
            attributes |= {"inputmode": "decimal", "data-reads": _KINDS[parse]}
        if parse is port:
            attributes |= {"data-port": True, "class": "double", "placeholder": "name or code"}
        widget = forms.TextInput(attributes | (attrs or {}))
        options = {"required": False, "max_length": 200, "widget": widget, **options}
        super().__init__(**options)

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        return self.parse(text) if text else ""


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    input_formats = ["%Y-%m-%d"]

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not FIRST_YEAR <= value.year <= LAST_YEAR:
            raise ValidationError(f"The year must be from {FIRST_YEAR} to {LAST_YEAR}.")

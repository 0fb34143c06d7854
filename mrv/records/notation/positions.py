"""A latitude or longitude in one cell. Sheets, the forms on board and tracking files all use this parser."""

import re
from dataclasses import dataclass
from decimal import Decimal

from mrv.records.notation.numbers import as_ascii


@dataclass(frozen=True)
class Axis:
    name: str
    sides: str  # the positive side, then the negative one
    most_degrees: int
    side_column: str

    @property
    def columns(self) -> tuple[str, str, str]:
        """Name the log's columns for the degrees, the minutes and the side."""
        return f"{self.name}_Degree", f"{self.name}_Minutes", self.side_column


LATITUDE = Axis("Latitude", "NS", 90, "Latitude_North_South")
LONGITUDE = Axis("Longitude", "EW", 180, "Longitude_East_West")
AXES = {"Latitude": LATITUDE, "Longitude": LONGITUDE}

_LONGEST_TEXT = 200
_USUAL_MARKS = str.maketrans({"º": "°", "˚": "°", "\u2032": "'", "\u00b4": "'", "\u2033": '"', "”": '"', ",": "."})
_SIDES_AND_FIGURES = re.compile(r"(?P<before>[NSEW+-]?) ?(?P<figures>.*?) ?(?P<after>[NSEW]?)")
# Only the last figure may have a fraction, but some programs write a whole number as 51.0.
_WHOLE_DEGREES = r"(?P<degrees>\d{1,3})(?:\.0+)?(?: ?[°:-] ?| )"
_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        r"(?P<degrees>\d{1,3}(?:\.\d+)?) ?°?",  # 51.955
        _WHOLE_DEGREES + r"(?P<minutes>\d\d?(?:\.\d+)?) ?'?",  # 51°57.3'
        _WHOLE_DEGREES + r"""(?P<minutes>\d\d?)(?:\.0+)?(?: ?[':-] ?| )(?P<seconds>\d\d?(?:\.\d+)?) ?(?:"|''?)?""",
        r"(?P<degrees>\d{2,3})(?P<minutes>\d\d(?:\.\d+)?) ?'?",  # 5157.3
    )
]


@dataclass(frozen=True)
class WrittenAngle:
    """The parts of a latitude or longitude, as they were typed. A part that was left out is empty."""

    axis: Axis
    side: str  # a letter or a sign
    degrees: str
    minutes: str = ""
    seconds: str = ""

    @property
    def has_side_letter(self) -> bool:
        return self.side.isalpha()

    @property
    def is_negative(self) -> bool:
        return self.side in ("-", self.axis.sides[1])

    @property
    def total_minutes(self) -> Decimal:
        return Decimal(self.degrees) * 60 + Decimal(self.minutes or 0) + Decimal(self.seconds or 0) / 60

    @property
    def signed_degrees(self) -> float:
        size_deg = float(self.degrees) + float(self.minutes or 0) / 60 + float(self.seconds or 0) / 3600
        return -size_deg if self.is_negative else size_deg

    @property
    def has_valid_minutes(self) -> bool:
        return float(self.minutes or 0) < 60 and float(self.seconds or 0) < 60

    @property
    def is_on_the_globe(self) -> bool:
        return self.total_minutes <= self.axis.most_degrees * 60


def written_angle(text: str, axis: Axis) -> WrittenAngle | None:
    """Split the text into its parts. Return None if it is in no known form, or has a side of the other axis."""
    plain = " ".join(as_ascii(text[:_LONGEST_TEXT].translate(_USUAL_MARKS)).upper().split())
    parts = _SIDES_AND_FIGURES.fullmatch(plain)
    if parts is None:
        return None
    side = parts["before"] + parts["after"]
    if side not in ("", "+", "-", *axis.sides):
        return None
    for form in _FORMS:
        if figures := form.fullmatch(parts["figures"]):
            return WrittenAngle(axis, side, **figures.groupdict())
    return None


def position_cells(text: str, axis: Axis) -> tuple[str, str, str]:
    """Return the log's cells for degrees, minutes and side. Raise ValueError with what is wrong."""
    name, (positive_side, negative_side) = axis.name.lower(), tuple(axis.sides)
    angle = written_angle(text, axis)
    if angle is None:
        raise ValueError(f"is not a {name}. Write it as 51 57.3 {positive_side}, or in degrees with a sign.")
    if angle.minutes and not angle.side:
        raise ValueError(f"needs {positive_side} or {negative_side}.")
    if not angle.has_valid_minutes or not angle.is_on_the_globe:
        raise ValueError(f"is not a {name}: the highest is {axis.most_degrees}°, and a degree has 60 minutes.")
    degrees, minutes = divmod(round(angle.total_minutes, 6), 60)
    return str(degrees), f"{minutes.normalize():f}", negative_side if angle.is_negative else positive_side

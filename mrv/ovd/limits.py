"""What OVD 3.13 allows in a cell, and how its files are written."""

import hashlib
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from mrv.law.port_names import is_well_known, port_name_of
from mrv.ovd.fuel import figure
from mrv.records.log.events import CARGO_PURPOSES, purposes
from mrv.records.notation.cells import guarded, is_number
from mrv.records.notation.positions import LATITUDE, LONGITUDE, Axis
from mrv.records.parsing.rows import Cells

_TEXT_LENGTHS = {
    **dict.fromkeys(("Event", "Mode", "Voyage_Number", "Voyage_Type"), 30),
    **dict.fromkeys(("Offhire_Reasons", "Purposes_Of_Call", "Description"), 100),
    **dict.fromkeys(("Other_Destination_From", "Other_Destination_To"), 255),
    **{"Period_Event_Type": 5, "Grade": 10, "IMO_Fuel_Pathway_Code": 50},
    **{"Remarks": 250, "Sustainability": 256, "Voyage_Leg": 500},
}
_FUEL_NAME = re.compile(r".*_(O|ROB)_type", re.IGNORECASE)
_FUEL_NAME_LENGTH = 30
_IDENTIFIER = re.compile(r".*Fuel_BDN(_\d)?|BDN_Number|.*_(By|From)_BDN|EDN_(Id|Number)|Period_Id|Exclude_From_Period")
_IDENTIFIER_LENGTH = 50
_PORT = re.compile(r"Voyage_(From|To)|(Previous|Next)_Port_of_Call(_FuelEU)?|Bunker_Port|Port_Of_Reception")
_WHOLE_NUMBER = re.compile(
    r"Passengers|Crew|Cargo_\w+_TEU|Reefer_\d+_\w+|\w+_Dir(_Degree)?|Wind_Force_Bft|Sea_state_Force_Douglas"
)
# A spreadsheet can run nothing in such a text, although it begins with a sign.
_HARMLESS = re.compile(r"[+-][\w ./-]*")

_CUT = "Texts that are too long for OVD are cut short"
_RENAMED = "Names and numbers that are too long for OVD are shortened, in the same way in every file"
_ROUNDED = "OVD takes only whole numbers here, so these are rounded"
_NOT_A_NUMBER = "Cells that hold no number are left empty"
_NO_CODE = "OVD takes only port codes, so places with no known code are left empty"
_GUARDED = "Texts that a spreadsheet would run as a formula begin with an apostrophe"


class Limits:
    """Brings rows within the limits, and counts what that changed."""

    def __init__(self) -> None:
        self._changed = defaultdict[str, Counter[str]](Counter)

    def notes(self) -> Iterator[str]:
        for change, counts in self._changed.items():
            places = ", ".join(f"{count} in {column}" for column, count in counts.items())
            yield f"{change}: {places}."

    def row(self, cells: Cells) -> Cells:
        cells = cells | _whole_degrees(cells, LATITUDE) | _whole_degrees(cells, LONGITUDE)
        fitted = {column: self._cell(column, text) for column, text in cells.items()}
        return {column: text for column, text in fitted.items() if text}

    def _cell(self, column: str, text: str) -> str:
        if _PORT.fullmatch(column):
            return self._port(column, text)
        if _WHOLE_NUMBER.fullmatch(column):
            return self._whole_number(column, text)
        if not _HARMLESS.fullmatch(text):
            text = self._counted(_GUARDED, column, text, guarded(text))
        if _IDENTIFIER.fullmatch(column):
            return self._counted(_RENAMED, column, text, _shortened(text, _IDENTIFIER_LENGTH))
        if _FUEL_NAME.fullmatch(column):
            return self._counted(_RENAMED, column, text, _shortened(text, _FUEL_NAME_LENGTH))
        if column in _TEXT_LENGTHS and len(text) > _TEXT_LENGTHS[column]:
            return self._counted(_CUT, column, text, _cut(column, text))
        return text

    def _port(self, column: str, text: str) -> str:
        name = port_name_of(text, among_names=False)
        codes = [code for code in name.codes if is_well_known(code)] or name.codes
        if len(codes) == 1 and name.is_sure and not name.is_passage:
            return codes[0]
        return self._counted(_NO_CODE, column, text, "")

    def _whole_number(self, column: str, text: str) -> str:
        if not is_number(text):
            return self._counted(_NOT_A_NUMBER, column, text, "")
        whole = math.floor(float(text) + 0.5)
        if whole != float(text):
            self._changed[_ROUNDED][column] += 1
        return str(whole)

    def _counted(self, change: str, column: str, text: str, fitted: str) -> str:
        if fitted != text:
            self._changed[change][column] += 1
        return fitted


def _whole_degrees(cells: Cells, axis: Axis) -> Cells:
    """Move the fraction of a degree into the minutes, so that the position stays the same."""
    degrees_column, minutes_column, side_column = axis.columns
    degrees = float(cells.get(degrees_column, 0))
    if degrees.is_integer():
        return {}
    whole, minutes = divmod(round(abs(degrees) * 60 + float(cells.get(minutes_column, 0)), 6), 60)
    position = {degrees_column: figure(whole), minutes_column: figure(minutes)}
    if degrees < 0 and side_column not in cells:
        position[side_column] = axis.sides[1]
    return position


def _shortened(name: str, length: int) -> str:
    """End a long name with a digest of all of it, because two names that begin alike must stay two."""
    if len(name) <= length:
        return name
    return f"{name[: length - 9]}~{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def _cut(column: str, text: str) -> str:
    length = _TEXT_LENGTHS[column]
    if column == "Grade":
        return ""  # A part of a grade may be another grade, and Fuel_Type names the fuel.
    if column != "Purposes_Of_Call":
        return text[:length].rstrip()
    # The purposes that make a port of call come first, and no purpose is cut in two.
    known, unknown = purposes(text)
    names = [*sorted(dict.fromkeys(known), key=lambda name: name not in CARGO_PURPOSES), *unknown]
    while len(names) > 1 and len(";".join(names)) > length:
        names.pop()
    return guarded(";".join(names))[:length]


def csv_bytes(header: Sequence[str], rows: Sequence[Cells]) -> bytes:
    """Write CSV by hand, because OVD wants quotes around a text that has a point, and none around a number."""
    lines = [",".join(header)]
    for row in rows:
        lines.append(",".join(_quoted(column, row.get(column, "")) for column in header))
    return "".join(f"{line}\r\n" for line in lines).encode()


def _quoted(column: str, text: str) -> str:
    if not re.search(r'[,."\r\n]', text):
        return text
    if is_number(text) and column not in _TEXT_LENGTHS and not _IDENTIFIER.fullmatch(column):
        return text
    return '"' + text.replace('"', '""') + '"'

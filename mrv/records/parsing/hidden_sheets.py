"""A workbook's hidden sheets. Crews hide old copies, which must not count, and also past months, which must."""

from collections.abc import Sequence

import numpy as np

from mrv.errors import InputError
from mrv.findings import catalogue
from mrv.frames import array_of
from mrv.records.formats.sheets import Sheet
from mrv.records.parsing.reader import Reader, Reading

# Sheets of different tanks, meters or sources are no copies of one another, although they cover the same days.
_SUBJECTS = {"soundings": "Tank", "meters": "Meter", "exhaust": "Source"}
# Sheets with the same papers are copies, whatever their dates.
_NUMBERS = {"bunkers": "BDN_Number", "electricity": "EDN_Id", "periods": "Period_Id"}


def read_together(reader: Reader, sheets: Sequence[Sheet]) -> list[list[Reading]]:
    """The readings of each sheet of a folder or an upload. A sheet that is refused has one, with its faults."""
    by_sheet = [_readings(reader, sheet) for sheet in sheets]
    visible = [reading for readings in by_sheet for reading in readings if not reading.sheet.is_hidden]
    return [
        [_judged(reading, visible) if reading.sheet.is_hidden else reading for reading in readings]
        for readings in by_sheet
    ]


def _readings(reader: Reader, sheet: Sheet) -> list[Reading]:
    try:
        return reader.read(sheet)
    except InputError as error:
        return [Reading(sheet, faults=error.faults)]


def _judged(hidden: Reading, visible: list[Reading]) -> Reading:
    if hidden.table is None and not hidden.faults:
        return hidden
    rivals = [reading for reading in visible if len(reading.rows) and hidden.table in (None, reading.table)]
    if rivals and not len(_times(hidden)):
        message = "This sheet is hidden and has no records that can be read, so it is left out."
        return _passed_over(hidden, message, warns=bool(hidden.faults))
    if original := next((reading for reading in rivals if _is_copy(hidden, reading)), None):
        message = f"This sheet is hidden, and is taken for an old copy of {original.sheet.file}, so it is not read."
        visible_times = np.concatenate([_times(reading) for reading in rivals])
        if count := np.count_nonzero(~np.isin(_times(hidden), visible_times)):
            message += f" No visible row has the time of {count} of its rows. If they count, move them there."
        return _passed_over(hidden, message, warns=bool(count))
    message = "This sheet is hidden. It is read, as no visible one has its records. If it must not count, delete it."
    hidden.note(message, "hidden", catalogue.HIDDEN_SHEET, warns=True)
    return hidden


def _passed_over(hidden: Reading, message: str, *, warns: bool) -> Reading:
    reading = Reading(hidden.sheet, is_passed_over=True)
    reading.note(message, "hidden", catalogue.HIDDEN_SHEET, warns=warns)
    return reading


def _times(reading: Reading) -> np.ndarray:
    if reading.table is None:
        return np.zeros(0, "M8[s]")
    times = array_of(reading.rows, "time")
    return times[~np.isnat(times)]


def _is_copy(hidden: Reading, visible: Reading) -> bool:
    def share_a_name(column: str) -> bool:
        return bool(set(hidden.rows[column]) & set(visible.rows[column]) - {""})

    assert hidden.table
    if hidden.table.name in _NUMBERS and share_a_name(_NUMBERS[hidden.table.name]):
        return True
    if hidden.table.name in _SUBJECTS and not share_a_name(_SUBJECTS[hidden.table.name]):
        return False
    hidden_times, visible_times = _times(hidden), _times(visible)
    if not len(visible_times):
        return False
    # One month's last row may be the next one's first, so sheets that only touch are no copies.
    overlaps = hidden_times.min() < visible_times.max() and visible_times.min() < hidden_times.max()
    return bool(overlaps or np.isin(hidden_times, visible_times).all())

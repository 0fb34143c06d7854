"""A ship-tracking file (AIS or LRIT), read into one ship's believable positions in order of time."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask, Times
from mrv.errors import Fault, InputError, gathering
from mrv.records.formats.loading import read_sheets
from mrv.records.formats.sheets import Sheet, visible_sheets
from mrv.records.log.events import key
from mrv.records.notation.positions import LATITUDE, LONGITUDE, Axis
from mrv.verification.track_cells import Column, numbers, times
from mrv.verification.track_steps import UNDER_WAY_KN, jumps, steps

# The spellings of each column's head, without units and punctuation. The clearest spelling comes first.
_HEADS = {
    "stamp": "basedatetime positiontimestamp positiontime timestamp datetime dtpos timeofposition msgtime epoch "
    "unixtime ts",
    "date": "date positiondate",
    "clock": "time",
    "latitude": "latitude lat",
    "longitude": "longitude lon long lng",
    "speed": "sog speedoverground speed",
    "imo": "imo imonumber imono imonum shipimo vesselimo lrimoshipno",
    "mmsi": "mmsi",
}
_UNITS = r"(utc|gmt|z|deg|degrees|dd|kn|kt|kts|knots)?"
_TIME_ROLES = ("stamp", "date", "clock")
# AIS sends these two values for "this speed or more" and for "not available".
_TOO_FAST_KN, _NOT_AVAILABLE_KN = 102.2, 102.3
_OFF_THE_GLOBE_SHARE = 0.1  # More impossible positions than this mean a wrong column, not garbled messages.


@dataclass(frozen=True, eq=False)
class Track:
    name: str
    time: Times  # They are in rising order.
    latitude_deg: Array
    longitude_deg: Array  # From -180 up to 180.
    speed_kn: Array  # It is NaN where the file gives none.
    notes: tuple[str, ...] = ()  # They say what was skipped.


def read_track(content: bytes, name: str, imo: int) -> Track:
    """Read one ship's track. Raise InputError if the file cannot be read, or has no position of this ship."""
    notes: list[str] = []
    fixes = pd.concat([_read_fixes(sheet, heads, imo) for sheet, heads in _track_sheets(content, name, notes)])
    if len(fixes) and not fixes.is_this_ship.any():
        raise InputError([Fault(name, f"no row has IMO number {imo}. This is the track of another ship.")])

    fixes = _skip(fixes, ~fixes.is_this_ship, "not of this ship", notes)
    fixes = _skip(fixes, fixes.time.isna(), "no time", notes)
    fixes = _skip(fixes, fixes.latitude_deg.isna() | fixes.longitude_deg.isna(), "position not available", notes)
    fixes = fixes.sort_values("time", kind="stable")
    fixes = _skip(fixes, jumps(*_arrays(fixes)), "a jump to a position that the ship cannot have reached", notes)
    fixes = _skip(fixes, fixes.time.duplicated(), "the same time as another row", notes)
    if len(fixes) < 2:
        raise InputError([Fault(name, " ".join(["a track needs at least two usable positions.", *notes]))])
    speed_kn = _believable_speeds(fixes, notes)
    return Track(name, *_arrays(fixes), speed_kn, tuple(notes))


def _skip(fixes: pd.DataFrame, skipped: pd.Series | Mask, reason: str, notes: list[str]) -> pd.DataFrame:
    """Return the fixes without the skipped ones, and add a note on those."""
    is_skipped = np.asarray(skipped)
    rows = fixes.index[is_skipped]
    if len(rows) == 1:
        notes.append(f"Row {rows[0]} is skipped: {reason}.")
    elif len(rows) > 1:
        notes.append(f"{len(rows)} rows, the first of them row {rows.min()}, are skipped: {reason}.")
    return fixes[~is_skipped]


def _track_sheets(content: bytes, name: str, notes: list[str]) -> list[tuple[Sheet, dict[str, str]]]:
    """Return each sheet that holds a track, with its heads by their roles."""
    sheets, faults = [], []
    for sheet in visible_sheets(read_sheets(content, name)):
        heads = _heads_by_role(sheet.header)
        if missing := _missing_columns(heads):
            faults.append(Fault(sheet.file, f"there is no column for {' or '.join(missing)}.", 1))
            notes.append(f"{sheet.file} is skipped: it holds no track.")
        else:
            sheets.append((sheet, heads))
    if not sheets:
        raise InputError(faults or [Fault(name, "the workbook is empty.")])
    return sheets


def _missing_columns(roles: Collection[str]) -> list[str]:
    missing = []
    if "latitude" not in roles:
        missing.append("latitude (such as LAT)")
    if "longitude" not in roles:
        missing.append("longitude (such as LON)")
    if not any(role in roles for role in _TIME_ROLES):
        missing.append("the time (such as Timestamp)")
    return missing


def _heads_by_role(header: list[str]) -> dict[str, str]:
    heads: dict[str, str] = {}
    for role, spellings in _HEADS.items():
        for spelling in spellings.split():
            for head in header:
                if re.fullmatch(f"(utc)?{spelling}{_UNITS}", key(head)):
                    heads.setdefault(role, head)
    return heads


def _read_fixes(sheet: Sheet, heads: dict[str, str], imo: int) -> pd.DataFrame:
    """Return a fix for each row of the sheet. Only this ship's cells are read, so the other rows are empty."""
    cells = sheet.cells(set(sheet.header) - {heads.get(role) for role in _TIME_ROLES})
    is_this_ship = _rows_of_ship(sheet.file, cells, heads, imo)
    rows = cells.loc[is_this_ship, list(heads.values())]
    columns = {role: Column(sheet.file, head, rows[head]) for role, head in heads.items()}
    values: dict[str, Array | Times] = {"speed_kn": np.full(len(rows), np.nan)}
    faults: list[Fault] = []
    with gathering(faults):
        values["time"] = times(_time_column(columns))
    with gathering(faults):
        values["latitude_deg"] = _degrees(columns["latitude"], LATITUDE, -90, 90, not_available=91)
    with gathering(faults):
        values["longitude_deg"] = _degrees(columns["longitude"], LONGITUDE, -180, 360, not_available=181)
    if "speed" in columns:
        with gathering(faults):
            values["speed_kn"] = numbers(columns["speed"])
    if faults:
        raise InputError(faults)

    fixes = pd.DataFrame(values, rows.index)
    # A receiver that has no position may send 0° N, 0° E.
    longitude_deg = fixes.longitude_deg.mask((fixes.latitude_deg == 0) & (fixes.longitude_deg == 0))
    fixes["longitude_deg"] = longitude_deg.mask(longitude_deg >= 180, longitude_deg - 360)
    return fixes.reindex(cells.index).assign(is_this_ship=is_this_ship)


def _rows_of_ship(file: str, cells: pd.DataFrame, heads: dict[str, str], imo: int) -> pd.Series:
    """Return which rows are this ship's. AIS sends the IMO number separately, so a row without one goes by its MMSI."""
    imo_numbers = _imo_numbers(cells[heads["imo"]]) if "imo" in heads else pd.Series(np.nan, cells.index)
    has_this_imo, has_no_imo = imo_numbers == imo, imo_numbers.isna()
    senders = cells[heads["mmsi"]] if "mmsi" in heads else None
    if senders is None or senders.isna().all():
        names_another_ship = (~has_this_imo & ~has_no_imo).any()
        return has_this_imo if names_another_ship else has_this_imo | has_no_imo
    if not has_no_imo.all():
        has_this_mmsi = senders.isin(senders[has_this_imo].dropna().unique())
        return has_this_imo | (has_no_imo & has_this_mmsi)
    if senders.nunique() > 1:
        cause = f"the file has {senders.nunique()} ships, and no IMO numbers. Export only this ship."
        raise InputError([Fault(file, cause, column=heads["mmsi"])])
    return has_no_imo


def _imo_numbers(cells: pd.Series) -> pd.Series:
    number_in_cell = {}
    for cell in cells.dropna().unique():
        if match := re.search(r"(?<!\d)[1-9]\d{6}(?!\d)", str(cell)):
            number_in_cell[cell] = float(match[0])
    return cells.map(number_in_cell).astype(np.float64)


def _time_column(columns: dict[str, Column]) -> Column:
    """Return the column of times. A date and a time of day in two columns are joined."""
    if "stamp" in columns:
        return columns["stamp"]
    if "clock" not in columns:
        return columns["date"]
    if "date" not in columns:
        return columns["clock"]
    day, clock = columns["date"], columns["clock"]
    # Excel adds a time of 00:00 to a date.
    days = day.cells.astype("str").str.strip().str.replace(r"[ T]00:00(:00)?$", "", regex=True)
    return Column(day.file, f"{day.head} and {clock.head}", days + " " + clock.cells.astype("str").str.strip())


def _degrees(column: Column, axis: Axis, least: float, most: float, not_available: float) -> Array:
    degrees = numbers(column, axis)
    is_impossible = ((degrees < least) | (degrees > most)) & (degrees != not_available)
    if is_impossible.sum() > _OFF_THE_GLOBE_SHARE * len(degrees):
        column.refuse(pd.Series(is_impossible, column.cells.index), f"is not between {least} and {most} degrees.")
    return np.where(is_impossible | (degrees == not_available), np.nan, degrees)


def _arrays(fixes: pd.DataFrame) -> tuple[Times, Array, Array]:
    return fixes.time.to_numpy(), fixes.latitude_deg.to_numpy(), fixes.longitude_deg.to_numpy()


def _believable_speeds(fixes: pd.DataFrame, notes: list[str]) -> Array:
    """Return the speeds if they are in knots. Some providers give tenths of a knot, or km/h, under the same head."""
    ratio = _speed_ratio(fixes)
    if not 2 / 3 < ratio < 3 / 2:
        notes.append(f"The speeds are {ratio:.1f} times what the positions give in knots, and are not used.")
        return np.full(len(fixes), np.nan)
    speed_kn = fixes.speed_kn.to_numpy()
    speed_kn = np.where((speed_kn >= 0) & (speed_kn < _TOO_FAST_KN), speed_kn, np.nan)
    missing = int(np.isnan(speed_kn).sum())
    if missing == len(speed_kn):
        notes.append("The file gives no speed in knots. Stops are found from the positions alone.")
    elif missing:
        notes.append(f"The speed is not available for {missing} of the positions, which are still used.")
    return speed_kn


def _speed_ratio(fixes: pd.DataFrame) -> float:
    """Return the median ratio of the file's speeds to those between its positions, or 1 if none can be compared."""
    speed_kn = fixes.speed_kn.to_numpy()[1:]
    hours, apart_nm = steps(*_arrays(fixes))
    is_comparable = (apart_nm > UNDER_WAY_KN * hours) & (hours <= 1) & (speed_kn > 0) & (speed_kn != _NOT_AVAILABLE_KN)
    if not is_comparable.any():
        return 1.0
    return float(np.median(speed_kn[is_comparable] * hours[is_comparable] / apart_nm[is_comparable]))

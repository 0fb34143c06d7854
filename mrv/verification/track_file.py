"""A ship-tracking file (AIS or LRIT), read into one ship's believable positions in order of time."""

import re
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

# Without units and punctuation, the most telling first.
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
_NO_SPEED_KN = 102.2  # AIS: 102.2 is "that or more", 102.3 "not available"
_OFF_THE_GLOBE_SHARE = 0.1  # more is a wrong column, not a garbled message


@dataclass(frozen=True, eq=False)
class Track:
    name: str
    time: Times  # rising
    latitude_deg: Array
    longitude_deg: Array  # from -180 up to 180
    speed_kn: Array  # NaN where not given
    notes: tuple[str, ...] = ()  # what was skipped


def read_track(content: bytes, name: str, imo: int) -> Track:
    """Raises InputError if the file cannot be read, or has no position of this ship."""
    notes: list[str] = []
    fixes = pd.concat([_fixes(sheet, heads, imo) for sheet, heads in _track_sheets(content, name, notes)])

    def without(skipped: pd.Series | Mask, what: str) -> pd.DataFrame:
        if count := int(skipped.sum()):
            first = fixes.index[np.asarray(skipped)].min()
            rows = f"Row {first} is" if count == 1 else f"{count} rows, the first of them row {first}, are"
            notes.append(f"{rows} skipped: {what}.")
        return fixes[~np.asarray(skipped)]

    if len(fixes) and not fixes.own.any():
        raise InputError([Fault(name, f"no row has IMO number {imo}. This is the track of another ship.")])
    fixes = without(~fixes.own, "not of this ship")
    fixes = without(fixes.time.isna(), "no time")
    fixes = without(fixes.latitude_deg.isna() | fixes.longitude_deg.isna(), "position not available")
    fixes = fixes.sort_values("time", kind="stable")
    fixes = without(jumps(*_arrays(fixes)), "a jump to a position that the ship cannot have reached")
    fixes = without(fixes.time.duplicated(), "the same time as another row")
    if len(fixes) < 2:
        raise InputError([Fault(name, " ".join(["a track needs two usable positions at least.", *notes]))])
    speed_kn = _believable_speeds(fixes, notes)
    return Track(name, *_arrays(fixes), speed_kn, tuple(notes))


def _track_sheets(content: bytes, name: str, notes: list[str]) -> list[tuple[Sheet, dict[str, str]]]:
    found, faults = [], []
    for sheet in visible_sheets(read_sheets(content, name)):
        heads = _heads(sheet.header)
        lacking = [f"{what} (such as {what[:3].upper()})" for what in ("latitude", "longitude") if what not in heads]
        lacking += [] if heads.keys() & {"stamp", "date", "clock"} else ["the time (such as Timestamp)"]
        if lacking:
            faults.append(Fault(sheet.file, f"there is no column for {' or '.join(lacking)}.", 1))
            notes.append(f"{sheet.file} is skipped: it holds no track.")
        else:
            found.append((sheet, heads))
    if not found:
        raise InputError(faults or [Fault(name, "the workbook is empty.")])
    return found


def _heads(header: list[str]) -> dict[str, str]:
    heads: dict[str, str] = {}
    for what, spellings in _HEADS.items():
        for spelling in spellings.split():
            for head in header:
                if re.fullmatch(f"(utc)?{spelling}{_UNITS}", key(head)):
                    heads.setdefault(what, head)
    return heads


def _fixes(sheet: Sheet, heads: dict[str, str], imo: int) -> pd.DataFrame:
    """One row for each of the sheet's. Only this ship's cells are read."""
    cells = sheet.cells(set(sheet.header) - {heads.get(what) for what in ("stamp", "date", "clock")})
    own = _own_rows(sheet.file, cells, heads, imo)
    rows = cells.loc[own, list(heads.values())]
    columns = {what: Column(sheet.file, head, rows[head]) for what, head in heads.items()}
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
    east_deg = fixes.longitude_deg.mask((fixes.latitude_deg == 0) & (fixes.longitude_deg == 0))  # a receiver's default
    return fixes.assign(longitude_deg=east_deg.mask(east_deg >= 180, east_deg - 360)).reindex(own.index).assign(own=own)


def _own_rows(file: str, cells: pd.DataFrame, heads: dict[str, str], imo: int) -> pd.Series:
    """AIS sends the IMO number apart from the position, so a row without one goes by its MMSI."""
    named = pd.Series(np.nan, cells.index)
    if "imo" in heads:
        written = cells[heads["imo"]]
        digits = {cell: re.search(r"(?<!\d)[1-9]\d{6}(?!\d)", str(cell)) for cell in written.dropna().unique()}
        named = written.map({cell: float(match[0]) for cell, match in digits.items() if match}).astype(np.float64)
    own, unnamed = named == imo, named.isna()
    senders = cells[heads["mmsi"]] if "mmsi" in heads else None
    if senders is None or senders.isna().all():
        return own | (unnamed & (own | unnamed).all())
    if not unnamed.all():
        return own | (unnamed & senders.isin(senders[own].dropna().unique()))
    if senders.nunique() > 1:
        cause = f"{senders.nunique()} ships, and no IMO number to tell them by. Export this ship alone."
        raise InputError([Fault(file, cause, column=heads["mmsi"])])
    return unnamed


def _time_column(columns: dict[str, Column]) -> Column:
    if "stamp" in columns or not {"date", "clock"} <= columns.keys():
        return next(columns[what] for what in ("stamp", "date", "clock") if what in columns)
    day, clock = columns["date"], columns["clock"]
    # Excel gives a date a midnight of its own.
    days = day.cells.astype("str").str.strip().str.replace(r"[ T]00:00(:00)?$", "", regex=True)
    return Column(day.file, f"{day.head} and {clock.head}", days + " " + clock.cells.astype("str").str.strip())


def _degrees(column: Column, axis: Axis, least: float, most: float, not_available: float) -> Array:
    degrees = numbers(column, axis)
    off = ((degrees < least) | (degrees > most)) & (degrees != not_available)
    if off.sum() > _OFF_THE_GLOBE_SHARE * len(off):
        column.refuse(pd.Series(off, column.cells.index), f"is not between {least} and {most} degrees.")
    return np.where(off | (degrees == not_available), np.nan, degrees)


def _arrays(fixes: pd.DataFrame) -> tuple[Times, Array, Array]:
    return fixes.time.to_numpy(), fixes.latitude_deg.to_numpy(), fixes.longitude_deg.to_numpy()


def _believable_speeds(fixes: pd.DataFrame, notes: list[str]) -> Array:
    """Some providers give tenths of a knot, or km/h, under the same head."""
    speed_kn = fixes.speed_kn.to_numpy()
    hours, apart_nm = steps(*_arrays(fixes))
    judged = (apart_nm > UNDER_WAY_KN * hours) & (hours <= 1) & (speed_kn[1:] > 0) & (speed_kn[1:] != 102.3)
    ratio = np.median(speed_kn[1:][judged] * hours[judged] / apart_nm[judged]) if judged.any() else 1.0
    speed_kn = np.where((speed_kn >= 0) & (speed_kn < _NO_SPEED_KN), speed_kn, np.nan)
    if not 2 / 3 < ratio < 3 / 2:
        notes.append(f"The speeds are {ratio:.1f} times what the positions give in knots, and are not used.")
        return np.full(len(fixes), np.nan)
    if (missing := int(np.isnan(speed_kn).sum())) == len(speed_kn):
        notes.append("The file gives no speed in knots. Stops are found from the positions alone.")
    elif missing:
        notes.append(f"The speed is not available for {missing} of the positions, which are still used.")
    return speed_kn

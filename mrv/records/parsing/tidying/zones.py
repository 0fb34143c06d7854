"""How far each row's local time is ahead of UTC, by a column of the sheet or by its mapping."""

from datetime import tzinfo

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask, Times
from mrv.errors import quoted
from mrv.records import schema
from mrv.records.notation.clock_times import zone_named
from mrv.records.notation.positions import AXES, written_angle
from mrv.records.notation.zones import WINTER_NAMES, zone_in_cell
from mrv.records.parsing.tidying.draft import SheetDraft, map_distinct

# These are a mapping's names for a column with each row's hours ahead of UTC, and for one with its hours behind.
UTC_OFFSET = "UTC_Offset"
ZONE_DESCRIPTION = "Zone_Description"
ZONE_COLUMNS = (UTC_OFFSET, ZONE_DESCRIPTION)
_HOUR_S = 3600
_FARTHEST_FROM_THE_SUN_H = 3.5  # No country's clock, and so no ship's, is further from the sun's time.
_SERIES_COLUMNS = ("IMO", "Meter", "Tank", "Source")


def with_other_offsets(draft: SheetDraft, name: str, local: Times, is_timed: Mask, ahead_s: Array) -> Array:
    """Give a time with no offset of its own the one in the column of zones, or else that of the mapping's zone."""
    column = next((column for column in ZONE_COLUMNS if column in draft.cells), "")
    if not column and not draft.mapping.time_zone:
        return ahead_s
    is_open = is_timed & np.isnan(ahead_s)
    rows_by_zone = _rows_by_zone(draft, column, is_open)
    summer_s, winter_s = np.full(len(local), np.nan), np.full(len(local), np.nan)
    for zone, rows in rows_by_zone.items():
        summer_s[rows] = _ahead_s(local[rows], zone, is_summer=True)
        winter_s[rows] = _ahead_s(local[rows], zone, is_summer=False)
        cause = f"never comes, as the clocks go forward in {zone}. Correct it, or add its offset, as +02:00."
        draft.refuse(name, rows & np.isnan(summer_s), cause)
    summer_s, winter_s = np.maximum(summer_s, winter_s), np.minimum(summer_s, winter_s)
    other_s = np.where(summer_s == winter_s, summer_s, np.nan)
    if (summer_s > winter_s).any():
        other_s = _settled_by_hours(draft, local, np.where(is_open, other_s, ahead_s), summer_s, winter_s)
        other_s = _settled_by_order(draft, local, other_s, summer_s, winter_s)
        for zone, rows in rows_by_zone.items():
            cause = f"comes twice as the clocks change in {zone}, and no other row shows which this is."
            draft.refuse(name, rows & (summer_s > winter_s) & np.isnan(other_s), f"{cause} Add its offset, as +02:00.")
    if column:
        _refuse_winter_names_in_summer(draft, column, other_s)
        _refuse_the_other_sign(draft, column, other_s)
    return np.where(is_open, other_s, ahead_s)


def _rows_by_zone(draft: SheetDraft, column: str, is_open: Mask) -> dict[tzinfo, Mask]:
    """Group the rows that need a zone. The mapping's zone stands in for the column's empty cells."""
    zones: dict[str, tzinfo | None] = {"": zone_named(draft.mapping.time_zone) if draft.mapping.time_zone else None}
    texts = pd.Series("", draft.cells.index, object)
    if column:
        texts = draft.cells[column]
        for text in draft.distinct(column):
            zones[text] = zone_in_cell(text, is_description=column == ZONE_DESCRIPTION)
        cause = "needs the hours ahead of UTC, as +8, or a zone such as Asia/Singapore."
        if column == ZONE_DESCRIPTION:
            cause = "needs the zone description, as -8 for a clock that is 8 hours ahead of UTC."
        draft.refuse(column, is_open & map_distinct(texts, lambda text: zones[text] is None, bool), cause)
    rows_by_zone = {}
    for zone in dict.fromkeys(filter(None, zones.values())):
        rows_by_zone[zone] = is_open & texts.isin([text for text in zones if zones[text] == zone]).to_numpy()
    return rows_by_zone


def _ahead_s(local: Times, zone: tzinfo, *, is_summer: bool) -> Array:
    """Return NaN for a time that never comes. `is_summer` chooses for one that comes twice."""
    zoned = pd.DatetimeIndex(local).tz_localize(zone, np.full(len(local), is_summer), "NaT")
    return np.asarray((local - zoned.tz_convert(None).to_numpy()) / np.timedelta64(1, "s"))


def _seconds(local: Times) -> Array:
    return np.asarray((local - np.datetime64(0, "s")) / np.timedelta64(1, "s"))


def _settled_by_hours(draft: SheetDraft, local: Times, ahead_s: Array, summer_s: Array, winter_s: Array) -> Array:
    """Settle a doubled time by its row's hours since the report before, where those hours count in UTC.

    Hours that were taken from the ship's clock always fit the summer's offset, so they settle only for the winter's.
    """
    if "Time_Since_Previous_Report" not in draft.cells:
        return ahead_s
    stated_s = pd.to_numeric(draft.cells.Time_Since_Previous_Report, errors="coerce").to_numpy(np.float64) * _HOUR_S
    local_s, settled_s = _seconds(local), ahead_s.copy()
    for row in np.flatnonzero((summer_s > winter_s) & np.isnan(ahead_s)):
        earlier = np.flatnonzero(local_s < local_s[row])
        if len(earlier):
            before = earlier[local_s[earlier].argmax()]
            in_winter_s = (local_s[row] - winter_s[row]) - (local_s[before] - ahead_s[before])
            if abs(in_winter_s - stated_s[row]) < _HOUR_S / 10:
                settled_s[row] = winter_s[row]
    return settled_s


def _settled_by_order(draft: SheetDraft, local: Times, ahead_s: Array, summer_s: Array, winter_s: Array) -> Array:
    """Settle the doubled hour where rows that are in order go back once within it, as a logger's do."""
    rows = pd.DataFrame({"local_s": _seconds(local), "is_doubled": summer_s > winter_s})
    naming = [draft.cells[name].to_numpy() for name in _SERIES_COLUMNS if name in draft.cells]
    # Two events of a log may share a minute, but an instrument is not read twice at one time.
    least_step_s = 0 if draft.parsed.table is schema.LOG else 1
    settled_s = ahead_s.copy()
    for _, series in rows.groupby(naming or np.zeros(len(rows))):
        usual = series.local_s[~series.is_doubled].dropna()
        if len(usual) < 2 or not (usual.is_monotonic_increasing or usual.is_monotonic_decreasing):
            continue
        doubled = series[series.is_doubled][:: 1 if usual.is_monotonic_increasing else -1]
        for _, night in doubled.groupby(doubled.local_s // (24 * _HOUR_S)):
            steps_back = np.flatnonzero(np.diff(night.local_s) < least_step_s)
            if len(steps_back) == 1:
                before, after = np.split(night.index.to_numpy(), steps_back + 1)
                settled_s[before], settled_s[after] = summer_s[before], winter_s[after]
    return settled_s


def _refuse_winter_names_in_summer(draft: SheetDraft, column: str, ahead_s: Array) -> None:
    for text in draft.distinct(column):
        if zone := WINTER_NAMES.get(text.upper()):
            winter_s = _ahead_s(np.array(["2025-01-01"], "M8[s]"), zone_named(zone), is_summer=False)[0]
            cause = f'is winter time, but this day is in summer. Write its offset, or "{zone}" for the clocks there.'
            draft.refuse(column, (draft.cells[column] == text).to_numpy() & (ahead_s > winter_s), cause)


def _refuse_the_other_sign(draft: SheetDraft, column: str, ahead_s: Array) -> None:
    """Refuse a column whose hours suit the ship's longitudes only with the opposite sign."""
    if sign_by_longitude(ahead_s / _HOUR_S, _longitudes_deg(draft)) < 0:
        other = UTC_OFFSET if column == ZONE_DESCRIPTION else ZONE_DESCRIPTION
        cause = (
            f"as {column}, these hours suit the ship's longitudes only with the opposite sign. East of Greenwich, an "
            f"offset is positive and a zone description negative. Map {quoted(draft.head(column))} to {other}."
        )
        draft.parsed.refuse_column(draft.head(column), cause)


def _longitudes_deg(draft: SheetDraft) -> Array:
    axis = AXES["Longitude"]
    if axis.name in draft.cells:
        return map_distinct(draft.cells[axis.name], longitude_deg, np.float64)
    if {"Longitude_Degree", axis.side_column} <= set(draft.cells):
        return map_distinct(draft.cells.Longitude_Degree + draft.cells[axis.side_column], longitude_deg, np.float64)
    return np.full(len(draft.cells), np.nan)


def longitude_deg(text: str) -> float:
    """Return NaN for a cell that is no longitude."""
    angle = written_angle(text, AXES["Longitude"])
    return angle.signed_degrees if angle else np.nan


def sign_by_longitude(hours: Array, longitudes_deg: Array) -> int:
    """Return 1 if the hours are ahead of UTC at these longitudes, -1 if they are behind, and 0 if nothing shows it."""
    votes = {}
    for sign in (1, -1):
        from_the_sun_h = np.abs((sign * hours - longitudes_deg / 15 + 12) % 24 - 12)
        votes[sign] = from_the_sun_h <= _FARTHEST_FROM_THE_SUN_H
    ahead, behind = (votes[1] & ~votes[-1]).sum(), (votes[-1] & ~votes[1]).sum()
    # A ship may keep its office's time, which suits some longitudes by chance, and then many suit neither sign.
    neither = (~votes[1] & ~votes[-1] & ~np.isnan(hours + longitudes_deg)).sum()
    if ahead > 4 * (behind + neither):
        return 1
    return -1 if behind > 4 * (ahead + neither) else 0

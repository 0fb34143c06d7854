"""Makes a few readings stand for many, with the same fuel between any two marks. The marks are the log's events."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mrv.arrays import Array, Indices, Mask, Times
from mrv.measurement.exhaust import normal_flow_nm3_h
from mrv.records import schema
from voyages.store.readings import Readings

INSTRUMENT_COLUMNS = {schema.METERS.name: "Meter", schema.SOUNDINGS.name: "Tank", schema.EXHAUST.name: "Source"}
DENSITY_COLUMNS = ("Density_At_15dg", "Density_Observed")
_NEAR_A_MARK = np.timedelta64(1, "m")
_GASES = ("CO2_pct", "CH4_ppm", "N2O_ppm")
_PLAIN_NUMBER = r"^[0-9]+(\.[0-9]+)?$"
# Readings that are further apart than this many of their usual steps have a gap between them, as in method D.
_OUTAGE_IN_USUAL_STEPS = 3
_ROUNDING_S = 20


def thinned(table: str, readings: Readings, marks: Times) -> Readings:
    """Return the readings that stand for all of these. `marks` must be in order."""
    instruments = _codes(readings, INSTRUMENT_COLUMNS[table])
    in_order = np.lexsort([readings.rows, readings.times, instruments])
    readings, instruments = readings.take(in_order), instruments[in_order]
    series = list(_series(instruments))
    if table == schema.EXHAUST.name:
        return Readings.joined([_means(readings.take(rows), marks) for rows in series])
    times, changes = readings.times, _changes(table, readings)
    is_kept = np.append(changes, True) | np.append(True, changes)
    for rows in series:
        is_kept[rows] = _at_marks(times[rows], marks, is_kept[rows])
    return readings.take(is_kept)


def _series(instruments: Indices) -> Iterator[slice]:
    starts = np.flatnonzero(np.diff(instruments, prepend=-2)).tolist()
    for start, end in zip(starts, [*starts[1:], len(instruments)], strict=True):
        yield slice(start, end)


def _changes(table: str, readings: Readings) -> Mask:
    """Mark the steps whose two readings must both stay: with another instrument, fuel, status or density, or a fall."""
    changes = np.zeros(len(readings) - 1, bool)
    for column in (INSTRUMENT_COLUMNS[table], "Fuel_Type", "Status"):
        changes |= np.diff(_codes(readings, column)) != 0
    for column in DENSITY_COLUMNS:
        changes |= np.diff(_codes(readings, column) < 0)
    if table == schema.METERS.name:
        counter = _numbers(readings, "Reading")
        changes |= (np.diff(counter) < 0) | np.diff(np.isnan(counter))
    return changes


def _at_marks(times: Times, marks: Times, is_kept: Mask) -> Mask:
    """Also mark one instrument's last reading up to each mark, and the next one unless that last one is near."""
    marks = marks[(marks >= times[0]) & (marks < times[-1])]
    last = np.searchsorted(times, marks, "right") - 1
    is_far = marks - times[last] > _NEAR_A_MARK
    # A tank may be sounded several times in one minute, and those readings stay together.
    return np.isin(times, np.concatenate([times[is_kept], times[last], times[last[is_far] + 1]]))


def _means(readings: Readings, marks: Times) -> Readings:
    """Join one source's exhaust readings between marks. Each mean has the time and the row of its last reading."""
    times_s = readings.times.astype(np.int64)
    flow_nm3_h = _dry_flow_nm3_h(readings)
    gases = {column: _numbers(readings, column) for column in _GASES}
    covered_s, follows_gap = _covered_s(readings, times_s)
    # What cannot be worked out here stays as it is, for the library to read.
    stays = np.isnan(flow_nm3_h) | ~(covered_s > 0) | _has_other_text(readings)
    stays[0] = True  # The reading before it, from which it may count, is in another block.

    starts = follows_gap | stays | np.roll(stays, 1)
    starts[1:] |= np.diff(np.searchsorted(marks, readings.times)) != 0
    # A reading whose time reaches across a mark is shared between two intervals, so it stays apart from the next.
    marks_passed = np.searchsorted(marks, readings.times[:-1] + _NEAR_A_MARK, "right")
    reaches_across = np.searchsorted(marks, readings.times[1:]) > marks_passed
    starts[2:] |= reaches_across[:-1]
    starts[1:] |= np.diff(_codes(readings, "Fuel_Type")) != 0
    for values in gases.values():
        starts[1:] |= np.diff(np.isnan(values))
    first = np.flatnonzero(starts)
    last = np.append(first[1:], len(readings)) - 1
    is_mean = ~stays[first]
    if not is_mean.any():
        return readings

    volumes = np.nan_to_num(flow_nm3_h * covered_s)
    volume, duration_s = np.add.reduceat(volumes, first), np.add.reduceat(covered_s, first)
    volume, duration_s = volume[is_mean], duration_s[is_mean]
    cells = {"Duration_h": _as_texts(duration_s / 3600), "Flow_Nm3_h": _as_texts(volume / duration_s)}
    for column, values in gases.items():
        gas_volume = np.add.reduceat(values * volumes, first)[is_mean]
        if not np.isnan(gas_volume).all():
            cells[column] = _as_texts(gas_volume / np.where(volume > 0, volume, 1))
    closing = readings.take(last[is_mean])
    for column in (*schema.EXHAUST.clock, "Source", "Fuel_Type"):
        cells[column] = texts_of(closing, column).to_pylist()
    means = Readings.of(cells, rows=closing.rows, times=closing.times).with_numbers(id=closing.ids)
    return Readings.joined([readings.take(stays), means])


def _dry_flow_nm3_h(readings: Readings) -> Array:
    stack = (_numbers(readings, column) for column in ("Flow_m3_h", "Temperature_C", "Pressure_bar"))
    stated_nm3_h = _numbers(readings, "Flow_Nm3_h")
    flow_nm3_h = np.where(np.isnan(stated_nm3_h), normal_flow_nm3_h(*stack), stated_nm3_h)
    return flow_nm3_h * (1 - np.nan_to_num(_numbers(readings, "H2O_pct")) / 100)


def _covered_s(readings: Readings, times_s: Indices) -> tuple[Array, Mask]:
    """Return the seconds that each exhaust reading is the mean of, and mark the readings with a gap before them."""
    step_s = np.diff(times_s, prepend=times_s[0]).astype(np.float64)
    usual_s = np.median(step_s)
    implied_s = np.where(step_s > _OUTAGE_IN_USUAL_STEPS * usual_s, usual_s, step_s)
    stated_s = _numbers(readings, "Duration_h") * 3600
    covered_s = np.where(np.isnan(stated_s), implied_s, stated_s)
    follows_gap = step_s - covered_s >= _ROUNDING_S
    return np.where(follows_gap, covered_s, step_s), follows_gap


def _has_other_text(readings: Readings) -> Mask:
    """Mark the exhaust readings with a figure that is not a plain number, or that is 0 for a duration."""
    has_other_text = _numbers(readings, "Duration_h") == 0
    for column in ("Duration_h", "Flow_Nm3_h", "H2O_pct", *_GASES):
        has_other_text |= np.isnan(_numbers(readings, column)) & (_codes(readings, column) >= 0)
    return has_other_text


def texts_of(readings: Readings, column: str) -> pa.Array:
    """Return a column's cells, under whichever letter case its head has. An empty one is null."""
    spellings = [readings.texts(head) for head in readings.heads if head.lower() == column.lower()]
    if not spellings:
        return pa.nulls(len(readings), pa.string())
    return pc.coalesce(*spellings).combine_chunks()


def _codes(readings: Readings, column: str) -> Indices:
    """Return a number for each distinct text, and -1 for an empty cell."""
    return texts_of(readings, column).dictionary_encode().indices.fill_null(-1).to_numpy()


def _numbers(readings: Readings, column: str) -> Array:
    """Return NaN for any cell that is not a plain number without a sign."""
    texts = texts_of(readings, column)
    plain = pc.if_else(pc.match_substring_regex(texts, _PLAIN_NUMBER), texts, None)
    return pc.cast(plain, pa.float64()).to_numpy(zero_copy_only=False)


def _as_texts(numbers: Array) -> list[str | None]:
    return [None if np.isnan(number) else f"{number:.6f}" for number in numbers.tolist()]

"""Method B: the stock in the tanks, from soundings or ullages."""

from dataclasses import dataclass, replace

import numpy as np

from mrv.arrays import (
    Array,
    Indices,
    Mask,
    Texts,
    Times,
    distinct_times,
    divide,
    expand_ranges,
    last_marked,
    runs,
    totals,
)
from mrv.errors import quoted
from mrv.findings import catalogue
from mrv.grouping import first_rows, group_numbers
from mrv.ledger.fuel_tables import TankReadings
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.measuring.densities import source_names
from mrv.ledger.measuring.log_witness import LogWitness
from mrv.ledger.measuring.measured import (
    Measured,
    Span,
    balance_citations,
    balance_periods,
    nothing_measured,
    with_evidence,
)
from mrv.ledger.measuring.unread_tanks import SoundedStock, frozen_spans, unread_spans
from mrv.tables import Table

_CONSISTENT_CM = 2.0
_ONE_ROUND = np.timedelta64(30, "m")


@dataclass(frozen=True, eq=False)
class _Levels(Table):
    """Each row sums up the readings of one tank at one time. The rows are in order of tank and time."""

    tank: Texts
    time: Times
    fuel: Texts
    tonnes: Array  # the mean of the readings
    estimate: Mask
    source: Indices  # the sources of the readings' densities, as bits
    low_cm: Array
    high_cm: Array
    first_reading: Indices  # a row of the TankReadings
    reading_count: Indices


def tank_balances(inputs: LedgerInputs, readings: TankReadings, log: LogWitness | None = None) -> dict[str, Measured]:
    """Return for each fuel what was used between the rounds of soundings.

    With `log`, no balance rests on a tank that was used while it was not read.
    """
    levels = _levels(readings)
    spread_cm = levels.high_cm - levels.low_cm
    for level in np.flatnonzero((levels.reading_count == 2) & (spread_cm > _CONSISTENT_CM)):
        message = (
            f"Two readings of tank {quoted(levels.tank[level])} differ by {spread_cm[level]:g} cm. "
            "Their mean is used. The guidance asks for a third reading."
        )
        place = inputs.place_of("soundings", readings.record[levels.first_reading[level] + 1])
        inputs.add_finding(place, catalogue.SOUNDINGS_DIFFER, "warning", message, subject=levels.tank[level])
    return {fuel: _balance(inputs, fuel, levels, readings, log) for fuel in sorted(set(levels.fuel))}


def _levels(readings: TankReadings) -> _Levels:
    level = group_numbers(readings.tank, readings.time)
    first, count = first_rows(level), np.bincount(level)
    has_tonnes = ~np.isnan(readings.tonnes)
    sums_t = totals(level, np.where(has_tonnes, readings.tonnes, 0.0), len(first))
    return _Levels(
        tank=readings.tank[first],
        time=readings.time[first],
        fuel=readings.fuel[first + count - 1],
        tonnes=divide(sums_t, totals(level, has_tonnes, len(first)), np.nan),
        estimate=np.logical_or.reduceat(readings.estimate, first),
        source=np.bitwise_or.reduceat(readings.source, first),
        low_cm=np.fmin.reduceat(readings.gauge_cm, first),
        high_cm=np.fmax.reduceat(readings.gauge_cm, first),
        first_reading=first,
        reading_count=count,
    )


def _balance(
    inputs: LedgerInputs, fuel: str, levels: _Levels, readings: TankReadings, log: LogWitness | None
) -> Measured:
    times, latest = _stocktakes(inputs, fuel, levels)
    is_sound = np.ones(len(times), bool)
    if log is not None:
        is_sound = ~_lacks_a_used_tank(log, fuel, levels, times, latest)
    gaps = _open_ends(times, is_sound)
    if not is_sound.any():
        return replace(nothing_measured(), gaps=gaps)
    is_bridged = np.diff(np.flatnonzero(is_sound)) > 1
    times, latest = times[is_sound], latest[:, is_sound]

    is_counted = (latest >= 0) & (levels.fuel == fuel)[latest]
    tank_t = np.where(is_counted, levels.tonnes[latest], 0.0)
    source = np.bitwise_or.reduce(np.where(is_counted, levels.source[latest], 0))
    is_estimate = (is_counted & levels.estimate[latest]).any(axis=0)
    deliveries = inputs.deliveries.of(fuel)
    periods = replace(
        balance_periods(times, tank_t.sum(axis=0), deliveries, "B", fuel),
        density_source=source_names(source[:-1] | source[1:]),
        estimate=is_estimate[:-1] | is_estimate[1:] | is_bridged,
        stand_in=is_bridged,
    )
    counted_level, stocktake = latest[is_counted], np.nonzero(is_counted)[1]
    counted, reading = expand_ranges(levels.first_reading[counted_level], levels.reading_count[counted_level])
    citations = balance_citations(times, deliveries, "soundings", stocktake[counted], readings.record[reading])
    # What a tank held before its first reading is not known, so no balance can span that reading.
    spans_a_first_reading = ((latest[:, :-1] < 0) & (tank_t[:, 1:] > 0)).sum(axis=0) > 0
    return replace(with_evidence(periods, citations), gaps=gaps).take(~spans_a_first_reading)


def _stocktakes(inputs: LedgerInputs, fuel: str, levels: _Levels) -> tuple[Times, Indices]:
    """Return the times of a fuel's stocktakes, and by tank and time the level last read, or -1 before the first."""
    holds_fuel = levels.fuel == fuel
    is_same_tank = levels.tank[1:] == levels.tank[:-1]
    follows_fuel = np.append(False, is_same_tank & holds_fuel[:-1])
    precedes_fuel = np.append(is_same_tank & holds_fuel[1:], False)
    # The reading before a fuel first comes on board shows that there was none.
    shows_none_yet = precedes_fuel & (levels.time < levels.time[holds_fuel].min())
    times = distinct_times(levels.time[holds_fuel | follows_fuel | shows_none_yet])
    latest_by_tank = []
    for tank in sorted(set(levels.tank[holds_fuel])):
        rows = np.flatnonzero(levels.tank == tank)
        latest_by_tank.append(np.append(-1, rows)[np.searchsorted(levels.time[rows], times, "right")])
    latest = np.array(latest_by_tank)
    ends_a_round = _round_ends(inputs, times, (latest >= 0) & (levels.time[latest] == times))
    return times[ends_a_round], latest[:, ends_a_round]


def _round_ends(inputs: LedgerInputs, times: Times, is_read: Mask) -> Mask:
    """Mark the times at which a round of soundings ends. `is_read` is by tank and time.

    Tanks that are sounded one after another make one stocktake. Half a round would show a transfer as fuel burnt.
    """
    goes_on = (np.diff(times) <= _ONE_ROUND) & ~(is_read[:, :-1] & is_read[:, 1:]).any(axis=0)
    is_at_an_event = np.isin(times, inputs.times)
    goes_on &= ~(is_at_an_event[:-1] & is_at_an_event[1:])
    # Tanks that are read in turn all day long would otherwise make one endless round.
    round_start = times[last_marked(np.append(True, ~goes_on), 0)]
    lap = (times - round_start) // (_ONE_ROUND * len(is_read))
    return np.append(~goes_on | (lap[1:] > lap[:-1]), True)


def _lacks_a_used_tank(log: LogWitness, fuel: str, levels: _Levels, times: Times, latest: Indices) -> Mask:
    """Mark the stocktakes at which a tank that was in use was not read, or its gauge had frozen."""
    is_read = np.diff(latest, axis=1, prepend=-1) != 0
    never_read = sorted(log.inputs.records.tank_tables.keys() - set(levels.tank))
    repeats = is_read & (np.diff(levels.low_cm[latest], axis=1, prepend=np.nan) == 0)
    if is_read.all() and not never_read and not (repeats[:, 1:] & repeats[:, :-1]).any():
        return np.zeros(len(times), bool)
    holds_fuel = (latest >= 0) & (levels.fuel == fuel)[latest]
    tank_t = np.where(holds_fuel, levels.tonnes[latest], 0.0)
    # A tank that holds another fuel has no part in this stock.
    is_read |= (latest >= 0) & ~holds_fuel
    spans = []
    for tank in np.flatnonzero(latest.max(axis=1) >= 0):
        name = levels.tank[latest[tank].max()]
        spans += unread_spans(name, is_read[tank], tank_t[tank])
        spans += frozen_spans(name, repeats[tank] & holds_fuel[tank], tank_t[tank])
    for name in never_read:
        spans += unread_spans(name, np.zeros(len(times), bool), np.zeros(len(times)))
    if not spans:
        return np.zeros(len(times), bool)
    return SoundedStock(log, fuel, times, tank_t.sum(axis=0)).wrong_stocktakes(spans)


def _open_ends(times: Times, is_sound: Mask) -> tuple[Span, ...]:
    """Return the times before the first sound stocktake and after the last, which no longer balance can bridge."""
    final = len(times) - 1
    gaps = []
    for first, last in runs(~is_sound):
        if first == 0 or last == final:
            gaps.append((times[max(first - 1, 0)], times[min(last + 1, final)]))
    return tuple(gaps)

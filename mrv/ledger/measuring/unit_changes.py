"""A counter's increase across a change of its unit."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mrv.ledger.measuring.readings import MeterReadings
from mrv.measurement.meters import is_possible_step, unit_ratio
from mrv.records.instruments import by_counter
from mrv.records.settings.ship import Meter
from mrv.records.ship_records import Records
from mrv.times import hours_between


def series_by_unit(records: Records, meter: Meter, readings: MeterReadings) -> Iterator[tuple[Meter, MeterReadings]]:
    """Yield a series of readings for each unit that the meter has counted in, with the meter as it then was.

    A later series opens with the last reading before it, converted to its own unit.
    """
    if meter.id not in records.counter_changes:
        yield meter, readings
        return
    previous: tuple[Meter, MeterReadings] | None = None
    for counter, rows in by_counter(records, meter, records.meters.loc[readings.record]):
        series = readings.take(np.isin(readings.record, rows.index))
        if previous is None:
            yield counter, series
        else:
            yield counter, MeterReadings.concatenate([_opening_reading(*previous, counter, series), series])
        previous = counter, series


def _opening_reading(old: Meter, earlier: MeterReadings, new: Meter, later: MeterReadings) -> MeterReadings:
    """Return the last earlier reading. Unless the counter plainly went on, it is failed, as it may mean nothing now."""
    last = earlier.take(slice(-1, None))
    if old.unit == new.unit:
        return last
    ratio = unit_ratio(old.unit, new.unit)
    if ratio is not None:
        counter = np.append(earlier.counter * ratio, later.counter)
        times = np.append(earlier.time, later.time)
        if is_possible_step(counter, hours_between(times[:-1], times[1:]), len(earlier) - 1):
            return replace(last, counter=last.counter * ratio)
    return replace(last, is_failed=np.array([True]))

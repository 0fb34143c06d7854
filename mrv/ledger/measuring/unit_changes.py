"""A counter's increase across a change of its unit."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mrv.frames import array_of
from mrv.measurement.meters import is_possible_step, unit_ratio
from mrv.records.instruments import by_counter
from mrv.records.settings.ship import Meter
from mrv.records.ship_records import Records
from mrv.times import hours_between


def in_one_unit_each(records: Records, meter: Meter, readings: pd.DataFrame) -> Iterator[tuple[Meter, pd.DataFrame]]:
    """A series of readings for each unit. A later one opens with the last reading before it, in its own unit."""
    before: tuple[Meter, pd.DataFrame] | None = None
    for counter, series in by_counter(records, meter, readings):
        if before is None:
            yield counter, series
        else:
            yield counter, pd.concat([_opening(*before, counter, series), series])
        before = counter, series


def _opening(old: Meter, earlier: pd.DataFrame, new: Meter, later: pd.DataFrame) -> pd.DataFrame:
    """It counts as failed unless the counter plainly went on, because the old figure may mean nothing now."""
    last = earlier.iloc[-1:]
    if old.unit == new.unit:
        return last
    ratio = unit_ratio(old.unit, new.unit)
    if ratio is not None:
        counter = np.append(array_of(earlier, "Reading") * ratio, array_of(later, "Reading"))
        times = np.append(array_of(earlier, "time"), array_of(later, "time"))
        if is_possible_step(counter, hours_between(times[:-1], times[1:]), len(earlier) - 1):
            return last.assign(Reading=counter[len(earlier) - 1])
    return last.assign(Status="failed")

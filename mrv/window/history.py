"""A ship's records of all its years, for a calculation that reads them one year at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from mrv.records.settings.ship import Ship
from mrv.records.ship_records import Records
from mrv.records.windows import within
from mrv.times import Period, moment
from mrv.window.widening import Read


@dataclass(frozen=True)
class History:
    ship: Ship
    logged: Period | None  # from the log's first row to its last, or None if it has none
    reader_for: Callable[[int], Read]  # It returns what reads the records for a year's report.


def history_of(records: Records | History) -> History:
    """Return the history of records that are all in memory. A history stays as it is."""
    if isinstance(records, History):
        return records
    times = records.log["time"]
    logged = Period(moment(times.min()), moment(times.max())) if len(times) else None
    return History(records.ship, logged, lambda _: partial(within, records))

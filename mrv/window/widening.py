"""Reading wider and wider windows, until one holds all that a period's figures rest on."""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta

from mrv.errors import Fault, InputError
from mrv.law import Law
from mrv.ledger import Ledger
from mrv.ledger.fault_reach import period_ledger
from mrv.records import schema
from mrv.records.settings.versions import ALWAYS
from mrv.records.setups.spans import for_period
from mrv.records.ship_records import Records
from mrv.records.windows import without_notes_on_empty_files
from mrv.times import Period
from mrv.window.needs import needed_time

Read = Callable[[Period], Records]

# After the last of these steps, a window takes all the records on that side.
_YEARS_BEFORE = (1, 2, 4)
_TIMES_AFTER = (timedelta(days=59), timedelta(days=181), timedelta(days=424))


def first_window(period: Period) -> Period:
    return Period(_starts(period)[0], _ends(period)[0])


def _starts(period: Period) -> list[datetime]:
    """A window begins at a New Year, because some findings and estimates rest on a whole calendar year."""
    return [*(datetime(period.start.year - years, 1, 1) for years in _YEARS_BEFORE), datetime.min]


def _ends(period: Period) -> list[datetime]:
    year_end = Period.of_year(period.last_day.year).end
    return [*(year_end + time for time in _TIMES_AFTER), datetime.max]


def windowed_ledger(read: Read, period: Period, law: Law, cuts: Iterable[datetime] = ()) -> tuple[Ledger, Period]:
    """Return the period's ledger and its window. Raise InputError with the faults that can affect the period."""
    starts, ends, cuts = _starts(period), _ends(period), tuple(cuts)
    ledger, row_count, needed = None, -1, ALWAYS
    while True:
        window = Period(starts[0], ends[0])
        try:
            records = read(window)
            if _row_count(records) != row_count:
                ledger, row_count, needed = None, _row_count(records), ALWAYS
                ledger = _ledger(records, period, law, cuts)
                needed = needed_time(ledger, period, law)
        except InputError:
            if window == ALWAYS:
                raise
            # The cause may be a record that the window lacks. If it is not, all the records give the whole message.
            starts, ends, row_count = starts[-1:], ends[-1:], -1
            continue
        if ledger and window.start <= needed.start and needed.end <= window.end:
            return ledger, window
        if needed.start < window.start:
            starts = starts[1:]
        if needed.end > window.end:
            ends = ends[1:]


def _row_count(records: Records) -> int:
    return sum(len(records.table(table.name)) for table in schema.TABLES)


def _ledger(records: Records, period: Period, law: Law, cuts: Iterable[datetime]) -> Ledger:
    if records.log.empty:
        raise InputError([Fault("log", "there is no event report yet.")])
    return period_ledger(for_period(without_notes_on_empty_files(records), period), period, law, cuts)

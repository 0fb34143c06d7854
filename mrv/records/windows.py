"""A window is the time whose records one calculation reads. With it, the work does not grow with the ship's age."""

from datetime import datetime, timedelta

from mrv.records import schema
from mrv.times import Period

# A row of these tables acts long after its own time, so a window keeps all the earlier ones.
CARRIED = (schema.BUNKERS, schema.PERIODS, schema.SCHEDULE, *schema.SPANNING)


def times_read(table: schema.Table, window: Period) -> Period:
    """Return the time whose rows of this table belong to the window."""
    if table in CARRIED:
        return Period(datetime.min, window.end)
    return window


def times_affected(table: schema.Table, time: datetime) -> Period:
    """Return the time that a window must meet, if a row of this table and time is to belong to it."""
    if table in CARRIED:
        return Period(time, datetime.max)
    return Period(time, time + timedelta(seconds=1))

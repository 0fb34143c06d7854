"""A window is the time whose records one calculation reads. With it, the work does not grow with the ship's age."""

from datetime import datetime

from mrv.records import schema
from mrv.times import Period

# A row of these tables acts long after its own time, so a window keeps all the earlier ones.
CARRIED = (schema.BUNKERS, schema.PERIODS, schema.SCHEDULE, *schema.SPANNING)


def times_read(table: schema.Table, window: Period) -> Period:
    """Return the time whose rows of this table belong to the window."""
    if table in CARRIED:
        return Period(datetime.min, window.end)
    return window

"""Ship's time. It is entered with its offset and stored as UTC, so a day of 23 or 25 hours needs no special case."""

from datetime import datetime, timedelta
from typing import Any

import pandas as pd

from mrv.records.notation import cells
from mrv.times import moment

OFFSETS_MIN = sorted({*range(-12 * 60, 14 * 60 + 1, 30), 345, 525, 765})
_EARLY = timedelta(hours=1)  # a noon report may be prepared a little before noon


def offset_label(minutes: int) -> str:
    return f"UTC{'−' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


def last_offset_min(log: pd.DataFrame) -> int:
    """Return the offset of the latest row that has a local time. `log` must be in order of time."""
    if {"Date_Local", "Time_Local"} <= set(log.columns):
        for row in log[(log.Date_Local != "") & (log.Time_Local != "")][-1:].itertuples():
            return _offset_min(row)
    return 0


def _offset_min(row: Any) -> int:
    try:
        local = datetime.combine(cells.day(row.Date_Local), datetime.min.time()) + cells.time_of_day(row.Time_Local)
    except ValueError:
        return 0
    minutes = round((local - moment(row.time)) / timedelta(minutes=1))
    return minutes if minutes in OFFSETS_MIN else 0


def latest_noon(now: datetime, offset_min: int) -> datetime:
    """Return the latest noon for which a report may be due, in ship's time."""
    return (now + timedelta(minutes=offset_min, hours=-12) + _EARLY).replace(hour=12, minute=0, second=0, microsecond=0)

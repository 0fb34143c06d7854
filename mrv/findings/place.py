"""Where a finding is: a record, a file, ship.toml, or the ship as a whole."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Protocol, Self

import numpy as np
import pandas as pd

from mrv.times import moment


class TimedRows(Protocol):
    """A typed table whose rows come from records, such as the ledger's `Events`."""

    @property
    def file(self) -> Any: ...
    @property
    def row(self) -> Any: ...
    @property
    def time(self) -> Any: ...


@dataclass(frozen=True, order=True)
class Place:
    """A record is known by its file and row, which never change. Two places are equal if those are equal.

    `str(place)` gives "log.csv row 186", for the command line and report.json. `place.label` gives
    "Noon report, 3 August 12:00", for pages.
    """

    file: str = ""  # It is empty for the ship as a whole.
    row: int = 0  # It is 0 for a file as a whole.
    time: datetime | None = field(default=None, compare=False)
    table: str = field(default="", compare=False)  # This is the table's name in the Records, such as "log".
    title: str = field(default="", compare=False)  # It names the event or the instrument, as in "Noon report".

    @classmethod
    def of_row(cls, row: Any) -> Self:
        """Return the place of a row of any table of the Records, from `itertuples()` or `iloc`."""
        time = getattr(row, "time", None)
        if pd.isna(time):
            return cls(row.file, int(row.row))
        return cls(row.file, int(row.row), moment(time))

    @classmethod
    def of_event(cls, events: TimedRows, position: int | np.integer) -> Self:
        """Return the place of one of the ledger's `Events`, or of a row of another table with a file and a row."""
        return cls(str(events.file[position]), int(events.row[position]), moment(events.time[position]))

    def __bool__(self) -> bool:
        return bool(self.file)

    def __str__(self) -> str:
        if self.row:
            return f"{self.file} row {self.row}"
        return self.file

    @property
    def label(self) -> str:
        """Return the place in words, as far as it is known. A stored record's place has its title."""
        if self.time is None:
            return self.title or str(self)
        return f"{self.title or 'Record'}, {self.time.day} {self.time:%B %H:%M}"


class TablePlaces:
    """The places of the rows in a table of the Records. Taking a row from pandas is too slow for thousands of them."""

    def __init__(self, table: pd.DataFrame) -> None:
        self._index = table.index
        self._files, self._rows, self._times = (table[name].to_numpy() for name in ("file", "row", "time"))

    def at(self, position: int | np.integer) -> Place:
        time = self._times[position]
        return Place(self._files[position], int(self._rows[position]), None if np.isnat(time) else moment(time))

    def of_record(self, record: int) -> Place:
        """Return the place of the row with this index."""
        return self.at(self._index.get_loc(record))


WHOLE_SHIP = Place()
SET_UP = Place("ship.toml", title="The ship's set-up")

"""Whether cargo or passengers came on board or left."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from datetime import datetime, timedelta
from enum import IntEnum
from functools import cached_property
from itertools import zip_longest
from math import isnan

import numpy as np

from mrv.itinerary.log import Log
from mrv.itinerary.words import Activity
from mrv.records.log.events import TRANSFERS

_MEASURED = ("Cargo_Mt", "Cargo_M3")
_COUNTED = ("Passengers", "Cargo_Total_TEU", "Cargo_Total_Full_TEU", "Cargo_CEU")
_BOIL_OFF_IN_PORT = 0.01  # On an LNG carrier, a change of less than this share of a full cargo is no cargo work.
# A bill of lading and a draught survey differ by such shares, and so does a figure that is rounded.
_RETYPED_SHARE = 0.001
_ROUNDED_SHARE = 0.005
_COUNTED_NEAR = timedelta(hours=6)


class Change(IntEnum):
    """Where the columns disagree, the highest counts."""

    UNKNOWN = 0
    NONE = 1
    RETYPED = 2  # so small that it may be a correction of the figure
    REAL = 3


class CargoWork:
    """The signs of cargo work in a ship's records. `figures` has the log's cargo columns that are in use, by head."""

    def __init__(self, log: Log) -> None:
        self.log = log
        self.boils_off = log.records.ship.type == "lng_carrier"
        self.figures: dict[str, list[float]] = {}
        self._boil_off: dict[str, float] = {}
        for column in (*_MEASURED, *_COUNTED):
            values = log.events.numbers(column)
            if (values >= 0).any():
                self.figures[column] = np.where(values >= 0, values, np.nan).tolist()
                self._boil_off[column] = _BOIL_OFF_IN_PORT * np.nanmax(values) if self.boils_off else 0.0
        self._surveys: list[datetime] = []
        if len(log.records.ctms):
            self._surveys = sorted(log.records.ctms["time"].to_numpy().tolist())
        self._has_hours: list[bool] = ((log.cargo_h > 0) | np.isin(log.events.kind, TRANSFERS)).tolist()

    @property
    def is_surveyed(self) -> bool:
        """Whether the ship's cargo work comes with custody transfer surveys."""
        return bool(self._surveys)

    def has_hours(self, after_row: int, up_to_row: int) -> bool:
        """Return whether these rows have cargo hours, a transfer from ship to ship, or a custody transfer survey."""
        start, end = self.log.times[after_row], self.log.times[up_to_row]
        has_survey = bisect_right(self._surveys, end) > bisect_left(self._surveys, start)
        return has_survey or any(self._has_hours[after_row + 1 : up_to_row + 1])

    def was_worked(self, after_row: int, up_to_row: int) -> bool:
        """Return whether these rows themselves have any sign of cargo work."""
        if any(self._has_hours[after_row + 1 : up_to_row + 1]):
            return True
        if Activity.CARGO in self.log.activities[after_row + 1 : up_to_row + 1]:
            return True
        return bisect_right(self.changing_rows, after_row) < bisect_right(self.changing_rows, up_to_row)

    @cached_property
    def changing_rows(self) -> list[int]:
        """The rows with another figure than the one before. A figure that the next row takes back is a slip."""
        changing_rows = set()
        for column, figures in self.figures.items():
            rows = [row for row, figure in enumerate(figures) if not isnan(figure)]
            on_board = figures[rows[0]]
            for row, next_row in zip_longest(rows[1:], rows[2:]):
                is_taken_back = next_row is not None and figures[next_row] == on_board
                if is_taken_back or figures[row] == on_board:
                    continue
                if self._compare(column, on_board, figures[row]) is Change.REAL:
                    changing_rows.add(row)
                on_board = figures[row]
        return sorted(changing_rows)

    def change(self, leg_before: range, leg_after: range, *, is_declared: bool) -> Change:
        """Compare the cargo of two legs. Each range begins with the row on which the ship left for that leg.

        A figure that is declared on a Departure holds for its leg. In a log without those, most rows decide.
        """
        change = self._listed_change(self.log.times[leg_after.start]) if leg_after else Change.UNKNOWN
        for column, figures in self.figures.items():
            before = [figure for figure in figures[leg_before.start : leg_before.stop] if not isnan(figure)]
            after = [figure for figure in figures[leg_after.start : leg_after.stop] if not isnan(figure)]
            if not before or not after:
                continue
            if self.boils_off:
                change = max(change, self._compare(column, before[-1], after[0]))
            elif is_declared:
                change = max(change, self._compare(column, before[0], after[0]))
            else:
                change = max(change, self._compare(column, _usual(before), _usual(after)))
        return change

    def has_passengers(self, row: int) -> bool | None:
        """Return whether passengers are on board, or None if no row up to this one gives their number."""
        for figure in reversed(self.figures.get("Passengers", [])[: row + 1]):
            if not isnan(figure):
                return figure > 0
        return None

    def _compare(self, column: str, before: float, after: float) -> Change:
        difference = abs(after - before)
        if difference <= self._boil_off[column] or difference < 1:
            return Change.NONE
        if column in _COUNTED:
            return Change.REAL
        share = difference / max(before, after)
        if share > _ROUNDED_SHARE:
            return Change.REAL
        is_rounded = any(round(before, -digits) == after or round(after, -digits) == before for digits in (1, 2, 3))
        if is_rounded and share <= _RETYPED_SHARE:
            return Change.NONE
        if share <= _RETYPED_SHARE or is_rounded:
            return Change.RETYPED
        return Change.REAL

    @cached_property
    def _listings(self) -> tuple[list[datetime], list[dict[str, float]]]:
        """The times of the cargo table, and the count of each kind at each of them."""
        table = self.log.records.cargo
        if not len(table):
            return [], []
        counts: dict[datetime, dict[str, float]] = defaultdict(dict)
        times = table["time"].to_numpy().tolist()
        for time, kind, count in zip(times, table["Kind"].tolist(), table["Count"].tolist(), strict=True):
            counts[time][kind.lower()] = count
        listed_times = sorted(counts)
        return listed_times, [_without_zeros(counts[time]) for time in listed_times]

    def _listed_change(self, departure: datetime) -> Change:
        """Compare the cargo table's listing that is nearest to the departure with the listing before it."""
        times, counts = self._listings
        near = range(bisect_left(times, departure - _COUNTED_NEAR), bisect_right(times, departure + _COUNTED_NEAR))
        nearest = min(near, key=lambda listing: abs(times[listing] - departure), default=0)
        if nearest == 0:
            return Change.UNKNOWN
        return Change.NONE if counts[nearest] == counts[nearest - 1] else Change.REAL


def _without_zeros(counts: dict[str, float]) -> dict[str, float]:
    return {kind: count for kind, count in counts.items() if count > 0}


def _usual(figures: list[float]) -> float:
    """Return the median. Of an even number the last is left out, since the mean of two figures is neither of them."""
    if len(figures) % 2 == 0:
        figures = figures[:-1]
    return sorted(figures)[len(figures) // 2]

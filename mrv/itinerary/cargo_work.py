"""Whether cargo or passengers came on board or left."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from datetime import datetime, timedelta
from enum import IntEnum
from functools import cached_property
from math import isnan

import numpy as np

from mrv.arrays import median
from mrv.frames import array_of
from mrv.itinerary.log import Log
from mrv.itinerary.words import Activity
from mrv.records.log.events import TRANSFERS

_MEASURED = ("Cargo_Mt", "Cargo_M3")
_COUNTED = ("Passengers", "Cargo_Total_TEU", "Cargo_Total_Full_TEU", "Cargo_CEU")
_BOIL_OFF_IN_PORT = 0.01  # of a full cargo: less than this is no cargo work on an LNG carrier
# A bill of lading and a draught survey differ by such shares, and so does a figure that is rounded.
_RETYPED_SHARE, _ROUNDED_SHARE = 0.001, 0.005
_COUNTED_NEAR = timedelta(hours=6)


class Change(IntEnum):
    """Where the columns disagree, the highest counts."""

    UNKNOWN = 0
    NONE = 1
    RETYPED = 2  # so small that it may be a correction of the figure
    REAL = 3


class CargoWork:
    def __init__(self, log: Log) -> None:
        self.log = log
        self.boils_off = log.records.ship.type == "lng_carrier"
        self.figures: dict[str, list[float]] = {}
        self._slack: dict[str, float] = {}
        for column in (*_MEASURED, *_COUNTED):
            values = log.events.by_head[column]
            if (values >= 0).any():
                self.figures[column] = np.where(values >= 0, values, np.nan).tolist()
                self._slack[column] = _BOIL_OFF_IN_PORT * np.nanmax(values) if self.boils_off else 0.0
        self._surveys: list[datetime] = sorted(array_of(log.records.ctms, "time").tolist())
        self._has_hours = [
            hours > 0 or kind in TRANSFERS for hours, kind in zip(log.cargo_h.tolist(), log.kinds, strict=True)
        ]

    @property
    def is_surveyed(self) -> bool:
        """Whether the ship's cargo work comes with custody transfer surveys."""
        return bool(self._surveys)

    def has_hours(self, after_row: int, up_to_row: int) -> bool:
        """Cargo hours, a transfer from ship to ship, or a custody transfer survey."""
        start, end = self.log.times[after_row], self.log.times[up_to_row]
        has_survey = bisect_right(self._surveys, end) > bisect_left(self._surveys, start)
        return has_survey or any(self._has_hours[after_row + 1 : up_to_row + 1])

    def was_worked(self, after_row: int, up_to_row: int) -> bool:
        """By any sign on these rows themselves."""
        if any(self._has_hours[after_row + 1 : up_to_row + 1]):
            return True
        if Activity.CARGO in self.log.activities[after_row + 1 : up_to_row + 1]:
            return True
        return any(after_row < row <= up_to_row for row in self.changing_rows)

    @cached_property
    def changing_rows(self) -> list[int]:
        """The rows with another figure than the one before. A figure that the next row takes back is a slip."""
        rows = set()
        for column, figures in self.figures.items():
            given = [row for row, figure in enumerate(figures) if not isnan(figure)]
            on_board = figures[given[0]]
            for row, next_row in zip(given[1:], [*given[2:], given[-1]], strict=False):
                is_taken_back = next_row != row and figures[next_row] == on_board
                if not is_taken_back:
                    if self._compare(column, on_board, figures[row]) is Change.REAL:
                        rows.add(row)
                    on_board = figures[row]
        return sorted(rows)

    def change(self, leg_before: range, leg_after: range, *, is_declared: bool) -> Change:
        """From one leg to the next. Each range begins with the row on which the ship left for that leg.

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
        """None if no row up to this one gives their number."""
        for figure in reversed(self.figures.get("Passengers", [])[: row + 1]):
            if not isnan(figure):
                return figure > 0
        return None

    def _compare(self, column: str, before: float, after: float) -> Change:
        difference = abs(after - before)
        if difference <= self._slack[column] or difference < 1:
            return Change.NONE
        if column in _COUNTED:
            return Change.REAL
        share = difference / max(before, after)
        is_rounded = any(round(before, -digits) == after or round(after, -digits) == before for digits in (1, 2, 3))
        if is_rounded and share <= _RETYPED_SHARE:
            return Change.NONE
        if share <= _RETYPED_SHARE or (is_rounded and share <= _ROUNDED_SHARE):
            return Change.RETYPED
        return Change.REAL

    @cached_property
    def _listings(self) -> tuple[list[datetime], list[dict[str, float]]]:
        """The times of the cargo table, and the count of each kind at each of them."""
        table = self.log.records.cargo
        counts: dict[datetime, dict[str, float]] = defaultdict(dict)
        for time, kind, count in zip(*(array_of(table, n).tolist() for n in ("time", "Kind", "Count")), strict=True):
            counts[time][kind.lower()] = count
        times = sorted(counts)
        return times, [{kind: count for kind, count in counts[time].items() if count > 0} for time in times]

    def _listed_change(self, departure: datetime) -> Change:
        times, counts = self._listings
        near = range(bisect_left(times, departure - _COUNTED_NEAR), bisect_right(times, departure + _COUNTED_NEAR))
        nearest = min(near, key=lambda at: abs(times[at] - departure), default=0)
        if nearest == 0:
            return Change.UNKNOWN
        return Change.NONE if counts[nearest] == counts[nearest - 1] else Change.REAL


def _usual(figures: list[float]) -> float:
    """The median, or the first of two: the mean of two figures is neither of them."""
    return median(np.array(figures[: len(figures) - 1 + len(figures) % 2]))

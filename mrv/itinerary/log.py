"""The log as the itinerary reads it, with what each row shows of where the ship was and what it did.

A row's figures cover the time since the row before, so the first row has none.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from mrv.arrays import Array, Mask
from mrv.findings import Finding, finding_at
from mrv.findings.check import Check, Severity
from mrv.findings.place import Place
from mrv.itinerary.words import STOPPED_AT_SEA, Activity, activity_of
from mrv.law.port_names import PortName, is_no_place, looks_like_a_code, port_name_of
from mrv.law.ports import plain_name
from mrv.law.sea_routes import Position
from mrv.measurement.navigation import great_circle_nm
from mrv.records.fuels import Fuels
from mrv.records.log.events import ARRIVAL, BEGINS_STOP, DEPARTURE, ENDS_STOP
from mrv.records.log.fuel import fuel_columns
from mrv.records.log.table import Events
from mrv.records.notation import cells
from mrv.records.ship_records import Records

_Value = TypeVar("_Value")

# A move this short is a shift of berth. The largest ports are about this long.
LONGEST_SHIFT_NM = 30.0
# Within a stay a ship may go out to clean tanks. Beyond this distance, it is on a voyage.
LONGEST_TRIP_NM = 150.0
# No leg from port to port lasts this long.
LONGEST_LEG_H = 90 * 24
_SLOWEST_KN = 1.0
_IDLING_SHARE = 0.15  # An idle main engine burns less than this share of its highest figure.


class Log:
    def __init__(self, events: Events, records: Records, fuels: Fuels) -> None:
        self.events = events
        self.records = records
        self.fuels = fuels
        self.findings: list[Finding] = []
        self.times: list[datetime] = events.time.tolist()
        self.last_row = len(events) - 1
        self.hours = events.clock_h
        self.kinds: list[str] = events.kind.tolist()
        self.purposes: list[str] = events.purposes_of_call.tolist()
        self.origins = self._read("Voyage_From", self.place)
        self.destinations = self._read("Voyage_To", self.place)
        self.ports = self._read("Port", self.place)
        self.cargo_h = self._within_row(events.cargo_work_h)
        self.drifting_h = self._within_row(events.drifting_h)
        self.manoeuvring_h = self._within_row(events.manoeuvring_h)
        self.logged_anchoring_h = self._within_row(events.anchoring_h)
        self.stated_sailing_h = events.sailing_h

    def copy(self) -> "Log":
        """Return the same log with a list of findings of its own."""
        log = copy(self)
        log.findings = list(self.findings)
        return log

    def _within_row(self, hours: Array) -> Array:
        return np.minimum(np.fmax(hours, 0.0), self.hours)

    def _read(self, head: str, read: Callable[[str], _Value]) -> list[_Value]:
        """Apply `read` to each cell of a column that the log may lack. Each distinct text is read once."""
        if head not in self.events.by_head:
            return [read("")] * len(self.times)
        texts = self.events.by_head[head].tolist()
        values = {text: read(text) for text in set(texts)}
        return [values[text] for text in texts]

    @staticmethod
    def place(text: str) -> str:
        """Return a code, or a name as it was typed. Words such as "TBA" and a spreadsheet's errors name no place."""
        with suppress(ValueError):
            if looks_like_a_code(text) or not is_no_place(text):
                return cells.place(text)
        return ""

    @cached_property
    def _has_port_names(self) -> bool:
        """Whether the log gives any port by its name, and not by its code."""
        places = {*self.origins, *self.destinations, *self.ports} - {""}
        return not all(looks_like_a_code(place) for place in places)

    def name_of(self, text: str) -> PortName:
        if not text:
            return PortName(())
        return port_name_of(text, among_names=self._has_port_names)

    def is_same_place(self, one: str, other: str) -> bool:
        """A bare country code stands for any port of that country."""
        if one == other or not one or not other:
            return one == other
        first, second = self.name_of(one), self.name_of(other)
        if first.is_passage or second.is_passage:
            return plain_name(one) == plain_name(other)
        for code in first.codes:
            if any(code.startswith(other_code) or other_code.startswith(code) for other_code in second.codes):
                return True
        return False

    @cached_property
    def activities(self) -> list[Activity]:
        """What the ship did on each row, by the row's operation, or else by its event, or else by its mode."""
        activities = self._read("Event", activity_of)
        if "Operation" in self.events.by_head:
            activities = _first_known(self._read("Operation", activity_of), activities)
        if "Mode" in self.events.by_head:
            activities = _first_known(activities, self._read("Mode", activity_of))
        return activities

    def position(self, row: int) -> Position | None:
        latitude_deg, longitude_deg = (float(axis[row]) for axis in self.events.position_deg)
        if math.isnan(latitude_deg + longitude_deg):
            return None
        return latitude_deg, longitude_deg

    @cached_property
    def distance_nm(self) -> Array:
        """The logged distance, or else the one between the positions. It is NaN if neither is known."""
        distance_nm = self.events.distance_nm.copy()
        if np.isnan(distance_nm[1:]).any():
            latitude_deg, longitude_deg = self.events.position_deg
            direct_nm = great_circle_nm(latitude_deg[:-1], longitude_deg[:-1], latitude_deg[1:], longitude_deg[1:])
            distance_nm[1:] = np.where(np.isnan(distance_nm[1:]), direct_nm, distance_nm[1:])
        distance_nm[0] = 0.0
        return np.maximum(distance_nm, 0.0)

    @cached_property
    def _total_nm(self) -> list[float]:
        return np.nancumsum(self.distance_nm).tolist()

    def sailed_nm(self, after_row: int, up_to_row: int) -> float:
        return self._total_nm[up_to_row] - self._total_nm[after_row]

    @cached_property
    def is_still(self) -> Mask:
        """The rows in whose time the ship moved no further than within a port."""
        distance_nm = self.distance_nm
        is_still = distance_nm <= np.minimum(self.hours * _SLOWEST_KN, LONGEST_SHIFT_NM)
        for row in np.flatnonzero(np.isnan(distance_nm)).tolist():
            is_still[row] = self._lies_still_without_a_distance(row)
        return is_still

    def _lies_still_without_a_distance(self, row: int) -> bool:
        if not np.isnan(self.stated_sailing_h[row]):
            return bool(self.stated_sailing_h[row] <= 0)
        if self.activities[row] is not Activity.UNKNOWN:
            return self.activities[row] is not Activity.AT_SEA
        return bool(self.main_engine_t[row] < _IDLING_SHARE * self.main_engine_t.max())

    @cached_property
    def is_marked_as_stopped(self) -> Mask:
        """The rows that their own words, or the events around them, put at anchor or adrift."""
        is_marked = np.array([activity in STOPPED_AT_SEA for activity in self.activities])
        kinds = set(self.kinds)
        beginnings = set(filter(BEGINS_STOP.fullmatch, kinds))
        endings = {ARRIVAL, DEPARTURE, *filter(ENDS_STOP.fullmatch, kinds)}
        if not beginnings:
            return is_marked
        has_begun = False
        for row, kind in enumerate(self.kinds):
            # The time up to the event that begins a stop is still the time before that stop.
            is_marked[row] = has_begun or (is_marked[row] and kind not in beginnings)
            if kind in beginnings:
                has_begun = True
            elif kind in endings or not self.is_still[row]:
                has_begun = False
        return is_marked

    @cached_property
    def lacks_stopped_hours(self) -> Mask:
        """The rows that are marked as stopped, but give no hours at anchor, adrift or working cargo."""
        has_hours = (self.logged_anchoring_h > 0) | (self.drifting_h > 0) | (self.cargo_h > 0)
        return self.is_marked_as_stopped & self.is_still & ~has_hours & (self.hours > 0)

    @cached_property
    def anchoring_h(self) -> Array:
        """A ship that is marked as stopped, and makes no distance, lies at anchor: one that drifts would move."""
        return np.where(self.lacks_stopped_hours & ~(self.distance_nm > 1), self.hours, self.logged_anchoring_h)

    @cached_property
    def is_moored(self) -> Mask:
        """The rows that lie still for an hour or more, and not at anchor or adrift."""
        return self.is_still & (self.hours >= 1) & (self.anchoring_h + self.drifting_h == 0)

    @cached_property
    def draught_m(self) -> Array:
        """The mean draught, or the one end's where the other is missing."""
        fore_m, aft_m = self.events.draught_fore_m, self.events.draught_aft_m
        mean_m = (np.fmax(fore_m, aft_m) + np.fmin(fore_m, aft_m)) / 2
        return np.where(mean_m > 0, mean_m, np.nan)

    @cached_property
    def main_engine_t(self) -> Array:
        return self._burnt_t(by_main_engine=True)

    @cached_property
    def _auxiliaries_t(self) -> Array:
        return self._burnt_t(by_main_engine=False)

    def _burnt_t(self, *, by_main_engine: bool) -> Array:
        burnt_t = np.zeros(len(self.times))
        for column in fuel_columns(self.events.fuel_t, self.fuels):
            if column.role == "consumption" and (column.user == "ME") == by_main_engine:
                burnt_t += np.nan_to_num(self.events.fuel_t[column.name])
        return burnt_t

    def fuel_t(self, after_row: int, up_to_row: int) -> float:
        rows = slice(after_row + 1, up_to_row + 1)
        return max(float(self.main_engine_t[rows].sum() + self._auxiliaries_t[rows].sum()), 0.0)

    def row_at_or_before(self, time: datetime) -> int:
        return max(bisect_right(self.times, time) - 1, 0)

    def row_at_or_after(self, time: datetime) -> int:
        return min(bisect_left(self.times, time), self.last_row)

    def remark(self, row: int, check: Check, severity: Severity, message: str, **details: Any) -> None:
        self.findings.append(finding_at(Place.of_event(self.events, row), check, severity, message, **details))


def _first_known(activities: list[Activity], others: list[Activity]) -> list[Activity]:
    pairs = zip(activities, others, strict=True)
    return [other if activity is Activity.UNKNOWN else activity for activity, other in pairs]

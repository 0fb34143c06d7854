"""What the map of a report shows: its voyages with their share in scope, and its stays."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from mrv.frames import Row, array_of, rows_where
from mrv.itinerary.tables import Topic
from mrv.law.ports import ENGLISH_NAMES, countries, port_name
from mrv.law.sea_routes import Position, port_position
from mrv.regimes.common.account import OUTSIDE, Account
from mrv.regimes.eu_ets.routes import find_derogations
from mrv.report import Report
from mrv.times import moment
from reports.documents.maps.courses import Waypoint, course, is_inland
from reports.documents.wording import category_names

Page = tuple[str, int]  # the kind and number of the voyage or stay that opens
_MOST_DRAWN_APART = 3  # voyages between the same ports; more would only hide one another


@dataclass(frozen=True)
class Track:
    origin: str
    destination: str
    start: datetime
    style: str  # a key of the legend
    positions: list[Position]
    page: Page
    count: int  # the voyages that this one stands for, as the latest of them


@dataclass(frozen=True)
class Stay:
    port: str  # a UN/LOCODE, a country's code, or empty
    start: datetime | None  # None for a port of a schedule, or one that the ship was in outside the period
    position: Position | None
    is_call: bool
    is_doubtful: bool
    page: Page

    @property
    def name(self) -> str:
        return place_name(self.port)

    @property
    def label(self) -> str:
        """The map itself shows the country."""
        return self.name.partition(" (")[0] if len(self.port) > 2 else ""


@dataclass(frozen=True)
class Sailed:
    tracks: list[Track]
    stays: list[Stay]
    legend: dict[str, str]  # the words for each style of line
    voyages_left_out: int


def place_name(port: str) -> str:
    if not port:
        return "an unnamed place"
    if port in countries():
        return f"a port in {countries()[port].title()}"
    return ENGLISH_NAMES.get(port) or port_name(port) or port


def stays_in_doubt(questions: Iterable[Mapping[str, Any]]) -> set[str]:
    """The keys of those that report.json's questions name. One on many stays' times would mark nearly them all."""
    keys = set()
    for question in questions:
        if question["topic"] != Topic.TIMES or len(question["stays"]) == 1:
            keys.update(question["stays"])
    return keys


def sailed(report: Report, account: Account, in_doubt: Collection[str] = ()) -> Sailed:
    """`in_doubt` are the keys of the stays to mark."""
    styles, legend = _styles(report, account)
    places, tracks, left_out = _Places(account, in_doubt), [], 0
    for numbers in _alike(account, styles):
        voyage = Row(account.ledger.voyages, numbers[-1])
        if positions := course(places.waypoints(numbers[-1])):
            ends = place_name(voyage.origin), place_name(voyage.destination)
            page = "voyage", numbers[-1] + 1
            tracks.append(Track(*ends, moment(voyage.start), styles[numbers[-1]], positions, page, len(numbers)))
        else:
            left_out += len(numbers)
    return Sailed(sorted(tracks, key=lambda track: track.page), places.stays(), legend, left_out)


def _styles(report: Report, account: Account) -> tuple[dict[int, str], dict[str, str]]:
    """Each voyage's style by its index, and the legend. In a year with the EU ETS that is the share which it counts."""
    categories = dict(zip(account.voyages.number.tolist(), account.voyages.category, strict=True))
    if "eu_ets" not in report.outcomes:
        names = category_names(report) | {OUTSIDE: "Outside the scope"}
        return categories, {key: names[key] for key in ("between", "departing", "arriving", OUTSIDE)}
    shares = account.law.value("eu_ets.scope", report.period.start.date()) | {OUTSIDE: 0.0}
    exempt = find_derogations(account).share
    is_exempt = pd.Series(exempt).groupby(account.reported.voyage).mean() > 0.5
    styles = {}
    for number, category in categories.items():
        if shares[category] == 0 or is_exempt.get(number, False):
            styles[number] = OUTSIDE
        else:
            styles[number] = "full" if shares[category] == 1 else "half"
    return styles, {"full": "100 % in the EU ETS", "half": "50 % in the EU ETS", OUTSIDE: "Outside it, or exempt"}


def _alike(account: Account, styles: dict[int, str]) -> list[list[int]]:
    """The voyages' indices. A ferry's many crossings of one route come as one group."""
    voyages, groups = account.voyages, defaultdict(list)
    for number, origin, destination, distance_nm in zip(
        voyages.number.tolist(), voyages.origin, voyages.destination, voyages.voyage_nm, strict=True
    ):
        # The way through a canal and the way round a cape are two routes.
        length = round(math.log(max(distance_nm, 1.0), 1.25))
        groups[frozenset((origin, destination)), styles[number], length].append(number)
    frequent = [numbers for numbers in groups.values() if len(numbers) > _MOST_DRAWN_APART]
    rare = [[number] for numbers in groups.values() if len(numbers) <= _MOST_DRAWN_APART for number in numbers]
    return [*frequent, *rare]


class _Places:
    """Where the ship was. Only the period's own positions are used, because the others may be another company's."""

    def __init__(self, account: Account, in_doubt: Collection[str]) -> None:
        self.account, self.ledger, self.in_doubt = account, account.ledger, in_doubt
        events, intervals = self.ledger.events, account.intervals
        self.times = array_of(events, "time")
        self.run_nm = np.nancumsum(array_of(events, "Distance"))
        self.is_shown = (self.times >= intervals.start.min()) & (self.times <= intervals.end.max())
        self.latitude_deg, self.longitude_deg = self.ledger.typed_events.position_deg
        is_on_earth = (np.abs(self.latitude_deg) <= 90) & (np.abs(self.longitude_deg) <= 180)
        # 0° 0° is what a form gives for no position.
        self.has_fix = self.is_shown & is_on_earth & ((self.latitude_deg != 0) | (self.longitude_deg != 0))

    def waypoints(self, number: int) -> list[Waypoint]:
        voyage, stays = Row(self.ledger.voyages, number), self.ledger.stays
        if self.ledger.is_scheduled:
            ports = filter(None, map(_listed, (voyage.origin, voyage.destination)))
            return [Waypoint(position, moment(voyage.start), 0.0, is_port=True) for position in ports]
        first, last = int(voyage.first), int(voyage.last)
        fixes = {event: self._fix(event) for event in range(first, last + 1) if self.has_fix[event]}
        fixes = {event: position for event, position in fixes.items() if not is_inland(position)}
        ports_at: dict[int, Position | None] = {}
        for stay in rows_where(stays, (array_of(stays, "last") >= first) & (array_of(stays, "first") <= last)):
            for event in (stay.first, stay.last):
                if first <= event <= last and self.is_shown[event]:
                    ports_at[event] = self._position(stay.port, stay.first, stay.last)
        if not fixes:  # The period may begin or end at sea, with only the names of the ports.
            ports_at = {first: _listed(voyage.origin), last: _listed(voyage.destination)} | ports_at
        placed = {event: position for event, position in ports_at.items() if position}
        return [
            Waypoint(position, moment(self.times[event]), float(self.run_nm[event]), event in placed)
            for event, position in sorted((fixes | placed).items())
        ]

    def stays(self) -> list[Stay]:
        """The period's stays, and then the ports at which its voyages begin or end with no stay in the period."""
        account, stays = self.account, []
        if self.ledger.is_scheduled:
            for number, port in zip(account.stays.number.tolist(), account.stays.port, strict=True):
                stays.append(Stay(port, None, _listed(port), True, False, ("stay", number + 1)))
        else:
            stays = self._logged_stays()
        named, voyages = {stay.port for stay in stays}, account.voyages
        for number, *ports in zip(voyages.number.tolist(), voyages.origin, voyages.destination, strict=True):
            for port in ports:
                if port and port not in named:
                    named.add(port)
                    stays.append(Stay(port, None, _listed(port), True, False, ("voyage", number + 1)))
        return stays

    def _logged_stays(self) -> list[Stay]:
        account, table, stays = self.account, self.ledger.stays, []
        voyage_of = dict(zip(account.stays.number.tolist(), account.stays.voyage.tolist(), strict=True))
        numbers = account.voyages.number
        firsts, lasts = account.voyages.first_event, account.voyages.last_event
        is_doubtful = [key in self.in_doubt for key in table["key"]]
        columns = (table[name].tolist() for name in ("port", "first", "last", "call"))
        for number, (port, first, last, is_call) in enumerate(zip(*columns, strict=True)):
            if number in voyage_of:
                page = ("stay", number + 1) if voyage_of[number] < 0 else ("voyage", voyage_of[number] + 1)
            elif self.is_shown[first : last + 1].all() and len(beside := numbers[(firsts <= last) & (lasts >= first)]):
                # A stay of no length has no page of its own.
                page = "voyage", int(beside[-1]) + 1
            else:
                continue
            start, position = max(moment(self.times[first]), account.period.start), self._position(port, first, last)
            stays.append(Stay(port, start, position, is_call, is_doubtful[number], page))
        return stays

    def _fix(self, event: int) -> Position:
        return float(self.latitude_deg[event]), float(self.longitude_deg[event])

    def _position(self, port: str, first: int, last: int) -> Position | None:
        """The port's own position, or else the one that the ship logged there."""
        fixes = first + np.flatnonzero(self.has_fix[first : last + 1])
        return _listed(port) or (self._fix(fixes[len(fixes) // 2]) if len(fixes) else None)


def _listed(port: str) -> Position | None:
    return port_position(port) if len(port) > 2 else None

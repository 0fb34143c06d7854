"""What the map of a report shows: its voyages with their share in scope, and its stays."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd

from mrv.doubt.questions import QuestionJson
from mrv.itinerary.tables import Topic
from mrv.law.ports import ENGLISH_NAMES, countries, port_label, port_name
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
    count: int  # how many voyages this line stands for; it shows the latest of them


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
        """Return the short name to write on the map, which itself shows the country."""
        if len(self.port) <= 2:
            return ""
        name = ENGLISH_NAMES.get(self.port) or port_name(self.port) or self.port
        return name.partition(" (")[0]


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
    return port_label(port)


def stays_in_doubt(questions: Iterable[QuestionJson]) -> set[str]:
    """Return the keys of the stays that report.json's questions name.

    A question about the times of many stays is left out, because it would mark nearly all of them.
    """
    keys = set()
    for question in questions:
        if question["topic"] != Topic.TIMES or len(question["stays"]) == 1:
            keys.update(question["stays"])
    return keys


def sailed(report: Report, account: Account, in_doubt: Collection[str] = ()) -> Sailed:
    """Return what to draw. `in_doubt` are the keys of the stays to mark."""
    styles, legend = _styles(report, account)
    places = _Places(account, in_doubt)
    voyages = account.ledger.voyages
    tracks = []
    left_out = 0
    for numbers in _voyages_by_route(account, styles):
        latest = numbers[-1]
        positions = course(places.waypoints(latest))
        if not positions:
            left_out += len(numbers)
            continue
        track = Track(
            origin=place_name(voyages.origin[latest]),
            destination=place_name(voyages.destination[latest]),
            start=moment(voyages.start[latest]),
            style=styles[latest],
            positions=positions,
            page=("voyage", latest + 1),
            count=len(numbers),
        )
        tracks.append(track)
    return Sailed(sorted(tracks, key=lambda track: track.page), places.stays(), legend, left_out)


def _styles(report: Report, account: Account) -> tuple[dict[int, str], dict[str, str]]:
    """Return each voyage's style by its number, and the legend. With the EU ETS, a style is the share that counts."""
    categories = dict(zip(account.voyages.number.tolist(), account.voyages.category, strict=True))
    if "eu_ets" not in report.outcomes:
        names = category_names(report) | {OUTSIDE: "Outside the scope"}
        return categories, {key: names[key] for key in ("between", "departing", "arriving", OUTSIDE)}
    shares = account.law.value("eu_ets.scope", report.period.start.date()) | {OUTSIDE: 0.0}
    exempt_share = find_derogations(account).share
    is_exempt = pd.Series(exempt_share).groupby(account.reported.voyage).mean() > 0.5
    styles = {}
    for number, category in categories.items():
        if shares[category] == 0 or is_exempt.get(number, False):
            styles[number] = OUTSIDE
        elif shares[category] == 1:
            styles[number] = "full"
        else:
            styles[number] = "half"
    return styles, {
        "full": "100 % in the EU ETS",
        "half": "50 % in the EU ETS",
        OUTSIDE: "Not in the EU ETS, or exempt",
    }


def _voyages_by_route(account: Account, styles: dict[int, str]) -> list[list[int]]:
    """Group the voyages' numbers. A ferry's many crossings of one route form one group, and a rare voyage is alone."""
    voyages = account.voyages
    routes = defaultdict(list)
    for row, number in enumerate(voyages.number.tolist()):
        ports = frozenset((voyages.origin[row], voyages.destination[row]))
        # The way through a canal and the way round a cape are two routes.
        length_class = round(math.log(max(voyages.voyage_nm[row], 1.0), 1.25))
        routes[ports, styles[number], length_class].append(number)
    groups = []
    for numbers in routes.values():
        if len(numbers) > _MOST_DRAWN_APART:
            groups.append(numbers)
        else:
            groups += [[number] for number in numbers]
    return groups


class _Places:
    """Where the ship was. Only the period's own positions are used, because the others may be another company's."""

    def __init__(self, account: Account, in_doubt: Collection[str]) -> None:
        self.account = account
        self.ledger = account.ledger
        self.in_doubt = in_doubt
        events = self.ledger.events
        self.times = events.time
        self.run_nm = np.nancumsum(events.distance_nm)
        self.is_shown = (self.times >= account.intervals.start.min()) & (self.times <= account.intervals.end.max())
        self.latitude_deg, self.longitude_deg = events.position_deg
        is_on_earth = (np.abs(self.latitude_deg) <= 90) & (np.abs(self.longitude_deg) <= 180)
        # 0° 0° is what a form gives for no position.
        self.has_fix = self.is_shown & is_on_earth & ((self.latitude_deg != 0) | (self.longitude_deg != 0))

    def waypoints(self, number: int) -> list[Waypoint]:
        """Return the known positions of a voyage, in order."""
        voyages = self.ledger.voyages
        origin, destination = _listed_position(voyages.origin[number]), _listed_position(voyages.destination[number])
        if self.ledger.is_scheduled:
            start = moment(voyages.start[number])
            return [Waypoint(position, start, 0.0, is_port=True) for position in (origin, destination) if position]

        first, last = int(voyages.first_event[number]), int(voyages.last_event[number])
        fixes = {}
        for event in range(first, last + 1):
            if self.has_fix[event] and not is_inland(self._fix(event)):
                fixes[event] = self._fix(event)
        ports = self._ports_between(first, last)
        if not fixes:  # The period may begin or end at sea, with only the names of the ports.
            ports = {first: origin, last: destination} | ports
        placed_ports = {event: position for event, position in ports.items() if position}
        waypoints = []
        for event, position in sorted((fixes | placed_ports).items()):
            time = moment(self.times[event])
            waypoints.append(Waypoint(position, time, float(self.run_nm[event]), is_port=event in placed_ports))
        return waypoints

    def _ports_between(self, first: int, last: int) -> dict[int, Position | None]:
        """Return the port's position for each event from `first` to `last` at which a stay begins or ends."""
        stays = self.ledger.stays
        positions = {}
        for stay in np.flatnonzero((stays.last_event >= first) & (stays.first_event <= last)).tolist():
            for event in (int(stays.first_event[stay]), int(stays.last_event[stay])):
                if first <= event <= last and self.is_shown[event]:
                    positions[event] = self._stay_position(stay)
        return positions

    def stays(self) -> list[Stay]:
        """Return the period's stays, and then the ports at which its voyages begin or end outside the period."""
        account = self.account
        if self.ledger.is_scheduled:
            scheduled = zip(account.stays.number.tolist(), account.stays.port, strict=True)
            stays = [_undated_call(port, ("stay", number + 1)) for number, port in scheduled]
        else:
            stays = self._logged_stays()
        known_ports = {stay.port for stay in stays}
        for row, number in enumerate(account.voyages.number.tolist()):
            for port in (account.voyages.origin[row], account.voyages.destination[row]):
                if port and port not in known_ports:
                    known_ports.add(port)
                    stays.append(_undated_call(port, ("voyage", number + 1)))
        return stays

    def _logged_stays(self) -> list[Stay]:
        table = self.ledger.stays
        stays = []
        for number in range(len(table)):
            page = self._page_of_stay(number)
            if page is None:
                continue
            stay = Stay(
                port=table.port[number],
                start=max(moment(self.times[table.first_event[number]]), self.account.period.start),
                position=self._stay_position(number),
                is_call=bool(table.is_call[number]),
                is_doubtful=table.key[number] in self.in_doubt,
                page=page,
            )
            stays.append(stay)
        return stays

    def _page_of_stay(self, number: int) -> Page | None:
        """Return the page that shows the stay, or None if the stay is outside the period."""
        account = self.account
        voyage_around = account.stays.voyage[account.stays.number == number]
        if len(voyage_around) and voyage_around[0] < 0:
            return "stay", number + 1
        if len(voyage_around):
            return "voyage", int(voyage_around[0]) + 1
        # A stay of no length has no page of its own, so it opens the voyage beside it.
        first, last = self.ledger.stays.first_event[number], self.ledger.stays.last_event[number]
        voyages = account.voyages
        voyages_beside = voyages.number[(voyages.first_event <= last) & (voyages.last_event >= first)]
        if self.is_shown[first : last + 1].all() and len(voyages_beside):
            return "voyage", int(voyages_beside[-1]) + 1
        return None

    def _fix(self, event: int) -> Position:
        return float(self.latitude_deg[event]), float(self.longitude_deg[event])

    def _stay_position(self, number: int) -> Position | None:
        """Return the port's position from the list of ports, or else the one that the ship logged there."""
        stays = self.ledger.stays
        position = _listed_position(stays.port[number])
        first, last = stays.first_event[number], stays.last_event[number]
        fixes = first + np.flatnonzero(self.has_fix[first : last + 1])
        if position is None and len(fixes):
            return self._fix(fixes[len(fixes) // 2])
        return position


def _undated_call(port: str, page: Page) -> Stay:
    return Stay(port, None, _listed_position(port), is_call=True, is_doubtful=False, page=page)


def _listed_position(port: str) -> Position | None:
    if len(port) <= 2:  # Only the country is known, or nothing.
        return None
    return port_position(port)

"""Which port each stay is at."""

import math
from collections import Counter
from dataclasses import dataclass, replace

from mrv.findings import catalogue
from mrv.itinerary.log import Log
from mrv.itinerary.positions import nearest_port, ports_within
from mrv.itinerary.signs import AT_A_PORT_NM
from mrv.itinerary.stop import Stop
from mrv.itinerary.tables import Evidence, Topic
from mrv.law import Law
from mrv.law.port_names import HIGH_SEAS, PortName, is_well_known
from mrv.law.sea_routes import Position, direct_nm, sea_route_nm
from mrv.law.territory import in_eea
from mrv.law.trading_ports import known_position
from mrv.records.log.events import ARRIVAL

_NEAR_NM = 100.0  # the lists' positions are coarse, and an anchorage may lie far out
# A log's distance may fall this far short of the real way, and a ship may sail this much further.
_SHORTEST_SHARE, _LONGEST_SHARE, _SLACK_NM = 0.8, 1.7, 150.0


@dataclass(frozen=True)
class _Bearing:
    """A known position, and how far the ship sailed between there and the stay."""

    position: Position
    sailed_nm: float

    def can_reach(self, port: Position) -> bool:
        return direct_nm(self.position, port) * _SHORTEST_SHARE <= self.sailed_nm + _SLACK_NM

    def fits(self, port: Position) -> bool:
        route_nm = sea_route_nm(self.position, port)
        return route_nm * _SHORTEST_SHARE - _SLACK_NM <= self.sailed_nm <= route_nm * _LONGEST_SHARE + 3 * _SLACK_NM


def name_ports(log: Log, stops: list[Stop], law: Law) -> None:
    """Ports that are certain come first, since they help to choose between the namesakes of the others."""
    for position, stop in enumerate(stops):
        leg_start = stops[position - 1].leaving_row if position else 0
        leg_end = stops[position + 1].arriving_row if position + 1 < len(stops) else log.last_row
        if not stop.names and Evidence.BERTH_EVENTS in stop.evidence and log.kinds[stop.arriving_row] == ARRIVAL:
            _name_by_its_legs(log, stop, leg_start, leg_end)
        elif not stop.names:
            stop.names = _names_around(log, stop, leg_start, leg_end)
        _outvote_the_arrival(log, stop, leg_start)
        name = log.name_of(_best_name(log, stop))
        stop.is_outside_port |= name.is_outside_port
        if name.codes and (name.is_code or name.is_passage):
            stop.port = name.codes[0]
    for position, stop in enumerate(stops):
        if not stop.port:
            _choose_port(log, stop, _bearings(log, stops, position), law)
        _doubt_another_name(log, stop)


def _outvote_the_arrival(log: Log, stop: Stop, leg_start: int) -> None:
    """The Arrival is the slip, if the ship was bound for the very port that she then departs from."""
    if Evidence.BERTH_EVENTS not in stop.evidence or len(stop.names) < 2 or stop.names[0] == stop.names[-1]:
        return
    bound_for = _last_named(log.destinations[leg_start : stop.arriving_row])
    if log.is_same_place(bound_for, stop.names[-1]) and not log.is_same_place(bound_for, stop.names[0]):
        stop.names.reverse()


def _best_name(log: Log, stop: Stop) -> str:
    """The first, unless it is only a country or is not known, and a later one says more."""
    best = stop.names[0] if stop.names else ""
    for name in stop.names[1:]:
        codes, other_codes = log.name_of(best).codes, log.name_of(name).codes
        if other_codes and (not codes or (len(codes[0]) == 2 and other_codes[0].startswith(codes[0]))):
            best = name
    if best:
        stop.names.sort(key=lambda name: name != best)
    return best


def _last_named(places: list[str]) -> str:
    return next(filter(None, reversed(places)), "")


def _first_named(places: list[str]) -> str:
    return next(filter(None, places), "")


def _name_by_its_legs(log: Log, stop: Stop, leg_start: int, leg_end: int) -> None:
    """For an Arrival that names no port, with a Departure that names none either."""
    bound_for = _last_named(log.destinations[leg_start : stop.arriving_row])
    left = _first_named(log.origins[stop.leaving_row + 1 : leg_end + 1]) if stop.has_end else ""
    stop.names = [name for name in (bound_for, left) if name]
    if stop.names:
        message = f"No port is given. The rows at sea name {stop.names[0]}, which is used. Enter the port."
        stake_t = log.fuel_t(leg_start, stop.leaving_row)
        log.remark(
            stop.arriving_row, catalogue.PORT_MISSING, "warning", message, column="Voyage_To", at_stake_t=stake_t
        )
    if len(stop.names) == 1 and not left:
        stop.guess(Topic.PORT, "the ship was bound for it")


def _names_around(log: Log, stop: Stop, leg_start: int, leg_end: int) -> list[str]:
    """For a stay with no Arrival. A destination counts only if the ship then sails on to another."""
    if stop.is_outside_port:
        return []
    rows = slice(stop.arriving_row + 1, stop.leaving_row + 1)
    origin_before = _last_named(log.origins[leg_start : stop.arriving_row + 1]) if stop.has_start else ""
    origin_after = _first_named(log.origins[stop.leaving_row : leg_end + 1]) if stop.has_end else ""
    next_destination = _first_named(log.destinations[stop.leaving_row : leg_end + 1]) if stop.has_end else ""
    names = [_first_named(log.ports[rows])]
    if not log.is_same_place(origin_after, origin_before):
        names.append(origin_after)

    # The rows in port come first, since a ship's last report at sea may already name a later port.
    in_port = Counter(log.destinations[row] for row in stop.rows(log) if log.is_still[row])
    destinations = [name for name, _ in in_port.most_common()]
    destinations += reversed(log.destinations[leg_start : stop.leaving_row + 1])
    if stop.has_start or not origin_after:
        names.append(_first_named([name for name in destinations if not log.is_same_place(name, next_destination)]))
    if not any(names) and Evidence.CARGO in stop.evidence:
        names.append(next_destination)  # the first of two berths in one port
    return list(filter(None, names))


def _bearings(log: Log, stops: list[Stop], position: int) -> list[_Bearing]:
    stop, bearings = stops[position], []
    for neighbour in (*stops[max(position - 1, 0) : position], *stops[position + 1 : position + 2]):
        codes = (neighbour.port,) if neighbour.port else _usual_codes(log.name_of(_first_named(neighbour.names)))
        known = known_position(codes[0]) if len(codes) == 1 else None
        earlier, later = sorted((stop, neighbour), key=lambda either: either.start)
        sailed_nm = log.sailed_nm(log.row_at_or_before(earlier.end), log.row_at_or_after(later.start))
        if known and sailed_nm > 0 and Topic.PORT not in neighbour.guesses:
            bearings.append(_Bearing(known, sailed_nm))
    return bearings


def _usual_codes(name: PortName) -> tuple[str, ...]:
    if name.is_code:
        return name.codes
    return tuple(filter(is_well_known, name.codes)) or name.codes


def _position_of(log: Log, stop: Stop) -> Position | None:
    """The position that the stay's rows give most often."""
    rows = range(log.row_at_or_after(stop.start), log.row_at_or_before(stop.end) + 1)
    positions = Counter(filter(None, map(log.position, rows)))
    return positions.most_common(1)[0][0] if positions else None


def _choose_port(log: Log, stop: Stop, bearings: list[_Bearing], law: Law) -> None:
    name, position = log.name_of(_first_named(stop.names)), _position_of(log, stop)
    if stop.is_outside_port and not name.codes and not position:
        return
    if position:
        near = [(direct_nm(position, place), code) for code in name.codes if (place := known_position(code))]
        if near and min(near)[0] <= _NEAR_NM:
            stop.port = min(near)[1]
            stop.evidence.add(Evidence.POSITION)
            return
        if not name.codes or not name.is_sure:
            _name_by_position(stop, position)
            return
    if not name.is_sure:
        name = replace(name, codes=tuple(code for code in name.codes if _is_likely(code, bearings)))
    if name.codes:
        _choose_namesake(stop, name, bearings)
    else:
        _name_by_reach(stop, bearings, law)


def _is_likely(code: str, bearings: list[_Bearing]) -> bool:
    """Nearly any word resembles the name of some small port, so the distance sailed must speak for it too."""
    place = known_position(code)
    if place and bearings:
        return all(bearing.can_reach(place) and bearing.fits(place) for bearing in bearings)
    return len(code) == 2 or is_well_known(code)


def _name_by_position(stop: Stop, position: Position) -> None:
    near = ports_within(position, _NEAR_NM)
    if not near:
        stop.port, stop.is_outside_port = HIGH_SEAS, True
        stop.guess(Topic.PORT, "we know no port near the ship's position")
        return
    nearest = nearest_port(position)
    stop.port, distance_nm = nearest.code, nearest.distance_nm
    stop.evidence.add(Evidence.POSITION)
    abroad = [code for code, nm in near if code[:2] != stop.port[:2] and nm <= max(2 * distance_nm, distance_nm + 3)]
    if abroad or distance_nm > AT_A_PORT_NM:
        because = f"it is the nearest port to the ship's position, {distance_nm:.0f} nm away"
        stop.guess(Topic.PORT, because, other_port=_first_named(abroad))


def _choose_namesake(stop: Stop, name: PortName, bearings: list[_Bearing]) -> None:
    def can_reach(code: str) -> bool:
        place = known_position(code)
        return place is None or all(bearing.can_reach(place) for bearing in bearings)

    def misfit(code: str) -> float:
        place = known_position(code)
        if place is None or not bearings:
            return 0.5
        if not all(bearing.fits(place) for bearing in bearings):
            return math.inf
        routes_nm = [sea_route_nm(bearing.position, place) for bearing in bearings]
        return max(abs(b.sailed_nm - nm) / max(b.sailed_nm, nm) for b, nm in zip(bearings, routes_nm, strict=True))

    reachable = tuple(filter(can_reach, name.codes))
    codes = list(_usual_codes(PortName(reachable or name.codes)))
    if len({code[:2] for code in codes}) > 1:
        fitting = [code for code in codes if misfit(code) < math.inf]
        codes = sorted(fitting, key=misfit) or codes
    stop.port = codes[0]
    rivals = [code for code in (*codes, *(() if name.is_sure else reachable)) if code[:2] != stop.port[:2]]
    if not name.is_sure:
        stop.guess(Topic.PORT, "its name is the most alike", other_port=_first_named(rivals))
    elif rivals:
        stop.guess(Topic.PORT, "it is the likeliest port of that name", other_port=rivals[0])
    elif not reachable or stop.port not in _usual_codes(name):
        usual = [code for code in _usual_codes(name) if code != stop.port]
        because = "the distance sailed fits no other port of that name"
        if not reachable:
            because = "it has that name, although the distance sailed is too short for it"
        stop.guess(Topic.PORT, because, other_port=_first_named(usual))


def _name_by_reach(stop: Stop, bearings: list[_Bearing], law: Law) -> None:
    """A port that is not known is taken to be in the EEA, unless the ship cannot have sailed so far."""
    for bearing in bearings:
        within_reach = ports_within(bearing.position, (bearing.sailed_nm + _SLACK_NM) / _SHORTEST_SHARE)
        if not any(in_eea(code, stop.start.date(), law) for code, _ in within_reach):
            stop.port = HIGH_SEAS
            stop.guess(Topic.PORT, "the distance sailed is too short for any port in the EEA")
            return
    stop.guess(Topic.PORT, "the law asks for that where a port is not known")


def _doubt_another_name(log: Log, stop: Stop) -> None:
    """The log may name one port on arriving, and another on leaving."""
    others = [name for name in stop.names[1:] if not log.is_same_place(name, stop.names[0])]
    other = log.name_of(_first_named(others))
    if not other.codes or other.is_passage:
        return
    if Evidence.BERTH_EVENTS not in stop.evidence:
        because = f"the rows after it say so, although the ship was bound for {others[0]}"
        stop.guess(Topic.PORT, because, other_port=other.codes[0])
        return
    because = f"the Arrival says so, although the Departure says {others[0]}"
    if others[0] == log.destinations[stop.arriving_row]:
        because = f"the leg and the Departure say so, although the Arrival says {others[0]}"
    stop.guess(Topic.PORT, because, other_port=other.codes[0])

"""Choosing the port of a stay whose name is missing or fits several, by its position and the distances sailed."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from operator import attrgetter

from mrv.itinerary.log import Log
from mrv.itinerary.positions import nearest_port, ports_within
from mrv.itinerary.signs import AT_A_PORT_NM
from mrv.itinerary.stop import Stop
from mrv.itinerary.tables import Evidence, Topic
from mrv.itinerary.words import first_named
from mrv.law import Law
from mrv.law.port_names import HIGH_SEAS, PortName, is_well_known
from mrv.law.sea_routes import Position, direct_nm, sea_route_nm
from mrv.law.territory import in_eea
from mrv.law.trading_ports import known_position

_NEAR_NM = 100.0  # The lists' positions are coarse, and an anchorage may lie far out.
# A log's distance may fall this far short of the real way, and a ship may sail this much further.
_SHORTEST_SHARE = 0.8
_LONGEST_SHARE = 1.7
_SLACK_NM = 150.0
_MISFIT_IF_NOT_KNOWN = 0.5


@dataclass(frozen=True)
class _Landmark:
    """The position of a neighbouring stay, and how far the ship sailed between there and the stay."""

    position: Position
    sailed_nm: float

    def can_reach(self, port: Position) -> bool:
        return direct_nm(self.position, port) * _SHORTEST_SHARE <= self.sailed_nm + _SLACK_NM

    def fits(self, port: Position) -> bool:
        route_nm = sea_route_nm(self.position, port)
        return route_nm * _SHORTEST_SHARE - _SLACK_NM <= self.sailed_nm <= route_nm * _LONGEST_SHARE + 3 * _SLACK_NM


def choose_port(log: Log, stops: list[Stop], stop_number: int, law: Law) -> None:
    """Set the port of one stop: by its position if it has one, or else by its name and the distances sailed."""
    stop = stops[stop_number]
    name, position = log.name_of(first_named(stop.names)), _usual_position(log, stop)
    if stop.is_outside_port and not name.codes and not position:
        return
    if position:
        if code := _namesake_near(name, position):
            stop.port = code
            stop.evidence.add(Evidence.POSITION)
            return
        if not name.codes or not name.is_sure:
            _name_by_position(stop, position)
            return
    landmarks = _landmarks(log, stops, stop_number)
    if not name.is_sure:
        name = replace(name, codes=tuple(code for code in name.codes if _is_likely(code, landmarks)))
    if name.codes:
        _choose_namesake(stop, name, landmarks)
    else:
        _name_by_reach(stop, landmarks, law)


def _landmarks(log: Log, stops: list[Stop], stop_number: int) -> list[_Landmark]:
    """Return the stays before and after this one, if their ports are certain."""
    stop = stops[stop_number]
    neighbours = stops[max(stop_number - 1, 0) : stop_number] + stops[stop_number + 1 : stop_number + 2]
    landmarks = []
    for neighbour in neighbours:
        codes = (neighbour.port,) if neighbour.port else _usual_codes(log.name_of(first_named(neighbour.names)))
        if len(codes) != 1 or Topic.PORT in neighbour.guesses:
            continue
        position = known_position(codes[0])
        earlier, later = sorted((stop, neighbour), key=attrgetter("start"))
        sailed_nm = log.sailed_nm(log.row_at_or_before(earlier.end), log.row_at_or_after(later.start))
        if position and sailed_nm > 0:
            landmarks.append(_Landmark(position, sailed_nm))
    return landmarks


def _usual_codes(name: PortName) -> tuple[str, ...]:
    """Return the well-known ports of this name, or all of them if none is well known."""
    if name.is_code:
        return name.codes
    return tuple(filter(is_well_known, name.codes)) or name.codes


def _usual_position(log: Log, stop: Stop) -> Position | None:
    """Return the position that the stay's rows give most often."""
    rows = range(log.row_at_or_after(stop.start), log.row_at_or_before(stop.end) + 1)
    positions = Counter(filter(None, map(log.position, rows)))
    return positions.most_common(1)[0][0] if positions else None


def _namesake_near(name: PortName, position: Position) -> str:
    """Return the port of this name that is nearest to the position, or an empty code if none is near."""
    distances = []
    for code in name.codes:
        if port_position := known_position(code):
            distances.append((direct_nm(position, port_position), code))
    distance_nm, code = min(distances, default=(math.inf, ""))
    return code if distance_nm <= _NEAR_NM else ""


def _is_likely(code: str, landmarks: list[_Landmark]) -> bool:
    """Nearly any word resembles the name of some small port, so the distance sailed must speak for it too."""
    position = known_position(code)
    if position and landmarks:
        return all(landmark.can_reach(position) and landmark.fits(position) for landmark in landmarks)
    return len(code) == 2 or is_well_known(code)


def _name_by_position(stop: Stop, position: Position) -> None:
    near = ports_within(position, _NEAR_NM)
    if not near:
        stop.port, stop.is_outside_port = HIGH_SEAS, True
        stop.guess(Topic.PORT, "we know no port near the ship's position")
        return
    nearest = nearest_port(position)
    stop.port = nearest.code
    stop.evidence.add(Evidence.POSITION)
    about_as_near_nm = max(2 * nearest.distance_nm, nearest.distance_nm + 3)
    about_as_near = [code for code, distance_nm in near if distance_nm <= about_as_near_nm]
    rival = _first_abroad(about_as_near, stop.port)
    if rival or nearest.distance_nm > AT_A_PORT_NM:
        because = f"it is the nearest port to the ship's position, {nearest.distance_nm:.0f} nm away"
        stop.guess(Topic.PORT, because, other_port=rival)


def _first_abroad(codes: Iterable[str], port: str) -> str:
    """Return the first of the codes in another country than this port. Only such a rival can change the scope."""
    return first_named(code for code in codes if code[:2] != port[:2])


def _choose_namesake(stop: Stop, name: PortName, landmarks: list[_Landmark]) -> None:
    reachable = tuple(code for code in name.codes if _is_reachable(code, landmarks))
    codes = list(_usual_codes(PortName(reachable or name.codes)))
    if _first_abroad(codes, codes[0]):
        misfits = {code: _misfit(code, landmarks) for code in codes}
        fitting = [code for code in codes if misfits[code] < math.inf]
        codes = sorted(fitting, key=misfits.__getitem__) or codes
    stop.port = codes[0]

    if not name.is_sure:
        stop.guess(Topic.PORT, "its name is the most alike", other_port=_first_abroad([*codes, *reachable], stop.port))
    elif rival := _first_abroad(codes, stop.port):
        stop.guess(Topic.PORT, "it is the likeliest port of that name", other_port=rival)
    elif not reachable or stop.port not in _usual_codes(name):
        because = "the distance sailed fits no other port of that name"
        if not reachable:
            because = "it has that name, although the distance sailed is too short for it"
        usual_port = first_named(code for code in _usual_codes(name) if code != stop.port)
        stop.guess(Topic.PORT, because, other_port=usual_port)


def _is_reachable(code: str, landmarks: list[_Landmark]) -> bool:
    position = known_position(code)
    return position is None or all(landmark.can_reach(position) for landmark in landmarks)


def _misfit(code: str, landmarks: list[_Landmark]) -> float:
    """Return the largest share by which a distance sailed differs from the sea route to this port."""
    position = known_position(code)
    if position is None or not landmarks:
        return _MISFIT_IF_NOT_KNOWN
    misfit = 0.0
    for landmark in landmarks:
        if not landmark.fits(position):
            return math.inf
        route_nm = sea_route_nm(landmark.position, position)
        misfit = max(misfit, abs(landmark.sailed_nm - route_nm) / max(landmark.sailed_nm, route_nm))
    return misfit


def _name_by_reach(stop: Stop, landmarks: list[_Landmark], law: Law) -> None:
    """A port that is not known is taken to be in the EEA, unless the ship cannot have sailed so far."""
    for landmark in landmarks:
        within_reach = ports_within(landmark.position, (landmark.sailed_nm + _SLACK_NM) / _SHORTEST_SHARE)
        if not any(in_eea(code, stop.start.date(), law) for code, _ in within_reach):
            stop.port = HIGH_SEAS
            stop.guess(Topic.PORT, "the distance sailed is too short for any port in the EEA")
            return
    stop.guess(Topic.PORT, "the law asks for that where a port is not known")

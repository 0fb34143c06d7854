"""The line between known positions of a ship. It is straight over open water, and else follows the sea routes."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import pairwise

import numpy as np

from mrv.law.sea_routes import CANALS, ICE, Position, direct_nm, great_circle, sea_route, sea_route_nm
from reports.documents.maps.land import is_land

_SAMPLE_NM, _STEP_NM = 4.0, 100.0
_ALLOWED_OVERLAND_NM = 10.0  # A line may cross this much land, as the coastline is coarse and ports lie up rivers.
_LONGEST_STRAIGHT_NM = 900.0
_FASTEST_KN, _MARGIN_NM = 30.0, 60.0
_DETOUR = 1.15  # A ship that logged this much more than the shortest way may have avoided a canal.
_AROUND_DEG = np.array([(north, east) for north in (-0.5, 0, 0.5) for east in (-0.5, 0, 0.5)])
_WAYS_ROUND = [*((*ICE, canal) for canal in CANALS), (*ICE, *CANALS)]


@dataclass(frozen=True)
class Waypoint:
    position: Position
    time: datetime
    run_nm: float  # logged since the records begin
    is_port: bool


def is_inland(position: Position) -> bool:
    return bool(is_land(*(_AROUND_DEG + position).T).all())


def course(waypoints: Sequence[Waypoint]) -> list[Position]:
    """Return the line through the waypoints. It is empty if fewer than two of them can be used."""
    positions: list[Position] = []
    for start, end in pairwise(_believable(waypoints)):
        avoided = _avoided_passages(start.position, end.position, end.run_nm - start.run_nm)
        way = _way(start.position, end.position, avoided)
        if not positions:
            positions.append(way[0])
        positions += way[1:]
    return positions


def _believable(waypoints: Sequence[Waypoint]) -> list[Waypoint]:
    """Leave out the logged positions that the ship cannot have reached, such as one with east typed for west."""
    kept: list[Waypoint] = []
    for index, waypoint in enumerate(waypoints):
        neighbours = kept[-1:] or waypoints[index + 1 : index + 3]
        if waypoint.is_port or not neighbours or any(_is_in_reach(other, waypoint) for other in neighbours):
            kept.append(waypoint)
    return kept


def _is_in_reach(one: Waypoint, other: Waypoint) -> bool:
    hours = abs(other.time - one.time) / timedelta(hours=1)
    return direct_nm(one.position, other.position) <= hours * _FASTEST_KN + _MARGIN_NM


def _avoided_passages(origin: Position, destination: Position, logged_nm: float) -> tuple[str, ...]:
    """Return the passages that the ship seems to have avoided, judging by the distance that it logged."""
    if logged_nm < 2 * _LONGEST_STRAIGHT_NM or logged_nm < _DETOUR * sea_route_nm(origin, destination):
        return ICE
    return min([ICE, *_WAYS_ROUND], key=lambda closed: abs(sea_route_nm(origin, destination, closed) - logged_nm))


@lru_cache(maxsize=4096)
def _way(origin: Position, destination: Position, closed: tuple[str, ...]) -> list[Position]:
    points = [origin, destination]
    if closed != ICE or not _is_clear(origin, destination, _ALLOWED_OVERLAND_NM):
        route = _with_direct_ends(sea_route(origin, destination, closed))
        is_far = direct_nm(origin, destination) > _LONGEST_STRAIGHT_NM
        # The network runs through rivers and canals, so only the ways to it and from it can truly be overland.
        if route and (is_far or _overland_nm(route[:2]) + _overland_nm(route[-2:]) < _overland_nm(points)):
            points = route
    return [origin, *_steps_along(points, _STEP_NM)]


def _steps_along(points: list[Position], step_nm: float) -> list[Position]:
    """Return positions along the great circles through the points, without the first point."""
    steps: list[Position] = []
    for start, end in pairwise(points):
        steps += great_circle(start, end, step_nm)[1:]
    return steps


def _with_direct_ends(route: list[Position]) -> list[Position]:
    """Cut the corners at both ends, since the network's nearest point may lie behind the ship or far to one side."""
    for _ in ("start", "end"):
        while len(route) > 2 and _is_clear(route[0], route[2], _overland_nm(route[:2])):
            del route[1]
        route.reverse()
    return route


def _is_clear(origin: Position, destination: Position, allowed_nm: float) -> bool:
    return direct_nm(origin, destination) <= _LONGEST_STRAIGHT_NM and _overland_nm([origin, destination]) <= allowed_nm


def _overland_nm(points: list[Position]) -> float:
    samples = _steps_along(points, _SAMPLE_NM)
    return _SAMPLE_NM * np.count_nonzero(is_land(*np.array(samples).T))

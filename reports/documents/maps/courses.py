"""The line between known positions of a ship: straight where that is by sea, and else along the sea routes."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import pairwise

import numpy as np

from mrv.law.sea_routes import CANALS, ICE, Position, direct_nm, great_circle, sea_route, sea_route_nm
from reports.documents.maps.land import is_land

_SAMPLE_NM, _STEP_NM = 4.0, 100.0
_CLIPPED_NM = 10.0  # of land that a line may cross, as the coastline is coarse and ports lie up rivers
_LONGEST_STRAIGHT_NM = 900.0
_FASTEST_KN, _MARGIN_NM = 30.0, 60.0
_DETOUR = 1.15  # a ship that logged this much more than the shortest way may have avoided a canal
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
    """Empty with fewer than two usable waypoints."""
    positions: list[Position] = []
    for one, other in pairwise(_believable(waypoints)):
        way = _way(one.position, other.position, _closed(one.position, other.position, other.run_nm - one.run_nm))
        positions += way[1:] if positions else way
    return positions


def _believable(waypoints: Sequence[Waypoint]) -> list[Waypoint]:
    """Without the logged positions that the ship cannot have reached, such as one with east typed for west."""
    kept: list[Waypoint] = []
    for place, waypoint in enumerate(waypoints):
        neighbours = kept[-1:] or waypoints[place + 1 : place + 3]
        if waypoint.is_port or not neighbours or any(_is_in_reach(other, waypoint) for other in neighbours):
            kept.append(waypoint)
    return kept


def _is_in_reach(one: Waypoint, other: Waypoint) -> bool:
    hours = abs(other.time - one.time) / timedelta(hours=1)
    return direct_nm(one.position, other.position) <= hours * _FASTEST_KN + _MARGIN_NM


def _closed(origin: Position, destination: Position, logged_nm: float) -> tuple[str, ...]:
    """The passages that the ship seems to have avoided, going by the distance that it logged."""
    if logged_nm < 2 * _LONGEST_STRAIGHT_NM or logged_nm < _DETOUR * sea_route_nm(origin, destination):
        return ICE
    return min([ICE, *_WAYS_ROUND], key=lambda closed: abs(sea_route_nm(origin, destination, closed) - logged_nm))


@lru_cache(maxsize=4096)
def _way(origin: Position, destination: Position, closed: tuple[str, ...]) -> list[Position]:
    points = [origin, destination]
    if closed != ICE or not _is_clear(origin, destination, _CLIPPED_NM):
        route = _with_direct_ends(sea_route(origin, destination, closed))
        is_far = direct_nm(origin, destination) > _LONGEST_STRAIGHT_NM
        # The network runs through rivers and canals, so only the ways to it and from it can truly be overland.
        if route and (is_far or _overland_nm(route[:2]) + _overland_nm(route[-2:]) < _overland_nm(points)):
            points = route
    return [origin, *(point for one, other in pairwise(points) for point in great_circle(one, other, _STEP_NM)[1:])]


def _with_direct_ends(route: list[Position]) -> list[Position]:
    """The network's nearest point may lie behind the ship, or far to one side."""
    for _ in ("start", "end"):
        while len(route) > 2 and _is_clear(route[0], route[2], _overland_nm(route[:2])):
            del route[1]
        route.reverse()
    return route


def _is_clear(origin: Position, destination: Position, allowed_nm: float) -> bool:
    return direct_nm(origin, destination) <= _LONGEST_STRAIGHT_NM and _overland_nm([origin, destination]) <= allowed_nm


def _overland_nm(points: list[Position]) -> float:
    samples = [sample for one, other in pairwise(points) for sample in great_circle(one, other, _SAMPLE_NM)[1:]]
    return _SAMPLE_NM * np.count_nonzero(is_land(*np.array(samples).T))

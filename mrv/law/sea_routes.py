"""Ways by sea, on the network that searoute ships. It is coarse, and fit only for loose warnings and for maps.

Its files are read directly: importing the package would take longer than a whole report.
"""

import heapq
import json
import math
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from mrv.law.ports import find_port

Position = tuple[float, float]  # latitude and longitude in degrees
ICE = ("northwest",)
CANALS = ("suez", "panama")

_NM_PER_RADIAN = 60 * 180 / math.pi
_SAME_PLACE_NM = 100.0


@dataclass(frozen=True)
class _Network:
    points: np.ndarray  # unit vectors, one to a node
    first_edge: list[int]  # a node's edges run up to the next node's first
    ends: list[int]
    lengths_nm: list[float]
    passages: dict[str, set[int]]


def _data(name: str) -> bytes:
    spec = find_spec("searoute")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("searoute is not installed.")
    return (Path(spec.origin).parent / "data" / name).read_bytes()


def _vectors(latitude_deg: np.ndarray | float, longitude_deg: np.ndarray | float) -> np.ndarray:
    latitude, longitude = np.radians(latitude_deg), np.radians(longitude_deg)
    return np.stack([np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)], -1)


def _arc_nm(cosine: np.ndarray) -> np.ndarray:
    return np.arccos(np.clip(cosine, -1, 1)) * _NM_PER_RADIAN


def direct_nm(origin: Position, destination: Position) -> float:
    """Return the distance along the great circle, whether or not there is land in the way."""
    first, second = math.radians(origin[0]), math.radians(destination[0])
    longitude_apart = math.radians(destination[1] - origin[1])
    cosine = math.sin(first) * math.sin(second) + math.cos(first) * math.cos(second) * math.cos(longitude_apart)
    return math.acos(min(max(cosine, -1), 1)) * _NM_PER_RADIAN


@cache
def port_file() -> bytes:
    return _data("ports.geojson")


@cache
def port_position(code: str) -> Position | None:
    """Return None if neither searoute nor UN/LOCODE has the port's position, or if the two disagree."""
    positions: list[Position] = []
    text = port_file()
    start = text.find(f'"port": "{code}"'.encode())
    if start >= 0:
        text_before = text[max(start - 400, 0) : start]
        longitude, latitude = json.loads(re.findall(rb'"coordinates": (\[.*?\])', text_before)[-1])
        positions.append((latitude, longitude))
    port = find_port(code)
    if port and not math.isnan(port.latitude_deg):
        positions.append((port.latitude_deg, port.longitude_deg))
    if positions and direct_nm(positions[0], positions[-1]) <= _SAME_PLACE_NM:
        return positions[0]
    return None


@cache
def _network() -> _Network:
    text = _data("marnet_searoute.geojson")
    # All the lines go into one flat list, with a pair of NaN after each. That is far faster than walking the JSON.
    lines = b",".join(re.findall(rb'"coordinates":([^}]*)', text))
    flat = lines.replace(b"]],[[", b",nan,nan,").translate(None, b"[]")
    longitude, latitude = np.array(flat.split(b","), dtype=np.float64).reshape(-1, 2).T
    is_point = ~np.isnan(latitude)
    keys = _keys(latitude, longitude)
    distinct, first, node = np.unique(keys[is_point], return_index=True, return_inverse=True)
    points = _vectors(latitude[is_point][first], longitude[is_point][first])
    is_edge = np.diff(np.flatnonzero(is_point)) == 1
    tails, heads = node[:-1][is_edge], node[1:][is_edge]
    starts, ends = np.append(tails, heads), np.append(heads, tails)  # Each edge can be sailed both ways.
    order = np.argsort(starts, kind="stable")
    starts, ends = starts[order], ends[order]
    passages: dict[str, set[int]] = {}
    for name, line in re.findall(rb'"passage":"(\w+)".*?"coordinates":([^}]*)', text):
        places = np.array(re.findall(rb"[-\d.e]+", line), dtype=np.float64).reshape(-1, 2)
        nodes = np.searchsorted(distinct, _keys(places[:, 1], places[:, 0]))
        passages.setdefault(name.decode(), set()).update(nodes.tolist())
    return _Network(
        points,
        np.searchsorted(starts, np.arange(len(points) + 1)).tolist(),
        ends.tolist(),
        _arc_nm((points[starts] * points[ends]).sum(axis=1)).tolist(),
        passages,
    )


def _keys(latitude_deg: np.ndarray, longitude_deg: np.ndarray) -> np.ndarray:
    """Return one number for each place, on whichever side of the date line it is written."""
    return np.round(latitude_deg * 1000) * 1e6 + np.round(longitude_deg * 1000) % 360_000


@lru_cache(maxsize=4096)
def sea_route_nm(origin: Position, destination: Position, closed: tuple[str, ...] = ICE) -> float:
    """Return the length of the shortest way that avoids the `closed` passages. It is infinite if there is none."""
    return _shortest_way(origin, destination, closed)[0]


def sea_route(origin: Position, destination: Position, closed: tuple[str, ...] = ICE) -> list[Position]:
    """Return the points of the shortest way, with both ends. There are none if there is no way."""
    nodes = _shortest_way(origin, destination, closed)[1]
    if not nodes:
        return []
    return [origin, *_positions(_network().points[list(nodes)]), destination]


def great_circle(origin: Position, destination: Position, step_nm: float) -> list[Position]:
    """Return points about `step_nm` apart, with both ends."""
    share = np.linspace(0, 1, math.ceil(direct_nm(origin, destination) / step_nm) + 1)[1:-1, None]
    return [origin, *_positions(_vectors(*origin) * (1 - share) + _vectors(*destination) * share), destination]


def _positions(vectors: np.ndarray) -> list[Position]:
    x, y, z = vectors.T
    latitude_deg, longitude_deg = np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))
    return list(zip(latitude_deg.tolist(), longitude_deg.tolist(), strict=True))


def _shortest_way(origin: Position, destination: Position, closed: tuple[str, ...]) -> tuple[float, tuple[int, ...]]:
    """Return the way's length and its nodes, by the A* search."""
    network = _network()
    from_origin, from_destination = (network.points @ _vectors(*place) for place in (origin, destination))
    start, goal = int(from_origin.argmax()), int(from_destination.argmax())
    ashore_nm = float(_arc_nm(from_origin[start]) + _arc_nm(from_destination[goal]))
    ahead_nm = _arc_nm(network.points @ network.points[goal]).tolist()
    first_edge, ends, lengths_nm = network.first_edge, network.ends, network.lengths_nm
    # The ends of a passage may be the nearest nodes to its own ports.
    done = set[int]().union(*(network.passages[name] for name in closed)) - {start, goal}
    best_nm, queue = {start: 0.0}, [(0.0, start)]
    came_from: dict[int, int] = {}
    while queue:
        _, node = heapq.heappop(queue)
        if node == goal:
            nodes = [goal]
            while nodes[-1] != start:
                nodes.append(came_from[nodes[-1]])
            return best_nm[node] + ashore_nm, tuple(reversed(nodes))
        if node in done:
            continue
        done.add(node)
        here_nm = best_nm[node]
        for edge in range(first_edge[node], first_edge[node + 1]):
            end, way_nm = ends[edge], here_nm + lengths_nm[edge]
            if way_nm < best_nm.get(end, math.inf) and end not in done:
                best_nm[end], came_from[end] = way_nm, node
                heapq.heappush(queue, (way_nm + ahead_nm[end], end))
    return math.inf, ()

"""Which port a position is at."""

import json
from dataclasses import dataclass
from functools import cache

import numpy as np

from mrv.arrays import Array, Mask
from mrv.law.ports import ENGLISH_NAMES, _degrees, _query, countries, port_name
from mrv.law.sea_routes import Position, direct_nm, port_file, port_position
from mrv.measurement.navigation import great_circle_nm

AT_PORT_NM = 30.0  # a list gives one point for a port, and Houston's berths are 20 nm from it
_ALONGSIDE_NM, _OWN_COAST_NM, _IN_COUNTRY_NM = 5.0, 10.0, 100.0


@dataclass(frozen=True)
class NearestPort:
    code: str
    name: str
    distance_nm: float


@dataclass(frozen=True)
class _Ports:
    codes: list[str]
    names: list[str]
    countries: np.ndarray
    latitude_deg: Array
    longitude_deg: Array
    is_minor: Mask


@cache
def _ports() -> _Ports:
    """searoute has the trading ports, but not Calais; UN/LOCODE has every jetty, but no position for Dover."""
    main = [
        (each["properties"]["port"], each["properties"]["name"], *each["geometry"]["coordinates"])
        for each in json.loads(port_file())["features"]
        if each["properties"].get("port")
    ]
    listed = _query("SELECT country_code || location_code, name, longitude, latitude FROM location WHERE is_port")
    minor = [(code, name, _degrees(east), _degrees(north)) for code, name, east, north in listed if abs(north) <= 90]
    codes, names, east_deg, north_deg = map(list, zip(*main, *minor, strict=True))
    is_minor = np.arange(len(codes)) >= len(main)
    return _Ports(codes, names, np.array(codes, "U2"), np.array(north_deg), np.array(east_deg), is_minor)


def _distances_nm(position: Position) -> Array:
    return great_circle_nm(np.array(position[0]), np.array(position[1]), _ports().latitude_deg, _ports().longitude_deg)


def nearest_port(position: Position) -> NearestPort:
    """Among those whose position the two lists do not dispute. A trading port goes before a jetty beside it."""
    ports, distance_nm = _ports(), _distances_nm(position)
    nearest = next(
        at
        for at in np.argsort(distance_nm + ports.is_minor * _ALONGSIDE_NM)
        if (listed := port_position(ports.codes[at])) and direct_nm(listed, position) < distance_nm[at] + 1
    )
    code = ports.codes[nearest]
    return NearestPort(code, name_of(code) or ports.names[nearest], float(distance_nm[nearest]))


def ports_within(position: Position, radius_nm: float) -> list[tuple[str, float]]:
    """The code of each port and its direct distance in nm, the nearest first."""
    distance_nm = _distances_nm(position)
    near = np.flatnonzero(distance_nm <= radius_nm)
    return [(_ports().codes[at], float(distance_nm[at])) for at in near[np.argsort(distance_nm[near])]]


def name_of(code: str) -> str:
    return ENGLISH_NAMES.get(code) or port_name(code) or countries().get(code, "")


def off_port_nm(code: str, position: Position) -> float | None:
    listed = port_position(code)
    return direct_nm(listed, position) if listed else None


def is_at(code: str, position: Position, margin_nm: float = 0.0) -> bool:
    """A port with no known position, or a bare country code, is judged by its country's ports."""
    away_nm = off_port_nm(code, position)
    if away_nm is not None and not _OWN_COAST_NM < away_nm <= AT_PORT_NM:
        return away_nm <= AT_PORT_NM + margin_nm
    distance_nm, of_country = _distances_nm(position), _ports().countries == code[:2]
    if not of_country.any():
        return True
    home_nm = distance_nm[of_country].min() - margin_nm
    # Calais is within the radius of Dover, and on the other side of the EEA's border.
    abroad = home_nm > _OWN_COAST_NM and distance_nm.min() <= _ALONGSIDE_NM
    return bool(not abroad and (away_nm is not None or home_nm <= _IN_COUNTRY_NM))

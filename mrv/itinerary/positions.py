"""Which port a position is at."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from mrv.arrays import Array, Mask
from mrv.law.ports import ENGLISH_NAMES, countries, port_name, seaports_with_positions
from mrv.law.sea_routes import Position, direct_nm, port_position
from mrv.law.trading_ports import searoute_ports
from mrv.measurement.navigation import great_circle_nm

AT_PORT_NM = 30.0  # A list gives one point for a port, and Houston's berths are 20 nm from it.
_ALONGSIDE_NM = 5.0
_ON_THE_COAST_NM = 10.0
_IN_COUNTRY_NM = 100.0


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
    trading_ports = [(code, port.name, port.position) for code, port in searoute_ports() if code]
    codes, names, positions = zip(*trading_ports, *seaports_with_positions(), strict=True)
    latitude_deg, longitude_deg = np.array(positions).T.copy()
    is_minor = np.arange(len(codes)) >= len(trading_ports)
    return _Ports(list(codes), list(names), np.array(codes, "U2"), latitude_deg, longitude_deg, is_minor)


def _distances_nm(position: Position) -> Array:
    return great_circle_nm(np.array(position[0]), np.array(position[1]), _ports().latitude_deg, _ports().longitude_deg)


def nearest_port(position: Position) -> NearestPort:
    """Return the nearest port on whose position both lists agree. A trading port goes before a jetty beside it."""
    ports, distances_nm = _ports(), _distances_nm(position)
    by_preference = np.argsort(distances_nm + np.where(ports.is_minor, _ALONGSIDE_NM, 0.0))
    nearest = next(row for row in by_preference if _is_undisputed(ports.codes[row], position, distances_nm[row]))
    code = ports.codes[nearest]
    return NearestPort(code, name_of(code) or ports.names[nearest], float(distances_nm[nearest]))


def _is_undisputed(code: str, position: Position, distance_nm: float) -> bool:
    listed_nm = off_port_nm(code, position)
    return listed_nm is not None and listed_nm < distance_nm + 1


def ports_within(position: Position, radius_nm: float) -> list[tuple[str, float]]:
    """Return the code of each port within the radius and its direct distance in nm, the nearest first."""
    distances_nm = _distances_nm(position)
    rows = np.flatnonzero(distances_nm <= radius_nm)
    return [(_ports().codes[row], float(distances_nm[row])) for row in rows[np.argsort(distances_nm[rows])]]


def name_of(code: str) -> str:
    """Return the English name of a port, or of a country."""
    return ENGLISH_NAMES.get(code) or port_name(code) or countries().get(code, "")


def off_port_nm(code: str, position: Position) -> float | None:
    """Return the direct distance from the port, or None if its position is not known."""
    listed_position = port_position(code)
    return direct_nm(listed_position, position) if listed_position else None


def is_at(code: str, position: Position, margin_nm: float = 0.0) -> bool:
    """A port with no known position, or a bare country code, is judged by its country's ports."""
    away_nm = off_port_nm(code, position)
    if away_nm is not None and not _ON_THE_COAST_NM < away_nm <= AT_PORT_NM:
        return away_nm <= AT_PORT_NM + margin_nm
    distances_nm, is_in_country = _distances_nm(position), _ports().countries == code[:2]
    if not is_in_country.any():
        return True
    off_country_nm = distances_nm[is_in_country].min() - margin_nm
    # Calais is within the radius of Dover, and on the other side of the EEA's border.
    is_alongside_abroad = off_country_nm > _ON_THE_COAST_NM and distances_nm.min() <= _ALONGSIDE_NM
    if is_alongside_abroad:
        return False
    return bool(away_nm is not None or off_country_nm <= _IN_COUNTRY_NM)

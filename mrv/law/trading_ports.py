"""The ports at which merchant ships call, from the list that searoute ships."""

import json
from dataclasses import dataclass
from functools import cache

from mrv.law.ports import seaports
from mrv.law.sea_routes import Position, port_file, port_position


@dataclass(frozen=True)
class TradingPort:
    name: str
    position: Position


@cache
def searoute_ports() -> list[tuple[str, TradingPort]]:
    """Return each port of the list with its code as the list gives it. Some codes are outdated or repeated."""
    ports = []
    for feature in json.loads(port_file())["features"]:
        longitude_deg, latitude_deg = feature["geometry"]["coordinates"]
        port = TradingPort(feature["properties"]["name"], (latitude_deg, longitude_deg))
        ports.append((feature["properties"]["port"], port))
    return ports


@cache
def trading_ports() -> dict[str, TradingPort]:
    """Return the ports by UN/LOCODE. An outdated code gives way to the seaport of that name in that country."""
    ports, outdated = {}, {}
    for code, port in searoute_ports():
        if code in seaports():
            ports[code] = port
        else:
            outdated[code[:2], port.name] = port
    for code, name in seaports().items():
        if (code[:2], name) in outdated:
            ports.setdefault(code, outdated[code[:2], name])
    return ports


def known_position(code: str) -> Position | None:
    if len(code) != 5:
        return None
    port = trading_ports().get(code)
    return port_position(code) or (port.position if port else None)

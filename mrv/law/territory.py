"""Whose jurisdiction a port is under on a given day."""

from collections.abc import Iterable
from datetime import date
from functools import cache

import numpy as np

from mrv.arrays import Times
from mrv.law import Law, change_days
from mrv.law.ports import find_port


def in_eea(port: str, day: date, law: Law) -> bool:
    """Say whether a port is in the EEA. An empty code is taken to be, as GD1 5.1.2 asks for an unknown port."""
    day = max(day, law.since("territory.countries"))  # A voyage may have begun before the law did.
    exceptions = law.value("territory.exceptions", day)
    if not port or port in exceptions["inside"]:
        return True
    former = law.find("territory.former_countries", day)
    members = law.value("territory.countries", day) + (former.value if former else [])
    return port[:2] in members and port not in exceptions["outside"]


def each_in_eea(ports: Iterable[str], times: Times, law: Law) -> list[bool]:
    """Say whether each port was in the EEA at its time. The law is asked once for a port and a state of the EEA."""
    entries = []
    for name in ("countries", "former_countries", "exceptions"):
        entries += law.table(f"territory.{name}")
    days = np.array(sorted({date.min, *change_days(entries)}), "datetime64[D]")
    since = days[np.searchsorted(days, times.astype(days.dtype), "right") - 1]
    return list(map(cache(lambda port, day: in_eea(port, day, law)), ports, since.tolist()))


def outermost_region(port: str, day: date, law: Law) -> str | None:
    """Return the name of the EU's outermost region that a port lies in, or None."""
    regions = law.value("territory.outermost_regions", max(day, law.since("territory.outermost_regions")))
    if port[:2] in regions["prefixes"]:
        return regions["prefixes"][port[:2]]
    for name, islands in regions["islands"].items():
        if port in islands["ports"]:
            return name
        listed = find_port(port) if port[:2] == islands["country"] else None
        (south, north), (west, east) = islands["latitude_deg"], islands["longitude_deg"]
        if listed and (
            listed.subdivision in islands["subdivisions"]
            or (south <= listed.latitude_deg <= north and west <= listed.longitude_deg <= east)
        ):
            return name
    return None

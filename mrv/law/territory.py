"""Whose jurisdiction a port is under on a given day."""

from datetime import date

from mrv.law import Law
from mrv.law.ports import find_port


def in_eea(port: str, day: date, law: Law) -> bool:
    """A port that is not known (an empty code) is taken to be in the EEA, as GD1 5.1.2 asks."""
    day = max(day, law.since("territory.countries"))  # a voyage may have begun before the law did
    exceptions = law.value("territory.exceptions", day)
    if not port or port in exceptions["inside"]:
        return True
    former = law.find("territory.former_countries", day)
    members = law.value("territory.countries", day) + (former.value if former else [])
    return port[:2] in members and port not in exceptions["outside"]


def outermost_region(port: str, day: date, law: Law) -> str | None:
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

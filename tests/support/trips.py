"""A log of long voyages with no positions, for the map."""

from itertools import pairwise

from tests.support.ships import arrival, departure


def trip(*ports, year=2025, nm=1000, stops=()):
    """Return a log with a voyage of twenty days in each month."""
    log = []
    for month, (origin, destination) in enumerate(pairwise(ports), start=1):
        purpose = "TakingBunkers" if origin in stops else "CargoOperations"
        cargo = 100 if stops else 1000 * month
        log.append(departure(f"{year}-{month:02}-02 12:00", origin, destination, purpose, cargo=cargo, ME=1))
        log.append(arrival(f"{year}-{month:02}-22 12:00", destination, nm=nm, ME=100))
    return [*log, departure(f"{year}-{month:02}-24 12:00", ports[-1], ports[0], cargo=0, ME=1)]

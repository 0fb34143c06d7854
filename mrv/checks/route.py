"""Checks on the ports in the log, and on the distance between them."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from mrv.arrays import Indices, Mask, last_marked
from mrv.checks.clock import has_doubtful_hours
from mrv.checks.distance import is_too_fast
from mrv.checks.habits import merge_if_habit
from mrv.checks.review import Review
from mrv.checks.rows import share_in_doubt
from mrv.findings import Finding, catalogue, finding_at
from mrv.itinerary.log import LONGEST_SHIFT_NM
from mrv.law.ports import find_port, port_label
from mrv.law.sea_routes import CANALS, ICE, direct_nm, port_position, sea_route_nm
from mrv.times import moment

# These ships do not take the shortest way.
_WANDERING_TYPES = ("offshore_ship", "cruise_ship", "passenger_ship", "other")


def check_port_codes(review: Review) -> Iterator[Finding]:
    """Find the first use in the period of each port code that is not in UN/LOCODE."""
    events = review.events
    rows = np.flatnonzero(review.period.holds(events.time))
    origins, destinations = events.voyage_from[rows], events.voyage_to[rows]
    for port in sorted({*origins.tolist(), *destinations.tolist()}):
        if len(port) == 5 and not find_port(port):
            first = np.argmax((origins == port) | (destinations == port))
            column = "Voyage_From" if origins[first] == port else "Voyage_To"
            message = f"{port} is not in our UN/LOCODE list. It counts as a port in country {port[:2]}. Check the code."
            place = review.place(rows[first])
            yield finding_at(place, catalogue.UNKNOWN_PORT, "warning", message, column, subject=port)


def check_origins(review: Review) -> Iterator[Finding]:
    """Find, once for each leg, a row at sea that names another port of origin than the one that the ship left."""
    stays, origins = review.ledger.stays, review.events.voyage_from
    if not len(stays):
        return
    stay_left = np.searchsorted(stays.last_event, np.arange(len(origins))) - 1
    differs = _has_other_origin(review, stay_left)
    by_stay = {}
    for event in np.flatnonzero(differs):
        stay = stay_left[event]
        port, origin = stays.port[stay], origins[event]
        # A country's code agrees with each of its ports.
        if stay in by_stay or port.startswith(origin) or origin.startswith(port):
            continue
        message = (
            f"This report says that the ship comes from {port_label(origin)}, but it last left {port_label(port)}, "
            f"and that port counts. If the ship called at {port_label(origin)}, enter that Arrival and Departure. "
            "If not, correct the code."
        )
        row_count = int((differs & (stay_left == stay)).sum())
        at_stake_t = review.fuel_t(event, event + row_count - 1)
        by_stay[stay] = finding_at(
            review.place(event), catalogue.ORIGIN_CHANGE, "warning", message, "Voyage_From", at_stake_t=at_stake_t
        )
    yield from merge_if_habit(review, by_stay.values(), len(stays))


def _has_other_origin(review: Review, stay_left: Indices) -> Mask:
    """A row may name the port last left, the last port of call, or the origin that the last Departure named."""
    stays, origins = review.ledger.stays, review.events.voyage_from
    last_ports_of_call = np.append(stays.port, "")[last_marked(stays.is_call, -1)]
    differs = review.is_at_sea & (stay_left >= 0) & (origins != "") & ~has_doubtful_hours(review)
    for allowed_ports in (stays.port, last_ports_of_call, origins[stays.last_event]):
        differs &= origins != allowed_ports[stay_left]
    # At the anchorage, and on its Arrival, a row may also name the port that the ship is at.
    next_stay = np.minimum(np.searchsorted(stays.first_event, np.arange(len(origins))), len(stays) - 1)
    run_nm = np.nancumsum(review.events.distance_nm)
    to_go_nm = run_nm[stays.first_event[next_stay]] - run_nm
    return differs & ((origins != stays.port[next_stay]) | (to_go_nm > LONGEST_SHIFT_NM))


def check_against_sea_route(review: Review) -> Iterator[Finding]:
    """Find the legs that are much shorter or longer than the sea route. A leg with a doubtful row is skipped."""
    events, stays = review.events, review.ledger.stays
    departures, arrivals = stays.last_event[:-1], stays.first_event[1:]
    run_nm = np.nancumsum(events.distance_nm)
    doubts_so_far = np.cumsum(~(events.distance_nm >= 0) | is_too_fast(review) | has_doubtful_hours(review))
    is_judged = review.is_in_period[arrivals] & (arrivals > departures)
    is_judged &= doubts_so_far[arrivals] == doubts_so_far[departures]

    by_route = defaultdict(list)
    queried_arrivals = set()
    for leg in np.flatnonzero(is_judged).tolist():
        origin, destination = stays.port[leg], stays.port[leg + 1]
        logged_nm = run_nm[arrivals[leg]] - run_nm[departures[leg]]
        route_nm = _conflicting_route_nm(review, origin, destination, logged_nm)
        # One wrong port code spoils the legs to it and from it, and only the first of them is reported.
        if route_nm and events.time[arrivals[leg - 1]] not in queried_arrivals:
            queried_arrivals.add(events.time[arrivals[leg]])
            by_route[frozenset((origin, destination))].append(_route_finding(review, leg, logged_nm, route_nm))
    for findings in by_route.values():
        yield from merge_if_habit(review, findings)


def _conflicting_route_nm(review: Review, origin: str, destination: str, logged_nm: float) -> float | None:
    """Return the length of the sea route, if the logged distance fits neither it nor a way round the canals."""
    origin_position, destination_position = port_position(origin), port_position(destination)
    if origin == destination or origin_position is None or destination_position is None:
        return None
    thresholds = review.thresholds
    ends = sorted((origin_position, destination_position))
    route_nm = sea_route_nm(*ends)
    # The network lacks some inshore passages, so it is trusted for at most twice the great circle.
    trusted_nm = min(route_nm, 2 * direct_nm(*ends))
    if logged_nm < trusted_nm * (1 - thresholds.route_short_pct / 100) - thresholds.route_slack_nm:
        return route_nm if np.isfinite(route_nm) else None
    longest_factor = 1 + thresholds.route_long_pct / 100
    if review.ship.type in _WANDERING_TYPES or logged_nm <= route_nm * longest_factor + thresholds.route_slack_nm:
        return None
    if logged_nm > sea_route_nm(*ends, ICE + CANALS) * longest_factor + thresholds.route_slack_nm:
        return route_nm
    return None


def _route_finding(review: Review, leg: int, logged_nm: float, route_nm: float) -> Finding:
    stays, times = review.ledger.stays, review.events.time
    departure, arrival = stays.last_event[leg], stays.first_event[leg + 1]
    if logged_nm < route_nm:
        advice = "Check both port codes and the distances, and that no report is missing."
    else:
        advice = "Check both port codes and the distances, and that no call is missing. Or explain the deviation."
    message = (
        f"The log has {logged_nm:.0f} nm from {port_label(stays.port[leg])} to {port_label(stays.port[leg + 1])}, "
        f"but the sea route is about {route_nm:.0f} nm. {advice}"
    )
    return finding_at(
        review.place(arrival),
        catalogue.SEA_ROUTE,
        "warning",
        message,
        reported=logged_nm,
        expected=route_nm,
        unit="nm",
        at_stake_t=review.fuel_t(departure + 1, arrival) * share_in_doubt(logged_nm, route_nm),
        span=(moment(times[departure]), moment(times[arrival])),
    )


CHECKS = (check_port_codes, check_origins, check_against_sea_route)

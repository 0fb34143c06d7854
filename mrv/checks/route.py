"""Checks on the ship, its ports and its legs."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import last_marked
from mrv.checks import distance, positions
from mrv.checks.review import Review
from mrv.checks.rows import as_habit, at_sea, events_where, fuel_t, in_doubt, of_period
from mrv.checks.sequence import doubtful_intervals
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.place import SET_UP
from mrv.frames import Row, array_of
from mrv.itinerary.log import LONGEST_SHIFT_NM
from mrv.law.ports import find_port
from mrv.law.sea_routes import CANALS, ICE, Position, direct_nm, port_position, sea_route_nm
from mrv.records.notation.cells import has_its_check_digit
from mrv.times import moment

# These ships do not take the shortest way.
_WANDERERS = ("offshore_ship", "cruise_ship", "passenger_ship", "other")


def imo_check_digit(review: Review) -> Iterator[Finding]:
    imo = review.ship.imo
    if not has_its_check_digit(imo):
        yield Finding(
            catalogue.IMO_NUMBER,
            "warning",
            f"The last digit of IMO number {imo} does not fit the others.",
            place=SET_UP,
        )


def unlisted_ports(review: Review) -> Iterator[Finding]:
    ledger, period = review.ledger, review.period
    rows = np.flatnonzero(period.holds(array_of(ledger.events, "time")))
    named = np.column_stack([array_of(ledger.events, name)[rows] for name in ("Voyage_From", "Voyage_To")]).ravel()
    for port in dict.fromkeys(named.tolist()):
        if len(port) == 5 and not find_port(port):
            message = f"{port} is not in our UN/LOCODE list. It is taken as a port of {port[:2]}; check the code."
            row = Row(ledger.events, rows[np.argmax(named == port) // 2])
            column = "Voyage_From" if row.Voyage_From == port else "Voyage_To"
            yield finding_at(row, catalogue.UNKNOWN_PORT, "warning", message, column, subject=port)


def origin_changes_at_sea(review: Review) -> Iterator[Finding]:
    """A row may name the port last left, or the last port of call."""
    ledger = review.ledger
    stays, origins = ledger.stays, array_of(ledger.events, "Voyage_From")
    if stays.empty:
        return
    left = np.searchsorted(array_of(stays, "last"), np.arange(len(origins))) - 1
    ports = array_of(stays, "port")
    last_calls = np.append(ports, "")[last_marked(array_of(stays, "call"), -1)]
    differs = at_sea(ledger) & (left >= 0) & (origins != "") & ~doubtful_intervals(review)
    for known in (ports, last_calls, origins[array_of(stays, "last")]):
        differs &= origins != known[left]
    # At the anchorage, and on its Arrival, a row may name the port that the ship is at.
    ahead = np.minimum(np.searchsorted(array_of(stays, "first"), np.arange(len(origins))), len(stays) - 1)
    run_nm = np.nancumsum(array_of(ledger.events, "Distance"))
    differs &= (origins != ports[ahead]) | (run_nm[array_of(stays, "first")[ahead]] - run_nm > LONGEST_SHIFT_NM)
    found, seen = [], set()
    for position, row in events_where(ledger, differs):
        stay, port = left[position], ports[left[position]]
        if stay not in seen and not port.startswith(row.Voyage_From) and not row.Voyage_From.startswith(port):
            seen.add(stay)
            message = (
                f"Voyage_From is {row.Voyage_From}, but the ship last left {port}, which is used. If she called at "
                f"{row.Voyage_From}, log that Arrival and Departure; if not, correct the code."
            )
            stake_t = fuel_t(ledger, position, position + int((differs & (left == stay)).sum()) - 1)
            found.append(
                finding_at(row, catalogue.ORIGIN_CHANGE, "warning", message, "Voyage_From", at_stake_t=stake_t)
            )
    yield from as_habit(review, found, len(stays))


def against_the_sea_route(review: Review) -> Iterator[Finding]:
    """Legs with a row that is queried already are passed over."""
    ledger, stays = review.ledger, review.ledger.stays
    first, last = array_of(stays, "last")[:-1], array_of(stays, "first")[1:]
    legs = np.flatnonzero(of_period(review, array_of(ledger.events, "time")[last]) & (last > first))
    if not len(legs):
        return
    distance_nm, ports = array_of(ledger.events, "Distance"), array_of(stays, "port")
    run_nm = np.nancumsum(distance_nm)
    unsure = np.cumsum(~(distance_nm >= 0) | distance.too_fast(review) | doubtful_intervals(review))
    found: dict[frozenset[str], list[Finding]] = {}
    for leg in legs[(unsure[last] == unsure[first])[legs]]:
        origin, destination, logged_nm = ports[leg], ports[leg + 1], run_nm[last[leg]] - run_nm[first[leg]]
        ends = port_position(origin), port_position(destination)
        if origin == destination or ends[0] is None or ends[1] is None:
            continue
        if route_nm := _route_that_disagrees_nm(review, ends[0], ends[1], logged_nm):
            is_short = logged_nm < route_nm
            cause = "that no report is missing" if is_short else "that no call is missing; or explain the deviation"
            message = (
                f"{logged_nm:.0f} nm is logged from {origin} to {destination}, where the sea route is about "
                f"{route_nm:.0f} nm. Check both port codes and the distances, and {cause}."
            )
            stake_t = fuel_t(ledger, first[leg] + 1, last[leg]) * in_doubt(logged_nm, route_nm)
            values = {"reported": logged_nm, "expected": route_nm, "unit": "nm", "at_stake_t": stake_t}
            span = tuple(map(moment, ledger.events.time.iloc[[first[leg], last[leg]]]))
            finding = finding_at(
                Row(ledger.events, last[leg]), catalogue.SEA_ROUTE, "warning", message, span=span, **values
            )
            # One wrong port code spoils the legs to it and from it.
            if not any(f.time == ledger.events.time.iloc[last[leg - 1]] for same in found.values() for f in same):
                found.setdefault(frozenset((origin, destination)), []).append(finding)
    for same_route in found.values():
        yield from as_habit(review, same_route)


def _route_that_disagrees_nm(review: Review, origin: Position, destination: Position, logged_nm: float) -> float:
    """The sea route, if the logged distance fits neither it nor a way round the canals; else 0."""
    limits = review.limits
    short, long = 1 - limits.route_short_pct / 100, 1 + limits.route_long_pct / 100
    ends = sorted((origin, destination))
    shortest_nm = sea_route_nm(*ends)
    # The network lacks some inshore passages, so it is trusted for at most twice the great circle.
    if logged_nm < min(shortest_nm, 2 * direct_nm(*ends)) * short - limits.route_slack_nm:
        return shortest_nm if np.isfinite(shortest_nm) else 0.0
    if review.ship.type in _WANDERERS or logged_nm <= shortest_nm * long + limits.route_slack_nm:
        return 0.0
    return shortest_nm if logged_nm > sea_route_nm(*ends, ICE + CANALS) * long + limits.route_slack_nm else 0.0


def parts_above_their_whole(review: Review) -> Iterator[Finding]:
    ledger, events = review.ledger, review.ledger.events
    for position, row in events_where(ledger, array_of(events, "Distance_Ice") > array_of(events, "Distance")):
        message = f"Distance_Ice, {row.Distance_Ice:.10g} nm, should be a part of Distance, {row.Distance:.10g} nm."
        stake_t = fuel_t(ledger, position) * in_doubt(row.Distance_Ice, row.Distance)
        values = {"reported": row.Distance_Ice, "expected": row.Distance, "unit": "nm", "at_stake_t": stake_t}
        yield finding_at(row, catalogue.ICE_DISTANCE, "warning", message, "Distance_Ice", **values)


CHECKS = (
    imo_check_digit,
    unlisted_ports,
    origin_changes_at_sea,
    *distance.CHECKS,
    *positions.CHECKS,
    against_the_sea_route,
    parts_above_their_whole,
)

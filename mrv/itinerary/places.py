"""Which port each stay is at."""

from collections import Counter

from mrv.findings import catalogue
from mrv.itinerary.log import Log
from mrv.itinerary.stop import Stop
from mrv.itinerary.tables import Evidence, Topic
from mrv.itinerary.uncertain_ports import choose_port
from mrv.itinerary.words import first_named
from mrv.law import Law
from mrv.law.ports import port_label
from mrv.records.log.events import ARRIVAL


def name_ports(log: Log, stops: list[Stop], law: Law) -> None:
    """Set each stop's port. The certain ones come first, since they help to choose between the others' namesakes."""
    for position, stop in enumerate(stops):
        leg_start = stops[position - 1].leaving_row if position else 0
        leg_end = stops[position + 1].arriving_row if position + 1 < len(stops) else log.last_row
        if not stop.names and Evidence.BERTH_EVENTS in stop.evidence and log.kinds[stop.arriving_row] == ARRIVAL:
            _name_by_its_legs(log, stop, leg_start, leg_end)
        elif not stop.names:
            stop.names = _names_around(log, stop, leg_start, leg_end)
        _outvote_the_arrival(log, stop, leg_start)
        _put_best_name_first(log, stop)
        name = log.name_of(first_named(stop.names))
        stop.is_outside_port |= name.is_outside_port
        if name.codes and (name.is_code or name.is_passage):
            stop.port = name.codes[0]
    for position, stop in enumerate(stops):
        if not stop.port:
            choose_port(log, stops, position, law)
        _doubt_another_name(log, stop)


def _outvote_the_arrival(log: Log, stop: Stop, leg_start: int) -> None:
    """The Arrival has the wrong port, if the ship was bound for the very port that it then departs from."""
    if Evidence.BERTH_EVENTS not in stop.evidence or len(stop.names) < 2 or stop.names[0] == stop.names[-1]:
        return
    bound_for = _last_named(log.destinations[leg_start : stop.arriving_row])
    if log.is_same_place(bound_for, stop.names[-1]) and not log.is_same_place(bound_for, stop.names[0]):
        stop.names.reverse()


def _put_best_name_first(log: Log, stop: Stop) -> None:
    """The first name is the best, unless it is only a country or is not known, and a later one says more."""
    best = first_named(stop.names)
    for name in stop.names[1:]:
        if _says_more(log.name_of(name).codes, log.name_of(best).codes):
            best = name
    stop.names.sort(key=lambda name: name != best)


def _says_more(codes: tuple[str, ...], other_codes: tuple[str, ...]) -> bool:
    if not codes or not other_codes:
        return bool(codes)
    is_only_a_country = len(other_codes[0]) == 2
    return is_only_a_country and codes[0].startswith(other_codes[0])


def _last_named(places: list[str]) -> str:
    return first_named(reversed(places))


def _name_by_its_legs(log: Log, stop: Stop, leg_start: int, leg_end: int) -> None:
    """Take the port from the rows at sea, where neither the Arrival nor the Departure names one."""
    bound_for = _last_named(log.destinations[leg_start : stop.arriving_row])
    came_from = first_named(log.origins[stop.leaving_row + 1 : leg_end + 1]) if stop.has_end else ""
    stop.names = [name for name in (bound_for, came_from) if name]
    if stop.names:
        message = f"No port is given. The rows at sea name {port_label(stop.names[0])}, so we use that. Enter the port."
        stake_t = log.fuel_t(leg_start, stop.leaving_row)
        log.remark(
            stop.arriving_row, catalogue.PORT_MISSING, "warning", message, column="Voyage_To", at_stake_t=stake_t
        )
    if len(stop.names) == 1 and not came_from:
        stop.guess(Topic.PORT, "the ship was bound for it")


def _names_around(log: Log, stop: Stop, leg_start: int, leg_end: int) -> list[str]:
    """Return the names for a stay with no Arrival. A destination counts only if the ship then sails on to another."""
    if stop.is_outside_port:
        return []
    rows = slice(stop.arriving_row + 1, stop.leaving_row + 1)
    origin_before = origin_after = next_destination = ""
    if stop.has_start:
        origin_before = _last_named(log.origins[leg_start : stop.arriving_row + 1])
    if stop.has_end:
        origin_after = first_named(log.origins[stop.leaving_row : leg_end + 1])
        next_destination = first_named(log.destinations[stop.leaving_row : leg_end + 1])
    names = [first_named(log.ports[rows])]
    if not log.is_same_place(origin_after, origin_before):
        names.append(origin_after)

    # The rows in port come first, since a ship's last report at sea may already name a later port.
    in_port = Counter(log.destinations[row] for row in stop.rows(log) if log.is_still[row])
    destinations = [name for name, _ in in_port.most_common()]
    destinations += reversed(log.destinations[leg_start : stop.leaving_row + 1])
    if stop.has_start or not origin_after:
        names.append(first_named([name for name in destinations if not log.is_same_place(name, next_destination)]))
    if not any(names) and Evidence.CARGO in stop.evidence:
        names.append(next_destination)  # This is the first of two berths in one port.
    return list(filter(None, names))


def _doubt_another_name(log: Log, stop: Stop) -> None:
    """The log may name one port on arriving, and another on leaving."""
    other_name = first_named(name for name in stop.names[1:] if not log.is_same_place(name, stop.names[0]))
    other = log.name_of(other_name)
    if not other.codes or other.is_passage:
        return
    if Evidence.BERTH_EVENTS not in stop.evidence:
        because = f"the rows after it say so, although the ship was bound for {port_label(other_name)}"
    elif other_name == log.destinations[stop.arriving_row]:
        because = f"the leg and the Departure say so, although the Arrival says {port_label(other_name)}"
    else:
        because = f"the Arrival says so, although the Departure says {port_label(other_name)}"
    stop.guess(Topic.PORT, because, other_port=other.codes[0])

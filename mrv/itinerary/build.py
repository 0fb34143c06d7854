"""From the log to the itinerary."""

from collections import Counter
from collections.abc import Sequence

from mrv.itinerary import overruling
from mrv.itinerary.anchorages import anchoring_h, joined_within_ports, leave_out_waiting, remark_on_stopped_hours
from mrv.itinerary.berths import stops_at_berths
from mrv.itinerary.calls import is_transhipment, judge_calls
from mrv.itinerary.cargo_work import CargoWork
from mrv.itinerary.estimates import with_unmarked_stops
from mrv.itinerary.log import Log
from mrv.itinerary.open_ends import open_ends, port_codes
from mrv.itinerary.places import name_ports
from mrv.itinerary.remarks import remark_on_guesses, remark_on_lacks
from mrv.itinerary.stop import Stop
from mrv.itinerary.tables import Evidence, Itinerary, Stay
from mrv.law import Law
from mrv.law.port_names import looks_like_a_code
from mrv.records.decisions import Decision, read_decisions
from mrv.records.fuels import Fuels
from mrv.records.log.table import Events
from mrv.records.ship_records import Records


def find_itinerary(
    events: Events, records: Records, law: Law, fuels: Fuels, trial: Sequence[Decision] = ()
) -> Itinerary:
    """Find the ship's stays. The decisions in `trial` are applied after those on record."""
    log = Log(events, records, fuels)
    cargo, decisions = CargoWork(log), [*read_decisions(records.decisions), *trial]

    stops = with_unmarked_stops(log, cargo, stops_at_berths(log, cargo))
    name_ports(log, stops, law)
    stops = joined_within_ports(log, cargo, stops)
    for stop in stops:
        leave_out_waiting(log, cargo, stop)
    overruling.apply_to_stays(log, stops, decisions)
    judge_calls(log, cargo, stops, law)
    overruling.apply_to_calls(stops)

    stays = _stays(log, stops, law)
    codes = port_codes(log, stops)
    ends = open_ends(log, stays, codes, decisions)
    remark_on_stopped_hours(log, stops)
    remark_on_guesses(log, stops)
    remark_on_lacks(log, stops, ends)
    return Itinerary(
        start=log.times[0],
        end=log.times[-1],
        stays=stays,
        origin=ends.origin,
        destination=ends.destination,
        port_codes=codes,
        anchoring_h=anchoring_h(log, stops),
        decisions=(*(decision for stay in stays for decision in stay.decisions), *ends.decisions),
        findings=tuple(log.findings),
    )


def _stays(log: Log, stops: list[Stop], law: Law) -> tuple[Stay, ...]:
    stays = []
    for stop, key in zip(stops, _keys(log, stops), strict=True):
        name = stop.names[0] if stop.names else ""
        is_code = looks_like_a_code(name) and log.name_of(name).is_code
        stays.append(
            Stay(
                key=key,
                port=stop.port,
                typed_name="" if is_code else name,
                start=stop.start,
                end=stop.end,
                has_start=stop.has_start,
                has_end=stop.has_end,
                leaving_row=stop.leaving_row,
                reason=stop.reason,
                is_cargo_call=stop.is_call,
                is_transhipment=is_transhipment(log, stop, law),
                evidence=tuple(evidence for evidence in Evidence if evidence in stop.evidence),
                guesses=tuple(stop.guesses.values()),
                decisions=tuple(stop.decisions),
            )
        )
    return tuple(stays)


def _keys(log: Log, stops: list[Stop]) -> list[str]:
    """The day of arrival, with a number from that day's second stay on. A stay keeps the key of its first decision."""
    decided: dict[int, str] = {}
    for position, stop in enumerate(stops):
        key = next((decision.stay_key for decision in stop.decisions if decision.stay_key), "")
        if key and key not in decided.values():
            decided[position] = key
    keys, taken, counts = [], set(decided.values()), Counter[str]()
    for position, stop in enumerate(stops):
        day = stop.start.date().isoformat()
        key = decided.get(position, "")
        while not key or (position not in decided and key in taken):
            counts[day] += 1
            key = day if counts[day] == 1 else f"{day}.{counts[day]}"
        keys.append(key)
    return keys

"""From the log to the itinerary."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from mrv.itinerary import overruling
from mrv.itinerary.anchorages import anchoring_h, joined_within_ports, leave_out_waiting, remark_on_stopped_hours
from mrv.itinerary.berths import stops_at_berths
from mrv.itinerary.calls import is_transhipment, judge_calls
from mrv.itinerary.cargo_work import CargoWork
from mrv.itinerary.estimates import with_unmarked_stops
from mrv.itinerary.log import Log
from mrv.itinerary.open_ends import open_ends, port_codes
from mrv.itinerary.places import name_ports
from mrv.itinerary.remarks import remark_if_ports_are_lacking, remark_on_guesses
from mrv.itinerary.stop import Stop
from mrv.itinerary.tables import Evidence, Itinerary, Stay
from mrv.itinerary.words import first_named
from mrv.law import Law
from mrv.law.port_names import looks_like_a_code
from mrv.records.decisions import Decision, read_decisions
from mrv.records.fuels import Fuels
from mrv.records.log.table import Events
from mrv.records.ship_records import Records

_BEST_EVIDENCE_FIRST = tuple(Evidence)


@dataclass(frozen=True)
class LoggedStops:
    """The stops that the log alone shows. They are never changed, so that each trial of a decision can start here."""

    log: Log
    cargo: CargoWork
    stops: tuple[Stop, ...]


def find_logged_stops(events: Events, records: Records, law: Law, fuels: Fuels) -> LoggedStops:
    """Find where and when the ship stopped, before any decision of the office."""
    log = Log(events, records, fuels)
    cargo = CargoWork(log)
    stops = with_unmarked_stops(log, cargo, stops_at_berths(log, cargo))
    name_ports(log, stops, law)
    stops = joined_within_ports(log, cargo, stops)
    for stop in stops:
        leave_out_waiting(log, cargo, stop)
    return LoggedStops(log, cargo, tuple(stops))


def find_itinerary(logged: LoggedStops, law: Law, trial: Sequence[Decision] = ()) -> Itinerary:
    """Apply the decisions on record and then those in `trial`, and judge which stays are ports of call."""
    log, cargo = logged.log.copy(), logged.cargo
    stops = [stop.copy() for stop in logged.stops]
    decisions = [*read_decisions(log.records.decisions), *trial]
    overruling.apply_to_stays(log, stops, decisions)
    judge_calls(log, cargo, stops, law)
    overruling.apply_to_calls(stops)

    stays = _stays(log, stops, law)
    codes = port_codes(log, stops)
    ends = open_ends(log, stays, codes, decisions)
    remark_on_stopped_hours(log, stops)
    remark_on_guesses(log, stops)
    remark_if_ports_are_lacking(log, stops, ends)
    applied_decisions: list[Decision] = []
    for stay in stays:
        applied_decisions += stay.decisions
    return Itinerary(
        start=log.times[0],
        end=log.times[-1],
        stays=stays,
        origin=ends.origin,
        destination=ends.destination,
        port_codes=codes,
        anchoring_h=anchoring_h(log, stops),
        decisions=(*applied_decisions, *ends.decisions),
        findings=tuple(log.findings),
    )


def _stays(log: Log, stops: list[Stop], law: Law) -> tuple[Stay, ...]:
    stays = []
    for stop, key in zip(stops, _keys(stops), strict=True):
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
                evidence=tuple(sorted(stop.evidence, key=_BEST_EVIDENCE_FIRST.index)),
                guesses=tuple(stop.guesses.values()),
                decisions=tuple(stop.decisions),
            )
        )
    return tuple(stays)


def _keys(stops: list[Stop]) -> list[str]:
    """Return each stay's key: its day of arrival, with a number from that day's second stay on.

    A stay that has a decision keeps the key that it had when the first was made.
    """
    decided_keys: dict[int, str] = {}
    for position, stop in enumerate(stops):
        key = first_named(decision.stay_key for decision in stop.decisions)
        if key and key not in decided_keys.values():
            decided_keys[position] = key

    keys = []
    taken_keys, stays_by_day = set(decided_keys.values()), Counter[str]()
    for position, stop in enumerate(stops):
        if position in decided_keys:
            keys.append(decided_keys[position])
        else:
            keys.append(_next_free_key(stop.start.date().isoformat(), stays_by_day, taken_keys))
    return keys


def _next_free_key(day: str, stays_by_day: Counter[str], taken_keys: set[str]) -> str:
    while True:
        stays_by_day[day] += 1
        key = day if stays_by_day[day] == 1 else f"{day}.{stays_by_day[day]}"
        if key not in taken_keys:
            return key

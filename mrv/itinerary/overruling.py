"""Applying the office's decisions to the stays that the log suggests."""

from dataclasses import replace
from datetime import datetime, timedelta

from mrv.findings import Finding, catalogue
from mrv.itinerary.log import LONGEST_TRIP_NM, Log
from mrv.itinerary.stop import Stop
from mrv.itinerary.tables import Evidence, Reason, Topic
from mrv.records.decisions import Decision, DecisionKind

# A correction of a time may move a stay this far from the moment that a decision names.
_NEAR = timedelta(hours=24)
_SETTLES = {
    DecisionKind.PORT: (Topic.PORT,),
    DecisionKind.START: (Topic.FIRST_BERTH,),
    DecisionKind.END: (Topic.LAST_BERTH, Topic.SHIFT),
    DecisionKind.TIMES: (Topic.TIMES,),
    DecisionKind.STAY: (Topic.PORT, Topic.TIMES, Topic.FIRST_BERTH, Topic.LAST_BERTH),
}
_ON_CALLS = (DecisionKind.CALL, DecisionKind.NO_CALL)
_ON_VOYAGES = (DecisionKind.ORIGIN, DecisionKind.DESTINATION)


class _UnusableError(Exception):
    """The message completes the sentence "This decision is not used, because ..."."""


def apply_to_stays(log: Log, stops: list[Stop], decisions: list[Decision]) -> None:
    """Give each decision to its stay, and make the changes of times and ports. `stops` is changed in place."""
    for decision in decisions:
        if decision.kind in _ON_VOYAGES:
            continue
        try:
            if decision.kind is DecisionKind.STAY:
                position = _add_stay(log, stops, decision)
            else:
                position = _find_stay(stops, decision)
            _apply(log, stops, position, decision)
        except _UnusableError as error:
            cause = f"{decision.sentence} This decision is not used, because {error}."
            message = f"{cause} Withdraw or correct it."
            log.findings.append(
                Finding(catalogue.DECISION_UNUSED, "warning", message, decision.stay_time, decision.place, cause=cause)
            )


def apply_to_calls(stops: list[Stop]) -> None:
    """Let the decisions on ports of call overrule what the evidence says."""
    for stop in stops:
        for decision in stop.decisions:
            if decision.kind in _ON_CALLS:
                stop.is_call = decision.kind is DecisionKind.CALL
                stop.reason = Reason.DECIDED_CALL if stop.is_call else Reason.DECIDED_NO_CALL
                stop.settle(Topic.CALL)


def _is_decided(stop: Stop, kind: DecisionKind) -> bool:
    return any(decision.kind is kind for decision in stop.decisions)


def _time_apart(stop: Stop, time: datetime) -> timedelta:
    """A stay whose start or end was moved still answers to the moments that its decisions name."""
    if any(decision.stay_time == time for decision in stop.decisions):
        return timedelta()
    return max(stop.start - time, time - stop.end, timedelta())


def _find_stay(stops: list[Stop], decision: Decision) -> int:
    """Return the position of the stay that holds the decision's moment, or else of the nearest at the same port."""
    matches = []
    for position, stop in enumerate(stops):
        apart = _time_apart(stop, decision.stay_time)
        if not apart or (apart <= _NEAR and decision.stay_port in ("", stop.port)):
            matches.append((apart, position))
    if not matches:
        raise _UnusableError("the log shows no stay at that time")
    return min(matches)[1]


def _add_stay(log: Log, stops: list[Stop], decision: Decision) -> int:
    """Insert the decided stay, and return its position. If the log has come to show that stay, it is used instead."""
    start, end = _times_of(decision)
    if start < log.times[0] or end > log.times[-1]:
        raise _UnusableError("the log does not cover that time")
    for position, stop in enumerate(stops):
        if stop.start <= end and start <= stop.end:
            return position
    position = sum(stop.end < start for stop in stops)
    stops.insert(position, Stop(start, end, log.row_at_or_before(start), log.row_at_or_after(end), set()))
    return position


def _times_of(decision: Decision) -> tuple[datetime, datetime]:
    if decision.start is None or decision.end is None or decision.start >= decision.end:
        raise _UnusableError("its end is not after its start")
    return decision.start, decision.end


def _apply(log: Log, stops: list[Stop], position: int, decision: Decision) -> None:
    stop, kind = stops[position], decision.kind
    if kind is DecisionKind.START:
        _move(log, stops, position, decision.start or stop.start, stop.end)
    elif kind is DecisionKind.END:
        _move(log, stops, position, stop.start, decision.end or stop.end)
    elif kind is DecisionKind.STAY:
        _move(log, stops, position, *_times_of(decision))
    elif kind is DecisionKind.JOIN:
        _join_with_next(log, stops, position)
    elif kind is DecisionKind.SPLIT:
        stops.insert(position + 1, _split(log, stop, *_times_of(decision)))
    if kind in (DecisionKind.PORT, DecisionKind.STAY):
        stop.port, stop.is_outside_port = decision.port, False

    stop.decisions.append(decision)
    stop.evidence.add(Evidence.DECISION)
    stop.settle(*_SETTLES.get(kind, ()))
    if _is_decided(stop, DecisionKind.START) and _is_decided(stop, DecisionKind.END):
        stop.settle(Topic.TIMES)


def _move(log: Log, stops: list[Stop], position: int, start: datetime, end: datetime) -> None:
    stop = stops[position]
    if start > end:
        raise _UnusableError("the stay would end before it starts")
    if start < log.times[0] or end > log.times[-1]:
        raise _UnusableError("the log does not cover that time")
    if position and start < stops[position - 1].end:
        raise _UnusableError("the stay would start before the one before it ends")
    if position + 1 < len(stops) and end > stops[position + 1].start:
        raise _UnusableError("the stay would end after the next one starts")
    stop.has_start |= start != stop.start
    if end != stop.end and not stop.has_end:
        stop.has_end, stop.leaving_row = True, log.row_at_or_after(end)
    stop.start, stop.end = start, end


def _join_with_next(log: Log, stops: list[Stop], position: int) -> None:
    if position + 1 == len(stops):
        raise _UnusableError("no stay follows this one")
    stop, next_stop = stops[position], stops[position + 1]
    # Once the log is corrected to show one stay, the next stay is another one than the decision meant.
    sailed_nm = log.sailed_nm(log.row_at_or_after(stop.end), log.row_at_or_after(next_stop.start))
    if sailed_nm > LONGEST_TRIP_NM:
        raise _UnusableError(f"the ship sailed {sailed_nm:.0f} nm to the next stay")
    stop.join(stops.pop(position + 1))


def _split(log: Log, stop: Stop, left: datetime, returned: datetime) -> Stop:
    """End the stop when the ship left, and return its second part."""
    if not stop.start <= left < returned <= stop.end:
        raise _UnusableError("its times do not lie within the stay")
    later = replace(
        stop,
        start=returned,
        has_start=True,
        arriving_row=log.row_at_or_before(returned),
        evidence={*stop.evidence, Evidence.DECISION},
        guesses={topic: guess for topic, guess in stop.guesses.items() if topic is not Topic.FIRST_BERTH},
        decisions=[],
    )
    later.last_seen, stop.last_seen = stop.last_seen, left
    stop.end, stop.has_end, stop.leaving_row = left, True, log.row_at_or_after(left)
    stop.has_departure_row = log.times[stop.leaving_row] == left
    stop.settle(Topic.LAST_BERTH, Topic.SHIFT)
    # A decision that was made on the whole stay goes with the part that holds its moment.
    for decision in list(stop.decisions):
        if decision.stay_time > stop.end and decision.kind not in _ON_CALLS:
            stop.decisions.remove(decision)
            later.decisions.append(replace(decision, stay_key=""))
    return later

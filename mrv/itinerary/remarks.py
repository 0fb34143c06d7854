"""Findings on the itinerary: each guess, and what a log lacks as a whole."""

from datetime import datetime, timedelta

from mrv.errors import quoted
from mrv.findings import Finding, catalogue
from mrv.findings.place import Place
from mrv.itinerary.log import LONGEST_LEG_H, Log
from mrv.itinerary.open_ends import Ends
from mrv.itinerary.stop import Stop
from mrv.itinerary.tables import Reason, Topic
from mrv.law.ports import port_label
from mrv.records.log.events import DEPARTURE
from mrv.times import spoken

_WEAKLY_NO_CALL = (Reason.CARGO_UNCHANGED, Reason.CARGO_RETYPED, Reason.DRAUGHT_UNCHANGED)


def remark_if_ports_are_lacking(log: Log, stops: list[Stop], ends: Ends) -> None:
    """Without stays and ports, no figure can be given to a voyage in scope."""
    if log.records.ship.plan.per_voyage_exemption:
        return
    if not stops and log.times[-1] - log.times[0] > timedelta(hours=LONGEST_LEG_H):
        problem = "Nothing in the log shows a stay in port"
    elif log.last_row and not (ends.origin or ends.destination or any(stop.port for stop in stops)):
        problem = "The log names no port that we know, and gives no position near one"
    else:
        return
    message = (
        f"{problem}, so the figures of EU MRV, the ETS and FuelEU cannot be used. "
        "Enter the two ports of each leg, and log an Arrival and a Departure at each berth."
    )
    file = log.events.file[0]
    log.findings.append(
        Finding(catalogue.MISSING_FOR_MRV, "error", message, place=Place(file), subject="ports and stays")
    )


def remark_on_guesses(log: Log, stops: list[Stop]) -> None:
    """Make a finding of each guess. The report also asks it as a question, if it can move a figure."""
    for stop in stops:
        if Topic.CALL in stop.guesses:
            _remark_on_call(log, stop)
        if Topic.PORT in stop.guesses:
            _remark_on_port(log, stop)
        if Topic.FIRST_BERTH in stop.guesses:
            _remark_on_berth(log, stop, Topic.FIRST_BERTH, "began", stop.start)
        if Topic.LAST_BERTH in stop.guesses:
            _remark_on_berth(log, stop, Topic.LAST_BERTH, "ended", stop.end)
        if Topic.SHIFT in stop.guesses:
            _remark_on_shift(log, stop)


def _last_row(log: Log, stop: Stop) -> int:
    return min(stop.leaving_row, log.row_at_or_after(stop.end))


def _fuel_t(log: Log, stop: Stop) -> float:
    return log.fuel_t(stop.arriving_row, stop.leaving_row)


def _port_words(stop: Stop) -> str:
    return port_label(stop.port) if stop.port else "a port that is not known"


def _remark_on_call(log: Log, stop: Stop) -> None:
    row = _last_row(log, stop)
    check = catalogue.OPEN_STAY if stop.reason is Reason.PARTLY_RECORDED else catalogue.PURPOSE_OF_CALL
    is_usual = stop.reason in _WEAKLY_NO_CALL or (stop.reason is Reason.ONLY_FUEL and not log.purposes[row])
    reading = "a port of call" if stop.is_call else "not a port of call"
    report = "the Departure" if log.kinds[row] == DEPARTURE else "any of its reports"
    message = (
        f"We assume that the stay at {_port_words(stop)} is {reading}, because {stop.guesses[Topic.CALL].because}. "
        f"Check its cargo figures, and enter the purpose of the call on {report}."
    )
    log.remark(row, check, "note" if is_usual else "warning", message, subject=stop.port, at_stake_t=_fuel_t(log, stop))


def _remark_on_port(log: Log, stop: Stop) -> None:
    if not stop.names:
        check, problem = catalogue.PORT_MISSING, "No port is given."
    elif any(not log.is_same_place(name, stop.names[0]) for name in stop.names[1:]):
        check, problem = catalogue.PORT_SEQUENCE, "The log names two ports for one stay."
    elif log.name_of(stop.names[0]).is_code:
        return  # The port is taken from the leg, and that has its finding already.
    else:
        check, problem = catalogue.UNKNOWN_PORT, f"We are not sure which port {quoted(stop.names[0])} is."
    port = port_label(stop.port) if stop.port else "a port in the EEA"
    message = f"{problem} We assume {port}, because {stop.guesses[Topic.PORT].because}. Enter the port's UN/LOCODE."
    column = "Voyage_From" if stop.has_departure_row else "Voyage_To"
    log.remark(_last_row(log, stop), check, "warning", message, column=column, at_stake_t=_fuel_t(log, stop))


def _remark_on_berth(log: Log, stop: Stop, topic: Topic, verb: str, time: datetime) -> None:
    message = (
        f"We assume that the stay at {_port_words(stop)} {verb} on {spoken(time)}, because "
        f"{stop.guesses[topic].because}. Time at anchor outside a stay belongs to the voyage. "
        "Log Arrival and Departure at the berth."
    )
    log.remark(log.row_at_or_after(time), catalogue.ANCHORAGE, "warning", message, at_stake_t=_fuel_t(log, stop))


def _remark_on_shift(log: Log, stop: Stop) -> None:
    message = (
        f"We assume a voyage from {_port_words(stop)} back to the same port, and not a shift of berth, because "
        f"{stop.guesses[Topic.SHIFT].because}."
    )
    log.remark(_last_row(log, stop), catalogue.SHIFT_OR_VOYAGE, "note", message)

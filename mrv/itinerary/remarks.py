"""Findings on the itinerary: each guess, and what a log lacks as a whole."""

from datetime import timedelta

from mrv.errors import quoted
from mrv.findings import Finding, catalogue
from mrv.findings.place import Place
from mrv.itinerary.log import Log
from mrv.itinerary.open_ends import Ends
from mrv.itinerary.stop import Stop
from mrv.itinerary.tables import Reason, Topic
from mrv.records.log.events import DEPARTURE
from mrv.times import spoken

_LONGEST_LEG = timedelta(days=90)
_WEAKLY_NO_CALL = (Reason.CARGO_UNCHANGED, Reason.CARGO_RETYPED, Reason.DRAUGHT_UNCHANGED)


def remark_on_lacks(log: Log, stops: list[Stop], ends: Ends) -> None:
    if log.records.ship.plan.per_voyage_exemption:
        return
    if not stops and log.times[-1] - log.times[0] > _LONGEST_LEG:
        lack = "Nothing in the log shows a stay in port"
    elif log.last_row and not (ends.origin or ends.destination or any(stop.port for stop in stops)):
        lack = "The log names no port that we know, and gives no position near one"
    else:
        return
    message = (
        f"{lack}, so the figures of EU MRV, the ETS and FuelEU cannot be used. "
        "Give the ports in Voyage_From and Voyage_To, and log an Arrival and a Departure at each berth."
    )
    file = log.events.file[0]
    log.findings.append(
        Finding(catalogue.MISSING_FOR_MRV, "error", message, place=Place(file), subject="ports and stays")
    )


def remark_on_guesses(log: Log, stops: list[Stop]) -> None:
    """The report also asks each of these as a question, if it can move a figure."""
    for stop in stops:
        if stop.guesses:
            _remark_on_stop(log, stop)


def _remark_on_stop(log: Log, stop: Stop) -> None:
    row, port = min(stop.leaving_row, log.row_at_or_after(stop.end)), stop.port or "a port that is not known"
    stake_t = log.fuel_t(stop.arriving_row, stop.leaving_row)
    if guess := stop.guesses.get(Topic.CALL):
        check = catalogue.OPEN_STAY if stop.reason is Reason.PARTLY_RECORDED else catalogue.PURPOSE_OF_CALL
        is_usual = stop.reason in _WEAKLY_NO_CALL or (stop.reason is Reason.ONLY_FUEL and not log.purposes[row])
        reading = "a port of call" if stop.is_call else "not a port of call"
        where = "the Departure" if log.kinds[row] == DEPARTURE else "any of its rows"
        message = (
            f"We assume that the stay at {port} is {reading}, because {guess.because}. "
            f"Check its cargo figures, and give its Purposes_Of_Call on {where}."
        )
        log.remark(row, check, "note" if is_usual else "warning", message, subject=stop.port, at_stake_t=stake_t)
    if guess := stop.guesses.get(Topic.PORT):
        _remark_on_port(log, stop, row, guess.because, stake_t)
    for topic, time, what in ((Topic.FIRST_BERTH, stop.start, "began"), (Topic.LAST_BERTH, stop.end, "ended")):
        if guess := stop.guesses.get(topic):
            message = (
                f"We assume that the stay at {port} {what} on {spoken(time)}, because {guess.because}. "
                "Time at anchor outside a stay belongs to the voyage. Log Arrival and Departure at the berth."
            )
            log.remark(log.row_at_or_after(time), catalogue.ANCHORAGE, "warning", message, at_stake_t=stake_t)
    if guess := stop.guesses.get(Topic.SHIFT):
        message = f"We assume a voyage from {port} to itself, and no shift of berth, because {guess.because}."
        log.remark(row, catalogue.SHIFT_OR_VOYAGE, "note", message)


def _remark_on_port(log: Log, stop: Stop, row: int, because: str, stake_t: float) -> None:
    has_two_names = any(not log.is_same_place(name, stop.names[0]) for name in stop.names[1:])
    if not stop.names:
        check, problem = catalogue.PORT_MISSING, "No port is given."
    elif has_two_names:
        check, problem = catalogue.PORT_SEQUENCE, "The log names two ports for one stay."
    elif log.name_of(stop.names[0]).is_code:
        return  # the port is taken from the leg, and that has its finding already
    else:
        check, problem = catalogue.UNKNOWN_PORT, f"We are not sure which port {quoted(stop.names[0])} is."
    message = f"{problem} We assume {stop.port or 'a port in the EEA'}, because {because}. Enter the port's UN/LOCODE."
    column = "Voyage_From" if stop.has_departure_row else "Voyage_To"
    log.remark(row, check, "warning", message, column=column, at_stake_t=stake_t)

"""Stays in port, from the log's arrivals and departures."""

from dataclasses import dataclass

import numpy as np

from mrv.errors import Fault, InputError
from mrv.frames import array_of
from mrv.ledger.workings import Workings
from mrv.records.events import ARRIVAL, DEPARTURE


@dataclass
class Stay:
    """It holds the intervals that end after event `first`, up to and including event `last`."""

    port: str
    first: int
    last: int
    has_arrival: bool = True  # False when the records begin in port
    has_departure: bool = True  # False when they end in port
    departure_is_inferred: bool = False

    @property
    def declaring(self) -> int:
        """The row that says what the ship left with. Without a Departure, that is the first one at sea."""
        return self.last + self.departure_is_inferred


def find_stays(work: Workings) -> list[Stay]:
    kinds, sailed = array_of(work.events, "kind"), array_of(work.events, "Distance") > 0
    origins, destinations = array_of(work.events, "Voyage_From"), array_of(work.events, "Voyage_To")
    end = len(kinds) - 1
    stays: list[Stay] = []
    for event in np.flatnonzero((kinds == ARRIVAL) | (kinds == DEPARTURE)).tolist():
        previous = stays[-1] if stays else None
        if kinds[event] == ARRIVAL:
            if previous and not previous.has_departure:
                if destinations[event] == previous.port:
                    _remark(work, event, "A second Arrival in the same port is read as a shift of berth.")
                    continue
                under_way = np.flatnonzero(sailed[previous.first + 1 : event + 1])
                previous.last = previous.first + (int(under_way[0]) if len(under_way) else 0)
                previous.has_departure = previous.departure_is_inferred = True
                _remark(work, event, "There is no Departure before this Arrival. The leg begins with its distance.")
            stays.append(Stay(destinations[event], event, end, has_departure=False))
        elif previous is None:
            stays.append(Stay(origins[event], 0, event, has_arrival=False))
        elif not previous.has_departure:
            previous.last, previous.has_departure = event, True
            _join_ports(work, previous, origins[event])
        elif origins[event] == previous.port:
            previous.last = event
            _remark(work, event, "A second Departure from the same port is read as leaving the last berth.")
        else:
            under_way = np.flatnonzero(sailed[previous.last + 1 : event + 1])
            stays.append(
                Stay(origins[event], previous.last + 1 + int(under_way[-1]) if len(under_way) else event, event)
            )
            _remark(work, event, "There is no Arrival before this Departure. The leg ends with its distance.")
    _name_ports(work, stays)
    return stays


def _remark(work: Workings, event: int, message: str) -> None:
    marks = np.flatnonzero(np.isin(work.events.kind.to_numpy()[:event], (ARRIVAL, DEPARTURE)))
    message += " Arrivals and departures should alternate: add the missing event, or rename this one."
    work.remark(event, "arrival-departure", "warning", message, at_stake_t=work.logged_t(int(marks[-1]), event))


def _join_ports(work: Workings, stay: Stay, left: str) -> None:
    """A bare country code gives way to a port in that country; otherwise the Arrival decides."""
    if left.startswith(stay.port):
        stay.port = left or stay.port
    elif not stay.port.startswith(left):
        message = (
            f"The ship departs from {left}, but arrived at {stay.port}, which is used. "
            "Correct one of the two, or log the leg between them."
        )
        arrivals = np.flatnonzero(array_of(work.events, "kind")[stay.last :] == ARRIVAL)
        stake_t = work.logged_t(stay.first, stay.last + int(arrivals[0]) if len(arrivals) else len(work.events))
        work.remark(stay.last, "port-sequence", "warning", message, column="Voyage_From", at_stake_t=stake_t)


def _name_ports(work: Workings, stays: list[Stay]) -> None:
    faults, leg_start = [], 0
    for stay in stays:
        if not stay.port:
            announced = [port for port in work.events.Voyage_To[leg_start : stay.first] if port]
            event, column = (stay.first, "Voyage_To") if stay.has_arrival else (stay.last, "Voyage_From")
            if announced:
                stay.port = announced[-1]
                message = f"No port is given; the leg was bound for {stay.port}, which is used. Enter the port."
                stake_t = work.logged_t(leg_start, stay.last)
                work.remark(event, "port-missing", "warning", message, column=column, at_stake_t=stake_t)
            else:
                row = work.events.iloc[event]
                faults.append(Fault(row.file, "the port is missing. A country code will do.", int(row.row), column))
        leg_start = stay.last
    if faults:
        raise InputError(faults)

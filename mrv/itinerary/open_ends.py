"""The ports of call beyond the records: where the first voyage came from, and where the last is bound."""

from dataclasses import dataclass

from mrv.arrays import Texts
from mrv.itinerary.log import Log
from mrv.itinerary.positions import nearest_port
from mrv.itinerary.stop import Stop
from mrv.itinerary.tables import Reason, Stay
from mrv.itinerary.words import first_named
from mrv.records.decisions import Decision, DecisionKind
from mrv.records.schema import LOG

_AT_A_BERTH_NM = 5.0


@dataclass(frozen=True)
class Ends:
    origin: str  # empty if it is not known
    destination: str
    decisions: tuple[Decision, ...]


def port_codes(log: Log, stops: list[Stop]) -> dict[str, str]:
    """Return the code for each name in the log's port columns. It is empty for a name that stands for no port."""
    codes_of_stays = {stop.names[0]: stop.port for stop in stops if stop.names}
    texts = set()
    for head in LOG.ports:
        texts.update(log.events.by_head[head].tolist())
    codes = {}
    for text in texts - {""}:
        name = log.name_of(log.place(text))
        if name.is_code:
            continue
        if name.is_passage:
            codes[text] = ""
        elif text in codes_of_stays:
            codes[text] = codes_of_stays[text]
        else:
            codes[text] = name.codes[0] if name.codes and name.is_sure else ""
    return codes


def open_ends(log: Log, stays: tuple[Stay, ...], codes: dict[str, str], decisions: list[Decision]) -> Ends:
    """Return the first voyage's origin and the last one's destination, as decided, or else as the log names them."""
    calls = [stay for stay in stays if stay.is_eu_call]
    origin = _logged_origin(log, calls, codes)
    destination = _logged_destination(log, stays, codes)
    applied = []
    for decision in decisions:
        if decision.kind is DecisionKind.ORIGIN and (not calls or decision.stay_time <= calls[0].start):
            origin = decision.port
            applied.append(decision)
        elif decision.kind is DecisionKind.DESTINATION and (not calls or decision.stay_time >= calls[-1].end):
            destination = decision.port
            applied.append(decision)
    return Ends(origin, destination, tuple(applied))


def _first_port(cells: Texts, codes: dict[str, str]) -> str:
    return first_named(codes.get(text, text) for text in cells.tolist())


def _logged_origin(log: Log, calls: list[Stay], codes: dict[str, str]) -> str:
    first_call_row = log.row_at_or_after(calls[0].start) if calls else log.last_row
    return (
        _first_port(log.events.previous_port_of_call[:first_call_row], codes)
        or _first_port(log.events.voyage_from[: first_call_row + 1], codes)
        or _port_at_the_start(log)
    )


def _port_at_the_start(log: Log) -> str:
    """A log often opens as the ship leaves its berth."""
    position = log.position(0)
    if position is None:
        return ""
    nearest = nearest_port(position)
    return nearest.code if nearest.distance_nm <= _AT_A_BERTH_NM else ""


def _logged_destination(log: Log, stays: tuple[Stay, ...], codes: dict[str, str]) -> str:
    # A stop that is no port of call is not the voyage's end, so only the rows from the last stay on count.
    last_stay = stays[-1] if stays else None
    first_row = 0
    if last_stay:
        first_row = last_stay.leaving_row if last_stay.has_end else log.row_at_or_before(last_stay.start)
    if next_call := _first_port(log.events.next_port_of_call[first_row:][::-1], codes):
        return next_call
    bound_for = _first_port(log.events.voyage_to[first_row:][::-1], codes)
    if last_stay and not last_stay.has_end and bound_for in (last_stay.port, ""):
        may_become_a_call = last_stay.reason is Reason.PARTLY_RECORDED and not last_stay.is_transhipment
        return last_stay.port if may_become_a_call else ""
    return bound_for

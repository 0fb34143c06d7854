"""The ports of call beyond the records: where the first voyage came from, and where the last is bound."""

from dataclasses import dataclass

from mrv.itinerary.log import Log
from mrv.itinerary.positions import nearest_port
from mrv.itinerary.stop import Stop
from mrv.itinerary.tables import Reason, Stay
from mrv.records.decisions import Decision, DecisionKind

_AT_A_BERTH_NM = 5.0
_PORT_COLUMNS = ("Voyage_From", "Voyage_To", "Previous_Port_of_Call", "Next_Port_of_Call")


@dataclass(frozen=True)
class Ends:
    origin: str  # empty if it is not known
    destination: str
    decisions: tuple[Decision, ...]


def port_codes(log: Log, stops: list[Stop]) -> dict[str, str]:
    """The code for each name in the log's port columns. It is empty for a name that stands for no port."""
    of_stays = {stop.names[0]: stop.port for stop in stops if stop.names}
    codes = {}
    for text in {text for column in _PORT_COLUMNS for text in log.events.by_head[column]} - {""}:
        name = log.name_of(log.place(text))
        if name.is_code:
            continue
        likeliest = name.codes[0] if name.codes and name.is_sure else ""
        codes[text] = "" if name.is_passage else of_stays.get(text, likeliest)
    return codes


def _port_at_the_start(log: Log) -> str:
    """A log often opens as the ship leaves her berth."""
    position = log.position(0)
    nearest = nearest_port(position) if position else None
    return nearest.code if nearest and nearest.distance_nm <= _AT_A_BERTH_NM else ""


def open_ends(log: Log, stays: tuple[Stay, ...], codes: dict[str, str], decisions: list[Decision]) -> Ends:
    def first_port(column: str, rows: slice) -> str:
        ports = (codes.get(text, text) for text in log.events.by_head[column][rows])
        return next(filter(None, ports), "")

    calls = [stay for stay in stays if stay.is_eu_call]
    first_call_row = log.row_at_or_after(calls[0].start) if calls else log.last_row
    origin = first_port("Previous_Port_of_Call", slice(first_call_row))
    origin = origin or first_port("Voyage_From", slice(first_call_row + 1)) or _port_at_the_start(log)

    # A stop that is no port of call is not the voyage's end, so only the rows from the last stay on count.
    last = stays[-1] if stays else None
    first_row = 0
    if last:
        first_row = last.leaving_row if last.has_end else log.row_at_or_before(last.start)
    backwards = slice(None, first_row - 1 if first_row else None, -1)
    bound_for = first_port("Voyage_To", backwards)
    if last and not last.has_end and bound_for in (last.port, ""):
        bound_for = last.port if last.reason is Reason.PARTLY_RECORDED and not last.is_transhipment else ""
    destination = first_port("Next_Port_of_Call", backwards) or bound_for

    used = []
    for decision in decisions:
        if decision.kind is DecisionKind.ORIGIN and (not calls or decision.stay_time <= calls[0].start):
            origin = decision.port
            used.append(decision)
        elif decision.kind is DecisionKind.DESTINATION and (not calls or decision.stay_time >= calls[-1].end):
            destination = decision.port
            used.append(decision)
    return Ends(origin, destination, tuple(used))

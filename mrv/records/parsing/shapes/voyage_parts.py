"""A row for each voyage is read three times: for its departure, for its passage, and for the stay after it.

Each part is a table of its own, with the sheet's row numbers, so that a record's place is the row that it came from.
No record rests on another row. The ledger lets a stay last until the next departure, in whichever file that is.
"""

from dataclasses import dataclass

import pandas as pd

from mrv.errors import quoted
from mrv.records import schema
from mrv.records.log.columns import is_amount
from mrv.records.log.events import key
from mrv.records.parsing.mappings import ELAPSED, Column, Mapping, mapping_key
from mrv.records.parsing.shapes import targets

DEPARTURES, PASSAGES, BERTHS = "departures", "passages", "berths"
STAYS = "stays"  # These are whole rows, in a sheet that gives each stay a row between those of the passages.
_CONSTANTS = {
    DEPARTURES: {"Event": "Departure", "Distance": "0"},
    PASSAGES: {"Event": "Arrival"},
    BERTHS: {"Event": "At berth", "Distance": "0"},
    STAYS: {"Event": "At berth", "Distance": "0"},
}
_PURPOSES = (key(targets.CARGO_WORK), key("Purposes_Of_Call"))
_LEFT_OUT = Column(column="")


@dataclass(frozen=True, eq=False)
class VoyagePart:
    name: str
    whole: Mapping  # as it was written, for all the parts
    departures: pd.Series | None = None  # the time of each row's departure, once that is known

    def heads_of(self, *names: str, at: str) -> list[str]:
        """List the keys of the heads that are mapped to these columns at one end of the voyage."""
        wanted = set(map(key, names))
        columns = self.whole.columns.items()
        return [mapping_key(head) for head, column in columns if column.at == at and key(column.column) in wanted]

    def mapping(self, heads: list[str]) -> Mapping:
        """Return a mapping that reads only this part. A head that is not mapped stays with the passage."""
        columns = {}
        if self.name != PASSAGES:
            mapped = self.whole.targets
            columns = {head: _LEFT_OUT for head in heads if mapping_key(head) not in mapped and key(head) != "imo"}
        for head, column in self.whole.columns.items():
            is_read = _is_read_in_a_stays_row(column) if self.name == STAYS else self.name in parts_reading(column)
            columns[head] = column if is_read else _LEFT_OUT
        constants = self.whole.constants
        if self.name != PASSAGES:
            constants = {name: value for name, value in constants.items() if not is_amount(name)}
        return self.whole.model_copy(update={"columns": columns, "constants": constants | _CONSTANTS[self.name]})


def _is_of_a_stay(name: str) -> bool:
    """Say whether a column adds up over the time in port."""
    is_tonnes = targets.is_tonnes(name.title()) or key(name).endswith(("received", "receivedbdn"))
    is_other = key(name) in (key(schema.HOURS_AT_BERTH), key(targets.NOTE_NUMBER))
    return (is_amount(name) and key(name) not in _PURPOSES) or is_other or (is_tonnes and not _is_stock(name))


def _is_stock(name: str) -> bool:
    return name.upper().rpartition("_")[2] == targets.STOCK


def parts_reading(column: Column) -> tuple[str, ...]:
    name = column.column
    if key(name) in ("", "event"):
        return ()
    if column.at == "departure":
        return (DEPARTURES,)
    if key(name) in _PURPOSES:
        return PASSAGES, BERTHS
    if _is_stock(name):
        return (PASSAGES,)
    if _is_of_a_stay(name):
        is_at_berth = column.at == "arrival" or key(name) == key(schema.HOURS_AT_BERTH)
        return (BERTHS,) if is_at_berth else (PASSAGES,)
    return (PASSAGES, BERTHS) if column.at == "arrival" else (DEPARTURES, PASSAGES, BERTHS)


def _is_read_in_a_stays_row(column: Column) -> bool:
    """The row's departure is the start of the stay. Its stock is that of its end, as that is where the record goes."""
    if key(column.column) in map(key, (*schema.LOG.clock, "UTC_Offset", "Zone_Description")):
        return column.at != "arrival"
    if _is_of_a_stay(column.column) or key(column.column) in _PURPOSES:
        return True
    return PASSAGES in parts_reading(column) and not key(column.column).startswith("cargo")


def has_berths(mapping: Mapping) -> bool:
    """Say whether the sheet tells anything of the stay after each voyage."""
    for column in mapping.columns.values():
        if parts_reading(column) == (BERTHS,) or (BERTHS in parts_reading(column) and key(column.column) in _PURPOSES):
            return True
    return False


def unusable_cause(mapping: Mapping) -> str:
    """Return "" if the mapping can serve a sheet of voyages."""
    for head, column in mapping.columns.items():
        if column.hours == ELAPSED:
            return f"in {mapping.title}, the rate {quoted(head)} needs a column of hours, as each row is a voyage."
    for at in ("departure", "arrival"):
        if not VoyagePart(PASSAGES, mapping).heads_of(schema.LOG.clock[0], at=at):
            return f'{mapping.title} has a row for each voyage, so it needs a column for Date_UTC with at = "{at}".'
    return ""

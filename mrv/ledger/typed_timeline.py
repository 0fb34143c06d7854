"""The time tables as DataFrames, until their last readers use the typed tables."""

import pandas as pd

from mrv.findings.place import Place
from mrv.frames import frame
from mrv.ledger.tables import Intervals, Stays, Voyages
from mrv.records.log.table import Events

_OLD_NAMES = {
    "first_event": "first",
    "last_event": "last",
    "declaring_event": "declaring",
    "fuel_shares_passengers": "passenger_share",
    "is_call": "call",
    "is_cargo_call": "cargo_call",
    "is_distance_estimate": "distance_estimate",
    "is_cargo_estimate": "cargo_estimate",
}


def events_frame(events: Events, log: pd.DataFrame) -> pd.DataFrame:
    names = ("time", "file", "row", "record", "kind", "reported_on", "reported_since", "in_port")
    columns = {head: events.by_head[head] for head in log.columns.tolist() if head in events.by_head}
    return frame(columns | {name: getattr(events, name) for name in names})


def old_frame(table: Stays | Voyages | Intervals) -> pd.DataFrame:
    columns = {_OLD_NAMES.get(name, name): column for name, column in table.columns().items() if name != "number"}
    if isinstance(table, Voyages) and table.schedule_file.any():
        return frame(columns).assign(place=list(map(Place, table.schedule_file, table.schedule_row.tolist())))
    return frame(columns)

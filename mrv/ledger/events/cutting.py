"""Cutting the log's rows where a stay starts or ends between two of them, so that each part is in port or at sea."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from mrv.arrays import Indices, Mask, Times, distinct_times, runs
from mrv.itinerary.tables import Itinerary
from mrv.ledger.events.covers import Cover
from mrv.ledger.events.missing_reports import reported_hours
from mrv.ledger.events.movement import Movement
from mrv.ledger.events.sharing import STATED_HOURS, Sharing, burnt_columns
from mrv.records.fuels import Fuels
from mrv.records.log.table import Events
from mrv.records.schema import LOG, TIME_ASSUMED
from mrv.times import TIME

# These say what is on board, so an added event repeats them. Amounts such as Cargo_Cooling_Work are shared instead.
_ON_BOARD = (
    "Cargo_Mt",
    "Cargo_M3",
    "Cargo_Density",
    "Cargo_Total_TEU",
    "Cargo_Total_Full_TEU",
    "Cargo_CEU",
    "Passengers",
    "Deadweight_Carried",
)


def cut_at_stays(uncut: Events, itinerary: Itinerary, fuels: Fuels) -> tuple[Events, Indices]:
    """Return the events with one at each end of every stay, and the new position of each old event.

    An added event has the file and row of the record that it is cut from, and its share of that record's figures.
    The events also get what the itinerary has found: port codes in place of names, hours at anchor, and `in_port`.
    """
    uncut = _with_itinerary(uncut, itinerary)
    starts = np.array([stay.start for stay in itinerary.stays], TIME)
    ends = np.array([stay.end for stay in itinerary.stays], TIME)
    times = distinct_times(uncut.time, starts, ends)
    positions = np.searchsorted(times, uncut.time)
    in_port = np.searchsorted(starts, times) > np.searchsorted(ends, times)
    in_port[0] = bool(itinerary.stays) and not itinerary.stays[0].has_start
    if len(times) == len(uncut):
        return replace(uncut, in_port=in_port), positions

    is_added = np.ones(len(times), bool)
    is_added[positions] = False
    source = np.searchsorted(uncut.time, times)
    events = _with_blank_rows(uncut, source, is_added)
    events = replace(events, time=times, in_port=in_port, reported_on=positions[uncut.reported_on[source]])
    events = events.with_columns(_cargo_columns(events, is_added, positions[source], ends))
    return events.with_columns(_shared_figures(events, is_added, fuels)), positions


def _with_itinerary(events: Events, itinerary: Itinerary) -> Events:
    is_longer = itinerary.anchoring_h > np.nan_to_num(events.anchoring_h)
    columns: dict[str, Any] = {"Time_Elapsed_Anchoring": np.where(is_longer, itinerary.anchoring_h, events.anchoring_h)}
    if itinerary.port_codes:
        for head in LOG.ports:
            codes = [itinerary.port_codes.get(name, name) for name in events.by_head[head].tolist()]
            columns[head] = np.array(codes, object)
    return events.with_columns(columns)


def _with_blank_rows(events: Events, source: Indices, is_added: Mask) -> Events:
    """Return a row for each of `source`. An added row keeps only what says which record it is cut from."""
    added_rows = np.flatnonzero(is_added)

    def lengthen(name: str, column: np.ndarray) -> np.ndarray:
        column = column[source]
        if column.dtype.kind == "f":
            column[added_rows] = np.nan
        elif column.dtype == object and name not in ("file", TIME_ASSUMED):
            column[added_rows] = ""
        return column

    columns: dict[str, Any] = {}
    for field in fields(events):
        value = getattr(events, field.name)
        if isinstance(value, dict):
            columns[field.name] = {head: lengthen(head, column) for head, column in value.items()}
        else:
            columns[field.name] = lengthen(field.name, value)
    return Events(**columns)


def _cargo_columns(events: Events, is_added: Mask, cut_from: Indices, stay_ends: Times) -> dict[str, Any]:
    """A ship arrives with the cargo of the row before, and leaves with that of the row that the event is cut from."""
    is_leaving = np.isin(events.time, stay_ends)
    cargo_row = np.arange(len(events))
    for row in np.flatnonzero(is_added).tolist():
        cargo_row[row] = cut_from[row] if is_leaving[row] else cargo_row[row - 1]
    return {head: events.by_head[head][cargo_row] for head in _ON_BOARD}


def _shared_figures(events: Events, is_added: Mask, fuels: Fuels) -> dict[str, Any]:
    hours = np.append(0.0, reported_hours(events, events.time[:-1], events.time[1:], np.arange(1, len(events))))
    movement = np.where(events.in_port, Movement.BERTH, Movement.PASSAGE)
    sharing = Sharing(events, burnt_columns(events, fuels), hours, movement, is_added)
    stated_h = events.stated_h.copy()
    for first, last_added in runs(is_added):
        cover = Cover(first, last_added + 1)
        sharing.share(cover)
        # Hours that disagree with the clock must still do so, or their check would miss them.
        stated_h[cover.rows] = stated_h[cover.last] * hours[cover.rows] / hours[cover.rows].sum()
    return sharing.columns() | {STATED_HOURS: stated_h}

"""Cutting the log's rows where a stay starts or ends between two of them, so that each part is in port or at sea."""

from datetime import datetime

import numpy as np
import pandas as pd

from mrv.arrays import Indices, Mask, runs
from mrv.frames import array_of, arrays_of, frame
from mrv.itinerary.tables import Itinerary
from mrv.ledger.events.covers import Cover
from mrv.ledger.events.markers import STATED_HOURS, Sharing
from mrv.ledger.events.missing_reports import reported_hours
from mrv.ledger.events.movement import Movement
from mrv.records.fuels import Fuels
from mrv.records.log.fuel import fuel_columns
from mrv.records.schema import LOG, TIME_ASSUMED
from mrv.times import TIME

_OF_THE_RECORD = ("file", "row", "record", TIME_ASSUMED, *LOG.clock)
_ON_BOARD = ("Passengers", "Deadweight_Carried", *(name for name in LOG.numbers if name.startswith("Cargo_")))


def cut_at_stays(events: pd.DataFrame, itinerary: Itinerary, fuels: Fuels) -> tuple[pd.DataFrame, Indices]:
    """The events with port codes in place of names, and with `in_port`; and the new position of each old row.

    An added row has the file and row of the record that it is cut from, and its share of that record's figures.
    """
    columns = arrays_of(events) | {"Time_Elapsed_Anchoring": _anchoring_h(events, itinerary)}
    for name in LOG.ports if itinerary.port_codes else ():
        columns[name] = np.array([itinerary.port_codes.get(text, text) for text in columns[name].tolist()], object)
    starts = np.array([stay.start for stay in itinerary.stays], TIME)
    ends = np.array([stay.end for stay in itinerary.stays], TIME)
    times = np.union1d(columns["time"], np.append(starts, ends))
    positions = np.searchsorted(times, columns["time"])
    in_port = np.searchsorted(starts, times) > np.searchsorted(ends, times)
    in_port[0] = bool(itinerary.stays) and not itinerary.stays[0].has_start
    if len(times) == len(events):
        return frame(columns | {"in_port": in_port}), positions

    is_added = np.ones(len(times), bool)
    is_added[positions] = False
    source = np.searchsorted(columns["time"], times)
    cut = {name: _with_added_rows(name, np.asarray(values), source, is_added) for name, values in columns.items()}
    cut |= {"time": times, "in_port": in_port, "reported_on": positions[columns["reported_on"][source]]}
    _declare_cargo(cut, is_added, source, columns, set(ends.tolist()))
    return frame(cut | _shared_figures(frame(cut), is_added, fuels)), positions


def _anchoring_h(events: pd.DataFrame, itinerary: Itinerary) -> np.ndarray:
    logged_h = array_of(events, "Time_Elapsed_Anchoring")
    return np.where(itinerary.anchoring_h > np.nan_to_num(logged_h), itinerary.anchoring_h, logged_h)


def _with_added_rows(name: str, values: np.ndarray, source: Indices, is_added: Mask) -> np.ndarray:
    values = values[source]
    if name not in _OF_THE_RECORD and values.dtype.kind in "Of":
        values[is_added] = "" if values.dtype == object else np.nan
    return values


def _declare_cargo(
    cut: dict[str, np.ndarray], is_added: Mask, source: Indices, columns: dict[str, np.ndarray], ends: set[datetime]
) -> None:
    """A ship arrives with the cargo of the row before, and leaves with that of the row after."""
    for row in np.flatnonzero(is_added).tolist():
        for name in _ON_BOARD:
            is_leaving = cut["time"][row].item() in ends
            cut[name][row] = columns[name][source[row]] if is_leaving else cut[name][row - 1]


def _shared_figures(events: pd.DataFrame, is_added: Mask, fuels: Fuels) -> dict[str, np.ndarray]:
    times = array_of(events, "time")
    hours = np.append(0.0, reported_hours(events, times[:-1], times[1:], np.arange(1, len(times))))
    movement = np.where(array_of(events, "in_port"), Movement.BERTH, Movement.PASSAGE)
    burnt = [column for column in fuel_columns(events, fuels) if column.role != "stock"]
    sharing = Sharing(events, burnt, hours, movement, is_added)
    stated_h = array_of(events, STATED_HOURS).copy()
    for first, last_added in runs(is_added):
        rows = slice(first, last_added + 2)
        sharing.share(Cover(first, last_added + 1, is_guess=False))
        # Hours that disagree with the clock must still do so, or their check would miss them.
        stated_h[rows] = stated_h[last_added + 1] * hours[rows] / hours[rows].sum()
    return sharing.columns() | {STATED_HOURS: stated_h}

"""Sharing one row's figures among the intervals that it covers."""

from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask
from mrv.ledger.events.covers import Cover
from mrv.ledger.events.movement import Movement
from mrv.records.fuels import Fuels
from mrv.records.log.columns import FuelColumn
from mrv.records.log.fuel import fuel_columns
from mrv.records.log.table import HEADS, Events

STATED_HOURS = HEADS["stated_h"]

# These are the weights of an hour at berth, at anchor, manoeuvring and on passage.
_Weights = tuple[float, float, float, float]
_BY_TIME: _Weights = (1, 1, 1, 1)
BY_SPEED: _Weights = (0, 0, 0.5, 1)
_BY_POWER: _Weights = (0, 0, 0.125, 1)  # Power goes with the cube of the speed.
_AT_BERTH: _Weights = (1, 0, 0, 0)
_AMOUNT_WEIGHTS = {
    "Distance": BY_SPEED,
    "Distance_Ice": BY_SPEED,
    "Distance_Through_Water": BY_SPEED,
    "Shore_Side_Electricity_Reception": _AT_BERTH,
    "Discharge_Pump_Work": _AT_BERTH,
    "Reefer_Work": _BY_TIME,
    "Cargo_Cooling_Work": _BY_TIME,
    "CO2_Captured": _BY_TIME,
    "ME_1_Work": _BY_POWER,
}
# Hours fill the intervals of the first movement, and what is left goes to the next movement.
_UNDER_WAY = (Movement.PASSAGE, Movement.MANOEUVRING, Movement.ANCHOR, Movement.BERTH)
_STOPPED = (Movement.ANCHOR, Movement.MANOEUVRING, Movement.PASSAGE, Movement.BERTH)
_FILLING_ORDERS = {
    "Time_Elapsed_Sailing": _UNDER_WAY,
    "Time_Elapsed_Ice": _UNDER_WAY,
    "Time_Elapsed_Anchoring": _STOPPED,
    "Time_Elapsed_Drifting": _STOPPED,
    "Time_Elapsed_Maneuvering": (Movement.MANOEUVRING, Movement.PASSAGE, Movement.BERTH, Movement.ANCHOR),
    "Time_Elapsed_Loading_Unloading": tuple(Movement),
}
_STOPPED_HOURS = ("Time_Elapsed_Anchoring", "Time_Elapsed_Drifting")
_LOAD_DETAILS = {
    *("Reefer_SFOC", "Reefer_Fuel_Type", "Reefer_Fuel_BDN"),
    *("Cargo_Cooling_SFOC", "Cargo_Cooling_Fuel_Type", "Cargo_Cooling_Fuel_BDN"),
    *("Discharge_Pump_SFOC", "Discharge_Pump_Fuel_Type", "Discharge_Pump_Fuel_BDN"),
}


def burnt_columns(events: Events, fuels: Fuels) -> list[FuelColumn]:
    """Return the log's columns of fuel that was used, which leaves out the stocks."""
    return [column for column in fuel_columns(events.fuel_t, fuels) if column.role != "stock"]


class Sharing:
    """A copy of the log's columns by head, in which each cover's figures are shared out.

    `numbers` are the figures that are shared. `details` are the cells that go with them, such as a fuel's type.
    """

    def __init__(self, events: Events, burnt: list[FuelColumn], hours: Array, movement: Indices, is_idle: Mask) -> None:
        self.events = events
        self.burnt = burnt
        self.hours = hours
        self.movement = movement
        self.is_idle = is_idle
        self.weights = {head: weights for head, weights in _AMOUNT_WEIGHTS.items() if head in events.by_head}
        for column in burnt:
            self.weights[column.name] = _BY_POWER if column.user == "ME" else _BY_TIME
        self.numbers = {head: events.numbers(head).copy() for head in (*self.weights, *_FILLING_ORDERS, STATED_HOURS)}
        companions = {column.companion.lower() for column in burnt}
        self.details = {}
        for head, cells in events.by_head.items():
            if head.lower() in companions or head in _LOAD_DETAILS:
                self.details[head] = cells.copy()

    def is_possible(self, cover: Cover) -> bool:
        """A row cannot include the figures of the rows before it, if theirs are larger than its own."""
        for head in ("Distance", *(column.name for column in self.burnt)):
            if self.numbers[head][cover.last] > 0 and self._rest(head, cover) < 0:
                return False
        return bool(self.hours[cover.rows].sum() > 0)

    def share(self, cover: Cover) -> None:
        """Share the hours first, since the time at anchor or adrift changes the shares of the other figures."""
        for head, order in _FILLING_ORDERS.items():
            rows = self._receiving_rows(head, cover)
            if len(rows):
                rest_h = max(self._rest(head, cover), 0.0)
                self.numbers[head][rows] = _fill_intervals_h(rest_h, self.hours[rows], self.movement[rows], order)
        for head, weights in self.weights.items():
            rows = self._receiving_rows(head, cover)
            if len(rows):
                self.numbers[head][rows] = max(self._rest(head, cover), 0.0) * self._shares(rows, weights)
        self._fill_in_details(cover)

    def share_fuel(self, cover: Cover, propulsion: Array) -> None:
        """Share the main engine's fuel in proportion to `propulsion`, and the other fuel by time."""
        for column in self.burnt:
            weights = self.hours[cover.rows]
            if column.user == "ME" and propulsion[cover.rows].any():
                weights = propulsion[cover.rows]
            tonnes = self.numbers[column.name]
            if tonnes[cover.last] >= 0:
                tonnes[cover.rows] = tonnes[cover.last] * weights / weights.sum()
        self._fill_in_details(cover)

    def columns(self) -> dict[str, Any]:
        """Return the columns by head, for `Events.with_columns`."""
        columns = dict(self.details)
        for head, values in self.numbers.items():
            cells = self.events.by_head[head]
            if cells.dtype == object:  # Observations are kept as text.
                is_changed = ~np.isnan(values) & (values != self.events.numbers(head))
                columns[head] = np.where(is_changed, values.astype(str).astype(object), cells)
            else:
                columns[head] = values
        return columns

    def _fill_in_details(self, cover: Cover) -> None:
        rows = np.arange(cover.first, cover.last + 1)
        self.numbers[STATED_HOURS][rows] = self.hours[rows]
        for cells in self.details.values():
            is_open = self.is_idle[rows] | pd.isna(cells[rows]) | (cells[rows] == "")
            cells[rows[is_open]] = cells[cover.last]

    def _receiving_rows(self, head: str, cover: Cover) -> list[int]:
        """Return the last row, and those with no figure of their own. A negative figure is a correction, and stays."""
        values = self.numbers[head]
        if not values[cover.last] >= 0:
            return []
        empty_rows = [row for row in range(cover.first, cover.last) if not abs(values[row]) > 0]
        return [*empty_rows, cover.last]

    def _shares(self, rows: list[int], weights: _Weights) -> Array:
        """A figure that no interval's movement explains goes by time, or else stays on its own row."""
        hours = self.hours[rows]
        stopped_h = np.minimum(np.nansum([self.numbers[head][rows] for head in _STOPPED_HOURS], axis=0), hours)
        by_movement_h = (hours - stopped_h) * np.take(weights, self.movement[rows])
        for weighted_h in (by_movement_h + stopped_h * weights[Movement.ANCHOR], hours):
            if weighted_h.sum() > 1e-9:
                return weighted_h / weighted_h.sum()
        return np.append(np.zeros(len(rows) - 1), 1.0)

    def _rest(self, head: str, cover: Cover) -> float:
        """Return the last row's figure, less those that the rows before it have of their own."""
        values = self.numbers[head]
        return round(float(values[cover.last] - np.fmax(values[cover.first : cover.last], 0.0).sum()), 9)


def _fill_intervals_h(amount_h: float, hours: Array, movement: Indices, order: tuple[Movement, ...]) -> Array:
    """Hours that do not fit stay on their own row, where a check finds them."""
    filled_h = np.zeros(len(hours))
    for kind in order:
        room_h = np.where(movement == kind, hours, 0.0)
        if room_h.sum() > 0:
            taken_h = min(amount_h, room_h.sum())
            filled_h += room_h * taken_h / room_h.sum()
            amount_h -= taken_h
    filled_h[-1] += amount_h
    return filled_h

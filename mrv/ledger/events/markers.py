"""Sharing a row's figures among the marker rows that it covers, so that each row has those of its own interval."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, divide
from mrv.findings import Finding, catalogue, finding_at
from mrv.frames import Row, array_of, names_of, widened
from mrv.ledger.events.covers import Cover, Timeline, Witness, find_covers, find_fuel_covers
from mrv.ledger.events.movement import Movement, movements
from mrv.records.fuels import Fuels
from mrv.records.log.columns import FuelColumn
from mrv.records.log.fuel import fuel_columns
from mrv.records.log.values import logged
from mrv.records.schema import ELECTRICAL_LOADS
from mrv.times import hours_between, spoken

STATED_HOURS = "Time_Since_Previous_Report"
_INSTANT_H = 1 / 60  # events of one minute are set a second apart

# The weight of an hour at berth, at anchor, manoeuvring and on passage. Power goes with the cube of the speed.
_Weights = tuple[float, float, float, float]
_BY_TIME: _Weights = (1, 1, 1, 1)
_BY_SPEED: _Weights = (0, 0, 0.5, 1)
_BY_POWER: _Weights = (0, 0, 0.125, 1)
_AT_BERTH: _Weights = (1, 0, 0, 0)
_AMOUNTS = {
    **dict.fromkeys(("Distance", "Distance_Ice", "Distance_Through_Water"), _BY_SPEED),
    **dict.fromkeys(("Shore_Side_Electricity_Reception", "Discharge_Pump_Work"), _AT_BERTH),
    **dict.fromkeys(("Reefer_Work", "Cargo_Cooling_Work", "CO2_Captured"), _BY_TIME),
    "ME_1_Work": _BY_POWER,
}
# Hours fill the intervals of the first movement, and what is left goes to the next.
_UNDER_WAY = (Movement.PASSAGE, Movement.MANOEUVRING, Movement.ANCHOR, Movement.BERTH)
_STOPPED = (Movement.ANCHOR, Movement.MANOEUVRING, Movement.PASSAGE, Movement.BERTH)
_HOURS = {
    "Time_Elapsed_Sailing": _UNDER_WAY,
    "Time_Elapsed_Ice": _UNDER_WAY,
    "Time_Elapsed_Anchoring": _STOPPED,
    "Time_Elapsed_Drifting": _STOPPED,
    "Time_Elapsed_Maneuvering": (Movement.MANOEUVRING, Movement.PASSAGE, Movement.BERTH, Movement.ANCHOR),
    "Time_Elapsed_Loading_Unloading": tuple(Movement),
}
_STOPPED_HOURS = ("Time_Elapsed_Anchoring", "Time_Elapsed_Drifting")
_LOAD_DETAILS = [f"{load}_{name}" for load in ELECTRICAL_LOADS for name in ("SFOC", "Fuel_Type", "Fuel_BDN")]


def with_shared_figures(events: pd.DataFrame, fuels: Fuels, findings: list[Finding]) -> pd.DataFrame:
    """The events with `reported_on`: the position of the row on which each one's figures were entered."""
    burnt = [column for column in fuel_columns(events, fuels) if column.role != "stock"]
    return _with_shared_fuel(events, _with_markers_shared(events, burnt, findings), burnt, findings)


def _is_daily_report(kinds: np.ndarray) -> Mask:
    return np.array([not kind or "noon" in kind or "daily" in kind for kind in kinds.tolist()], bool)


def _with_shared_fuel(
    entered: pd.DataFrame, events: pd.DataFrame, burnt: list[FuelColumn], findings: list[Finding]
) -> pd.DataFrame:
    """For a log whose events have their own distance, while the fuel is given only once a day."""
    if not burnt:
        return events
    tonnes = np.array([array_of(entered, column.name, np.float64) for column in burnt])
    lacks_fuel = np.isnan(tonnes).all(axis=0)
    has_only_distance = lacks_fuel & ~np.isnan(array_of(entered, "Distance"))
    if not has_only_distance[1:].any():
        return events
    times, kinds = array_of(events, "time"), array_of(events, "kind")
    hours = hours_between(np.append(times[:1], times[:-1]), times)
    distance_nm = np.maximum(np.nan_to_num(array_of(events, "Distance")), 0.0)
    is_engine = np.array([column.user == "ME" for column in burnt])
    is_auxiliary = np.array([column.role == "consumption" for column in burnt]) & ~is_engine
    engine_t = np.nansum(tonnes[is_engine], axis=0)
    # Power goes with the cube of the speed.
    propulsion = distance_nm * divide(distance_nm, hours) ** 2
    witnesses = (Witness(np.nansum(tonnes[is_auxiliary], axis=0), hours), Witness(engine_t, distance_nm))
    stated_h = array_of(entered, STATED_HOURS)
    timeline = Timeline(hours, stated_h, lacks_fuel, lacks_fuel, _is_daily_report(kinds), witnesses)

    sharing = Sharing(entered, burnt, hours, np.full(len(hours), Movement.PASSAGE), lacks_fuel)
    reported_on = array_of(events, "reported_on").copy()
    is_shared = np.zeros(len(hours), bool)
    for cover in find_fuel_covers(timeline, has_only_distance):
        leaves_no_engine = engine_t.any() and not engine_t[cover.last] and distance_nm[cover.rows].any()
        # The next row may reach back with its distance too, and then it has been shared already.
        if leaves_no_engine or not np.isnan([array_of(events, c.name)[cover.first] for c in burnt]).all():
            continue
        sharing.share_fuel(cover, propulsion)
        is_shared[cover.rows], reported_on[cover.rows] = True, cover.last
        if cover.is_guess:
            findings += _remarks(events, cover, sharing)
    if not is_shared.any():
        return events
    columns = sharing.columns()
    names = (STATED_HOURS, *sharing.details, *(column.name for column in burnt))
    shared = {name: np.where(is_shared, columns[name], array_of(events, name)) for name in names}
    return widened(events, **shared, reported_on=reported_on)


def _with_markers_shared(events: pd.DataFrame, burnt: list[FuelColumn], findings: list[Finding]) -> pd.DataFrame:
    reported_on = np.arange(len(events))
    figures = np.array([array_of(events, name, np.float64) for name in ("Distance", *(c.name for c in burnt))])
    times, stated_h = array_of(events, "time"), array_of(events, STATED_HOURS)
    hours = hours_between(np.append(times[:1], times[:-1]), times)
    is_blank, is_idle = np.isnan(figures).all(axis=0), ~(np.abs(figures) > 0).any(axis=0)
    if not (is_blank[1:].any() or (stated_h > hours + _INSTANT_H)[1:].any()):
        return widened(events, reported_on=reported_on)

    kinds = array_of(events, "kind")
    movement = movements(kinds, is_idle)
    auxiliary = [False, *(column.role == "consumption" and column.user != "ME" for column in burnt)]
    has_stopped = np.any([array_of(events, name) > 0 for name in _STOPPED_HOURS], axis=0)
    witnesses = (
        Witness(np.where(has_stopped, np.nan, figures[0]), hours * np.take(_BY_SPEED, movement)),
        Witness(np.nansum(figures[auxiliary], axis=0), hours),
    )
    covers = find_covers(Timeline(hours, stated_h, is_blank, is_idle, _is_daily_report(kinds), witnesses))
    if not covers:
        return widened(events, reported_on=reported_on)

    sharing = Sharing(events, burnt, np.where(hours < _INSTANT_H, 0.0, hours), movement, is_idle)
    for cover in covers:
        if sharing.is_possible(cover):
            sharing.share(cover)
            reported_on[cover.rows] = np.where(is_idle[cover.rows], cover.last, reported_on[cover.rows])
            findings += _remarks(events, cover, sharing)
    return widened(events, **sharing.columns(), reported_on=reported_on)


@dataclass
class Sharing:
    events: pd.DataFrame
    burnt: list[FuelColumn]
    hours: Array
    movement: Indices
    is_idle: Mask

    def __post_init__(self) -> None:
        heads = names_of(self.events)
        self.weights = {name: weights for name, weights in _AMOUNTS.items() if name in heads}
        self.weights |= {column.name: _BY_POWER if column.user == "ME" else _BY_TIME for column in self.burnt}
        self.numbers = {name: logged(self.events, name) for name in (*self.weights, *_HOURS, STATED_HOURS)}
        companions = {column.companion.lower() for column in self.burnt}
        self.details = {
            name: array_of(self.events, name).copy()
            for name in heads
            if name.lower() in companions or name in _LOAD_DETAILS
        }

    def is_possible(self, cover: Cover) -> bool:
        """A row cannot include the figures of the rows before it, if theirs are larger than its own."""
        names = ("Distance", *(column.name for column in self.burnt))
        has_time = self.hours[cover.rows].sum() > 0
        return has_time and not any(self.numbers[name][cover.last] > 0 > self._rest(name, cover) for name in names)

    def share(self, cover: Cover) -> None:
        rows = np.arange(cover.first, cover.last + 1)
        for name, order in _HOURS.items():
            takers = self._takers(name, rows)
            if len(takers):
                rest_h = max(self._rest(name, cover), 0.0)
                self.numbers[name][takers] = _filled_h(rest_h, self.hours[takers], self.movement[takers], order)
        for name, weights in self.weights.items():
            takers = self._takers(name, rows)
            if len(takers):
                self.numbers[name][takers] = max(self._rest(name, cover), 0.0) * self._shares(takers, weights)
        self._close(cover)

    def share_fuel(self, cover: Cover, propulsion: Array) -> None:
        """The main engine's by `propulsion`, and the rest by time."""
        for column in self.burnt:
            by_engine = column.user == "ME" and propulsion[cover.rows].any()
            weights = propulsion[cover.rows] if by_engine else self.hours[cover.rows]
            tonnes = self.numbers[column.name]
            if tonnes[cover.last] >= 0:
                tonnes[cover.rows] = tonnes[cover.last] * weights / weights.sum()
        self._close(cover)

    def _close(self, cover: Cover) -> None:
        rows = np.arange(cover.first, cover.last + 1)
        self.numbers[STATED_HOURS][rows] = self.hours[rows]
        for cells in self.details.values():
            is_open = self.is_idle[rows] | pd.isna(cells[rows]) | (cells[rows] == "")
            cells[rows[is_open]] = cells[cover.last]

    def _takers(self, name: str, rows: Indices) -> Indices:
        """The last row, and those with no figure of their own. A negative figure is a correction, and stays."""
        values = self.numbers[name][rows]
        if not values[-1] >= 0:
            return rows[:0]
        return np.append(rows[:-1][~(np.abs(values[:-1]) > 0)], rows[-1])

    def _shares(self, rows: Indices, weights: _Weights) -> Array:
        """A figure that no interval's movement explains goes by time, or else stays on its own row."""
        hours = self.hours[rows]
        stopped_h = np.minimum(np.nansum([self.numbers[name][rows] for name in _STOPPED_HOURS], axis=0), hours)
        by_movement_h = (hours - stopped_h) * np.take(weights, self.movement[rows])
        for weighted_h in (by_movement_h + stopped_h * weights[Movement.ANCHOR], hours):
            if weighted_h.sum() > 1e-9:
                return weighted_h / weighted_h.sum()
        return np.append(np.zeros(len(rows) - 1), 1.0)

    def _rest(self, name: str, cover: Cover) -> float:
        values = self.numbers[name]
        return round(float(values[cover.last] - np.nansum(np.maximum(values[cover.first : cover.last], 0.0))), 9)

    def columns(self) -> dict[str, np.ndarray]:
        columns = dict(self.details)
        for name, values in self.numbers.items():
            cells = array_of(self.events, name)
            if cells.dtype == object:  # observations are kept as text
                is_changed = ~np.isnan(values) & (values != logged(self.events, name))
                columns[name] = np.where(is_changed, values.astype(str).astype(object), cells)
            else:
                columns[name] = values
        return columns


def _filled_h(amount_h: float, hours: Array, movement: Indices, order: tuple[Movement, ...]) -> Array:
    """Hours that do not fit stay on their own row, where a check finds them."""
    filled_h = np.zeros(len(hours))
    for kind in order:
        room_h = hours * (movement == kind)
        if room_h.sum() > 0:
            taken_h = min(amount_h, room_h.sum())
            filled_h += room_h * taken_h / room_h.sum()
            amount_h -= taken_h
    filled_h[-1] += amount_h
    return filled_h


def _remarks(events: pd.DataFrame, cover: Cover, sharing: Sharing) -> list[Finding]:
    row = Row(events, cover.last)
    since = spoken(array_of(events, "time")[cover.first - 1])
    earlier = slice(cover.first, cover.last)
    names = [column.name for column in sharing.burnt if column.role == "consumption"]
    stake_t = float(sum(np.nansum(sharing.numbers[name][earlier]) for name in names))
    if not sharing.is_idle[earlier].all():
        message = (
            f"This row's hours and figures reach back to {since}, over a row that has figures of its own. They count "
            "once. Correct this row, so that it covers only the time since the row before."
        )
        return [finding_at(row, catalogue.ROWS_OVERLAP, "warning", message, at_stake_t=stake_t)]
    if cover.is_guess:
        message = (
            f"The row before has no figures. We assume that this row's figures cover all the time since {since}. "
            f"Give {STATED_HOURS} on this row, or enter the missing figures."
        )
        return [finding_at(row, catalogue.MARKER_ASSUMED, "warning", message, at_stake_t=stake_t)]
    return []

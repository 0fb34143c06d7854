"""Rows that report for less time than has passed, because the reports before them are missing."""

from datetime import datetime

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask, Times, median
from mrv.frames import array_of, widened
from mrv.ledger.events.markers import STATED_HOURS
from mrv.ledger.events.misdated import disturbed_events, misdated_rows
from mrv.records.fuels import Fuels
from mrv.records.log.fuel import fuel_columns
from mrv.records.schema import TIME_ASSUMED
from mrv.records.settings.thresholds import Thresholds
from mrv.records.ship_records import Records
from mrv.times import TIME, hours_between

REPORTED_SINCE = "reported_since"
_LEAST_MISSING_H = 2.5  # more than a change of the ship's clocks
_DAY_H, _NEAREST_ROWS, _FEWEST_ROWS, _DAILY_SHARE = 24.0, 5, 5, 0.8
_NEAR = 1.3
# The generators run at much the same rate whatever the ship does, so their word counts double.
_GENERATORS_WEIGHT = 2.0


def with_missing_reports(events: pd.DataFrame, records: Records, fuels: Fuels) -> pd.DataFrame:
    """The events with `reported_since`: where a row's figures begin, if that is after the row before; else NaT."""
    times, limits = array_of(events, "time"), records.ship.checks
    hours = hours_between(np.append(times[:1], times[:-1]), times)
    since = np.full(len(times), None, TIME)
    candidates = _short_rows(events, hours, limits)
    if candidates.any():
        candidates &= ~disturbed_events(misdated_rows(records.log, times, limits), times)
        rates = _Rates(events, fuels, hours, ~candidates, limits)
        for row in np.flatnonzero(candidates).tolist():
            if (covered_h := rates.covered_h(row)) is not None:
                since[row] = times[row] - np.timedelta64(max(round(covered_h * 3600), 60), "s")
    return widened(events, **{REPORTED_SINCE: since})


def gap_ends(events: pd.DataFrame) -> list[datetime]:
    since = array_of(events, REPORTED_SINCE)
    return since[~np.isnat(since)].tolist()


def reported_hours(events: pd.DataFrame, start: Times, end: Times, event: np.ndarray) -> Array:
    """Of spans that each lie within one event's interval: the hours for which that row reports."""
    return np.maximum(hours_between(np.fmax(start, array_of(events, REPORTED_SINCE)[event]), end), 0.0)


def _short_rows(events: pd.DataFrame, hours: Array, limits: Thresholds) -> Mask:
    stated_h = array_of(events, STATED_HOURS)
    missing_h = np.where(stated_h > 0, hours - stated_h, 0.0)
    missing_h[0] = 0.0
    # A mistyped time takes from one interval just what it gives to the next.
    cancels = np.abs(missing_h[:-1] + missing_h[1:]) <= limits.clock_h
    is_short = (missing_h >= _LEAST_MISSING_H) & ~np.append(cancels, False) & ~np.append(False, cancels)
    if len(hours) > _FEWEST_ROWS and np.mean(hours[1:] <= limits.daily_interval_h) >= _DAILY_SHARE:
        is_short |= ~(stated_h > 0) & (hours > limits.daily_interval_h + _LEAST_MISSING_H)
    if TIME_ASSUMED in events:
        # The clock says little of a row that came with only a date.
        is_short &= (array_of(events, TIME_ASSUMED) == "") | (hours > limits.longest_interval_h)
    return is_short


class _Rates:
    """How long a row's figures would take, at the rates of the sound rows around it."""

    def __init__(self, events: pd.DataFrame, fuels: Fuels, hours: Array, is_sound: Mask, limits: Thresholds) -> None:
        self.hours, self.stated_h, self.limits = hours, array_of(events, STATED_HOURS), limits
        self.is_sound = is_sound & (hours >= 1)
        distance_nm = array_of(events, "Distance")
        self.is_moving = distance_nm > 0
        has_stopped = (array_of(events, "Time_Elapsed_Anchoring") > 0) | (array_of(events, "Time_Elapsed_Drifting") > 0)
        generators_t, engine_t = np.zeros(len(hours)), np.zeros(len(hours))
        for column in fuel_columns(events, fuels):
            if column.role == "consumption" and not column.one_engine and column.user in ("AE", "ME"):
                burnt_t = generators_t if column.user == "AE" else engine_t
                burnt_t += np.nan_to_num(array_of(events, column.name, np.float64))
        travelled = np.where(has_stopped, np.nan, distance_nm if self.is_moving.any() else engine_t)
        self.witnesses = ((generators_t, _GENERATORS_WEIGHT), (travelled, 1.0))

    def covered_h(self, row: int) -> float | None:
        """None if the row covers all the time since the row before."""
        clock_h, stated_h = float(self.hours[row]), float(self.stated_h[row])
        needed = self._needed_h(row)
        if not stated_h > 0:
            return _one_day_h([needed_h for needed_h, _ in needed], clock_h)
        if not needed:
            # With nothing to judge by, the row's word is taken only where a daily report was due.
            return stated_h if clock_h > self.limits.daily_interval_h else None
        vote = sum(
            weight * (abs(np.log(needed_h / clock_h)) - abs(np.log(needed_h / stated_h))) for needed_h, weight in needed
        )
        return stated_h if vote > 0 else None

    def _needed_h(self, row: int) -> list[tuple[float, float]]:
        """By each witness, with its weight."""
        needed = []
        for amounts, weight in self.witnesses:
            alike = np.flatnonzero(self.is_sound & (amounts > 0) & (self.is_moving == self.is_moving[row]))
            if amounts[row] > 0 and len(alike):
                nearest = alike[np.argsort(np.abs(alike - row), kind="stable")[:_NEAREST_ROWS]]
                needed.append((float(amounts[row]) / median(amounts[nearest] / self.hours[nearest]), weight))
        return needed


def _one_day_h(needed_h: list[float], clock_h: float) -> float | None:
    """A row of a daily log that states no hours covers a day or less, if all of its figures say so."""
    if not needed_h or max(needed_h) > min(_DAY_H * _NEAR, clock_h / _NEAR):
        return None
    return _DAY_H if max(needed_h) > _DAY_H / _NEAR else max(needed_h)

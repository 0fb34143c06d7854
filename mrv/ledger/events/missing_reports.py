"""Rows that report for less time than has passed, because the reports before them are missing."""

from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from mrv.arrays import Array, Indices, Mask, Times
from mrv.ledger.events.misdated import disturbed_events, misdated_rows
from mrv.records.fuels import Fuels
from mrv.records.log.fuel import fuel_columns
from mrv.records.log.table import Events
from mrv.records.settings.thresholds import Thresholds
from mrv.records.ship_records import Records
from mrv.times import hours_between

_LEAST_MISSING_H = 2.5  # This is more than a change of the ship's clocks.
_DAY_H = 24.0
_NEAREST_ROWS = 5
_FEWEST_ROWS = 5
_DAILY_SHARE = 0.8  # A log is kept daily if this share of its rows covers a day or less.
_NEAR = 1.3  # Two times are about the same if they differ by less than this factor.
# The generators run at much the same rate whatever the ship does, so their fuel counts double as a witness.
_GENERATORS_WEIGHT = 2.0


def with_missing_reports(events: Events, records: Records, fuels: Fuels) -> Events:
    """Set `reported_since` on each row whose figures begin later than the row before."""
    limits = records.ship.checks
    is_suspect = _is_short_of_the_clock(events, limits)
    if not is_suspect.any():
        return events
    is_suspect &= ~disturbed_events(misdated_rows(records.log, events.time, limits), events.time)
    rates = _UsualRates(events, fuels, ~is_suspect, limits)
    reported_since = events.reported_since.copy()
    for row in np.flatnonzero(is_suspect).tolist():
        covered_h = rates.covered_h(row)
        if covered_h is not None:
            reported_since[row] = events.time[row] - np.timedelta64(max(round(covered_h * 3600), 60), "s")
    return replace(events, reported_since=reported_since)


def gap_ends(events: Events) -> list[datetime]:
    """Return the times at which the reports begin again."""
    return events.reported_since[~np.isnat(events.reported_since)].tolist()


def reported_hours(events: Events, start: Times, end: Times, event: Indices) -> Array:
    """Return the hours of each span that its event reports for. Each span lies within that event's interval."""
    return np.maximum(hours_between(np.fmax(start, events.reported_since[event]), end), 0.0)


def _is_short_of_the_clock(events: Events, limits: Thresholds) -> Mask:
    hours, has_stated_hours = events.clock_h, events.stated_h > 0
    missing_h = np.where(has_stated_hours, hours - events.stated_h, 0.0)
    missing_h[0] = 0.0
    # A mistyped time takes from one interval just what it gives to the next.
    cancels_next = np.abs(missing_h[:-1] + missing_h[1:]) <= limits.clock_h
    is_short = (missing_h >= _LEAST_MISSING_H) & ~np.append(cancels_next, False) & ~np.append(False, cancels_next)
    is_daily_log = len(hours) > _FEWEST_ROWS and np.mean(hours[1:] <= limits.daily_interval_h) >= _DAILY_SHARE
    if is_daily_log:
        is_short |= ~has_stated_hours & (hours > limits.daily_interval_h + _LEAST_MISSING_H)
    # The clock says little of a row that came with only a date.
    return is_short & (~events.is_time_assumed | (hours > limits.longest_interval_h))


class _Vote(NamedTuple):
    """The hours that one of a row's figures would take, and the weight of that figure as a witness."""

    needed_h: float
    weight: float


class _UsualRates:
    """Judges how long a row's figures would take, at the rates of the sound rows around it."""

    def __init__(self, events: Events, fuels: Fuels, is_sound: Mask, limits: Thresholds) -> None:
        self.events = events
        self.limits = limits
        self.is_sound = is_sound & (events.clock_h >= 1)
        self.is_moving = events.distance_nm > 0
        burnt_t = {"AE": np.zeros(len(events)), "ME": np.zeros(len(events))}
        for column in fuel_columns(events.fuel_t, fuels):
            if column.role == "consumption" and not column.one_engine and column.user in burnt_t:
                burnt_t[column.user] += np.nan_to_num(events.fuel_t[column.name])
        # In a log without distances, the main engine's fuel shows how long the ship sailed.
        travelled = events.distance_nm if self.is_moving.any() else burnt_t["ME"]
        has_stopped = (events.anchoring_h > 0) | (events.drifting_h > 0)
        self.witnesses = ((burnt_t["AE"], _GENERATORS_WEIGHT), (np.where(has_stopped, np.nan, travelled), 1.0))

    def covered_h(self, row: int) -> float | None:
        """Return the hours that the row covers, or None if it covers all the time since the row before."""
        clock_h, stated_h = float(self.events.clock_h[row]), float(self.events.stated_h[row])
        votes = self._votes(row)
        if not stated_h > 0:
            return _one_day_h(votes, clock_h)
        if not votes:
            # With nothing to judge by, the stated hours are believed only where a daily report was due.
            return stated_h if clock_h > self.limits.daily_interval_h else None
        for_stated_hours = 0.0
        for needed_h, weight in votes:
            for_stated_hours += weight * (abs(np.log(needed_h / clock_h)) - abs(np.log(needed_h / stated_h)))
        return stated_h if for_stated_hours > 0 else None

    def _votes(self, row: int) -> list[_Vote]:
        votes = []
        for amounts, weight in self.witnesses:
            like_rows = np.flatnonzero(self.is_sound & (amounts > 0) & (self.is_moving == self.is_moving[row]))
            if amounts[row] > 0 and len(like_rows):
                nearest = like_rows[np.argsort(np.abs(like_rows - row), kind="stable")[:_NEAREST_ROWS]]
                usual_rate = np.median(amounts[nearest] / self.events.clock_h[nearest])
                votes.append(_Vote(float(amounts[row] / usual_rate), weight))
        return votes


def _one_day_h(votes: list[_Vote], clock_h: float) -> float | None:
    """A row of a daily log that states no hours covers a day or less, if all of its figures say so."""
    if not votes:
        return None
    longest_h = max(vote.needed_h for vote in votes)
    if longest_h > min(_DAY_H * _NEAR, clock_h / _NEAR):
        return None
    return _DAY_H if longest_h > _DAY_H / _NEAR else longest_h

"""Mistyped dates, known from a row's place in its file."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, Times
from mrv.records.settings.thresholds import Thresholds
from mrv.times import hours_between, moment

_NEXT_TO = timedelta(days=3)  # Neighbouring rows are at most this far apart.
_DISORDER_SHARE = 0.15  # A file is not kept in order if more of its steps than this go against its order.
_MOST_ROWS = 40  # So many rows may have the same slip, as when January is given the old year.

_Dates = tuple[datetime, ...]


@dataclass(frozen=True)
class Misdated:
    """Rows that follow one another in a file. `first` is a position in the Records' log."""

    first: int
    typed: _Dates
    likely: _Dates


def misdated_rows(log: pd.DataFrame, event_times: Times, limits: Thresholds) -> list[Misdated]:
    """Find the runs of rows in the Records' log that would fit their place in the file with another date."""
    times, files = log["time"].to_numpy(), log["file"].to_numpy()
    stated_h = log["Time_Since_Previous_Report"].to_numpy()
    slips = []
    for rows in np.split(np.arange(len(log)), np.flatnonzero(files[1:] != files[:-1]) + 1):
        steps = np.diff(times[rows]).astype(np.int64)
        back_count, forward_count = (steps < 0).sum(), (steps > 0).sum()
        if min(back_count, forward_count) > len(rows) * _DISORDER_SHARE:
            continue  # In a file that is not kept in order, a row's place says nothing.
        if back_count > forward_count:
            rows = rows[::-1]  # The newest row stands first.
        for first, last, likely in _File(times[rows], stated_h[rows], event_times, limits).slips():
            typed = tuple(map(moment, times[rows[first : last + 1]]))
            slips.append(Misdated(int(rows[first]), typed, likely))
    return slips


def disturbed_events(slips: list[Misdated], times: Times) -> Mask:
    is_disturbed = np.zeros(len(times), bool)
    for slip in slips:
        is_disturbed[disturbed_by(slip, times)] = True
    return is_disturbed


def disturbed_by(slip: Misdated, times: Times) -> Indices:
    """Return the events whose intervals are wrong, both where the rows stand and where they belong."""
    moments = np.array([*slip.typed, *slip.likely], times.dtype)
    events = np.union1d(np.searchsorted(times, moments, "left"), np.searchsorted(times, moments, "right"))
    return events[events < len(times)]


class _File:
    """The rows of one file, the oldest first. A jump is a step from one row to the next that is not a usual one."""

    def __init__(self, times: Times, stated_h: Array, event_times: Times, limits: Thresholds) -> None:
        self.times = times
        self.stated_h = stated_h
        self.event_times = event_times
        self.limits = limits
        self.steps_h = hours_between(times[:-1], times[1:])
        self.jumps: list[int] = np.flatnonzero(
            (self.steps_h <= 0) | (self.steps_h > limits.longest_interval_h)
        ).tolist()

    def slips(self) -> list[tuple[int, int, _Dates]]:
        """Return the first and last row of each misdated run, with its likely times."""
        if not self.jumps:
            return []
        inner_slips = self._inner_slips()
        slips = list(inner_slips)
        first_jump, last_jump, last_row = self.jumps[0], self.jumps[-1], len(self.times) - 1
        longest_run = min(_MOST_ROWS, last_row // 2)

        is_start_free = not inner_slips or inner_slips[0][0] > first_jump + 1
        if is_start_free and self._is_far(first_jump) and first_jump < longest_run:
            neighbour = moment(self.times[first_jump + 1])
            if likely := self._likely_at_an_end(self.times[: first_jump + 1], -1, neighbour - _NEXT_TO, neighbour):
                slips.append((0, first_jump, likely))

        is_end_free = not inner_slips or inner_slips[-1][1] < last_jump
        if is_end_free and self._is_far(last_jump) and last_row - last_jump <= longest_run:
            neighbour = moment(self.times[last_jump])
            if likely := self._likely_at_an_end(self.times[last_jump + 1 :], 0, neighbour, neighbour + _NEXT_TO):
                slips.append((last_jump + 1, last_row, likely))
        return slips

    def _is_far(self, jump: int) -> bool:
        return bool(abs(self.steps_h[jump]) > self.limits.stray_days * 24)

    def _inner_slips(self) -> list[tuple[int, int, _Dates]]:
        # A run out of order has a step back, or none, at one of its ends. A long one has a jump at both.
        spans = set()
        for jump in self.jumps:
            if self.steps_h[jump] <= 0:
                spans |= {(jump, jump), (jump + 1, jump + 1)}
        for jump, next_jump in pairwise(self.jumps):
            if self.steps_h[jump] * self.steps_h[next_jump] < 0:
                spans.add((jump + 1, next_jump))

        slips = []
        last_sound_row = 0
        for first, last in sorted(spans):
            is_inside = first > last_sound_row and last < len(self.times) - 1
            if not is_inside or last - first >= _MOST_ROWS:
                continue
            if likely := self._likely_between_neighbours(first, last):
                slips.append((first, last, likely))
                last_sound_row = last + 1
        return slips

    def _likely_between_neighbours(self, first: int, last: int) -> _Dates:
        start, end = moment(self.times[first - 1]), moment(self.times[last + 1])
        typed = [moment(time) for time in self.times[first : last + 1]]
        if end - start > _NEXT_TO * (len(typed) + 1) or (start < typed[0] and typed[-1] < end):
            return ()
        # Neighbours that join without these rows show them to be late entries or corrections.
        if abs((end - start) / timedelta(hours=1) - self.stated_h[last + 1]) <= self.limits.clock_h:
            return ()
        options = list(_with_another_year_or_month(typed, start))
        if first == last and 0 < self.stated_h[first] < 24 * _NEXT_TO.days:
            by_stated_hours = start + timedelta(hours=self.stated_h[first])
            at_typed_time = datetime.combine(by_stated_hours.date(), typed[0].time())
            if abs(at_typed_time - by_stated_hours) <= timedelta(hours=self.limits.clock_h):
                options.append((at_typed_time,))
        for likely in options:
            if start < likely[0] and likely[-1] < end:
                return likely
        return ()

    def _likely_at_an_end(self, times: Times, inner_row: int, earliest: datetime, latest: datetime) -> _Dates:
        """With a neighbour on one side only, a run must be a year out, or else be one row far from all others."""
        typed = [moment(time) for time in times]
        is_alone = (np.abs(hours_between(self.event_times, times[0])) <= self.limits.stray_days * 24).sum() == 1
        for likely in _with_another_year_or_month(typed, earliest):
            is_free = not np.isin(np.array(likely, self.event_times.dtype), self.event_times).any()
            if earliest < likely[inner_row] < latest and is_free and (is_alone or likely[0].month == typed[0].month):
                return likely
        return ()


def _with_another_year_or_month(typed: list[datetime], near: datetime) -> Iterator[_Dates]:
    """Yield the times as they would be without a common slip. A date that does not exist is left out."""
    for year in (near.year, near.year + 1, near.year - 1):
        with suppress(ValueError):
            yield tuple(time.replace(year=year) for time in typed)
    for month in (near.month, near.month % 12 + 1):
        with suppress(ValueError):
            yield tuple(time.replace(month=month) for time in typed)
    if len(typed) == 1:
        with suppress(ValueError):
            yield (typed[0].replace(month=typed[0].day, day=typed[0].month),)

"""Mistyped dates, known from a row's place in its file."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, Times
from mrv.frames import array_of
from mrv.records.settings.thresholds import Thresholds
from mrv.times import hours_between, moment

_DAY = timedelta(days=1)
_NEXT_TO = 3 * _DAY
_DISORDER = 0.15  # the share of steps that go against the file's order
_MOST_ROWS = 40  # of one run with the same slip, as when January is given the old year


@dataclass(frozen=True)
class Misdated:
    """Rows that follow one another in a file. `first` is a position in the Records' log."""

    first: int
    typed: tuple[datetime, ...]
    likely: tuple[datetime, ...]


def misdated_rows(log: pd.DataFrame, logged: Times, limits: Thresholds) -> list[Misdated]:
    """`logged` are the times of the ledger's events."""
    times, files, hours = array_of(log, "time"), array_of(log, "file"), array_of(log, "Time_Since_Previous_Report")
    found = []
    for rows in np.split(np.arange(len(log)), np.flatnonzero(files[1:] != files[:-1]) + 1):
        steps = np.diff(times[rows]).astype(np.int64)
        back, forward = (steps < 0).sum(), (steps > 0).sum()
        if min(back, forward) > len(rows) * _DISORDER:
            continue  # in a file that is not kept in order, a row's place says nothing
        rows = rows[::-1] if back > forward else rows  # the newest may stand first
        for first, last, likely in _in_file(limits, logged, times[rows], hours[rows]):
            typed = tuple(map(moment, times[rows[first : last + 1]]))
            found.append(Misdated(int(rows[first]), typed, likely))
    return found


def _in_file(
    limits: Thresholds, logged: Times, times: Times, hours: Array
) -> Iterator[tuple[int, int, tuple[datetime, ...]]]:
    steps_h = hours_between(times[:-1], times[1:])
    jumps = np.flatnonzero((steps_h <= 0) | (steps_h > limits.longest_interval_h)).tolist()
    if not jumps:
        return
    # A run out of order has a step back, or none, at one of its ends. A long one has a jump at both.
    spans = {(row, row) for jump in jumps if steps_h[jump] <= 0 for row in (jump, jump + 1)}
    spans |= {(a + 1, b) for a, b in pairwise(jumps) if steps_h[a] * steps_h[b] < 0}
    taken, opening = -1, len(times)
    for first, last in sorted(spans):
        is_inside = first > max(taken, 0) and last < len(times) - 1 and last - first < _MOST_ROWS
        if is_inside and (likely := _between_neighbours(limits, times, hours, first, last)):
            taken, opening = last + 1, min(opening, first)
            yield first, last, likely
    stray_h = limits.stray_days * 24
    if (
        opening > jumps[0] + 1
        and abs(steps_h[jumps[0]]) > stray_h
        and jumps[0] < min(_MOST_ROWS, (len(times) - 1) // 2)
    ):
        neighbour = moment(times[jumps[0] + 1])
        if likely := _at_an_end(limits, logged, times[: jumps[0] + 1], -1, neighbour - _NEXT_TO, neighbour):
            yield 0, jumps[0], likely
    rest = len(times) - jumps[-1] - 1
    if taken <= jumps[-1] and abs(steps_h[jumps[-1]]) > stray_h and rest <= min(_MOST_ROWS, (len(times) - 1) // 2):
        neighbour = moment(times[jumps[-1]])
        if likely := _at_an_end(limits, logged, times[-rest:], 0, neighbour, neighbour + _NEXT_TO):
            yield jumps[-1] + 1, len(times) - 1, likely


def _between_neighbours(limits: Thresholds, times: Times, hours: Array, first: int, last: int) -> tuple[datetime, ...]:
    start, end, clock_h = moment(times[first - 1]), moment(times[last + 1]), limits.clock_h
    typed = [moment(time) for time in times[first : last + 1]]
    room = end - start
    # Neighbours that join without these rows show them to be late entries or corrections.
    if room > _NEXT_TO * (len(typed) + 1) or abs(room / timedelta(hours=1) - hours[last + 1]) <= clock_h:
        return ()
    if start < typed[0] and typed[-1] < end:
        return ()
    options = list(_with_another_year_or_month(typed, start))
    if first == last and 0 < hours[first] < 24 * _NEXT_TO.days:
        by_hours = start + timedelta(hours=hours[first])
        same_clock = datetime.combine(by_hours.date(), typed[0].time())
        options += [(same_clock,)] if abs(same_clock - by_hours) <= timedelta(hours=clock_h) else []
    return next((likely for likely in options if start < likely[0] and likely[-1] < end), ())


def _at_an_end(
    limits: Thresholds, logged: Times, times: Times, nearest: int, start: datetime, end: datetime
) -> tuple[datetime, ...]:
    """With a neighbour on one side only, a run must be a year out, and a lone row far from all others."""
    typed = [moment(time) for time in times]
    is_lone = (np.abs(hours_between(logged, times[0])) <= limits.stray_days * 24).sum() == 1
    for likely in _with_another_year_or_month(typed, start):
        is_free = not np.isin(np.array(likely, logged.dtype), logged).any()
        if start < likely[nearest] < end and is_free and (is_lone or likely[0].month == typed[0].month):
            return likely
    return ()


def _with_another_year_or_month(typed: list[datetime], near: datetime) -> Iterator[tuple[datetime, ...]]:
    changes = [{"year": near.year + step} for step in (0, 1, -1)]
    changes += [{"month": month} for month in (near.month, near.month % 12 + 1)]
    changes += [{"month": typed[0].day, "day": typed[0].month}] if len(typed) == 1 else []
    for change in changes:
        try:
            yield tuple(time.replace(**change) for time in typed)  # type: ignore[arg-type]
        except ValueError:
            continue


def disturbed_events(slips: list[Misdated], times: Times) -> Mask:
    disturbed = np.zeros(len(times), bool)
    for slip in slips:
        disturbed[disturbed_by(slip, times)] = True
    return disturbed


def disturbed_by(slip: Misdated, times: Times) -> Indices:
    moments = np.array([*slip.typed, *slip.likely], times.dtype)
    events = np.union1d(np.searchsorted(times, moments, "left"), np.searchsorted(times, moments, "right"))
    return events[events < len(times)]

"""Which rows of the log report for more than the time since the row before.

Many ships log an event as a marker, with a time and no figures. The next noon report then covers the whole day.
A row may also be added later, with figures of its own, in a day that the next report covers already.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from mrv.arrays import Array, Mask, median, runs

_ROUNDING_H = 0.25
_CLOCK_CHANGE_H = 1.0
_LONGEST_DAY_H = 26.0
_NEAREST_ROWS = 5
_HABIT_DAYS, _HABIT_SHARE = 3, 0.9
# A figure tells two times apart if one is this much longer than the other, and the figure is this near to one of them.
_CLEARLY_LONGER, _NEAR = 1.5, 1.25


class Fit(Enum):
    WHOLE_TIME = auto()
    OWN_TIME = auto()
    UNCLEAR = auto()


@dataclass(frozen=True)
class Witness:
    """A figure that grows steadily with its hours, such as the distance or the generators' fuel."""

    amounts: Array
    hours: Array


@dataclass(frozen=True)
class Timeline:
    """Each array has an item for each row of the log."""

    hours: Array  # by the clock, since the row before
    stated_h: Array
    is_blank: Mask  # no distance and no fuel are given
    is_idle: Mask  # they are blank or 0
    is_daily_report: Mask
    witnesses: tuple[Witness, ...]


@dataclass(frozen=True)
class Cover:
    """The figures of row `last` cover the intervals that end at the rows from `first` to `last`."""

    first: int
    last: int
    is_guess: bool = False

    @property
    def rows(self) -> slice:
        return slice(self.first, self.last + 1)


def find_covers(timeline: Timeline) -> list[Cover]:
    """The covers in order of time. They do not overlap."""
    stated = _by_stated_hours(timeline)
    is_taken = np.zeros(len(timeline.hours), bool)
    for cover in stated:
        is_taken[cover.rows] = True
    fits = {}
    for first, last_marker in runs(timeline.is_blank & (timeline.hours > 0)):
        cover = Cover(first, last_marker + 1)
        if cover.last < len(is_taken) and not is_taken[cover.rows].any():
            fits[cover] = _fit(timeline, cover, _CLEARLY_LONGER, _NEAR)

    covers = stated + [cover for cover, fit in fits.items() if fit is Fit.WHOLE_TIME]
    known_covers = len(covers)
    known_gaps = sum(fit is Fit.OWN_TIME for fit in fits.values())
    if known_covers >= known_gaps:
        for cover, fit in fits.items():
            if fit is Fit.UNCLEAR and _is_one_day_of_markers(timeline, cover):
                covers.append(Cover(cover.first, cover.last, is_guess=known_covers == 0))
    return sorted(covers, key=lambda cover: cover.last)


def find_fuel_covers(timeline: Timeline, has_distance: Mask) -> list[Cover]:
    """Rows whose fuel covers the events before them. Here a row is blank if it has no fuel."""
    hours, candidates = timeline.hours, []
    for first, last_event in runs(timeline.is_blank & (hours > 0)):
        cover = Cover(first, last_event + 1)
        is_of_events = has_distance[first : cover.last].any() and not timeline.is_daily_report[first : cover.last].any()
        if is_of_events and cover.last < len(hours):
            candidates.append(cover)
    is_habit = len(candidates) >= _HABIT_DAYS and timeline.is_blank[~timeline.is_daily_report].mean() >= _HABIT_SHARE
    covers = []
    for cover in candidates:
        says_so = abs(timeline.stated_h[cover.last] - hours[cover.rows].sum()) <= _ROUNDING_H
        is_one_day = hours[cover.rows].sum() <= _LONGEST_DAY_H
        fit = Fit.WHOLE_TIME if says_so or (is_habit and is_one_day) else _fit(timeline, cover, _CLEARLY_LONGER, _NEAR)
        if fit is Fit.WHOLE_TIME:
            covers.append(cover)
        elif fit is Fit.UNCLEAR and timeline.is_daily_report[cover.last] and _is_one_day_of_markers(timeline, cover):
            covers.append(Cover(cover.first, cover.last, is_guess=True))
    return covers


def _by_stated_hours(timeline: Timeline) -> list[Cover]:
    """Rows whose own hours reach back to an earlier row than the one before them."""
    elapsed_h = np.cumsum(timeline.hours)
    covers: list[Cover] = []
    for last in np.flatnonzero(timeline.stated_h > timeline.hours + 1e-6).tolist():
        if last < 2:
            continue
        miss_h = np.abs(elapsed_h[last] - elapsed_h[:last] - timeline.stated_h[last])
        # Of the events of one minute, the last opens the time.
        opening = int(np.flatnonzero(miss_h <= miss_h.min() + 1 / 120)[-1])
        cover = Cover(opening + 1, last)
        if cover.first == last or (covers and cover.first <= covers[-1].last):
            continue
        if timeline.is_idle[cover.first : last].all():
            is_covered = miss_h[opening] <= _CLOCK_CHANGE_H + _ROUNDING_H
        else:
            is_covered = miss_h[opening] <= _ROUNDING_H and _fit(timeline, cover, 1.0, np.inf) is Fit.WHOLE_TIME
        if is_covered:
            covers.append(cover)
    return covers


def _is_one_day_of_markers(timeline: Timeline, cover: Cover) -> bool:
    """A daily report with no figures is a gap, and so is the time that the next row's own hours leave out."""
    return bool(
        np.isnan(timeline.stated_h[cover.last])
        and not timeline.is_daily_report[cover.first : cover.last].any()
        and timeline.hours[cover.rows].sum() <= _LONGEST_DAY_H
    )


def _fit(timeline: Timeline, cover: Cover, clearly_longer: float, near: float) -> Fit:
    """Which time the last row's figures fit, at the rates of the plain rows around it."""
    is_plain = ~np.roll(timeline.is_blank, 1) & ~(timeline.stated_h > timeline.hours + _CLOCK_CHANGE_H)
    is_plain[cover.last] = False
    for witness in timeline.witnesses:
        amount = witness.amounts[cover.last]
        own_h, whole_h = witness.hours[cover.last], witness.hours[cover.rows].sum()
        plain = np.flatnonzero(is_plain & (witness.amounts > 0) & (witness.hours >= 1))
        if not (amount > 0 and whole_h > own_h * clearly_longer and len(plain)):
            continue
        nearest = plain[np.argsort(np.abs(plain - cover.last), kind="stable")[:_NEAREST_ROWS]]
        needed_h = amount / median(witness.amounts[nearest] / witness.hours[nearest])
        off_own, off_whole = _times_apart(needed_h, own_h), _times_apart(needed_h, whole_h)
        is_too_much_for_own_time = needed_h > max(own_h * _CLEARLY_LONGER, 1) and needed_h < whole_h * _CLEARLY_LONGER
        if off_whole < min(off_own, near) or (is_too_much_for_own_time and off_whole < off_own):
            return Fit.WHOLE_TIME
        if off_own < near:
            return Fit.OWN_TIME
    return Fit.UNCLEAR


def _times_apart(one_h: float, other_h: float) -> float:
    shorter_h, longer_h = sorted((one_h, other_h))
    return longer_h / shorter_h if shorter_h > 0 else np.inf

"""Which rows of the log report for more than the time since the row before.

Many ships log an event as a marker, with a time and no figures. The next noon report then covers the whole day.
A row may also be added later, with figures of its own, in a day that the next report covers already.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from mrv.arrays import Array, Mask, runs

_ROUNDING_H = 0.25
_CLOCK_CHANGE_H = 1.0
_LONGEST_DAY_H = 26.0
_NEAREST_ROWS = 5
_HABIT_DAYS = 3
_HABIT_SHARE = 0.9
# A figure tells two times apart if one is clearly longer than the other, and the figure is near to one of them.
_CLEARLY_LONGER = 1.5
_NEAR = 1.25


class _Fit(Enum):
    """Which time a row's figures fit."""

    WHOLE_COVER = auto()
    LAST_INTERVAL = auto()
    UNCLEAR = auto()


@dataclass(frozen=True)
class Witness:
    """A figure that grows steadily with its hours, such as the distance or the generators' fuel."""

    amounts: Array
    hours: Array


@dataclass(frozen=True)
class ReportedRows:
    """What each row of the log reports, and for which time."""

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


def find_covers(log: ReportedRows) -> list[Cover]:
    """Return the covers in order of time. They do not overlap."""
    covers = _covers_by_stated_hours(log)
    is_taken = np.zeros(len(log.hours), bool)
    for cover in covers:
        is_taken[cover.rows] = True

    unclear_covers = []
    gap_count = 0
    for cover in _runs_of_blank_rows(log):
        if is_taken[cover.rows].any():
            continue
        fit = _fit(log, cover)
        if fit is _Fit.WHOLE_COVER:
            covers.append(cover)
        elif fit is _Fit.LAST_INTERVAL:
            gap_count += 1
        elif _is_one_day_of_markers(log, cover):
            unclear_covers.append(cover)

    # Where the figures do not tell, the rest of the log shows whether its blank rows are markers or gaps.
    if len(covers) >= gap_count:
        is_guess = not covers
        covers += [Cover(cover.first, cover.last, is_guess) for cover in unclear_covers]
    return sorted(covers, key=lambda cover: cover.last)


def find_fuel_covers(log: ReportedRows, has_distance: Mask) -> list[Cover]:
    """Return the covers of rows whose fuel includes the events before them. Here a row is blank if it has no fuel."""
    candidates = []
    for cover in _runs_of_blank_rows(log):
        blank_rows = slice(cover.first, cover.last)
        if has_distance[blank_rows].any() and not log.is_daily_report[blank_rows].any():
            candidates.append(cover)
    is_habit = len(candidates) >= _HABIT_DAYS and log.is_blank[~log.is_daily_report].mean() >= _HABIT_SHARE

    covers = []
    for cover in candidates:
        whole_h = log.hours[cover.rows].sum()
        is_stated = abs(log.stated_h[cover.last] - whole_h) <= _ROUNDING_H
        if is_stated or (is_habit and whole_h <= _LONGEST_DAY_H):
            covers.append(cover)
            continue
        fit = _fit(log, cover)
        if fit is _Fit.WHOLE_COVER:
            covers.append(cover)
        elif fit is _Fit.UNCLEAR and log.is_daily_report[cover.last] and _is_one_day_of_markers(log, cover):
            covers.append(Cover(cover.first, cover.last, is_guess=True))
    return covers


def _runs_of_blank_rows(log: ReportedRows) -> list[Cover]:
    """Return each run of blank rows together with the row that follows it."""
    blank_runs = runs(log.is_blank & (log.hours > 0))
    return [Cover(first, last + 1) for first, last in blank_runs if last + 1 < len(log.hours)]


def _covers_by_stated_hours(log: ReportedRows) -> list[Cover]:
    """Return the covers of rows whose stated hours reach back to an earlier row than the one before them."""
    elapsed_h = np.cumsum(log.hours)
    covers: list[Cover] = []
    for last in np.flatnonzero(log.stated_h > log.hours + 1e-6).tolist():
        if last < 2:
            continue
        miss_h = np.abs(elapsed_h[last] - elapsed_h[:last] - log.stated_h[last])
        # Of the events of one minute, the last opens the time.
        opening = int(np.flatnonzero(miss_h <= miss_h.min() + 1 / 120)[-1])
        cover = Cover(opening + 1, last)
        if cover.first == last or (covers and cover.first <= covers[-1].last):
            continue
        if log.is_idle[cover.first : last].all():
            if miss_h[opening] <= _CLOCK_CHANGE_H + _ROUNDING_H:
                covers.append(cover)
        elif miss_h[opening] <= _ROUNDING_H and _fit(log, cover, clearly_longer=1.0, near=np.inf) is _Fit.WHOLE_COVER:
            covers.append(cover)
    return covers


def _is_one_day_of_markers(log: ReportedRows, cover: Cover) -> bool:
    """A daily report with no figures is a gap, and so is the time that the next row's stated hours leave out."""
    return bool(
        np.isnan(log.stated_h[cover.last])
        and not log.is_daily_report[cover.first : cover.last].any()
        and log.hours[cover.rows].sum() <= _LONGEST_DAY_H
    )


def _fit(log: ReportedRows, cover: Cover, clearly_longer: float = _CLEARLY_LONGER, near: float = _NEAR) -> _Fit:
    """Judge which time the last row's figures fit, at the rates of the ordinary rows around it."""
    is_ordinary = ~np.roll(log.is_blank, 1) & ~(log.stated_h > log.hours + _CLOCK_CHANGE_H)
    is_ordinary[cover.last] = False
    for witness in log.witnesses:
        amount = witness.amounts[cover.last]
        last_h, whole_h = witness.hours[cover.last], witness.hours[cover.rows].sum()
        ordinary_rows = np.flatnonzero(is_ordinary & (witness.amounts > 0) & (witness.hours >= 1))
        if not (amount > 0 and whole_h > last_h * clearly_longer and len(ordinary_rows)):
            continue
        nearest = ordinary_rows[np.argsort(np.abs(ordinary_rows - cover.last), kind="stable")[:_NEAREST_ROWS]]
        needed_h = amount / np.median(witness.amounts[nearest] / witness.hours[nearest])
        off_last, off_whole = _ratio(needed_h, last_h), _ratio(needed_h, whole_h)
        is_too_much_for_last = max(last_h * _CLEARLY_LONGER, 1) < needed_h < whole_h * _CLEARLY_LONGER
        if off_whole < off_last and (off_whole < near or is_too_much_for_last):
            return _Fit.WHOLE_COVER
        if off_last < near:
            return _Fit.LAST_INTERVAL
    return _Fit.UNCLEAR


def _ratio(one_h: float, other_h: float) -> float:
    """Return the longer of two times divided by the shorter."""
    shorter_h, longer_h = sorted((one_h, other_h))
    return longer_h / shorter_h if shorter_h > 0 else np.inf

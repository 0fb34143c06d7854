"""What a track says about any span of time: how well it covers it, the distance sailed, and where the ship lay still.

A fix is one tracked position, and a step leads from one fix to the next. Times are hours since the period's start.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from mrv.arrays import Array, Mask, runs
from mrv.law.sea_routes import Position, direct_nm
from mrv.times import Period, hours_between
from mrv.verification.track_file import Track
from mrv.verification.track_steps import UNDER_WAY_KN, impossible, pace_kn, steps

GAP_H = 7.0  # A longer step is a gap in the track. LRIT reports every six hours.
DENSE_H = 2.0  # A longer step may cut corners.
_THINNED_S = 300  # Fixes that are closer in time add the receiver's scatter to the distance.
# A ship that lies still may drift this fast, and may swing this far at anchor.
_STILL_KN, _SWING_NM = 0.5, 0.1
# Two stops that are this close in time and in place are one stop.
_BLIP_H, _BLIP_NM = 0.5, 1.0


@dataclass(frozen=True)
class Stop:
    start_h: float
    end_h: float
    position: Position


class Tally:
    """Adds up an amount per step over any span. A step that lies partly in the span counts by its share of time."""

    def __init__(self, edges_h: Array, amounts: Array) -> None:
        self._edges_h, self._sums = edges_h, np.append(0.0, np.cumsum(amounts))

    def within(self, start_h: float, end_h: float) -> float:
        if end_h <= start_h or len(self._edges_h) < 2:
            return 0.0
        before, after = np.interp([start_h, end_h], self._edges_h, self._sums)
        return float(after - before)


class Movement:
    """The ship's movement during one period, as the track shows it."""

    def __init__(self, track: Track, period: Period) -> None:
        self.period = period
        self.end_h = float(self.hours_at(np.datetime64(period.end)))
        at_h = self.hours_at(track.time)
        self.positions = int(period.holds(track.time).sum())
        # The positions just outside the period close its first and last steps.
        near = np.flatnonzero((at_h >= -GAP_H) & (at_h <= self.end_h + GAP_H))
        time_slot = np.round(at_h[near] * 3600) // _THINNED_S
        kept = near[np.diff(time_slot, prepend=-np.inf) > 0]
        self.at_h, self.speed_kn = at_h[kept], track.speed_kn[kept]
        self._latitude_deg, self._longitude_deg = track.latitude_deg[kept], track.longitude_deg[kept]

        hours, apart_nm = steps(track.time[kept], self._latitude_deg, self._longitude_deg)
        self.pace_kn = pace_kn(hours, apart_nm)
        broken = impossible(hours, apart_nm, self.pace_kn)
        covered = (hours <= GAP_H) & ~broken
        self.step_nm = np.where(broken, 0.0, apart_nm)
        # A ferry can be back where it was, and then only its speed shows that it has moved.
        under_way = np.fmax(self.speed_kn[:-1], self.speed_kn[1:]) > UNDER_WAY_KN
        still = covered & (apart_nm <= _SWING_NM + _STILL_KN * hours) & ~under_way
        dense = covered & (hours <= DENSE_H)

        self.run_nm = Tally(self.at_h, self.step_nm)
        self.covered_h = Tally(self.at_h, np.where(covered, hours, 0.0))
        self.moving_h = Tally(self.at_h, np.where(covered & ~still, hours, 0.0))
        self.certain_h = Tally(self.at_h, np.where(dense | still, hours, 0.0))
        self.uncertain_nm = Tally(self.at_h, np.where(dense | still, 0.0, self.step_nm))
        self.stops = self._stops(still)

    def hours_at(self, time: Any) -> Array:
        return hours_between(np.datetime64(self.period.start), time)

    def time_at(self, at_h: float) -> datetime:
        return self.period.start + timedelta(seconds=round(at_h * 3600))

    def position(self, fix: int) -> Position:
        return float(self._latitude_deg[fix]), float(self._longitude_deg[fix])

    def fixes(self, start_h: float, end_h: float) -> range:
        return range(np.searchsorted(self.at_h, start_h), np.searchsorted(self.at_h, end_h, "right"))

    def inner(self, start_h: float, end_h: float) -> tuple[float, float]:
        """Return the span of the steps that lie wholly within this span."""
        fixes = self.fixes(start_h, end_h)
        if not fixes:
            return start_h, start_h
        return float(self.at_h[fixes[0]]), float(self.at_h[fixes[-1]])

    def whole_steps_nm(self, start_h: float, end_h: float) -> float:
        """Return the length of the steps that lie wholly within this span. The ship sailed at least that far."""
        return self.run_nm.within(*self.inner(start_h, end_h))

    def whole_steps_moving_h(self, start_h: float, end_h: float) -> float:
        """Return the hours under way in the steps that lie wholly within this span."""
        return self.moving_h.within(*self.inner(start_h, end_h))

    def coverage_pct(self, start_h: float, end_h: float) -> float:
        if end_h <= start_h:
            return 0.0
        return min(100 * self.covered_h.within(start_h, end_h) / (end_h - start_h), 100.0)

    def _stops(self, still: Mask) -> list[Stop]:
        spans: list[tuple[int, int]] = []  # The first and the last fix of each stop.
        for first_step, last_step in runs(still):
            first_fix = first_step
            if spans and self._is_blip(spans[-1][1], first_fix):
                first_fix, _ = spans.pop()
            spans.append((first_fix, last_step + 1))
        stops = []
        for first_fix, last_fix in spans:
            start_h = max(float(self.at_h[first_fix]), 0.0)
            end_h = min(float(self.at_h[last_fix]), self.end_h)
            if start_h < end_h:
                stops.append(Stop(start_h, end_h, self.position((first_fix + last_fix) // 2)))
        return stops

    def _is_blip(self, fix: int, later_fix: int) -> bool:
        """Return whether the move between two fixes is too small to end a stop."""
        is_brief = self.at_h[later_fix] - self.at_h[fix] <= _BLIP_H
        return bool(is_brief and direct_nm(self.position(fix), self.position(later_fix)) <= _BLIP_NM)

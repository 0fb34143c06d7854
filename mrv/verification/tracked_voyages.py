"""Comparing the reported distances with the track."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from mrv.grouping import rows_of_groups
from mrv.ledger import Ledger
from mrv.regimes.common.account import OUTSIDE, Account
from mrv.regimes.eu_mrv.scope import voyage_categories
from mrv.verification.movement import Movement, Tally

AGREES, DIFFERS, NOT_COVERED = "agrees", "differs", "not covered"
LEAST_COVERAGE_PCT = 90.0
_TOLERANCE_PCT = 5.0  # The materiality level for distance: Regulation (EU) 2023/2917, Article 17(2)
_TOLERANCE_NM = 10.0
_UNSEEN_PACE = 1.25  # While nobody tracked it, the ship may have sailed this much faster than usual.


@dataclass(frozen=True)
class VoyageLine:
    """One voyage's reported distance beside its tracked distance."""

    number: int | None  # It is None for the whole of an Article 9(2) schedule.
    origin: str | None
    destination: str | None
    start: datetime  # The start and the end are those of its part in the period.
    end: datetime
    in_scope: bool | None  # It is None if EU MRV does not cover the ship.
    reported_nm: float
    tracked_nm: float | None
    is_lower_bound: bool
    difference_pct: float | None  # By how much the reported distance exceeds the tracked one.
    coverage_pct: float
    verdict: str
    message: str


@dataclass(frozen=True)
class _ReportedVoyage:
    start_h: float
    end_h: float
    distance_nm: float
    in_scope: bool | None
    number: int | None = None
    origin: str | None = None
    destination: str | None = None
    doubt_nm: float = 0.0  # The distance that may belong to the other side of the period's start or end.


@dataclass(frozen=True)
class _TrackedDistance:
    nm: float
    least_nm: float
    most_nm: float
    is_lower_bound: bool
    coverage_pct: float
    has_positions: bool


def difference_pct(reported_nm: float, tracked_nm: float | None) -> float | None:
    if tracked_nm is None or tracked_nm < 1:
        return None
    return 100 * (reported_nm / tracked_nm - 1)


def voyage_lines(ledger: Ledger, account: Account | None, movement: Movement) -> list[VoyageLine]:
    """Compare each voyage that has a part in the period."""
    events, voyages, intervals = ledger.events, ledger.voyages, ledger.intervals
    intervals = intervals.take(movement.period.holds(intervals.start) & (intervals.voyage >= 0))
    idle_h = np.nansum([events.anchoring_h, events.drifting_h], axis=0)
    # The period's edge divides a row's distance by time, even if the ship lay still for some of that time.
    doubt_nm = np.where(intervals.share < 1, idle_h[intervals.event] * movement.pace_kn, 0.0)
    categories = voyage_categories(ledger, account.law) if account else None
    run_nm = _run_between_stays(ledger, movement)

    lines = []
    for rows in rows_of_groups(intervals.voyage):
        number = int(intervals.voyage[rows[0]])
        reported = _ReportedVoyage(
            start_h=float(movement.hours_at(intervals.start[rows].min())),
            end_h=float(movement.hours_at(intervals.end[rows].max())),
            distance_nm=float(np.nansum(intervals.distance_nm[rows])),
            in_scope=None if categories is None else bool(categories[number] != OUTSIDE),
            number=number + 1,
            origin=voyages.origin[number] or None,
            destination=voyages.destination[number] or None,
            doubt_nm=float(doubt_nm[rows].sum()),
        )
        lines.append(_compare(reported, movement, run_nm))
    return lines


def schedule_line(account: Account, movement: Movement) -> VoyageLine:
    """Compare the total distance of a schedule, which has no times for its voyages."""
    reported = _ReportedVoyage(0.0, movement.end_h, float(np.nansum(account.intervals.voyage_nm)), in_scope=True)
    return _compare(reported, movement, movement.run_nm)


def _run_between_stays(ledger: Ledger, movement: Movement) -> Tally:
    """Return `movement.run_nm`, changed so that a step which reaches into a stay has its miles outside the stay."""
    intervals, at_h = ledger.intervals, movement.at_h
    if not len(intervals) or len(at_h) < 2:
        return movement.run_nm
    # Each step is cut into pieces at the ends of the ledger's intervals.
    edges_h = movement.hours_at(np.append(intervals.start[:1], intervals.end))
    cuts_h = np.union1d(at_h, edges_h[(edges_h > at_h[0]) & (edges_h < at_h[-1])])
    middle_h = (cuts_h[:-1] + cuts_h[1:]) / 2
    is_in_port = np.pad(intervals.stay >= 0, 1)[np.searchsorted(edges_h, middle_h)]
    step = np.searchsorted(at_h, middle_h) - 1
    weight = np.diff(cuts_h) * np.where(is_in_port, 1e-6, 1.0)
    return Tally(cuts_h, movement.step_nm[step] * weight / np.bincount(step, weight)[step])


def _compare(reported: _ReportedVoyage, movement: Movement, run_nm: Tally) -> VoyageLine:
    tracked = _tracked_distance(reported, movement, run_nm)
    verdict, message = _judge(reported, tracked)
    return VoyageLine(
        number=reported.number,
        origin=reported.origin,
        destination=reported.destination,
        start=movement.time_at(reported.start_h),
        end=movement.time_at(reported.end_h),
        in_scope=reported.in_scope,
        reported_nm=reported.distance_nm,
        tracked_nm=tracked.nm if tracked.has_positions else None,
        is_lower_bound=tracked.is_lower_bound,
        difference_pct=None if verdict == NOT_COVERED else difference_pct(reported.distance_nm, tracked.nm),
        coverage_pct=tracked.coverage_pct,
        verdict=verdict,
        message=message,
    )


def _tracked_distance(reported: _ReportedVoyage, movement: Movement, run_nm: Tally) -> _TrackedDistance:
    span = reported.start_h, reported.end_h
    hours = reported.end_h - reported.start_h
    coverage_pct = movement.coverage_pct(*span)
    whole_steps_nm = movement.whole_steps_nm(*span)
    tracked_nm = run_nm.within(*span) if coverage_pct >= LEAST_COVERAGE_PCT else whole_steps_nm

    unseen_h = max(hours - movement.certain_h.within(*span), 0.0)
    unseen_kn = _UNSEEN_PACE * max(movement.pace_kn, reported.distance_nm / hours)
    is_lower_bound = unseen_h > 1e-6
    return _TrackedDistance(
        nm=tracked_nm,
        least_nm=whole_steps_nm if is_lower_bound else tracked_nm,
        most_nm=run_nm.within(*span) + max(unseen_h * unseen_kn - movement.uncertain_nm.within(*span), 0.0),
        is_lower_bound=is_lower_bound,
        coverage_pct=coverage_pct,
        has_positions=len(movement.fixes(*span)) > 1,
    )


def _judge(reported: _ReportedVoyage, tracked: _TrackedDistance) -> tuple[str, str]:
    """Return the verdict and its message."""
    reported_nm = reported.distance_nm
    if not tracked.has_positions:
        return NOT_COVERED, f"{reported_nm:.0f} nm is reported. The track has too few positions to compare."
    tolerance_nm = max(_TOLERANCE_PCT / 100 * tracked.nm, _TOLERANCE_NM) + reported.doubt_nm
    at_least = "at least " if tracked.is_lower_bound else ""
    both = f"{reported_nm:.0f} nm is reported, and the track gives {at_least}{tracked.nm:.0f} nm."
    if reported_nm < tracked.least_nm - tolerance_nm:
        return DIFFERS, f"{both} Look for a missing report or an unreported leg."
    if tracked.coverage_pct < LEAST_COVERAGE_PCT:
        return NOT_COVERED, f"{both} The track covers only {int(tracked.coverage_pct)} % of the time."
    if reported_nm > tracked.most_nm + tolerance_nm:
        return DIFFERS, f"{both} The reported distance seems too high. Check it against the deck log."
    if abs(reported_nm - tracked.nm) <= tolerance_nm:
        return AGREES, both
    return NOT_COVERED, f"{both} The track's positions are too far apart to say which is right."

"""Comparing a report with a ship-tracking file (Regulation (EU) 2023/2917, Articles 15 and 16)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from mrv.itinerary.positions import AT_PORT_NM, is_at, nearest_port
from mrv.law import current_law
from mrv.law.territory import in_eea
from mrv.regimes.common.account import Account
from mrv.report import Report
from mrv.times import moment, spoken
from mrv.verification.movement import Movement, Stop
from mrv.verification.track_file import Track, read_track
from mrv.verification.tracked_stays import CONFIRMED, ReportedRest, StayCheck, StayLine
from mrv.verification.tracked_voyages import (
    DIFFERS,
    LEAST_COVERAGE_PCT,
    NOT_COVERED,
    VoyageLine,
    difference_pct,
    schedule_line,
    voyage_lines,
)

# The documentation shows both functions as imports from this module.
__all__ = ["compare_track", "read_track"]

_LEAST_STOP_H = 3.0  # Passing a lock or taking a pilot takes less.
_LEAST_UNLOGGED_NM = 10.0


@dataclass(frozen=True)
class StopLine:
    """A stop in the track that the report does not have."""

    start: datetime
    end: datetime
    hours: float
    latitude_deg: float
    longitude_deg: float
    nearest_port: str
    nearest_port_name: str
    distance_from_port_nm: float
    in_eea: bool  # Whether the nearest port is in the EEA.
    message: str


@dataclass(frozen=True)
class Totals:
    """The sums over the voyages that the track can judge. They are None if there is no such voyage."""

    voyages: int
    reported_nm: float | None
    tracked_nm: float | None
    difference_pct: float | None
    is_lower_bound: bool = False


@dataclass(frozen=True)
class TrackComparison:
    file: str
    positions: int  # The number of positions in the period.
    first: datetime  # The first and the last time are those of the whole file.
    last: datetime
    coverage_pct: float
    by_schedule: bool
    voyages: tuple[VoyageLine, ...]
    stays: tuple[StayLine, ...]
    unreported_stops: tuple[StopLine, ...]
    totals: Totals
    discrepancies: int  # The number of voyages, stays and stops that the company must explain.
    notes: tuple[str, ...]


def compare_track(report: Report, track: Track) -> TrackComparison:
    """Compare the report's distances and stays with the track, and list the stops that the report does not have."""
    movement, ledger, account = Movement(track, report.period), report.ledger, report.account
    first, last, notes = moment(track.time[0]), moment(track.time[-1]), list(track.notes)
    if not movement.positions:
        notes.append(f"The track runs from {spoken(first)} to {spoken(last)}, and has no position in the period.")
    by_schedule = account is not None and account.ledger.is_scheduled
    voyages: list[VoyageLine] = []
    stays: list[StayLine] = []
    stops: list[StopLine] = []
    if account and by_schedule:
        notes.append("The ship reports by schedule (Article 9(2)): only its total distance and its ports are compared.")
        voyages = [schedule_line(account, movement)]
        stops = list(_unscheduled_stops(report, account, movement))
    elif report.ship.plan.per_voyage_exemption and not len(ledger.stays):
        notes.append("The log has no voyages and no schedule applies, so there is nothing to compare the track with.")
    else:
        rest = ReportedRest(ledger, movement)
        check = StayCheck(ledger, movement, rest)
        voyages, stays = voyage_lines(ledger, account, movement), check.lines
        stops = list(_unreported_stops(report, movement, rest, check.claimed))
        unlogged_nm = _unlogged_nm(movement, rest)
        if unlogged_nm > _LEAST_UNLOGGED_NM:
            notes.append(f"The track has {unlogged_nm:.0f} nm in the period before the log begins or after it ends.")
    differing_voyages = [voyage for voyage in voyages if voyage.verdict == DIFFERS]
    differing_stays = [stay for stay in stays if stay.verdict not in (CONFIRMED, NOT_COVERED)]
    return TrackComparison(
        file=track.name,
        positions=movement.positions,
        first=first,
        last=last,
        coverage_pct=movement.coverage_pct(0.0, movement.end_h),
        by_schedule=by_schedule,
        voyages=tuple(voyages),
        stays=tuple(stays),
        unreported_stops=tuple(stops),
        totals=_totals(voyages),
        discrepancies=len(differing_voyages) + len(differing_stays) + len(stops),
        notes=tuple(notes),
    )


def _unlogged_nm(movement: Movement, rest: ReportedRest) -> float:
    """Return the tracked distance in the period before the log's first event and after its last."""
    before_nm = movement.whole_steps_nm(0.0, min(rest.at_h[0], movement.end_h))
    after_nm = movement.whole_steps_nm(max(rest.at_h[-1], 0.0), movement.end_h)
    return before_nm + after_nm


def _totals(voyages: list[VoyageLine]) -> Totals:
    judged = [
        voyage for voyage in voyages if voyage.verdict != NOT_COVERED and voyage.coverage_pct >= LEAST_COVERAGE_PCT
    ]
    if not judged:
        return Totals(0, None, None, None)
    reported_nm = sum(voyage.reported_nm for voyage in judged)
    tracked_nm = sum(voyage.tracked_nm for voyage in judged if voyage.tracked_nm is not None)
    is_lower_bound = any(voyage.is_lower_bound for voyage in judged)
    return Totals(len(judged), reported_nm, tracked_nm, difference_pct(reported_nm, tracked_nm), is_lower_bound)


def _long_stops(movement: Movement) -> list[Stop]:
    return [stop for stop in movement.stops if stop.end_h - stop.start_h >= _LEAST_STOP_H]


def _unscheduled_stops(report: Report, account: Account, movement: Movement) -> Iterator[StopLine]:
    ports = {*account.voyages.origin, *account.voyages.destination}
    for stop in _long_stops(movement):
        if not any(is_at(port, stop.position) for port in ports):
            yield _stop_line(stop, report, movement, "The schedule has no port there.")


def _unreported_stops(report: Report, movement: Movement, rest: ReportedRest, claimed: set[Stop]) -> Iterator[StopLine]:
    for stop in _long_stops(movement):
        if stop in claimed:
            continue
        unexplained_h = rest.unexplained_h(stop.start_h, stop.end_h)
        if stop.end_h <= rest.at_h[0] or stop.start_h >= rest.at_h[-1]:
            yield _stop_line(stop, report, movement, "The log has no reports for this time.")
        elif rest.in_port_h(stop.start_h, stop.end_h) >= _LEAST_STOP_H:
            yield _stop_line(stop, report, movement, "The log says that it was in another port.")
        elif unexplained_h >= _LEAST_STOP_H:
            in_the_log = f"For {unexplained_h:.0f} h of this, the log has no stay, anchoring or drifting."
            yield _stop_line(stop, report, movement, in_the_log)


def _stop_line(stop: Stop, report: Report, movement: Movement, what_is_reported: str) -> StopLine:
    start, hours, port = movement.time_at(stop.start_h), stop.end_h - stop.start_h, nearest_port(stop.position)
    is_in_eea = in_eea(port.code, start.date(), report.account.law if report.account else current_law())
    side = "in" if is_in_eea else "outside"
    place = f"{port.distance_nm:.0f} nm from {port.name} ({port.code}), {side} the EEA"
    advice = "Ask whether it was a port of call." if port.distance_nm <= AT_PORT_NM else "Ask what the stop was for."
    latitude_deg, longitude_deg = stop.position
    return StopLine(
        start=start,
        end=movement.time_at(stop.end_h),
        hours=hours,
        latitude_deg=latitude_deg,
        longitude_deg=longitude_deg,
        nearest_port=port.code,
        nearest_port_name=port.name,
        distance_from_port_nm=port.distance_nm,
        in_eea=is_in_eea,
        message=f"The ship did not move for {hours:.0f} h, {place}. {what_is_reported} {advice}",
    )

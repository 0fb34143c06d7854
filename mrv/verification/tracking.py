"""A report's calls and distances against a ship-tracking file (Regulation (EU) 2023/2917, Articles 15 and 16)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from mrv.itinerary.positions import AT_PORT_NM, is_at, nearest_port
from mrv.law import current_law
from mrv.law.territory import in_eea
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

__all__ = ["StayLine", "StopLine", "Totals", "Track", "TrackComparison", "VoyageLine", "compare_track", "read_track"]

_LEAST_STOP_H = 3.0  # locks and pilots take less
_LEAST_UNLOGGED_NM = 10.0


@dataclass(frozen=True)
class StopLine:
    start: datetime
    end: datetime
    hours: float
    latitude_deg: float
    longitude_deg: float
    nearest_port: str
    nearest_port_name: str
    distance_from_port_nm: float
    in_eea: bool  # the nearest port
    message: str


@dataclass(frozen=True)
class Totals:
    """Over the voyages that the track covers and settles. None if there is no such voyage."""

    voyages: int
    reported_nm: float | None
    tracked_nm: float | None
    difference_pct: float | None
    is_lower_bound: bool = False


@dataclass(frozen=True)
class TrackComparison:
    file: str
    positions: int  # in the period
    first: datetime  # of the whole file
    last: datetime
    coverage_pct: float
    by_schedule: bool
    voyages: tuple[VoyageLine, ...]
    stays: tuple[StayLine, ...]
    unreported_stops: tuple[StopLine, ...]
    totals: Totals
    discrepancies: int  # the lines that need an answer
    notes: tuple[str, ...]


def compare_track(report: Report, track: Track) -> TrackComparison:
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
        ports = {*account.voyages.origin, *account.voyages.destination}
        stops = [
            _stop_line(stop, report, movement, "The schedule has no port there.")
            for stop in movement.stops
            if stop.end_h - stop.start_h >= _LEAST_STOP_H and not any(is_at(port, stop.position) for port in ports)
        ]
    elif report.ship.plan.per_voyage_exemption and ledger.stays.empty:
        notes.append("The log has no voyages and no schedule applies, so there is nothing to compare the track with.")
    else:
        rest = ReportedRest(ledger, movement)
        check = StayCheck(ledger, movement, rest)
        voyages, stays = voyage_lines(ledger, account, movement), check.lines
        stops = list(_unreported_stops(report, movement, rest, check.claimed))
        unlogged_nm = sum(
            movement.run_nm.within(*movement.inner(*span))
            for span in ((0.0, min(rest.at_h[0], movement.end_h)), (max(rest.at_h[-1], 0.0), movement.end_h))
        )
        if unlogged_nm > _LEAST_UNLOGGED_NM:
            notes.append(f"The track has {unlogged_nm:.0f} nm in the period before the log begins or after it ends.")
    queried = sum(line.verdict == DIFFERS for line in voyages)
    queried += sum(line.verdict not in (CONFIRMED, NOT_COVERED) for line in stays)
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
        discrepancies=queried + len(stops),
        notes=tuple(notes),
    )


def _totals(voyages: list[VoyageLine]) -> Totals:
    covered = [line for line in voyages if line.verdict != NOT_COVERED and line.coverage_pct >= LEAST_COVERAGE_PCT]
    if not covered:
        return Totals(0, None, None, None)
    reported_nm = sum(line.reported_nm for line in covered)
    tracked_nm = sum(line.tracked_nm for line in covered if line.tracked_nm is not None)
    is_lower_bound = any(line.is_lower_bound for line in covered)
    return Totals(len(covered), reported_nm, tracked_nm, difference_pct(reported_nm, tracked_nm), is_lower_bound)


def _unreported_stops(report: Report, movement: Movement, rest: ReportedRest, claimed: set[Stop]) -> Iterator[StopLine]:
    for stop in movement.stops:
        if stop in claimed or stop.end_h - stop.start_h < _LEAST_STOP_H:
            continue
        if stop.end_h <= rest.at_h[0] or stop.start_h >= rest.at_h[-1]:
            yield _stop_line(stop, report, movement, "The log does not reach this time.")
        elif rest.in_port_h(stop.start_h, stop.end_h) >= _LEAST_STOP_H:
            yield _stop_line(stop, report, movement, "The log has her in another port.")
        elif (hours := rest.unexplained_h(stop.start_h, stop.end_h)) >= _LEAST_STOP_H:
            yield _stop_line(stop, report, movement, f"For {hours:.0f} h the log has no stay, anchoring or drifting.")


def _stop_line(stop: Stop, report: Report, movement: Movement, against: str) -> StopLine:
    start, hours, port = movement.time_at(stop.start_h), stop.end_h - stop.start_h, nearest_port(stop.position)
    inside = in_eea(port.code, start.date(), report.account.law if report.account else current_law())
    place = f"{port.distance_nm:.0f} nm from {port.name} ({port.code}, {'in' if inside else 'outside'} the EEA)"
    ask = "Ask whether it was a port of call." if port.distance_nm <= AT_PORT_NM else "Ask what the stop was for."
    message = f"The ship lay still for {hours:.0f} h, {place}. {against} {ask}"
    end = movement.time_at(stop.end_h)
    return StopLine(start, end, hours, *stop.position, port.code, port.name, port.distance_nm, inside, message)

"""Distances against the positions at their ends."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array, Indices, Mask
from mrv.checks.distance import distance_finding, rows_under_way, slip_in_distance, too_fast, top_speed_kn
from mrv.checks.review import Review
from mrv.checks.rows import after, as_habit, at_sea, before
from mrv.checks.sequence import doubtful_intervals
from mrv.findings import Finding, catalogue, finding_at
from mrv.frames import Row, array_of
from mrv.measurement.navigation import great_circle_nm
from mrv.records.log.values import position_deg

_PASSAGE_H, _PASSAGE_KN = 6.0, 6.0
_MIRRORS = {"Latitude_North_South": (-1, 1), "Longitude_East_West": (1, -1)}


@dataclass(frozen=True)
class _Track:
    """The rows that have a position. A step is named for the fix that ends it."""

    review: Review
    events: Indices
    latitude_deg: Array
    longitude_deg: Array
    run_nm: Array  # logged since the first row
    unsure: Array  # how many rows so far have a distance that is missing, or queried by another check

    def direct_nm(self, one: Indices | int, other: Indices | int, mirror: tuple[int, int] = (1, 1)) -> Array:
        end = self.latitude_deg[other] * mirror[0], self.longitude_deg[other] * mirror[1]
        return great_circle_nm(self.latitude_deg[one], self.longitude_deg[one], *end)

    def out_of_reach(self, one: Indices | int, other: Indices | int, mirror: tuple[int, int] = (1, 1)) -> Mask:
        limits, logged_nm = self.review.limits, np.abs(self.run_nm[other] - self.run_nm[one])
        most_nm = logged_nm * (1 + limits.position_pct / 100) + limits.least_distance_nm
        return self.direct_nm(one, other, mirror) > most_nm

    def mirror_that_fits(self, good: int, bad: int) -> str:
        return next((column for column, mirror in _MIRRORS.items() if not self.out_of_reach(good, bad, mirror)), "")


def _track(review: Review) -> _Track | None:
    log = review.ledger.events
    if np.count_nonzero(~np.isnan(array_of(log, "Latitude_Degree"))) < 2:
        return None
    latitude, longitude = position_deg(log)
    # 0° 0° is what a form gives for no position.
    fixes = np.flatnonzero(np.abs(latitude) + np.abs(longitude) > 0)
    distance_nm = array_of(log, "Distance")
    unsure = (np.isnan(distance_nm) & at_sea(review.ledger)) | (distance_nm < 0)
    unsure |= too_fast(review) | doubtful_intervals(review)
    run_nm = np.nancumsum(distance_nm)
    return _Track(review, fixes, latitude[fixes], longitude[fixes], run_nm[fixes], np.cumsum(unsure)[fixes] * 1.0)


def against_positions(review: Review) -> Iterator[Finding]:
    track = _track(review)
    if track is None or len(track.events) < 2:
        return
    fix = np.arange(len(track.events))
    previous, judged = np.maximum(fix - 1, 0), track.unsure == before(track.unsure)
    jumps = judged & track.out_of_reach(previous, fix)
    direct_nm, logged_nm = track.direct_nm(previous, fix), track.run_nm - before(track.run_nm)
    falls_short = logged_nm > direct_nm * (1 + review.limits.position_pct / 100) + review.limits.least_distance_nm
    explained, mirrored = np.zeros(len(fix) + 1, bool), ""
    positions, distances = [], []
    for step in np.flatnonzero(jumps).tolist():
        if explained[step]:
            continue
        if mirrored and track.mirror_that_fits(step, step - 1) == mirrored:
            mirrored = ""  # back in the right hemisphere
        elif (wrong := _wrong_fix(track, step, jumps, falls_short)) is not None:
            good = wrong - 1 if wrong else 1
            column = track.mirror_that_fits(good, wrong)
            mirrored = column if wrong + 1 < len(fix) and not jumps[wrong + 1] else ""
            explained[wrong : wrong + 2] = True
            positions.append(_position_finding(track, good, wrong, column))
        else:
            distances.append(_distance_finding(track, step, direct_nm[step], "apart"))
    for step in np.flatnonzero(judged & _overstated(track, logged_nm, direct_nm) & ~explained[:-1]).tolist():
        distances.append(_distance_finding(track, step, direct_nm[step], "apart, which fits the days around it"))
    yield from as_habit(review, positions, len(fix))
    yield from as_habit(review, distances, rows_under_way(review))


def _wrong_fix(track: _Track, step: int, jumps: Mask, falls_short: Mask) -> int | None:
    """The position to blame for a jump; None if it is rather the distance that is too short."""
    last = len(jumps) - 1
    if step < last and (jumps[step + 1] or falls_short[step + 1]) and not track.out_of_reach(step - 1, step + 1):
        return step
    if step > 1 and falls_short[step - 1] and not track.out_of_reach(step - 2, step):
        return step - 1
    hours = track.review.hours[track.events[step - 1] + 1 : track.events[step] + 1].sum()
    if track.direct_nm(step - 1, step) <= top_speed_kn(track.review) * hours:
        return step if track.mirror_that_fits(step - 1, step) and step == last else None
    return 0 if step == 1 < last and not jumps[2] else step


def _overstated(track: _Track, logged_nm: Array, direct_nm: Array) -> Mask:
    """Rounding a headland also lengthens the way, but does not make the ship faster than before and after."""
    limits, times = track.review.limits, array_of(track.review.ledger.events, "time")[track.events]
    hours = np.append(np.nan, np.diff(times) / np.timedelta64(1, "h"))
    speed_kn, margin = logged_nm / hours, 1 + limits.detour_pct / 100
    nearby_kn = np.fmax(before(speed_kn), after(speed_kn))
    # The slow run out of a port says nothing of the speed on passage.
    nearby_kn[~(np.fmax(before(hours), after(hours)) >= _PASSAGE_H)] = np.nan
    on_passage = (hours >= _PASSAGE_H) & (nearby_kn >= _PASSAGE_KN) & (direct_nm > hours * nearby_kn / margin)
    return on_passage & (logged_nm > direct_nm * margin + limits.least_distance_nm) & (speed_kn > nearby_kn * margin)


def _position_finding(track: _Track, good: int, wrong: int, column: str) -> Finding:
    direct_nm, logged_nm = float(track.direct_nm(good, wrong)), abs(track.run_nm[wrong] - track.run_nm[good])
    cause = "It would fit in the other hemisphere." if column else "A figure of it may be mistyped, or an old one."
    message = (
        f"The position is {direct_nm:.0f} nm from the one {'before' if good < wrong else 'after'}, but the distance "
        f"is {logged_nm:.0f} nm. {cause} Check the position."
    )
    # Latitude is blamed if it alone is too far off.
    by_latitude = abs(track.latitude_deg[wrong] - track.latitude_deg[good]) * 60 > logged_nm or direct_nm < logged_nm
    column = column or ("Latitude_Degree" if by_latitude else "Longitude_Degree")
    row = Row(track.review.ledger.events, track.events[wrong])
    values = {"reported": direct_nm, "expected": logged_nm, "unit": "nm"}
    return finding_at(row, catalogue.POSITION_JUMP, "warning", message, column, **values)


def _distance_finding(track: _Track, step: int, direct_nm: float, apart: str) -> Finding:
    event, logged_nm = int(track.events[step]), track.run_nm[step] - track.run_nm[step - 1]
    message = (
        f"{logged_nm:.1f} nm is logged since the last position, but the two are {direct_nm:.0f} nm {apart}."
        f"{slip_in_distance(logged_nm, direct_nm)} Check the distance, and then the position."
    )
    own_nm = np.nan_to_num(track.review.ledger.events.Distance.iloc[event])
    return distance_finding(track.review, event, catalogue.DISTANCE_POSITIONS, message, direct_nm - logged_nm + own_nm)


CHECKS = (against_positions,)

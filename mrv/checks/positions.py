"""Compares the logged distances with the positions at their ends."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrv.arrays import Array, Indices, Mask
from mrv.checks.causes import likely_distance_cause, sentences
from mrv.checks.clock import has_doubtful_hours
from mrv.checks.distance import count_rows_under_way, distance_finding, is_too_fast, top_speed_kn
from mrv.checks.habits import merge_if_habit
from mrv.checks.review import Review
from mrv.checks.rows import after, before
from mrv.findings import Finding, catalogue, finding_at
from mrv.measurement.navigation import great_circle_nm

_SHORTEST_PASSAGE_H = 6.0
_SLOWEST_PASSAGE_KN = 6.0
# A wrong letter in one of these columns changes the signs of latitude and longitude by these factors.
_SIGNS_BY_COLUMN = {"Latitude_North_South": (-1, 1), "Longitude_East_West": (1, -1)}


@dataclass(frozen=True)
class _Track:
    """The fixes, which are the rows that have a position. A step has the number of the fix that ends it."""

    review: Review
    events: Indices
    latitude_deg: Array
    longitude_deg: Array
    run_nm: Array  # This is the distance logged since the log's first row.
    is_judged: Mask  # No row of the step has a distance that is missing, or that another check doubts.

    def direct_nm(self, one: Indices | int, other: Indices | int, signs: tuple[int, int] = (1, 1)) -> Array:
        """Return the great circle between two fixes. `signs` can move the second into another hemisphere."""
        end = self.latitude_deg[other] * signs[0], self.longitude_deg[other] * signs[1]
        return great_circle_nm(self.latitude_deg[one], self.longitude_deg[one], *end)

    def is_out_of_reach(self, one: Indices | int, other: Indices | int, signs: tuple[int, int] = (1, 1)) -> Mask:
        """Tell whether two fixes are further apart than the distance logged between them."""
        logged_nm = np.abs(self.run_nm[other] - self.run_nm[one])
        return self.direct_nm(one, other, signs) > self._with_tolerance_nm(logged_nm)

    def wrong_side_column(self, good: int, wrong: int) -> str:
        """Return the column whose other letter would bring the wrong fix within reach of the good one, if any."""
        for column, signs in _SIGNS_BY_COLUMN.items():
            if not self.is_out_of_reach(good, wrong, signs):
                return column
        return ""

    def _with_tolerance_nm(self, distance_nm: Array) -> Array:
        thresholds = self.review.thresholds
        return distance_nm * (1 + thresholds.position_pct / 100) + thresholds.least_distance_nm

    @cached_property
    def step_direct_nm(self) -> Array:
        fixes = np.arange(len(self.events))
        return self.direct_nm(np.maximum(fixes - 1, 0), fixes)

    @cached_property
    def step_logged_nm(self) -> Array:
        return self.run_nm - before(self.run_nm)

    @cached_property
    def jumps(self) -> Mask:
        """Mark the steps whose positions are further apart than the logged distance."""
        return self.is_judged & (self.step_direct_nm > self._with_tolerance_nm(np.abs(self.step_logged_nm)))

    @cached_property
    def falls_short(self) -> Mask:
        """Mark the steps whose positions are closer together than the logged distance."""
        return self.step_logged_nm > self._with_tolerance_nm(self.step_direct_nm)


def _track_of(review: Review) -> _Track | None:
    """Return the log's track, or None if it has fewer than two positions."""
    events = review.events
    if np.count_nonzero(~np.isnan(events.latitude_degrees)) < 2:
        return None
    latitude_deg, longitude_deg = events.position_deg
    # A form gives 0° 0° for no position.
    fixes = np.flatnonzero(np.abs(latitude_deg) + np.abs(longitude_deg) > 0)
    if len(fixes) < 2:
        return None
    is_doubtful = (np.isnan(events.distance_nm) & review.is_at_sea) | (events.distance_nm < 0)
    is_doubtful |= is_too_fast(review) | has_doubtful_hours(review)
    is_judged = np.append(False, np.diff(np.cumsum(is_doubtful)[fixes]) == 0)
    run_nm = np.nancumsum(events.distance_nm)
    return _Track(review, fixes, latitude_deg[fixes], longitude_deg[fixes], run_nm[fixes], is_judged)


def check_against_positions(review: Review) -> Iterator[Finding]:
    """Find the steps whose distance and positions disagree, and blame the one or the other."""
    track = _track_of(review)
    if track is None:
        return
    fix_count = len(track.events)
    is_explained = np.zeros(fix_count, bool)
    lasting_wrong_side = ""  # This is set while fix after fix is in the wrong hemisphere.
    on_positions, on_distances = [], []
    for step in np.flatnonzero(track.jumps).tolist():
        if is_explained[step]:
            continue
        if lasting_wrong_side and track.wrong_side_column(step, step - 1) == lasting_wrong_side:
            lasting_wrong_side = ""
            continue
        wrong = _wrong_fix(track, step)
        if wrong is None:
            on_distances.append(_distance_finding(track, step))
            continue
        good = wrong - 1 if wrong > 0 else 1
        side_column = track.wrong_side_column(good, wrong)
        next_fix_agrees = wrong + 1 < fix_count and not track.jumps[wrong + 1]
        lasting_wrong_side = side_column if next_fix_agrees else ""
        is_explained[wrong : wrong + 2] = True
        on_positions.append(_position_finding(track, good, wrong, side_column))
    for step in np.flatnonzero(track.is_judged & _is_overstated(track) & ~is_explained).tolist():
        on_distances.append(_distance_finding(track, step, "That would fit the days before and after."))
    yield from merge_if_habit(review, on_positions, fix_count)
    yield from merge_if_habit(review, on_distances, count_rows_under_way(review))


def _wrong_fix(track: _Track, step: int) -> int | None:
    """Return the fix to blame for a jump, or None if it is rather the distance that is too short."""
    last = len(track.events) - 1
    next_step_is_wrong = step < last and (track.jumps[step + 1] or track.falls_short[step + 1])
    if next_step_is_wrong and not track.is_out_of_reach(step - 1, step + 1):
        return step
    if step > 1 and track.falls_short[step - 1] and not track.is_out_of_reach(step - 2, step):
        return step - 1
    hours = track.review.hours[track.events[step - 1] + 1 : track.events[step] + 1].sum()
    if track.step_direct_nm[step] <= top_speed_kn(track.review) * hours:
        # The ship could have made this step. Only the last fix has no later one to speak against it.
        if step == last and track.wrong_side_column(step - 1, step):
            return step
        return None
    if step == 1 and last > 1 and not track.jumps[2]:
        return 0
    return step


def _is_overstated(track: _Track) -> Mask:
    """Rounding a headland also lengthens the way, but it does not make the ship faster than before and after."""
    thresholds = track.review.thresholds
    logged_nm, direct_nm = track.step_logged_nm, track.step_direct_nm
    hours = np.append(np.nan, np.diff(track.review.events.time[track.events]) / np.timedelta64(1, "h"))
    speed_kn = logged_nm / hours
    margin = 1 + thresholds.detour_pct / 100
    nearby_kn = np.fmax(before(speed_kn), after(speed_kn))
    # The slow run out of a port says nothing of the speed on passage.
    nearby_kn[~(np.fmax(before(hours), after(hours)) >= _SHORTEST_PASSAGE_H)] = np.nan
    is_on_passage = (hours >= _SHORTEST_PASSAGE_H) & (nearby_kn >= _SLOWEST_PASSAGE_KN)
    is_on_passage &= direct_nm > hours * nearby_kn / margin
    is_longer = logged_nm > direct_nm * margin + thresholds.least_distance_nm
    return is_on_passage & is_longer & (speed_kn > nearby_kn * margin)


def _position_finding(track: _Track, good: int, wrong: int, side_column: str) -> Finding:
    direct_nm = float(track.direct_nm(good, wrong))
    logged_nm = abs(track.run_nm[wrong] - track.run_nm[good])
    cause = "It may be mistyped, or it may be an old position."
    if side_column:
        column, cause = side_column, "It would fit in the other hemisphere."
    elif abs(track.latitude_deg[wrong] - track.latitude_deg[good]) * 60 > logged_nm or direct_nm < logged_nm:
        column = "Latitude_Degree"  # The latitude is blamed if it alone is too far off.
    else:
        column = "Longitude_Degree"
    neighbour = "previous" if good < wrong else "next"
    message = (
        f"The position is {direct_nm:.0f} nm from the {neighbour} one, but the logged distance is {logged_nm:.0f} nm. "
        f"{cause} Check the position."
    )
    place = track.review.place(track.events[wrong])
    return finding_at(
        place, catalogue.POSITION_JUMP, "warning", message, column, reported=direct_nm, expected=logged_nm, unit="nm"
    )


def _distance_finding(track: _Track, step: int, remark: str = "") -> Finding:
    event, logged_nm, direct_nm = track.events[step], track.step_logged_nm[step], track.step_direct_nm[step]
    message = sentences(
        f"The log has {logged_nm:.1f} nm since the last position, but the two positions are {direct_nm:.0f} nm apart.",
        remark,
        likely_distance_cause(logged_nm, direct_nm),
        "Check the distance, and then the position.",
    )
    # The step may hold several rows, and the whole difference is put on its last.
    expected_nm = direct_nm - logged_nm + np.nan_to_num(track.review.events.distance_nm[event])
    return distance_finding(track.review, event, catalogue.DISTANCE_POSITIONS, message, expected_nm)


CHECKS = (check_against_positions,)

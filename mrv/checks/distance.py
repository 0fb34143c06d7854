"""A row's distance against its hours and its logged speed."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import Array, Mask
from mrv.checks.review import Review
from mrv.checks.rows import after, as_habit, at_sea, before, events_where, fuel_t, in_doubt, of_period, once
from mrv.checks.sequence import doubtful_intervals
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Check
from mrv.frames import Row, among, array_of
from mrv.records.log.events import ARRIVAL, BEGIN_SHIFTING, DEPARTURE, END_SHIFTING
from mrv.records.log.values import logged

_KM_PER_NM = 1.852
_ALIKE = 0.06


def top_speed_kn(review: Review) -> float:
    reference_kn = review.ship.hull.reference_speed_kn
    return reference_kn * review.limits.top_speed_pct / 100 if reference_kn else review.limits.top_speed_kn


@once
def too_fast(review: Review) -> Mask:
    """By the clock, and by the row's own hours too: if those fit, it is the time that is in doubt."""
    events = review.ledger.events
    hours = np.fmax(review.hours, array_of(events, "Time_Since_Previous_Report"))
    return (array_of(events, "Distance") > top_speed_kn(review) * hours + 1) & ~np.isnan(review.hours)


def slip_in_distance(reported_nm: float, expected_nm: float) -> str:
    """The likely cause as a sentence with a space before it, or nothing."""
    ratio = reported_nm / expected_nm if expected_nm > 0 else np.nan
    if any(0.7 < ratio / power < 1.4 for power in (0.01, 0.1, 10, 100)):
        return " A digit or the decimal point may have slipped."
    return " It may be in kilometres." if abs(ratio / _KM_PER_NM - 1) < _ALIKE else ""


def distance_finding(review: Review, event: int, check: Check, message: str, expected_nm: float) -> Finding:
    row = Row(review.ledger.events, event)
    reported_nm = float(np.nan_to_num(row.Distance))
    stake_t = fuel_t(review.ledger, event) * in_doubt(reported_nm, expected_nm)
    values = {"reported": reported_nm, "expected": expected_nm, "unit": "nm", "at_stake_t": stake_t}
    return finding_at(row, check, "warning", message, "Distance", **values)


def rows_under_way(review: Review) -> int:
    events = review.ledger.events
    return int((of_period(review, array_of(events, "time")) & (array_of(events, "Distance") > 0)).sum())


def impossible_speed(review: Review) -> Iterator[Finding]:
    ledger, hours, fast = review.ledger, review.hours, too_fast(review)
    speed_kn = np.where(fast, np.nan, array_of(ledger.events, "Distance") / hours)
    nearby_kn = np.fmax(before(speed_kn), after(speed_kn))
    found = []
    for position, row in events_where(ledger, fast):
        expected_nm = (nearby_kn[position] if nearby_kn[position] > 0 else top_speed_kn(review)) * hours[position]
        message = (
            f"{row.Distance:.10g} nm in {hours[position]:.1f} h is {row.Distance / hours[position]:.1f} kn, "
            f"more than this ship can make.{slip_in_distance(row.Distance, expected_nm)} "
            "Check the distance and the time."
        )
        found.append(distance_finding(review, position, catalogue.SPEED, message, expected_nm))
    yield from as_habit(review, found, rows_under_way(review), "Check the unit, and the ship's reference speed.")


def _hours_under_way(review: Review) -> tuple[Array, Array]:
    """The fewest and the most hours that a mean speed may be taken over: ships differ in that."""
    events = review.ledger.events
    stopped_h = np.nansum(
        [array_of(events, f"Time_Elapsed_{how}") for how in ("Anchoring", "Drifting", "Maneuvering")], axis=0
    )
    fewest_h = np.fmin(review.hours - stopped_h, logged(events, "Time_Elapsed_Sailing"))
    return np.maximum(fewest_h, 0.0), review.hours


def against_logged_speed(review: Review) -> Iterator[Finding]:
    ledger, limits = review.ledger, review.limits
    over_ground_kn = logged(review.numbers, "Average_Speed_GPS")
    through_water_kn = logged(review.numbers, "Average_Speed_Through_Water")
    through_water_kn = np.where(
        np.isnan(through_water_kn), logged(review.numbers, "Distance_Through_Water") / review.hours, through_water_kn
    )
    by_ground = over_ground_kn > 0
    speed_kn = np.where(by_ground, over_ground_kn, through_water_kn)
    judged = (speed_kn > 0) & (speed_kn <= top_speed_kn(review))
    if not judged.any():
        return
    slack_kn = np.where(by_ground, 0.0, limits.current_kn) + speed_kn * limits.logged_speed_pct / 100
    (fewest_h, most_h), distance_nm = _hours_under_way(review), array_of(ledger.events, "Distance")
    short = distance_nm < (speed_kn - slack_kn) * fewest_h - limits.least_distance_nm
    long = distance_nm > (speed_kn + slack_kn) * most_h + limits.least_distance_nm
    found = []
    for position, row in events_where(
        ledger, judged & (short | long) & ~too_fast(review) & ~doubtful_intervals(review)
    ):
        hours = (fewest_h if short[position] else most_h)[position]
        expected_nm = speed_kn[position] * hours
        message = (
            f"The distance is {row.Distance:.10g} nm, but {speed_kn[position]:.1f} kn "
            f"{'over ground' if by_ground[position] else 'through the water'} for {hours:.1f} h make "
            f"{expected_nm:.0f} nm.{slip_in_distance(row.Distance, expected_nm)} "
            "Check the distance and the speed, and log any hours stopped."
        )
        found.append(distance_finding(review, position, catalogue.DISTANCE_SPEED, message, expected_nm))
    yield from as_habit(review, found, rows_under_way(review))


def while_moored(review: Review) -> Iterator[Finding]:
    ledger, hours, limits = review.ledger, review.hours, review.limits
    events, kinds = ledger.events, array_of(ledger.events, "kind")
    distance_nm, anchored_h = array_of(events, "Distance"), array_of(events, "Time_Elapsed_Anchoring")
    possible_nm = top_speed_kn(review) * np.maximum(hours - anchored_h, 0.0)
    anchored = (distance_nm > possible_nm + limits.moored_nm) & (anchored_h <= hours + limits.clock_h)
    # Between two Arrivals or two Departures, and between the shifting events, the ship changes berth.
    marks = np.flatnonzero(among(kinds, (ARRIVAL, DEPARTURE, BEGIN_SHIFTING, END_SHIFTING)))
    words, following = np.append(kinds[marks], ""), np.searchsorted(marks, np.arange(len(events)))
    opened, closed = words[following - 1], words[following]
    shifting = (opened == BEGIN_SHIFTING) | (closed == END_SHIFTING) | (closed == ARRIVAL) | (opened == DEPARTURE)
    berthed = ~at_sea(ledger) & ~shifting & ~(array_of(events, "Time_Elapsed_Maneuvering") > 0)
    berthed &= distance_nm > limits.moored_nm
    found = []
    for position, row in events_where(ledger, (anchored | berthed) & ~too_fast(review) & ~doubtful_intervals(review)):
        if berthed[position]:
            advice = "in port. Log the manoeuvring hours if the ship changed berth, or the Departure if she sailed."
        else:
            advice = f"with {anchored_h[position]:g} of {hours[position]:.1f} h at anchor. Correct one of the two."
        message = f"{row.Distance:.10g} nm is logged {advice}"
        found.append(distance_finding(review, position, catalogue.DISTANCE_MOORED, message, 0.0))
    yield from as_habit(review, found, rows_under_way(review))


CHECKS = (impossible_speed, against_logged_speed, while_moored)

"""Compares a row's distance with its hours and its logged speed."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import Array, Mask
from mrv.checks.causes import likely_distance_cause, sentences
from mrv.checks.clock import has_doubtful_hours
from mrv.checks.habits import merge_if_habit
from mrv.checks.review import Position, Review, cached_per_review
from mrv.checks.rows import after, before, share_in_doubt
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Check
from mrv.records.log.events import ARRIVAL, BEGIN_SHIFTING, DEPARTURE, END_SHIFTING


def top_speed_kn(review: Review) -> float:
    """Return the speed that the ship cannot exceed."""
    reference_kn = review.ship.hull.reference_speed_kn
    if reference_kn:
        return reference_kn * review.thresholds.top_speed_pct / 100
    return review.thresholds.top_speed_kn


@cached_per_review
def is_too_fast(review: Review) -> Mask:
    """Mark the rows that are too fast by the clock and by their stated hours. If those fit, the time is in doubt."""
    hours = np.fmax(review.hours, review.events.stated_h)
    return (review.events.distance_nm > top_speed_kn(review) * hours + 1) & ~np.isnan(review.hours)


@cached_per_review
def count_rows_under_way(review: Review) -> int:
    """Count the period's rows that have a distance."""
    return int((review.is_in_period & (review.events.distance_nm > 0)).sum())


def distance_finding(review: Review, event: Position, check: Check, message: str, expected_nm: float) -> Finding:
    """Return a warning on a row's distance."""
    reported_nm = float(np.nan_to_num(review.events.distance_nm[event]))
    return finding_at(
        review.place(event),
        check,
        "warning",
        message,
        "Distance",
        reported=reported_nm,
        expected=expected_nm,
        unit="nm",
        at_stake_t=review.fuel_t(event) * share_in_doubt(reported_nm, expected_nm),
    )


def check_speed(review: Review) -> Iterator[Finding]:
    """Find a distance that the ship cannot make in the time."""
    distance_nm, hours = review.events.distance_nm, review.hours
    speed_kn = distance_nm / hours
    possible_kn = np.where(is_too_fast(review), np.nan, speed_kn)
    nearby_kn = np.fmax(before(possible_kn), after(possible_kn))
    expected_nm = np.where(nearby_kn > 0, nearby_kn, top_speed_kn(review)) * hours
    findings = []
    for event in np.flatnonzero(is_too_fast(review)):
        message = sentences(
            f"{distance_nm[event]:.10g} nm in {hours[event]:.1f} h is {speed_kn[event]:.1f} kn, "
            "more than this ship can make.",
            likely_distance_cause(distance_nm[event], expected_nm[event]),
            "Check the distance and the time.",
        )
        findings.append(distance_finding(review, event, catalogue.SPEED, message, expected_nm[event]))
    advice = "Check the unit, and the ship's reference speed."
    yield from merge_if_habit(review, findings, count_rows_under_way(review), advice)


def check_against_logged_speed(review: Review) -> Iterator[Finding]:
    """Find a distance that does not fit the row's mean speed, over ground or else through the water."""
    events, thresholds, distance_nm = review.events, review.thresholds, review.events.distance_nm
    through_water_kn = np.where(
        np.isnan(events.speed_through_water_kn),
        events.distance_through_water_nm / review.hours,
        events.speed_through_water_kn,
    )
    is_over_ground = events.speed_over_ground_kn > 0
    speed_kn = np.where(is_over_ground, events.speed_over_ground_kn, through_water_kn)
    is_judged = (speed_kn > 0) & (speed_kn <= top_speed_kn(review))
    if not is_judged.any():
        return
    is_judged &= ~is_too_fast(review) & ~has_doubtful_hours(review)
    slack_kn = np.where(is_over_ground, 0.0, thresholds.current_kn) + speed_kn * thresholds.logged_speed_pct / 100
    # Some ships take the mean speed over the hours under way, and others over all hours.
    under_way_h = _hours_under_way(review)
    is_short = distance_nm < (speed_kn - slack_kn) * under_way_h - thresholds.least_distance_nm
    is_long = distance_nm > (speed_kn + slack_kn) * review.hours + thresholds.least_distance_nm
    hours = np.where(is_short, under_way_h, review.hours)
    findings = []
    for event in np.flatnonzero(is_judged & (is_short | is_long)):
        expected_nm = speed_kn[event] * hours[event]
        kind_of_speed = "over ground" if is_over_ground[event] else "through the water"
        message = sentences(
            f"The distance is {distance_nm[event]:.10g} nm, but {speed_kn[event]:.1f} kn {kind_of_speed} for "
            f"{hours[event]:.1f} h make {expected_nm:.0f} nm.",
            likely_distance_cause(distance_nm[event], expected_nm),
            "Check the distance and the speed. If the ship stopped, enter those hours.",
        )
        findings.append(distance_finding(review, event, catalogue.DISTANCE_SPEED, message, expected_nm))
    yield from merge_if_habit(review, findings, count_rows_under_way(review))


def _hours_under_way(review: Review) -> Array:
    events = review.events
    stopped_h = np.nansum([events.anchoring_h, events.drifting_h, events.manoeuvring_h], axis=0)
    return np.maximum(np.fmin(review.hours - stopped_h, events.sailing_h), 0.0)


def check_distance_while_moored(review: Review) -> Iterator[Finding]:
    """Find a distance at the berth, or more distance than the hours at anchor leave time for."""
    events, hours, thresholds = review.events, review.hours, review.thresholds
    distance_nm, anchoring_h = events.distance_nm, events.anchoring_h
    possible_nm = top_speed_kn(review) * np.maximum(hours - anchoring_h, 0.0)
    moves_at_anchor = (distance_nm > possible_nm + thresholds.moored_nm) & (anchoring_h <= hours + thresholds.clock_h)
    moves_at_berth = ~review.is_at_sea & ~(events.manoeuvring_h > 0) & (distance_nm > thresholds.moored_nm)
    if moves_at_berth.any():
        moves_at_berth &= ~_is_shifting(review)
    is_judged = ~is_too_fast(review) & ~has_doubtful_hours(review)
    findings = []
    for event in np.flatnonzero(is_judged & (moves_at_anchor | moves_at_berth)):
        if moves_at_berth[event]:
            message = (
                f"The report has {distance_nm[event]:.10g} nm in port. If the ship changed berth, enter the "
                "manoeuvring hours. If it sailed, enter the Departure."
            )
        else:
            message = (
                f"The report has {distance_nm[event]:.10g} nm, with {anchoring_h[event]:g} of its {hours[event]:.1f} h "
                "at anchor. Correct the distance or the hours."
            )
        findings.append(distance_finding(review, event, catalogue.DISTANCE_MOORED, message, 0.0))
    yield from merge_if_habit(review, findings, count_rows_under_way(review))


def _is_shifting(review: Review) -> Mask:
    """Between two Arrivals or two Departures, and between the shifting events, the ship changes berth."""
    kinds = review.events.kind
    berth_events = np.flatnonzero(np.isin(kinds, (ARRIVAL, DEPARTURE, BEGIN_SHIFTING, END_SHIFTING)))
    berth_kinds = np.append(kinds[berth_events], "")
    following = np.searchsorted(berth_events, np.arange(len(kinds)))
    opening, closing = berth_kinds[following - 1], berth_kinds[following]
    return (opening == BEGIN_SHIFTING) | (closing == END_SHIFTING) | (closing == ARRIVAL) | (opening == DEPARTURE)


def check_distance_in_ice(review: Review) -> Iterator[Finding]:
    """Find a distance in ice that is above the row's whole distance."""
    events = review.events
    for event in np.flatnonzero(events.ice_nm > events.distance_nm):
        ice_nm, distance_nm = events.ice_nm[event], events.distance_nm[event]
        message = (
            f"The distance in ice, {ice_nm:.10g} nm, is more than the whole distance, {distance_nm:.10g} nm. "
            "Correct one of them."
        )
        yield finding_at(
            review.place(event),
            catalogue.ICE_DISTANCE,
            "warning",
            message,
            "Distance_Ice",
            reported=ice_nm,
            expected=distance_nm,
            unit="nm",
            at_stake_t=review.fuel_t(event) * share_in_doubt(ice_nm, distance_nm),
        )


CHECKS = (check_speed, check_against_logged_speed, check_distance_while_moored, check_distance_in_ice)

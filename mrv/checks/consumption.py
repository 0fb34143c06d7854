"""Fuel and distance against what the performance model expects."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import Array, Mask, divide
from mrv.checks import lasting
from mrv.checks.blame import LEAST_NM, blame
from mrv.checks.causes import likely_cause
from mrv.checks.review import Review
from mrv.checks.rows import once
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Check
from mrv.frames import Row, array_of
from mrv.performance.auxiliaries import Auxiliary, expect_auxiliary
from mrv.records.log.values import logged

_LOAD_WITHOUT_DISTANCE = 0.3
_SWAP_SHARE = 0.3  # of the main engine's shortfall, by which the generators' excess may differ from it


def _largest_column(review: Review, event: int, user: str) -> str:
    figures = review.ledger.figures
    own = np.flatnonzero(array_of(figures, "event") == event)
    own = own[array_of(figures, "user")[own] == user]
    return array_of(figures, "column")[own[np.abs(array_of(figures, "tonnes")[own]).argmax()]] if len(own) else ""


def _fuel_finding(
    review: Review, check: Check, event: int, user: str, message: str, reported_t: float, expected_t: float
) -> Finding:
    values = {"reported": float(reported_t), "expected": float(expected_t), "unit": "t"}
    row, column = Row(review.ledger.events, event), _largest_column(review, event, user)
    # Fuel that was never burnt is at stake only up to what was, or a placeholder would head every list.
    stake_t = float(min(abs(reported_t - expected_t), 20 * max(expected_t, 1.0)))
    return finding_at(row, check, "warning", message, column, subject=user, at_stake_t=stake_t, **values)


@once
def _usual(review: Review) -> dict[str, Auxiliary]:
    return {
        user: expect_auxiliary(review.model.vessel, review.observed, review.burnt(user), is_boiler=user == "Boiler")
        for user in ("AE", "Boiler")
    }


@once
def _swapped(review: Review) -> Mask:
    """The events at which the generators have the main engine's figure, and it has theirs."""
    found, usual, burnt_t = review.main_engine, _usual(review)["AE"], review.burnt("AE").tonnes
    lacking_t = np.zeros(len(burnt_t))
    lacking_t[found.events] = found.best.expected - np.nan_to_num(found.reported_t)
    is_exchange = np.abs(burnt_t - usual.expected_t - lacking_t) < _SWAP_SHARE * lacking_t
    return is_exchange & (burnt_t > _bounds_t(review, usual, review.limits.generators_pct)[1])


def main_engine_against_model(review: Review) -> Iterator[Finding]:
    found = review.main_engine
    (low_t, high_t), given = found.best.band(), found.log.conditions
    for row in np.flatnonzero(blame(review).fuel & ~_swapped(review)[found.events]):
        reported_t, expected_t = found.reported_t[row], found.best.expected[row]
        at = f"{given.over_ground_kn[row]:.1f} kn and {given.draught_m[row]:.1f} m"
        if found.uses_engine[row]:
            at = f"{found.log.shaft_kw[row]:.0f} kW" if found.uses_shaft else f"{found.log.rpm[row]:g} rpm, {at}"
        advice = "Check the meter reading" + ("." if found.uses_engine[row] else ", and the distance.")
        message = (
            f"The main engine burnt {reported_t:.1f} t in {found.log.sailing_h[row]:.1f} h, where {low_t[row]:.1f} to "
            f"{high_t[row]:.1f} t is expected at {at}. {likely_cause(reported_t, expected_t, 't')}{advice}"
        )
        yield _fuel_finding(review, catalogue.FUEL_UNEXPECTED, found.events[row], "ME", message, reported_t, expected_t)


def no_fuel_under_way(review: Review) -> Iterator[Finding]:
    found = review.main_engine
    if np.sum(found.reported_t > 0) > len(found.events) / 2:  # some ships give stocktakes alone
        sailed = (found.log.distance_nm > LEAST_NM) & found.is_steady & ~_swapped(review)[found.events]
        for row in np.flatnonzero(
            sailed & (np.nan_to_num(found.reported_t) == 0) & (found.best.expected > review.limits.least_fuel_t)
        ):
            message = (
                f"The ship sailed {found.log.distance_nm[row]:.10g} nm with no fuel for the main engine, where about "
                f"{found.best.expected[row]:.1f} t is expected. Enter the figure."
            )
            yield _fuel_finding(
                review, catalogue.NO_FUEL_UNDER_WAY, found.events[row], "ME", message, 0.0, found.best.expected[row]
            )


def main_engine_without_distance(review: Review) -> Iterator[Finding]:
    log, vessel, burnt_t = review.observed, review.model.vessel, review.burnt("ME").tonnes
    if vessel.serves_the_grid or vessel.engine == "steam plant" or review.ship.type == "offshore_ship":
        return
    most_t = _LOAD_WITHOUT_DISTANCE * vessel.power_kw * vessel.base_g_kwh / 1e6 * np.maximum(log.clock_h, 12)
    for event in np.flatnonzero(
        (log.distance_nm == 0) & (log.clock_h > 0) & (burnt_t > most_t + review.limits.least_fuel_t)
    ):
        message = (
            f"The main engine burnt {burnt_t[event]:.1f} t in {log.clock_h[event]:.1f} h, and the distance is 0. "
            "Enter the distance, or move the fuel to its consumer."
        )
        yield _fuel_finding(review, catalogue.FUEL_WITHOUT_DISTANCE, int(event), "ME", message, burnt_t[event], 0.0)


def distance_against_model(review: Review) -> Iterator[Finding]:
    found, blamed = review.main_engine, blame(review)
    log, (low_nm, high_nm) = found.log, found.distance.band()
    for row in np.flatnonzero(blamed.distance | blamed.distance_by_fuel):
        if blamed.distance[row]:
            check, expected_nm, advice = catalogue.DISTANCE_PROPELLER, found.distance.expected[row], "any hours stopped"
            basis = f"{log.rpm[row]:g} rpm for {log.sailing_h[row]:.1f} h gives {low_nm[row]:.0f} to {high_nm[row]:.0f}"
        else:
            check, expected_nm, advice = (
                catalogue.FUEL_UNEXPECTED,
                blamed.fuel_gives_nm[row],
                "the weather and the fuel",
            )
            basis = f"{found.reported_t[row]:.1f} t of fuel in {log.sailing_h[row]:.1f} h gives about {expected_nm:.0f}"
        reported_nm, event = log.distance_nm[row], Row(review.ledger.events, found.events[row])
        message = (
            f"{reported_nm:.10g} nm is reported, where {basis} nm. {likely_cause(reported_nm, expected_nm, 'nm')}"
            f"Check the distance, and {advice}."
        )
        burnt_t = found.best.expected[row] if blamed.distance[row] else found.reported_t[row]
        values = {"reported": float(reported_nm), "expected": float(expected_nm), "unit": "nm"}
        stake_t = float(burnt_t * min(abs(reported_nm / expected_nm - 1), 1))
        yield finding_at(event, check, "warning", message, "Distance", at_stake_t=stake_t, **values)


def rpm_and_shaft_power(review: Review) -> Iterator[Finding]:
    found, blamed = review.main_engine, blame(review)
    log = found.log
    for rows, reported, factor, unit, column in (
        (blamed.rpm, log.rpm, log.distance_nm / found.distance.expected, "rpm", "Average_Propeller_Speed"),
        (blamed.shaft, log.shaft_kw, found.reported_t / found.by_engine.expected, "kW", ""),
    ):
        for row in np.flatnonzero(rows):
            values = {"reported": float(reported[row]), "expected": float(reported[row] * factor[row])}
            message = (
                f"{values['reported']:.5g} {unit} fits neither the distance nor the fuel, which agree on about "
                f"{values['expected']:.0f} {unit}. Check it."
            )
            event = Row(review.ledger.events, found.events[row])
            yield finding_at(event, catalogue.RPM, "warning", message, column, unit=unit, **values)


def _bounds_t(review: Review, usual: Auxiliary, pct: float) -> tuple[Array, Array]:
    """Crews book these by the day, so a short interval has as much room as a whole one."""
    limits, expected_t = review.limits, usual.expected_t
    day_t = divide(expected_t, review.observed.clock_h) * np.maximum(review.observed.clock_h, 24)
    above_t = np.maximum(limits.band_widths * (usual.high_t - expected_t), pct / 100 * day_t)
    below_t = np.maximum(limits.band_widths * (expected_t - usual.low_t), pct / (100 + pct) * day_t)
    return expected_t - np.maximum(below_t, limits.least_fuel_t), expected_t + np.maximum(above_t, limits.least_fuel_t)


def generators_and_boilers(review: Review) -> Iterator[Finding]:
    log, limits, swapped = review.observed, review.limits, _swapped(review)
    on_shore_power = logged(review.ledger.events, "Shore_Side_Electricity_Reception") > 0
    for user, name, pct in (("AE", "generators", limits.generators_pct), ("Boiler", "boilers", limits.boilers_pct)):
        burnt_t, usual = review.burnt(user).tonnes, _usual(review)[user]
        least_t, most_t = _bounds_t(review, usual, pct)
        if user == "Boiler":
            # A boiler is fired when it is needed, so on any day it may burn nothing, or as in its hungriest mode.
            hungriest_t = max(rate.usual for rate in usual.rates.values()) * np.maximum(log.clock_h, 24)
            is_odd = burnt_t > np.maximum(most_t, hungriest_t)
        else:
            is_odd = (burnt_t > most_t) | ((burnt_t < least_t) & (burnt_t >= 0) & ~on_shore_power)
        for event in np.flatnonzero(is_odd & (log.clock_h > 0) & np.any(burnt_t > 0)):
            reported_t, expected_t = burnt_t[event], usual.expected_t[event]
            advice = f"{likely_cause(reported_t, expected_t, 't')}Check the figure, or say what the load was."
            if user == "AE" and swapped[event]:
                advice = "The main engine lacks as much: the two figures may be swapped."
            message = (
                f"The {name} burnt {reported_t:.1f} t in {log.clock_h[event]:.1f} h, where {usual.low_t[event]:.1f} to "
                f"{usual.high_t[event]:.1f} t is usual {'in port' if log.in_port[event] else 'at sea'}. {advice}"
            )
            yield _fuel_finding(review, catalogue.FUEL_UNEXPECTED, int(event), user, message, reported_t, expected_t)


CHECKS = (
    main_engine_against_model,
    no_fuel_under_way,
    main_engine_without_distance,
    distance_against_model,
    rpm_and_shaft_power,
    generators_and_boilers,
    *lasting.CHECKS,
)

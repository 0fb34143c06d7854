"""Compares each row's cargo with what the ship can carry at the row's draught."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array, Mask, runs
from mrv.checks.declared import cargo_at_stake_t, has_changed_at_sea, most_cargo
from mrv.checks.habits import merge_if_habit
from mrv.checks.review import Position, Review
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.records.labels import column_label
from mrv.records.settings.ship import Ship

_SEA_WATER_T_M3 = 1.025
_LNG_T_M3 = 0.43
_EMPTY_TEU_T = 2.0
_USUAL_BLOCK_COEFFICIENT = 0.8
_DEEPEST_SHARE = 1.25  # A figure above this share of the summer draught is no draught at all.
# These ships carry hardly any ballast when they are deep in the water.
_LOADED_BY_WEIGHT = ("bulk_carrier", "oil_tanker", "chemical_tanker", "combination_carrier")
# These ships are never deep in the water without cargo. Ferries and the like may be.
_LIGHT_WHEN_EMPTY = (*_LOADED_BY_WEIGHT, "general_cargo_ship", "container_ship", "lng_carrier", "gas_carrier")


@dataclass(frozen=True)
class _Loading:
    """The arrays have one value for each event."""

    column: str  # The cargo is read from this column.
    cargo_t: Array  # This is the least that the cargo can weigh.
    draught_m: Array
    deadweight_t: Array  # This is what the ship carries at that draught.
    is_known: Mask
    disagrees: Mask


def check_cargo_against_draught(review: Review) -> Iterator[Finding]:
    """Find cargo that does not fit the draught."""
    loading = _loading_of(review)
    if loading is None or not loading.disagrees.any():
        return
    declares = review.ledger.declares
    declaring_times = set(review.events.time[declares & loading.disagrees].tolist())
    notes, on_whole_legs = [], []
    for finding in _disagreements(review, loading):
        if finding.severity == "note":
            notes.append(finding)
        elif finding.time in declaring_times:
            on_whole_legs.append(finding)
        else:
            yield finding
    yield from merge_if_habit(review, notes)
    # Only whole legs that disagree again and again point to the ship's particulars.
    leg_count = int((declares & review.is_in_period).sum())
    yield from merge_if_habit(review, on_whole_legs, leg_count, "Also check the hull's particulars in the set-up.")


def _loading_of(review: Review) -> _Loading | None:
    """Return None if the set-up lacks the deadweight or the summer draught."""
    ship, thresholds, events = review.ship, review.thresholds, review.events
    if not (ship.deadweight_t and ship.hull.draught_m):
        return None
    fore_m, aft_m = events.draught_fore_m, events.draught_aft_m
    is_possible = (np.minimum(fore_m, aft_m) > 0) & (np.maximum(fore_m, aft_m) < _DEEPEST_SHARE * ship.hull.draught_m)
    draught_m = np.where(is_possible, (fore_m + aft_m) / 2, np.nan)
    deadweight_t = _deadweight_at_t(ship, ship.deadweight_t, ship.hull.draught_m, draught_m)
    column, cargo_t = _least_cargo_t(review)

    one_pct_t = ship.deadweight_t / 100
    disagrees = cargo_t > deadweight_t + thresholds.cargo_draught_pct * one_pct_t
    is_laden = deadweight_t >= thresholds.laden_pct * one_pct_t
    if ship.type in _LOADED_BY_WEIGHT:
        disagrees |= is_laden & (deadweight_t - cargo_t > thresholds.ballast_pct * one_pct_t)
    if ship.type in _LIGHT_WHEN_EMPTY:
        disagrees |= is_laden & (cargo_t == 0)
    is_known = is_possible & (cargo_t >= 0)
    return _Loading(column, cargo_t, draught_m, deadweight_t, is_known, disagrees & is_known)


def _deadweight_at_t(ship: Ship, summer_deadweight_t: float, summer_draught_m: float, draught_m: Array) -> Array:
    """Return what the ship carries at each draught.

    Displacement goes with the draught to the power of Cw / Cb, where the waterplane coefficient Cw = (1 + 2 Cb) / 3.
    """
    hull = ship.hull
    block = hull.block_coefficient or _USUAL_BLOCK_COEFFICIENT
    if hull.lightweight_t:
        displacement_t = summer_deadweight_t + hull.lightweight_t
    elif hull.lpp_m and hull.breadth_m and hull.block_coefficient:
        volume_m3 = hull.lpp_m * hull.breadth_m * summer_draught_m * block
        displacement_t = max(volume_m3 * _SEA_WATER_T_M3, summer_deadweight_t)
    elif ship.type in _LOADED_BY_WEIGHT:
        displacement_t = summer_deadweight_t * 1.2
    else:
        displacement_t = summer_deadweight_t * 1.4
    emerged_share = 1 - (draught_m / summer_draught_m) ** ((1 + 2 * block) / (3 * block))
    return np.maximum(summer_deadweight_t - displacement_t * emerged_share, 0.0)


def _least_cargo_t(review: Review) -> tuple[str, Array]:
    """Return the column that gives the cargo, and the least that the cargo can weigh."""
    events = review.events
    has_no_mass = np.isnan(events.cargo_t).all()
    if has_no_mass and review.ship.type == "lng_carrier":
        return "Cargo_M3", events.cargo_m3 * _LNG_T_M3
    if has_no_mass and review.ship.type == "container_ship":
        return "Cargo_Total_TEU", events.cargo_teu * _EMPTY_TEU_T
    return "Cargo_Mt", events.cargo_t


def _disagreements(review: Review, loading: _Loading) -> Iterator[Finding]:
    """Yield one finding for each run of rows whose cargo and draught disagree."""
    declares, cargo_t = review.ledger.declares, loading.cargo_t
    judged = np.flatnonzero(loading.is_known & ~_has_other_finding(review, loading))
    for first, last in runs(loading.disagrees[judged]):
        rows = judged[first : last + 1]
        event = rows[np.argmax(declares[rows])]
        row_before, row_after = judged[max(first - 1, 0)], judged[min(last + 1, len(judged) - 1)]
        # Around cargo work one of the two figures often lags, and the rows after it put that right.
        is_cargo_confirmed = bool(row_after > rows[-1] and cargo_t[row_after] == cargo_t[rows[-1]])
        begins_with_cargo_work = not review.is_at_sea[rows[0]] and cargo_t[row_after] != cargo_t[row_before]
        draught_only_lags = is_cargo_confirmed and (begins_with_cargo_work or declares[rows[0]])
        if not draught_only_lags:
            yield _finding(review, loading, event, "warning", blames_draught=is_cargo_confirmed)
        elif declares[rows].any():
            yield _finding(review, loading, event, "note", blames_draught=True)


def _has_other_finding(review: Review, loading: _Loading) -> Mask:
    """Mark the rows whose cargo is above the capacity, or is reported as a change at sea."""
    has_changed = has_changed_at_sea(review, loading.column)
    is_corrected_by_next_row = review.ledger.declares & np.roll(has_changed & ~loading.disagrees, -1)
    is_above_capacity = review.events.numbers(loading.column) > most_cargo(review, loading.column)
    return is_above_capacity | has_changed | is_corrected_by_next_row


def _finding(
    review: Review, loading: _Loading, event: Position, severity: Severity, *, blames_draught: bool
) -> Finding:
    cargo_t, deadweight_t = loading.cargo_t[event], loading.deadweight_t[event]
    if blames_draught:
        column, at_stake_t = "Draft_Actual_Aft", 0.0
        advice = "The later reports fit this cargo, so check the draughts."
    else:
        column, at_stake_t = loading.column, cargo_at_stake_t(review, event, cargo_t, deadweight_t)
        advice = "Check the cargo, and then the draughts."
    message = (
        f"{column_label(loading.column)} is {review.events.numbers(loading.column)[event]:.10g}, and the draught is "
        f"{loading.draught_m[event]:.2f} m. At that draught the ship carries about {deadweight_t:.0f} t, including "
        f"fuel and ballast. {advice}"
    )
    return finding_at(
        review.place(event),
        catalogue.CARGO_DRAUGHT,
        severity,
        message,
        column,
        reported=cargo_t,
        expected=deadweight_t,
        unit="t",
        at_stake_t=at_stake_t,
    )


CHECKS = (check_cargo_against_draught,)

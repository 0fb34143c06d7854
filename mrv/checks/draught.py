"""What a draught can carry, and whether each row's cargo fits it."""

from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array, Mask
from mrv.checks.review import Review
from mrv.frames import array_of
from mrv.records.log.values import logged
from mrv.records.settings.ship import Ship

_SEA_WATER_T_M3, _LNG_T_M3, _EMPTY_TEU_T = 1.025, 0.43, 2.0
_USUAL_BLOCK = 0.8
_DEEPEST = 1.25  # of the summer draught; more is no draught at all
# These carry no ballast to speak of when they are deep in the water.
_BY_WEIGHT = ("bulk_carrier", "oil_tanker", "chemical_tanker", "combination_carrier")
# These are never deep in the water without cargo. Ferries and the like may be.
_LIGHT_WHEN_EMPTY = (*_BY_WEIGHT, "general_cargo_ship", "container_ship", "lng_carrier", "gas_carrier")


@dataclass(frozen=True)
class Verdict:
    column: str
    cargo_t: Array
    draught_m: Array
    carried_t: Array
    judged: Mask
    misfits: Mask


def deadweight_at_t(ship: Ship, draught_m: Array) -> Array | None:
    """Displacement goes with draught to the power of waterplane over block coefficient, with Cw = (1 + 2 Cb) / 3."""
    hull, block = ship.hull, ship.hull.block_coefficient or _USUAL_BLOCK
    if not (ship.deadweight_t and hull.draught_m):
        return None
    if hull.lightweight_t:
        summer_t = ship.deadweight_t + hull.lightweight_t
    elif hull.lpp_m and hull.breadth_m and hull.block_coefficient:
        summer_t = max(hull.lpp_m * hull.breadth_m * hull.draught_m * block * _SEA_WATER_T_M3, ship.deadweight_t)
    else:
        summer_t = ship.deadweight_t * (1.2 if ship.type in _BY_WEIGHT else 1.4)
    emerged = 1 - (draught_m / hull.draught_m) ** ((1 + 2 * block) / (3 * block))
    return np.maximum(ship.deadweight_t - summer_t * emerged, 0.0)


def _cargo_t(review: Review) -> tuple[str, Array]:
    """The column that tells the cargo, and the least that it weighs."""
    events = review.ledger.events
    has_no_mass = np.isnan(array_of(events, "Cargo_Mt")).all()
    if has_no_mass and review.ship.type == "lng_carrier":
        return "Cargo_M3", array_of(events, "Cargo_M3") * _LNG_T_M3
    if has_no_mass and review.ship.type == "container_ship":
        return "Cargo_Total_TEU", array_of(events, "Cargo_Total_TEU") * _EMPTY_TEU_T
    return "Cargo_Mt", array_of(events, "Cargo_Mt")


def draught_verdict(review: Review) -> Verdict | None:
    ship, limits = review.ship, review.limits
    fore_m, aft_m = (logged(review.numbers, f"Draft_Actual_{end}") for end in ("Fore", "Aft"))
    possible = (np.minimum(fore_m, aft_m) > 0) & (np.maximum(fore_m, aft_m) < _DEEPEST * (ship.hull.draught_m or 0))
    draught_m = np.where(possible, (fore_m + aft_m) / 2, np.nan)
    if (carried_t := deadweight_at_t(ship, draught_m)) is None or not ship.deadweight_t:
        return None
    column, cargo_t = _cargo_t(review)
    percent_t = ship.deadweight_t / 100
    misfits = cargo_t > carried_t + limits.cargo_draught_pct * percent_t
    laden = carried_t >= limits.laden_pct * percent_t
    if ship.type in _BY_WEIGHT:
        misfits |= laden & (carried_t - cargo_t > limits.ballast_pct * percent_t)
    if ship.type in _LIGHT_WHEN_EMPTY:
        misfits |= laden & (cargo_t == 0)
    judged = possible & (cargo_t >= 0)
    return Verdict(column, cargo_t, draught_m, carried_t, judged, misfits & judged)

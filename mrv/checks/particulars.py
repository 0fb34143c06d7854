"""Checks on the ship's size. A slipped digit there changes the CII, or which regimes cover the ship."""

import math
from collections.abc import Iterator

from mrv.checks.review import Review
from mrv.findings import Finding, catalogue
from mrv.findings.place import SET_UP
from mrv.records.settings.ship import Ship

_SEA_WATER_T_M3 = 1.025
# These limits lie well beyond any ship that has been built, and well within a digit too many or too few.
_MOST_DEADWEIGHT_PER_GT = 3.0
_LEAST_DEADWEIGHT_PER_GT = {"bulk_carrier": 0.6, "oil_tanker": 0.6, "chemical_tanker": 0.6, "container_ship": 0.4}
_MOST_DEADWEIGHT_PER_CUBED_LENGTH = 0.025
_GT_PER_CUBED_LENGTH = (0.001, 0.025)
_OF_ANY_SHAPE = ("offshore_ship", "other")


def impossible_size(review: Review) -> Iterator[Finding]:
    ship = review.ship
    if misfit := _tonnage_misfit(ship):
        message = f"A gross tonnage of {ship.gross_tonnage:.10g} is impossible for {misfit}. Check it in the set-up."
        yield Finding(catalogue.GROSS_TONNAGE, "error", message, place=SET_UP, reported=ship.gross_tonnage)
    elif misfit := _deadweight_misfit(ship):
        message = f"A deadweight of {ship.deadweight_t:.10g} t is impossible for {misfit}. Check it in the set-up."
        yield Finding(catalogue.DEADWEIGHT, "error", message, place=SET_UP, reported=ship.deadweight_t, unit="t")


def _tonnage_misfit(ship: Ship) -> str:
    length_m = ship.hull.lpp_m
    if not length_m or ship.type in _OF_ANY_SHAPE:
        return ""
    least, most = _GT_PER_CUBED_LENGTH
    return "" if least <= ship.gross_tonnage / length_m**3 <= most else f"a ship of {length_m:g} m"


def _deadweight_misfit(ship: Ship) -> str:
    deadweight_t, hull = ship.deadweight_t, ship.hull
    if not deadweight_t:
        return ""
    # No ship carries more than a box of her size displaces.
    box_m3 = (hull.lpp_m or math.inf) * (hull.breadth_m or math.inf) * (hull.draught_m or math.inf)
    if deadweight_t > box_m3 * _SEA_WATER_T_M3:
        return f"a hull of {hull.lpp_m:g} m by {hull.breadth_m:g} m, at a draught of {hull.draught_m:g} m"
    most_t = _MOST_DEADWEIGHT_PER_CUBED_LENGTH * (hull.lpp_m or math.inf) ** 3
    if deadweight_t > most_t and ship.type not in _OF_ANY_SHAPE:
        return f"a ship of {hull.lpp_m:g} m"
    least = _LEAST_DEADWEIGHT_PER_GT.get(ship.type, 0.0)
    if not least <= deadweight_t / ship.gross_tonnage <= _MOST_DEADWEIGHT_PER_GT:
        return f"a ship of this type with a gross tonnage of {ship.gross_tonnage:.10g}"
    return ""


CHECKS = (impossible_size,)

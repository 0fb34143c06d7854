"""What the checks on cargo share. A Departure or a transfer declares the cargo that counts for the next leg."""

import numpy as np

from mrv.arrays import Array, Mask, last_marked
from mrv.checks.review import Position, Review
from mrv.checks.rows import share_in_doubt

# The figures in these columns cannot change at sea. Each has its unit.
DECLARED_COLUMNS = {
    "Cargo_Mt": "t",
    "Passengers": "",
    "Cargo_Total_TEU": "TEU",
    "Cargo_Total_Full_TEU": "TEU",
    "Cargo_CEU": "",
}


def declared_figures(review: Review, column: str) -> Array:
    """Return at each event the figure of the last Departure or transfer."""
    declaring = last_marked(review.ledger.declares, -1)
    return np.where(declaring >= 0, review.events.numbers(column)[declaring], np.nan)


def has_changed_at_sea(review: Review, column: str) -> Mask:
    """Mark the rows at sea whose figure differs from the declared one, though it cannot change."""
    boils_off = column == "Cargo_Mt" and review.ship.type == "lng_carrier"
    if boils_off or column not in DECLARED_COLUMNS:
        return np.zeros(len(review.events), bool)
    return review.is_at_sea & (np.abs(review.events.numbers(column) - declared_figures(review, column)) > 0)


def most_cargo(review: Review, column: str) -> float:
    """Return the highest figure in a column that is no finding. It is infinite where the set-up gives no limit."""
    ship, thresholds = review.ship, review.thresholds
    if column in ("Cargo_Mt", "Deadweight_Carried") and ship.deadweight_t:
        return ship.deadweight_t * (1 + thresholds.overload_pct / 100)
    if column == "Cargo_M3" and ship.cargo_capacity_m3:
        return ship.cargo_capacity_m3 * (1 + thresholds.overfill_pct / 100)
    return np.inf


def cargo_at_stake_t(review: Review, event: Position, reported: float, expected: float) -> float:
    """Return the fuel that a wrong cargo figure puts in doubt. Only a declared figure counts for a whole leg."""
    if review.ledger.declares[event]:
        arrivals = review.ledger.stays.first_event
        next_arrival = arrivals[arrivals > event].min(initial=len(review.events) - 1)
        fuel_t = review.fuel_t(event + 1, next_arrival)
    else:
        fuel_t = review.fuel_t(event)
    return fuel_t * share_in_doubt(reported, expected)

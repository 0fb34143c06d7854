"""Checks on delivery notes."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import Array
from mrv.checks.review import Review, cached_per_review
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.ledger.bunkering.ship_figures import ship_figures_t
from mrv.ledger.corrections import corrected
from mrv.records.proofs import is_reference, says_no


def check_unused_deliveries(review: Review) -> Iterator[Finding]:
    """Find a note under one fuel's name while the stock is kept under another's, which would hide a whole delivery."""
    ledger = review.ledger
    deliveries = ledger.deliveries
    unused_fuels = set(deliveries.fuel.tolist())
    for table in (ledger.measurements, ledger.figures, ledger.parts, ledger.tank_readings):
        unused_fuels.difference_update(table.fuel.tolist())
        if not unused_fuels:
            return
    for row in np.flatnonzero(np.isin(deliveries.fuel, list(unused_fuels))):
        message = (
            f"{deliveries.tonnes[row]:.10g} t of {deliveries.fuel[row]} was delivered, but the records have no stock "
            "or consumption of this fuel. Check the fuel type."
        )
        yield finding_at(
            ledger.records.bunkers.loc[deliveries.record[row]],
            catalogue.DELIVERY_UNUSED,
            "warning",
            message,
            "Fuel_Type",
            subject=deliveries.batch[row],
            at_stake_t=abs(deliveries.tonnes[row]),
        )


@cached_per_review
def above_ship_figure_t(review: Review) -> Array:
    """Return for each note how far its mass is above the ship's own figure, or 0 where that is no finding."""
    notes, thresholds = review.ledger.records.bunkers, review.thresholds
    note_t = np.abs(notes["Mass"].to_numpy())
    above_t = note_t - ship_figures_t(notes, review.ledger.fuels, review.ship.plan)
    is_far = np.abs(above_t) > np.maximum(thresholds.delivery_pct / 100 * note_t, thresholds.least_fuel_t / 2)
    return np.where(is_far, above_t, 0.0)


def check_against_ship_figure(review: Review) -> Iterator[Finding]:
    """Find a note whose mass differs from what the ship measured."""
    above_t = above_ship_figure_t(review)
    for position in np.flatnonzero(above_t):
        note = review.ledger.records.bunkers.iloc[position]
        note_t = abs(float(note.Mass))
        measured_t = note_t - float(above_t[position])
        message = (
            f"The ship measured {measured_t:.2f} t, and the delivery note says {note_t:.10g} t: a difference of "
            f"{measured_t - note_t:+.2f} t. The note's figure counts. Check both figures, or send a letter of protest."
        )
        yield finding_at(
            note,
            catalogue.DELIVERY_DIFFERENCE,
            "warning",
            message,
            "Mass",
            subject=note.BDN_Number,
            reported=note_t,
            expected=measured_t,
            unit="t",
            at_stake_t=abs(measured_t - note_t),
        )


def check_proofs(review: Review) -> Iterator[Finding]:
    """Find a proof of sustainability that is neither a reference nor a plain no."""
    bunkers, fuels = review.ledger.records.bunkers, review.ledger.fuels
    if not any(bunkers["Sustainability"].tolist()):
        return
    notes = corrected(bunkers, ["time", "BDN_Number", "Fuel_Type", "Used_By_BDN"], [])
    for note in notes.itertuples():
        if not note.Mass > 0 or is_reference(note.Sustainability) or says_no(note.Sustainability):
            continue
        is_fossil = fuels[fuels.code(note.Fuel_Type, note.Grade) or ""].fuel_class == "fossil"
        if is_fossil and not note.ETS_Fuel_Class:
            continue
        message = (
            f"Delivery note {quoted(note.BDN_Number)} has {quoted(note.Sustainability)} as its proof of "
            "sustainability, so the fuel counts as not certified. When you have the proof, enter only its number."
        )
        yield finding_at(
            note,
            catalogue.PROOF_UNCLEAR,
            "warning",
            message,
            "Sustainability",
            subject=note.BDN_Number,
            at_stake_t=note.Mass,
        )


CHECKS = (check_unused_deliveries, check_against_ship_figure, check_proofs)

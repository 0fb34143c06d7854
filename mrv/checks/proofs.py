"""Checks on a delivery's proof of sustainability."""

from collections.abc import Iterator

from mrv.checks.review import Review
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.frames import array_of, rows_where
from mrv.ledger.corrections import corrected
from mrv.records.proofs import is_reference, says_no


def words_for_a_proof(review: Review) -> Iterator[Finding]:
    bunkers, fuels = review.ledger.records.bunkers, review.ledger.fuels
    if not (array_of(bunkers, "Sustainability") != "").any():
        return
    notes = corrected(bunkers, ["time", "BDN_Number", "Fuel_Type", "Used_By_BDN"], [])
    for note in rows_where(notes, array_of(notes, "Mass") > 0):
        is_fossil = fuels[fuels.code(note.Fuel_Type, note.Grade) or ""].fuel_class == "fossil"
        if is_reference(note.Sustainability) or says_no(note.Sustainability) or (is_fossil and not note.ETS_Fuel_Class):
            continue
        message = (
            f"Note {quoted(note.BDN_Number)} has {quoted(note.Sustainability)} as its proof of sustainability, so "
            "the fuel counts as not certified. Enter the proof's number alone when you have it."
        )
        values = {"subject": note.BDN_Number, "at_stake_t": note.Mass}
        yield finding_at(note, catalogue.PROOF_UNCLEAR, "warning", message, "Sustainability", **values)


CHECKS = (words_for_a_proof,)

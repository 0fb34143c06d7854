"""Cargo."""

from mrv.findings.check import Affects, Cascade, Check, Doubt, Weight

CARGO_ABOVE_CAPACITY = Check(
    "cargo-above-capacity",
    "Cargo above capacity",
    "The cargo is above the deadweight, or above the volume of the cargo tanks.",
    "Check the cargo against the bill of lading, and the ship's particulars.",
    thresholds=("overload_pct", "overfill_pct"),
    doubt=Doubt(Weight.IMPOSSIBLE, Affects.CARGO),
    cascade=Cascade(rank=240, blames=("cargo",)),
)
CARGO_DRAUGHT = Check(
    "cargo-draught",
    "Cargo and draught differ",
    "There is more cargo than the mean draught carries, or no cargo at a laden draught, or too little for it in a "
    "bulk carrier or tanker. It is a note if only the draught lags behind cargo work.",
    "Check the cargo, and then the draughts.",
    severities=("warning", "note"),
    thresholds=("cargo_draught_pct", "laden_pct", "ballast_pct"),
    doubt=Doubt(Weight.SUSPECT, Affects.CARGO),
    cascade=Cascade(rank=250, blames=("cargo",)),
)
CARGO_CHANGE_AT_SEA = Check(
    "cargo-change-at-sea",
    "Cargo changes at sea",
    "The cargo or the passengers change with no call. The finding stands at the Departure if all later reports agree "
    "against it. A small change is a note.",
    "Correct the figure, or enter the call or the ship-to-ship transfer.",
    severities=("warning", "note"),
    thresholds=("cargo_change_pct",),
    doubt=Doubt(Weight.SUSPECT, Affects.CARGO),
    cascade=Cascade(rank=260, blames=("cargo",)),
)
CARGO_MISSING = Check(
    "cargo-missing",
    "Cargo missing",
    "A departure has no cargo figure. It is an error if no departure has one.",
    "Enter the cargo, or 0 for a voyage in ballast.",
    severities=("error", "warning"),
    doubt=Doubt(Weight.GUESS, Affects.CARGO),
    is_per_voyage=True,
)
CARGO_WITHOUT_DEPARTURE = Check(
    "cargo-without-departure",
    "Cargo with no departure",
    "A row of the cargo table has no departure or transfer within 6 h, or 24 h if that time is estimated.",
    "Give the row the time of its Departure.",
    doubt=Doubt(Weight.GUESS, Affects.CARGO),
)

"""Cargo."""

from mrv.findings.check import Affects, Cascade, Check, Doubt, Weight

CARGO_ABOVE_CAPACITY = Check(
    "cargo-above-capacity",
    "Cargo above the deadweight, or above cargo_capacity_m3.",
    "Correct the record, or explain the finding.",
    thresholds=("overload_pct", "overfill_pct"),
    doubt=Doubt(Weight.IMPOSSIBLE, Affects.CARGO),
    cascade=Cascade(rank=240, blames=("cargo",)),
)
CARGO_DRAUGHT = Check(
    "cargo-draught",
    "More cargo than the mean draught carries; no cargo at a laden draught; too little for it in a bulker or tanker. "
    "A note if only the draught lags behind cargo work.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    thresholds=("cargo_draught_pct", "laden_pct", "ballast_pct"),
    doubt=Doubt(Weight.SUSPECT, Affects.CARGO),
    cascade=Cascade(rank=250, blames=("cargo",)),
)
CARGO_CHANGE_AT_SEA = Check(
    "cargo-change-at-sea",
    "Cargo or passengers that change with no call. It stands at the Departure if all later rows agree against it. A "
    "small change is a note.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    thresholds=("cargo_change_pct",),
    doubt=Doubt(Weight.SUSPECT, Affects.CARGO),
    cascade=Cascade(rank=260, blames=("cargo",)),
)
CARGO_MISSING = Check(
    "cargo-missing",
    "A departure with no cargo figure; an error if none has one.",
    "Correct the record, or explain the finding.",
    severities=("error", "warning"),
    doubt=Doubt(Weight.GUESS, Affects.CARGO),
    is_per_voyage=True,
)
CARGO_WITHOUT_DEPARTURE = Check(
    "cargo-without-departure",
    "A row of the cargo table with no Departure or STS within 6 h.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.CARGO),
)

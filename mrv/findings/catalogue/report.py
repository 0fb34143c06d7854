"""The ship and the report as a whole."""

from mrv.findings.check import Affects, Check, Doubt, Weight

MISSING_FOR_MRV = Check(
    "missing-for-mrv",
    "Error: a log that names no place, or shows no stay in over 90 days.",
    "Correct the record, or explain the finding.",
    severities=("error",),
    doubt=Doubt(Weight.LACKING, Affects.SCOPE),
)
SHORE_POWER_NOTES = Check(
    "shore-power-notes",
    "Electricity notes that differ from the log's shore power by over 2 %. A note counts where the log lacks it.",
    "Correct the record, or explain the finding.",
)
IMO_NUMBER = Check(
    "imo-number",
    "A wrong check digit.",
    "Correct the record, or explain the finding.",
)
DEADWEIGHT = Check(
    "deadweight",
    "Error: a size that no ship of that length, or of that tonnage, can have.",
    "Correct the record, or explain the finding.",
    severities=("error",),
    doubt=Doubt(Weight.IMPOSSIBLE, Affects.CAPACITY),
)
GROSS_TONNAGE = Check(
    "gross-tonnage",
    "Error: a size that no ship of that length, or of that tonnage, can have.",
    "Correct the record, or explain the finding.",
    severities=("error",),
    doubt=Doubt(Weight.IMPOSSIBLE, Affects.EVERYTHING),
)
PARTICULARS_MISSING = Check(
    "particulars-missing",
    "Note: no owner, company, contact, verifier or port of registry.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
TECHNICAL_EFFICIENCY = Check(
    "technical-efficiency",
    "No EEDI or EEXI, and too little to calculate the EIV.",
    "Correct the record, or explain the finding.",
)
VOYAGE_START_UNKNOWN = Check(
    "voyage-start-unknown",
    "Records that open or close in mid-voyage.",
    "Correct the record, or explain the finding.",
)
VOYAGE_UNFINISHED = Check(
    "voyage-unfinished",
    "Records that open or close in mid-voyage.",
    "Correct the record, or explain the finding.",
)
VOYAGE_LEFT_OUT = Check(
    "voyage-left-out",
    "Note: an empty first or last voyage, which is out of scope.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
VOYAGE_IN_TWO_REPORTS = Check(
    "voyage-in-two-reports",
    "Note: a voyage across the New Year at which the rule on splitting changed.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
HANDOVER = Check(
    "handover",
    "Note: no reading at a change of company.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
NOT_COVERED = Check(
    "not-covered",
    "Note: why EU MRV does not cover the ship.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)

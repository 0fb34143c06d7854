"""The ship and the report as a whole."""

from mrv.findings.check import Affects, Check, Doubt, Weight

MISSING_FOR_MRV = Check(
    "missing-for-mrv",
    "No ports or stays in the log",
    "The log names no place, or shows no stay in over 90 days.",
    "Add the ports, with each Arrival and Departure.",
    severities=("error",),
    doubt=Doubt(Weight.LACKING, Affects.SCOPE),
)
SHORE_POWER_NOTES = Check(
    "shore-power-notes",
    "Shore power and notes differ",
    "The electricity notes differ from the log's shore power by over 2 %. A note counts where the log has no figure.",
    "Check the notes against the log.",
)
IMO_NUMBER = Check(
    "imo-number",
    "Wrong IMO number",
    "The check digit of the IMO number is wrong.",
    "Correct the IMO number in the set-up.",
)
DEADWEIGHT = Check(
    "deadweight",
    "Impossible deadweight",
    "No ship of this length or tonnage can have this deadweight.",
    "Correct the particulars in the set-up.",
    severities=("error",),
    doubt=Doubt(Weight.IMPOSSIBLE, Affects.CAPACITY),
)
GROSS_TONNAGE = Check(
    "gross-tonnage",
    "Impossible gross tonnage",
    "No ship of this length can have this gross tonnage.",
    "Correct the particulars in the set-up.",
    severities=("error",),
    doubt=Doubt(Weight.IMPOSSIBLE, Affects.EVERYTHING),
)
PARTICULARS_MISSING = Check(
    "particulars-missing",
    "Particulars missing",
    "The set-up lacks the owner, the company, the contact, the verifier or the port of registry.",
    "Add them before you file the report.",
    severities=("note",),
)
TECHNICAL_EFFICIENCY = Check(
    "technical-efficiency",
    "Technical efficiency missing",
    "The ship has no EEDI or EEXI, and too few particulars to calculate the EIV.",
    "Enter the EEDI or the EEXI in the set-up.",
)
VOYAGE_START_UNKNOWN = Check(
    "voyage-start-unknown",
    "Records begin during a voyage",
    "The records begin in the middle of a voyage.",
    "Add the reports from the Departure on.",
)
VOYAGE_UNFINISHED = Check(
    "voyage-unfinished",
    "Records end during a voyage",
    "The records end in the middle of a voyage.",
    "Add the reports up to the Arrival.",
)
VOYAGE_LEFT_OUT = Check(
    "voyage-left-out",
    "Voyage left out",
    "The first or last voyage is empty, and so it is out of scope.",
    "Check that the ship carried no cargo or passengers.",
    severities=("note",),
)
VOYAGE_IN_TWO_REPORTS = Check(
    "voyage-in-two-reports",
    "Voyage in two reports",
    "A voyage crosses the New Year at which the rule on splitting voyages changed.",
    "Check with the verifier how the two reports show it.",
    severities=("note",),
)
HANDOVER = Check(
    "handover",
    "No reading at the handover",
    "There is no reading at the time when the company changed.",
    "Add a report with a stocktake at the handover.",
    severities=("note",),
)
NOT_COVERED = Check(
    "not-covered",
    "Not covered by EU MRV",
    "EU MRV does not cover the ship. The finding says why.",
    "If that is wrong, check the ship's type and tonnage in the set-up.",
    severities=("note",),
)

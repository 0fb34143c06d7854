"""The monitoring plan."""

from mrv.findings.check import Affects, Check, Doubt, OnBoard, Weight

FUEL_NOT_IN_PLAN = Check(
    "fuel-not-in-plan",
    "A fuel that its source's fuels do not list; without a list, gas as under 5 % of the fuel of an engine of class "
    "ice.",
    "Correct the record, or explain the finding.",
)
SOURCE_NOT_IN_PLAN = Check(
    "source-not-in-plan",
    "Fuel for a kind of source that the plan lacks.",
    "Correct the record, or explain the finding.",
)
SOURCE_WITHOUT_FUEL = Check(
    "source-without-fuel",
    "A main or auxiliary engine with no fuel at all.",
    "Correct the record, or explain the finding.",
)
STOCKTAKE_MISSING = Check(
    "stocktake-missing",
    "Method A: a port of call with no stocktake. A note if only one end of the stay lacks it, or a delivery at sea.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    thresholds=("reading_within_h",),
    on_board=OnBoard.WAIT,
)
SOUNDING_MISSING = Check(
    "sounding-missing",
    "Method B: a day at sea or a delivery with no sounding. A note for the ends of a stay.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    thresholds=("sounding_interval_h", "reading_within_h"),
    follows_from_outage=True,
    on_board=OnBoard.WAIT,
)
LOG_FIGURES_STAND = Check(
    "log-figures-stand",
    "Note: fuel for which the plan's method has no readings.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
PLAN_VERSION = Check(
    "plan-version",
    "Note: time before the plan's first version, which is computed under it; readings of a meter that the version in "
    "force does not list.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
PARTICULARS_CHANGED = Check(
    "particulars-changed",
    "The type, tonnage, deadweight, ice class or exclusion changed within the period. The value at its end counts for "
    "all of it.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.EVERYTHING),
)
BOIL_OFF_METHOD = Check(
    "boil-off-method",
    "Cargo burnt as fuel under method A.",
    "Correct the record, or explain the finding.",
)
SLIP_CLASS = Check(
    "slip-class",
    "Gas in an engine with no LNG class.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
)
SHARED_SLIP = Check(
    "shared-slip",
    "One gas figure for engines with different slip.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
)
UNCERTAINTY_MISSING = Check(
    "uncertainty-missing",
    "A method with no uncertainty, stated or default.",
    "Correct the record, or explain the finding.",
)
CARGO_METHOD = Check(
    "cargo-method",
    "A measure of cargo that the law does not give this type of ship.",
    "Correct the record, or explain the finding.",
)
ROPAX_SPLIT = Check(
    "ropax-split",
    "Note: no stated split between passengers and freight.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
PER_VOYAGE_EXEMPTION = Check(
    "per-voyage-exemption",
    "Error: Article 9(2) is claimed by a ship that does not have it; a note if there is no schedule.",
    "Correct the record, or explain the finding.",
    severities=("error", "note"),
)
SCHEDULE = Check(
    "schedule",
    "A schedule with no fuel at berth or no cargo; an error if it has no distance, or more fuel at berth than was "
    "used.",
    "Correct the record, or explain the finding.",
    severities=("error", "warning"),
    doubt_if_error=Doubt(Weight.IMPOSSIBLE, Affects.SCOPE),
)

"""The monitoring plan."""

from mrv.findings.check import Affects, Check, Doubt, OnBoard, Weight

FUEL_NOT_IN_PLAN = Check(
    "fuel-not-in-plan",
    "Fuel not in the plan",
    "A source burns a fuel that the plan does not list for it. With no list, this finds gas that is under 5 % of the "
    "fuel of an oil engine.",
    "Move the figure to the right fuel, or amend the plan.",
)
SOURCE_NOT_IN_PLAN = Check(
    "source-not-in-plan",
    "Source not in the plan",
    "The log has fuel for a kind of source that the plan lacks.",
    "Add the source to the set-up, or move the fuel.",
)
SOURCE_WITHOUT_FUEL = Check(
    "source-without-fuel",
    "Engine with no fuel",
    "A main or auxiliary engine has no fuel at all.",
    "Add its fuel, or remove it from the set-up.",
)
STOCKTAKE_MISSING = Check(
    "stocktake-missing",
    "Stocktake missing",
    "Under method A, a port of call has no stocktake. It is a note if only one end of the stay lacks one, or if a "
    "delivery at sea does.",
    "Add the stocktake, if it was taken.",
    severities=("warning", "note"),
    thresholds=("reading_within_h",),
    on_board=OnBoard.WAIT,
)
SOUNDING_MISSING = Check(
    "sounding-missing",
    "Sounding missing",
    "Under method B, a day at sea or a delivery has no sounding. It is a note for the ends of a stay.",
    "Add the soundings, if they were taken.",
    severities=("warning", "note"),
    thresholds=("sounding_interval_h", "reading_within_h"),
    follows_from_outage=True,
    on_board=OnBoard.WAIT,
)
LOG_FIGURES_STAND = Check(
    "log-figures-stand",
    "Log's consumption used",
    "The plan's method has no readings for a fuel, so the log's figures count.",
    "Add the readings, or amend the plan's method.",
    severities=("note",),
)
PLAN_VERSION = Check(
    "plan-version",
    "Not covered by the plan's version",
    "Some time lies before the plan's first version, and is calculated under that version. Or a meter has readings, "
    "but the version in force does not list it.",
    "Check the dates of the plan's versions.",
    severities=("note",),
)
PARTICULARS_CHANGED = Check(
    "particulars-changed",
    "Ship's particulars changed",
    "The ship's type, tonnage, deadweight, ice class or exclusion changed within the period. The value at the "
    "period's end counts for all of it.",
    "Check the change, and explain it to the verifier.",
    doubt=Doubt(Weight.GUESS, Affects.EVERYTHING),
)
BOIL_OFF_METHOD = Check(
    "boil-off-method",
    "Boil-off gas not measured",
    "Cargo is burnt as fuel under method A, which cannot measure it.",
    "Say in the plan how boil-off is measured.",
)
SLIP_CLASS = Check(
    "slip-class",
    "LNG engine class missing",
    "An engine burns gas, but it has no LNG engine class.",
    "Enter the engine's class in the set-up.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
)
SHARED_SLIP = Check(
    "shared-slip",
    "One gas figure, several engines",
    "One gas figure is shared by engines with different methane slip.",
    "Measure each engine's gas separately, or confirm the split.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
)
UNCERTAINTY_MISSING = Check(
    "uncertainty-missing",
    "Uncertainty missing",
    "A method has no uncertainty, neither stated nor by default.",
    "Enter the uncertainty in the plan.",
)
CARGO_METHOD = Check(
    "cargo-method",
    "Wrong measure of cargo",
    "The plan measures cargo in a way that the law does not give for this type of ship.",
    "Correct the cargo method in the plan.",
)
ROPAX_SPLIT = Check(
    "ropax-split",
    "Ro-pax split missing",
    "The plan of a ro-pax ship does not say how fuel is split between passengers and freight.",
    "Enter the split in the plan.",
    severities=("note",),
)
PER_VOYAGE_EXEMPTION = Check(
    "per-voyage-exemption",
    "Conditions of the exemption",
    "A ship claims the exemption of Article 9(2), but does not meet its conditions. It is a note if there is no "
    "schedule.",
    "Add the schedule, or remove the claim from the plan.",
    severities=("error", "note"),
)
SCHEDULE = Check(
    "schedule",
    "Schedule incomplete or wrong",
    "A schedule has no fuel at berth or no cargo. It is an error if it has no distance, or more fuel at berth than "
    "was used.",
    "Complete or correct the schedule.",
    severities=("error", "warning"),
    doubt_if_error=Doubt(Weight.IMPOSSIBLE, Affects.SCOPE),
)

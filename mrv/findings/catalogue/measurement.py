"""Measurement."""

from mrv.findings.check import Affects, Check, Doubt, OnBoard, Weight

DENSITY = Check(
    "density",
    "A density outside its fuel's range, on a note, sounding, meter reading or survey; or one reading unlike both its "
    "neighbours.",
    "Correct the record, or explain the finding.",
    thresholds=("density_kg_m3", "density_step_kg_m3"),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
DELIVERY_DENSITY = Check(
    "delivery-density",
    "A note's density that no fuel has, as with kg/m³ for t/m³. On a sounding or meter reading this is refused.",
    "Correct the record, or explain the finding.",
)
TEMPERATURE = Check(
    "temperature",
    "A temperature outside its fuel's range, or unlike both its neighbours. It says if °F would fit.",
    "Correct the record, or explain the finding.",
    thresholds=("temperature_step_c",),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
DENSITY_MISSING = Check(
    "density-missing",
    "Readings with no density or temperature.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
METER_STUCK = Check(
    "meter-stuck",
    "A counter that stands still while its source runs. That time is a gap.",
    "Correct the record, or explain the finding.",
    thresholds=("stuck_h",),
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    unbalances_stock=True,
    follows_from_outage=True,
    explains_stand_in=True,
)
METER_JUMP = Check(
    "meter-jump",
    "A step far above what the source can have used. It is a gap.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    unbalances_stock=True,
    follows_from_outage=True,
    explains_stand_in=True,
)
METER_REVERSED = Check(
    "meter-reversed",
    "A counter that falls three times running.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    follows_from_outage=True,
)
METER_READING = Check(
    "meter-reading",
    "One reading out of line, while its neighbours agree.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    unbalances_stock=True,
    follows_from_outage=True,
)
OUTAGE = Check(
    "outage",
    "Note: an instrument's outage, with what stood in. Its record explains the findings that the failure caused.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
OUTAGE_STAND_IN = Check(
    "outage-stand-in",
    "An outage whose record names another stand-in than the one that counts.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
)
CALIBRATION = Check(
    "calibration",
    "Note: readings that are corrected by a calibration.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
METER_GAP = Check(
    "meter-gap",
    "Time that a meter did not measure: it failed, fell with no roll-over, or was not read across a change of fuel.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    follows_from_outage=True,
    explains_stand_in=True,
)
RETURN_ABOVE_SUPPLY = Check(
    "return-above-supply",
    "Error: more fuel came back than went out.",
    "Correct the record, or explain the finding.",
    severities=("error",),
    doubt=Doubt(Weight.IMPOSSIBLE, Affects.FUEL),
)
INSTRUMENTS_AGAINST_LOG = Check(
    "instruments-against-log",
    "A source's instruments against the log, over a leg or stay.",
    "Correct the record, or explain the finding.",
    thresholds=("log_error_pct",),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    is_a_balance=True,
    may_blame_reading=True,
)
METERS_AGAINST_SOUNDINGS = Check(
    "meters-against-soundings",
    "Metered fuel against the tanks' balance, by stretches of 30 days. Gauging may add 2 t and 1 % of the stock.",
    "Correct the record, or explain the finding.",
    thresholds=("meters_pct",),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
CALIBRATION_OVERDUE = Check(
    "calibration-overdue",
    "A meter read after its calibration_due; a note if it has no due date and the last calibration is old.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    thresholds=("calibration_months",),
    on_board=OnBoard.LEAVE_TO_OFFICE,
)
SOUNDINGS_DIFFER = Check(
    "soundings-differ",
    "Two readings of a tank at one time, more than 2 cm apart.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    follows_from_outage=True,
)
TANK_NEVER_READ = Check(
    "tank-never-read",
    "A tank with no sounding.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
TANK_UNREAD = Check(
    "tank-unread",
    "A tank that was used while it was not read, or while its gauge stood still. That time is a gap.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    follows_from_outage=True,
    explains_stand_in=True,
    on_board=OnBoard.WAIT,
)
TRIM_MISSING = Check(
    "trim-missing",
    "Note: soundings with no trim or list.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
EXHAUST_GAP = Check(
    "exhaust-gap",
    "Time that an exhaust was not measured.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    follows_from_outage=True,
    explains_stand_in=True,
)
EXHAUST_STUCK = Check(
    "exhaust-stuck",
    "Readings with no CO₂, or that do not change, against the log. They are a gap.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    follows_from_outage=True,
    explains_stand_in=True,
)
BOIL_OFF_RATE = Check(
    "boil-off-rate",
    "Boil-off between two surveys, as a share of a full cargo a day. Below 150,000 m³ the upper limit rises with the "
    "cube root. Too little, when laden, is a note.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    thresholds=("most_boil_off_pct", "least_boil_off_pct"),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
SURVEY_MISSING = Check(
    "survey-missing",
    "A call with cargo work that lacks a survey. The log stands in.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    explains_stand_in=True,
    on_board=OnBoard.WAIT,
)
SURVEY_SEQUENCE = Check(
    "survey-sequence",
    "Two opening or two closing surveys running.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
NITROGEN_MISSING = Check(
    "nitrogen-missing",
    "Note: a passage with no nitrogen figure to deduct.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)

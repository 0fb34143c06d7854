"""Measurement."""

from mrv.findings.check import Affects, Check, Doubt, OnBoard, Weight

DENSITY = Check(
    "density",
    "Unusual density",
    "A density on a delivery note, a sounding, a meter reading or a survey is outside its fuel's range. Or one "
    "reading is unlike both its neighbours.",
    "Check the density and the fuel type.",
    thresholds=("density_kg_m3", "density_step_kg_m3"),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
DELIVERY_DENSITY = Check(
    "delivery-density",
    "Impossible density",
    "A delivery note has a density that no fuel has, for example in kg/m³ instead of t/m³. On a sounding or a meter "
    "reading, such a density is refused.",
    "Enter the density in t/m³.",
)
TEMPERATURE = Check(
    "temperature",
    "Unusual temperature",
    "A temperature is outside its fuel's range, or unlike both its neighbours. The finding says if °F would fit.",
    "Check the temperature, and that it is in °C.",
    thresholds=("temperature_step_c",),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
DENSITY_MISSING = Check(
    "density-missing",
    "Density or temperature missing",
    "Readings have no density or no temperature.",
    "Add the density and the temperature.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
METER_STUCK = Check(
    "meter-stuck",
    "Meter stands still",
    "A counter stands still while its source runs. That time is a data gap.",
    "Check the meter. If it failed, record the outage.",
    thresholds=("stuck_h",),
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    unbalances_stock=True,
    follows_from_outage=True,
    explains_stand_in=True,
)
METER_JUMP = Check(
    "meter-jump",
    "Meter jumps",
    "A counter rises by far more than its source can have used. That time is a data gap.",
    "Check the reading. If the meter was replaced, mark the reading as new.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    unbalances_stock=True,
    follows_from_outage=True,
    explains_stand_in=True,
)
METER_REVERSED = Check(
    "meter-reversed",
    "Meter runs backwards",
    "A counter falls three times in a row.",
    "Check that the meter is fitted the right way round, and that the readings belong to it.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    follows_from_outage=True,
)
METER_READING = Check(
    "meter-reading",
    "Unlikely meter reading",
    "One reading of a counter is out of line, while its neighbours agree.",
    "Correct the reading.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    unbalances_stock=True,
    follows_from_outage=True,
)
OUTAGE = Check(
    "outage",
    "Instrument out of order",
    "An instrument's outage is on record. The finding says what stood in. The record explains the findings that the "
    "failure caused.",
    "Nothing needs to be done.",
    severities=("note",),
)
OUTAGE_STAND_IN = Check(
    "outage-stand-in",
    "Other stand-in in an outage",
    "The record of an outage names another stand-in than the one that counts.",
    "Add the records that the named stand-in needs, or correct the outage.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
)
CALIBRATION = Check(
    "calibration",
    "Corrected by a calibration",
    "Readings are corrected by a calibration.",
    "Keep the certificate for the verifier.",
    severities=("note",),
)
METER_GAP = Check(
    "meter-gap",
    "Meter did not measure",
    "A meter did not measure for some time: it failed, it fell with no roll-over, or it was not read at a change of "
    "fuel.",
    "Add the missing readings, or record the outage.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    follows_from_outage=True,
    explains_stand_in=True,
)
RETURN_ABOVE_SUPPLY = Check(
    "return-above-supply",
    "Return is more than supply",
    "More fuel came back from a consumer than went to it.",
    "Check the readings of the supply and return meters.",
    severities=("error",),
    doubt=Doubt(Weight.IMPOSSIBLE, Affects.FUEL),
)
INSTRUMENTS_AGAINST_LOG = Check(
    "instruments-against-log",
    "Instruments and log differ",
    "A source's instruments and the log differ, over a leg or a stay.",
    "Check the instruments' readings, and then the log.",
    thresholds=("log_error_pct",),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    is_a_balance=True,
    may_blame_reading=True,
)
METERS_AGAINST_SOUNDINGS = Check(
    "meters-against-soundings",
    "Meters and soundings differ",
    "The metered fuel and the tanks' balance differ, over stretches of 30 days. Gauging may add an error of 2 t and 1 "
    "% of the stock.",
    "Check the delivery notes, the meters' calibration, and any bypass or return line.",
    thresholds=("meters_pct",),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
CALIBRATION_OVERDUE = Check(
    "calibration-overdue",
    "Calibration overdue",
    "A meter was read after its calibration was due. It is a note if the meter has no due date and its last "
    "calibration is old.",
    "Have the meter calibrated, and enter that day and the next due date.",
    severities=("warning", "note"),
    thresholds=("calibration_months",),
    on_board=OnBoard.LEAVE_TO_OFFICE,
)
SOUNDINGS_DIFFER = Check(
    "soundings-differ",
    "Two soundings differ",
    "Two soundings of a tank at one time are more than 2 cm apart.",
    "Check both soundings.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    follows_from_outage=True,
)
TANK_NEVER_READ = Check(
    "tank-never-read",
    "Tank never sounded",
    "A tank in the set-up has no sounding.",
    "Add its soundings, or remove it from the set-up.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
TANK_UNREAD = Check(
    "tank-unread",
    "Tank used but not sounded",
    "A tank was used while it was not sounded, or while its gauge stood still. That time is a data gap.",
    "Add the missing soundings, or record the outage.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    follows_from_outage=True,
    explains_stand_in=True,
    on_board=OnBoard.WAIT,
)
TRIM_MISSING = Check(
    "trim-missing",
    "Trim or list missing",
    "Soundings have no trim or no list.",
    "Add the trim and the list.",
    severities=("note",),
)
EXHAUST_GAP = Check(
    "exhaust-gap",
    "Exhaust not measured",
    "An exhaust was not measured for some time.",
    "Add the readings, or record the outage.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    follows_from_outage=True,
    explains_stand_in=True,
)
EXHAUST_STUCK = Check(
    "exhaust-stuck",
    "Exhaust readings stand still",
    "Exhaust readings have no CO₂, or do not change, though the log shows that the source ran. They are a data gap.",
    "Check the analyser. If it failed, record the outage.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    follows_from_outage=True,
    explains_stand_in=True,
)
BOIL_OFF_RATE = Check(
    "boil-off-rate",
    "Unusual boil-off rate",
    "The boil-off between two surveys, as a share of a full cargo a day, is unusual. Below 150,000 m³ the upper limit "
    "rises with the cube root of the size. Too little on a laden passage is a note.",
    "Check the volume and the density of both surveys, and that no survey is missing.",
    severities=("warning", "note"),
    thresholds=("most_boil_off_pct", "least_boil_off_pct"),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
SURVEY_MISSING = Check(
    "survey-missing",
    "Cargo survey missing",
    "A call with cargo work lacks a custody transfer survey. The log stands in.",
    "Add the survey.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    explains_stand_in=True,
    on_board=OnBoard.WAIT,
)
SURVEY_SEQUENCE = Check(
    "survey-sequence",
    "Cargo surveys out of order",
    "Two opening surveys or two closing surveys follow each other.",
    "Add the missing survey, or correct the kind of one.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
NITROGEN_MISSING = Check(
    "nitrogen-missing",
    "Nitrogen figure missing",
    "A passage has no figure for the nitrogen to deduct.",
    "Add the nitrogen content, if it was measured.",
    severities=("note",),
)

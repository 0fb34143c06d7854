"""IMO's regimes."""

from mrv.findings.check import Affects, Check, Doubt, Weight

DCS_DISTANCE = Check(
    "dcs-distance",
    "Under Article 9(2), a log without distances: the schedule does not serve DCS.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.IMO_DISTANCE),
)
DCS_UNDER_WAY = Check(
    "dcs-under-way",
    "Note: a leg with no pair of BOSP and EOSP, in a year with the detailed data set.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
DCS_TRANSPORT_WORK = Check(
    "dcs-transport-work",
    "Note: a leg with no distance, or no cargo figure in a unit that the detailed data set asks for.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
CII_CAPACITY = Check(
    "cii-capacity",
    "No deadweight, so no CII.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.IMPOSSIBLE, Affects.CAPACITY),
)
CII_BIOFUEL = Check(
    "cii-biofuel",
    "A note with an IMO_GHG_Intensity, but no proof or calorific value, an EU_GHG_Intensity above 47 g/MJ, or a blend "
    "with no components. A note if the intensity is too high.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.GUESS, Affects.RATING),
)
CII_CORRECTION = Check(
    "cii-correction",
    "A claim that the ship cannot have, more fuel claimed than was burnt, or an impossible SFOC. A note for a row "
    "only partly in ice.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.GUESS, Affects.RATING),
)
CII_STS = Check(
    "cii-sts",
    "A ship-to-ship voyage of over 600 nm or 72 h, for which the CII is corrected.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.RATING),
)
EEXI_ABOVE_REQUIRED = Check(
    "eexi-above-required",
    "Note: a certified EEXI above the required value.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)

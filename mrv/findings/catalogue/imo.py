"""IMO's regimes."""

from mrv.findings.check import Affects, Check, Doubt, Weight

DCS_DISTANCE = Check(
    "dcs-distance",
    "No distance for IMO DCS",
    "Under Article 9(2), the log has no distances. The schedule cannot be used for IMO DCS.",
    "Enter the distances in the log.",
    doubt=Doubt(Weight.GUESS, Affects.IMO_DISTANCE),
)
DCS_UNDER_WAY = Check(
    "dcs-under-way",
    "No sea passage for IMO DCS",
    "A leg has no pair of BOSP and EOSP events, in a year with the detailed data set.",
    "Report the beginning and the end of each sea passage.",
    severities=("note",),
)
DCS_TRANSPORT_WORK = Check(
    "dcs-transport-work",
    "No transport work for IMO DCS",
    "A leg has no distance, or no cargo figure in a unit that the detailed data set asks for.",
    "Enter the distance and the cargo.",
    severities=("note",),
)
CII_CAPACITY = Check(
    "cii-capacity",
    "No deadweight for the CII",
    "The ship has no deadweight in its set-up, so it has no CII.",
    "Enter the deadweight.",
    doubt=Doubt(Weight.IMPOSSIBLE, Affects.CAPACITY),
)
CII_BIOFUEL = Check(
    "cii-biofuel",
    "Biofuel in the CII",
    "A delivery note has an IMO GHG intensity, but no proof or calorific value, or an EU GHG intensity above 47 g/MJ, "
    "or it is a blend with no components. It is a note if the intensity is too high.",
    "Complete the delivery note from the proof of sustainability.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.GUESS, Affects.RATING),
)
CII_CORRECTION = Check(
    "cii-correction",
    "Claimed CII correction",
    "The ship cannot have a claimed correction, more fuel is claimed than was burnt, or an SFOC is impossible. It is "
    "a note for a report that is only partly in ice.",
    "Correct the figures, or remove the claim.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.GUESS, Affects.RATING),
)
CII_STS = Check(
    "cii-sts",
    "Long ship-to-ship voyage",
    "The CII is corrected for a ship-to-ship voyage of over 600 nm or 72 h.",
    "Check that the voyage qualifies for the correction.",
    doubt=Doubt(Weight.GUESS, Affects.RATING),
)
EEXI_ABOVE_REQUIRED = Check(
    "eexi-above-required",
    "EEXI above the limit",
    "The certified EEXI is above the required value.",
    "Check the value against the certificate.",
    severities=("note",),
)

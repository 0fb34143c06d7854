"""FuelEU."""

from mrv.findings.check import Affects, Check, Doubt, Weight

FUELEU_FOSSIL = Check(
    "fueleu-fossil",
    "Biofuel or RFNBO that counts as fossil: no proof, no intensity, too small a saving, or no note that accounts for "
    "it. A note for food or feed crops.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
)
FUELEU_CERTIFICATE = Check(
    "fueleu-certificate",
    "A value from a proof that is implausible or missing; a value of the plan that cannot replace Annex II.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.INTENSITY),
)
FUELEU_ICE = Check(
    "fueleu-ice",
    "A claim with no ice class that allows it; hours in ice with no distance in ice.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.INTENSITY),
)
FUELEU_SHORE_POWER = Check(
    "fueleu-shore-power",
    "Note: from 2030, that the duty to use shore power is not assessed.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)

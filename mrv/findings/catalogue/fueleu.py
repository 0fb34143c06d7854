"""FuelEU."""

from mrv.findings.check import Affects, Check, Doubt, Weight

FUELEU_FOSSIL = Check(
    "fueleu-fossil",
    "Counts as fossil in FuelEU",
    "Biofuel or RFNBO counts as fossil: it has no proof, no intensity, too small a saving, or no delivery note that "
    "accounts for it. It is a note for food or feed crops.",
    "Complete the delivery note from the proof of sustainability.",
    severities=("warning", "note"),
)
FUELEU_CERTIFICATE = Check(
    "fueleu-certificate",
    "FuelEU proof not usable",
    "A value from a proof is missing or not plausible, or a value in the plan cannot replace that of Annex II.",
    "Check the value and its unit against the proof.",
    doubt=Doubt(Weight.GUESS, Affects.INTENSITY),
)
FUELEU_ICE = Check(
    "fueleu-ice",
    "FuelEU ice deduction",
    "The ice deduction is claimed with no ice class that allows it, or there are hours in ice with no distance in ice.",
    "Enter the ice class or the distance in ice, or remove the claim.",
    doubt=Doubt(Weight.GUESS, Affects.INTENSITY),
)
FUELEU_SHORE_POWER = Check(
    "fueleu-shore-power",
    "FuelEU duty to use shore power",
    "From 2030 the ship may have a duty to use shore power, which the program does not assess.",
    "Assess that duty separately.",
    severities=("note",),
)

"""Figures that were not observed."""

from mrv.findings.check import Affects, Cascade, Check, Doubt, OnBoard, Weight

PLACEHOLDER = Check(
    "placeholder",
    "Nines instead of a figure",
    "A cell holds nines instead of a figure. Nines such as −9999 cannot be true, and are read as not reported, with a "
    "warning. Nines such as 999.9 count as entered, and are an error if they are 1.5 times the column's highest "
    "other figure.",
    "Enter the true figure, or leave the cell empty.",
    severities=("error", "warning"),
    cascade=Cascade(rank=30),
    is_about_a_cell=True,
    unbalances_stock=True,
)
NEGATIVE = Check(
    "negative",
    "Negative quantity",
    "A quantity is negative. A negative consumption is an error only if it is more than the month before contains.",
    "Enter the true figure, or leave the cell empty.",
    severities=("error",),
    cascade=Cascade(rank=40),
    is_about_a_cell=True,
    unbalances_stock=True,
    on_board=OnBoard.REFUSE,
)
FUEL_CORRECTION = Check(
    "fuel-correction",
    "Earlier fuel corrected",
    "A negative consumption corrects an earlier report. It is a warning if that report is left far below the usual, "
    "or lies in the year before.",
    "Check that the minus sign is meant. It is better to correct the earlier report itself.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    cascade=Cascade(rank=50),
    unbalances_stock=True,
)
NOT_A_NUMBER = Check(
    "not-a-number",
    "Text instead of a number",
    "A column of rpm, speed, wind, sea or draught has text. It is a note for words such as n/a.",
    "Enter one figure with a decimal point and no unit, or leave the cell empty.",
    severities=("warning", "note"),
    cascade=Cascade(rank=60),
)
COPIED_ROW = Check(
    "copied-row",
    "Same figures as the day before",
    "A day at sea has the distance, fuel, rpm and speed of the day before. It is a note if the log's figures are so "
    "coarse or so alike that this can happen by chance.",
    "Check the report against the engine log.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.SUSPECT, Affects.EVERYTHING),
    cascade=Cascade(rank=70, blames=("distance", "ME", "AE", "Boiler")),
    unbalances_stock=True,
)

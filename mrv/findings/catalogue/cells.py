"""Figures that were not observed."""

from mrv.findings.check import Affects, Cascade, Check, Doubt, OnBoard, Weight

PLACEHOLDER = Check(
    "placeholder",
    "Warning: nines such as −9999 that cannot be a true figure, and are read as not reported. Error: nines such as "
    "999.9 that count as entered, but are 1.5 times the column's highest other figure.",
    "Correct the record, or explain the finding.",
    severities=("error", "warning"),
    cascade=Cascade(rank=30),
    is_about_a_cell=True,
    unbalances_stock=True,
)
NEGATIVE = Check(
    "negative",
    "Error: a negative quantity. A consumption is one only if the month before cannot give it back.",
    "Correct the record, or explain the finding.",
    severities=("error",),
    cascade=Cascade(rank=40),
    is_about_a_cell=True,
    unbalances_stock=True,
    on_board=OnBoard.REFUSE,
)
FUEL_CORRECTION = Check(
    "fuel-correction",
    "Note: a negative consumption, which corrects an earlier row. A warning if that row is left far below the usual, "
    "or lies in the year before.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    cascade=Cascade(rank=50),
    unbalances_stock=True,
)
NOT_A_NUMBER = Check(
    "not-a-number",
    "Text in a column of rpm, speed, wind, sea or draught; a note for the likes of n/a.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    cascade=Cascade(rank=60),
)
COPIED_ROW = Check(
    "copied-row",
    "A day at sea with the distance, fuel, rpm and speed of the day before. A note if the log's figures are so coarse "
    "or so alike that chance would do it.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.SUSPECT, Affects.EVERYTHING),
    cascade=Cascade(rank=70, blames=("distance", "ME", "AE", "Boiler")),
    unbalances_stock=True,
)

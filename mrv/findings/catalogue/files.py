"""Files and columns."""

from mrv.findings.check import Affects, Check, Doubt, Weight

UNKNOWN_TABLE = Check(
    "unknown-table",
    "A sheet with no known header, a column that is nearly a known one, a key of ship.toml that is not used.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    is_about_a_file=True,
)
UNKNOWN_COLUMN = Check(
    "unknown-column",
    "A sheet with no known header, a column that is nearly a known one, a key of ship.toml that is not used.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    is_about_a_file=True,
)
UNKNOWN_SETTING = Check(
    "unknown-setting",
    "A sheet with no known header, a column that is nearly a known one, a key of ship.toml that is not used.",
    "Correct the record, or explain the finding.",
)
HIDDEN_SHEET = Check(
    "hidden-sheet",
    "A workbook's hidden sheet was left out as an old copy, or was read. A warning unless the visible sheets have a "
    "row for each of its times.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.GUESS, Affects.EVERYTHING),
    is_about_a_file=True,
)
FILE_FORMAT = Check(
    "file-format",
    "What the reader assumed, and the rows that it passed over. A warning where that may be a misreading.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
)
SKIPPED_ROWS = Check(
    "skipped-rows",
    "What the reader assumed, and the rows that it passed over. A warning where that may be a misreading.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.GUESS, Affects.EVERYTHING),
    is_about_a_file=True,
)
READING_ASSUMED = Check(
    "reading-assumed",
    "A guess at a time, or at a figure that counts: an unknown unit, a merged amount, a placeholder in a mapped "
    "column, a row with too few cells, times with no offset among local ones.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.EVERYTHING),
    is_about_a_file=True,
)
FAULT_ELSEWHERE = Check(
    "fault-elsewhere",
    "Note: a faulty cell or row that cannot affect this period, and stops another.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
UNKNOWN_EVENT = Check(
    "unknown-event",
    "An event that resembles Arrival or Departure, and is read as an ordinary row.",
    "Correct the record, or explain the finding.",
)

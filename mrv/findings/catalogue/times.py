"""Time and sequence."""

from mrv.findings.check import Affects, Cascade, Check, Doubt, OnBoard, Weight

NO_RECORDS = Check(
    "no-records",
    "A part of the period before the first row or after the last; an error if it is all of it.",
    "Correct the record, or explain the finding.",
    severities=("error", "warning"),
    doubt_if_error=Doubt(Weight.LACKING, Affects.EVERYTHING),
)
RECORDS_OUTSIDE_LOG = Check(
    "records-outside-log",
    "A reading or a delivery of the period, more than a week outside the log.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
)
TIME_ASSUMED = Check(
    "time-assumed",
    "Rows with a date and no time.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.HOURS),
    affects_later_rows=True,
)
REPORTS_MISSING = Check(
    "reports-missing",
    "A row whose figures cover only the end of the time since the row before. The rest is a gap.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.EVERYTHING),
    cascade=Cascade(rank=80, blames=("time",)),
    unbalances_stock=True,
    explains_stand_in=True,
)
RECORD_GAP = Check(
    "record-gap",
    "Too long between two rows. The shorter limit holds where the row claims fewer hours than passed, or, in a daily "
    "log, gives none.",
    "Correct the record, or explain the finding.",
    thresholds=("longest_interval_h", "daily_interval_h"),
    doubt=Doubt(Weight.SUSPECT, Affects.EVERYTHING),
    cascade=Cascade(rank=90, blames=("time",)),
    unbalances_stock=True,
    is_per_voyage=True,
)
HOURS = Check(
    "hours",
    "A row's hours that differ from the clock, or overlap the row before; a Time_Elapsed figure above the whole, or "
    "cargo hours above the stay so far.",
    "Correct the record, or explain the finding.",
    thresholds=("clock_h",),
    doubt=Doubt(Weight.SUSPECT, Affects.HOURS),
    cascade=Cascade(rank=100, blames=("time",)),
    repeats_daily=True,
    is_per_voyage=True,
    on_board=OnBoard.REFUSE,
)
TIME_MISTYPED = Check(
    "time-mistyped",
    "Two rows whose hours are out by as much in opposite ways; it names the likely time.",
    "Correct the record, or explain the finding.",
    thresholds=("clock_h",),
    doubt=Doubt(Weight.SUSPECT, Affects.HOURS),
    cascade=Cascade(rank=20, blames=("time",)),
)
DATE_MISTYPED = Check(
    "date-mistyped",
    "Rows out of order in their file that would fit with another year, month or day; a first or last row far from all "
    "others. It names the likely date, and stands there if that is in the period.",
    "Correct the record, or explain the finding.",
    thresholds=("stray_days",),
    doubt=Doubt(Weight.GUESS, Affects.EVERYTHING),
    cascade=Cascade(rank=10, blames=("time",)),
    affects_later_rows=True,
    unbalances_stock=True,
)
ARRIVAL_DEPARTURE = Check(
    "arrival-departure",
    "Two Arrivals or two Departures running; a leg or a stay whose events are missing.",
    "Correct the record, or explain the finding.",
)
CONFLICTING_DUPLICATE = Check(
    "conflicting-duplicate",
    "A row that replaces one with the same time and event, or its figures, and differs from it.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.SUSPECT, Affects.EVERYTHING),
    unbalances_stock=True,
    follows_from_wrong_date=True,
)
MARKER_ASSUMED = Check(
    "marker-assumed",
    "A row with no figures, where nothing shows whether the next row's figures cover it. They are taken to.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
)
ROWS_OVERLAP = Check(
    "rows-overlap",
    "A row whose hours and figures include those of the row before. They count once.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
)
FIRST_ROW = Check(
    "first-row",
    "Note: distance or hours on the first row, which are not counted.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)

"""Fuel."""

from mrv.findings.check import Affects, Cascade, Check, Doubt, OnBoard, Weight

FUEL_UNEXPECTED = Check(
    "fuel-unexpected",
    "The main engine's, the generators' or the boilers' fuel against its band. It says if a slipped decimal point or "
    "litres would explain it. With no rpm, it blames the distance if that is the figure unlike the days around it.",
    "Correct the record, or explain the finding.",
    thresholds=("band_widths", "main_engine_pct", "generators_pct", "boilers_pct"),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    cascade=Cascade(rank=220, trusts=("time",)),
    repeats_daily=True,
    unbalances_stock=True,
    needs_exact_hours=True,
    may_blame_reading=True,
)
NO_FUEL_UNDER_WAY = Check(
    "no-fuel-under-way",
    "A distance with no main-engine fuel, on a ship that logs it.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    cascade=Cascade(rank=190, blames=("ME",), trusts=("time", "distance")),
    repeats_daily=True,
    unbalances_stock=True,
)
FUEL_WITHOUT_DISTANCE = Check(
    "fuel-without-distance",
    "Main-engine fuel for 30 % load or more, and no distance.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.SUSPECT, Affects.DISTANCE),
    cascade=Cascade(rank=210, blames=("ME",), trusts=("time", "distance")),
    unbalances_stock=True,
    needs_exact_hours=True,
)
FUEL_STEP = Check(
    "fuel-step",
    "A lasting change in the main engine's fuel, beyond the ship's own scatter, and its return.",
    "Correct the record, or explain the finding.",
    thresholds=("systematic_pct",),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    unbalances_stock=True,
    on_board=OnBoard.LEAVE_TO_OFFICE,
)
FUEL_LEVEL = Check(
    "fuel-level",
    "A year's main-engine fuel at 1.8 times, or 1/1.8 of, what the particulars give.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
FUEL_ABOVE_POWER = Check(
    "fuel-above-power",
    "More fuel than a source with a power_kw can burn.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.IMPOSSIBLE, Affects.FUEL),
    cascade=Cascade(rank=230, trusts=("time",)),
    repeats_daily=True,
    unbalances_stock=True,
    needs_exact_hours=True,
    may_blame_reading=True,
    on_board=OnBoard.REFUSE,
)
FUEL_MISSING = Check(
    "fuel-missing",
    "Time for which nothing gives a source's fuel, so that it is estimated.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    # It ranks before the other checks of fuel, because it says that an estimate is counted.
    cascade=Cascade(rank=180),
    follows_from_wrong_date=True,
    follows_from_outage=True,
    explains_stand_in=True,
    on_board=OnBoard.WAIT,
)
FUEL_NOT_LOGGED = Check(
    "fuel-not-logged",
    "A row under way with no fuel, between two stocktakes. It takes its share at the rates nearby.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    cascade=Cascade(rank=200, blames=("ME",)),
    unbalances_stock=True,
    on_board=OnBoard.WAIT,
)
STAND_IN = Check(
    "stand-in",
    "Time for which the back-up method, the log or an estimate stands in, where no other finding of the period says "
    "why.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    follows_from_outage=True,
    on_board=OnBoard.WAIT,
)
SHARE_ABOVE_TOTAL = Check(
    "share-above-total",
    "Cargo heating, pumps and dynamic positioning above the row's consumption.",
    "Correct the record, or explain the finding.",
)
TWO_SCHEMES = Check(
    "two-schemes",
    "One fuel given both by type and by delivery note. The same tonnes count once, and different ones are added.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
)

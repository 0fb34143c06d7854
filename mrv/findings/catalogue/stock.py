"""Stock and deliveries."""

from mrv.findings.check import Affects, Check, Doubt, OnBoard, Weight

STOCK_BALANCE = Check(
    "stock-balance",
    "Stock and log that differ between two stocktakes; an error if the stock rises with no note. Two that cancel are "
    "one finding: a wrong stocktake, a delivery's time, or fuel under the wrong name. One that is wrong by about a "
    "delivery is a data gap, and leaves the figures in doubt.",
    "Correct the record, or explain the finding.",
    severities=("error", "warning"),
    thresholds=("stock_error_pct", "log_error_pct"),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    doubt_if_error=Doubt(Weight.GUESS, Affects.FUEL),
    is_a_balance=True,
)
STOCK_DRIFT = Check(
    "stock-drift",
    "Small differences that add up, over a voyage or up to the year.",
    "Correct the record, or explain the finding.",
    thresholds=("drift_pct",),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    is_a_balance=True,
    on_board=OnBoard.LEAVE_TO_OFFICE,
)
DELIVERY_DIFFERENCE = Check(
    "delivery-difference",
    "A note against Ship_Mass, or Ship_Volume_m3 with Ship_Temperature_C.",
    "Correct the record, or explain the finding.",
    thresholds=("delivery_pct",),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
ABOVE_TANK_CAPACITY = Check(
    "above-tank-capacity",
    "A stock or a delivery that the fuel's tanks cannot hold, where ship.toml lists tanks.",
    "Correct the record, or explain the finding.",
    thresholds=("overfill_pct",),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
DELIVERY_UNUSED = Check(
    "delivery-unused",
    "A delivery of a fuel with no stock or consumption.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    is_about_a_delivery=True,
)
DELIVERY_REPEATED = Check(
    "delivery-repeated",
    "One note at two times.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
DELIVERY_TIME = Check(
    "delivery-time",
    "Note: a delivery with no time, and the time that is taken.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
DELIVERY_SIDE = Check(
    "delivery-side",
    "A delivery with no time, where that day's stocktakes do not show its side.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
)
DELIVERY_STOCK = Check(
    "delivery-stock",
    "Note: a delivery that the ship keeps under another fuel's name. A warning if neither a stocktake nor the note's "
    "type confirms it.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    is_about_a_delivery=True,
)
FUEL_TWO_NAMES = Check(
    "fuel-two-names",
    "A fuel that is burnt under one name and stocked or metered under another.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    is_about_a_delivery=True,
)
BLEND_ASSUMED = Check(
    "blend-assumed",
    "A blend that is known only by its name, such as B24.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    is_about_a_delivery=True,
)
BLEND_MASS = Check(
    "blend-mass",
    "A blend that differs from the sum of its components by 0.5 %.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    is_about_a_delivery=True,
)
STOCK_BELOW_ZERO = Check(
    "stock-below-zero",
    "Fuel that leaves less than nothing on board.",
    "Correct the record, or explain the finding.",
)

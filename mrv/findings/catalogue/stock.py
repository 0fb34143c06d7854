"""Stock and deliveries."""

from mrv.findings.check import Affects, Check, Doubt, OnBoard, Weight

STOCK_BALANCE = Check(
    "stock-balance",
    "Stock and consumption differ",
    "The stock and the log differ between two stocktakes. It is an error if the stock rises with no delivery note. "
    "Two differences that cancel are one finding: a wrong stocktake, a delivery's time, or fuel under the wrong name. "
    "A balance that is wrong by about a delivery is a data gap.",
    "Check both stocktakes and the delivery notes.",
    severities=("error", "warning"),
    thresholds=("stock_error_pct", "log_error_pct"),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    doubt_if_error=Doubt(Weight.GUESS, Affects.FUEL),
    is_a_balance=True,
)
STOCK_DRIFT = Check(
    "stock-drift",
    "Stock differences add up",
    "Small differences between the stock and the log add up, over a voyage or up to the whole year.",
    "Check the meters' calibration, the density and the tank tables.",
    thresholds=("drift_pct",),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    is_a_balance=True,
    on_board=OnBoard.LEAVE_TO_OFFICE,
)
DELIVERY_DIFFERENCE = Check(
    "delivery-difference",
    "Note and ship's figure differ",
    "A delivery note differs from the mass that the ship measured, or from its volume and temperature.",
    "Check both figures, or send a letter of protest.",
    thresholds=("delivery_pct",),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
ABOVE_TANK_CAPACITY = Check(
    "above-tank-capacity",
    "More than the tanks hold",
    "A stock or a delivery is more than the fuel's tanks can hold. This needs the tanks in the set-up.",
    "Check the figure and its unit, and that the set-up lists every tank.",
    thresholds=("overfill_pct",),
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
DELIVERY_UNUSED = Check(
    "delivery-unused",
    "Delivered fuel never used",
    "A fuel was delivered, but the records have no stock or consumption of it.",
    "Check the fuel type on the delivery note.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    is_about_a_delivery=True,
)
DELIVERY_REPEATED = Check(
    "delivery-repeated",
    "Delivery note entered twice",
    "One delivery note is entered at two times.",
    "Remove the copy, or correct the note's number.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
)
DELIVERY_TIME = Check(
    "delivery-time",
    "Time of delivery missing",
    "A delivery has no time. The finding says which time is assumed.",
    "Enter the time at which the delivery ended.",
    severities=("note",),
)
DELIVERY_SIDE = Check(
    "delivery-side",
    "Delivery before or after stocktake",
    "A delivery has no time, and the stocktakes of that day do not show whether it came before or after them.",
    "Enter the time at which the delivery ended.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
)
DELIVERY_STOCK = Check(
    "delivery-stock",
    "Delivery kept as another fuel",
    "The ship keeps a delivery under the name of another fuel. It is a warning if neither a stocktake nor the note's "
    "fuel type confirms this.",
    "Check the fuel type on the note against the name in the log.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    is_about_a_delivery=True,
)
FUEL_TWO_NAMES = Check(
    "fuel-two-names",
    "One fuel with two names",
    "A fuel is burnt under one name, and stocked or metered under another.",
    "Use one name for the fuel in all records.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    is_about_a_delivery=True,
)
BLEND_ASSUMED = Check(
    "blend-assumed",
    "Blend assumed",
    "A blend is known only by its name, such as B24.",
    "Enter the blend's components from the delivery note.",
    doubt=Doubt(Weight.GUESS, Affects.FUEL),
    is_about_a_delivery=True,
)
BLEND_MASS = Check(
    "blend-mass",
    "Blend and its parts differ",
    "A blend's mass differs from the sum of its components by more than 0.5 %.",
    "Check the masses against the delivery note.",
    doubt=Doubt(Weight.SUSPECT, Affects.FUEL),
    is_about_a_delivery=True,
)
STOCK_BELOW_ZERO = Check(
    "stock-below-zero",
    "Stock below zero",
    "A report's fuel leaves less than nothing on board. Only the form on board shows this.",
    "Check the fuel. After bunkering, enter the delivery note first.",
)

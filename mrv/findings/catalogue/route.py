"""Route."""

from mrv.findings.check import Affects, Cascade, Check, Doubt, OnBoard, Weight

PORT_SEQUENCE = Check(
    "port-sequence",
    "Two ports for one stay.",
    "Correct the record, or explain the finding.",
)
ORIGIN_CHANGE = Check(
    "origin-change",
    "A Voyage_From at sea that is neither the port last left nor the last port of call.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.SUSPECT, Affects.SCOPE),
)
PORT_MISSING = Check(
    "port-missing",
    "A stay with no port of its own.",
    "Correct the record, or explain the finding.",
)
UNKNOWN_PORT = Check(
    "unknown-port",
    "A code that is not in UN/LOCODE; a name that is not known, or may be more than one port.",
    "Correct the record, or explain the finding.",
)
TRANSHIPMENT_PORT = Check(
    "transhipment-port",
    "A code that is easily taken for a listed transhipment port's.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.SCOPE),
)
PURPOSE_OF_CALL = Check(
    "purpose-of-call",
    "A purpose that is not understood, or a guess on whether a stay is a port of call. A note if its cargo is "
    "unchanged.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
)
OPEN_STAY = Check(
    "open-stay",
    "Records that begin or end in a stay with no purpose.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    on_board=OnBoard.WAIT,
)
SHIFT_OR_VOYAGE = Check(
    "shift-or-voyage",
    "Note: a voyage of 30 to 60 nm from a port to itself. With no distance, a short move is a shift.",
    "Correct the record, or explain the finding.",
    severities=("note",),
    thresholds=("longest_shift_h",),
)
ANCHORAGE = Check(
    "anchorage",
    "A stay that is taken to begin after a wait at anchor, or to end before one.",
    "Correct the record, or explain the finding.",
)
ANCHOR_HOURS = Check(
    "anchor-hours",
    "A stop at sea with no hours at anchor or adrift. A note if the log calls it anchoring.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.GUESS, Affects.HOURS),
)
DECISION_UNUSED = Check(
    "decision-unused",
    "A decision that fits no stay.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.SCOPE),
)
SPEED = Check(
    "speed",
    "A distance that the ship cannot make in the time.",
    "Correct the record, or explain the finding.",
    thresholds=("top_speed_pct", "top_speed_kn"),
    doubt=Doubt(Weight.IMPOSSIBLE, Affects.DISTANCE),
    cascade=Cascade(rank=110, blames=("distance",), trusts=("time",)),
    repeats_daily=True,
    needs_exact_hours=True,
    on_board=OnBoard.REFUSE,
)
DISTANCE_SPEED = Check(
    "distance-speed",
    "A distance against Average_Speed_GPS, or else Average_Speed_Through_Water or Distance_Through_Water. The speed "
    "may be a mean over all hours, or over those under way.",
    "Correct the record, or explain the finding.",
    thresholds=("logged_speed_pct", "current_kn", "least_distance_nm"),
    doubt=Doubt(Weight.SUSPECT, Affects.DISTANCE),
    cascade=Cascade(rank=140, blames=("distance",), trusts=("time",)),
    needs_whole_row=True,
)
DISTANCE_POSITIONS = Check(
    "distance-positions",
    "A distance below the great circle between its positions; or above it, at a speed as far above the days around it.",
    "Correct the record, or explain the finding.",
    thresholds=("position_pct", "detour_pct", "least_distance_nm"),
    doubt=Doubt(Weight.SUSPECT, Affects.DISTANCE),
    cascade=Cascade(rank=160, blames=("distance",), trusts=("time",)),
)
POSITION_JUMP = Check(
    "position-jump",
    "A position that fits neither neighbour, or lies beyond the ship's reach. It says if the other hemisphere would "
    "fit.",
    "Correct the record, or explain the finding.",
    thresholds=("position_pct", "detour_pct", "least_distance_nm"),
)
DISTANCE_PROPELLER = Check(
    "distance-propeller",
    "A distance against rpm, at the ship's usual slip.",
    "Correct the record, or explain the finding.",
    thresholds=("band_widths", "distance_pct"),
    doubt=Doubt(Weight.SUSPECT, Affects.DISTANCE),
    cascade=Cascade(rank=150, blames=("distance",), trusts=("time", "rpm")),
    repeats_daily=True,
    needs_whole_row=True,
)
RPM = Check(
    "rpm",
    "An rpm or a shaft power that fits neither the distance nor the fuel, which agree.",
    "Correct the record, or explain the finding.",
    thresholds=("band_widths", "main_engine_pct"),
    cascade=Cascade(rank=170, blames=("rpm",), trusts=("time", "distance")),
    repeats_daily=True,
    needs_whole_row=True,
)
DISTANCE_MOORED = Check(
    "distance-moored",
    "Distance in port with no shifting or manoeuvring hours, or more than the hours at anchor leave time for.",
    "Correct the record, or explain the finding.",
    thresholds=("moored_nm",),
    doubt=Doubt(Weight.SUSPECT, Affects.DISTANCE),
    cascade=Cascade(rank=130, blames=("distance",)),
)
DISTANCE_MISSING = Check(
    "distance-missing",
    "No distance at sea.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.DISTANCE),
    cascade=Cascade(rank=120, blames=("distance",)),
    is_per_voyage=True,
)
ICE_DISTANCE = Check(
    "ice-distance",
    "Distance_Ice above Distance.",
    "Correct the record, or explain the finding.",
    on_board=OnBoard.REFUSE,
)
SEA_ROUTE = Check(
    "sea-route",
    "A leg much shorter than the sea route, or much longer than the route that avoids Suez and Panama.",
    "Correct the record, or explain the finding.",
    thresholds=("route_short_pct", "route_long_pct", "route_slack_nm"),
    doubt=Doubt(Weight.SUSPECT, Affects.SCOPE),
)

"""What the itinerary and the cargo of a time need from the records around it."""

import numpy as np

from mrv.arrays import Mask
from mrv.law import Law
from mrv.ledger import Ledger
from mrv.ledger.reach import spanning
from mrv.ledger.timeline.ropax import split_method
from mrv.records.cargo_kinds import cargo_methods
from mrv.times import Period, moment
from mrv.window.extent import reaching, with_earlier, with_later


def with_calls_around(ledger: Ledger, time: Period) -> Period:
    """Reach to a port of call on each side, and on to the stay beyond it.

    A call gives the next voyage its origin and cargo, and a voyage can exempt the stays at its ends. Whether a stay is
    a call may show only in the cargo of the legs on both sides.
    """
    stays = ledger.stays
    calls = stays.take(stays.is_call & stays.is_cargo_call)
    before = calls.number[calls.end < np.datetime64(time.start, "s")]
    after = calls.number[calls.start > np.datetime64(time.end, "s")]
    earlier, later = with_earlier(ledger, time), with_later(ledger, time)
    if len(before) and before[-1] > 0:
        earlier = reaching(time, stays.end[before[-1] - 1])
    if len(after) and after[0] + 1 < len(stays):
        later = reaching(time, stays.start[after[0] + 1])
    return Period(earlier.start, later.end)


def for_cargo(ledger: Ledger, time: Period, law: Law) -> Period:
    """Reach on to the later voyage that settles a figure of this time."""
    intervals, needed = ledger.intervals, time
    for plan in ledger.plans:
        ship = plan.records.ship
        if "volume_discharged" in cargo_methods(ship, law) and "volume" in intervals.cargo:
            # An LNG carrier's cargo is all that it discharges before it is next empty.
            needed = spanning(needed, _up_to_next(ledger, time, intervals.cargo["volume"] == 0))
        if ship.type == "ro_pax_ship" and split_method(ship.plan) == "mass":
            # An empty ro-pax ship shares its fuel as on its next loaded voyage.
            is_loaded = np.any([amounts > 0 for amounts in intervals.cargo.values()], axis=0)
            needed = spanning(needed, _up_to_next(ledger, time, is_loaded))
    return needed


def _up_to_next(ledger: Ledger, time: Period, is_wanted: Mask) -> Period:
    intervals = ledger.intervals
    ends = intervals.end[is_wanted & (intervals.voyage >= 0) & (intervals.end >= np.datetime64(time.end, "s"))]
    if not len(ends):
        return with_later(ledger, time)
    return reaching(time, ends[0])


def cargo_rests_on_stock(ledger: Ledger, law: Law) -> bool:
    """Say whether the ship's cargo is worked out from its displacement, less the fuel on board."""
    if not any("deadweight" in cargo_methods(plan.records.ship, law) for plan in ledger.plans):
        return False
    events = ledger.events
    has_displacement = ~np.isnan(events.displacement_t) | ~np.isnan(events.displacement_m3)
    return bool((has_displacement & np.isnan(events.deadweight_carried_t) & ledger.declares).any())


def since_last_call(ledger: Ledger, time: Period) -> Period:
    stays = ledger.stays
    departures = stays.end[stays.is_cargo_call & (stays.end <= np.datetime64(time.start, "s"))]
    if not len(departures):
        return with_earlier(ledger, time)
    return Period(moment(departures[-1]), time.end)


def for_shore_power(ledger: Ledger, time: Period) -> Period:
    """One electricity note may be the bill for all the stays since the note before."""
    noted_at = ledger.records.electricity["time"].to_numpy()
    if not len(noted_at):
        return time
    around = since_last_call(ledger, time)
    stays = ledger.stays
    next_arrivals = stays.start[stays.start > np.datetime64(time.end, "s")]
    around = reaching(around, next_arrivals[0]) if len(next_arrivals) else with_later(ledger, around)
    if not around.holds(noted_at).any():
        return time
    earlier = noted_at[noted_at < np.datetime64(around.start, "s") - np.timedelta64(1, "D")]
    if not len(earlier):
        return with_earlier(ledger, time)
    return reaching(time, earlier.max())

"""The time whose records a period's figures rest on, as far as the ledger of one window can tell."""

from collections.abc import Iterator

import numpy as np

from mrv.law import Law
from mrv.ledger import Ledger
from mrv.ledger.accounting.settlement import planned_method
from mrv.ledger.fault_reach import counted_time
from mrv.ledger.reach import overlapping, spanning
from mrv.records.settings.versions import ALWAYS
from mrv.times import Period
from mrv.window import densities, instruments, legs, queues, stocks
from mrv.window.capture import for_captured_co2
from mrv.window.estimates import for_estimates, for_usual_rates
from mrv.window.extent import logged_time, parts_during


def needed_time(ledger: Ledger, period: Period, law: Law) -> Period:
    """Return the time that the log must reach over. Where it does not, a wider window may give other figures."""
    if ledger.records.set_aside:
        return ALWAYS  # Only all the records show how far a fault reaches.
    counted = counted_time(ledger, period, law)
    needs = [for_captured_co2(ledger, counted), legs.for_shore_power(ledger, counted)]
    needs.append(legs.for_cargo(ledger, counted, law))

    # Each step asks for more of the fuel to be right, and the next one says what that takes.
    burning = counted
    if legs.cargo_rests_on_stock(ledger, law):
        burning = legs.since_last_call(ledger, burning)
        needs += stocks.for_fuel_on_board(ledger, burning)
        burning = spanning(burning, stocks.since_last_stocktakes(ledger, burning))
    for rule in (queues.for_proofs, queues.for_grades, for_estimates):
        further_needs = list(rule(ledger, burning))
        needs += further_needs
        burning = spanning(burning, *(_part_to_follow(ledger, need, burning) for need in further_needs))
    burning = instruments.with_failures(ledger, stocks.with_neighbouring_balances(ledger, burning))
    needs += [stocks.for_unconfirmed_deliveries(ledger, burning), *_for_methods(ledger, burning)]
    return legs.with_calls_around(ledger, spanning(burning, *needs))


def _part_to_follow(ledger: Ledger, need: Period, time: Period) -> Period:
    """Leave out each side that asks for a wider window, since what it needs in turn shows only there."""
    logged = logged_time(ledger)
    start = need.start if need.start >= logged.start else time.start
    end = need.end if need.end <= logged.end else time.end
    return Period(start, end)


def _for_methods(ledger: Ledger, time: Period) -> Iterator[Period]:
    """Yield what the measurements of this time need. Each is spread over all of its span, so that counts whole."""
    measurements, methods = ledger.measurements, _methods_in_use(ledger, time)
    balanced = spanning(time, overlapping(measurements, time))
    # A balance shares out what the meters have left of it.
    measured = spanning(balanced, overlapping(measurements.take(measurements.consumer != ""), balanced))
    yield measured
    yield from for_usual_rates(ledger, measured)
    if "A" in methods:
        yield from stocks.for_logged_stocks(ledger, time)
    if "B" in methods:
        yield from instruments.for_tanks(ledger, time)
        yield from stocks.for_sounded_stocks(ledger, time)
        yield from densities.for_tank_densities(ledger, balanced)
    if "C" in methods:
        yield from instruments.for_meters(ledger, measured)
        yield from densities.for_meter_densities(ledger, measured)
    if "D" in methods:
        yield from instruments.for_analysers(ledger, balanced)
    yield from instruments.for_surveys(ledger, time)


def _methods_in_use(ledger: Ledger, time: Period) -> set[str]:
    """Return the plan's methods, and those that may stand in for one that gave no figure in this time."""
    parts, methods = parts_during(ledger, time), set[str]()
    has_gap = (parts.estimate | np.isin(parts.method, ["log", "estimate"])).any() or not len(parts)
    for plan in ledger.plans:
        settings = plan.records.ship.plan
        for source in plan.sources.values():
            # One fuel stands for every oil, and the other for boil-off.
            methods.update(planned_method(plan.records, ledger.fuels, source, fuel) for fuel in ("HFO", "LNG"))
            if source.measured_gases:
                methods.add("D")
        if settings.boil_off_in_port == "meters":
            methods.add("C")
        if has_gap and settings.backup_method:
            methods.add(settings.backup_method)
        elif has_gap and methods & {"C", "D"}:
            methods.add("B")
    if "B" in methods and (parts.estimate & np.isin(parts.method, ["log", "A"])).any() and len(ledger.tank_readings):
        methods.add("A")  # The log's stock stands in where the soundings fail.
    return methods

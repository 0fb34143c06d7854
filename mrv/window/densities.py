"""What a reading of a volume needs, if it borrows its density or its temperature from another reading."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mrv.arrays import Mask, Times
from mrv.grouping import rows_of_groups
from mrv.ledger import Ledger
from mrv.ledger.fuel_tables import TankReadings
from mrv.ledger.measuring.densities import SOURCES
from mrv.records.log.fuel import fuel_codes
from mrv.times import Period
from mrv.window.extent import meets, with_earlier, with_later


def for_tank_densities(ledger: Ledger, time: Period) -> Iterator[Period]:
    """A tank's fuel is a mixture of all that it took since it was last sampled, or was last filled from empty."""
    readings, soundings = ledger.tank_readings, ledger.records.soundings
    if not len(readings):
        return
    position = soundings.index.get_indexer(readings.record)
    has_density, has_temperature = _has_density(soundings)[position], _has_temperature(soundings)[position]
    is_needed = _holds_with_ends(time, readings.time) & (readings.observed_m3 > 0)
    if _is_standard_by_plan(ledger):
        is_needed &= readings.source != SOURCES["standard"]
    if not (is_needed & ~(has_density & has_temperature)).any():
        return
    for rows in rows_of_groups(readings.tank):
        tank = readings.take(rows)
        is_settled = has_density[rows] | _is_filled_from_empty(ledger, tank)
        if _lacks_an_earlier(is_settled, is_needed[rows], tank.time):
            yield with_earlier(ledger, time)
        for fuel in set(tank.fuel[is_needed[rows]]):
            of_fuel = rows[tank.fuel == fuel]
            times = readings.time[of_fuel]
            yield from _for_temperature(ledger, time, fuel, has_temperature[of_fuel], is_needed[of_fuel], times)


def _is_filled_from_empty(ledger: Ledger, tank: TankReadings) -> Mask:
    """Mark the readings at which an empty tank has taken a delivery, and so has that delivery's density."""
    is_filled = np.zeros(len(tank), bool)
    notes = ledger.deliveries
    notes = notes.take((notes.tonnes > 0) & ~np.isnan(notes.density_15_kg_m3))
    for row in np.flatnonzero((tank.observed_m3[:-1] == 0) & (tank.observed_m3[1:] > 0)) + 1:
        delivered_at = notes.of(tank.fuel[row]).time
        is_filled[row] = ((delivered_at > tank.time[row - 1]) & (delivered_at <= tank.time[row])).any()
    return is_filled


def for_meter_densities(ledger: Ledger, time: Period) -> Iterator[Period]:
    """A meter takes the newest density of its fuel, from one of its own readings or from a delivery note."""
    measured = ledger.measurements
    needs_density = (measured.method == "C") & ~np.isin(measured.density_source, ["", "vapour"])
    if _is_standard_by_plan(ledger):
        needs_density &= measured.density_source != "standard"
    measured = measured.take(needs_density & meets(time, measured.start, measured.end) & (measured.tonnes != 0))
    if not len(measured):
        return
    readings = ledger.records.meters
    times, has_density, has_temperature = (
        readings["time"].to_numpy(),
        _has_density(readings),
        _has_temperature(readings),
    )
    is_needed = _holds_with_ends(time, times)
    if not (is_needed & ~(has_density & has_temperature)).any():
        return
    meter_number, meters = pd.factorize(readings["Meter"].to_numpy())
    name_number, names = pd.factorize(readings["Fuel_Type"].to_numpy())
    codes = fuel_codes(names, ledger.fuels)
    for meter, fuel in set(zip(measured.instrument, measured.fuel, strict=True)):
        rows = np.flatnonzero((meters == meter)[meter_number] & (codes == fuel)[name_number])
        lacks_density = _lacks_an_earlier(has_density[rows], is_needed[rows], times[rows])
        if lacks_density and not _has_recent_note(ledger, fuel, times[rows][is_needed[rows]].min()):
            yield with_earlier(ledger, time)
        yield from _for_temperature(ledger, time, fuel, has_temperature[rows], is_needed[rows], times[rows])


def _has_recent_note(ledger: Ledger, fuel: str, before: np.datetime64) -> bool:
    notes = ledger.deliveries.of(fuel)
    has_density = (notes.tonnes > 0) & ~np.isnan(notes.density_15_kg_m3)
    return bool((has_density & (notes.time > ledger.events.time[0]) & (notes.time < before)).any())


def _for_temperature(
    ledger: Ledger, time: Period, fuel: str, has_temperature: Mask, is_needed: Mask, times: Times
) -> Iterator[Period]:
    """A missing temperature is the last one of the same instrument and fuel, or else the next one."""
    if ledger.fuels[fuel].is_liquefied_gas or not _lacks_an_earlier(has_temperature, is_needed, times):
        return
    yield with_earlier(ledger, time)
    if not has_temperature.any():
        yield with_later(ledger, time)


def _lacks_an_earlier(has_value: Mask, is_needed: Mask, times: Times) -> bool:
    """Say whether the first reading that is needed comes before any that has the value."""
    if not is_needed.any():
        return False
    return not (times[has_value] <= times[is_needed].min()).any()


def _holds_with_ends(time: Period, times: Times) -> Mask:
    return time.holds(times) | (times == np.datetime64(time.end, "s"))


def _has_density(readings: pd.DataFrame) -> Mask:
    return ~np.isnan(readings["Density_At_15dg"].to_numpy()) | ~np.isnan(readings["Density_Observed"].to_numpy())


def _has_temperature(readings: pd.DataFrame) -> Mask:
    return ~np.isnan(readings["Temperature_C"].to_numpy())


def _is_standard_by_plan(ledger: Ledger) -> bool:
    return all(plan.records.ship.plan.density == "standard" for plan in ledger.plans)

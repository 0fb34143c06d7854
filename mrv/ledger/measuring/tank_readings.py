"""From each sounding or ullage to the tonnes in its tank."""

import numpy as np
import pandas as pd

from mrv.arrays import Indices, runs
from mrv.errors import quoted
from mrv.findings import Finding, catalogue
from mrv.grouping import distinct_rows, rows_of_groups
from mrv.ledger.fuel_tables import TankReadings
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.measuring.densities import densities
from mrv.ledger.measuring.readings import Soundings
from mrv.records.readings import free_water_m3, tank_position


def tank_readings(inputs: LedgerInputs) -> TankReadings:
    """Return each sounding's steps from centimetres to tonnes. The Records must have a sounding."""
    soundings = inputs.records.soundings
    rows = _rows_without_copies(soundings)
    all_soundings = Soundings.from_records(soundings, inputs.fuels)
    rows = rows[np.argsort(all_soundings.time[rows], kind="stable")]
    tanks = all_soundings.instrument[rows]
    for tank in sorted(inputs.records.tank_tables.keys() - set(tanks)):
        message = f"Tank {quoted(tank)} is never read. It counts as idle, unless the other records show otherwise."
        inputs.findings.append(Finding(catalogue.TANK_NEVER_READ, "warning", message, subject=tank))
    tables = []
    for of_tank in rows_of_groups(tanks):
        tables.append(_convert(inputs, all_soundings.take(rows[of_tank]), soundings.take(rows[of_tank])))
    return TankReadings.concatenate(tables)


def _rows_without_copies(soundings: pd.DataFrame) -> Indices:
    """Leave out a reading that another file has too. One that is repeated within a file is a second measurement."""
    if soundings["file"].nunique() == 1:
        return np.arange(len(soundings))
    names = [name for name in soundings.columns if name not in ("file", "row")]
    repeat_in_file = soundings.groupby([*names, "file"], dropna=False).cumcount().to_numpy()
    return distinct_rows(*(soundings[name].to_numpy() for name in names), repeat_in_file)


def _convert(inputs: LedgerInputs, soundings: Soundings, rows: pd.DataFrame) -> TankReadings:
    """Convert one tank's soundings. `rows` are the same soundings as the Records have them, with their levels."""
    tank = soundings.instrument[0]
    table = inputs.records.tank_tables[tank]
    gauge_cm, trim_m, list_deg = tank_position(rows, table)
    observed_m3, water_m3 = table.volume_m3(gauge_cm, trim_m, list_deg), free_water_m3(rows, table)
    fuel_m3 = observed_m3 - water_m3
    density = densities(inputs, soundings, fuel_m3 > 0, fuel_m3)
    if table.trims_m is not None:
        _remark_on_blanks(inputs, tank, rows, "Trim_m", "trim")
    if table.lists_deg is not None:
        _remark_on_blanks(inputs, tank, rows, "List_deg", "list")
    return TankReadings(
        record=soundings.record,
        time=soundings.time,
        tank=soundings.instrument,
        fuel=soundings.fuel,
        gauge_cm=gauge_cm,
        trim_m=trim_m,
        list_deg=list_deg,
        observed_m3=observed_m3,
        water_m3=water_m3,
        temperature_c=soundings.temperature_c,
        density_15_kg_m3=density.density_15_kg_m3,
        volume_correction=density.volume_correction,
        tonnes=fuel_m3 * density.t_per_m3,
        source=density.source,
        estimate=density.estimate,
    )


def _remark_on_blanks(inputs: LedgerInputs, tank: str, rows: pd.DataFrame, column: str, quantity: str) -> None:
    for first, last in runs(np.isnan(rows[column].to_numpy())):
        message = (
            f"The {quantity} is missing on {last - first + 1} reading(s) of tank {quoted(tank)} from here. "
            "It is taken as 0."
        )
        subject = f"{tank} {column}"
        place = inputs.place_of("soundings", rows.index[first])
        inputs.add_finding(place, catalogue.TRIM_MISSING, "note", message, subject=subject)

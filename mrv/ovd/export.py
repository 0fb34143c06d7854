"""A ship's records as DNV's Operational Vessel Data, version 3.13. The folder's reader reads them back."""

import re
from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Any

import pandas as pd

from mrv.law import current_law
from mrv.ledger import Ledger
from mrv.ledger.corrections import corrected
from mrv.ledger.inputs.gathering import start_workings
from mrv.ovd.fuel import figure, fuel_cells, ovd_fuel, reporting_rows
from mrv.ovd.limits import Limits, csv_bytes
from mrv.ovd.stays import stay_notes, with_port_codes
from mrv.records import schema
from mrv.records.fuels import Fuels
from mrv.records.log.columns import is_companion
from mrv.records.log.fuel import note_fuels
from mrv.records.parsing.heads import REMARKS
from mrv.records.parsing.rows import Cells
from mrv.records.parsing.tables import is_quantity
from mrv.records.ship_records import Records
from mrv.times import moment

_OUR_OWN = (
    *("Cargo_Density", "Displacement_Volume_m3", "Water_Density", "CO2_Captured", "CO2_Handed_Over"),
    *("CO2_Storage_Receipt", "Lab_Density_At_15dg", "EU_Combustion_Emissions", "Food_Or_Feed_Crop", "ETS_Fuel_Class"),
)
# OVD's columns that we only carry along.
_CARRIED = {
    "log": (
        *schema.OBSERVED,
        *("Voyage_Number", "Voyage_Leg", "Mode", "Charter_Type", "Other_Destination_From", "Other_Destination_To"),
        *("Previous_Port_of_Call_FuelEU", "Next_Port_of_Call_FuelEU", "Period_Event_Type", "Date_Local", "Time_Local"),
        *("Time_Elapsed_DP", "Time_Elapsed_Waiting", "Duration_Shore_Side_Electricity_Reception", "Distance_To_Go"),
        *("Crew", "Cargo_Reefer_TEU", "Course", "Temperature_Ambient", "ROB_Fuel_Total", "Sludge_ROB", REMARKS),
    ),
    "bunkers": (
        *("Bunker_Port", "Viscosity", "Water_Content", "Higher_Heating_Value", "TtW_CO2_CF"),
        *("IMO_Fuel_Pathway_Code", "FLL_Energy_Share"),
    ),
}
_SUFFIXES = {"log": "la", "bunkers": "br", "electricity": "edn", "periods": "cp"}
_NOT_CELLS = (
    *("time", "file", "row", "record", "kind", "reported_on", "fuel", "landed"),
    *("Event_Id", "Sort_Number", schema.TIME_ASSUMED),
)


def ovd_file_names(imo: int) -> dict[str, str]:
    """By table."""
    return {table: f"{imo}_{suffix}.csv" for table, suffix in _SUFFIXES.items()}


def ovd_files(
    records: Records, ledger: Ledger | None, is_wanted: Callable[[datetime], bool] = lambda _: True
) -> tuple[dict[str, bytes], list[str]]:
    """The files by name, and notes on what OVD has no place for. `ledger` is None while no fuel is on record."""
    work = start_workings(records, current_law())
    bunkers = records.bunkers.assign(fuel=note_fuels(records.bunkers, work.fuels), landed=records.bunkers.Mass < 0)
    bunkers = corrected(bunkers, ["time", "BDN_Number", "fuel", "Used_By_BDN", "landed"], [])
    notes: list[str] = []
    if schema.TIME_ASSUMED in records.log and (count := int((records.log[schema.TIME_ASSUMED] != "").sum())):
        notes.append(
            f"{count} rows came with a date and no time. Their times here are not real: each day's rows share that "
            "day, and its last stands at 00:00 of the next."
        )
    if (work.events.reported_on != work.events.index).any():
        notes.append("Where a row's figures cover earlier rows that have none, each of these rows has its share.")
    if ledger:
        wanted = [is_wanted(moment(time)) for time in work.events.time]
        notes += stay_notes(work.events[wanted], ledger.itinerary, is_wanted)
    tables = {
        "log": _log(work.events, ledger, work.fuels, notes),
        "bunkers": bunkers.assign(Fuel_Type=bunkers.fuel.map(ovd_fuel)),
        "electricity": corrected(records.electricity, ["EDN_Id"], []),
        "periods": corrected(records.periods, ["Period_Id"], []),
    }
    further = {"log": fuel_cells(work, ledger, bunkers, notes)}
    files, limits = {}, Limits()
    for name, rows in tables.items():
        table = schema.BY_NAME[name]
        lines = [
            limits.row({"IMO": str(records.ship.imo)} | line | more)
            for line, time, more in zip(
                _lines(table, rows, work.fuels, notes), rows.time, further.get(name) or [{}] * len(rows), strict=True
            )
            if is_wanted(moment(time))
        ]
        if lines or name == "log":
            used = dict.fromkeys(column for line in lines for column in line)
            header = ["IMO", *(own for own in table.columns if own != "IMO" and (own in used or own in table.required))]
            header += [column for column in sorted(used) if column not in header]
            files[ovd_file_names(records.ship.imo)[name]] = csv_bytes(header, lines)
    notes += limits.notes()
    others = [own.name for own in schema.TABLES if own.name not in _SUFFIXES and len(records.table(own.name))]
    notes += [f"OVD has no file for these tables, which only the ship folder holds: {', '.join(others)}."] * bool(
        others
    )
    return files, notes


def _log(events: pd.DataFrame, ledger: Ledger | None, fuels: Fuels, notes: list[str]) -> pd.DataFrame:
    hours = events.time.diff() / pd.Timedelta(hours=1)
    log = events.assign(
        Time_Since_Previous_Report=events.Time_Since_Previous_Report.fillna(hours.round(4)),
        **{side: events[side].str[:1].str.upper() for side in schema.LOG.choices},
        **{
            name: events[name].map(lambda fuel: ovd_fuel(fuels.code(fuel) or fuel))
            for name in (f"{load}_Fuel_Type" for load in schema.ELECTRICAL_LOADS)
        },
    )
    if ledger:
        log = with_port_codes(log, ledger.itinerary)
    if ledger and len(ledger.records.cargo) and "cargo_mass" in ledger.intervals:
        leaving_t = ledger.intervals.groupby(reporting_rows(events, ledger) - 1).cargo_mass.first()
        log["Cargo_Mt"] = log.Cargo_Mt.fillna(leaving_t.reindex(log.index).where(log.kind == "departure"))
        notes.append("Where a Departure has no Cargo_Mt, it is the mass that the cargo by kind gives.")
    return log


def _lines(table: schema.Table, rows: pd.DataFrame, fuels: Fuels, notes: list[str]) -> Iterator[Cells]:
    known = {name.lower(): name for name in (*table.columns, *_CARRIED.get(table.name, ())) if name not in _OUR_OWN}
    filled = [name for name in rows if name not in _NOT_CELLS and (rows[name].notna() & (rows[name] != "")).any()]
    names = [name for name in filled if name.lower() in known and name not in table.clock]
    is_fuel = re.compile("consumption|_rob", re.IGNORECASE).search
    if left := [
        name
        for name in filled
        if name.lower() not in known and not (is_companion(name) or (is_fuel(name) and is_quantity(table, name, fuels)))
    ]:
        notes.append(f"These columns of the {table.name} table are left out: {', '.join(left)}.")
    minutes = rows.time.dt.floor("min")
    shares_minutes = table is schema.LOG and minutes.duplicated().any()
    for number, (time, *values) in enumerate(rows[["time", *names]].itertuples(index=False, name=None), start=1):
        when = [f"{time:%Y-%m-%d %H:%M}"] if table.moments else [f"{time:%Y-%m-%d}", f"{time:%H:%M}"]
        line = {known[name.lower()]: text for name, value in zip(names, values, strict=True) if (text := _text(value))}
        line |= dict(zip(table.clock, when, strict=True))
        yield line | (dict.fromkeys(("Event_Id", "Sort_Number"), str(number)) if shares_minutes else {})


def _text(value: Any) -> str:
    if pd.isna(value):
        return ""
    return (
        f"{value:%Y-%m-%d %H:%M}"
        if isinstance(value, datetime)
        else figure(value)
        if isinstance(value, float)
        else value
    )

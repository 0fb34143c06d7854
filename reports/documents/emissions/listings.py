"""The workbook's long tables: everything between the report's totals and the ship's records."""

from typing import Any

import numpy as np
import pandas as pd

from mrv.explanations import remarks_by_place
from mrv.itinerary.tables import EVIDENCE_WORDS, Topic
from mrv.law.ports import port_name
from mrv.ledger.measuring.densities import source_names
from mrv.ledger.tracing import entry_sources, measurement_records, used_measurements
from mrv.regimes.common.account import Account
from mrv.report import Report
from mrv.thresholds import not_default
from mrv.wording import METHODS
from reports.documents.sheets import Column
from reports.documents.wording import GAS_NAMES, WORK_UNITS, category_names, gas_decimals

_GUESS_WORDS = {
    Topic.CALL: "whether it is a port of call",
    Topic.PORT: "the port",
    Topic.TIMES: "its start and end",
    Topic.FIRST_BERTH: "the first berth",
    Topic.LAST_BERTH: "the last berth",
    Topic.SHIFT: "whether the move to the next stay is a voyage",
    Topic.ORIGIN: "the port before it",
    Topic.DESTINATION: "the port after it",
}


def listings(report: Report) -> dict[str, list[Column]]:
    sheets = {}
    if account := report.account:
        names = category_names(report) | {"outside": "Outside the scope"}
        sheets = {
            "Voyages": _voyages(account, names),
            "Stays": _stays(account, names),
            "Ledger": _ledger(account, names),
            "Measurements": _measurements(account),
            "Soundings": _soundings(account),
        }
    findings, remarks = report.findings, remarks_by_place(report.ledger.records)
    sheets["Findings"] = [
        Column("Time (UTC)", [finding.time for finding in findings]),
        Column("Severity", [finding.severity for finding in findings]),
        Column("Check", [finding.check for finding in findings]),
        Column("Record", [str(finding.place) for finding in findings]),
        Column("Finding", [finding.message for finding in findings]),
        Column("Subject", [finding.subject for finding in findings]),
        Column("Column", [finding.column for finding in findings]),
        Column("Reported", [finding.reported for finding in findings], 3),
        Column("Expected", [finding.expected for finding in findings], 3),
        Column("Unit", [finding.unit for finding in findings]),
        Column("At stake (t)", [finding.at_stake_t or None for finding in findings], 1),
        Column("Ship's remark", [remarks.get(finding.place, "") for finding in findings]),
        Column("Explanation", [finding.explanation for finding in findings]),
    ]
    if changed := not_default(report.ship.checks):
        sheets["Thresholds"] = [
            Column("Not the default", [own.name for own in changed]),
            Column("This ship", [own.value for own in changed], 3),
            Column("Default", [own.default for own in changed], 3),
            Column("Meaning", [own.description for own in changed]),
        ]
    return {name: columns for name, columns in sheets.items() if columns}


def _yes(flags: Any) -> np.ndarray:
    return np.where(flags, "yes", "no")


def _numbered(indices: Any) -> np.ndarray:
    return np.where(np.asarray(indices) >= 0, np.asarray(indices) + 1, np.nan)


def _amounts(table: pd.DataFrame, account: Account) -> list[Column]:
    gases = [Column(f"{GAS_NAMES[gas]} (t)", table[gas], gas_decimals(gas) + 1) for gas in account.gases]
    return [Column("Fuel (t)", table.tonnes, 3), *gases]


def _voyages(account: Account, names: dict[str, str]) -> list[Column]:
    voyages = account.voyages.as_frame().set_index("number")
    when = [Column("Departure (UTC)", voyages.departure), Column("Arrival (UTC)", voyages.arrival)]
    return [
        Column("Voyage", voyages.index + 1, 0),
        Column("From", voyages.origin),
        Column("From, name", voyages.origin.map(port_name)),
        Column("To", voyages.destination),
        Column("To, name", voyages.destination.map(port_name)),
        *([Column("Voyages on the route", voyages["count"], 1)] if account.exemption.applied else when),
        Column("Category", voyages.category.map(names)),
        Column("Distance (nm)", voyages.voyage_nm, 1),
        Column("Time at sea (h)", voyages.sea_h, 1),
        *(
            Column(f"Transport work ({unit})", voyages[f"work_{name}"], 0)
            for name, unit in WORK_UNITS.items()
            if f"work_{name}" in voyages
        ),
        *_amounts(voyages, account),
        Column("Estimated fuel (t)", voyages.estimated_t, 3),
        Column("Data gap", _yes(voyages.has_gap)),
    ]


def _stays(account: Account, names: dict[str, str]) -> list[Column]:
    stays = account.stays.as_frame().set_index("number")
    # A schedule's stays are not the itinerary's, and have no key.
    by_key = {stay.key: stay for stay in account.ledger.itinerary.stays}
    evidence = {key: "; ".join(EVIDENCE_WORDS[kind] for kind in stay.evidence) for key, stay in by_key.items()}
    guessed = {key: "; ".join(_GUESS_WORDS[guess.topic] for guess in stay.guesses) for key, stay in by_key.items()}
    return [
        Column("Stay", stays.index + 1, 0),
        Column("Port", stays.port),
        Column("Name", stays.port.map(port_name)),
        Column("Outermost region", stays.region),
        Column("Arrival (UTC)", stays.arrival),
        Column("Departure (UTC)", stays.departure),
        Column("Port of call", _yes(stays.is_call)),
        Column("Why", stays.why),
        Column("Counted in voyage", _numbered(stays.voyage), 0),
        Column("Category", stays.category.map(names)),
        Column("Time (h)", stays.hours, 1),
        *_amounts(stays, account),
        Column("Estimated fuel (t)", stays.estimated_t, 3),
        Column("Key", stays.key),
        Column("Evidence", [evidence.get(key, "") for key in stays.key]),
        Column("Guess", _yes([bool(guessed.get(key)) for key in stays.key])),
        Column("What is guessed", [guessed.get(key, "") for key in stays.key]),
    ]


def _ledger(account: Account, names: dict[str, str]) -> list[Column]:
    entries = account.entries.as_frame().set_index("number").join(entry_sources(account.ledger).as_frame())
    measured = entries[[f"measured_{gas}_t" for gas in account.warming]].notna()
    return [
        Column("From (UTC)", entries.start),
        Column("To (UTC)", entries.end),
        Column("Voyage", _numbered(entries.voyage), 0),
        Column("Stay", _numbered(entries.stay), 0),
        Column("Category", entries.category.map(names)),
        Column("Source", entries.consumer),
        Column("Fuel", entries.fuel),
        Column("Batch", entries.batch),
        *_amounts(entries, account),
        *(Column(f"{GAS_NAMES[f'{gas}_t']} factor (t/t)", entries[f"{gas}_factor"], 5) for gas in account.warming),
        Column("Slip (%)", entries.slip_pct, 2),
        *([Column("Gas measured", _yes(measured.any(axis=1)))] if measured.any(axis=None) else []),
        Column("Share at berth", entries.berth_share, 3),
        *([Column("Passengers' share", entries.passenger_share, 3)] if account.intervals.has_passenger_share else []),
        Column("Method", entries.method.map(METHODS)),
        Column("Estimate", _yes(entries.estimate)),
        Column("Density from", entries.density_source),
        Column("Interval's row", entries.place),
        Column("Measurements", entries.measurements),
        Column("Measurements' rows", entries.records),
    ]


def _measurements(account: Account) -> list[Column]:
    ledger = account.ledger
    table = ledger.measurements.assign(records=measurement_records(ledger)).loc[
        used_measurements(ledger, account.intervals.number)
    ]
    amounts = {
        "Opening (t)": "opening_t",
        "Delivered (t)": "delivered_t",
        "Closing (t)": "closing_t",
        "Nitrogen deducted (t)": "nitrogen_t",
        "Fuel measured (t)": "tonnes",
        "Fuel by the log (t)": "logged_t",
        **{f"{GAS_NAMES[gas]} measured (t)": gas for gas in ("co2_t", "ch4_t", "n2o_t")},
    }
    columns = [
        Column("Measurement", table.index + 1, 0),
        Column("From (UTC)", table.start),
        Column("To (UTC)", table.end),
        Column("Method", table.method.map(METHODS)),
        Column("Fuel", table.fuel),
        Column("Source", table.consumer.replace("", "all")),
        Column("Meter", table.instrument),
        *(Column(head, table[name], 3) for head, name in amounts.items() if table[name].notna().any()),
        Column("Density from", table.density_source),
        Column("Rows", table.records),
    ]
    return columns if len(table) else []


def _soundings(account: Account) -> list[Column]:
    ledger, evidence = account.ledger, account.ledger.evidence
    cited = evidence.record[
        (evidence.table == "soundings") & evidence.measurement.isin(used_measurements(ledger, account.intervals.number))
    ]
    if cited.empty:
        return []
    table = ledger.tank_readings.loc[np.unique(cited)].join(ledger.records.soundings[["file", "row"]])
    table = table.sort_values(["time", "tank"], kind="stable")
    return [
        Column("Time (UTC)", table.time),
        Column("Tank", table.tank),
        Column("Fuel", table.fuel),
        Column("Gauge", [ledger.records.tank_tables[tank].gauge for tank in table.tank]),
        Column("Reading (cm)", table.gauge_cm, 1),
        Column("Trim (m)", table.trim_m, 2),
        Column("List (°)", table.list_deg, 1),
        Column("Observed volume (m³)", table.observed_m3, 3),
        Column("Free water (m³)", table.water_m3, 3),
        Column("Temperature (°C)", table.temperature_c, 1),
        Column("Density at 15 °C (kg/m³)", table.density_15_kg_m3, 1),
        Column("Density from", source_names(table.source.to_numpy())),
        Column("Table 54B factor", table.volume_correction, 4),
        Column("Mass (t)", table.tonnes, 3),
        Column("Row", table.file + " row " + table.row.astype(str)),
    ]

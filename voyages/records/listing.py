"""A record in one line."""

from typing import Any

from mrv.records import schema
from mrv.records.labels import record_title
from mrv.records.notation import cells as parsers
from mrv.records.parsing.heads import REMARKS
from mrv.records.parsing.rows import Cells
from voyages.models import Record

_INSTRUMENT = "|".join(schema.INSTRUMENTS)
# Head, column, and whether it is a number.
COLUMNS: dict[str, list[tuple[str, str, bool]]] = {
    "log": [
        ("Event", "Event", False),
        ("From", "Voyage_From", False),
        ("To", "Voyage_To", False),
        ("Distance (nm)", "Distance", True),
        ("Fuel (t)", "_Consumption", False),
        ("On board (t)", "_ROB", False),
    ],
    "bunkers": [
        ("Note", "BDN_Number", False),
        ("Fuel", "Fuel_Type", False),
        ("Mass (t)", "Mass", True),
        ("Ship's figure (t)", "Ship_Mass", True),
        ("Density (t/m³)", "Density_At_15dg", True),
        ("Port", "Bunker_Port", False),
    ],
    "soundings": [
        ("Tank", "Tank", False),
        ("Fuel", "Fuel_Type", False),
        ("Sounding (cm)", "Sounding_cm", True),
        ("Ullage (cm)", "Ullage_cm", True),
        ("Trim (m)", "Trim_m", True),
        ("°C", "Temperature_C", True),
        ("Density (t/m³)", "Density_At_15dg", True),
    ],
    "meters": [
        ("Meter", "Meter", False),
        ("Fuel", "Fuel_Type", False),
        ("Reading", "Reading", True),
        ("°C", "Temperature_C", True),
        ("Density (t/m³)", "Density_At_15dg", True),
        ("State", "Status", False),
    ],
    "exhaust": [
        ("Source", "Source", False),
        ("Fuel", "Fuel_Type", False),
        ("Flow (Nm³/h)", "Flow_Nm3_h", True),
        ("CO₂ (%)", "CO2_pct", True),
        ("Over (h)", "Duration_h", True),
    ],
    "ctms": [
        ("Survey", "Survey", False),
        ("Volume (m³)", "Volume_m3", True),
        ("Density (kg/m³)", "Density_kg_m3", True),
    ],
    "cargo": [("Kind", "Kind", False), ("Count", "Count", True)],
    "schedule": [
        ("Until", "Last_Day", False),
        ("From", "Voyage_From", False),
        ("To", "Voyage_To", False),
        ("Voyages", "Voyages", True),
        ("Distance (nm)", "Distance_nm", True),
    ],
    "electricity": [
        ("Note", "EDN_Id", False),
        ("Port", "Port_Of_Reception", False),
        ("Work (kWh)", "Electrical_Work", True),
    ],
    "periods": [("Period", "Period_Id", False), ("Until", "Period_End", False), ("Description", "Description", False)],
    "explanations": [
        ("Check", "Check", False),
        ("Subject", "Subject", False),
        ("Reported", "Reported", True),
        ("Explanation", "Explanation", False),
    ],
    "decisions": [
        ("Decision", "Decision", False),
        ("Stay at", "Stay_Port", False),
        ("Reason", "Reason", False),
        ("Decided by", "Decided_By", False),
    ],
    "outages": [
        ("Instrument", _INSTRUMENT, False),
        ("Until", "Outage_End", False),
        ("Cause", "Cause", False),
        ("Stands in", "Stand_In", False),
    ],
    "calibrations": [
        ("Instrument", _INSTRUMENT, False),
        ("Until", "Correction_End", False),
        ("Factor", "Correction_Factor", True),
        ("Added (cm)", "Correction_cm", True),
        ("Certificate", "Certificate", False),
    ],
}
_UNITS = {
    "Distance": "nm",
    "Mass": "t",
    "Sounding_cm": "cm",
    "Ullage_cm": "cm ullage",
    "Reading": "",
    "Volume_m3": "m³",
    "Count": "",
    "Flow_Nm3_h": "Nm³/h",
}


def cell_text(cells: Cells, column: str) -> str:
    """A name that begins with an underscore stands for all of the log's fuel columns of that kind."""
    if not column.startswith("_"):
        return "".join(cells.get(name, "") for name in column.split("|"))
    own = {name: text for name, text in cells.items() if column.lower() in name.lower() and parsers.is_number(text)}
    return " · ".join(
        f"{name.replace(column, '').replace('_', ' ')} {text}"
        for name, text in sorted(own.items(), key=lambda cell: (not cell[0].startswith("ME"), cell[0]))
        if float(text) and "fuel_bdn" not in name.lower()
    )


def summary_of(cells: Cells) -> str:
    ports = " → ".join(filter(None, (cells.get("Voyage_From"), cells.get("Voyage_To"))))
    amounts = [f"{cells[column]} {unit}".strip() for column, unit in _UNITS.items() if column in cells]
    parts = [
        ports,
        cells.get("Fuel_Type"),
        cells.get("Explanation"),
        cells.get("Cause"),
        *amounts,
        cell_text(cells, "_Consumption"),
        cell_text(cells, "_ROB") and f"on board {cell_text(cells, '_ROB')}",
    ]
    return " · ".join(filter(None, parts))


def summarised(record: Record) -> dict[str, Any]:
    return {"record": record, "title": record_title(record.table, record.cells), "text": summary_of(record.cells)}


def in_order(record: Record, cells: Cells) -> list[tuple[str, str]]:
    """As the file has its columns, since a database may not keep their order."""
    order = [name.lower() for name in (*schema.BY_NAME[record.table].clock, *record.file.header)]
    return sorted(
        cells.items(),
        key=lambda cell: (
            cell[0] == REMARKS,
            order.index(cell[0].lower()) if cell[0].lower() in order else len(order),
            cell[0],
        ),
    )

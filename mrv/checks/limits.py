"""What no typed value can be, whatever the other records say."""

from collections.abc import Iterator
from math import inf

from mrv.errors import quoted
from mrv.records import schema
from mrv.records.fuels import Fuels
from mrv.records.log.columns import fuel_column
from mrv.records.notation import cells
from mrv.records.parsing.rows import Cells
from mrv.records.parsing.tables import is_quantity
from mrv.records.schema import Table
from mrv.records.settings.ship import Ship

_SIGNED = (
    "Trim_m",
    "List_deg",
    "Temperature_C",
    "Density_Temperature_C",
    "Mass",
    "Correction_cm",
    "EU_GHG_Intensity",
    "IMO_GHG_Intensity",
)
_DEGREES = {"Latitude": 90, "Longitude": 180}
_LIMITS = {
    **{f"{axis}_Degree": (0, most) for axis, most in _DEGREES.items()},
    **{f"{axis}_Minutes": (0, 60) for axis in _DEGREES},
    "Wind_Force_Bft": (0, 12),
    "Average_Propeller_Speed": (0, 2000),
    "Draft_Actual_Fore": (0, 30),
    "Draft_Actual_Aft": (0, 30),
    "Trim_m": (-15, 15),
    "List_deg": (-30, 30),
    "Sulphur_Content": (0, 6),
    "Density_At_15dg": (0.05, 1.2),
    "Lab_Density_At_15dg": (0.05, 1.2),
    "Water_Density": (0.99, 1.05),
}
_LOADS, _OVERLOAD = ("Cargo_Mt", "Deadweight_Carried"), 1.1  # beyond any load line
_DEADWEIGHT_PER_GT = 2.5  # above that of any ship


def beyond_limits(table: Table, row: Cells, ship: Ship, fuels: Fuels) -> Iterator[tuple[str, str]]:
    """Each column whose value is impossible, with the cause."""
    most_t = ship.deadweight_t or ship.gross_tonnage * _DEADWEIGHT_PER_GT
    values = {name: float(text) for name, text in row.items() if cells.is_number(text)}
    for name, value in values.items():
        if name not in _LIMITS and not is_quantity(table, name, fuels):
            continue
        column = fuel_column(name, fuels) if table is schema.LOG else None
        # A negative consumption corrects an earlier row.
        is_signed = name in _SIGNED or (column is not None and column.role == "consumption")
        low, high = _LIMITS.get(name, (-inf if is_signed else 0, inf))
        is_fuel = name == "Mass" or column is not None
        if value < 0 <= low:
            yield name, f"{row[name]} cannot be negative. Leave it empty if it is not known."
        elif not low <= value <= high:
            yield name, f"{row[name]} is impossible: it must be from {low:g} to {high:g}."
        elif (is_fuel and abs(value) > most_t) or (name in _LOADS and value > most_t * _OVERLOAD):
            yield name, f"{row[name]} t is more than the ship can carry."
    for name in _LIMITS:
        if name in row and name not in values and not is_quantity(table, name, fuels):
            yield name, f"{quoted(row[name])} is not a number."
    for axis, most in _DEGREES.items():
        if values.get(f"{axis}_Degree") == most and values.get(f"{axis}_Minutes", 0) > 0:
            yield f"{axis}_Minutes", f"There is no {axis.lower()} beyond {most}°."
    if values.get("Cargo_Total_Full_TEU", 0) > values.get("Cargo_Total_TEU", inf):
        yield "Cargo_Total_Full_TEU", "The full containers are a part of the total, and cannot be more."

"""What the fuel columns of an OVD Log Abstract mean."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from mrv.records.fuels import Fuels

# The kind of emission source behind each of OVD's consumers.
CONSUMER_KINDS = {
    "ME": "main_engine",
    "AE": "auxiliary_engine",
    "Boiler": "boiler",
    "IGG": "inert_gas_generator",
    "GCU": "gas_combustion_unit",
    "DPP": "power_pack",
    "Incinerator": "waste_incinerator",
}
# Cargo heating, dynamic positioning and cargo pumps are parts of those consumers' fuel, and never added to it.
SHARES = ("Cargo_heating", "DP", "DPP_Cargo_Pump")

_USERS = {name.lower(): name for name in (*CONSUMER_KINDS, *SHARES)} | {"inert_gas": "IGG"}
_SHORT_FUELS = {"M": "METHANOL", "E": "ETHANOL"}
_CONSUMPTION = re.compile(rf"({'|'.join(_USERS)})(_\d+)?_consumption(?:_(.+))?", re.IGNORECASE)
_BATCH_STOCK = re.compile(r"bdn(_\d)?_rob", re.IGNORECASE)
_FUEL_STOCK = re.compile(r"(.+)_rob", re.IGNORECASE | re.DOTALL)
_COMPANION = re.compile(r".+_o_type|o_rob_type|.+_fuel_bdn(_\d)?", re.IGNORECASE)
_AMOUNT = re.compile(
    r".*_consumption(_.*)?|distance(_ice|_through_water)?|time_(since|elapsed)_.*|.*_work"
    r"|shore_side_electricity_reception|co2_(captured|handed_over)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class FuelColumn:
    """A column of tonnes. Its fuel is in its name, or on each row in a companion column."""

    name: str
    role: Literal["consumption", "share", "stock"]
    user: str = ""
    fuel: str = ""
    type_column: str = ""  # holds a fuel's name
    batch_column: str = ""  # holds a BDN number
    one_engine: bool = False  # stands in for the consumer's total, where that is empty

    @property
    def companion(self) -> str:
        return self.type_column or self.batch_column


def fuel_column(name: str, fuels: Fuels) -> FuelColumn | None:
    """Say what a column of tonnes of fuel holds. Return None for any other column."""
    column = _column_by_name(name)
    # Sludge, water and lubricants have columns of stock too.
    if column and column.role == "stock" and column.fuel and not fuels.code(column.fuel):
        return None
    return column


@lru_cache(maxsize=1024)
def _column_by_name(name: str) -> FuelColumn | None:
    if is_companion(name):
        return None
    if match := _CONSUMPTION.fullmatch(name):
        return _consumption_column(name, _USERS[match[1].lower()], bool(match[2]), (match[3] or "").upper())
    if match := _BATCH_STOCK.fullmatch(name):
        return FuelColumn(name, "stock", batch_column=f"ROB_Fuel_BDN{match[1] or ''}")
    if name.upper() == "O_ROB":
        return FuelColumn(name, "stock", type_column="O_ROB_type")
    if match := _FUEL_STOCK.fullmatch(name):
        return FuelColumn(name, "stock", fuel=match[1])
    return None


def is_companion(name: str) -> bool:
    """Say whether a column names the fuel or the delivery note of another column's tonnes."""
    return bool(_COMPANION.fullmatch(name))


def is_amount(name: str) -> bool:
    """Say whether a column's figures add up over the rows, as fuel and distance do and a stock does not."""
    return bool(_AMOUNT.fullmatch(name)) and not is_companion(name)


def _consumption_column(name: str, user: str, one_engine: bool, ending: str) -> FuelColumn:
    role: Literal["consumption", "share"] = "share" if user in SHARES else "consumption"
    if ending == "O":
        return FuelColumn(name, role, user, type_column=f"{name}_type", one_engine=one_engine)
    if re.fullmatch(r"(BDN(_\d)?)?", ending):
        # OVD gives the other consumers no reference of their own: they share the auxiliary engines'.
        owner = user if user in ("ME", *SHARES) else "AE"
        return FuelColumn(name, role, user, batch_column=f"{owner}_Fuel_BDN{ending[3:]}", one_engine=one_engine)
    return FuelColumn(name, role, user, fuel=_SHORT_FUELS.get(ending, ending), one_engine=one_engine)

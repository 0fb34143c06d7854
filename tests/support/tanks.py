"""Builders for a ship on method B: its tank tables, its soundings and its folder."""

from math import exp

from tests.support.daily import day, voyage
from tests.support.ships import at, report_of

BOX = "Sounding_cm,Volume_m3\n0,0\n1000,1000\n"  # a cubic metre to the centimetre
BOX_BY_ULLAGE = "Ullage_cm,Volume_m3\n200,1000\n1200,0\n"
BY_TRIM = "Sounding_cm,trim -1,trim 0,trim 2\n0,0,0,0\n100,110,100,84\n200,230,210,180\n"
BY_TRIM_AND_LIST = "Sounding_cm,trim 0,trim 2,list -2,list 2\n0,0,0,0,0\n100,100,84,6,-4\n200,210,180,10,-8\n"
BY_CORRECTION = (
    "Sounding_cm,Volume_m3,trim_cm -2,trim_cm 2,list_cm -2,list_cm 2\n"
    "0,0,0,0,0,0\n100,100,12,-10,6,-4\n200,300,16,-20,10,-8\n"
)
HFO = 0.95  # t/m³ at 15 °C, where Table 54B's factor is 1


def sounding(time, cm=None, tank="T1", fuel="HFO", **cells):
    usual = {"Sounding_cm": cm, "Trim_m": 0, "List_deg": 0, "Temperature_C": 15, "Density_At_15dg": HFO}
    return at(time, Tank=tank, Fuel_Type=fuel, **usual | cells)


def folder(soundings, days=1, table=BOX, tank=None, plan=None, **tables):
    tanks = [{"id": name, "table": "tanks/table.csv", **(tank or {})} for name in ("T1", "T2")]
    return {
        "ship": {"tanks": tanks, "plan": {"method": "B", **(plan or {})}},
        "files": {"tanks/table.csv": table},
        "log": voyage({}, *[{"ME": 20}] * days),
        "soundings": soundings,
        **tables,
    }


def sounded(*args, **options):
    return report_of(**folder(*args, **options))


def volume_m3(table, tank=None, **cells):
    """What a reading stands for, found by burning the tank empty."""
    empty = {"Ullage_cm": 1200} if table.startswith("Ullage") else {"cm": 0}
    report = sounded([sounding(day(0), **cells), sounding(day(1), **empty)], table=table, tank=tank)
    return report.mrv["fuel_t"]["HFO"] / HFO


def table_54b(density_kg_m3, temperature_c):
    x = (186.9696 / density_kg_m3**2 + 0.4862 / density_kg_m3) * (temperature_c - 15)
    return exp(-x * (1 + 0.8 * x))

"""Builders for a ship with a meter and a tank whose readings may have gaps."""

from tests.support.daily import day, voyage
from tests.support.ships import SOURCES, at, report_of

METER = {"id": "M", "source": "ME", "line": "supply", "unit": "t"}
SERVICE_T_A_DAY = 9930 * 0.75 * 190e-6 * 24


def counter(*values, meter="M", fuel="HFO"):
    """One reading a day; None is a failed one."""
    return [
        at(day(number), Meter=meter, Fuel_Type=fuel, Reading=value, Status="failed" if value is None else "")
        for number, value in enumerate(values)
    ]


def tank(*tonnes):
    """One reading a day; None is a day without."""
    cells = {"Tank": "T", "Fuel_Type": "HFO", "Temperature_C": 15, "Density_At_15dg": 1.0}
    return [at(day(number), Sounding_cm=cm, **cells) for number, cm in enumerate(tonnes) if cm is not None]


def reported(plan, log, fitted=(METER,), sources=SOURCES, **tables):
    ship = {"plan": plan, "sources": sources, "meters": list(fitted), "tanks": [{"id": "T", "table": "tanks/T.csv"}]}
    return report_of(ship=ship, files={"tanks/T.csv": "Sounding_cm,Volume_m3\n0,0\n1000,1000\n"}, log=log, **tables)


def steady(days, **cells):
    return voyage({}, *[cells] * days)

"""Builders for a ship on method C: its meters and their readings."""

from tests.support.daily import day, voyage
from tests.support.ships import at, report_of

SUPPLY = {"id": "in", "source": "ME", "line": "supply", "unit": "t"}
RETURN = {"id": "back", "source": "ME", "line": "return", "unit": "t"}


def reading(time, value, meter="in", fuel="HFO", **cells):
    return at(time, Meter=meter, Fuel_Type=fuel, Reading=value, **cells)


def daily(*values, start=0, **cells):
    return [reading(day(number), value, **cells) for number, value in enumerate(values, start)]


def metered(readings, days=1, meters=(SUPPLY,), **tables):
    ship = {"meters": list(meters), "plan": {"method": "C"}}
    return report_of(**{"ship": ship, "log": voyage({}, *[{"ME": 20}] * days), "meters": readings} | tables)

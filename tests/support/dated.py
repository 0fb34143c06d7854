"""A ship that burns 24 t a day over New Year, by its meter and by its tank."""

from datetime import datetime, timedelta

from tests.support.ships import SOURCES, arrival, at, departure, event

DAYS = [f"{datetime(2024, 12, 26, 12) + timedelta(days=day):%Y-%m-%d %H:%M}" for day in range(13)]
FUEL_T = {2024: 5.5 * 24, 2025: 6.5 * 24}
TABLE, DOUBLE_TABLE = (f"Sounding_cm,Volume_m3\n0,0\n1000,{full_m3}\n" for full_m3 in (1000, 2000))
# The log's own figures are a little lower, so that a test can tell which of the two counted.
LOG = [
    departure(DAYS[0], "NLRTM", "GRPIR", cargo=60000),
    *(event(day, nm=250, ME=23) for day in DAYS[1:-1]),
    arrival(DAYS[-1], "GRPIR", nm=250, ME=23),
]


def metered(unit="kg", **meter):
    meters = [{"id": "M", "source": "ME", "unit": unit, **meter}]
    return {"flag": "Malta", "sources": SOURCES[:1], "plan": {"method": "C"}, "meters": meters}


def sounded(table="tanks/t.csv", **tank):
    return {"sources": SOURCES[:1], "plan": {"method": "B"}, "tanks": [{"id": "T", "table": table, **tank}]}


def counter(first=0, last=12, per_t=1000, start_t=500, name="M", **cells):
    """The meter's readings on those days, with so many units in a tonne."""
    readings = {DAYS[day]: (start_t + 24 * day) * per_t for day in range(first, last + 1)}
    return [at(day, Meter=name, Fuel_Type="HFO", Reading=reading, **cells) for day, reading in readings.items()]


def soundings(first=0, last=12, m3_per_cm=1):
    oil = {"Fuel_Type": "HFO", "Density_At_15dg": 0.96, "Temperature_C": 15}
    levels_cm = {DAYS[day]: (900 - 25 * day) / m3_per_cm for day in range(first, last + 1)}
    return [at(day, Tank="T", Sounding_cm=level_cm, **oil) for day, level_cm in levels_cm.items()]


def fuel_t(report):
    return report.mrv["fuel_by_category_t"]["total"]

"""A small ship with flow meters, whose imported readings are in blocks."""

from datetime import datetime

from tests.support.filing import LOG, NAMED
from tests.support.ships import at, plan_files
from tests.support.stored import VOYAGES, stored_ship

METERS = {"ME": "HFO", "AE": "MGO"}


def counter_readings():
    """Each meter's reading at each row of LOG, in agreement with that row."""
    readings = []
    for meter, fuel in METERS.items():
        counter_t = 1000
        for row in LOG:
            counter_t += float(row.get(f"{meter}_Consumption_{fuel}") or 0)
            time = f"{row['Date_UTC']} {row['Time_UTC']}"
            readings.append(at(time, Meter=meter, Fuel_Type=fuel, Reading=f"{counter_t:08.1f}"))
    return readings


def late_readings(count, first=0):
    """Readings that follow the ship's last, a minute apart."""
    minutes = range(first, first + count)
    times = [datetime(2025, 1, 8, 1 + minute // 60, minute % 60) for minute in minutes]
    return [at(f"{time:%Y-%m-%d %H:%M}", Meter="AE", Fuel_Type="MGO", Reading="1019") for time in times]


def metered_settings(**ship):
    meters = [{"id": meter, "source": meter, "line": "supply", "unit": "t"} for meter in METERS]
    return NAMED | {"meters": meters, "plan": {"method": "C"}} | ship


def metered_ship(**ship):
    ship = metered_settings(**ship)
    files = plan_files(("2024-01-01", ship, "approved"))
    return stored_ship(ship=ship, files=files, log=LOG, bunkers=VOYAGES["bunkers"], meters=counter_readings())

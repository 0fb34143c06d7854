"""Builders for blends: their delivery notes, and the log's figures by note."""

from tests.support.daily import day
from tests.support.ships import at, delivery, report_of

EARLIER = "2025-02-01 12:00"


def blend(number="B30", time=EARLIER, fossil=140, bio=60, mass="", **fossil_cells):
    return [
        delivery(time, "Blend", mass, number),
        delivery(time, "HFO", fossil, f"{number}-1", Used_By_BDN=number, **fossil_cells),
        delivery(time, "FAME", bio, f"{number}-2", Used_By_BDN=number),
    ]


def burnt(tonnes, number="B30"):
    return {"ME_Consumption": tonnes, "ME_Fuel_BDN": number}


def on_board(tonnes, number="B30", slot=""):
    return {f"BDN{slot}_ROB": tonnes, f"ROB_Fuel_BDN{slot}": number}


def components(tonnes, bio=0.3):
    return {"HFO": tonnes * (1 - bio), "BIO_DIESEL": tonnes * bio}


def metered(log, bunkers, *values):
    ship = {"meters": [{"id": "M", "source": "ME", "line": "supply", "unit": "t"}], "plan": {"method": "C"}}
    readings = [at(day(number), Meter="M", Fuel_Type="Blend", Reading=value) for number, value in values]
    return report_of(ship=ship, log=log, bunkers=bunkers, meters=readings)

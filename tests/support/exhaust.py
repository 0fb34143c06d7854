"""Builders for a ship on method D: its exhaust readings and its folder."""

from tests.support.daily import voyage
from tests.support.ships import SOURCES, at, report_of

FLOW = 22414  # Nm³/h, which is 1000 kmol/h
CO2 = 1000 * 0.05 * 44.0095 / 1000 * 24  # tonnes a day at 5 %
CH4 = 1000 * 800e-6 * 16.04246 / 1000 * 24  # at 800 ppm
N2O = 1000 * 4e-6 * 44.0128 / 1000 * 24  # at 4 ppm
GAS_ENGINE = {"class": "lng_otto_medium"}
AMMONIA = {"ME_Consumption_O": 40, "ME_Consumption_O_type": "NH3"}


def stack(time, **cells):
    return at(time, **{"Source": "ME", "Fuel_Type": "HFO", "Flow_Nm3_h": FLOW, "CO2_pct": 5, "Duration_h": 24} | cells)


def folder(exhaust, *rows, engine=None, method="D"):
    ship = {"sources": [SOURCES[0] | (engine or {}), *SOURCES[1:]], "plan": {"method": method}}
    return {"ship": ship, "log": voyage({}, *rows or [{"ME": 20}]), "exhaust": exhaust}


def monitored(*args, **options):
    return report_of(**folder(*args, **options))


def gases(report):
    return [report.mrv[f"{gas}_t"]["total"] for gas in ("co2", "ch4", "n2o")]

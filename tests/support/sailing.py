"""A small simulated bulk carrier. Its physics are an admiralty formula, so they owe nothing to the model under test."""

import random
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from mrv.law import current_law
from mrv.performance.ship import expectation_of
from mrv.records.folder import read_folder
from tests.support.ships import SOURCES, delivery, event, report_of, write_ship

ME, AE, BOILER = "ME_Consumption_HFO", "AE_Consumption_MGO", "Boiler_Consumption_MGO"
RPM = "Average_Propeller_Speed"
HULL = {
    "lpp_m": 225.0,
    "breadth_m": 32.26,
    "draught_m": 14.4,
    "block_coefficient": 0.87,
    "lightweight_t": 13500,
    "reference_speed_kn": 14.2,
}
SHIP = {"built": 2015, "hull": HULL, "sources": [SOURCES[0] | {"rated_rpm": 90}, *SOURCES[1:]]}
SEA_DAYS, PORT_DAYS = 15, 3
ROUND = SEA_DAYS + PORT_DAYS  # row k · ROUND is a departure, and row k · ROUND + SEA_DAYS an arrival
START, PORTS = datetime(2025, 1, 1), ("NLRTM", "USHOU")


def time_of(row):
    return START + timedelta(days=row)


def _day_at_sea(chance, speed_kn, draught_m, fouling):
    beaufort = chance.choice((2, 3, 3, 4, 4, 5, 6))
    speed_kn *= chance.gauss(1, 0.01)
    margin = (1.12 + 0.006 * beaufort**2) * fouling
    power_kw = 0.75 * 9930 * (speed_kn / 14.2) ** 3 * (draught_m / 14.4) ** 0.6 * margin
    return {
        "nm": round(24 * speed_kn, 1),
        ME: round(power_kw * 24 * 185e-6 * chance.gauss(1, 0.03), 2),
        RPM: round(92 * (power_kw / 9930 / fouling**0.5) ** (1 / 3) * chance.gauss(1, 0.002), 1),
        "Wind_Force_Bft": beaufort,
    }


def sail(passages=8, *, rpm=True, stock=False, fouling=0.0, seed=1):
    """The tables of a ship's folder, with one log row a day. `fouling` is the power added in a year.

    With `stock`, each arrival and departure has a stocktake, and every second stay a delivery of heavy oil.
    """
    chance, log, bunkers, on_board = random.Random(seed), [], [], {"HFO": 2000.0, "MGO": 1200.0}
    for row in range(passages * ROUND - PORT_DAYS + 1):
        passage, day = divmod(row, ROUND)
        is_laden, when = passage % 2 == 0, f"{time_of(row):%Y-%m-%d %H:%M}"
        draught_m = 14.0 if is_laden else 7.5
        cells = {"cargo": 76000 * is_laden, "Draft_Actual_Fore": draught_m, "Draft_Actual_Aft": draught_m}
        if 0 < day <= SEA_DAYS:
            speed_kn = (12.0, 12.8, 11.6, 12.2, 12.4)[passage % 5]
            cells |= _day_at_sea(chance, speed_kn, draught_m, 1 + fouling * row / 365)
            cells[AE] = round(chance.gauss(2.5, 0.075), 2)
        elif row:
            cells |= {AE: round(chance.gauss(3.0, 0.09), 2), BOILER: round(chance.gauss(1.2, 0.04), 2)}
        on_board["HFO"] -= cells.get(ME, 0)
        on_board["MGO"] -= cells.get(AE, 0) + cells.get(BOILER, 0)
        if stock and day == SEA_DAYS + 1 and not is_laden:
            bunkers.append(delivery(f"{time_of(row):%Y-%m-%d} 06:00", "HFO", 600.0))
            on_board["HFO"] += 600
        if stock and day in (0, SEA_DAYS):
            cells |= {f"{fuel}_ROB": round(t + chance.uniform(-1, 1), 1) for fuel, t in on_board.items()}
        if day == 0:
            cells["Purposes_Of_Call"] = "CargoOperations"
        if not rpm:
            cells.pop(RPM, None)
        name = {0: "Departure", SEA_DAYS: "Arrival"}.get(day, "Noon")
        log.append(event(when, name, PORTS[passage % 2], PORTS[1 - passage % 2], **cells))
    return {"log": log} | ({"bunkers": bunkers} if bunkers else {})


def scale(tables, column, factor, *rows):
    """On these rows of the log, or on all that have the column."""
    for row in [tables["log"][at] for at in rows] or tables["log"]:
        if column in row:
            row[column] = round(row[column] * factor, 3)
    return tables


def report_on(tables, checks=None, **ship):
    return report_of(ship=SHIP | {"checks": checks} | ship, **tables)


def alarms(tables, checks=None, **ship):
    """All of the report's errors and warnings, but for the part of the year that the log does not reach."""
    findings = report_on(tables, checks, **ship).findings
    return [finding for finding in findings if finding.severity != "note" and finding.check != "no-records"]


def records_of(tables, **ship):
    with TemporaryDirectory() as scratch:
        return read_folder(write_ship(Path(scratch), SHIP | ship, **tables))


def expected(tables, fit_until=None, **ship):
    return expectation_of(records_of(tables, **ship), current_law(), fit_until)[0]

"""A ferry that reports from its schedule."""

from tests.support.ships import at, delivery, report_of

CLAIM = {"per_voyage_exemption": True}
FERRY = {"type": "ro_ro_ship", "plan": CLAIM}


def route(origin, destination, voyages=200, year=2025, **cells):
    """Return a route of 100 nm and 6 h with 1000 t on board, then 4 h at berth on 0.25 t of MGO an hour."""
    days = {"First_Day": f"{year}-01-01", "Last_Day": f"{year}-12-31"}
    passage = {"Voyage_From": origin, "Voyage_To": destination, "Distance_nm": 100, "Hours_At_Sea": 6}
    berth = {"Hours_At_Berth": 4, "Berth_Fuel_t_h": 0.25, "Berth_Fuel_Type": "MGO"}
    return {**days, **passage, **berth, "Voyages": voyages, "Total_Cargo": 1000 * voyages, **cells}


def there_and_back(port="SETRG", **cells):
    return [route("DETRV", port, **cells), route(port, "DETRV", **cells)]


def by_schedule(schedule, year=2025, ship=FERRY, **period):
    """The year's stocktakes and delivery give 3650 t of HFO and 730 t of MGO."""
    log = [
        at(f"{year}-01-01 00:00", Event="Stocktake", HFO_ROB=500, MGO_ROB=800),
        at(f"{year + 1}-01-01 00:00", Event="Stocktake", HFO_ROB=350, MGO_ROB=70),
    ]
    bunkers = [delivery(f"{year}-06-01 12:00", "HFO", 3500)]
    return report_of(year, ship=ship, log=log, bunkers=bunkers, schedule=schedule, **period)

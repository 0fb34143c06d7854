"""A small ship with seven years of records, and ways to thin them out. A voyage has only three rows, to be quick."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from mrv.evidence.comparing import differences
from mrv.records.folder import read_folder
from mrv.records.windows import within
from mrv.report import make_report, report_from, reporting_period
from mrv.times import Period
from tests.support.ships import at, delivery, event, write_ship

FIRST_DAY, LAST_DAY = datetime(2021, 1, 3, 6), datetime(2028, 1, 1)
PORTS = ("NLRTM", "USHOU", "ESALG", "GBSOU", "DEHAM")
CONSUMERS = {"HFO": "ME", "MGO": "AE"}
TANKS = {"T1": "HFO", "T2": "HFO", "T3": "MGO"}
_BOX = "Sounding_cm,Volume_m3\n0,0\n1000,10000\n"


def between(start, end="2099-01-01"):
    return Period(datetime.fromisoformat(start), datetime.fromisoformat(end))


def first_window(year=2025):
    return Period(datetime(year - 1, 1, 1), datetime(year + 1, 1, 1) + timedelta(days=59))


def time_of(row):
    if "Bunker_Delivery_Date" in row:
        return datetime.fromisoformat(f"{row['Bunker_Delivery_Date']} {row['Bunker_Delivery_Time']}")
    return datetime.fromisoformat(f"{row['Date_UTC']} {row['Time_UTC']}")


def written(time):
    return f"{time:%Y-%m-%d %H:%M}"


@dataclass
class Years:
    """The tables of a ship folder. The log is some per cent off what the stock and the instruments show."""

    method: str = "A"
    seed: int = 1
    laid_up: Period | None = None
    ship: dict = field(default_factory=dict)
    tables: dict = field(default_factory=lambda: {"log": [], "bunkers": [], "soundings": [], "meters": []})

    def __post_init__(self):
        self.chance = Random(self.seed)
        self._stock_t = {"HFO": 1500.0, "MGO": 300.0}
        self._counter_m3 = {"HFO": 0.0, "MGO": 0.0}
        self.ship = {"plan": {"method": self.method}} | self.ship
        if self.method == "B":
            self.ship["tanks"] = [{"id": name, "table": "tanks/box.csv"} for name in TANKS]
        if self.method == "C":
            self.ship["meters"] = [
                {"id": name, "source": name, "line": "supply", "unit": "m3"} for name in CONSUMERS.values()
            ]
        self._sail()

    def _sail(self):
        time, number = FIRST_DAY, 0
        self._report(time, "Departure", PORTS[0], PORTS[1], 0, Cargo_Mt=0)
        while time < LAST_DAY:
            origin, port, following = (PORTS[(number + step) % len(PORTS)] for step in range(3))
            for name in ("Noon", "Arrival"):
                time += timedelta(days=5)
                self._report(time, name, origin, port, 5, nm=1400, Cargo_Mt=self.log[-1]["Cargo_Mt"])
            self._bunker(time + timedelta(hours=5))
            while self.laid_up and self.laid_up.start <= time < self.laid_up.end:
                time += timedelta(days=15)
                self._report(time, "Noon", port, port, 15, Cargo_Mt=self.log[-1]["Cargo_Mt"])
                self._bunker(time + timedelta(hours=5))
            time, number = time + timedelta(days=2), number + 1
            cargo_t = self.chance.randrange(30000, 60000) * (number % 2)
            self._report(time, "Departure", port, following, 2, Cargo_Mt=cargo_t, Purposes_Of_Call="CargoOperations")

    def _report(self, time, name, origin, destination, days, nm=0, **cells):
        for fuel, t_per_day in (("HFO", 25 if nm else 0), ("MGO", 3)):
            burnt_t = days * t_per_day * self.chance.uniform(0.9, 1.1)
            self._stock_t[fuel] -= burnt_t
            self._counter_m3[fuel] += burnt_t / 0.92
            cells[f"{CONSUMERS[fuel]}_Consumption_{fuel}"] = round(burnt_t * self.chance.uniform(0.96, 1.0), 2)
            cells[f"{fuel}_ROB"] = round(self._stock_t[fuel], 2)
        self.log.append(event(written(time), name, origin, destination, nm=nm, **cells))
        sample = {"Temperature_C": self.chance.randrange(20, 40), "Density_At_15dg": self._density()}
        if self.method == "B":
            for tank, fuel in TANKS.items():
                level_cm = round(self._stock_t[fuel] / 0.92 / 10 / list(TANKS.values()).count(fuel), 2)
                row = at(written(time), Tank=tank, Fuel_Type=fuel, Sounding_cm=level_cm, **sample)
                self.tables["soundings"].append(row)
        if self.method == "C":
            for fuel, meter in CONSUMERS.items():
                row = at(written(time), Meter=meter, Fuel_Type=fuel, Reading=round(self._counter_m3[fuel], 3), **sample)
                self.tables["meters"].append(row)

    def _density(self):
        return round(self.chance.uniform(0.928, 0.932), 4)

    def _bunker(self, time):
        for fuel, least_t in (("HFO", 900), ("MGO", 200)):
            if self._stock_t[fuel] < least_t:
                tonnes = round(least_t * self.chance.uniform(0.8, 1.2), 1)
                self._stock_t[fuel] += tonnes
                self.tables["bunkers"].append(delivery(written(time), fuel, tonnes, Density_At_15dg=self._density()))

    @property
    def log(self):
        return self.tables["log"]

    def rows(self, table, time, **cells):
        """Return the rows of this time that have these cells."""
        rows = [row for row in self.tables[table] if time.start <= time_of(row) < time.end]
        return [row for row in rows if cells.items() <= row.items()]

    def blank(self, table, time, *columns, **cells):
        for row in self.rows(table, time, **cells):
            row.update(dict.fromkeys(columns, ""))

    def drop(self, table, time, **cells):
        dropped = set(map(id, self.rows(table, time, **cells)))
        self.tables[table] = [row for row in self.tables[table] if id(row) not in dropped]

    def burn_biofuel(self, time, *, stocktakes=True, by_note=False):
        """Let the boiler burn FAME. Every second note has a proof."""
        stock_t, notes = 0.0, []
        for row in self.rows("log", time):
            burnt_t = min(stock_t, 4.0)
            stock_t -= burnt_t
            if by_note and notes:
                row |= {"Boiler_Consumption": burnt_t, "AE_Fuel_BDN": notes[-1]["BDN_Number"]}
            elif not by_note:
                row |= {"Boiler_Consumption_O": round(burnt_t * 0.97, 2), "Boiler_Consumption_O_type": "FAME"}
            if stocktakes and not by_note:
                row |= {"O_ROB": stock_t, "O_ROB_type": "FAME"}
            if stock_t <= (0 if by_note else 60) and row["Event"] == "Arrival":
                proof = {} if len(notes) % 2 else {"Sustainability": f"ISCC-{len(notes)}", "EU_GHG_Intensity": 15}
                notes.append(delivery(written(time_of(row) + timedelta(hours=6)), "FAME", 200, **proof))
                stock_t += 200
        self.tables["bunkers"] += notes

    def capture_co2(self, time, *, landed=True):
        """Capture 10 t on each row at sea, and hand all of it over at each port if it is `landed`."""
        on_board_t = 0
        for row in self.rows("log", time):
            if row["Event"] != "Departure":
                row["CO2_Captured"] = 10
                on_board_t += 10
            elif landed and on_board_t:
                row |= {"CO2_Handed_Over": on_board_t, "CO2_Storage_Receipt": f"R-{row['Date_UTC']}"}
                on_board_t = 0

    def folder(self):
        files = {"tanks/box.csv": _BOX} if self.method == "B" else {}
        return {"ship": self.ship, "files": files, **{name: rows for name, rows in self.tables.items() if rows}}

    def records(self):
        with TemporaryDirectory() as scratch:
            return read_folder(write_ship(Path(scratch), **self.folder()))


def report_on_all(records, year=2025, *, with_checks=False):
    """Return the report that every one of these records has gone into, whatever its window says."""
    return report_from(lambda _: records, reporting_period(year), with_checks=with_checks)


def differing(one, other):
    return differences(one.figures(), other.figures(), is_same_program=True)


def widened(years, year=2025):
    """Return the report's window. The first window must give wrong figures, and the report the right ones."""
    records = years.records()
    report, right = make_report(records, reporting_period(year), with_checks=False), report_on_all(records, year)
    assert differing(right, report) == []
    assert differing(right, report_on_all(within(records, first_window(year)), year))
    return report.window


def window_of(years, year=2025):
    """Return the report's window. The report must have the figures of all the records."""
    records = years.records()
    report = make_report(records, reporting_period(year), with_checks=False)
    assert differing(report_on_all(records, year), report) == []
    return report.window

"""An invented product tanker's year, as a ship folder. Run `python -m mrv.sample FOLDER`."""

import argparse
import csv
import random
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import cycle
from pathlib import Path
from typing import Any

from mrv.measurement.density import volume_correction

IMO = 1234567
_SPEED_KN = 12.6
_DENSITY_T_M3 = {"HFO": 0.972, "MGO": 0.855}
_TEMPERATURE_C = {"HFO": 45.0, "MGO": 24.0}
_FULL_STOCK_T = {"HFO": 1400.0, "MGO": 620.0}
_TANK_AREA_M2, _TANK_HEIGHT_CM = 160.0, 1000
_CONSUMERS = ("ME", "AE", "Boiler")

# The next port, the way there, the fuel for it, the purpose of the stay, and the cargo on leaving.
_ROUND_TRIP = (
    ("SEGOT", 500, "MGO", "UnloadingCargo", 17_000),
    ("GBIMM", 480, "MGO", "UnloadingCargo", 0),
    ("GIGIB", 1450, "HFO", "TakingBunkers", 0),
    ("ESALG", 12, "MGO", "LoadingCargo", 38_500),
    ("USNYC", 3200, "HFO", "UnloadingCargo", 0),
    ("USHOU", 1900, "HFO", "LoadingCargo", 39_000),
    ("ESLPA", 4300, "HFO", "UnloadingCargo", 21_000),
    ("FRLEH", 1550, "HFO", "UnloadingCargo", 0),
    ("NLRTM", 250, "MGO", "LoadingCargo", 36_000),
)

_SHIP = """\
imo = {imo}
name = "Sample Trader"
type = "oil_tanker"
gross_tonnage = 29500
deadweight_t = 49000
built = 2012
flag = "Malta"
port_of_registry = "Valletta"

[owner]
name = "Sample Owners Ltd (invented)"

[company]
name = "Sample Ship Management Ltd (invented)"
address = "1 Sample Quay, Valletta"
place_of_business = "Malta"

[contact]
title = "Fleet compliance officer"
email = "compliance@example.com"

[verifier]
name = "Sample Verification Ltd (invented)"

[hull]
lpp_m = 174.0
breadth_m = 32.2
draught_m = 13.0
block_coefficient = 0.80
lightweight_t = 10200
reference_speed_kn = 14.6

[plan]
method = "{method}"
cargo = "mass"

[[sources]]
id = "ME"
kind = "main_engine"
class = "ice"
power_kw = 8500

[[sources]]
id = "AE"
kind = "auxiliary_engine"
class = "ice"
power_kw = 2700

[[sources]]
id = "Boiler"
kind = "boiler"
class = "boiler"
"""


@dataclass
class _Simulation:
    time: datetime
    chance: random.Random
    origin: str = "NLRTM"
    destination: str = "SEGOT"
    cargo_t: float = 36_000
    stock_t: dict[str, float] = field(default_factory=lambda: dict(_FULL_STOCK_T))
    counters_t: dict[str, float] = field(default_factory=lambda: dict.fromkeys(_CONSUMERS, 0.0))
    tables: dict[str, list[dict[str, Any]]] = field(
        default_factory=lambda: {"log": [], "bunkers": [], "soundings": [], "meters": []}
    )

    def go_on(self, hours: float, fuel: str, event: str, speed_kn: float = 0.0, anchored: bool = False) -> None:
        """Pass the time, with a report at each noon on the way and one for the event at its end."""
        end = self.time + timedelta(minutes=round(hours * 60))
        while self.time < end:
            noon = (self.time + timedelta(hours=12)).replace(hour=12, minute=0)
            until = min(noon if noon > self.time else noon + timedelta(days=1), end)
            step_h, self.time = (until - self.time) / timedelta(hours=1), until
            load = (speed_kn / _SPEED_KN) ** 3 * (0.98 if self.cargo_t else 0.84)
            rates_t_h = {"ME": load * self.chance.uniform(0.9, 1.15), "AE": 0.13, "Boiler": 0.0 if speed_kn else 0.06}
            burnt_t = {name: round(rate * step_h, 2) for name, rate in rates_t_h.items()}
            self.stock_t[fuel] -= sum(burnt_t.values())
            for name, tonnes in burnt_t.items():
                self.counters_t[name] += tonnes
            figures = {f"{name}_Consumption_{fuel}": tonnes for name, tonnes in burnt_t.items()}
            figures |= {"Time_Since_Previous_Report": round(step_h, 2), "Distance": round(speed_kn * step_h, 1)}
            self.report(
                event if until == end else "Noon",
                fuel,
                figures | {"Time_Elapsed_Anchoring": round(step_h, 2) * anchored},
            )

    def report(self, event: str, fuel: str, figures: dict[str, float]) -> None:
        when = {"Date_UTC": f"{self.time:%Y-%m-%d}", "Time_UTC": f"{self.time:%H:%M}"}
        voyage = {
            "Voyage_From": self.origin,
            "Voyage_To": self.destination,
            "Purposes_Of_Call": "",
            "Cargo_Mt": self.cargo_t,
        }
        stocks = {
            f"{name}_ROB": round(t, 2) if event in ("Arrival", "Departure") else "" for name, t in self.stock_t.items()
        }
        self.tables["log"].append({"IMO": IMO, **when, "Event": event, **voyage, **figures, **stocks})
        for name, tonnes in self.counters_t.items():
            self.tables["meters"].append({**when, "Meter": name, "Fuel_Type": fuel, "Reading": round(tonnes * 1000)})
        for name, tonnes in self.stock_t.items():
            state = {"Temperature_C": _TEMPERATURE_C[name], "Density_At_15dg": _DENSITY_T_M3[name]}
            volume_m3 = (
                tonnes
                / _DENSITY_T_M3[name]
                / float(volume_correction(_DENSITY_T_M3[name] * 1000, _TEMPERATURE_C[name]))
            )
            sounding = {"Tank": name, "Fuel_Type": name, "Sounding_cm": round(volume_m3 / _TANK_AREA_M2 * 100, 1)}
            self.tables["soundings"].append({**when, **sounding, **state})

    def bunker(self) -> None:
        for fuel, full_t in _FULL_STOCK_T.items():
            tonnes = round(full_t - self.stock_t[fuel], 2)
            self.stock_t[fuel] += tonnes
            ended = self.time + timedelta(minutes=1)
            when = {"Bunker_Delivery_Date": f"{ended:%Y-%m-%d}", "Bunker_Delivery_Time": f"{ended:%H:%M}"}
            note = {"IMO": IMO, "BDN_Number": f"{self.time:%y%m%d}-{fuel}", **when, "Fuel_Type": fuel, "Mass": tonnes}
            self.tables["bunkers"].append(note | {"Density_At_15dg": _DENSITY_T_M3[fuel]})


def _simulate(year: int) -> dict[str, list[dict[str, Any]]]:
    ship = _Simulation(datetime(year - 1, 12, 28, 6), random.Random(year))
    ship.report("Departure", "MGO", {})
    ship.tables["log"][-1]["Purposes_Of_Call"] = "LoadingCargo"
    for place, (port, distance_nm, fuel, purpose, cargo_t) in cycle(enumerate(_ROUND_TRIP)):
        speed_kn = _SPEED_KN * ship.chance.uniform(0.93, 1.05)
        ship.go_on(distance_nm / speed_kn, fuel, "EOSP", speed_kn)
        if ship.chance.random() < 0.3:
            ship.go_on(ship.chance.uniform(8, 60), "MGO", "End Anchoring/Drifting", anchored=True)
        ship.go_on(1.5, "MGO", "Arrival", 7.0)
        if purpose == "TakingBunkers":
            ship.bunker()
        ship.go_on(ship.chance.uniform(30, 70) if purpose != "TakingBunkers" else 10, "MGO", "Departure")
        ship.origin, ship.destination, ship.cargo_t = port, _ROUND_TRIP[(place + 1) % len(_ROUND_TRIP)][0], cargo_t
        leaving = {"Voyage_From": port, "Voyage_To": ship.destination, "Purposes_Of_Call": purpose, "Cargo_Mt": cargo_t}
        ship.tables["log"][-1] |= leaving
        if ship.time > datetime(year + 1, 1, 20) and purpose != "TakingBunkers":
            break
    return ship.tables


def _write_csv(path: Path, rows: Iterable[dict[str, Any]]) -> None:
    rows = list(rows)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)


def write_sample(folder: Path, year: int = 2025, method: str = "A") -> None:
    """The same voyages and fuel for each of the methods A, B and C."""
    tables, ship = _simulate(year), _SHIP.format(imo=IMO, method=method)
    for name in ("log", "bunkers", *{"B": ["soundings"], "C": ["meters"]}.get(method, [])):
        _write_csv(folder / f"{name}.csv", tables[name])
    if method == "B":
        ship += "".join(f'\n[[tanks]]\nid = "{fuel}"\ntable = "tanks/box.csv"\n' for fuel in _FULL_STOCK_T)
        levels_cm = range(0, _TANK_HEIGHT_CM + 1, 50)
        _write_csv(
            folder / "tanks/box.csv", ({"Sounding_cm": cm, "Volume_m3": _TANK_AREA_M2 * cm / 100} for cm in levels_cm)
        )
    if method == "C":
        ship += "".join(f'\n[[meters]]\nid = "{name}"\nsource = "{name}"\nunit = "kg"\n' for name in _CONSUMERS)
    (folder / "ship.toml").write_text(ship, encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m mrv.sample", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--year", type=int, default=2025)
    parser.add_argument("--method", choices="ABC", default="A")
    write_sample(**vars(parser.parse_args()))

"""The performance model on 100,000 days at sea, against cetos on the same days."""

from typing import Any

import numpy as np
from cetos import imo

from benchmarks.timing import medians_s
from mrv.performance.model import Conditions, Model
from mrv.performance.vessel import vessel_of
from mrv.records.settings.ship import Ship

ROWS = 100_000
_OURS = {
    "imo": 1234567,
    "name": "Benchmark",
    "type": "bulk_carrier",
    "gross_tonnage": 32000,
    "deadweight_t": 57000,
    "hull": {"lpp_m": 185, "breadth_m": 32, "draught_m": 12, "reference_speed_kn": 14},
    "sources": [{"id": "ME", "kind": "main_engine", "power_kw": 9000, "rated_rpm": 110}],
}
_THEIRS = {
    "length": 190,
    "beam": 32,
    "design_speed": 14.5,
    "design_draft": 12,
    "double_ended": False,
    "number_of_propulsion_engines": 1,
    "propulsion_engine_power": 9000,
    "propulsion_engine_type": "SSD",
    "propulsion_engine_age": "after_2000",
    "propulsion_engine_fuel_type": "HFO",
    "type": "bulk_carrier",
    "size": 57000,
}


def compare(rounds: int) -> None:
    chance = np.random.default_rng(1)
    speed_kn, draught_m = chance.uniform(8, 14, ROWS).round(1), chance.uniform(6, 12, ROWS).round(2)
    beaufort, ship = chance.integers(0, 9, ROWS), Ship.model_validate(_OURS)
    legs = [(24 * speed, speed, draught) for speed, draught in zip(speed_kn.tolist(), draught_m.tolist(), strict=True)]

    def ours() -> Any:
        return 24 * Model(vessel_of(ship)).steps(Conditions.of(speed_kn, draught_m, beaufort)).fuel_t_h("HFO")

    def theirs(at_sea: list[tuple[float, float, float]]) -> Any:
        voyage = {"time_anchored": 0, "time_at_berth": 0, "legs_manoeuvring": [], "legs_at_sea": at_sea}
        return imo.estimate_fuel_consumption(_THEIRS, voyage)["total_kg"]

    ours_s, *cetos_s = medians_s(rounds, ours, lambda: [theirs([leg]) for leg in legs], lambda: theirs(legs))
    print(f"\n{'The model on 100,000 rows':42}{'mrv, s':>9}{'cetos, s':>9}{'faster':>7}")
    for name, taken_s in zip(("a figure for each row", "cetos giving only their total"), cetos_s, strict=True):
        print(f"{name:42}{ours_s:9.3f}{taken_s:9.2f}{taken_s / ours_s:7.0f}", flush=True)

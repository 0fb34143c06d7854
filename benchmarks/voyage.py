"""Bonny to Osaka in the time domain, on an LNG carrier of the paper's size. The route's weather is invented."""

import time
from pathlib import Path

from mrv.records.folder import read_files
from mrv.studies.sail import sail
from mrv.studies.subject import Subject

_SHIP = b"""
imo = 1234567
name = "Benchmark"
type = "lng_carrier"
gross_tonnage = 113000
deadweight_t = 87000
sources = [{id = "ME", kind = "main_engine", class = "lng_diesel_slow", power_kw = 25000, rated_rpm = 69}]
[hull]
lpp_m = 283.5
breadth_m = 46.4
draught_m = 11.7
block_coefficient = 0.77
reference_speed_kn = 19
propellers = 2
"""


def measure() -> None:
    """In CPU time, which a busy machine does not stretch."""
    ship, route = (
        Subject(read_files({"ship.toml": _SHIP})),
        Path(__file__).with_name("bonny-osaka.csv").read_text("utf-8"),
    )
    print(f"\n{'Bonny to Osaka in the time domain':42}{'CPU, s':>9}{'nm':>9}{'fuel, t':>9}")
    for speed_kn, step_s in ((18.2, 4.0), (18.2, 2.0), (12.0, 6.0)):
        began = time.process_time()
        result = sail(ship, route=route, speed_kn=speed_kn, step_s=step_s).as_dict()
        name = f"{speed_kn:g} kn, in steps of {step_s:g} s"
        print(
            f"{name:42}{time.process_time() - began:9.1f}{result['distance_nm']:9.0f}{result['fuel_t']:9.1f}",
            flush=True,
        )


if __name__ == "__main__":
    measure()

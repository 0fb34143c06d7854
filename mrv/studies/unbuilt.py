"""A small gas tanker that is not built yet, from its size alone: the figures of a design note on ammonia shuttles."""

from typing import Any

import numpy as np
import tomlkit

from mrv.law import Law
from mrv.performance.holtrop import KNOT_M_S
from mrv.records.folder import read_files
from mrv.studies.subject import Subject

SIZES_M3 = (500, 50_000)
_SFOC_G_KWH = {500: 240, 1000: 225, 2500: 210, 5000: 195, 10_000: 185, 25_000: 170, 50_000: 160}
_AMMONIA_T_M3, _CARGO_SHARE, _DEADWEIGHT_PER_GT = 0.68, 0.80, 1.15


def deadweight_t(cargo_m3: float) -> float:
    return _AMMONIA_T_M3 * cargo_m3 / _CARGO_SHARE


def mcr_kw(deadweight_t: float) -> float:
    return 17.17 * deadweight_t**0.564


def sfoc_g_kwh(cargo_m3: float, load: float = 0.8) -> float:
    """Return the specific consumption on diesel oil. It is lowest from 75 to 85 % load."""
    return float(np.interp(cargo_m3, list(_SFOC_G_KWH), list(_SFOC_G_KWH.values()))) * load_factor(load)


def load_factor(load: float) -> float:
    return 1 + 0.4 * max(0.75 - load, 0) + 0.35 * max(load - 0.85, 0)


def power_chain_kw(resistance_kn: float, speed_kn: Any, propeller: float, shaft: float) -> tuple[float, float, float]:
    """Return the effective, delivered and brake power, for these two efficiencies."""
    effective_kw = resistance_kn * speed_kn * KNOT_M_S
    return effective_kw, effective_kw / propeller, effective_kw / propeller / shaft


def unbuilt(cargo_m3: float, law: Law) -> Subject:
    size_t = deadweight_t(cargo_m3)
    ship = {
        "imo": 9_999_993,
        "name": f"A gas tanker of {cargo_m3:g} m³",
        "type": "gas_carrier",
        "gross_tonnage": round(size_t / _DEADWEIGHT_PER_GT),
        "deadweight_t": size_t,
        "sources": [
            {"id": "ME", "kind": "main_engine", "power_kw": mcr_kw(size_t)},
            {"id": "AE", "kind": "auxiliary_engine"},
        ],
    }
    return Subject(read_files({"ship.toml": tomlkit.dumps(ship).encode()}, law), law)

"""From brake power to fuel, by the Fourth IMO GHG Study's figures."""

from typing import Any

import numpy as np

from mrv.arrays import Array
from mrv.records.settings.ship import Source

REFERENCE_MJ_KG = 42.7  # A specific consumption is stated for a fuel with this calorific value.
# These are in g/kWh at the best load, for engines built before 1984, up to 2000, and later.
_BASE_G_KWH = {
    "slow-speed engine": (190, 175, 165),
    "medium-speed engine": (200, 185, 175),
    "high-speed engine": (210, 190, 185),
    "gas turbine": (300, 300, 300),
    "steam plant": (320, 320, 320),
}
LIGHT_RUNNING = 0.03
_MJ_KG = {
    "HFO": 40.5, "LFO": 41.0, "MGO": 42.7, "MDO": 42.7, "LNG": 49.1, "LPG_BUTANE": 46.0, "LPG_PROPANE": 46.0,
    "H2": 120.0, "NH3": 18.6, "METHANOL": 19.9, "ETHANOL": 27.0, "BIO_DIESEL": 37.0, "HVO": 44.0, "BIO_LNG": 50.0,
    "BIO_METHANOL": 20.0, "OTHER_BIO": 37.0, "BIO_H2": 120.0, "E_DIESEL": 42.7, "E_METHANOL": 19.9, "E_LNG": 49.1,
    "E_H2": 120.0, "E_NH3": 18.6, "E_LPG": 46.0, "ETHANE": 46.4, "E_DME": 28.0,
}  # fmt: skip


def calorific_value_mj_kg(fuel: str) -> float:
    """Return FuelEU's value for the fuel. A blend, or a fuel that only the plan knows, is taken as heavy oil."""
    return _MJ_KG.get(fuel, _MJ_KG["HFO"])


def engine_kind(source: Source, is_usually_slow: bool) -> str:
    if source.kind == "gas_turbine" or source.source_class == "gas_turbine":
        return "gas turbine"
    if source.kind == "boiler" or source.source_class == "boiler":
        return "steam plant"
    if source.kind == "auxiliary_engine":
        return "high-speed engine"
    if source.source_class in ("lng_otto_medium", "lng_lbsi"):
        return "medium-speed engine"
    if source.rated_rpm:
        return _kind_by_rpm(source.rated_rpm)
    if is_usually_slow or (source.source_class or "").endswith("slow"):
        return "slow-speed engine"
    return "medium-speed engine"


def _kind_by_rpm(rated_rpm: float) -> str:
    if rated_rpm <= 300:
        return "slow-speed engine"
    if rated_rpm <= 900:
        return "medium-speed engine"
    return "high-speed engine"


def base_g_kwh(kind: str, built: int | None) -> float:
    """Return the specific consumption at the best load. An engine of unknown age counts as a modern one."""
    before_1984, up_to_2000, modern = _BASE_G_KWH[kind]
    if built is None or built > 2000:
        return modern
    return up_to_2000 if built >= 1984 else before_1984


def load_factor(load: Any) -> Array:
    """Return the specific consumption at this share of full power, as a multiple of the best."""
    load = np.minimum(load, 1.1)
    return (0.455 * load - 0.710) * load + 1.280


def propeller_law_kw(full_power_kw: float, rated_rpm: float, rpm: Any, light_running: float = LIGHT_RUNNING) -> Array:
    """Return the power at this rpm. A fixed propeller is made to run a little light when it is new."""
    return full_power_kw * (rpm / (rated_rpm * (1 + light_running))) ** 3

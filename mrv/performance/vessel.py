"""A ship as the model needs it. What ship.toml lacks is estimated from its type and size, and labelled so."""

import math
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np

from mrv.performance import engine
from mrv.performance.holtrop import GRAVITY_M_S2, KNOT_M_S, WATER_KG_M3, Form
from mrv.records.settings.ship import Hull, Ship, Source

MODES = ("berth", "anchor", "manoeuvring", "sea")
_SHAFT_EFFICIENCY = {"direct": 0.99, "geared": 0.97, "electric": 0.90}
# No ship lies beyond these. A figure that does is in another unit or mistyped, and is estimated as if it were missing.
_POSSIBLE = {
    "lpp_m": (10, 500),
    "breadth_m": (2, 130),
    "draught_m": (0.5, 35),
    "block_coefficient": (0.3, 1),
    "lightweight_t": (10, 400_000),
    "deadweight_t": (10, 700_000),
    "gross_tonnage": (50, 500_000),
    "reference_speed_kn": (3, 60),
    "power_kw": (50, 200_000),
    "rated_rpm": (20, 20_000),
}
_MOST_SCREWS = 6


@dataclass(frozen=True)
class Vessel:
    lpp_m: float
    breadth_m: float
    draught_m: float
    block_coefficient: float
    lightweight_t: float
    reference_speed_kn: float  # at 75 % of full power
    power_kw: float
    rated_rpm: float | None
    screws: int
    engine: str
    base_g_kwh: float
    shaft_efficiency: float
    usual_fuel: str
    serves_the_grid: bool  # the main engines also make the ship's electricity
    generators_kw: dict[str, float]  # by mode
    boilers_kw: dict[str, float]
    usual: dict[str, Any]  # for its kind, from types.toml
    estimated: frozenset[str]  # the names of the fields above that ship.toml does not give

    @property
    def propeller_m(self) -> float:
        per_draught, constant_m = self.usual["propeller"]
        return max(per_draught * self.draught_m + constant_m, 0.3 * self.draught_m)

    @property
    def displacement_t(self) -> float:
        return self.block_coefficient * self.lpp_m * self.breadth_m * self.draught_m * WATER_KG_M3 / 1000

    def frontal_m2(self, draught_m: Any) -> Any:
        return self.breadth_m * (self.usual["height"] * self.breadth_m + np.maximum(self.draught_m - draught_m, 0))

    def form(self, fore_m: Any, aft_m: Any) -> Form:
        """Return the form at any draught, by Kristensen's and Schneekluth's estimates."""
        mean_m, length_m = (fore_m + aft_m) / 2, self.lpp_m * self.usual["waterline"]
        summer_ratio = self.draught_m / mean_m
        block = np.clip(1 - (1 - self.block_coefficient) * summer_ratio ** (1 / 3), 0.35, 0.95)
        midship = np.clip(1 - (1 - self.usual["midship"]) * summer_ratio, block + 0.03, 1.0)
        froude = self.reference_speed_kn * KNOT_M_S / math.sqrt(GRAVITY_M_S2 * length_m)
        section_m2 = self.usual["midship"] * self.breadth_m * self.draught_m
        return Form(
            length_m,
            self.breadth_m,
            fore_m,
            aft_m,
            volume_m3=block * self.lpp_m * self.breadth_m * mean_m,
            midship_coefficient=midship,
            waterplane_coefficient=(1 + 2 * block) / 3,
            buoyancy_centre_pct=min(max(9.4 - 38.9 * froude, -4), 3.5),
            bulb_m2=0.08 * midship * self.breadth_m * np.minimum(mean_m, self.draught_m),
            bulb_height_m=np.minimum(0.4 * self.draught_m, 0.6 * fore_m),
            # The transom leaves the water as the stern rises.
            transom_m2=0.051 * section_m2 * np.clip((aft_m / self.draught_m - 0.8) / 0.2, 0, 1),
            appendages_m2=0.03 * self.lpp_m * self.draught_m,
            appendage_factor=1.5 if self.screws == 1 else 2.8,
        )


@cache
def _kinds() -> dict[str, dict[str, Any]]:
    kinds = tomllib.loads(Path(__file__).with_name("types.toml").read_text("utf-8"))
    return {name: kind for kind in kinds.values() for name in kind["types"]}


def main_engines(ship: Ship) -> list[Source]:
    """Return the main engines, or the gas turbines of a ship that has none."""
    engines = [source for source in ship.sources if source.kind == "main_engine"]
    return engines or [source for source in ship.sources if source.kind == "gas_turbine"]


def _if_possible(name: str, value: float | None) -> float | None:
    lowest, highest = _POSSIBLE[name]
    return value if value and lowest <= value <= highest else None


def _nearest_possible(name: str, value: float) -> float:
    lowest, highest = _POSSIBLE[name]
    return min(max(value, lowest), highest)


class _Fleet:
    """What is usual among ships of this one's kind and size."""

    def __init__(self, ship: Ship) -> None:
        self.usual = _kinds()[ship.type]
        self.tonnage = _nearest_possible("gross_tonnage", ship.gross_tonnage)
        self.deadweight_t = _if_possible("deadweight_t", ship.deadweight_t) or self.tonnage * self.usual["dwt_per_gt"]

    def mean(self, quantity: Literal["speed", "power"]) -> float:
        factor, exponent = self.usual[quantity]
        return factor * self._size_for(quantity) ** exponent

    def demand_kw(self) -> tuple[dict[str, float], dict[str, float]]:
        """Return the demand on the generators and on the boilers, by mode."""
        classes = [row for row in self.usual["demand"] if row[0] <= self._size_for("demand")]
        generators_kw, boilers_kw = classes[-1][1:5], classes[-1][5:]
        return dict(zip(MODES, generators_kw, strict=True)), dict(zip(MODES, boilers_kw, strict=True))

    def _size_for(self, quantity: str) -> float:
        if quantity in self.usual.get("by_tonnage", ()):
            return self.tonnage
        return min(self.deadweight_t, self.usual.get("largest_dwt", {}).get(quantity, math.inf))


def vessel_of(ship: Ship) -> Vessel:
    fleet, hull, largest_engine = _Fleet(ship), _possible_hull(ship.hull), _largest_engine(ship)
    if hull.lightweight_t:
        displacement_t = fleet.deadweight_t + hull.lightweight_t
    else:
        displacement_t = fleet.deadweight_t / fleet.usual["dwt_share"]
    lpp_m, breadth_m, draught_m, block = _dimensions(hull, displacement_t / WATER_KG_M3 * 1000, fleet.usual)

    stated_kw = _if_possible("power_kw", sum(source.power_kw or math.inf for source in main_engines(ship)))
    mean_kn, mean_kw = fleet.mean("speed"), fleet.mean("power")
    # Where only the speed or only the power is stated, the other follows by the cube law.
    speed_kn = hull.reference_speed_kn or mean_kn * ((stated_kw or mean_kw) / mean_kw) ** (1 / 3)
    power_kw = stated_kw or mean_kw * ((hull.reference_speed_kn or mean_kn) / mean_kn) ** 3

    is_steam, is_electric = ship.propulsion.kind == "steam_turbine", ship.propulsion.kind == "diesel_electric"
    is_usually_slow = not (fleet.usual.get("is_medium_speed") or is_electric or (stated_kw or mean_kw) < 5000)
    kind = "steam plant" if is_steam else engine.engine_kind(largest_engine, is_usually_slow)
    is_direct_drive = kind == "slow-speed engine"  # Any other engine drives through a gear.
    drive = "direct" if is_direct_drive else "geared"

    stated = {
        "lpp_m": hull.lpp_m,
        "breadth_m": hull.breadth_m,
        "draught_m": hull.draught_m,
        "block_coefficient": hull.block_coefficient,
        "lightweight_t": hull.lightweight_t,
        "reference_speed_kn": hull.reference_speed_kn,
        "power_kw": stated_kw,
        "engine": largest_engine.rated_rpm or is_steam,
    }
    generators_kw, boilers_kw = fleet.demand_kw()
    return Vessel(
        lpp_m=lpp_m,
        breadth_m=breadth_m,
        draught_m=draught_m,
        block_coefficient=block,
        lightweight_t=hull.lightweight_t or displacement_t - fleet.deadweight_t,
        reference_speed_kn=_nearest_possible("reference_speed_kn", speed_kn),
        power_kw=_nearest_possible("power_kw", power_kw),
        rated_rpm=largest_engine.rated_rpm if is_direct_drive else None,
        screws=min(ship.hull.propellers, _MOST_SCREWS),
        engine=kind,
        base_g_kwh=engine.base_g_kwh(kind, ship.built),
        shaft_efficiency=_SHAFT_EFFICIENCY["electric" if is_electric else drive],
        usual_fuel=_usual_fuel(ship, largest_engine),
        serves_the_grid=is_electric and not ship.power_kw("auxiliary_engine"),
        generators_kw=generators_kw,
        boilers_kw=boilers_kw,
        usual=fleet.usual,
        estimated=frozenset(name for name, value in stated.items() if not value),
    )


def _possible_hull(hull: Hull) -> Hull:
    return hull.model_copy(update={name: _if_possible(name, size) for name, size in hull if name in _POSSIBLE})


def _largest_engine(ship: Ship) -> Source:
    engines = main_engines(ship) or [Source(id="ME", kind="main_engine")]
    largest = max(engines, key=lambda source: source.power_kw or 0)
    return largest.model_copy(update={"rated_rpm": _if_possible("rated_rpm", largest.rated_rpm)})


def _usual_fuel(ship: Ship, main_engine: Source) -> str:
    if (main_engine.source_class or "").startswith("lng_") or ship.type == "lng_carrier":
        return "LNG"
    return main_engine.fuels[0] if main_engine.fuels else "HFO"


def _dimensions(hull: Hull, volume_m3: float, usual: dict[str, Any]) -> tuple[float, float, float, float]:
    """Return the length, breadth, draught and block coefficient.

    Those that are missing keep the usual proportions, and make up the ship's volume.
    """
    if hull.lpp_m and hull.breadth_m and hull.draught_m:
        implied_block = volume_m3 / (hull.lpp_m * hull.breadth_m * hull.draught_m)
        implied_block = min(max(implied_block, usual["block"] - 0.12), usual["block"] + 0.06)
        return hull.lpp_m, hull.breadth_m, hull.draught_m, hull.block_coefficient or implied_block
    block = hull.block_coefficient or usual["block"]
    length_per_breadth, breadth_per_draught = usual["proportions"]
    in_breadths = (length_per_breadth, 1, 1 / breadth_per_draught)
    stated_m = (hull.lpp_m, hull.breadth_m, hull.draught_m)
    missing = [ratio for size_m, ratio in zip(stated_m, in_breadths, strict=True) if not size_m]
    scale_m = (volume_m3 / block / math.prod(filter(None, stated_m)) / math.prod(missing)) ** (1 / len(missing))
    return (
        hull.lpp_m or _nearest_possible("lpp_m", in_breadths[0] * scale_m),
        hull.breadth_m or _nearest_possible("breadth_m", scale_m),
        hull.draught_m or _nearest_possible("draught_m", in_breadths[2] * scale_m),
        block,
    )

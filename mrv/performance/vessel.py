"""A ship as the model needs it. What ship.toml lacks is estimated from its type and size, and labelled so."""

import math
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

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
        """At a draught other than the summer one, by Kristensen's and Schneekluth's estimates."""
        mean_m, length_m = (fore_m + aft_m) / 2, self.lpp_m * self.usual["waterline"]
        deeper = self.draught_m / mean_m
        block = np.clip(1 - (1 - self.block_coefficient) * deeper ** (1 / 3), 0.35, 0.95)
        midship = np.clip(1 - (1 - self.usual["midship"]) * deeper, block + 0.03, 1.0)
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
    own = [source for source in ship.sources if source.kind == "main_engine"]
    return own or [source for source in ship.sources if source.kind == "gas_turbine"]


def _possible(name: str, value: float | None) -> float | None:
    return value if value and _POSSIBLE[name][0] <= value <= _POSSIBLE[name][1] else None


def _nearest_possible(name: str, value: float) -> float:
    return min(max(value, _POSSIBLE[name][0]), _POSSIBLE[name][1])


def vessel_of(ship: Ship) -> Vessel:
    usual, engines = _kinds()[ship.type], main_engines(ship)
    hull = ship.hull.model_copy(update={name: _possible(name, size) for name, size in ship.hull if name in _POSSIBLE})
    tonnage = _nearest_possible("gross_tonnage", ship.gross_tonnage)
    deadweight_t = _possible("deadweight_t", ship.deadweight_t) or tonnage * usual["dwt_per_gt"]

    def size(of: str) -> float:
        if of in usual.get("by_tonnage", ()):
            return tonnage
        return min(deadweight_t, usual.get("largest_dwt", {}).get(of, math.inf))

    displacement_t = deadweight_t + hull.lightweight_t if hull.lightweight_t else deadweight_t / usual["dwt_share"]
    lpp_m, breadth_m, draught_m, block = _dimensions(hull, displacement_t / WATER_KG_M3 * 1000, usual)
    speed_kn, mean_kw = (usual[of][0] * size(of) ** usual[of][1] for of in ("speed", "power"))
    given_kw = _possible("power_kw", sum(source.power_kw or math.inf for source in engines))
    first = max(engines, key=lambda source: source.power_kw or 0, default=Source(id="ME", kind="main_engine"))
    first = first.model_copy(update={"rated_rpm": _possible("rated_rpm", first.rated_rpm)})
    is_steam, is_electric = ship.propulsion.kind == "steam_turbine", ship.propulsion.kind == "diesel_electric"
    is_usually_slow = not (usual.get("is_medium_speed") or is_electric or (given_kw or mean_kw) < 5000)
    kind = "steam plant" if is_steam else engine.engine_kind(first, is_usually_slow)
    given = {
        "lpp_m": hull.lpp_m,
        "breadth_m": hull.breadth_m,
        "draught_m": hull.draught_m,
        "block_coefficient": hull.block_coefficient,
        "lightweight_t": hull.lightweight_t,
        "reference_speed_kn": hull.reference_speed_kn,
        "power_kw": given_kw,
        "engine": first.rated_rpm or is_steam,
    }
    speed_kn, power_kw = (
        hull.reference_speed_kn or speed_kn * ((given_kw or mean_kw) / mean_kw) ** (1 / 3),
        given_kw or mean_kw * ((hull.reference_speed_kn or speed_kn) / speed_kn) ** 3,
    )
    demand_kw = [row for row in usual["demand"] if row[0] <= size("demand")][-1]
    return Vessel(
        lpp_m,
        breadth_m,
        draught_m,
        block,
        lightweight_t=hull.lightweight_t or displacement_t - deadweight_t,
        reference_speed_kn=_nearest_possible("reference_speed_kn", speed_kn),
        power_kw=_nearest_possible("power_kw", power_kw),
        rated_rpm=first.rated_rpm if kind == "slow-speed engine" else None,  # any other drives through a gear
        screws=min(ship.hull.propellers, _MOST_SCREWS),
        engine=kind,
        base_g_kwh=engine.base_g_kwh(kind, ship.built),
        shaft_efficiency=_SHAFT_EFFICIENCY[
            "electric" if is_electric else "direct" if kind.startswith("slow") else "geared"
        ],
        usual_fuel="LNG"
        if (first.source_class or "").startswith("lng_") or ship.type == "lng_carrier"
        else (*first.fuels, "HFO")[0],
        serves_the_grid=is_electric and not ship.power_kw("auxiliary_engine"),
        generators_kw=dict(zip(MODES, demand_kw[1:5], strict=True)),
        boilers_kw=dict(zip(MODES, demand_kw[5:], strict=True)),
        usual=usual,
        estimated=frozenset(name for name, value in given.items() if not value),
    )


def _dimensions(hull: Hull, volume_m3: float, usual: dict[str, Any]) -> tuple[float, float, float, float]:
    """Those that are missing keep the usual proportions, and make up the ship's volume."""
    given, (slenderness, flatness) = (hull.lpp_m, hull.breadth_m, hull.draught_m), usual["proportions"]
    known_m = [size for size in given if size]
    if len(known_m) == 3:
        implied = min(max(volume_m3 / math.prod(known_m), usual["block"] - 0.12), usual["block"] + 0.06)
        return known_m[0], known_m[1], known_m[2], hull.block_coefficient or implied
    block, ratios = hull.block_coefficient or usual["block"], (slenderness, 1, 1 / flatness)
    unknown = [ratio for size, ratio in zip(given, ratios, strict=True) if not size]
    scale_m = (volume_m3 / block / math.prod(known_m) / math.prod(unknown)) ** (1 / len(unknown))
    lpp_m, breadth_m, draught_m = (
        size or _nearest_possible(name, ratio * scale_m)
        for name, size, ratio in zip(("lpp_m", "breadth_m", "draught_m"), given, ratios, strict=True)
    )
    return lpp_m, breadth_m, draught_m, block

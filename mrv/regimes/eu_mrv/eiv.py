"""Technical efficiency: the EEDI or EEXI where the ship has one, else the Estimated Index Value."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Any

from mrv.law import Law
from mrv.records.settings.ship import Ship
from mrv.regimes.eu_mrv.section import TechnicalEfficiencyJson

NOT_APPLICABLE = "not applicable"
_FIRST_EEXI_YEAR = 2023
_PLAIN_TYPES = (
    "bulk_carrier", "oil_tanker", "chemical_tanker", "gas_carrier", "general_cargo_ship", "refrigerated_cargo_ship",
    "combination_carrier", "container_ship",
)  # fmt: skip
# The formulas for these types are not confirmed against the published text, so their values are marked as estimates.
_UNCONFIRMED_TYPES = ("vehicle_carrier", "ro_ro_ship", "ro_pax_ship", "lng_carrier", "cruise_ship")


@dataclass(frozen=True)
class TechnicalEfficiency:
    kind: str
    value: float | None  # g CO2 for a tonne (or GT) and nautical mile
    basis: str
    estimate: bool = False
    lacks_input: bool = False

    def as_dict(self) -> TechnicalEfficiencyJson:
        return {
            "kind": self.kind,
            "value": self.value,
            "basis": self.basis,
            "estimate": self.estimate,
            "lacks_input": self.lacks_input,
        }


class _CannotCalculateError(Exception):
    """The message says what the formula lacks."""


def technical_efficiency(ship: Ship, law: Law, day: date) -> TechnicalEfficiency:
    if ship.eexi and (day.year >= _FIRST_EEXI_YEAR or not ship.eedi):
        return TechnicalEfficiency("EEXI", ship.eexi, "as given for the ship")
    if ship.eedi:
        return TechnicalEfficiency("EEDI", ship.eedi, "as given for the ship")
    if ship.eiv:
        return TechnicalEfficiency("EIV", ship.eiv, "as documented for the ship")
    is_conventional_cruise = ship.type == "cruise_ship" and _propulsion(ship) == "direct"
    if ship.type not in _PLAIN_TYPES + _UNCONFIRMED_TYPES or is_conventional_cruise:
        return TechnicalEfficiency(NOT_APPLICABLE, None, "IMO defines no EIV for this type of ship")
    constants = law.provision("eiv.constants", day)
    try:
        value = _eiv(ship, constants.value)
    except _CannotCalculateError as error:
        return TechnicalEfficiency(NOT_APPLICABLE, None, f"the EIV cannot be calculated: {error}", lacks_input=True)
    return TechnicalEfficiency("EIV", value, f"calculated by {constants.source}", ship.type in _UNCONFIRMED_TYPES)


def _propulsion(ship: Ship) -> str:
    """Return the kind that the set-up states, or that its motors or an LNG carrier's class of main engine imply."""
    if ship.propulsion.kind or ship.propulsion.motor_power_kw:
        return ship.propulsion.kind or "diesel_electric"
    main_class = next((source.source_class for source in ship.sources if source.kind == "main_engine"), None)
    if ship.type == "lng_carrier" and main_class == "lng_otto_medium":
        return "diesel_electric"
    if ship.type == "lng_carrier" and main_class == "boiler":
        return "steam_turbine"
    return "direct"


def _required(value: float | None, setting: str) -> float:
    if not value:
        raise _CannotCalculateError(f"the ship's set-up lacks {setting}")
    return value


def _eiv(ship: Ship, constants: dict[str, Any]) -> float:
    speed_kn = _required(ship.hull.reference_speed_kn, "hull.reference_speed_kn")
    if ship.type == "cruise_ship":
        return _cruise_co2_g_h(ship, constants) / (ship.gross_tonnage * speed_kn)
    capacity_t = deadweight_t = _required(ship.deadweight_t, "deadweight_t")
    if ship.type == "lng_carrier":
        return _lng_co2_g_h(ship, deadweight_t, constants) / (capacity_t * speed_kn)
    installed_kw = _main_power_kw(ship)
    main_kw = constants["main_load"] * installed_kw
    auxiliary_kw = _auxiliary_kw(installed_kw)
    correction = 1.0
    if ship.type == "container_ship":
        capacity_t *= constants["container_capacity"]
    elif ship.type == "vehicle_carrier":
        correction = _vehicle_carrier_factor(_froude_number(ship, speed_kn))
    elif ship.type in constants["ro_ro_exponents"]:
        main_kw *= _ro_ro_factor(ship, speed_kn, constants["ro_ro_exponents"][ship.type])
    if ship.type == "ro_pax_ship":
        auxiliary_kw = 0.866 * ship.gross_tonnage**0.732
        capacity_t *= min(deadweight_t / ship.gross_tonnage / 0.25, 1.0) ** -0.8
    return correction * _diesel_co2_g_h(main_kw, auxiliary_kw, constants) / (capacity_t * speed_kn)


def _main_power_kw(ship: Ship) -> float:
    complete = all(source.power_kw for source in ship.sources if source.kind == "main_engine")
    return _required(ship.power_kw("main_engine") if complete else None, "power_kw of a main engine")


def _auxiliary_kw(main_kw: float) -> float:
    return 0.025 * main_kw + 250 if main_kw >= 10_000 else 0.05 * main_kw


def _diesel_co2_g_h(main_kw: float, auxiliary_kw: float, constants: dict[str, Any]) -> float:
    fuel_g_h = constants["main_sfc_g_kwh"] * main_kw + constants["auxiliary_sfc_g_kwh"] * auxiliary_kw
    return constants["carbon_factor"] * fuel_g_h


def _froude_number(ship: Ship, speed_kn: float) -> float:
    return 0.5144 * speed_kn / math.sqrt(9.81 * _required(ship.hull.lpp_m, "hull.lpp_m"))


def _vehicle_carrier_factor(froude_number: float) -> float:
    factor = (-15571 * froude_number**2 + 5538.4 * froude_number - 132.67) / 287
    if factor <= 0:
        raise _CannotCalculateError(f"a Froude number of {froude_number:.2f} is outside the formula")
    return factor


def _ro_ro_factor(ship: Ship, speed_kn: float, exponents: list[float]) -> float:
    length_m = _required(ship.hull.lpp_m, "hull.lpp_m")
    breadth_m = _required(ship.hull.breadth_m, "hull.breadth_m")
    draught_m = _required(ship.hull.draught_m, "hull.draught_m")
    block = _required(ship.hull.block_coefficient, "hull.block_coefficient")
    slenderness = length_m / (block * length_m * breadth_m * draught_m) ** (1 / 3)
    ratios = (_froude_number(ship, speed_kn), length_m / breadth_m, breadth_m / draught_m, slenderness)
    return min(1.0, 1 / math.prod(ratio**exponent for ratio, exponent in zip(ratios, exponents, strict=True)))


def _lng_co2_g_h(ship: Ship, deadweight_t: float, constants: dict[str, Any]) -> float:
    lng, propulsion = constants["lng"], ship.propulsion
    kind = _propulsion(ship)
    if kind == "diesel_electric":
        main_kw = lng["load"] * (propulsion.motor_power_kw or 0.66 * _main_power_kw(ship)) / 0.913
        return lng["carbon_factor"] * lng["electric_sfc_g_kwh"] * (main_kw + 0.045 * main_kw + 250)
    installed_kw = _main_power_kw(ship)
    shaft_kw = installed_kw - propulsion.shaft_generator_kw
    if kind == "steam_turbine":
        return lng["carbon_factor"] * lng["steam_sfc_g_kwh"] * lng["load"] * shaft_kw
    reliquefaction_kw = 15 * deadweight_t * lng["boil_off_per_day"]
    return _diesel_co2_g_h(constants["main_load"] * shaft_kw, 0.025 * installed_kw + 250 + reliquefaction_kw, constants)


def _cruise_co2_g_h(ship: Ship, constants: dict[str, Any]) -> float:
    propulsion, load = ship.propulsion, constants["main_load"]
    mechanical_kw = 0.0 if _propulsion(ship) == "diesel_electric" else load * ship.power_kw("main_engine")
    motors_kw = propulsion.motor_power_kw or 0.0
    _required(mechanical_kw + motors_kw, "propulsion.motor_power_kw")
    generated_kw = load * motors_kw / (0.95 * 0.92) + _required(propulsion.sea_load_kw, "propulsion.sea_load_kw") / 0.95
    generators = ["auxiliary_engine", "gas_turbine"]
    if not mechanical_kw:
        generators.append("main_engine")
    turbine_share = ship.power_kw("gas_turbine") / (ship.power_kw(*generators) or 1.0)
    carbon_factor = (
        turbine_share * constants["gas_turbine"]["carbon_factor"] + (1 - turbine_share) * constants["carbon_factor"]
    )
    sfc_g_kwh = (
        turbine_share * constants["gas_turbine"]["sfc_g_kwh"] + (1 - turbine_share) * constants["auxiliary_sfc_g_kwh"]
    )
    return _diesel_co2_g_h(mechanical_kw, 0.0, constants) + carbon_factor * sfc_g_kwh * generated_kw

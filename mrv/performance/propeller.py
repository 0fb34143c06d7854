"""From resistance to delivered power: Holtrop's wake, thrust deduction and rotative efficiency."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mrv.arrays import Array
from mrv.performance.holtrop import GRAVITY_M_S2, WATER_KG_M3, Edition, Form, Shape

_TWIN_PITCH_RATIO = 1.0


@dataclass(frozen=True)
class Stern:
    """The wake is a polynomial in the viscous coefficient CV, which alone depends on speed."""

    wake_0: Any
    wake_1: Any
    wake_2: Any
    thrust_deduction: Any
    viscous_factor: Any  # 1 + k, with the appendages
    allowance: Any
    rotative_0: Any
    rotative_per_area: Any

    def viscous_coefficient(self, friction_coefficient: Any) -> Any:
        return self.viscous_factor * friction_coefficient + self.allowance

    def wake(self, friction_coefficient: Any) -> Any:
        cv = self.viscous_coefficient(friction_coefficient)
        return np.clip(self.wake_0 + cv * (self.wake_1 + cv * self.wake_2), 0.0, 0.6)

    def rotative_efficiency(self, area_ratio: Any) -> Any:
        return self.rotative_0 + self.rotative_per_area * area_ratio


def stern_of(form: Form, shape: Shape, diameter_m: float, screws: int, edition: Edition = 1984) -> Stern:
    appendage_share = form.appendages_m2 / (shape.wetted_m2 + form.appendages_m2)
    factor = shape.form_factor + (form.appendage_factor - shape.form_factor) * appendage_share
    fullness_aft = form.prismatic - 0.0225 * form.buoyancy_centre_pct
    if screws > 1:
        size = diameter_m / np.sqrt(form.breadth_m * form.draught_m)
        wake = (0.3095 * form.block - 0.23 * size, 10 * form.block, 0.0)
        rotative = (0.9737 + 0.111 * fullness_aft - 0.06325 * _TWIN_PITCH_RATIO, 0.0)
        deduction = 0.325 * form.block - 0.1885 * size
    else:
        wake = _single_screw_wake(form, shape, diameter_m, edition)
        rotative = (0.9922 + 0.07424 * fullness_aft, -0.05908)
        deduction = _single_screw_deduction(form, diameter_m, edition)
    return Stern(*wake, np.clip(deduction, 0.0, 0.35), factor, shape.allowance, *rotative)


def _run_fineness(form: Form) -> Any:
    """Return Holtrop's 1 − CP1."""
    return np.maximum(1.315 - 1.45 * form.prismatic + 0.0225 * form.buoyancy_centre_pct, 0.03)


def _single_screw_wake(form: Form, shape: Shape, diameter_m: float, edition: Edition) -> tuple[Any, Any, Any]:
    length, b, aft = form.length_m, form.breadth_m, form.draught_aft_m
    cp, cb = form.prismatic, np.minimum(form.block, 0.92)
    flatness = np.where(b / aft < 5, b / aft, (7 * b / aft - 25) / np.maximum(b / aft - 3, 2))
    c8 = shape.wetted_m2 / (length * diameter_m) * flatness
    c9 = np.where(c8 < 28, c8, 32 - 16 / np.maximum(c8 - 24, 4))
    c11 = np.where(aft / diameter_m < 2, aft / diameter_m, 0.0833333 * (aft / diameter_m) ** 3 + 1.33333)
    viscous, fineness = c9 * length / aft, _run_fineness(form)
    potential = np.sqrt(b / (length * fineness))
    if edition == 1982:
        constant = 0.24558 * potential - 0.09726 / (0.95 - cp) + 0.11434 / (0.95 - cb) + 0.002 * form.stern_shape
        return constant, 0.0661875 * viscous + 0.75 * form.stern_shape, 1.21756 * viscous * c11 / fineness
    full = 0.18567 / (1.3571 - form.midship_coefficient) - 0.71276 + 0.38648 * cp
    c19, c20 = np.where(cp < 0.7, 0.12997 / (0.95 - cb) - 0.11056 / (0.95 - cp), full), 1 + 0.015 * form.stern_shape
    return c20 * (0.27915 * potential + c19), c20 * 0.050776 * viscous, c20 * 0.93405 * viscous * c11 / fineness


def _single_screw_deduction(form: Form, diameter_m: float, edition: Edition) -> Any:
    length, b, t = form.length_m, form.breadth_m, form.draught_m
    if edition == 1982:
        c10 = np.where(length / b > 5.2, b / length, 0.25 - 0.003328402 / np.maximum(b / length - 0.134615385, 0.05))
        plain = (
            0.001979 * length / (b * _run_fineness(form)) + 1.0585 * c10 - 0.00524 - 0.1418 * diameter_m**2 / (b * t)
        )
    else:
        aft = np.maximum(1 - form.prismatic + 0.0225 * form.buoyancy_centre_pct, 0.01)
        plain = 0.25014 * (b / length) ** 0.28956 * (np.sqrt(b * t) / diameter_m) ** 0.2624 / aft**0.01762
    return plain + 0.0015 * form.stern_shape


def blade_area_ratio(thrust_n: Any, diameter_m: float, shaft_depth_m: Any, blades: int = 4, screws: int = 1) -> Any:
    """Return the least ratio that avoids cavitation at one propeller's thrust (Keller)."""
    pressure_pa = 99047 + WATER_KG_M3 * GRAVITY_M_S2 * shaft_depth_m
    margin = 0.2 if screws == 1 else 0.05
    return margin + (1.3 + 0.3 * blades) * thrust_n / (diameter_m**2 * pressure_pa)


def open_water_efficiency(thrust_n: Any, advance_m_s: Any, diameter_m: float) -> Array:
    """Return an ideal disc's efficiency, times the share of it that real propellers reach (Kristensen and Lützen)."""
    loading = thrust_n * (8 / (np.pi * WATER_KG_M3 * diameter_m**2)) / np.square(advance_m_s)
    return 2 / (1 + np.sqrt(1 + loading)) * np.maximum(0.65, 0.81 - 0.014 * loading)

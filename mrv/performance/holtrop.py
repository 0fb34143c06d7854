"""Calm-water resistance of a clean hull in deep water (Holtrop and Mennen 1982; Holtrop 1984).

Coefficients carry the papers' symbols. What depends on the hull alone is apart from what depends on speed, since a
log has many speeds and few draughts.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from mrv.arrays import Array

GRAVITY_M_S2 = 9.81
WATER_KG_M3 = 1025.0
KNOT_M_S = 1852 / 3600
_VISCOSITY_M2_S = 1.1883e-6
SLOWEST_M_S = 0.05  # The formulas divide by the speed.
Edition = Literal[1982, 1984]


@dataclass(frozen=True)
class Form:
    """A hull as it floats. Each figure may be an array, with one value for each draught."""

    length_m: Any  # on the waterline
    breadth_m: Any
    draught_fore_m: Any
    draught_aft_m: Any
    volume_m3: Any
    midship_coefficient: Any
    waterplane_coefficient: Any
    buoyancy_centre_pct: Any = 0.0  # of the length, forward of its middle
    bulb_m2: Any = 0.0
    bulb_height_m: Any = 0.0
    transom_m2: Any = 0.0
    stern_shape: Any = 0.0
    appendages_m2: Any = 0.0
    appendage_factor: Any = 1.5
    entrance_deg: Any = None  # the half angle, where it is known

    @property
    def draught_m(self) -> Any:
        return (self.draught_fore_m + self.draught_aft_m) / 2

    @property
    def block(self) -> Any:
        return self.volume_m3 / (self.length_m * self.breadth_m * self.draught_m)

    @property
    def prismatic(self) -> Any:
        return np.clip(self.block / self.midship_coefficient, 0.4, 0.92)  # The formulas have poles at 0.25 and 0.95.


@dataclass(frozen=True)
class Shape:
    """The coefficients of a form."""

    length_m: Any
    wetted_m2: Any
    appendages_m2: Any
    appendage_factor: Any
    run_m: Any
    entrance_deg: Any
    form_factor: Any  # 1 + k1
    allowance: Any  # CA
    c1: Any
    c2: Any
    c5: Any
    c15: Any
    c17: Any
    m1: Any
    m3: Any
    wavelength: Any  # λ
    prismatic: Any
    wave_n: Any  # c2 · c5 · ∇ · ρ · g
    bulb_n: Any
    bulb_head_m2_s2: Any
    transom_m2: Any
    transom_m_s: Any


def wetted_surface_m2(form: Form) -> Any:
    cb, cm, b, t = form.block, form.midship_coefficient, form.breadth_m, form.draught_m
    fullness = 0.453 + 0.4425 * cb - 0.2862 * cm - 0.003467 * b / t + 0.3696 * form.waterplane_coefficient
    return form.length_m * (2 * t + b) * np.sqrt(cm) * np.maximum(fullness, 0.3) + 2.38 * form.bulb_m2 / cb


def _form_factor(form: Form, run_m: Any, edition: Edition) -> Any:
    length, b, t, cp = form.length_m, form.breadth_m, form.draught_m, form.prismatic
    if edition == 1984:
        slender = (b / length) ** 1.06806 * (t / length) ** 0.46106 * (length**3 / form.volume_m3) ** 0.36486
        return (
            0.93
            + 0.487118 * (1 + 0.011 * form.stern_shape) * slender * (length / run_m) ** 0.121563 * (1 - cp) ** -0.604247
        )
    shallow = 48.20 * np.maximum(t / length - 0.02, 0) ** 2.078 + 0.479948
    c12 = np.where(t / length > 0.05, (t / length) ** 0.2228446, shallow)
    aft = np.maximum(1 - cp + 0.0225 * form.buoyancy_centre_pct, 0.01)
    return (1 + 0.003 * form.stern_shape) * (
        0.93 + c12 * (b / run_m) ** 0.92497 * (0.95 - cp) ** -0.521448 * aft**0.6906
    )


def _entrance_deg(form: Form, run_m: Any) -> Any:
    fore = np.maximum(1 - form.prismatic - 0.0225 * form.buoyancy_centre_pct, 0.01)
    fineness = (form.length_m / form.breadth_m) ** 0.80856 * (1 - form.waterplane_coefficient) ** 0.30484 * fore**0.6367
    return 1 + 89 * np.exp(
        -fineness * (run_m / form.breadth_m) ** 0.34574 * (100 * form.volume_m3 / form.length_m**3) ** 0.16302
    )


def shape_of(form: Form, edition: Edition = 1984) -> Shape:
    length, b, t, volume, cp = form.length_m, form.breadth_m, form.draught_m, form.volume_m3, form.prismatic
    run_m = length * np.maximum(1 - cp + 0.06 * cp * form.buoyancy_centre_pct / (4 * cp - 1), 0.02)
    entrance_deg = _entrance_deg(form, run_m) if form.entrance_deg is None else form.entrance_deg
    c7 = np.select(
        [b / length < 0.11, b / length < 0.25],
        [0.229577 * (b / length) ** 0.33333, b / length],
        0.5 - 0.0625 * length / b,
    )
    bulb_root, bulb_depth_m = np.sqrt(form.bulb_m2), form.draught_fore_m - form.bulb_height_m
    c3 = 0.56 * form.bulb_m2**1.5 / (b * t * np.maximum(0.31 * bulb_root + bulb_depth_m, 0.1))
    c2, c5 = np.exp(-1.89 * np.sqrt(c3)), 1 - 0.8 * form.transom_m2 / (b * t * form.midship_coefficient)
    c16 = np.where(cp < 0.8, 8.07981 * cp - 13.8673 * cp**2 + 6.984388 * cp**3, 1.73014 - 0.7067 * cp)
    # With the bulb out of the water, its own term is left out.
    head_m = bulb_depth_m - 0.25 * bulb_root
    inverse_emergence = (form.draught_fore_m - 1.5 * form.bulb_height_m) / np.maximum(0.56 * bulb_root, 1e-3)
    light = 0.04 - np.minimum(form.draught_fore_m / length, 0.04)
    return Shape(
        length_m=length,
        wetted_m2=wetted_surface_m2(form),
        appendages_m2=form.appendages_m2,
        appendage_factor=form.appendage_factor,
        run_m=run_m,
        entrance_deg=entrance_deg,
        form_factor=_form_factor(form, run_m, edition),
        allowance=0.006 * (length + 100) ** -0.16
        - 0.00205
        + 0.003 * np.sqrt(length / 7.5) * form.block**4 * c2 * light,
        c1=2223105 * c7**3.78613 * (t / b) ** 1.07961 * (90 - entrance_deg) ** -1.37565,
        c2=c2,
        c5=c5,
        c15=np.clip(-1.69385 + (length / volume ** (1 / 3) - 8) / 2.36, -1.69385, 0),
        c17=6919.3
        * form.midship_coefficient**-1.3346
        * (volume / length**3) ** 2.00977
        * np.maximum(length / b - 2, 0.1) ** 1.40692,
        m1=np.minimum(0.0140407 * length / t - 1.75254 * volume ** (1 / 3) / length - 4.79323 * b / length - c16, -0.5),
        m3=-7.2035 * (b / length) ** 0.326869 * (t / b) ** 0.605375,
        wavelength=1.446 * cp - 0.03 * np.minimum(length / b, 12),
        prismatic=cp,
        wave_n=c2 * c5 * volume * WATER_KG_M3 * GRAVITY_M_S2,
        bulb_n=0.11 * np.exp(-3 * inverse_emergence**2) * form.bulb_m2**1.5 * WATER_KG_M3 * GRAVITY_M_S2 * (head_m > 0),
        bulb_head_m2_s2=GRAVITY_M_S2 * np.maximum(head_m, 0.01),
        transom_m2=form.transom_m2,
        transom_m_s=np.sqrt(
            2 * GRAVITY_M_S2 * np.maximum(form.transom_m2, 1e-6) / (b + b * form.waterplane_coefficient)
        ),
    )


@dataclass(frozen=True)
class CalmWater:
    froude: Array
    friction_coefficient: Array
    friction_n: Array  # of a flat plate
    viscous_n: Array  # the same with the form factor
    appendages_n: Array
    wave_making_n: Array
    bulb_n: Array
    transom_n: Array
    allowance_n: Array

    @property
    def total_n(self) -> Array:
        return self.viscous_n + self.appendages_n + self.wave_making_n + self.bulb_n + self.transom_n + self.allowance_n


def _wave_making_n(shape: Shape, froude: Array, edition: Edition) -> Array:
    def wave_n(c: Any, m: Any, fn: Any) -> Array:
        if edition == 1982:
            hump = shape.c15 * shape.prismatic**2 * np.exp(-0.1 / fn**2)
        else:
            hump = 0.4 * shape.c15 * np.exp(-0.034 * fn**-3.29)
        return c * shape.wave_n * np.exp(m * fn**-0.9 + hump * np.cos(shape.wavelength / fn**2))

    if edition == 1982 or not np.any(froude > 0.4):
        return wave_n(shape.c1, shape.m1, froude)
    slow_n = wave_n(shape.c1, shape.m1, np.minimum(froude, 0.4))
    fast_n = wave_n(shape.c17, shape.m3, np.maximum(froude, 0.55))
    return slow_n + (fast_n - slow_n) * np.clip((10 * froude - 4) / 1.5, 0, 1)


def calm_water(shape: Shape, speed_m_s: Any, edition: Edition = 1984) -> CalmWater:
    """Return the parts of the resistance at these speeds. `edition` must be that of the shape."""
    pressure_pa, speed_m_s = WATER_KG_M3 / 2 * np.square(speed_m_s), np.maximum(speed_m_s, SLOWEST_M_S)
    froude = speed_m_s / np.sqrt(GRAVITY_M_S2 * shape.length_m)
    coefficient = 0.075 / np.square(np.log10(speed_m_s * (shape.length_m / _VISCOSITY_M2_S)) - 2)
    friction_n = pressure_pa * shape.wetted_m2 * coefficient
    immersion_squared = np.square(speed_m_s) / (shape.bulb_head_m2_s2 + 0.15 * np.square(speed_m_s))
    return CalmWater(
        froude,
        coefficient,
        friction_n,
        viscous_n=friction_n * shape.form_factor,
        appendages_n=pressure_pa * coefficient * (shape.appendages_m2 * shape.appendage_factor),
        wave_making_n=_wave_making_n(shape, froude, edition),
        bulb_n=shape.bulb_n * immersion_squared * np.sqrt(immersion_squared) / (1 + immersion_squared),
        transom_n=pressure_pa * shape.transom_m2 * 0.2 * np.maximum(1 - 0.2 * speed_m_s / shape.transom_m_s, 0),
        # Both worked examples count the appendages here, though the printed formula does not.
        allowance_n=pressure_pa * (shape.wetted_m2 + shape.appendages_m2) * shape.allowance,
    )

"""Resistance and propulsion, against the worked examples of Holtrop and Mennen (1982) and Holtrop (1984)."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from mrv.performance.holtrop import KNOT_M_S, Form, calm_water, shape_of
from mrv.performance.propeller import blade_area_ratio, open_water_efficiency, stern_of

SINGLE = Form(
    205, 32, 10, 10, 37500, 0.98, 0.75, -0.75, bulb_m2=20, bulb_height_m=4, transom_m2=16, stern_shape=10,
    appendages_m2=50,
)  # fmt: skip
TWIN = Form(
    50, 12, 3.1, 3.3, 900, 0.78, 0.80, -4.5, transom_m2=10, appendages_m2=50, appendage_factor=3, entrance_deg=25
)
SPEED_M_S = 25 * KNOT_M_S


def sailing(form, edition, speed_m_s=SPEED_M_S):
    return calm_water(shape_of(form, edition), speed_m_s, edition)


@pytest.mark.parametrize(
    ("name", "printed"),
    {
        "prismatic": 0.5833, "run_m": 81.385, "wetted_m2": 7381.45, "form_factor": 1.156, "entrance_deg": 12.08,
        "c1": 1.398, "c2": 0.7595, "c5": 0.9592, "c15": -1.69385, "m1": -2.1274, "wavelength": 0.6513,
    }.items(),
)  # fmt: skip
def test_the_1982_hull_has_its_printed_coefficients(name, printed):
    assert getattr(shape_of(SINGLE, 1982), name) == approx(printed, rel=5e-4)


def test_the_1982_hull_has_its_printed_resistance():
    calm = sailing(SINGLE, 1982)
    assert (calm.froude, calm.friction_coefficient) == approx((0.2868, 0.001390), rel=3e-4)
    assert shape_of(SINGLE, 1982).allowance == approx(0.000352, abs=1e-6)
    parts_n = (calm.friction_n, calm.appendages_n, calm.wave_making_n, calm.allowance_n, calm.total_n)
    assert parts_n == approx((869_630, 8_830, 557_110, 221_980, 1_793_260), rel=1e-3)
    assert (calm.bulb_n, calm.transom_n) == approx((49, 0), abs=0.5)
    assert calm.total_n * SPEED_M_S / 1000 == approx(23_063, rel=1e-3)


def test_the_1982_hull_has_its_printed_propulsion():
    calm, stern = sailing(SINGLE, 1982), stern_of(SINGLE, shape_of(SINGLE, 1982), 8, 1, 1982)
    wake, thrust_n = stern.wake(calm.friction_coefficient), calm.total_n / (1 - stern.thrust_deduction)
    area = blade_area_ratio(thrust_n, 8, 5.8)
    assert stern.viscous_coefficient(calm.friction_coefficient) == approx(0.001963, rel=1e-3)
    assert wake == approx(0.2584, rel=2e-3)
    assert (stern.thrust_deduction, thrust_n, area) == approx((0.1747, 2_172_750, 0.7393), rel=1e-3)
    assert stern.rotative_efficiency(area) == approx(0.9931, abs=1e-4)
    advance_m_s = SPEED_M_S * (1 - wake)
    assert thrust_n * advance_m_s / (0.6461 * stern.rotative_efficiency(area) * 0.99) == approx(32_621e3, rel=1e-3)
    # The paper's 0.6461 is from the B-series; the estimate used here lies 3.3 % above it.
    assert open_water_efficiency(thrust_n, advance_m_s, 8) == approx(0.6675, rel=1e-3)


def test_the_1984_formulas_give_the_same_hull_a_little_more():
    shape, calm = shape_of(SINGLE), sailing(SINGLE, 1984)
    stern = stern_of(SINGLE, shape, 8, 1)
    assert (shape.form_factor, calm.wave_making_n, calm.total_n) == approx((1.1851, 553_790, 1_815_330), rel=1e-4)
    assert (stern.wake(calm.friction_coefficient), stern.thrust_deduction) == approx((0.2749, 0.1984), abs=1e-4)


def test_the_1984_twin_screw_hull_has_its_printed_coefficients():
    shape = shape_of(TWIN)
    four_decimals = (shape.run_m, shape.c17, shape.m3, shape.c5, shape.wavelength)
    assert four_decimals == approx((14.1728, 1.4133, -2.0298, 0.7329, 0.7440), abs=1e-4)
    assert (shape.wetted_m2, shape.form_factor) == approx((584.9, 1.297), rel=4e-4)
    assert shape.allowance == approx(0.00064, abs=5e-6)


def test_the_1984_twin_screw_hull_has_its_printed_table():
    calm = sailing(TWIN, 1984, np.arange(25, 36, 2) * KNOT_M_S)
    assert calm.wave_making_n / 1000 == approx([475, 512, 539, 564, 590, 618], abs=1)
    assert calm.appendages_n / 1000 == approx([21, 24, 28, 31, 35, 39], abs=1)
    assert calm.transom_n / 1000 == approx([25, 16, 2, 0, 0, 0], abs=1)
    assert calm.total_n / 1000 == approx([662, 715, 756, 807, 864, 925], abs=1)


def test_twin_screws_have_their_own_wake_and_deduction():
    stern = stern_of(TWIN, shape_of(TWIN), 3.231, 2)
    # By hand, with CB 0.46875 and D/√(BT) 0.52140.
    assert stern.thrust_deduction == approx(0.05406, abs=1e-4)
    assert stern.wake(0.002) == approx(0.02516 + 4.6875 * stern.viscous_coefficient(0.002), abs=1e-4)


@pytest.mark.parametrize("froude", [0.40, 0.55])
def test_wave_making_has_no_jump_where_its_formula_changes(froude):
    below, above = sailing(TWIN, 1984, (froude + np.array([-1e-5, 1e-5])) * (9.81 * 50) ** 0.5).wave_making_n
    assert below == approx(above, rel=1e-3)


def test_a_ship_at_rest_has_no_resistance():
    assert sailing(SINGLE, 1984, 0.0).total_n == approx(0, abs=0.01)


def test_a_bulb_out_of_the_water_has_no_resistance_of_its_own():
    assert sailing(replace(SINGLE, draught_fore_m=4.5, volume_m3=27000), 1984).bulb_n == 0


@pytest.mark.parametrize("edition", [1982, 1984])
@pytest.mark.parametrize(
    "change", [{"volume_m3": 63000}, {"buoyancy_centre_pct": 20}, {"buoyancy_centre_pct": -20}, {"draught_fore_m": 6}]
)
def test_the_poles_of_the_formulas_give_finite_figures(change, edition):
    form = replace(SINGLE, **change)
    calm, stern = sailing(form, edition), stern_of(form, shape_of(form, edition), 8, 1, edition)
    assert 0 < calm.total_n < np.inf
    assert np.isfinite([stern.wake(calm.friction_coefficient), stern.thrust_deduction]).all()

"""The measurement formulas against published figures, and against reference values worked out apart from the code."""

import math

import numpy as np
import pytest
from pytest import approx

from mrv.measurement import density, lng
from mrv.measurement.tanks import Grid, TankTable


@pytest.mark.parametrize(
    ("density_15", "temperature", "printed"),
    [
        (990.3, 34, 0.9870),
        (992.0, 36, 0.9857),
        (953.4, 30, 0.9892),
        (953.4, 35, 0.9856),
        (953.4, 92, 0.9441),
        # The last two survey sheets read the book at its nearest entry.
        (954.0, 88, 0.9471),
        (948.0, 30, 0.9892),
    ],
)
def test_table_54b_gives_the_printed_factors(density_15, temperature, printed):
    assert round(float(density.volume_correction(density_15, temperature)), 4) == printed


@pytest.mark.parametrize(
    ("density_15", "temperature", "factor"),
    [
        (953.4, 88, 0.947028),
        (947.6, 30.1, 0.989074),
        (730, 30, 0.981131),
        (780, 30, 0.984293),
        (830, 35, 0.982653),
        (860, -5, 1.016280),
        (890, 40, 0.980332),
        (991, 50, 0.976003),
        (1010, 130, 0.922091),
        (740, 25, 0.987701),
    ],
)
def test_table_54b_holds_in_every_band(density_15, temperature, factor):
    assert density.volume_correction(density_15, temperature) == approx(factor, abs=5e-6 if density_15 == 740 else 6e-7)


@pytest.mark.parametrize("limit", [770.35, 787.52, 838.31])
def test_table_54b_has_no_step_between_bands(limit):
    below, above = density.volume_correction([limit - 0.001, limit + 0.001], 50)
    assert below == approx(above, abs=1e-5)


def test_table_54b_ends_at_a_temperature_that_depends_on_density():
    assert list(density.highest_temperature_c([778.4, 778.5, 824.0, 824.1])) == [90, 120, 120, 150]


def test_a_sounding_between_two_rows_is_interpolated():
    table = TankTable("sounding", Grid(np.array([320.0, 330.0]), None, np.array([[157.20], [163.60]])))
    assert table.volume_m3(327, 0, 0) == approx(161.68)


@pytest.mark.parametrize(
    ("volume", "density_15", "temperature", "standard_volume", "tonnes", "decimals"),
    [
        (161.68, 990.3, 34, None, 157.85, 2),
        (161.28, 992.0, 36, None, 157.53, 2),
        (222.680, 953.4, 35, 219.473, 209.004, 3),
        (60.680, 953.4, 92, 57.288, 54.555, 3),
    ],
)
def test_survey_sheets_reproduce_when_rounded_as_they_were(
    volume, density_15, temperature, standard_volume, tonnes, decimals
):
    at_15 = round(volume * round(float(density.volume_correction(density_15, temperature)), 4), 3)
    assert at_15 == (standard_volume or at_15)
    assert round(at_15 * float(density.tonnes_per_m3(density_15, in_air=True)), decimals) == tonnes


def test_mass_in_vacuum_and_weight_in_air_differ_by_buoyancy():
    assert 1050.843 * density.tonnes_per_m3(947.5) == approx(995.674, abs=5e-4)
    assert 1050.843 * density.tonnes_per_m3(947.5, in_air=True) == approx(994.518, abs=5e-4)


@pytest.mark.parametrize(
    ("density_15", "factor"), [(990.3, 0.9892), (953.4, 0.9523), (947.5, 0.9464), (850, 0.8489), (991, 0.9899)]
)
def test_table_56(density_15, factor):
    assert density.tonnes_per_m3(density_15, in_air=True) == approx(factor)


@pytest.mark.parametrize(
    ("density_15", "short_form"), [(763, 0.99855), (814, 0.99865), (872, 0.99875), (940, 0.99885), (1018, 0.99895)]
)
def test_table_56_agrees_with_its_short_form(density_15, short_form):
    ratio = density.tonnes_per_m3(density_15, in_air=True) / density.tonnes_per_m3(density_15)
    assert ratio == approx(short_form, abs=1e-4)


@pytest.mark.parametrize(
    ("reading", "temperature", "hydrometer", "at_15"),
    [
        (810.0, 29.5, True, 820.28),
        (820.0, 30, True, 830.49),
        (737.0, 32, True, 752.09),
        (828.0, 32, False, 840.10),
        (960.0, 50, True, 983.04),
        (960.0, 50, False, 983.83),
        (865.0, 20, True, 868.41),
        (865.0, 20, False, 868.51),
    ],
)
def test_table_53b(reading, temperature, hydrometer, at_15):
    assert density.density_at_15_kg_m3(reading, temperature, hydrometer) == approx(at_15, abs=0.006)


def test_table_53b_settles_at_the_border_of_two_bands():
    at_15 = density.density_at_15_kg_m3(799.0, 0)
    assert at_15 * density.volume_correction(at_15, 0) == approx(799.0, abs=0.005)


def test_a_box_tank_under_trim_and_list():
    """20 m by 10 m, its pipe 9 m aft and 4 m to starboard of the centre, in a ship of 180 m."""
    gauge, trims, lists = np.array([200.0, 400.0]), np.array([0.0, 4.0]), np.array([0.0, 1.0])
    table = TankTable(
        "sounding",
        Grid(gauge, None, 200 * gauge[:, None] / 100),
        trim_cm=Grid(gauge, trims, np.tile(-900 * trims / 180, (2, 1))),
        list_cm=Grid(gauge, lists, np.tile(-400 * np.tan(np.radians(lists)), (2, 1))),
    )
    assert table.volume_m3(300, 2.0, 1.0) == approx(566.04, abs=0.005)
    assert table.volume_m3(300, 0.0, 0.0) == approx(600)


@pytest.mark.parametrize(("gauge", "trim"), [(-1, 0), (11, 0), (5, -0.1), (5, 2.1), (5, 2), (math.nan, 0)])
def test_a_table_is_not_extrapolated_nor_read_through_an_empty_cell(gauge, trim):
    grid = Grid(np.array([0.0, 10.0]), np.array([0.0, 1.0, 2.0]), np.array([[0, 0, 0], [10, 8, np.nan]]))
    assert np.isnan(grid.at(gauge, trim))
    assert grid.at(5, 1) == 4


DISCHARGED = {"CH4": 97.98, "C2H6": 1.78, "C3H8": 0.15, "iC4H10": 0.03, "nC4H10": 0.02, "N2": 0.04}
RICH = {"CH4": 90.072, "C2H6": 6.381, "C3H8": 2.301, "iC4H10": 0.415, "nC4H10": 0.623, "iC5H12": 0.014}
RICH |= {"nC5H12": 0.002, "N2": 0.192}
RICHER = {"CH4": 90.0, "C2H6": 4.9, "C3H8": 2.9, "nC4H10": 1.3, "iC4H10": 0.4, "nC5H12": 0.1, "N2": 0.4}


def test_lng_density_meets_a_real_discharge_report():
    assert lng.liquid_density_kg_m3(DISCHARGED, -159.3) == approx(426.0, abs=0.1)


@pytest.mark.parametrize(
    ("composition", "temperature", "molar_mass", "liquid"),
    [
        (DISCHARGED, -159.3, 16.3600, 425.94),
        (RICH, -160, 18.0517, 458.40),
        (RICH, 113.4 - 273.15, 18.0517, 458.04),
        (RICHER, -163.5, 18.3626, 468.06),
        ({"CH4": 100}, 111.667 - 273.15, 16.0425, 422.64),
    ],
)
def test_lng_density_from_composition(composition, temperature, molar_mass, liquid):
    assert lng.molar_mass_kg_kmol(composition) == approx(molar_mass, abs=1e-4)
    assert lng.liquid_density_kg_m3(composition, temperature) == approx(liquid, abs=0.006)


def test_lng_too_warm_for_the_tables_has_no_density():
    assert np.isnan(lng.liquid_density_kg_m3(RICH, -130))


def test_ten_mol_percent_of_nitrogen_is_more_by_mass():
    assert lng.nitrogen_mass_fraction(10, lng.molar_mass_kg_kmol({"CH4": 90, "N2": 10})) == approx(0.16249, abs=5e-6)


@pytest.mark.parametrize(("after", "nitrogen_t"), [(0.0050, 217.5), (0.0090, 0.0)])
def test_nitrogen_boiled_off_is_what_the_cargo_lost(after, nitrogen_t):
    assert lng.nitrogen_boiled_off_t(70_000, 0.0080, 68_500, after) == approx(nitrogen_t)


def test_no_more_nitrogen_is_deducted_than_gas_boiled_off():
    assert lng.nitrogen_boiled_off_t(70_000, 0.0080, 69_900, 0.001) == approx(100)


def test_vapour_density_follows_the_ideal_gas_law():
    by_gas_constant = 1.1e5 * 16.5 / (8314.46 * 143.15)
    assert lng.vapour_density_kg_m3(-130, 1.1, 16.5) == approx(by_gas_constant, rel=5e-4)
    assert lng.vapour_density_kg_m3(-130, 1.1, 16.5) == approx(288 / 143.15 * 1.1 / 1.013 * 16.5 / 23.645)

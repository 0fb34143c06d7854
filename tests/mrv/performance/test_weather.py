"""Wind and waves, against published checks and the Beaufort table."""

import numpy as np
import pytest
from pytest import approx

from mrv.performance import waves, wind
from mrv.performance.holtrop import KNOT_M_S

UPPER_M_S = np.array([0.2, 1.5, 3.3, 5.4, 7.9, 10.7, 13.8, 17.1, 20.7, 24.4, 28.4, 32.6])


def test_the_wind_example_gives_67_9_kn():
    in_wind, in_still_air = (wind.air_resistance_n(600, c, kn * KNOT_M_S) for c, kn in ((0.9434, 30), (0.7688, 14)))
    assert (in_wind, in_still_air, in_wind - in_still_air) == approx((82_600, 14_700, 67_900), abs=50)


@pytest.mark.parametrize(
    ("true_m_s", "off_bow_deg", "apparent"),
    [(10, 0, (14, 0)), (10, 180, (6, 180)), (1, 180, (3, 0)), (3, 90, (5, 36.87)), (3, 270, (5, 36.87))],
)
def test_the_ships_own_speed_draws_the_wind_ahead(true_m_s, off_bow_deg, apparent):
    assert wind.apparent_wind(true_m_s, off_bow_deg, 4) == approx(apparent, abs=0.01)


def test_wind_coefficients_are_interpolated_in_each_tables_own_steps():
    assert wind.wind_coefficient("tanker, laden", [0, 15, 90, 180]) == approx([0.96, 0.89, -0.05, -0.77])
    assert wind.wind_coefficient("container ship", [15, 90, 142.5]) == approx([0.76, 0.26, -0.795])


@pytest.mark.parametrize("outline", wind.COEFFICIENTS)
def test_a_head_wind_holds_every_ship_back_and_a_following_one_pushes(outline):
    ahead, astern = wind.wind_coefficient(outline, [0, 180])
    assert ahead > 0 > astern
    assert len(wind.COEFFICIENTS[outline].split()) in (13, 19)


def test_stawave_1_gives_its_two_published_checks():
    assert waves.stawave_1_n(2, 20, 5, 1026) == approx(100_650.6, abs=0.1)
    assert waves.stawave_1_n(2, 32, 40, 1025.9) * 9.80665 / 9.81 == approx(71_990, abs=5)


def test_stawave_2_adds_motion_and_reflection():
    speed_m_s = 14 * KNOT_M_S
    motion_n = 9 * waves.motion_n_m2(200, 32, 0.8, speed_m_s, 7)
    total_n = waves.stawave_2_n(200, 32, 10, 0.8, speed_m_s, 3, 7)
    assert (motion_n, total_n - motion_n, total_n) == approx((108_500, 125_700, 234_200), rel=2e-3)


@pytest.mark.parametrize(
    ("hull", "suits"),
    [((200, 32, 0.8), True), ((60, 12, 0.7), False), ((200, 60, 0.8), False), ((200, 32, 0.95), False)],
)
def test_stawave_2_is_for_hulls_like_those_it_was_made_from(hull, suits):
    assert waves.suits_stawave_2(*hull) is suits


def test_each_beaufort_number_gives_a_wind_within_its_limits():
    assert np.searchsorted(UPPER_M_S, wind.beaufort_wind_m_s(np.arange(13))).tolist() == list(range(13))


def test_each_beaufort_number_gives_its_probable_waves():
    assert waves.beaufort_waves_m(np.arange(13)) == approx([0, 0.1, 0.2, 0.6, 1, 2, 3, 4, 5.5, 7, 9, 11.5, 14])


def test_each_sea_state_gives_a_height_within_its_limits():
    upper_m = [0, 0.1, 0.5, 1.25, 2.5, 4, 6, 9, 14]
    assert np.searchsorted(upper_m, waves.douglas_waves_m(np.arange(9))).tolist() == list(range(9))

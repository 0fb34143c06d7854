"""The engine, the time domain and boil-off."""

import math
from datetime import datetime

import numpy as np
import pytest
from pytest import approx

from mrv.errors import InputError
from mrv.performance.engine import propeller_law_kw
from mrv.performance.model import Conditions
from mrv.records.folder import read_folder
from mrv.studies import rating
from mrv.studies.boil_off import boil_off
from mrv.studies.engine import engine
from mrv.studies.gas_balance import GasBalance
from mrv.studies.helm import rpm_change
from mrv.studies.sail import sail
from mrv.studies.subject import Subject
from mrv.studies.voyage import simulate
from tests.support import sailing
from tests.support.ships import SHARED, needs_shared
from tests.support.studying import LNG_CARRIER, bulker, by, run_study, without_log

KW_PER_HP = 0.7355
HEAD = "latitude_deg,longitude_deg,wind_kn,wind_from_deg,current_kn,current_to_deg\n"


def test_the_propeller_law_and_the_margins_of_the_thesis():
    assert propeller_law_kw(34_650, 79, np.array([70, 59, 39]), 0) == approx([24_106, 14_434, 4169], abs=1)
    assert propeller_law_kw(100, 100, 90, 0) == approx(72.9)
    # The thesis takes its 3 points off the 90 % rpm, which is a margin of 90/87.
    assert propeller_law_kw(100, 100, 90, 90 / 87 - 1) == approx(65.9, abs=0.05)
    assert rating.calm_water_power(12_000, 0.15) == approx(10_435, abs=0.5)
    assert rating.continuous_limit(np.array([0.8, 0.967, 0.98, 1.02])) == approx([0.64 / 0.967, 0.967, 0.98, 1])


def test_derating_the_thesis_tanker_saves_2551_t():
    inputs = {"mcr_kw": 34_650 * KW_PER_HP, "rated_rpm": 79, "sfoc_g_kwh": 126.4 / KW_PER_HP, "calorific_mj_kg": 42.7}
    inputs |= {"derated_kw": 32_000 * KW_PER_HP, "derated_rpm": 74, "derated_sfoc_g_kwh": 122.1 / KW_PER_HP}
    ship = sailing.SHIP | {"type": "oil_tanker", "deadweight_t": 300_000, "hull": {"reference_speed_kn": 15}}
    ship["sources"] = [{"id": "ME", "kind": "main_engine", "power_kw": 25_485}]
    result = run_study(engine, without_log(ship), investment_usd=2e6, **inputs)
    assert result["saved_t"] == approx(2551, abs=1)
    assert result["speed_lost_kn"] == approx(0.5, abs=0.2)
    yearly_usd = result["saved_t"] * 500
    assert result["npv_usd"] == approx(sum(yearly_usd * (1.04 / 1.08) ** year for year in range(1, 13)) - 2e6)
    assert result["payback_years"] == approx(2e6 / yearly_usd)


def test_the_layout_field_of_the_12s80mc_gives_its_sfoc_and_nothing_beyond():
    inputs = {"mcr_kw": 43_680, "rated_rpm": 79, "sfoc_g_kwh": 167}
    for kw, rpm, g_kwh in ((27_960, 79, 155), (32_640, 59, 167), (20_880, 59, 155)):
        result = run_study(engine, derated_kw=kw, derated_rpm=rpm, **inputs)
        assert result["assumptions"]["derated_sfoc_g_kwh"] == approx(g_kwh, abs=0.1)
    for kw, rpm, name in ((27_000, 79, "derated_kw"), (34_000, 59, "derated_kw"), (25_000, 55, "derated_rpm")):
        with pytest.raises(InputError, match=f"{name}: .* outside the layout field"):
            engine(bulker(), derated_kw=kw, derated_rpm=rpm, **inputs)


def test_power_from_fuel_follows_the_shop_test_and_the_calorific_value():
    fuel_t_day = 0.9 * 9930 * 170 * 42.7 / 40.2 * 24 / 1e6
    result = run_study(engine, fuel_t_day=fuel_t_day, sfoc_g_kwh=170, calorific_mj_kg=40.2)
    assert result["power_kw"] == approx(0.9 * 9930)


def test_fouling_shows_as_a_drift_towards_torque_rich_running():
    clean, foul = run_study(engine), run_study(engine, Subject(sailing.records_of(sailing.sail(fouling=0.6))))
    assert clean["drift_pct_year"] == approx(0, abs=1)
    # The log's rpm falls behind by the sixth root of the fouling.
    assert foul["drift_pct_year"] - clean["drift_pct_year"] == approx(-100 * 0.6 / 6 / 1.12, rel=0.15)
    assert foul["torque_rich_pct"] > clean["torque_rich_pct"]
    assert len(clean["tables"]["days"]) == 8 * sailing.SEA_DAYS


def test_days_before_the_readers_time_are_not_shown():
    days = run_study(engine, Subject(bulker().records, since=datetime(2025, 4, 1)))["tables"]["days"]
    assert min(day["time"] for day in days).startswith("2025-04")


@pytest.mark.parametrize("subject", [bulker, lambda: without_log(LNG_CARRIER)], ids=["fitted", "twin screw"])
def test_a_straight_course_in_calm_water_agrees_with_the_steady_model(subject):
    result = run_study(sail, subject(), route="latitude_deg,longitude_deg\n0,179.8\n0,-179.7", speed_kn=12)
    steady = run_study(simulate, subject(), distance_nm=30, speed_kn=12, compare_kn=0)
    assert (result["hours"], result["fuel_t"]) == approx((steady["hours"], steady["fuel_t"]), rel=0.02)


def test_halving_the_step_hardly_changes_a_voyage_with_turns_and_weather():
    whole = run_study(sail)
    half = run_study(sail, step_s=whole["assumptions"]["step_s"] / 2)
    assert 0 < abs(half["fuel_t"] / whole["fuel_t"] - 1) < 0.005
    last = whole["tables"]["track"][-1]
    assert (last["latitude"], last["longitude"]) == approx((49.65, -8.9), abs=0.02)


def test_the_tanker_kvlcc2_turns_in_three_to_four_lengths():
    hull = {"lpp_m": 320, "breadth_m": 58, "draught_m": 20.8, "block_coefficient": 0.81, "reference_speed_kn": 15.5}
    sources = [{"id": "ME", "kind": "main_engine", "power_kw": 28_000, "rated_rpm": 76}]
    tanker = without_log({"type": "oil_tanker", "deadweight_t": 280_000, "hull": hull, "sources": sources})
    advance, diameter = (row["lengths"] for row in run_study(sail, tanker, rudder_m2=112.5)["tables"]["turning"])
    assert 3 < advance < diameter < 4


def test_weather_abeam_takes_helm_and_a_current_against_takes_power():
    calm, port, starboard, against, across = (
        run_study(sail, route=f"{HEAD}0,0,{weather}\n0.5,0", speed_kn=11)
        for weather in ("0,,,", "30,270,,", "30,90,,", "0,,1,180", "0,,2,90")
    )
    helm = [result["tables"]["track"][-5]["rudder_deg"] for result in (calm, port, starboard)]
    assert helm[0] == approx(0, abs=0.01)
    assert helm[1] == approx(-helm[2], abs=0.01)
    assert helm[1] > 1  # she gripes towards the weather, and is held off it
    assert against["hours"] == approx(calm["hours"], rel=0.01)
    assert against["power_kw"] / calm["power_kw"] == approx((12 / 11) ** 3, rel=0.06)
    assert max(abs(row["longitude"]) for row in across["tables"]["track"]) < 0.1 / 60


def test_the_rpm_follows_the_papers_table_and_stops_at_full_power():
    assert [rpm_change(kn) for kn in (9, 3, 1, 0.04, -1, -3, -9)] == [0.4, 0.2, 0.1, 0, -0.1, -0.2, -0.4]
    result = run_study(sail, route=f"{HEAD}0,0,35,0\n0.5,0", speed_kn=16)
    assert result["power_kw"] == approx(9930, rel=0.01)
    assert "cannot reach 16 kn" in result["warnings"][0]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("0,0", "two waypoints"),
        ("0,0\n0,0", "ship's length"),
        ("0,0,20\n0,1", "wind_from_deg: waypoint 1 needs"),
        ("0,0\n95,1", "row 3, latitude_deg:"),
        ("0,0,70,90\n0.2,0", "its course"),
    ],
)
def test_a_route_that_cannot_be_sailed_is_refused(rows, words):
    with pytest.raises(InputError, match=words):
        sail(bulker(), route=HEAD + rows, speed_kn=4)


@pytest.mark.parametrize("used", [20, 99.99, 100, 130])
def test_the_gas_balance_conserves_mass_and_keeps_the_pressure_within_its_limits(used):
    balance = GasBalance(natural=100, used=used, buffer_t=7, days=3.3)
    held_t = balance.held_t(np.linspace(0, balance.days, 500))
    assert (balance.natural + balance.forced) * balance.days == approx(
        (balance.used + balance.gcu) * balance.days + held_t[-1]
    )
    assert 0 <= held_t.min() <= held_t.max() <= 7
    assert balance.forced == max(used - 100, 0)


def test_payback_is_the_plants_cost_over_the_gas_that_it_saves():
    ship, inputs = without_log(LNG_CARRIER), {"speed_kn": 12, "rate_pct": 0.15, "electric_kw": 3200, "port_days": 0}
    result = run_study(boil_off, ship, **inputs)
    alone, helped = result["tables"]["balance"]
    assert result["natural_t_per_day"] == approx(173_400 * 0.985 * 0.45 * 0.0015)
    heat_mj = 24 * ship.fitted.heat_mj_h(Conditions.of(12, 11.7, 4))[0]
    assert alone["engines_t"] == approx(heat_mj * (1 - 0.037) / 49_100)
    assert helped["generators_t"] / alone["generators_t"] == approx(3700 / 3200)
    for row in (alone, helped):
        gone = sum(row[f"{name}_t"] for name in ("engines", "generators", "gcu", "reliquefied", "held"))
        assert gone == approx(row["natural_t"] + row["forced_t"])
    more_t = helped["generators_t"] - alone["generators_t"]
    saved_usd = 298 * (alone["gcu_t"] - more_t) - 375.6 * (helped["pilot_t"] - alone["pilot_t"])
    assert result["payback_years"] == approx(3_899_100 / (saved_usd * 365 / 2))
    assert by(result["tables"]["payback"], "speed_kn")[12]["rate_0.150"] == approx(result["payback_years"])
    carbon_usd = 100 * (alone["co2eq_t"] - helped["co2eq_t"])
    with_carbon = run_study(boil_off, ship, carbon_usd_t=100, **inputs)["payback_years"]
    assert with_carbon == approx(3_899_100 / ((saved_usd + carbon_usd) * 365 / 2))


@needs_shared
def test_the_payback_table_has_the_papers_pattern():
    result = run_study(boil_off, Subject(read_folder(SHARED / "cases" / "lng-2026-ctms")))
    table = [[years or math.inf for years in list(row.values())[1:]] for row in result["tables"]["payback"]]
    assert table[0][1:] == [math.inf] * 3
    assert table[-1][0] == approx(1.12, abs=0.3)
    assert all(row == sorted(row) for row in table)
    assert all(list(column) == sorted(column, reverse=True) for column in zip(*table, strict=True))

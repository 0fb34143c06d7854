"""LNG cargo used as fuel, by custody transfer surveys and by meters."""

import pytest
from pytest import approx

from tests.support.daily import by_interval, tonnes_by
from tests.support.lng import (
    METHANE,
    NITROGEN,
    SOURCES,
    counter,
    day,
    folder,
    gas,
    laden,
    meter,
    metered,
    nitrogen_by_mass,
    round_trip,
    survey,
    surveyed,
    surveys,
)
from tests.support.ships import arrival, delivery, departure, faults_of, findings, report_of


def test_gas_used_is_the_fall_in_mass_at_each_surveys_own_density():
    report = surveyed([survey(0, "closing", 170000, 450), survey(10, "opening", 168000, 451)])
    used = 170000 * 0.450 - 168000 * 0.451
    assert tonnes_by(report, "method") == approx({"CTMS": used})
    assert report.mrv["co2_t"]["arriving"] == approx(used * (1 - 0.017) * 2.75)
    assert report.mrv["ch4_t"]["total"] == approx(used * 0.017)


def test_the_heel_is_measured_too_and_in_port_the_log_stands():
    report = surveyed(surveys(), log=round_trip())
    assert by_interval(report) == approx([2000 * 0.45, 15, 1400 * 0.45])
    assert report.mrv["fuel_by_category_t"]["in_port"] == approx(15)
    assert report.mrv["estimates"]["entries"] == 0


def test_a_survey_before_departure_gives_the_stay_its_share():
    log = [
        arrival(day(0), "NOHFT"),
        departure(day(2), "NOHFT", "NLRTM", **gas(AE=40)),
        arrival(day(5), "NLRTM", nm=1200, **gas(ME=280)),
    ]
    report, scale = surveyed([survey(1, "closing", 170000), survey(5, "opening", 169300)], log=log), 315 / (20 + 280)
    assert by_interval(report) == approx([20 + 20 * scale, 280 * scale])


@pytest.mark.parametrize(("in_port", "tonnes"), [("log", 15), ("meters", 18)])
def test_in_port_the_meters_count_if_the_plan_says_so(in_port, tonnes):
    tables = {"log": round_trip(), "fitted": [meter(source="AE")], "meters": counter(18, days=(10, 11))}
    report = surveyed(surveys(), {"boil_off_in_port": in_port}, **tables)
    assert by_interval(report) == approx([900, tonnes, 630])


def test_each_consumer_of_the_gas_has_its_own_slip_and_the_combustion_unit_none():
    report = surveyed(surveys()[:2], log=laden(**gas(ME=600, AE=120, GCU=80)))
    engine, generators, unit = (logged * 900 / 800 for logged in (600, 120, 80))
    slip = engine * 0.017 + generators * 0.031
    assert tonnes_by(report, "consumer") == approx({"ME": engine, "AE": generators, "GCU": unit})
    assert report.mrv["co2eq_t"]["total"] == approx((900 - slip) * (2.75 + 265 * 0.00011) + 28 * slip)


def test_an_engine_with_its_own_meter_is_subtracted_from_the_surveys():
    sources = [SOURCES[0] | {"method": "C"}, *SOURCES[1:]]
    tables = {"log": laden(**gas(ME=600, GCU=200)), "fitted": [meter()], "meters": counter(750)}
    report = surveyed(surveys()[:2], sources=sources, **tables)
    assert tonnes_by(report, "consumer") == approx({"ME": 750, "GCU": 900 - 750})


def test_oil_stays_on_the_plans_method():
    log = laden({"MGO_ROB": 300}, MGO_ROB=289, ME_Consumption_MGO=10, **gas(ME=800))
    assert surveyed(surveys()[:2], log=log).mrv["fuel_t"] == approx({"LNG": 900, "MGO": 11})


@pytest.mark.parametrize(
    "plan", [{}, {"boil_off": "ctms"}, {"boil_off": "meters", "backup_method": "A"}], ids=["A", "surveys", "back-up"]
)
def test_an_lng_carriers_logged_stock_of_lng_is_never_used(plan):
    log = laden({"LNG_ROB": 76000}, LNG_ROB=1000, **gas(ME=800))
    assert report_of(**folder(plan, log)).mrv["fuel_t"] == approx({"LNG": 800})


@pytest.mark.parametrize(("tables", "tonnes"), [({"ctms": surveys()[:2]}, 900), ({"meters": counter(850)}, 850)])
def test_a_plan_that_names_no_way_takes_the_one_with_readings(tables, tonnes):
    assert report_of(**folder({}, fitted=[meter()], **tables)).mrv["fuel_t"] == approx({"LNG": tonnes})


def test_lng_bunkered_on_passage_adds_to_the_gas_used():
    assert surveyed(surveys()[:2], bunkers=[delivery(day(5), "LNG", 50)]).mrv["fuel_t"] == approx({"LNG": 950})


def test_a_survey_without_a_density_takes_it_from_the_composition():
    composition = {"density": "", "CH4_mol_pct": 95, "C2H6_mol_pct": 5, "Temperature_C": -160}
    report = surveyed(surveys(**composition)[:2])
    molar_mass = 0.95 * METHANE + 0.05 * 30.06904
    k1 = (-0.01 + (0.21 + 0.01) * (molar_mass - 16)) / 1000
    density = molar_mass / (0.95 * 0.038149 + 0.05 * 0.047942 - 0.95 * k1)
    assert report.mrv["fuel_t"] == approx({"LNG": 2000 * density / 1000})
    assert report.ledger.measurements.density_source.tolist() == ["composition"]


def test_a_survey_with_neither_density_nor_composition_is_refused():
    (fault,) = faults_of(**folder({}, ctms=[survey(0, "closing", 170000), survey(10, "opening", 168000, "")]))
    assert "Density_kg_m3" in fault


@pytest.mark.parametrize("deduct", [False, True])
def test_the_nitrogen_that_the_cargo_lost_is_deducted_when_laden_if_the_plan_says_so(deduct):
    ctms = [row | {"N2_mol_pct": percent} for row, percent in zip(surveys(), (0.5, 0.4, 0.4, 0.1), strict=True)]
    lost = 170000 * 0.45 * nitrogen_by_mass(0.5) - 168000 * 0.45 * nitrogen_by_mass(0.4)
    report = surveyed(ctms, {"deduct_nitrogen": deduct}, log=round_trip())
    assert by_interval(report) == approx([900 - lost * deduct, 15, 630])


@pytest.mark.parametrize(("before", "after", "tonnes"), [(0.3, 0.5, 900), (3, 0, 0), (0.5, "", 900)])
def test_the_deduction_lies_between_nothing_and_all_that_boiled_off(before, after, tonnes):
    ctms = [survey(0, "closing", 170000, N2_mol_pct=before), survey(10, "opening", 168000, N2_mol_pct=after)]
    report = surveyed(ctms, {"deduct_nitrogen": True})
    assert by_interval(report) == approx([tonnes])
    assert bool(findings(report, "nitrogen-missing")) == (after == "")


def test_nitrogen_in_the_log_is_no_fuel():
    log = laden(ME_Consumption_LNG=800, ME_Consumption_O=60, ME_Consumption_O_type="LNGN2")
    assert report_of(**folder({}, log)).mrv["fuel_t"] == approx({"LNG": 800})


@pytest.mark.parametrize("deduct", [False, True])
@pytest.mark.parametrize(
    "ctms",
    [
        [survey(0, "closing", 170000)],
        [survey(0, "closing", 170000), survey(10, "closing", 3000)],
        [survey(0, "opening", 3000), survey(10, "opening", 168000)],
        [survey(15, "closing", 170000), survey(20, "opening", 168000)],
    ],
    ids=["one survey", "no opening", "no closing", "after the log"],
)
def test_the_log_stands_where_surveys_measure_nothing(ctms, deduct):
    assert tonnes_by(surveyed(ctms, {"deduct_nitrogen": deduct}), "method") == approx({"log": 800})


def test_a_table_of_surveys_may_be_empty():
    files = {"ctms.csv": "Date_UTC,Time_UTC,Survey,Volume_m3,Density_kg_m3\n"}
    assert report_of(**folder({"boil_off": "ctms"}, files=files)).mrv["fuel_t"] == approx({"LNG": 800})


def test_empty_tanks_give_no_gas():
    ctms = [survey(0, "closing", 0, N2_mol_pct=0), survey(10, "opening", 0, N2_mol_pct=0)]
    assert surveyed(ctms, {"deduct_nitrogen": True}, log=laden(**gas(ME=0))).mrv["co2_t"]["total"] == 0


@pytest.mark.parametrize(
    ("plan", "cells", "molar_mass"),
    [
        ({}, {}, METHANE),
        ({}, {"N2_mol_pct": 10}, 0.9 * METHANE + 0.1 * NITROGEN),
        ({"vapour_molar_mass_kg_kmol": 16.5}, {}, 16.5),
        ({"vapour_molar_mass_kg_kmol": 16.5}, {"Molar_Mass_kg_kmol": 17}, 17),
    ],
)
def test_a_volume_with_no_density_is_vapour_at_its_temperature_and_pressure(plan, cells, molar_mass):
    note = delivery("2025-02-01 12:00", "LNG", 500, Density_At_15dg=0.45)
    report = metered(counter(200000, Temperature_C=30, Pressure_bar=6, **cells), "m3", plan, bunkers=[note])
    assert report.mrv["fuel_t"] == approx({"LNG": 200000 * 288 / 303.15 * 6 / 1.013 * molar_mass / 23.645 / 1000})
    assert report.ledger.measurements.density_source.tolist() == ["vapour"]


@pytest.mark.parametrize(("unit", "kelvin"), [("sm3", 288.15), ("nm3", 273.15)])
def test_a_corrected_gas_volume_is_not_corrected_again(unit, kelvin):
    report = metered(counter(1200000, Temperature_C=30, Pressure_bar=6), unit)
    assert report.mrv["fuel_t"] == approx({"LNG": 1200000 * 288 / kelvin * METHANE / 23.645 / 1000})


def test_a_volume_of_vapour_is_refused_without_its_pressure():
    tables = folder({"boil_off": "meters"}, fitted=[meter(unit="m3")], meters=counter(200000, Temperature_C=30))
    (fault,) = faults_of(**tables)
    assert "Pressure_bar" in fault


def test_a_liquids_density_is_taken_as_it_is_at_the_reading():
    report = metered(counter(2000, Temperature_C=-160, Density_At_15dg=0.44), "m3", {"mass_basis": "air"})
    assert report.mrv["fuel_t"] == approx({"LNG": 2000 * 0.44})


@pytest.mark.parametrize("deduct", [False, True])
def test_metered_gas_loses_its_share_of_nitrogen_by_mass_if_the_plan_says_so(deduct):
    report = metered(counter(1000, N2_mol_pct=10), plan={"deduct_nitrogen": deduct})
    fuel = 1000 * (1 - nitrogen_by_mass(10) * deduct)
    assert report.mrv["fuel_t"] == approx({"LNG": fuel})
    assert report.mrv["ch4_t"]["total"] == approx(fuel * 0.017)


def test_gas_liquefied_again_is_subtracted_and_gas_to_the_combustion_unit_is_not():
    fitted = [meter(), meter("R", line="reliquefaction", unit="m3"), meter("G", "GCU")]
    readings = counter(1000) + counter(400, "R", Density_At_15dg=0.43) + counter(50, "G")
    assert tonnes_by(metered(readings, fitted=fitted), "consumer") == approx({"ME": 1000 - 400 * 0.43, "GCU": 50})


def test_surveys_already_leave_out_the_gas_liquefied_again():
    tables = {"fitted": [meter(), meter("R", line="reliquefaction")], "meters": counter(1100) + counter(200, "R")}
    assert surveyed(surveys()[:2], **tables).mrv["fuel_t"] == approx({"LNG": 900})

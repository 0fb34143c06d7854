"""Corrections by a negative figure, sludge in the incinerator, and hours above their row."""

import pytest

from mrv.ovd.export import ovd_files
from tests.support.ships import arrival, departure, event, faults_of, findings, report_of


def main_engine_t(report):
    entries = report.ledger.entries
    return entries.tonnes[entries.consumer == "ME"].tolist()


def passage(second=None, in_port=None, month="2025-06"):
    """Three days at sea with 20 t each, and a day in port."""
    return [
        departure(f"{month}-01 12:00", "USHOU", "NLRTM", cargo=60000),
        event(f"{month}-02 12:00", nm=280, ME=20),
        event(f"{month}-03 12:00", **({"nm": 280, "ME": 20} | (second or {}))),
        arrival(f"{month}-04 12:00", "NLRTM", nm=280, ME=20),
        departure(f"{month}-05 12:00", "NLRTM", "DEHAM", cargo=0, **({"AE": 3} | (in_port or {}))),
    ]


def severities(report):
    return [finding.severity for finding in report.findings if finding.check in ("negative", "fuel-correction")]


def test_a_correction_in_port_comes_off_the_voyage_that_had_too_much():
    report = report_of(log=passage({"ME": 29}, {"ME": -9}))
    assert report.mrv["co2_t"]["arriving"] == pytest.approx(60 * 3.114)
    assert report.mrv["co2_t"]["in_port"] == pytest.approx(3 * 3.206)
    assert severities(report) == ["note"]


def test_a_correction_finds_the_row_with_the_slipped_decimal_point():
    report = report_of(log=passage({"ME": 200}, {"ME": -180}))
    assert main_engine_t(report) == pytest.approx([20, 20, 20])
    assert not findings(report, "fuel-above-power")


def test_a_corrected_figure_spreads_the_stock_s_fuel():
    log = passage({"ME": 200}, {"ME": -180, "HFO_ROB": 434})
    log[0]["HFO_ROB"] = 500
    assert main_engine_t(report_of(log=log)) == pytest.approx([22, 22, 22])


def test_a_minus_sign_on_an_ordinary_day_is_queried():
    assert severities(report_of(log=passage({"ME": -20}))) == ["warning"]


def test_more_than_was_ever_burnt_cannot_be_taken_back():
    assert severities(report_of(log=passage(in_port={"ME": -300}))) == ["error"]


def test_a_correction_does_not_change_the_year_before():
    log = [*passage(month="2025-12"), event("2026-01-01 00:00", AE=70), event("2026-01-02 00:00", AE=-2)]
    assert report_of(log=log).as_dict()["dcs"]["fuel_t"]["MGO"] == pytest.approx(73)
    assert severities(report_of(2026, log=log)) == ["warning"]


@pytest.mark.parametrize(
    "cells",
    [
        {"Incinerator_Consumption_O": 0.4, "Incinerator_Consumption_O_Type": "Sludge"},
        {"Incinerator_Consumption_O": 0.4, "Incinerator_Consumption_O_type": "waste oil"},
        {"Incinerator_Consumption_Sludge": 0.4},
    ],
)
def test_only_the_incinerator_s_pilot_fuel_counts(cells):
    report = report_of(log=passage(cells, {"Incinerator_Consumption_MGO": 0.1}))
    assert report.mrv["fuel_t"] == pytest.approx({"HFO": 60, "MGO": 3.1})
    files, _ = ovd_files(report.ledger.records, report.ledger)
    assert b"Sludge" in files["1234567_la.csv"]


def test_sludge_alone_needs_no_incinerator_in_the_plan():
    assert not findings(report_of(log=passage({"Incinerator_Consumption_Sludge": 0.4})), "source-not-in-plan")


def test_an_incinerator_s_unknown_fuel_is_still_refused():
    cells = {"Incinerator_Consumption_O": 0.4, "Incinerator_Consumption_O_Type": "Diesel"}
    assert faults_of(log=passage(cells))[0].startswith("log.csv row 4, Incinerator_Consumption_O_type:")


@pytest.mark.parametrize("name", ["Sailing", "Anchoring", "Drifting", "Maneuvering", "Loading_Unloading", "Ice", "DP"])
def test_hours_above_their_row_are_found_and_add_no_time(name):
    report = report_of(log=passage({f"Time_Elapsed_{name}": 240}))
    assert [finding.column for finding in findings(report, "hours")] == [f"Time_Elapsed_{name}"]
    assert 48 <= report.mrv["time_at_sea_h"] <= 72


def test_steaming_time_by_the_ship_s_clocks_and_a_whole_stay_s_cargo_hours_are_ordinary():
    log = passage({"Time_Elapsed_Sailing": 25}, {"Time_Elapsed_Loading_Unloading": 20})
    log.insert(4, event("2025-06-05 06:00", AE=2))
    assert not findings(report_of(log=log), "hours")

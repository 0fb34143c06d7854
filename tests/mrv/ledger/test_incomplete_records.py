"""Records that stop short, or leave a figure to another row."""

import pytest
from pytest import approx

from tests.support.faults import assert_fault
from tests.support.ships import arrival, departure, event, faults_in, findings, report_of

HFO, MGO = 3.114, 3.206
LEAVING = departure("2025-03-01 00:00", "NLRTM", "ESALG", cargo=100)


def ending_in(port, **on_arrival):
    log = [LEAVING, arrival("2025-03-02 00:00", port, nm=300, ME=20, **on_arrival), event("2025-03-03 00:00", AE=2)]
    return report_of(log=log)


@pytest.mark.parametrize(
    ("port", "expected_t"),
    [("ESALG", {"between": 20 * HFO, "in_port": 2 * MGO}), ("TRTUZ", {"departing": 20 * HFO + 2 * MGO, "in_port": 0})],
)
def test_records_that_end_in_port_with_no_purpose_leave_no_fuel_out(port, expected_t):
    report = ending_in(port)
    assert {name: report.mrv["co2_t"][name] for name in expected_t} == approx(expected_t)
    assert [finding.severity for finding in findings(report, "open-stay")] == ["warning"]


def test_the_arrival_may_give_the_purpose_of_a_stay_that_is_still_open():
    report = ending_in("TRTUZ", Purposes_Of_Call="RepairInDryDock")
    assert report.mrv["co2_t"]["between"] == approx(20 * HFO + 2 * MGO)
    assert not findings(report, "open-stay")


def test_records_that_begin_in_port_ask_for_the_purpose_on_the_departure():
    log = [event("2025-02-28 00:00"), LEAVING | {"Purposes_Of_Call": "", "AE_Consumption_MGO": 2}]
    report = report_of(log=log)
    assert report.mrv["co2_t"]["in_port"] == approx(2 * MGO)
    assert findings(report, "open-stay")[0].message.endswith("Departure.")


def test_leaving_a_transfer_without_a_figure_keeps_the_transfers_cargo():
    log = [
        LEAVING,
        event("2025-03-02 00:00", "STS", nm=100, ME=9, cargo=40),
        event("2025-03-02 01:00", "DepartureSTS", ME=0),
        arrival("2025-03-03 00:00", "ESALG", nm=200, ME=9),
    ]
    assert report_of(log=log).mrv["transport_work"] == {"mass": 100 * 100 + 40 * 200}


def test_lng_landed_by_a_transfer_outside_port_is_cargo_without_surveys():
    log = [
        departure("2025-03-01 00:00", "NOHFT", "NLRTM", Cargo_M3=150_000),
        event("2025-03-02 00:00", "STS", nm=100, ME=9, Cargo_M3=60_000),
        arrival("2025-03-03 00:00", "NLRTM", nm=200, ME=9, Cargo_M3=59_000),
        departure("2025-03-04 00:00", "NLRTM", "NOHFT", AE=1, Cargo_M3=4_000),
    ]
    work = report_of(ship={"type": "lng_carrier"}, log=log).mrv["transport_work"]
    assert work == {"volume": (90_000 + 55_000) * 100 + 55_000 * 200}


@pytest.mark.parametrize(("year", "count"), [(2022, 1), (2024, 0)])
def test_findings_follow_a_voyage_into_january_while_its_figures_do(year, count):
    log = [
        departure(f"{year}-12-31 00:00", "NLRTM", "ESALG", cargo=100),
        event(f"{year + 1}-01-01 06:00", nm=300, ME=20),
        arrival(f"{year + 1}-01-02 06:00", "ESALG", nm=3000, ME=20),
    ]
    assert len(findings(report_of(year, log=log), "speed")) == count


def test_a_certified_slip_that_names_no_source_is_not_the_boilers():
    plan = {"factors": [{"fuel": "LNG", "certificate": "C-1", "slip_pct": 2}]}
    log = [LEAVING, arrival("2025-03-02 00:00", "ESALG", nm=300, ME_Consumption_LNG=100, Boiler_Consumption_LNG=100)]
    assert report_of(ship={"plan": plan}, log=log).mrv["ch4_t"]["total"] == approx(2)


def test_a_second_way_to_count_cargo_must_give_another_measure():
    ship = {"type": "container_ship", "plan": {"cargo": "mass", "second_cargo": "teu"}}
    assert_fault(faults_in(ship=ship, log=[LEAVING])[0], ("ship.toml", None, "plan.second_cargo"), "mass")


def test_a_missing_voluntary_cargo_figure_is_no_data_gap():
    log = [LEAVING, arrival("2025-03-02 00:00", "ESALG", nm=300, ME=20)]
    assert report_of(ship={"plan": {"second_cargo": "deadweight"}}, log=log).mrv["estimates"]["voyages_with_gaps"] == 0


def test_propulsion_motors_make_a_cruise_ship_electric_without_saying_so():
    ship = {"type": "cruise_ship", "gross_tonnage": 100_000, "hull": {"reference_speed_kn": 22}}
    ship["propulsion"] = {"motor_power_kw": 40_000, "sea_load_kw": 9000 * 0.95}
    assert report_of(ship=ship, log=[LEAVING]).mrv["technical_efficiency"]["value"] == approx(13.1865, abs=5e-5)

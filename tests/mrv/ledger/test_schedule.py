"""Article 9(2): who is exempt from monitoring each voyage, and the totals of a ship that is."""

from datetime import datetime, timedelta

import pytest

from tests.support.schedules import CLAIM, FERRY, by_schedule, route, there_and_back
from tests.support.ships import arrival, at, departure, findings, report_of

HFO, MGO = 3.114, 3.206


def shuttle(voyages, *last_ports):
    """A log of so many voyages of 50 nm, the last of them to `last_ports`."""
    ports = [("DKFRC", "SEGOT")[number % 2] for number in range(voyages + 1 - len(last_ports))] + list(last_ports)
    log = []
    for number in range(voyages):
        leaves = datetime(2025, 1, 1) + timedelta(hours=12 * number)
        log += [
            departure(f"{leaves:%Y-%m-%d %H:%M}", ports[number], ports[number + 1], AE=0.5, cargo=100),
            arrival(f"{leaves + timedelta(hours=4):%Y-%m-%d %H:%M}", ports[number + 1], nm=50, ME=3),
        ]
    return log


@pytest.mark.parametrize(
    ("voyages", "last_ports", "eligible"),
    [(300, [], False), (301, [], True), (301, ["GBHUL"], True), (302, ["GBHUL", "GBIMM"], False)],
)
def test_a_ship_is_eligible_with_more_than_300_voyages_that_all_touch_the_eea(voyages, last_ports, eligible):
    exemption = report_of(log=shuttle(voyages, *last_ports)).mrv["per_voyage_exemption"]
    assert (exemption["voyages"], exemption["eligible"], exemption["applied"]) == (voyages, eligible, False)


@pytest.mark.parametrize(
    ("schedule", "eligible"),
    [
        (there_and_back(voyages=150), False),
        ([route("DETRV", "SETRG", 151), route("SETRG", "DETRV", 150)], True),
        (there_and_back("GBHUL"), True),
        ([*there_and_back("GBHUL"), route("GBHUL", "GBIMM", 1)], False),
    ],
)
def test_a_claim_is_judged_by_the_schedule_and_one_that_fails_is_an_error(schedule, eligible):
    report = by_schedule(schedule)
    assert report.mrv["per_voyage_exemption"]["eligible"] is eligible
    assert [finding.severity for finding in findings(report, "per-voyage-exemption")] == ([] if eligible else ["error"])


def test_the_schedule_gives_distance_time_and_cargo_and_the_stocktakes_give_fuel():
    report = by_schedule(there_and_back())
    mrv = report.mrv
    assert mrv["fuel_t"] == pytest.approx({"HFO": 3650, "MGO": 730})
    assert (mrv["distance_nm"], mrv["time_at_sea_h"]) == (400 * 100, 400 * 6)
    assert mrv["transport_work"] == {"mass": 400 * 1000 * 100}
    assert mrv["co2_t"]["in_port"] == mrv["co2_t"]["at_berth"] == pytest.approx(400 * 4 * 0.25 * MGO)
    assert mrv["co2_t"]["between"] == pytest.approx(3650 * HFO + (730 - 400) * MGO)
    assert (mrv["voyages"], [sailed["voyages"] for sailed in mrv["routes"]]) == ([], [200, 200])
    assert not [check for check in ("record-gap", "distance-missing", "cargo-missing") if findings(report, check)]


def test_fuel_at_sea_goes_by_distance_and_a_foreign_berth_is_left_out():
    co2_t = by_schedule([route("NLRTM", "GBHUL"), route("GBHUL", "NLRTM", Distance_nm=150)]).mrv["co2_t"]
    at_sea_t = 3650 * HFO + (730 - 400) * MGO
    assert (co2_t["departing"], co2_t["arriving"]) == pytest.approx((0.4 * at_sea_t, 0.6 * at_sea_t))
    assert (co2_t["in_port"], co2_t["total"]) == pytest.approx((200 * MGO, at_sea_t + 200 * MGO))


def test_a_british_route_is_within_the_eea_to_the_last_day_of_2020():
    co2_t = by_schedule(there_and_back("GBHUL", year=2020), 2020).mrv["co2_t"]
    assert (co2_t["between"], co2_t["in_port"]) == pytest.approx((3650 * HFO + 330 * MGO, 400 * MGO))


def test_a_season_across_new_year_is_shared_by_time():
    winter = route("DETRV", "DKRNN", 62, First_Day="2025-12-01", Last_Day="2026-01-31")
    mrv = by_schedule([*there_and_back(), winter]).mrv
    assert (mrv["distance_nm"], mrv["transport_work"]["mass"]) == pytest.approx((431 * 100, 431 * 1000 * 100))


def test_a_partial_report_takes_its_days_and_is_judged_on_the_whole_year():
    mrv = by_schedule(there_and_back(), end="2025-03-15").mrv  # 73 days, a fifth of the year
    assert mrv["per_voyage_exemption"]["eligible"]
    assert mrv["fuel_t"] == pytest.approx({"HFO": 3650 / 5, "MGO": 730 / 5})
    assert (mrv["distance_nm"], mrv["co2_t"]["at_berth"]) == pytest.approx((400 * 100 / 5, 400 / 5 * MGO))


def test_a_part_of_the_year_with_no_scheduled_voyage_has_no_time_at_sea():
    mrv = by_schedule(there_and_back(First_Day="2025-04-01"), end="2025-03-15").mrv
    assert (mrv["distance_nm"], mrv["time_at_sea_h"]) == (0, 0)


def test_a_ro_pax_ship_splits_each_route_by_its_totals():
    ship = {"type": "ro_pax_ship", "plan": CLAIM | {"ropax_split": "mass"}}
    mrv = by_schedule(there_and_back(Total_Passengers=200 * 2500), ship=ship).mrv
    assert mrv["transport_work"] == {"passengers": 400 * 2500 * 100, "mass": 400 * 1000 * 100}
    assert mrv["ropax"]["passengers_co2_t"] == pytest.approx(250 / 1250 * (3650 * HFO + 730 * MGO))


@pytest.mark.parametrize(
    ("kind", "work"),
    [
        ("passenger_ship", {"passengers": 400 * 500 * 100}),
        ("general_cargo_ship", {"deadweight": 400 * 1000 * 100}),
        ("lng_carrier", {"volume": 400 * 1000 * 100}),
    ],
)
def test_the_schedules_totals_are_in_the_ships_own_measure(kind, work):
    report = by_schedule(there_and_back(Total_Passengers=200 * 500), ship={"type": kind, "plan": CLAIM})
    assert report.mrv["transport_work"] == work


def test_a_route_without_its_cargo_counts_none_with_a_finding():
    report = by_schedule([route("DETRV", "SETRG"), route("SETRG", "DETRV", Total_Cargo="")])
    assert report.mrv["transport_work"] == {"mass": 200 * 1000 * 100}
    assert findings(report, "schedule")


@pytest.mark.parametrize(("rate", "at_berth_t", "severity"), [("", 0, "warning"), (1, 730, "error")])
def test_no_fuel_or_too_much_at_berth_is_a_finding_and_leaves_the_total_alone(rate, at_berth_t, severity):
    report = by_schedule(there_and_back(Berth_Fuel_t_h=rate))
    assert report.mrv["co2_t"]["total"] == pytest.approx(3650 * HFO + 730 * MGO)
    assert report.mrv["co2_t"]["at_berth"] == pytest.approx(at_berth_t * MGO)
    assert [finding.severity for finding in findings(report, "schedule")] == [severity]


@pytest.mark.parametrize(
    ("plan", "tables"),
    [({}, {"schedule": there_and_back()}), (CLAIM, {"schedule": there_and_back(voyages=100)}), (CLAIM, {})],
    ids=["not claimed", "claim fails", "no schedule"],
)
def test_otherwise_the_logs_voyages_are_used(plan, tables):
    mrv = report_of(ship={"plan": plan}, log=shuttle(4), **tables).mrv
    assert (len(mrv["voyages"]), mrv["routes"], mrv["distance_nm"]) == (4, [], 4 * 50)


def test_a_schedule_with_no_fuel_on_record_is_an_error():
    log = [at("2025-01-01 00:00", Event="Stocktake", HFO_ROB=500)]
    report = report_of(ship=FERRY, log=log, schedule=there_and_back())
    assert report.mrv["co2_t"]["total"] == 0
    assert "error" in {finding.severity for finding in report.findings}

"""A gap is never zero, and nothing counts twice: each kind of mishap, with the figure that is right."""

import csv
import shutil

import pytest
from pytest import approx

from mrv.records.folder import read_folder
from mrv.report import make_report, reporting_period
from tests.support.daily import by_interval, day, tonnes_by, voyage
from tests.support.gaps import METER, counter, reported, steady
from tests.support.lng import SOURCES as GAS_SOURCES
from tests.support.lng import gas, survey
from tests.support.ships import (
    SHARED,
    SOURCES,
    arrival,
    at,
    delivery,
    departure,
    event,
    findings,
    needs_shared,
    report_of,
)

HOURS, SHORE = "Time_Since_Previous_Report", "Shore_Side_Electricity_Reception"


def doubts(report):
    return {question.topic for question in report.questions if "mrv" in question.regimes}


def without_days(first=None, last=None, **cells):
    """Twelve days at sea, without the reports of days 6 and 7."""
    daily = {"ME": 20, "AE": 2, HOURS: 24} | cells
    log = voyage(first or {}, *[daily] * 11, daily | (last or {}))
    return [*log[:6], *log[8:]]


@pytest.mark.parametrize("hours", [24, ""], ids=["stated", "not stated"])
def test_missing_reports_have_their_fuel_and_distance_estimated(hours):
    report = report_of(log=without_days(**{HOURS: hours}))
    assert report.mrv["fuel_t"] == approx({"HFO": 240, "MGO": 24})
    assert report.mrv["distance_nm"] == approx(3600)
    assert (report.mrv["estimates"]["fuel_t"], report.mrv["estimates"]["voyages_with_gaps"]) == (approx(44), 1)
    assert doubts(report) == {"reports-missing"}


def test_missing_reports_between_stocktakes_take_their_share_of_the_stock():
    report = report_of(log=without_days({"HFO_ROB": 500}, {"HFO_ROB": 260}, AE=""))
    assert by_interval(report) == approx([20] * 5 + [40] + [20] * 5)


def test_a_row_whose_figures_cover_the_whole_time_leaves_no_gap_whatever_hours_it_states():
    log = without_days()
    log[6] |= {"Distance": 900, "ME_Consumption_HFO": 60, "AE_Consumption_MGO": 6}
    assert report_of(log=log).mrv["fuel_t"] == approx({"HFO": 240, "MGO": 24})


def test_an_explanation_confirms_an_estimate():
    explained = [at(day(8), Check="reports-missing", Explanation="The reports were lost with the computer.")]
    assert doubts(report_of(log=without_days(), explanations=explained)) == set()


def test_a_gap_puts_the_year_in_doubt_though_its_row_is_of_the_next():
    daily = {"nm": 300, "ME": 20, HOURS: 24}
    log = [departure("2025-12-27 00:00", "NLRTM", "USNYC", cargo=100), event("2025-12-28 00:00", **daily)]
    report = report_of(log=[*log, arrival("2026-01-03 00:00", "USNYC", **daily)])
    assert report.mrv["fuel_t"] == approx({"HFO": 100})
    assert "stand-in" in doubts(report)


@needs_shared
def test_a_real_log_without_a_week_of_reports_stays_near_its_whole_figures(tmp_path):
    case = SHARED / "cases" / "real-capesize-2018"
    shutil.copyfile(case / "ship.toml", tmp_path / "ship.toml")
    with (case / "log.csv").open() as source, (tmp_path / "log.csv").open("w", newline="") as target:
        csv.writer(target).writerows(row for row in csv.reader(source) if not "2018-04-02" <= row[1] <= "2018-04-08")
    figures = make_report(read_folder(tmp_path), reporting_period(2018), with_checks=False).mrv
    assert (figures["co2_t"]["total"], figures["distance_nm"]) == approx((8201, 16258), rel=0.05)
    assert figures["estimates"]["voyages_with_gaps"] == 1


@pytest.mark.parametrize(
    ("counts", "tonnes", "check"),
    [
        ((0, 21, 42, 42, 42, 63, 84), [21, 21, 20, 20, 21, 21], "meter-stuck"),
        ((0, 21, 25, 25, 25, 30, 51), [21, 20, 20, 20, 20, 21], "meter-stuck"),
        ((0, 21, 42, 42, 42, 105, 126), [21] * 6, "meter-stuck"),
        ((0, 21, 42, 63, 584, 605, 626), [21, 21, 21, 20, 21, 21], "meter-jump"),
        ((500, 521, 542, 520, 499, 478, 457), [21, 21, 20, 20, 20, 20], "meter-gap"),
        ((0, 21, 42), [21, 21, 20, 20, 20, 20], "stand-in"),
    ],
    ids=["stuck", "stuck within a step", "copied", "jumps", "reversed", "no longer read"],
)
def test_a_counter_that_fails_gives_way_to_the_log(counts, tonnes, check):
    report = reported({"method": "C"}, steady(6, ME=20), meters=counter(*counts))
    assert by_interval(report) == approx(tonnes)
    assert check in doubts(report)


def test_a_stuck_counter_with_no_fuel_in_the_log_is_estimated():
    report = reported({"method": "C"}, steady(4), meters=counter(0, 21, 21, 21, 42))
    assert tonnes_by(report, "method") == approx({"C": 42, "estimate": 42})


@pytest.mark.parametrize(
    ("supply", "back"), [((0, 50, 100, 150), (0, 29, 29, 58)), ((0, 50, 50, 100), (0, 29, 58, 87))]
)
def test_one_stuck_line_voids_the_other(supply, back):
    fitted = [METER, METER | {"id": "R", "line": "return"}]
    report = reported({"method": "C"}, steady(3, ME=20), fitted, meters=counter(*supply) + counter(*back, meter="R"))
    assert by_interval(report) == approx([21, 20, 21])


def test_a_spare_meter_may_stand_still_while_its_twin_counts():
    readings = counter(0, 21, 42) + counter(7, 7, 7, meter="G")
    report = reported({"method": "C"}, steady(2, ME=20), [METER, METER | {"id": "G"}], meters=readings)
    assert tonnes_by(report, "method") == approx({"C": 42})


def test_a_share_of_a_days_figure_does_not_show_that_a_counter_is_stuck():
    log = voyage({}, {"ME": 20}, {"ME": 20, HOURS: 24})
    log.insert(2, event(day(1, "12:00"), "Other event", nm=""))
    counts = {day(0): 0, day(1): 21, day(1, "12:00"): 21, day(2): 42}
    readings = [at(time, Meter="M", Fuel_Type="HFO", Reading=count) for time, count in counts.items()]
    report = reported({"method": "C"}, log, meters=readings)
    assert by_interval(report) == approx([21, 0, 21])


def test_a_tank_may_be_left_for_another():
    report = two_tanks(steady(6, ME=20), [300, 279, *[258] * 5], [*[300] * 3, 279, 258, 237, 216])
    assert tonnes_by(report, "method", "estimate") == approx({("B", False): 126})


def test_an_analyser_that_draws_air_gives_way_to_the_log():
    cells = {"Source": "ME", "Fuel_Type": "HFO", "Flow_Nm3_h": 26000, "Duration_h": 24}
    exhaust = [at(day(number + 1), CO2_pct=pct, **cells) for number, pct in enumerate((5, 0.04, 5))]
    report = reported({"method": "D"}, steady(3, ME=20), exhaust=exhaust)
    assert report.mrv["estimates"]["fuel_t"] == approx(20)
    assert "exhaust-stuck" in doubts(report)


def two_tanks(log, first, second):
    """A sounding in centimetres is the tank's tonnes, and None is a day without."""
    cells = {"Fuel_Type": "HFO", "Temperature_C": 15, "Density_At_15dg": 1.0}
    soundings = [
        at(day(number), Tank=tank, Sounding_cm=cm, **cells)
        for tank, levels in (("P", first), ("S", second))
        for number, cm in enumerate(levels)
        if cm is not None
    ]
    ship = {"plan": {"method": "B"}, "tanks": [{"id": tank, "table": "tanks/T.csv"} for tank in "PS"]}
    files = {"tanks/T.csv": "Sounding_cm,Volume_m3\n0,0\n1000,1000\n"}
    return report_of(ship=ship, files=files, log=log, soundings=soundings)


FALLING = [300 - 10.5 * number for number in range(9)]


@pytest.mark.parametrize(
    ("log", "second", "tonnes"),
    [
        (steady(8, ME=20), FALLING[:3], [21] * 2 + [20] * 6),
        (steady(8, ME=20), [*FALLING[:3], *[None] * 5, FALLING[8]], [21] * 8),
        (steady(8, ME=20), [*FALLING[:3], *[FALLING[2]] * 6], [21] * 2 + [20] * 6),
        (steady(8, ME=20), [], [20] * 8),
        (voyage({"HFO_ROB": 600}, *[{}] * 7, {"HFO_ROB": 432}), FALLING[:3], [21] * 8),
        (steady(8), FALLING[:3], [21] * 8),
    ],
    ids=["not read again", "read again", "gauge stuck", "never read", "only stocks in the log", "nothing in the log"],
)
def test_a_tank_that_is_used_while_it_is_not_read_is_a_gap(log, second, tonnes):
    report = two_tanks(log, FALLING, second)
    assert by_interval(report) == approx(tonnes)
    assert report.mrv["estimates"]["fuel_t"] >= 120
    assert "tank-unread" in doubts(report)


def test_an_idle_tank_needs_no_readings_even_beside_a_typing_error():
    log = steady(8, ME=10)
    log[4]["ME_Consumption_HFO"] = 100
    assert tonnes_by(two_tanks(log, FALLING, [300]), "method", "estimate") == approx({("B", False): 84})


def test_fuel_that_is_metered_under_another_name_counts_once():
    report = reported({"method": "C"}, steady(2, ME_Consumption_LFO=20), meters=counter(0, 21, 42))
    assert report.mrv["fuel_t"] == approx({"HFO": 42})


def test_gas_known_by_stocktakes_alone_goes_to_the_engine_that_can_burn_it_while_at_sea():
    sources = [SOURCES[0] | {"class": "lng_otto_medium"}, SOURCES[1]]
    log = [*voyage({"LNG_ROB": 100}, {}), departure(day(2), "ESALG", "NLRTM", LNG_ROB=70)]
    report = report_of(ship={"sources": sources}, log=log)
    assert (tonnes_by(report, "consumer"), by_interval(report)) == (approx({"ME": 30}), approx([30, 0]))
    assert report.mrv["ch4_t"]["total"] == approx(30 * 0.031)


@pytest.mark.parametrize("lost", [(2,), (3,), (2, 3), (3, 4)], ids=str)
def test_the_log_stands_in_for_missing_surveys(lost):
    log = [
        arrival(day(0), "USSAB", Cargo_M3=3000),
        departure(day(1), "USSAB", "NLRTM", Cargo_M3=170000, **gas(AE=10)),
        arrival(day(11), "NLRTM", nm=4000, Cargo_M3=168000, **gas(ME=900)),
        departure(day(12), "NLRTM", "USSAB", Cargo_M3=3000, **gas(AE=10)),
        arrival(day(22), "USSAB", nm=4000, Cargo_M3=1600, **gas(ME=630)),
        departure(day(23), "USSAB", "NLRTM", Cargo_M3=170000, **gas(AE=10)),
    ]
    levels = zip((0, 1, 11, 12, 22, 23), ("opening", "closing") * 3, (row["Cargo_M3"] for row in log), strict=True)
    surveys = [survey(*level) for number, level in enumerate(levels) if number not in lost]
    ship = {"type": "lng_carrier", "sources": GAS_SOURCES, "plan": {"method": "A", "boil_off": "ctms"}}
    report = report_of(ship=ship, log=log, ctms=surveys)
    assert by_interval(report) == approx([10, 900, 10, 630, 10])
    assert report.mrv["transport_work"] == approx({"volume": 165000 * 4000})
    assert report.mrv["estimates"]["voyages_with_estimated_cargo"] == 1
    assert "survey-missing" in doubts(report)


def test_the_same_tonnes_by_type_and_by_note_count_once_in_consumption_and_stock():
    def stock(tonnes):
        return {"HFO_ROB": tonnes, "BDN_ROB": tonnes, "ROB_Fuel_BDN": "N"}

    burnt = {"ME": 20, "ME_Consumption": 20, "ME_Fuel_BDN": "N"}
    log = voyage(stock(500), burnt | stock(479), burnt)
    report = report_of(log=log, bunkers=[delivery("2025-02-01 10:00", "HFO", 500, "N")])
    assert by_interval(report) == approx([21, 20])


@pytest.mark.parametrize(("logged_kwh", "counted_kwh"), [("", 9000), (4000, 9000), (9000, 9000), (9500, 9500)])
def test_shore_power_counts_once_whether_the_log_or_the_note_has_it(logged_kwh, counted_kwh):
    log = [*steady(1, ME=20), departure(day(2), "ESALG", "NLRTM", ME=0, **{SHORE: logged_kwh})]
    notes = [{"EDN_Id": "E", "Electricity_Delivery_Date": "2025-03-03", "Electrical_Work": 9000}]
    figures = report_of(log=log, electricity=notes).outcomes["fueleu"].figures
    assert figures["shore_power_mj"] == approx(counted_kwh * 3.6)


def test_fuel_given_only_at_noon_covers_the_events_that_have_their_own_distance():
    noon = {"nm": 240, "ME": 24, "AE": 2.4}
    log = [
        departure(day(0), "NLRTM", "ESALG", cargo=100),
        event(day(1), **noon),
        arrival(day(1, "12:00"), "ESALG", nm=120),
        event(day(2), ME=12, AE=2.4),
        departure(day(2, "18:00"), "ESALG", "NLRTM", cargo=0),
        event(day(3), nm=60, ME=6, AE=2.4),
    ]
    report = report_of(log=log)
    assert by_interval(report) == approx([26.4, 13.2, 1.2, 1.8, 6.6])
    assert not findings(report, "fuel-missing")

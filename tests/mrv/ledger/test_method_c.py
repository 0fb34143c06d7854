"""Method C: flow meters, alone and beside other methods."""

from datetime import datetime, timedelta

import pytest
from pytest import approx

from tests.support.daily import by_interval, day, tonnes_by, voyage
from tests.support.meters import RETURN, SUPPLY, daily, metered, reading
from tests.support.ships import SOURCES, at, findings, report_of
from tests.support.tanks import table_54b


@pytest.mark.parametrize(
    ("unit", "increase", "tonnes"),
    [
        ("t", 21, 21),
        ("kg", 21000, 21),
        ("m3", 22, 22 * 0.95),
        ("l", 22000, 22 * 0.95),
        ("us_gal", 6000, 6000 * 231 * 0.0254**3 * 0.95),
    ],
)
def test_a_counters_increase_becomes_tonnes_by_its_unit(unit, increase, tonnes):
    readings = daily(1000, 1000 + increase, Temperature_C=15, Density_At_15dg=0.95)
    report = metered(readings, meters=[SUPPLY | {"unit": unit}])
    assert tonnes_by(report, "consumer", "method") == approx({("ME", "C"): tonnes})
    assert report.mrv["co2_t"]["total"] == approx(tonnes * 3.114)
    assert report.mrv["estimates"]["entries"] == 0


def test_an_increase_takes_the_later_rows_fuel_temperature_and_density():
    readings = [
        reading(day(0), 0, Temperature_C=120, Density_At_15dg=0.991),
        reading(day(1), 22, Temperature_C=90, Density_At_15dg=0.96),
        reading(day(2), 45, fuel="MGO", Temperature_C=30, Density_At_15dg=0.86),
    ]
    report = metered(readings, days=2, meters=[SUPPLY | {"unit": "m3"}])
    assert report.mrv["fuel_t"] == approx(
        {"HFO": 22 * table_54b(960, 90) * 0.96, "MGO": 23 * table_54b(860, 30) * 0.86}
    )


def test_a_return_line_is_subtracted_at_its_own_temperature():
    supply = daily(0, 60, Temperature_C=100, Density_At_15dg=0.98)
    back = daily(0, 38, meter="back", Temperature_C=120, Density_At_15dg=0.98)
    report = metered(supply + back, meters=[SUPPLY | {"unit": "m3"}, RETURN | {"unit": "m3"}])
    assert report.mrv["fuel_t"] == approx({"HFO": (60 * table_54b(980, 100) - 38 * table_54b(980, 120)) * 0.98})


def test_a_return_line_read_less_often_is_spread_like_the_log():
    back = [reading(day(0), 0, "back"), reading(day(2), 80, "back")]
    report = metered(daily(0, 61, 123) + back, days=2, meters=[SUPPLY, RETURN])
    assert by_interval(report) == approx([61 - 40, 62 - 40])


@pytest.mark.parametrize(("back", "expected"), [((0, 39), [60 - 39, 20]), ((0,), [20, 20]), ((), [20, 20])])
def test_a_supply_figure_is_not_used_without_its_return(back, expected):
    report = metered(daily(0, 60, 120) + daily(*back, meter="back"), days=2, meters=[SUPPLY, RETURN])
    assert by_interval(report) == approx(expected)


def test_two_supply_meters_side_by_side_are_added():
    report = metered(daily(0, 12) + daily(50, 59, meter="twin"), meters=[SUPPLY, SUPPLY | {"id": "twin"}])
    assert report.mrv["fuel_t"] == approx({"HFO": 12 + 9})


def test_one_of_two_supply_meters_does_not_stand_for_both():
    readings = daily(0, 12, 24) + daily(50, 59, meter="twin")
    report = metered(readings, days=2, meters=[SUPPLY, SUPPLY | {"id": "twin"}])
    assert by_interval(report) == approx([12 + 9, 20])


def test_a_meter_answers_only_for_its_source_and_the_fuels_it_was_read_on():
    report = metered(daily(0, 21), log=voyage({}, {"ME": 20, "ME_Consumption_MGO": 1, "AE_Consumption_HFO": 3}))
    assert tonnes_by(report, "consumer", "fuel") == approx({("ME", "HFO"): 21, ("ME", "MGO"): 1, ("AE", "HFO"): 3})


def test_a_counter_that_rolls_over_loses_nothing():
    report = metered(daily(970, 991, 13), days=2, meters=[SUPPLY | {"rollover": 1000}])
    assert by_interval(report) == approx([21, 1000 - 991 + 13])
    assert not findings(report, "meter-gap")


@pytest.mark.parametrize(("last", "expected"), [(15, 1000 - 990 + 15), (200, 20)], ids=["likely", "too fast"])
def test_a_roll_over_must_imply_a_flow_that_the_meter_could_have(last, expected):
    report = metered(daily(*range(780, 991, 21), last), days=11, meters=[SUPPLY | {"rollover": 1000}])
    assert by_interval(report) == approx([21] * 10 + [expected])


@pytest.mark.parametrize("meter", [SUPPLY, SUPPLY | {"rollover": 1000}], ids=["no roll-over", "beyond half the range"])
def test_a_fall_that_nothing_explains_is_a_gap(meter):
    report = metered(daily(300, 321, 5, 27), days=3, meters=[meter])
    assert by_interval(report) == approx([21, 20, 22])
    assert report.mrv["estimates"]["fuel_t"] == approx(20)
    assert findings(report, "meter-gap")


@pytest.mark.parametrize("first", [0, 5000], ids=["lower", "higher"])
@pytest.mark.parametrize("rollover", [{}, {"rollover": 10000}], ids=["plain", "with roll-over"])
def test_a_new_counter_continues_from_the_old_ones_last_reading(first, rollover):
    new = [reading(day(1), first, Status="new"), reading(day(2), first + 22)]
    report = metered(daily(900, 921) + new, days=2, meters=[SUPPLY | rollover])
    assert by_interval(report) == approx([21, 22])
    assert report.mrv["estimates"]["entries"] == 0


def test_a_meter_that_begins_where_another_ends_is_its_successor():
    readings = daily(900, 921) + daily(0, 22, start=1, meter="next")
    report = metered(readings, days=2, meters=[SUPPLY, SUPPLY | {"id": "next"}])
    assert by_interval(report) == approx([21, 22])
    assert report.mrv["estimates"]["entries"] == 0


def test_a_return_meter_may_have_a_successor():
    readings = daily(0, 60, 120) + daily(500, 539, meter="back") + daily(0, 38, start=1, meter="next")
    report = metered(readings, days=2, meters=[SUPPLY, RETURN, RETURN | {"id": "next"}])
    assert by_interval(report) == approx([60 - 39, 60 - 38])


@pytest.mark.parametrize(("meter", "status"), [("in", "new"), ("next", "")], ids=["marked new", "second id"])
def test_the_time_between_two_counters_is_a_gap(meter, status):
    new = [reading(day(1, "06:00"), 0, meter, Status=status), reading(day(2), 17, meter)]
    report = metered(daily(900, 921) + new, days=2, meters=[SUPPLY, SUPPLY | {"id": "next"}])
    assert by_interval(report) == approx([21, 20 * 6 / 24 + 17])
    assert report.mrv["estimates"]["fuel_t"] == approx(20 * 6 / 24)


@pytest.mark.parametrize("stray", [504, 9042], ids=["too low", "too high"])
@pytest.mark.parametrize("rollover", [{}, {"rollover": 10000}], ids=["plain", "with roll-over"])
def test_a_stray_reading_between_two_that_agree_is_passed_over(stray, rollover):
    values = [5000 + 21 * number for number in range(13)]
    values[2] = stray
    report = metered(daily(*values), days=12, meters=[SUPPLY | rollover])
    assert report.mrv["fuel_t"] == approx({"HFO": 12 * 21})
    assert len(findings(report, "meter-reading")) == 1


def test_an_empty_reading_is_passed_over():
    report = metered(daily(0, "", 44), log=voyage({}, {"ME": 10}, {"ME": 30}))
    assert by_interval(report) == approx([11, 33])
    assert report.mrv["estimates"]["entries"] == 0


def test_a_corrected_reading_replaces_the_earlier_one():
    assert metered([*daily(0, 210), reading(day(1), 21)]).mrv["fuel_t"] == approx({"HFO": 21})


def test_readings_may_come_in_any_order():
    assert by_interval(metered(daily(0, 21, 43)[::-1], days=2)) == approx([21, 22])


def test_readings_off_the_logs_times_are_spread_in_its_proportions():
    readings = [reading(day(0), 0), reading(day(1, "12:00"), 27.5), reading(day(2), 43.5)]
    report, scale = metered(readings, log=voyage({}, {"ME": 10}, {"ME": 30})), 27.5 / (10 + 30 / 2)
    assert by_interval(report) == approx([10 * scale, 15 * scale + 16])


def test_fuel_that_the_log_does_not_show_goes_by_hours_to_the_meters_source():
    readings = [reading(day(0), 0), reading(day(2), 44)]
    report = metered(readings, log=voyage({}, {"AE": 2}, {"AE": 2}))
    assert by_interval(report) == approx([24, 24])
    assert tonnes_by(report, "consumer") == approx({"ME": 44, "AE": 4})


def test_readings_much_finer_than_the_log_keep_each_tonne_in_its_interval():
    # Every seven minutes, so that a step lies across the log's row.
    minutes = range(0, 48 * 60 + 7, 7)
    readings = [reading(f"{datetime(2025, 3, 1) + timedelta(minutes=m):%F %R}", m / 60) for m in minutes]
    assert by_interval(metered(readings, days=2)) == approx([24, 24])


def test_readings_that_reach_beyond_the_log_are_cut_back_by_time():
    report = metered([reading("2025-02-28 00:00", 0), reading(day(2), 66)])
    assert report.mrv["fuel_t"] == approx({"HFO": 66 / 3})


@pytest.mark.parametrize("unit", ["t", "l"])
@pytest.mark.parametrize(
    "readings",
    [daily(5), daily("", ""), daily(0, 50, start=5), daily(0, 50, Status="failed"), daily(50, 0)],
    ids=["one reading", "empty readings", "after the log", "all failed", "backwards"],
)
def test_the_log_stands_where_a_meter_measures_nothing(readings, unit):
    assert tonnes_by(metered(readings, meters=[SUPPLY | {"unit": unit}]), "method") == approx({"log": 20})


def test_a_table_of_readings_may_be_empty():
    ship = {"meters": [SUPPLY], "plan": {"method": "C"}}
    files = {"meters.csv": "Date_UTC,Time_UTC,Meter,Fuel_Type,Reading\n"}
    assert report_of(ship=ship, files=files, log=voyage({}, {"ME": 20})).mrv["fuel_t"] == approx({"HFO": 20})


def test_a_counter_that_stands_still_gives_way_to_the_log_with_a_finding():
    report = metered(daily(0, 0), meters=[SUPPLY | {"unit": "l"}])
    assert report.mrv["estimates"]["fuel_t"] == report.mrv["fuel_t"]["HFO"] == approx(20)
    assert findings(report, "meter-stuck")


def test_the_stock_less_the_metered_fuel_goes_to_the_other_sources():
    ship = {"sources": [SOURCES[0] | {"method": "C"}, *SOURCES[1:]], "meters": [SUPPLY]}
    log = voyage({"HFO_ROB": 500}, {"ME": 20, "AE_Consumption_HFO": 3, "Boiler_Consumption_HFO": 1, "HFO_ROB": 473})
    rest = 27 - 21
    assert tonnes_by(metered(daily(0, 21), ship=ship, log=log), "consumer", "method") == approx(
        {("ME", "C"): 21, ("AE", "A"): rest * 3 / 4, ("Boiler", "A"): rest / 4}
    )


def test_each_source_may_have_its_own_method():
    sources = [source | {"method": method} for source, method in zip(SOURCES, "DCB", strict=True)]
    tanks = [{"id": "T", "table": "tanks/T.csv"}]
    tank = {"Tank": "T", "Fuel_Type": "HFO", "Temperature_C": 15, "Density_At_15dg": 0.95}
    report = metered(
        daily(0, 3),
        ship={"sources": sources, "meters": [SUPPLY | {"source": "AE"}], "tanks": tanks},
        files={"tanks/T.csv": "Sounding_cm,Volume_m3\n0,0\n1000,1000\n"},
        log=voyage({}, {"ME": 20, "AE_Consumption_HFO": 2, "Boiler_Consumption_HFO": 1}),
        soundings=[at(day(0), Sounding_cm=500, **tank), at(day(1), Sounding_cm=475, **tank)],
        exhaust=[at(day(1), Source="ME", Fuel_Type="HFO", Flow_Nm3_h=22414, CO2_pct=5.5, Duration_h=24)],
    )
    engine = 1000 * 0.055 * 44.0095 / 1000 * 24 / 3.114
    assert tonnes_by(report, "consumer", "method") == approx(
        {("ME", "D"): engine, ("AE", "C"): 3, ("Boiler", "B"): 25 * 0.95 - engine - 3}
    )


def test_a_metered_engines_fuel_is_not_counted_again_from_the_stock_when_its_meter_fails():
    ship = {"sources": [SOURCES[0] | {"method": "C"}, *SOURCES[1:]], "meters": [SUPPLY]}
    log = voyage({"HFO_ROB": 500}, {"HFO_ROB": 477}, {"HFO_ROB": 454})
    report = metered([*daily(0, 21), reading(day(2), "", Status="failed")], ship=ship, log=log)
    assert report.mrv["fuel_t"] == approx({"HFO": 46})

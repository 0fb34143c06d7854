"""An outage is one record for its whole span, and so is a correction found at calibration."""

import pytest
from pytest import approx

from tests.support import exhaust, tanks
from tests.support.daily import by_interval, day, voyage
from tests.support.meters import SUPPLY, daily, metered, reading
from tests.support.outages import about_fuel, calibration, outage
from tests.support.ships import arrival, departure, event, faults_of, findings, report_of


@pytest.mark.parametrize(
    "readings",
    [
        daily(0, 21, 25, 25, 30, 51),
        daily(0, 21, 25, 25, 3, 24),
        [*daily(0, 21), *daily(30, 51, start=4)],
        [*daily(0, 21), reading(day(4), 25), reading(day(4), 0, Status="new"), reading(day(5), 21)],
    ],
    ids=["stuck", "replaced", "not read", "marked as new"],
)
def test_the_log_stands_in_for_a_meter_from_its_last_sound_reading_to_its_next(readings):
    report = metered(readings, days=5, outages=[outage(day(1, "05:00"), day(3, "20:00"), Stand_In="log")])
    assert by_interval(report) == approx([21, 20, 20, 20, 21])
    assert report.mrv["estimates"]["fuel_t"] == approx(60)
    assert "60.0 t from the log" in findings(report, "outage")[0].message
    assert not about_fuel(report)


def test_an_outage_confirms_no_fault_that_goes_on_after_it():
    report = metered(daily(0, 21, 21, 21, 21, 21), days=5, outages=[outage(day(1), day(3))])
    assert about_fuel(report)


def test_a_stand_in_other_than_the_one_on_record_is_in_doubt():
    report = metered(daily(0, 21, 21, 42), days=3, outages=[outage(day(1), day(2), Stand_In="backup_method")])
    assert about_fuel(report) == ["outage-stand-in"]


def test_an_outage_across_new_year_counts_in_both_years():
    times = ["2024-12-30 00:00", "2024-12-31 00:00", "2025-01-01 00:00", "2025-01-02 00:00", "2025-01-03 00:00"]
    log = [departure(times[0], "NLRTM", "ESALG", cargo=1), *(event(time, nm=300, ME=20) for time in times[1:-1])]
    log.append(arrival(times[-1], "ESALG", nm=300, ME=20))
    readings = [reading(time, value) for time, value in zip(times, (0, 21, 21, 21, 42), strict=True)]
    for year in (2024, 2025):
        report = metered(readings, log=log, year=year, outages=[outage(times[1], times[3])])
        assert (report.mrv["fuel_t"]["HFO"], report.mrv["estimates"]["fuel_t"]) == approx((41, 20))
        assert (len(findings(report, "outage")), about_fuel(report)) == (1, [])


def test_one_balance_spans_the_outage_of_a_tanks_gauge():
    stuck = [tanks.sounding(day(number), cm) for number, cm in enumerate((400, 380, 380, 380, 320, 300))]
    other = [tanks.sounding(day(number), 100, "T2") for number in range(6)]
    report = tanks.sounded(stuck + other, days=5, outages=[outage(day(1), day(3, "12:00"), Tank="T1")])
    assert by_interval(report) == approx([19] * 5)
    assert report.mrv["estimates"]["fuel_t"] == approx(57)
    assert not about_fuel(report)


def test_the_log_stands_in_for_an_exhaust_analyser():
    rows = [exhaust.stack(day(1)), exhaust.stack(day(2), CO2_pct=0.1), exhaust.stack(day(3))]
    folder = exhaust.folder(rows, *[{"ME": 17}] * 3)
    report = report_of(**folder, outages=[outage(day(1, "06:00"), day(2), Source="ME")])
    assert by_interval(report) == approx([exhaust.CO2 / 3.114, 17, exhaust.CO2 / 3.114])
    assert report.mrv["estimates"]["fuel_t"] == approx(17)
    assert not about_fuel(report)


def test_a_calibration_multiplies_the_counters_increase_for_its_span_even_across_a_roll_over():
    meters = [SUPPLY | {"rollover": 100}]
    report = metered(daily(60, 80, 0, 20, 40), 4, meters, calibrations=[calibration(day(1), day(2, "12:00"))])
    assert by_interval(report) == approx([20, 20.4, 20.2, 20])
    assert report.mrv["estimates"]["entries"] == 0
    assert "1.02" in findings(report, "calibration")[0].message


def test_a_calibration_corrects_a_gauge_and_an_analyser():
    rounds = [tanks.sounding(day(number), cm) for number, cm in enumerate((400, 380, 362))]
    report = tanks.sounded(rounds, days=2, calibrations=[calibration(day(0), day(2), Tank="T1", Correction_cm=2)])
    assert by_interval(report) == approx([19, 19])
    corrections = [calibration(day(0), day(1), Source="ME", Gas="co2", Correction_Factor=1.1)]
    report = report_of(**exhaust.folder([exhaust.stack(day(1))]), calibrations=corrections)
    assert report.mrv["co2_t"]["total"] == approx(exhaust.CO2 * 1.1)


@pytest.mark.parametrize(
    ("tables", "place"),
    [
        ({"outages": [outage(day(1), day(0))]}, "outages.csv row 2, Outage_End"),
        ({"outages": [outage(day(0), "")]}, "outages.csv row 2, Outage_End"),
        ({"outages": [outage(day(0), day(1), Meter="other")]}, "outages.csv row 2, Meter"),
        ({"outages": [outage(day(0), day(1), Meter="in", Source="ME")]}, "outages.csv row 2, Meter"),
        ({"calibrations": [calibration(day(0), day(1), Correction_Factor=2)]}, "calibrations.csv row 2, Correction_F"),
        ({"calibrations": [calibration(day(0), day(2)), calibration(day(1), day(3))]}, "calibrations.csv row 3"),
    ],
)
def test_a_faulty_record_is_refused_with_its_place(tables, place):
    ship = {"meters": [SUPPLY], "plan": {"method": "C"}}
    (fault,) = faults_of(ship=ship, log=voyage({}, {"ME": 20}, {"ME": 20}), meters=daily(0, 21, 42), **tables)
    assert fault.startswith(place)

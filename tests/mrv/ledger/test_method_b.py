"""Method B: soundings and ullages, through the tanks' tables."""

import pytest
from pytest import approx

from tests.support.daily import by_interval, day, voyage
from tests.support.ships import arrival, delivery, departure, event, faults_of, findings, report_of
from tests.support.tanks import (
    BOX,
    BOX_BY_ULLAGE,
    BY_CORRECTION,
    BY_TRIM,
    BY_TRIM_AND_LIST,
    HFO,
    folder,
    sounded,
    sounding,
    table_54b,
    volume_m3,
)


def test_fuel_used_is_the_fall_in_the_tanks_plus_deliveries():
    soundings = [sounding(day(0), 500), sounding(day(0), 100, "T2"), sounding(day(1), 470), sounding(day(1), 300, "T2")]
    report = sounded(soundings, bunkers=[delivery(day(1), "HFO", 185)])
    assert report.mrv["fuel_t"] == approx({"HFO": 600 * HFO + 185 - 770 * HFO})
    assert set(report.ledger.entries.method) == {"B"}


def test_the_logs_stock_is_not_used_under_method_b():
    log = voyage({"HFO_ROB": 500}, {"ME": 20, "HFO_ROB": 400})
    assert sounded([sounding(day(0), 500), sounding(day(1), 480)], log=log).mrv["fuel_t"] == approx({"HFO": 20 * HFO})


@pytest.mark.parametrize(("basis", "t_m3"), [("vacuum", 0.991), ("air", 0.991 - 0.0011)])
def test_each_reading_is_corrected_from_its_own_temperature(basis, t_m3):
    soundings = [
        sounding(day(0), 500, Temperature_C=50, Density_At_15dg=0.991),
        sounding(day(1), 470, Temperature_C=30, Density_At_15dg=0.991),
    ]
    report = sounded(soundings, plan={"mass_basis": basis})
    assert report.mrv["fuel_t"] == approx({"HFO": (500 * table_54b(991, 50) - 470 * table_54b(991, 30)) * t_m3})


@pytest.mark.parametrize(
    ("table", "trim", "heel", "expected"),
    [
        (BY_TRIM, 0, 0, (100 + 210) / 2),
        (BY_TRIM, 2, 0, (84 + 180) / 2),
        (BY_TRIM, 0.5, 0, 0.75 * 155 + 0.25 * 132),
        (BY_TRIM, -0.5, 3, (155 + 170) / 2),
        (BY_TRIM_AND_LIST, 1, 0, (155 + 132) / 2),
        (BY_TRIM_AND_LIST, 1, 1, (155 + 132) / 2 - 6 / 2),
        (BY_TRIM_AND_LIST, 0, -2, 155 + 8),
        (BY_CORRECTION, 0, 0, 100 + 2 * 50),
        (BY_CORRECTION, 2, 0, 100 + 2 * (50 - 15)),
        (BY_CORRECTION, -1, 2, 100 + 2 * (50 + 14 / 2 - 6)),
    ],
    ids=lambda value: {BY_TRIM: "trim", BY_TRIM_AND_LIST: "list", BY_CORRECTION: "centimetres"}.get(value),
)
def test_a_table_is_read_linearly_on_every_axis(table, trim, heel, expected):
    assert volume_m3(table, cm=150, Trim_m=trim, List_deg=heel) == approx(expected)


@pytest.mark.parametrize(
    ("table", "tank", "trim", "heel", "expected"),
    [
        (BY_TRIM, {"trim_positive": "head"}, 1, 0, (110 + 230) / 2),
        (BY_TRIM_AND_LIST, {"trim_positive": "head"}, -2, 2, 132 - 6),
        (BY_TRIM_AND_LIST, {"list_positive": "port"}, 2, 2, 132 + 8),
        (BY_CORRECTION, {"trim_positive": "head", "list_positive": "port"}, 2, 2, 100 + 2 * (50 + 14 + 8)),
    ],
    ids=["trim", "trim but not list", "list but not trim", "centimetres"],
)
def test_a_table_with_the_other_sign_is_turned_round(table, tank, trim, heel, expected):
    assert volume_m3(table, tank, cm=150, Trim_m=trim, List_deg=heel) == approx(expected)


@pytest.mark.parametrize(
    ("table", "reading"),
    [(BOX_BY_ULLAGE, {"Ullage_cm": 900}), (BOX_BY_ULLAGE, {"cm": 300}), (BOX, {"Ullage_cm": 900})],
    ids=["ullage", "sounding in an ullage table", "ullage in a sounding table"],
)
def test_sounding_and_ullage_add_up_to_the_reference_height(table, reading):
    assert volume_m3(table, {"reference_height_cm": 1200}, **reading) == approx(300)


def test_an_ullage_tables_correction_is_added_to_the_ullage():
    table = "Ullage_cm,Volume_m3,trim_cm 2\n200,1000,10\n1200,0,10\n"
    assert volume_m3(table, Ullage_cm=900, Trim_m=2) == approx(1200 - (900 + 10))


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({"cm": 201}, "Sounding_cm"),
        ({"cm": 150, "Trim_m": 2.1}, "Trim_m"),
        ({"cm": 150, "List_deg": -3}, "List_deg"),
        ({"Ullage_cm": 50}, "Ullage_cm"),
        ({"cm": 150, "Water_m3": 200}, "Water_m3"),
    ],
)
def test_a_reading_that_the_table_cannot_convert_is_refused(cells, column):
    (fault,) = faults_of(**folder([sounding(day(0), **cells), sounding(day(1), 0)], table=BY_TRIM_AND_LIST))
    assert column in fault


def test_an_empty_trim_is_even_keel_with_a_note():
    report = sounded([sounding(day(0), 150, Trim_m=""), sounding(day(1), 100)], table=BY_TRIM)
    assert report.mrv["fuel_t"] == approx({"HFO": (155 - 100) * HFO})
    assert findings(report, "trim-missing")


@pytest.mark.parametrize(
    ("table", "cells", "expected"),
    [
        (BOX, {"cm": 300, "Water_m3": 7}, 300 - 7),
        (BOX, {"cm": 300, "Water_cm": 12}, 300 - 12),
        (BOX_BY_ULLAGE, {"Ullage_cm": 900, "Water_cm": 12}, 300 - 12),
        (BY_TRIM, {"cm": 150, "Water_cm": 10, "Trim_m": 2}, 132 - 8.4),
    ],
    ids=["volume", "cut", "cut in an ullage table", "cut under trim"],
)
def test_free_water_is_no_fuel(table, cells, expected):
    assert volume_m3(table, {"reference_height_cm": 1200}, **cells) == approx(expected)


@pytest.mark.parametrize(
    ("readings", "is_finding"), [((500, 502), False), ((500, 503), True), ((500, 500, 506), False)]
)
def test_readings_of_one_tank_at_one_time_are_averaged(readings, is_finding):
    report = sounded([*(sounding(day(0), cm) for cm in readings), sounding(day(1), 480)])
    assert report.mrv["fuel_t"] == approx({"HFO": (sum(readings) / len(readings) - 480) * HFO})
    assert bool(findings(report, "soundings-differ")) == is_finding


def test_a_copy_of_a_reading_in_another_file_does_not_weigh_twice():
    soundings = [sounding(day(0), 500), sounding(day(0), 502), sounding(day(1), 480)]
    assert sounded(soundings, more=soundings[:1]).mrv["fuel_t"] == approx({"HFO": 21 * HFO})


def test_a_tank_that_is_not_read_keeps_its_last_mass():
    first = [sounding(day(number), cm) for number, cm in enumerate((500, 480, 470))]
    second = [sounding(day(0), 300, "T2"), sounding(day(2), 288, "T2")]
    assert by_interval(sounded(first + second, days=2)) == approx([20 * HFO, (10 + 12) * HFO])


def test_no_balance_spans_a_tanks_first_reading():
    first = [sounding(day(number), cm) for number, cm in enumerate((500, 470, 460))]
    second = [sounding(day(1), 300, "T2"), sounding(day(2), 288, "T2")]
    assert by_interval(sounded(first + second, days=2)) == approx([20, (10 + 12) * HFO])


def test_a_rise_with_no_delivery_is_kept_with_a_finding():
    report = sounded([sounding(day(number), cm) for number, cm in enumerate((500, 540, 460))], days=2)
    assert by_interval(report) == approx([-40 * HFO, 80 * HFO])
    assert "error" in [finding.severity for finding in findings(report, "stock-balance")]


def test_a_tank_that_changes_fuel_moves_to_the_other_stock():
    gas_oil = {"fuel": "MGO", "Density_At_15dg": 0.86}
    soundings = [
        *(sounding(day(0), 20), sounding(day(1), 100, **gas_oil)),
        *(sounding(day(0), 50, "T2", **gas_oil), sounding(day(1), 47, "T2", **gas_oil)),
    ]
    report = sounded(soundings, bunkers=[delivery(day(1), "MGO", 86)])
    assert report.mrv["fuel_t"] == approx({"HFO": 20 * HFO, "MGO": 50 * 0.86 + 86 - 147 * 0.86})


def test_a_fuel_new_to_the_ship_is_balanced_from_the_tanks_last_reading_without_it():
    soundings = [sounding(day(0), 20), sounding(day(1), 0), sounding(day(2), 80, fuel="MGO", Density_At_15dg=0.86)]
    log = voyage({}, {"ME": 19}, {"ME_Consumption_MGO": 15})
    report = sounded(soundings, log=log, bunkers=[delivery(day(1, "03:00"), "MGO", 86)])
    assert report.mrv["fuel_t"] == approx({"HFO": 20 * HFO, "MGO": 0 + 86 - 80 * 0.86})


def test_tanks_read_in_one_round_make_one_stocktake():
    soundings = [
        *(sounding(day(0), 500), sounding(day(0), 100, "T2")),
        *(sounding(day(0, "23:40"), 280), sounding(day(1), 300, "T2")),
        *(sounding(day(1, "23:45"), 280), sounding(day(2), 278, "T2")),
    ]
    report = sounded(soundings, days=2)
    assert report.ledger.measurements.tonnes.tolist() == approx([20 * HFO, 22 * HFO])
    assert not findings(report, "stock-balance")


def test_a_round_that_begins_at_the_logs_time_does_not_move_a_transfer_into_the_next_interval():
    soundings = [
        *(sounding(day(0), 500), sounding(day(0), 100, "T2")),
        *(sounding(day(1), 280), sounding(day(1, "00:20"), 300, "T2")),
        *(sounding(day(2), 280), sounding(day(2), 280, "T2")),
    ]
    assert by_interval(sounded(soundings, days=2)) == approx([20 * HFO, 20 * HFO], abs=0.3)


def test_readings_with_a_log_row_each_are_separate_stocktakes():
    log = [departure(day(0), "NLRTM", "ESALG"), event(day(0, "23:40"), nm=295, ME=19), arrival(day(1), "ESALG", ME=1)]
    soundings = [sounding(day(0), 500), sounding(day(0), 100, "T2"), sounding(day(0, "23:40"), 478)]
    report = sounded([*soundings, sounding(day(1), 99.5, "T2")], log=log)
    assert by_interval(report) == approx([22 * HFO, 0.5 * HFO])


def test_soundings_that_reach_beyond_the_log_are_cut_back_by_time():
    report = sounded([sounding("2025-02-28 00:00", 500), sounding(day(2), 434)])
    assert report.mrv["fuel_t"] == approx({"HFO": 66 / 3 * HFO})


@pytest.mark.parametrize(
    "soundings",
    [
        [sounding(day(0), 500)],
        [sounding(day(0), 500), sounding(day(0), 100, "T2")],
        [sounding(day(5), 500), sounding(day(6), 400)],
        [sounding("2025-02-01 00:00", 500), sounding(day(0), 400)],
    ],
    ids=["one reading", "one stocktake", "after the log", "before the log"],
)
def test_the_log_stands_where_soundings_measure_nothing(soundings):
    report = sounded(soundings)
    assert report.mrv["fuel_t"] == approx({"HFO": 20})
    assert set(report.ledger.entries.method) == {"log"}


def test_a_table_of_soundings_may_be_empty():
    tables = folder([])
    del tables["soundings"]
    tables["files"]["soundings.csv"] = "Date_UTC,Time_UTC,Tank,Fuel_Type,Sounding_cm\n"
    assert report_of(**tables).mrv["fuel_t"] == approx({"HFO": 20})


def test_an_empty_tank_needs_no_density_or_temperature():
    bare = {"Temperature_C": "", "Density_At_15dg": ""}
    report = sounded([sounding(day(0), 0, **bare), sounding(day(1), 0, **bare)], log=voyage({}, {"ME": 0}))
    assert report.mrv["co2_t"]["total"] == 0
    assert not findings(report, "density-missing")


def test_soundings_show_the_side_and_the_stock_of_a_note_with_no_time_and_a_light_grade():
    log = [
        departure("2025-04-01 06:00", "USHOU", "NLRTM", cargo=50000),
        event("2025-04-02 06:00", nm=280, ME=19),
        arrival("2025-04-04 06:00", "NLRTM", nm=560, ME=38),
    ]
    levels_cm = {"2025-04-01 06:00": 40, "2025-04-02 06:00": 220, "2025-04-04 06:00": 180}
    note = delivery("2025-04-02 00:00", "VLSFO", 190, Grade="RMD 80") | {"Bunker_Delivery_Time": ""}
    report = sounded([sounding(time, cm, fuel="VLSFO") for time, cm in levels_cm.items()], log=log, bunkers=[note])
    assert report.ledger.measurements.tonnes.tolist() == approx([19, 38])
    assert report.mrv["fuel_t"] == approx({"HFO": 38, "LFO": 19})

"""Method A: delivery notes and the log's stocktakes."""

from datetime import datetime

import pytest
from pytest import approx

from tests.support.daily import by_interval, day, tonnes_by, voyage
from tests.support.ships import arrival, delivery, departure, event, faults_of, findings, report_of

OLD = delivery("2025-02-01 12:00", "HFO", 500, "OLD")


def stock(*tonnes):
    return voyage(*({"HFO_ROB": stock_t} for stock_t in tonnes))


def batches(**tonnes):
    cells = {}
    for slot, (number, mass) in zip(("", "_2"), tonnes.items(), strict=False):
        cells |= {f"BDN{slot}_ROB": mass, f"ROB_Fuel_BDN{slot}": number}
    return cells


def burnt(number, tonnes):
    return {"ME_Consumption": tonnes, "ME_Fuel_BDN": number}


def test_fuel_used_is_opening_plus_delivered_less_closing():
    report = report_of(log=stock(500, 670), bunkers=[delivery(day(0, "06:00"), "HFO", 200)])
    assert report.mrv["fuel_t"] == approx({"HFO": 500 + 200 - 670})
    assert report.mrv["co2_t"]["total"] == approx(30 * 3.114)
    assert tonnes_by(report, "method") == approx({"A": 30})
    assert report.mrv["estimates"]["entries"] == 0


def test_each_fuel_has_its_own_stocktakes():
    log = voyage({"HFO_ROB": 500, "MGO_ROB": 80}, {"HFO_ROB": 475}, {"HFO_ROB": 455, "MGO_ROB": 94})
    report = report_of(log=log, bunkers=[delivery(day(1, "06:00"), "MGO", 20)])
    assert report.mrv["fuel_t"] == approx({"HFO": 45, "MGO": 80 + 20 - 94})


@pytest.mark.parametrize(
    ("time", "counted"),
    [(day(0), 0), (day(0, "00:01"), 100), (day(1), 100), (day(1, "00:01"), 0)],
    ids=["at the opening", "after the opening", "at the closing", "after the closing"],
)
def test_a_delivery_counts_after_the_opening_and_up_to_the_closing(time, counted):
    report = report_of(log=stock(500, 480), bunkers=[delivery(time, "HFO", 100)])
    assert report.mrv["fuel_t"] == approx({"HFO": 500 + counted - 480})


def test_a_delivery_at_a_middle_stocktake_counts_once_before_it():
    report = report_of(log=stock(500, 580, 555), bunkers=[delivery(day(1), "HFO", 100)])
    assert by_interval(report) == approx([500 + 100 - 580, 580 - 555])


def test_a_delivery_with_no_time_is_taken_at_noon():
    log = voyage({"HFO_ROB": 500}, {"HFO_ROB": 480}, {"HFO_ROB": 555})
    report = report_of(log=log, bunkers=[delivery(day(1), "HFO", 100, Bunker_Delivery_Time="")])
    assert by_interval(report) == approx([20, 480 + 100 - 555])


def test_de_bunkering_is_not_fuel_used():
    report = report_of(log=stock(500, 330), bunkers=[delivery(day(0, "06:00"), "HFO", -150)])
    assert report.mrv["fuel_t"] == approx({"HFO": 500 - 150 - 330})


def test_fuel_landed_under_its_own_note_number_does_not_replace_the_delivery():
    notes = [delivery(day(0, "06:00"), "HFO", 200, "N1"), delivery(day(0, "18:00"), "HFO", -50, "N1")]
    assert report_of(log=stock(500, 630), bunkers=notes).mrv["fuel_t"] == approx({"HFO": 500 + 200 - 50 - 630})


@pytest.mark.parametrize(("grade", "fuel"), [("", "HFO"), ("RMG 380", "HFO"), ("RMD 80", "LFO"), ("DMA", "MGO")])
def test_the_grade_decides_which_stock_a_vlsfo_delivery_joins(grade, fuel):
    log = voyage({f"{fuel}_ROB": 100}, {f"{fuel}_ROB": 280})
    report = report_of(log=log, bunkers=[delivery(day(0, "06:00"), "VLSFO", 200, Grade=grade)])
    assert report.mrv["fuel_t"] == approx({fuel: 20})


@pytest.mark.parametrize(("risen", "is_finding"), [(0.5, False), (40, True)])
def test_a_negative_result_is_kept_so_that_totals_close(risen, is_finding):
    report = report_of(log=stock(500, 500 + risen, 450))
    assert by_interval(report) == approx([-risen, 50 + risen])
    assert report.mrv["fuel_t"] == approx({"HFO": 50})
    assert [finding.time for finding in findings(report, "stock-balance")] == [datetime(2025, 3, 2)] * is_finding


def test_the_stock_is_spread_over_intervals_and_consumers_in_the_logs_proportions():
    log = voyage({"HFO_ROB": 500}, {"ME": 20, "AE_Consumption_HFO": 2}, {"ME": 28, "HFO_ROB": 445})
    report, scale = report_of(log=log), 55 / 50
    assert by_interval(report) == approx([22 * scale, 28 * scale])
    assert tonnes_by(report, "consumer") == approx({"ME": 48 * scale, "AE": 2 * scale})


def test_only_the_share_of_a_balance_that_is_in_scope_is_reported():
    log = [
        departure(day(0), "SGSIN", "AEJEA", cargo=100, HFO_ROB=500),
        arrival(day(1), "AEJEA", nm=300, ME=30),
        departure(day(2), "AEJEA", "NLRTM", cargo=200, AE_Consumption_HFO=2),
        arrival(day(3), "NLRTM", nm=300, ME=18, HFO_ROB=448),
    ]
    assert report_of(log=log).mrv["fuel_t"] == approx({"HFO": 18 * 52 / 50})


@pytest.mark.parametrize("logged", [{}, {"AE_Consumption_MGO": 0}], ids=["empty", "zero"])
def test_fuel_that_the_log_does_not_show_goes_by_hours_and_power(logged):
    log = [
        departure(day(0), "NLRTM", "ESALG", MGO_ROB=50),
        event(day(0, "06:00"), nm=70, ME=6, **logged),
        arrival(day(1), "ESALG", nm=230, ME=18, MGO_ROB=46, **logged),
    ]
    report = report_of(log=log)
    assert by_interval(report) == approx([6 + 4 * 6 / 24, 18 + 4 * 18 / 24])
    assert tonnes_by(report, "consumer", "fuel") == approx(
        {("ME", "HFO"): 24, ("ME", "MGO"): 4 * 9930 / 11730, ("AE", "MGO"): 4 * 1800 / 11730}
    )


def test_sources_of_one_kind_share_the_logs_figure_by_power():
    sources = [{"id": name, "kind": "main_engine", "power_kw": kw} for name, kw in (("P", 6000), ("S", 2000))]
    report = report_of(ship={"sources": sources}, log=voyage({"HFO_ROB": 500}, {"ME": 20, "HFO_ROB": 476}))
    assert tonnes_by(report, "consumer") == approx({"P": 18, "S": 6})


def test_the_log_stands_before_the_first_stocktake_and_after_the_last():
    log = voyage({}, {"ME": 21, "HFO_ROB": 500}, {"ME": 22, "HFO_ROB": 477}, {"ME": 24})
    report = report_of(log=log)
    assert by_interval(report) == approx([21, 23, 24])
    assert tonnes_by(report, "method") == approx({"A": 23, "log": 45})


def test_one_stocktake_measures_nothing():
    report = report_of(log=voyage({"HFO_ROB": 500}, {"ME": 20}), bunkers=[delivery(day(0, "06:00"), "HFO", 100)])
    assert tonnes_by(report, "method") == approx({"log": 20})


def test_one_stocktake_and_no_consumption_is_refused():
    assert "no consumption" in faults_of(log=voyage({"HFO_ROB": 500}, {}))[0]


def test_a_stock_of_zero_is_a_stocktake():
    assert report_of(log=voyage({"HFO_ROB": 22}, {"ME": 20, "HFO_ROB": 0})).mrv["fuel_t"] == approx({"HFO": 22})


def test_an_unchanged_stock_overrules_the_log_with_a_finding():
    report = report_of(log=voyage({"HFO_ROB": 500}, {"ME": 20, "HFO_ROB": 500}))
    assert report.mrv["co2_t"]["total"] == 0
    assert findings(report, "stock-balance")


def test_figures_that_are_all_zero_give_a_report_of_zero():
    report = report_of(log=voyage({"HFO_ROB": 0}, {"ME": 0, "HFO_ROB": 0}), bunkers=[delivery(day(1), "HFO", 0)])
    assert report.mrv["co2eq_t"]["total"] == 0


def test_a_table_of_notes_may_be_empty():
    files = {"bunkers.csv": "BDN_Number,Bunker_Delivery_Date,Fuel_Type,Mass\n"}
    assert report_of(log=stock(500, 480), files=files).mrv["fuel_t"] == approx({"HFO": 20})


@pytest.mark.parametrize(("year", "logged"), [(2024, 20 + 15), (2025, 15)])
def test_a_balance_across_new_year_is_shared_by_the_log_and_then_by_time(year, logged):
    log = [
        departure("2024-12-30 12:00", "NLRTM", "ESALG", HFO_ROB=500),
        event("2024-12-31 12:00", nm=300, ME=20),
        arrival("2025-01-01 12:00", "ESALG", nm=300, ME=30, HFO_ROB=445),
    ]
    assert report_of(year, log=log).mrv["fuel_t"] == approx({"HFO": logged * 55 / 50})


def test_a_note_given_twice_counts_once():
    note = delivery(day(0, "06:00"), "HFO", 200)
    report = report_of(log=stock(500, 680), bunkers=[note, note], more_bunkers=[note])
    assert report.mrv["fuel_t"] == approx({"HFO": 20})


def test_a_corrected_note_replaces_the_earlier_one():
    notes = [delivery(day(0, "06:00"), "HFO", tonnes, "N1") for tonnes in (200, 205)]
    assert report_of(log=stock(500, 680), bunkers=notes).mrv["fuel_t"] == approx({"HFO": 500 + 205 - 680})


def test_two_notes_that_end_at_one_time_both_count():
    notes = [delivery(day(0, "06:00"), "HFO", 100, number) for number in ("N1", "N2")]
    assert report_of(log=stock(500, 680), bunkers=notes).mrv["fuel_t"] == approx({"HFO": 20})


def test_one_note_number_at_two_times_counts_twice_with_a_finding():
    notes = [delivery(day(0, clock), "HFO", 100, "N1") for clock in ("06:00", "09:00")]
    report = report_of(log=stock(500, 680), bunkers=notes)
    assert report.mrv["fuel_t"] == approx({"HFO": 20})
    assert findings(report, "delivery-repeated")


def test_stock_by_batch_is_summed_by_fuel():
    notes = [OLD, delivery("2025-02-02 12:00", "HFO", 300, "NEW")]
    log = voyage(batches(OLD=100, NEW=300), batches(OLD=90, NEW=288) | {"ME": 20})
    assert report_of(log=log, bunkers=notes).mrv["fuel_t"] == approx({"HFO": 10 + 12})


def test_a_batch_that_a_row_leaves_out_is_still_on_board():
    notes = [OLD, delivery("2025-02-02 12:00", "HFO", 300, "NEW")]
    log = voyage(
        batches(OLD=100, NEW=300),
        batches(OLD=79) | burnt("OLD", 20),
        batches(NEW=278) | burnt("NEW", 20),
    )
    assert by_interval(report_of(log=log, bunkers=notes)) == approx([21, 22])


def test_a_batch_left_out_falls_by_what_the_log_booked_against_it():
    notes = [OLD, delivery("2025-02-02 12:00", "HFO", 300, "NEW")]
    both = burnt("OLD", 8) | {"ME_Consumption_BDN_2": 12, "ME_Fuel_BDN_2": "NEW"}
    log = voyage(batches(OLD=100, NEW=300), batches(NEW=287) | both)
    assert report_of(log=log, bunkers=notes).mrv["fuel_t"] == approx({"HFO": 8 + 13})


@pytest.mark.parametrize("consumption", [burnt("OLD", 20), {"ME": 20}], ids=["by batch", "by fuel"])
def test_a_batch_delivered_and_not_yet_in_use_is_not_burnt(consumption):
    notes = [OLD, delivery(day(0, "06:00"), "HFO", 300, "NEW")]
    log = voyage(batches(OLD=100), batches(OLD=79) | consumption)
    assert report_of(log=log, bunkers=notes).mrv["fuel_t"] == approx({"HFO": 21})


@pytest.mark.parametrize("consumption", [burnt("OLD", 20), {"ME": 20}], ids=["by batch", "by fuel"])
def test_a_batch_that_lies_idle_to_the_end_of_the_log_is_not_burnt(consumption):
    notes = [OLD, delivery("2025-02-02 12:00", "HFO", 300, "NEW")]
    log = voyage(batches(OLD=100, NEW=300), batches(OLD=79) | consumption)
    assert report_of(log=log, bunkers=notes).mrv["fuel_t"] == approx({"HFO": 21})


def test_a_batch_on_board_from_the_start_and_first_listed_later_is_no_gain():
    notes = [OLD, delivery("2025-02-02 12:00", "HFO", 300, "NEW")]
    log = voyage(batches(OLD=100), batches(OLD=79) | burnt("OLD", 20), batches(NEW=280) | burnt("NEW", 20))
    assert by_interval(report_of(log=log, bunkers=notes)) == approx([21, 20])


def test_a_batch_that_is_landed_is_not_burnt():
    notes = [OLD, delivery("2025-02-02 12:00", "HFO", 300, "NEW"), delivery(day(0, "06:00"), "HFO", -300, "NEW")]
    log = voyage(batches(OLD=100, NEW=300), batches(OLD=79) | burnt("OLD", 20))
    assert report_of(log=log, bunkers=notes).mrv["fuel_t"] == approx({"HFO": 21})


def test_a_log_may_change_from_stock_by_fuel_to_stock_by_batch():
    notes = [OLD, delivery(day(1, "06:00"), "HFO", 300, "NEW")]
    log = voyage(
        {"HFO_ROB": 100},
        {"HFO_ROB": 79, "ME": 20},
        batches(OLD=58) | burnt("OLD", 20),
        batches(OLD=37) | burnt("OLD", 20),
    )
    assert by_interval(report_of(log=log, bunkers=notes)) == approx([21, 21, 21])

"""Stays and ports of call from the habits that real logs have."""

from datetime import datetime

import pytest

from mrv.itinerary.tables import Evidence, Reason
from tests.support.ships import arrival, at, delivery, departure, event, faults_of, findings, report_of

HFO, MGO = 3.114, 3.206
CRUISE_SHIP = {"type": "cruise_ship", "plan": {"cargo": "passengers"}}


def day(number, clock="12:00"):
    return f"2025-03-{number:02} {clock}"


def stays(report):
    return report.ledger.itinerary.stays


def topics(report):
    return [question.topic for question in report.questions]


def at_bilbao(*rows, leaves=None, **leaving):
    """From Immingham, with the rows between the first Arrival on 3 March and the Departure on 9 March."""
    return [
        departure(day(1), "GBIMM", "ESBIO", cargo=50000),
        event(day(2), nm=400, ME=25),
        arrival(day(3), "ESBIO", nm=400, ME=25),
        *rows,
        departure(leaves or day(9), "ESBIO", "GBIMM", **({"AE": 2, "cargo": 0} | leaving)),
        event(day(10), nm=400, ME=25),
        arrival(day(11), "GBIMM", nm=400, ME=25),
    ]


def anchored(*days, **cells):
    return [event(day(number), "Noon port", AE=2, **({"Time_Elapsed_Anchoring": 24} | cells)) for number in days]


def berthed(*days, **cells):
    return [event(day(number), "Noon port", AE=2, **cells) for number in days]


def test_after_an_arrival_at_the_anchorage_the_voyage_ends_at_the_berth():
    report = report_of(log=at_bilbao(*anchored(4, 5, 6, 7), arrival(day(8), "ESBIO", nm=6, ME=1)))
    assert stays(report)[1].start == datetime(2025, 3, 8, 12)
    assert report.mrv["co2_t"]["arriving"] == pytest.approx(51 * HFO + 8 * MGO)
    assert not topics(report)


def test_a_second_arrival_after_cargo_work_is_a_shift_of_berth():
    working = berthed(4, 5, 6, 7, Time_Elapsed_Loading_Unloading=20)
    report = report_of(log=at_bilbao(*working, arrival(day(8), "ESBIO", nm=2, ME=1)))
    assert stays(report)[1].start == datetime(2025, 3, 3, 12)


def test_an_only_arrival_before_days_at_anchor_is_a_question_with_both_times():
    moving = event(day(7, "14:00"), "EndOfShifting", nm=6, ME=1, Time_Elapsed_Maneuvering=2)
    report = report_of(log=at_bilbao(*anchored(4, 5, 6, 7), moving, *berthed(8)))
    (question,) = report.questions
    assert question.confirmation.decisions[0].start == datetime(2025, 3, 7, 14)
    assert question.other_answer.decisions[0].start == datetime(2025, 3, 3, 12)
    assert question.changes["eu_ets"] == pytest.approx((8 * MGO + HFO) * 0.5 * 0.7)
    assert report.mrv["time_at_sea_h"] == 4 * 24 + 2


def test_on_the_day_of_berthing_the_hours_at_anchor_come_before_the_cargo_work():
    berthing = anchored(6, Time_Elapsed_Anchoring=8, Time_Elapsed_Maneuvering=2, Time_Elapsed_Loading_Unloading=12)
    report = report_of(log=at_bilbao(*anchored(4, 5), *berthing, *berthed(7, 8)))
    assert (stays(report)[1].start, topics(report)) == (datetime(2025, 3, 5, 22), ["first_berth"])


@pytest.mark.parametrize(("purpose", "asked"), [("AwaitingOrders", []), ("CargoOperations", ["first_berth"])])
def test_an_anchorage_with_its_own_arrival_and_departure_is_waiting(purpose, asked):
    weighing = departure(day(6), "ESBIO", "ESBIO", purpose, AE=2, cargo=50000, Time_Elapsed_Anchoring=24)
    log = at_bilbao(*anchored(4, 5), weighing, arrival(day(6, "14:00"), "ESBIO", nm=6, ME=0.2), *berthed(7, 8))
    report = report_of(log=log)
    assert (stays(report)[1].start, len(stays(report)), topics(report)) == (datetime(2025, 3, 6, 14), 3, asked)


def test_an_arrival_that_names_the_next_port_is_outvoted_by_its_leg_and_its_departure():
    log = at_bilbao(*berthed(4, 5, 6, 7, 8))
    log[2]["Voyage_To"] = "GBIMM"
    report = report_of(log=log)
    assert (stays(report)[1].port, topics(report)) == ("ESBIO", ["port"])


def test_cargo_worked_at_anchor_is_time_in_port():
    report = report_of(log=at_bilbao(*anchored(4, 5, 6, 7, Time_Elapsed_Loading_Unloading=20), *berthed(8)))
    assert (stays(report)[1].start, topics(report)) == (datetime(2025, 3, 3, 12), [])


def test_waiting_at_anchor_after_the_last_berth_belongs_to_the_next_voyage():
    from_berth = departure(day(6), "ESBIO", "GBIMM", AE=2, cargo=0)
    report = report_of(log=at_bilbao(*berthed(4, 5), from_berth, *anchored(7, 8), Time_Elapsed_Anchoring=24))
    assert report.mrv["co2_t"]["departing"] == pytest.approx(50 * HFO + 6 * MGO)


@pytest.mark.parametrize(("nm", "count", "is_asked"), [(3, 2, False), (45, 3, True), (200, 3, False)])
def test_a_short_move_between_two_berths_of_one_port_is_no_voyage(nm, count, is_asked):
    leaving = departure(day(5), "ESBIO", "ESBIO", AE=2, cargo=20000)
    report = report_of(log=at_bilbao(*berthed(4), leaving, arrival(day(6), "ESBIO", nm=nm, ME=nm / 20), *berthed(7, 8)))
    assert (len(report.mrv["voyages"]), "shift" in topics(report)) == (count, is_asked)


def test_a_report_that_is_missing_at_anchor_adds_fuel_but_no_distance():
    day_s = {"Time_Since_Previous_Report": 24}
    report = report_of(log=at_bilbao(*anchored(4, 5, 7, **day_s), arrival(day(8), "ESBIO", nm=6, ME=1)))
    assert report.mrv["distance_nm"] == 1606
    assert report.mrv["fuel_t"] == pytest.approx({"HFO": 101, "MGO": 10}, rel=0.1)


def test_a_stop_between_anchoring_events_is_not_time_at_sea_and_is_a_question():
    log = [
        departure(day(1), "GBIMM", "ESBIO", cargo=50000),
        event(day(2), "Begin Anchoring/Drifting", nm=400, ME=25),
        event(day(3), AE=2),
        event(day(4), "End Anchoring/Drifting", AE=2),
        arrival(day(5), "ESBIO", nm=400, ME=25),
    ]
    report = report_of(log=log)
    assert (report.mrv["time_at_sea_h"], topics(report)) == (48, ["anchor-hours"])
    assert report.as_dict()["standing"]["eu_ets"] == "sound"


def stop_with(before, after, purpose="", ship=None, bunkers=(), **cells):
    log = at_bilbao(*berthed(4, 5, 6, 7, 8), purpose=purpose, cargo=after, **cells)
    log[0]["Cargo_Mt"] = before
    tables = {"bunkers": list(bunkers)} if bunkers else {}
    return stays(report_of(ship=ship, log=log, **tables))[1]


@pytest.mark.parametrize(
    ("before", "after", "purpose", "cells", "is_call", "reason", "is_a_guess"),
    [
        (50000, 50000.003, "", {}, False, Reason.CARGO_UNCHANGED, True),
        (49987, 50000, "", {}, False, Reason.CARGO_UNCHANGED, True),
        (50040, 50013, "", {}, False, Reason.CARGO_RETYPED, True),
        (50000, 49700, "", {}, True, Reason.CARGO_WORKED, False),
        (50000, "", "", {}, True, Reason.CARGO_UNKNOWN, True),
        ("", "", "", {}, True, Reason.CARGO_UNKNOWN, True),
        (50000, 50000, "TakingBunkers", {}, False, Reason.ONLY_FUEL, False),
        (50000, "", "Bunkering", {}, False, Reason.ONLY_FUEL, False),
        (50000, 0, "TakingBunkers", {}, False, Reason.ONLY_FUEL, True),
        (50000, 0, "TakingBunkers", {"Time_Elapsed_Loading_Unloading": 9}, True, Reason.CARGO_WORKED, False),
        (50000, "", "Discharging;TakingBunkers", {}, True, Reason.CARGO_PURPOSE, False),
        (50000, "", "bunkers & loading", {}, True, Reason.CARGO_PURPOSE, False),
        (50000, 50000, "Loading stores", {}, False, Reason.OTHER_PURPOSE, False),
        (50000, 50000, "Waiting for loading", {}, False, Reason.OTHER_PURPOSE, False),
    ],
)
def test_each_stay_has_its_reason_and_says_if_it_is_a_guess(before, after, purpose, cells, is_call, reason, is_a_guess):
    stay = stop_with(before, after, purpose, **cells)
    assert (stay.is_cargo_call, stay.reason, bool(stay.guesses)) == (is_call, reason, is_a_guess)


def test_a_delivery_in_a_stay_with_the_same_cargo_says_that_only_fuel_was_taken():
    assert stop_with(50000, 50000, bunkers=[delivery(day(5), "HFO", 500)]).reason is Reason.ONLY_FUEL


@pytest.mark.parametrize(("passengers", "is_call"), [(2000, True), (0, False)])
def test_a_cruise_ships_day_in_port_is_a_call_if_she_has_passengers(passengers, is_call):
    log = at_bilbao(leaves=day(3, "22:00"), purpose="", cargo="", Passengers=passengers)
    log[0] |= {"Passengers": passengers, "Cargo_Mt": ""}
    assert stays(report_of(ship=CRUISE_SHIP, log=log))[1].is_cargo_call is is_call


def test_the_end_and_start_of_sea_passage_bound_a_stay_and_pilotage_is_part_of_the_voyage():
    log = [
        event(day(1), "BOSP", "GBIMM", "ESBIO", cargo=50000),
        event(day(3), "EOSP", "GBIMM", "ESBIO", nm=800, ME=50, cargo=50000),
        event(day(4), "Noon", "GBIMM", "ESBIO", nm=16, ME=1, AE=2.4, cargo=50000),
        event(day(5), "BOSP", "ESBIO", "NLRTM", nm=8, ME=0.5, AE=2.4, cargo=0),
        event(day(7), "EOSP", "ESBIO", "NLRTM", nm=760, ME=50, cargo=0),
    ]
    report = report_of(log=log)
    assert (stays(report)[1].start, stays(report)[1].end) == (datetime(2025, 3, 3, 14), datetime(2025, 3, 5, 11))
    assert Evidence.SEA_PASSAGE in stays(report)[1].evidence
    assert report.mrv["co2_t"]["in_port"] == pytest.approx(4.5 * MGO)
    assert report.mrv["distance_nm"] == pytest.approx(1584)
    assert report.mrv["transport_work"] == pytest.approx({"mass": 816 * 50000})


def daily(number, to, nm, hours, operation="", cargo=0):
    figures = {"Distance": nm, "Time_Elapsed_Sailing": hours, "Cargo_Mt": cargo}
    burnt = {"ME_Consumption_HFO": nm / 10, "AE_Consumption_MGO": 2}
    return {"Date_UTC": f"2025-03-{number:02}", "Voyage_To": to, "Operation": operation, **figures, **burnt}


DAYS = [
    daily(1, "CASABLANCA", 0, 0, "LOADING", 30000),
    daily(2, "ALGECIRAS OPL", 190, 16, cargo=30000),
    daily(2, "ALGECIRAS OPL", 0, 0, "BUNKERING", 30000),
    daily(3, "BARCELONNA", 290, 24, cargo=30000),
    daily(4, "GENOA", 230, 19, cargo=30000),
    daily(4, "BARCELONNA", 0, 0, "DISCHARGING", 30000),
    daily(5, "BARCELONNA", 0, 0, "DISCHARGING", 0),
    daily(6, "GENOA", 290, 24),
]


@pytest.mark.parametrize("order", [list, lambda rows: rows[::-1]], ids=["oldest first", "newest first"])
def test_a_sheet_of_days_with_a_destination_and_an_operation_gives_its_voyages(order):
    report = report_of(log=order(DAYS))
    assert [(stay.port, stay.is_cargo_call) for stay in stays(report)] == [
        ("MACAS", True),
        ("ESALG", False),
        ("ESBCN", True),
    ]
    assert [(voyage["from"], voyage["to"]) for voyage in report.mrv["voyages"]] == [
        ("MACAS", "ESBCN"),
        ("ESBCN", "ITGOA"),
    ]
    assert report.mrv["co2_t"]["arriving"] == pytest.approx(71 * HFO + 8 * MGO)
    assert report.mrv["time_at_sea_h"] == 16 + 24 + 19 + 24
    assert sorted(topics(report)) == ["time-assumed", "times"]


def test_a_column_that_may_hold_the_times_is_not_passed_over():
    assert ", Time_UTC:" in faults_of(log=[row | {"Uhrzeit": "12:00"} for row in DAYS])[0]


def test_a_stay_whose_two_events_are_both_forgotten_is_found_by_its_other_signs():
    log = at_bilbao(*berthed(4, 5, 6, 7, 8))
    log[2] = event(day(3), "Noon", "GBIMM", "ESBIO", nm=400, ME=25)
    log[-3] = event(day(9), "Noon", "ESBIO", "GBIMM", AE=2, cargo=0)
    report = report_of(log=log)
    assert report.mrv["co2_t"]["in_port"] == pytest.approx(12 * MGO)
    assert findings(report, "arrival-departure")
    assert report.as_dict()["standing"]["mrv"] == "doubtful"


def test_a_voyage_whose_departure_and_arrival_are_both_forgotten_is_not_time_in_port():
    log = at_bilbao(*berthed(4, 5, 6, 7, 8, 9))[:-3]
    log += [event(day(10), nm=400, ME=25), event(day(11), nm=400, ME=25), departure(day(12), "GBIMM", "", AE=2)]
    assert report_of(log=log).mrv["co2_t"]["departing"] == pytest.approx(50 * HFO)


def test_a_log_that_names_no_place_is_unusable_where_the_scope_matters():
    log = [at(day(number), Distance=300, ME_Consumption_HFO=25) for number in range(1, 9)]
    standing = report_of(log=log).as_dict()["standing"]
    assert (standing["mrv"], standing["eu_ets"], standing["dcs"]) == ("unusable", "unusable", "sound")

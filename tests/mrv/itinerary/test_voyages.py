"""Cutting the log into voyages and stays."""

import pytest

from tests.support.ships import SHARED, arrival, at, departure, event, findings, needs_shared, report_of

HFO, MGO = 3.114, 3.206
OFFSHORE = {"type": "offshore_ship"}


def ports(report):
    return [(voyage["from"], voyage["to"], voyage["category"]) for voyage in report.mrv["voyages"]]


def by_way_of(port, purpose, *in_port, arriving=None, **leaving):
    """Rotterdam to Miami, with 24 h and 2 t of MGO at a stop on the way."""
    return [
        departure("2025-03-01 00:00", "NLRTM", port, cargo=50000),
        arrival("2025-03-02 00:00", port, nm=250, ME=20, **(arriving or {})),
        *in_port,
        departure("2025-03-03 00:00", port, "USMIA", purpose, AE=2, **({"cargo": 50000} | leaving)),
        arrival("2025-03-15 00:00", "USMIA", nm=3800, ME=300),
    ]


def in_hamburg(*rows, **leaving):
    """A call from 2 to 3 March, between two voyages of 250 nm."""
    return [
        departure("2025-03-01 00:00", "NLRTM", "DEHAM", cargo=1000),
        arrival("2025-03-02 00:00", "DEHAM", nm=250, ME=20),
        *rows,
        departure("2025-03-03 00:00", "DEHAM", "NLRTM", **({"cargo": 1000, "AE": 2} | leaving)),
        arrival("2025-03-04 00:00", "NLRTM", nm=250, ME=20),
    ]


def passage(*rows, **leaving):
    """Two days from Rotterdam to Bilbao, of which the last interval has 300 nm and 25 t."""
    return [
        departure("2025-03-01 00:00", "NLRTM", "ESBIO", **({"cargo": 1000} | leaving)),
        *rows,
        arrival("2025-03-03 00:00", "ESBIO", nm=300, ME=25),
    ]


ONE_VOYAGE = [("NLRTM", "USMIA", "departing")]
TWO_VOYAGES = [("NLRTM", "FRLEH", "between"), ("FRLEH", "USMIA", "departing")]


def test_each_tonne_goes_to_one_category_and_foreign_trade_to_none():
    log = [
        departure("2025-03-01 00:00", "BRSSZ", "NLRTM", cargo=100, AE=99),
        arrival("2025-03-02 00:00", "NLRTM", nm=300, ME=10),
        departure("2025-03-03 00:00", "NLRTM", "DEHAM", cargo=200, AE=1),
        arrival("2025-03-04 00:00", "DEHAM", nm=250, ME=20),
        departure("2025-03-05 00:00", "DEHAM", "USNYC", cargo=300, AE=2),
        arrival("2025-03-06 00:00", "USNYC", nm=200, ME=40),
        departure("2025-03-07 00:00", "USNYC", "BRSSZ", cargo=400, AE=4),
        arrival("2025-03-08 00:00", "BRSSZ", nm=150, ME=80),
    ]
    mrv = report_of(log=log).mrv
    voyages = {"arriving": 10 * HFO, "between": 20 * HFO, "departing": 40 * HFO}
    assert mrv["co2_t"] == pytest.approx(
        {"total": 70 * HFO + 3 * MGO, **voyages, "in_port": 3 * MGO, "at_berth": 3 * MGO}
    )
    assert mrv["fuel_t"] == pytest.approx({"HFO": 70, "MGO": 3})
    assert (mrv["distance_nm"], mrv["time_at_sea_h"]) == (750, 72)
    assert mrv["transport_work"] == {"mass": 100 * 300 + 200 * 250 + 300 * 200}
    assert {voyage["category"]: voyage["co2_t"] for voyage in mrv["voyages"]} == pytest.approx(voyages)
    assert [mrv["voyages"][0][end] for end in ("departure", "arrival")] == ["2025-03-01T00:00Z", "2025-03-02T00:00Z"]


@needs_shared
def test_the_published_ovd_example_is_cut_into_its_legs_and_stays():
    log = (SHARED / "data/ovd/dnv_doc_example_la.csv").read_bytes()
    ledger = report_of(2017, files={"log.csv": log}).ledger

    stays, voyages, intervals = ledger.stays, ledger.voyages, ledger.intervals

    def segment(kind, number):
        is_inside = getattr(intervals, kind) == number
        entries = ledger.entries.take(is_inside[ledger.entries.interval])
        fuel_t = (entries.tonnes[entries.fuel == fuel].sum() for fuel in ("HFO", "MGO"))
        return intervals.hours[is_inside].sum(), intervals.distance_nm[is_inside].sum(), *fuel_t

    assert list(stays.port) == ["DEHAM", "NLRTM"]
    assert list(voyages.origin + voyages.destination) == ["DEHAMNLRTM", "NLRTMBEANR"]
    assert ledger.events.stated_h[0] == 19.5
    assert segment("stay", 0) == (0, 0, 0, 0)
    assert segment("voyage", 0) == pytest.approx((20.5, 208, 25.0, 0.6))
    assert segment("stay", 1) == pytest.approx((23, 0, 0, 0.7))
    assert segment("voyage", 1) == pytest.approx((8, 97, 11.6, 0.3))
    assert [set(intervals.cargo["mass"][intervals.voyage == leg]) for leg in (0, 1)] == [{32500}, {21000}]


@pytest.mark.parametrize("port", ["GBSOU", "FRLEH"])
def test_a_bunker_stop_does_not_end_the_voyage_and_its_fuel_is_the_voyages(port):
    report = report_of(log=by_way_of(port, "TakingBunkers"))
    assert ports(report) == ONE_VOYAGE
    assert report.mrv["co2_t"]["departing"] == pytest.approx(320 * HFO + 2 * MGO)
    assert report.mrv["co2_t"]["in_port"] == 0
    assert report.mrv["time_at_sea_h"] == 13 * 24
    assert report.mrv["transport_work"] == {"mass": 50000 * 4050}


@pytest.mark.parametrize(
    "purpose",
    ["TakingSupplies", "ChangingCrew", "Repair", "RepairInDryDock", "Refuge", "UnderGovernmentOrder", "3", "3;4;6"],
)
def test_a_stop_without_cargo_or_passengers_is_no_port_of_call(purpose):
    assert ports(report_of(log=by_way_of("FRLEH", purpose))) == ONE_VOYAGE


@pytest.mark.parametrize(
    "purpose",
    ["LoadingCargo", "UnloadingCargo", "PassengerMovement", "CruiseLeisureRecreation", "1", "TakingBunkers,17"],
)
def test_cargo_or_passengers_among_the_purposes_make_a_port_of_call(purpose):
    report = report_of(log=by_way_of("FRLEH", purpose))
    assert ports(report) == TWO_VOYAGES
    assert report.mrv["co2_t"]["in_port"] == pytest.approx(2 * MGO)


def test_a_crew_change_is_a_port_of_call_for_an_offshore_ship():
    assert ports(report_of(ship=OFFSHORE, log=by_way_of("FRLEH", "ChangingCrew"))) == TWO_VOYAGES


def test_several_stops_in_a_row_still_make_one_voyage():
    log = [
        *by_way_of("FRLEH", "Refuge")[:3],
        arrival("2025-03-06 00:00", "PTPDL", nm=1000, ME=80),
        departure("2025-03-07 00:00", "PTPDL", "USMIA", "TakingBunkers", AE=3),
        arrival("2025-03-15 00:00", "USMIA", nm=2800, ME=220),
    ]
    report = report_of(log=log)
    assert ports(report) == ONE_VOYAGE
    assert report.mrv["fuel_t"] == pytest.approx({"HFO": 320, "MGO": 5})


def test_a_bunker_stop_in_the_eea_does_not_bring_a_foreign_voyage_into_scope():
    log = [departure("2025-03-01 00:00", "GBFXT", "FRLEH", cargo=50000), *by_way_of("FRLEH", "TakingBunkers")[1:]]
    mrv = report_of(log=log).mrv
    assert (mrv["voyages"], mrv["co2_t"]["total"]) == ([], 0)


@pytest.mark.parametrize(
    ("leaving", "voyages"),
    [({}, ONE_VOYAGE), ({"cargo": 49700}, TWO_VOYAGES), ({"Time_Elapsed_Loading_Unloading": 5}, TWO_VOYAGES)],
)
def test_with_no_purpose_cargo_work_decides(leaving, voyages):
    assert ports(report_of(log=by_way_of("FRLEH", "", **leaving))) == voyages


def test_with_no_purpose_a_change_of_passengers_makes_a_port_of_call():
    log = by_way_of("FRLEH", "", Passengers=8)
    log[0]["Passengers"] = 12
    assert ports(report_of(log=log)) == TWO_VOYAGES


def test_a_wrong_cargo_on_the_arrival_row_makes_no_port_of_call():
    assert ports(report_of(log=by_way_of("FRLEH", "", arriving={"cargo": 5000}))) == ONE_VOYAGE


def test_a_discharge_entered_early_on_the_arrival_row_still_makes_a_port_of_call():
    assert ports(report_of(log=by_way_of("FRLEH", "", arriving={"cargo": 0}, cargo=0))) == TWO_VOYAGES


@pytest.mark.parametrize("counted", ["2025-03-03 00:00", "2025-03-02 23:00"])
def test_with_no_purpose_a_change_in_the_cargo_table_makes_a_port_of_call(counted):
    ship = {"type": "ro_ro_ship", "plan": {"cargo": "units", "default_weights_t": {"trailer": 24}}}
    cargo = [at("2025-03-01 00:00", Kind="trailer", Count=100), at(counted, Kind="trailer", Count=60)]
    assert ports(report_of(ship=ship, log=by_way_of("FRLEH", ""), cargo=cargo)) == TWO_VOYAGES


def test_the_purpose_overrules_a_change_of_cargo_with_a_finding():
    report = report_of(log=by_way_of("FRLEH", "TakingBunkers", cargo=40000))
    assert ports(report) == ONE_VOYAGE
    assert findings(report, "purpose-of-call")


@pytest.mark.parametrize(("column", "hours"), [("Time_Elapsed_Anchoring", 38), ("Time_Elapsed_Drifting", 48)])
def test_anchoring_is_not_time_at_sea_but_drifting_is_and_both_burn_voyage_fuel(column, hours):
    mrv = report_of(log=passage(event("2025-03-02 00:00", nm=170, ME=14, AE=1, **{column: 10}))).mrv
    assert (mrv["time_at_sea_h"], mrv["distance_nm"]) == (hours, 470)
    assert mrv["co2_t"]["between"] == pytest.approx(39 * HFO + MGO)


def test_anchoring_in_a_stop_is_not_taken_off_twice():
    mrv = report_of(log=by_way_of("FRLEH", "TakingBunkers", Time_Elapsed_Anchoring=24)).mrv
    assert mrv["time_at_sea_h"] == 13 * 24


def test_hours_come_from_the_clock():
    mrv = report_of(log=passage(event("2025-03-02 00:00", nm=300, ME=25, Time_Since_Previous_Report=20))).mrv
    assert mrv["time_at_sea_h"] == 48


def test_a_later_row_with_the_same_time_replaces_the_earlier():
    rows = event("2025-03-02 00:00", nm=200, ME=90), event("2025-03-02 00:00", nm=310, ME=26)
    mrv = report_of(log=passage(*rows)).mrv
    assert (mrv["distance_nm"], mrv["fuel_t"]) == (610, {"HFO": 51})


def test_moving_in_port_is_not_at_berth_and_adds_no_distance():
    mrv = report_of(log=in_hamburg(nm=4, ME=1, AE=2.4, Time_Elapsed_Maneuvering=2)).mrv
    assert mrv["co2_t"]["in_port"] == pytest.approx(1 * HFO + 2.4 * MGO)
    assert mrv["co2_t"]["at_berth"] == pytest.approx(2.4 * 22 / 24 * MGO)
    assert (mrv["distance_nm"], mrv["time_at_sea_h"], mrv["transport_work"]) == (500, 48, {"mass": 500 * 1000})


def test_a_shift_with_no_manoeuvring_hours_counts_whole():
    shift = event("2025-03-02 10:00", "BeginOfShifting", AE=1), event("2025-03-02 12:00", "EndOfShifting", AE=0.5)
    co2_t = report_of(log=in_hamburg(*shift)).mrv["co2_t"]
    assert (co2_t["in_port"], co2_t["at_berth"]) == pytest.approx((3.5 * MGO, 3 * MGO))


def test_warming_the_main_engine_alongside_is_at_berth():
    assert report_of(log=in_hamburg(ME=0.5)).mrv["co2_t"]["at_berth"] == pytest.approx(0.5 * HFO + 2 * MGO)


def test_going_out_to_clean_tanks_and_returning_is_movement_in_port():
    mrv = report_of(log=in_hamburg(event("2025-03-02 12:00", nm=80, ME=6, AE=1, Time_Elapsed_Maneuvering=12))).mrv
    assert (mrv["co2_t"]["in_port"], mrv["co2_t"]["at_berth"]) == pytest.approx((6 * HFO + 3 * MGO, 2 * MGO))
    assert (mrv["distance_nm"], mrv["time_at_sea_h"]) == (500, 48)


def test_cleaning_tanks_on_passage_is_part_of_the_voyage():
    cleaning = event("2025-03-02 00:00", "Tank cleaning", nm=60, ME=5, Boiler_Consumption_HFO=4)
    mrv = report_of(log=passage(cleaning)).mrv
    assert (mrv["distance_nm"], mrv["time_at_sea_h"], mrv["co2_t"]["between"]) == pytest.approx((360, 48, 34 * HFO))


def test_a_transfer_outside_houston_leaves_one_voyage_to_korea():
    log = [
        departure("2025-03-01 00:00", "NLRTM", "KRUSN", cargo=80000),
        event("2025-03-17 00:00", "STS", nm=5000, ME=400, cargo=30000, Time_Elapsed_Anchoring=20),
        arrival("2025-04-16 00:00", "KRUSN", nm=9600, ME=700),
    ]
    report = report_of(log=log)
    assert ports(report) == [("NLRTM", "KRUSN", "departing")]
    assert report.mrv["co2_t"]["total"] == pytest.approx(1100 * HFO)
    assert report.mrv["transport_work"] == {"mass": 80000 * 5000 + 30000 * 9600}
    assert report.mrv["time_at_sea_h"] == 46 * 24 - 20


def test_a_transfer_within_houston_ends_the_voyage_there():
    log = [
        departure("2025-03-01 00:00", "NLRTM", "USHOU", cargo=80000),
        arrival("2025-03-16 00:00", "USHOU", nm=5000, ME=400),
        event("2025-03-16 20:00", "STS", AE=2, cargo=30000),
        departure("2025-03-17 00:00", "USHOU", "KRUSN", "", AE=1, cargo=30000),
        arrival("2025-04-16 00:00", "KRUSN", nm=9600, ME=700),
    ]
    report = report_of(log=log)
    assert ports(report) == [("NLRTM", "USHOU", "departing")]
    assert report.mrv["co2_t"]["total"] == pytest.approx(400 * HFO)


def test_ice_is_a_part_of_distance_and_time():
    mrv = report_of(log=passage(event("2025-03-02 00:00", nm=200, ME=25, Distance_Ice=80, Time_Elapsed_Ice=12))).mrv
    assert (mrv["distance_nm"], mrv["distance_in_ice_nm"]) == (500, 80)
    assert (mrv["time_at_sea_h"], mrv["time_in_ice_h"]) == (48, 12)


def test_ice_that_is_not_reported_is_not_zero():
    mrv = report_of(log=passage()).mrv
    assert (mrv["distance_in_ice_nm"], mrv["time_in_ice_h"]) == (None, None)


@pytest.mark.parametrize(
    ("kind", "cargo", "tonnes"),
    [
        ("maiden", 0, 0),
        ("breaker", 0, 0),
        ("maiden", 1000, 25),
        ("one way", 0, 25),
        ("icebreaker convoy", 0, 25),
        ("ballast leg, scrap trade", 0, 25),
    ],
)
def test_only_an_empty_voyage_from_the_yard_or_to_the_breaker_is_left_out(kind, cargo, tonnes):
    assert report_of(log=passage(Voyage_Type=kind, cargo=cargo)).mrv["co2_t"]["total"] == pytest.approx(tonnes * HFO)


def test_an_emergency_is_not_deducted():
    mrv = report_of(log=passage(event("2025-03-02 00:00", nm=100, ME=10, Offhire_Reasons="Emergency"))).mrv
    assert mrv["fuel_t"] == {"HFO": 35}


def test_without_an_arrival_the_leg_ends_with_its_distance():
    log = in_hamburg()
    log[1] = event("2025-03-02 00:00", nm=250, ME=20)
    report = report_of(log=log)
    assert ports(report) == [("NLRTM", "DEHAM", "between"), ("DEHAM", "NLRTM", "between")]
    assert (report.mrv["time_at_sea_h"], report.mrv["co2_t"]["in_port"]) == pytest.approx((48, 2 * MGO))
    assert findings(report, "arrival-departure")


def test_without_a_departure_the_leg_begins_with_its_distance():
    log = in_hamburg()
    log[2] = event("2025-03-03 00:00", AE=2, Time_Elapsed_Loading_Unloading=20)
    report = report_of(log=log)
    assert ports(report) == [("NLRTM", "DEHAM", "between"), ("DEHAM", "NLRTM", "between")]
    assert (report.mrv["time_at_sea_h"], report.mrv["co2_t"]["in_port"]) == pytest.approx((48, 2 * MGO))
    assert findings(report, "arrival-departure")


def test_without_a_departure_a_ship_that_sails_on_empty_has_made_a_call():
    log = by_way_of("FRLEH", "", arriving={"cargo": 50000})
    log[2] = event("2025-03-03 00:00", AE=2)
    log[3]["Cargo_Mt"] = 0
    report = report_of(log=log)
    assert (ports(report), report.mrv["transport_work"]) == (TWO_VOYAGES, {"mass": 50000 * 250})


def test_bunkering_after_cargo_work_in_the_same_port_leaves_it_a_port_of_call():
    first_berth = departure("2025-03-02 18:00", "FRLEH", "USMIA", "UnloadingCargo", AE=1, cargo=20000)
    assert ports(report_of(log=by_way_of("FRLEH", "TakingBunkers", first_berth, cargo=20000))) == TWO_VOYAGES


def test_the_arrival_decides_between_two_names_for_a_stay():
    log = by_way_of("FRLEH", "LoadingCargo")
    log[2]["Voyage_From"] = "GBSOU"
    report = report_of(log=log)
    assert ports(report) == TWO_VOYAGES
    assert findings(report, "port-sequence")


def test_the_port_reached_counts_and_not_the_one_announced():
    log = [departure("2025-03-01 00:00", "NLRTM", "USNYC", cargo=0), arrival("2025-03-02 00:00", "DEHAM", nm=9, ME=1)]
    assert ports(report_of(log=log)) == [("NLRTM", "DEHAM", "between")]


@pytest.mark.parametrize(
    ("announced", "last_row", "voyage"),
    [
        ("USNYC", {}, ("NLRTM", "USNYC", "departing")),
        ("USNYC", {"destination": "ESBIO"}, ("NLRTM", "ESBIO", "between")),
        ("GIGIB", {"Next_Port_of_Call": "ITGOA"}, ("NLRTM", "ITGOA", "between")),
        ("", {}, ("NLRTM", None, "between")),
    ],
)
def test_an_unfinished_voyage_goes_where_it_was_last_bound(announced, last_row, voyage):
    leaving = departure("2025-03-01 00:00", "NLRTM", announced, cargo=0)
    report = report_of(log=[leaving, event("2025-03-02 00:00", nm=300, ME=25, **last_row)])
    assert ports(report) == [voyage]
    assert report.mrv["voyages"][0]["arrival"] is None
    assert [finding.severity for finding in findings(report, "voyage-unfinished")] == ["warning"]


@pytest.mark.parametrize(("cells", "origin"), [({}, "GIGIB"), ({"Previous_Port_of_Call": "EGALY"}, "EGALY")])
def test_records_that_open_at_sea_name_where_the_voyage_came_from(cells, origin):
    log = [event("2025-03-02 00:00", "Noon", "GIGIB", "ESBIO", cargo=0, **cells), passage()[-1]]
    report = report_of(log=log)
    assert ports(report) == [(origin, "ESBIO", "arriving")]
    assert findings(report, "voyage-start-unknown")


@pytest.mark.parametrize("name", ["Noon", "Arrival", "Departure", "STS"])
def test_a_log_of_one_row_gives_an_empty_report(name):
    report = report_of(log=[event("2025-03-01 00:00", name, "NLRTM", "DEHAM", nm=100, ME=10)])
    assert (report.mrv["co2_t"]["total"], report.mrv["distance_nm"], report.mrv["voyages"]) == (0, 0, [])
    assert findings(report, "no-records")


@pytest.mark.parametrize("first", ["Noon", "Arrival", "Departure", "STS"])
@pytest.mark.parametrize("second", ["Noon", "Arrival", "Departure", "STS"])
def test_any_two_rows_within_the_eea_keep_the_fuel_between_them(first, second):
    log = [
        event("2025-03-01 00:00", first, "NLRTM", "DEHAM", AE=9),
        event("2025-03-02 00:00", second, "DEHAM", "BEANR", AE=2),
    ]
    assert report_of(log=log).mrv["co2_t"]["total"] == pytest.approx(2 * MGO)


def test_a_log_with_no_port_at_all_is_taken_to_be_in_scope():
    report = report_of(log=[event("2025-03-01 00:00"), event("2025-03-02 00:00", nm=300, ME=25)])
    assert ports(report) == [(None, None, "between")]
    assert report.mrv["co2_t"]["total"] == pytest.approx(25 * HFO)


def test_a_stay_in_no_named_port_is_taken_to_be_in_the_eea_and_asked_about():
    report = report_of(log=[departure("2025-03-01 00:00", "NLRTM", ""), arrival("2025-03-02 00:00", "", nm=9, ME=1)])
    assert ports(report) == [("NLRTM", None, "between")]
    assert "port" in [question.topic for question in report.questions]

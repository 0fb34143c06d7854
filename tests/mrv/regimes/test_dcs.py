import json
from datetime import date

import pytest
from pytest import approx

from mrv.law import current_law
from mrv.records.folder import read_folder
from mrv.regimes import cii, dcs
from mrv.report import make_report, reporting_period
from tests.support.imo import assert_sums_open, checked, one_voyage, rows_of, section
from tests.support.schedules import by_schedule, there_and_back
from tests.support.ships import SHARED, SOURCES, arrival, at, departure, event, findings, needs_shared, plan_files
from tests.support.trading import trade

PASSAGE = [
    departure("2026-03-01 00:00", "BRSSZ", "USHOU", cargo=1000),
    event("2026-03-01 02:00", "BOSP", nm=10, ME=1, AE=0.2),
    event("2026-03-02 02:00", nm=300, ME=20, AE=2, Boiler_Consumption_MGO=0.5),
    event("2026-03-02 12:00", "EOSP", nm=120, ME=9, AE=1),
    arrival("2026-03-02 18:00", "USHOU", nm=8, ME=0.5, AE=0.6, Time_Elapsed_Anchoring=4),
    event("2026-03-03 00:00", nm=2, ME=0.1, AE=0.7, Boiler_Consumption_MGO=1, IGG_Consumption_MGO=0.3),
    departure("2026-03-04 00:00", "USHOU", "BRSSZ", cargo=0, AE=0, Shore_Side_Electricity_Reception=9000),
]


def by_fuel(figures):
    return {line["fuel"]: line for line in figures["fuels"]}


def test_all_fuel_and_distance_count_wherever_the_ship_is():
    figures = section("dcs", 2026, log=PASSAGE)
    assert figures["fuel_t"] == approx({"HFO": 30.6, "MGO": 6.3})
    assert figures["distance_nm"] == 440
    assert figures["shore_power_kwh"] == 9000


def test_fuel_is_split_by_consumer_and_by_sea_passage():
    figures = section("dcs", 2026, log=PASSAGE)
    gas_oil = by_fuel(figures)["MGO"]
    assert list(gas_oil["by_consumer_t"].values()) == approx([0, 4.5, 1.5, 0.3])
    assert list(gas_oil["not_under_way_t"].values()) == approx([0, 1.5, 1, 0.3])
    assert by_fuel(figures)["HFO"]["not_under_way_t"]["main_engines"] == approx(1.6)
    assert (figures["hours_under_way"], figures["hours_under_way_inferred"]) == (34, 0)


def test_the_tables_show_the_same_figures():
    outcome = checked(2026, log=PASSAGE).outcomes["dcs"]
    assert rows_of(outcome, "Fuel not under way")["Total"] == approx([1.6, 1.5, 1, 0.3, 4.4])
    assert rows_of(outcome, "Fuel")["Heavy fuel oil"] == ["Heavy fuel oil", "1: delivery notes", approx(30.6)]
    assert rows_of(outcome, "Carbon intensity")["Indicator"] == ["AER"]


@pytest.mark.parametrize(("begin", "end"), [("FAOP", "EndOfSeaPassage"), ("Begin of sea passage", "eosp")])
def test_a_sea_passage_is_known_by_any_of_its_names(begin, end):
    log = [row | {"Event": {"BOSP": begin, "EOSP": end}.get(row["Event"], row["Event"])} for row in PASSAGE]
    assert section("dcs", 2026, log=log)["hours_under_way"] == 34


def test_a_leg_without_marks_is_under_way_while_it_sails():
    report = checked(2026, log=one_voyage(2026, {"Time_Elapsed_Sailing": 18}, {"Time_Elapsed_Anchoring": 12}))
    figures = report.as_dict()["dcs"]
    assert figures["hours_under_way"] == figures["hours_under_way_inferred"] == 30
    assert by_fuel(figures)["HFO"]["not_under_way_t"]["main_engines"] == 0
    assert by_fuel(figures)["MGO"]["not_under_way_t"]["auxiliary_engines"] == approx(0.5 + 1 + 2)
    assert len(findings(report, "dcs-under-way")) == 1


def test_a_missing_end_of_passage_does_not_run_on_into_port():
    figures = section("dcs", 2026, log=[row | {"Event": "Noon"} if row["Event"] == "EOSP" else row for row in PASSAGE])
    assert figures["hours_under_way"] == figures["hours_under_way_inferred"] == 36


def test_records_may_begin_or_end_in_mid_passage():
    for log, hours in ((PASSAGE[2:], 10), (PASSAGE[:3], 24)):
        figures = section("dcs", 2026, log=log)
        assert (figures["hours_under_way"], figures["hours_under_way_inferred"]) == (hours, 0)


def test_new_year_splits_a_voyage_even_where_eu_mrv_does_not():
    log = [
        departure("2022-12-31 18:00", "NLRTM", "DEHAM", cargo=1000),
        arrival("2023-01-01 18:00", "DEHAM", nm=240, ME=20, AE=2),
    ]
    before, after = (section("dcs", year, log=log) for year in (2022, 2023))
    assert (before["fuel_t"]["HFO"], before["distance_nm"]) == approx((5, 60))
    assert (after["fuel_t"]["HFO"], after["distance_nm"]) == approx((15, 180))


def test_the_parts_of_a_year_add_up_to_it():
    cut = "2026-03-01 14:00"
    parts = [section("dcs", 2026, log=PASSAGE, **period) for period in ({"end": cut}, {"start": cut})]
    assert [part["distance_nm"] for part in parts] == approx([160, 280])
    assert sum(part["fuel_t"]["HFO"] for part in parts) == approx(30.6)
    assert sum(part["hours_under_way"] for part in parts) == approx(34)


def test_a_period_with_no_records_has_no_fuel_and_no_index():
    report = checked(2024, log=one_voyage(2025)).as_dict()
    assert report["dcs"]["fuel_t"] == {}
    assert (report["cii"]["attained"], report["eeoi"]["value"]) == (None, None)


@pytest.mark.parametrize(
    ("year", "ship", "reason"),
    [
        (2018, {}, "year 2019"),
        (2025, {"gross_tonnage": 4999}, "5000 GT"),
        (2025, {"excluded_as": "warship"}, "warship"),
        (2025, {"marpol": {"exempt_as": "domestic_ship"}}, "domestic_ship"),
    ],
)
def test_a_ship_that_is_not_covered_is_told_why(year, ship, reason):
    assert reason in checked(year, ship=ship).not_covered["dcs"]


@pytest.mark.parametrize("ship", [{"gross_tonnage": 5000}, {"excluded_as": "fishing_ship", "type": "other"}])
def test_dcs_covers_ships_that_eu_mrv_leaves_out(ship):
    report = checked(2019, ship=ship).as_dict()
    assert report["mrv"] is None
    assert report["dcs"]["fuel_t"] == {"HFO": 50, "MGO": 6}


@pytest.mark.parametrize(
    ("year", "early", "required"), [(2024, True, False), (2025, False, False), (2025, True, True), (2026, False, True)]
)
def test_the_detail_is_required_from_2026_or_where_the_flag_is_early(year, early, required):
    assert section("dcs", year, ship={"marpol": {"early_dcs_detail": early}})["detail_required"] is required


@pytest.mark.parametrize(
    ("kind", "cargo", "work"),
    [
        ("bulk_carrier", {}, {"mass": 50000}),
        ("general_cargo_ship", {"Deadweight_Carried": 52000}, {"mass": 50000}),
        ("container_ship", {"Cargo_Total_TEU": 4000}, {"mass": 50000, "teu": 4000}),
        ("cruise_ship", {"Passengers": 900}, {"passengers": 900}),
        ("ro_pax_ship", {"Passengers": 900}, {"passengers": 900, "mass": 50000}),
        ("offshore_ship", {}, {}),
    ],
)
def test_transport_work_is_in_the_units_of_the_ships_type(kind, cargo, work):
    log = one_voyage(leaves=cargo, port={"nm": 3})
    figures = section("dcs", ship={"type": kind}, log=log)
    assert figures["transport_work"] == {measure: amount * 600 for measure, amount in work.items()}


def test_containers_listed_by_size_give_teu_miles():
    cargo = [at("2025-03-01 00:00", Kind="40ft", Count=100), at("2025-03-01 00:00", Kind="20ft_empty", Count=50)]
    figures = section("dcs", ship={"type": "container_ship", "plan": {"cargo": "teu"}}, cargo=cargo)
    assert figures["transport_work"]["teu"] == 250 * 600


def test_containers_listed_on_the_day_of_an_estimated_departure_count_as_in_eu_mrv():
    days = [("NLRTM", "ESBIO", 0), ("NLRTM", "ESBIO", 300), ("NLRTM", "ESBIO", 0), ("NLRTM", "ESBIO", 0)]
    days += [("ESBIO", "PTSIE", 150), ("ESBIO", "PTSIE", 300), ("ESBIO", "PTSIE", 0), ("ESBIO", "PTSIE", 0)]
    log = [
        event(f"2025-03-{day:02} 12:00", "Noon", origin, destination, nm=nm, ME=nm / 12, AE=2)
        for day, (origin, destination, nm) in enumerate(days, start=1)
    ]
    # The ship leaves Bilbao at about midnight, and the list has the time of the next noon report.
    cargo = [at("2025-03-05 12:00", Kind="20ft", Count=100)]
    report = checked(ship={"type": "container_ship", "plan": {"cargo": "teu"}}, log=log, cargo=cargo)
    assert report.mrv["transport_work"]["mass"] == approx(100 * 12 * 450)
    assert report.as_dict()["dcs"]["transport_work"]["teu"] == approx(100 * 450)


def test_an_lng_carriers_tonne_miles_are_what_it_lands_at_its_density():
    leaves = {"cargo": "", "Cargo_M3": 150000, "Cargo_Density": 0.45}
    log = one_voyage(leaves=leaves, second={"Cargo_M3": 149000}, port={"cargo": "", "Cargo_M3": 4000})
    figures = section("dcs", ship={"type": "lng_carrier"}, log=log)
    assert figures["transport_work"] == {"mass": approx(145000 * 0.45 * 600)}


def test_what_is_not_reported_is_not_zero():
    report = checked(
        2026, ship={"type": "container_ship", "sources": [SOURCES[0], {"id": "AE", "kind": "auxiliary_engine"}]}
    )
    figures = report.as_dict()["dcs"]
    assert figures["transport_work"]["teu"] is figures["shore_power_kwh"] is None
    assert figures["distance_without_cargo_nm"] == {"mass": 0, "teu": 600}
    assert (figures["ship"]["main_power_kw"], figures["ship"]["auxiliary_power_kw"]) == (9930, None)
    assert [finding.subject for finding in findings(report, "dcs-transport-work")] == ["teu"]


@pytest.mark.parametrize(("small_kw", "total_kw"), [(130, 1800), (131, 1931)])
def test_auxiliary_engines_count_above_130_kw(small_kw, total_kw):
    sources = [*SOURCES, {"id": "Emergency", "kind": "auxiliary_engine", "power_kw": small_kw}]
    assert section("dcs", ship={"sources": sources})["ship"]["auxiliary_power_kw"] == total_kw


def test_movement_in_one_of_the_eu_s_transhipment_ports_is_no_transport_work():
    log = trade("2025-03-01", "CNSHA", "MAPTM", "NLRTM", in_port={1: {"AE": 10, "nm": 3}})
    figures = section("dcs", ship={"type": "container_ship"}, log=log)
    assert (figures["distance_nm"], figures["transport_work"]["mass"]) == (1203, 1000 * 1200)


def test_a_schedule_does_not_stand_in_for_the_logs_distance():
    report = by_schedule(there_and_back())
    figures = report.as_dict()
    assert figures["dcs"]["fuel_t"] == approx({"HFO": 3650, "MGO": 730})
    assert figures["dcs"]["distance_nm"] is figures["dcs"]["hours_under_way"] is figures["cii"]["rating"] is None
    assert figures["eeoi"]["transport_work"] is None
    assert findings(report, "dcs-distance")
    for key in ("dcs", "cii", "eeoi"):
        assert_sums_open(report.outcomes[key])


def test_a_log_of_one_row_gives_an_empty_data_set():
    assert section("dcs", log=one_voyage()[:1])["fuels"] == []


def test_a_bunker_stop_leaves_the_cargo_on_board():
    log = [
        *one_voyage()[:3],
        departure("2025-03-04 00:00", "USHOU", "USNYC", "TakingBunkers", AE=2),
        arrival("2025-03-05 00:00", "USNYC", nm=100, ME=9, AE=2),
    ]
    figures = section("dcs", ship={"type": "general_cargo_ship"}, log=log)
    assert (figures["transport_work"], figures["laden_distance_nm"]) == ({"mass": 50000 * 700}, 700)


def test_each_plan_in_force_names_its_method():
    files = plan_files(("2025-01-01", {}), ("2025-03-02", {"plan": {"method": "B"}}))
    methods = by_fuel(section("dcs", files=files))["HFO"]["methods"]
    assert methods == [{"method": "A", "number": 1}, {"method": "B", "number": 3}]


def test_the_data_are_due_in_march_and_the_statement_in_may():
    assert [deadline.day for deadline in dcs.deadlines(2019, current_law())] == [date(2020, 3, 31), date(2020, 5, 31)]
    assert [deadline.day for deadline in cii.deadlines(2023, current_law())] == [date(2024, 3, 31)]
    assert dcs.deadlines(2018, current_law()) == cii.deadlines(2022, current_law()) == []


@needs_shared
@pytest.mark.parametrize("case", ["lng-2026-ctms", "general-cargo-2023-method-a"])
def test_a_simulated_year_gives_its_known_figures(case):
    folder = SHARED / "cases" / case
    expected = json.loads((folder / "expected.json").read_text())
    report = make_report(read_folder(folder), reporting_period(expected["year"]))
    for key in ("dcs", "cii"):
        assert_sums_open(report.outcomes[key])
        for name, value in expected[key].items():
            assert report.outcomes[key].figures[name] == (value if name == "rating" else approx(value, rel=1e-5))

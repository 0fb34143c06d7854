"""What the forms on board ask of each kind of ship."""

from datetime import UTC, datetime

import pytest

from fleet.access import access_to
from tests.support.board import BIOFUEL, BOARD, ENGINES, EVENTS, GAS_ENGINES, METERS, SAILED, Officer
from tests.support.ships import at, delivery
from tests.support.stored import IMO, person, sell_ship
from tests.support.web import text_of

pytestmark = pytest.mark.django_db


def fuel_fields(names):
    return {name for name in names if "_Consumption" in name or name.endswith("_ROB")}


def choices(field):
    return [value for value, _ in field.choices if value]


@pytest.mark.parametrize(
    ("kind", "extra_forms"),
    [("A", []), ("B", ["soundings"]), ("C", ["meters"]), ("D", ["exhaust"]), ("LNG", ["survey"])],
)
def test_a_ship_has_only_the_forms_that_its_method_needs(kind, extra_forms):
    client = Officer(kind).client
    of_instruments = ["outage", "calibration"] if kind in ("B", "C", "D") else []
    assert [form["kind"] for form in client.get(BOARD).context["kinds"]] == [*EVENTS, *extra_forms, *of_instruments]
    others = ("soundings", "meters", "exhaust", "survey")
    assert [form for form in others if client.get(f"{BOARD}{form}/").status_code != 404] == extra_forms


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        ("A", {"ME_Consumption_HFO", "AE_Consumption_MGO", "HFO_ROB", "MGO_ROB"}),
        ("B", {"ME_Consumption_HFO", "AE_Consumption_MGO"}),
        ("C", set()),
        ("D", set()),
        ("LNG", {"ME_Consumption_LNG", "AE_Consumption_MGO", "MGO_ROB"}),
    ],
)
def test_events_ask_only_for_the_fuel_that_the_method_takes_from_the_log(kind, fields):
    officer = Officer(kind, log=[])
    assert [fuel_fields(officer.asked(form)) for form in EVENTS[:4]] == [fields] * 4


def test_a_source_without_a_meter_is_still_logged():
    officer = Officer("C", ship={"meters": METERS[:1]})
    assert fuel_fields(officer.asked("noon")) == {"AE_Consumption_MGO"}
    assert officer.state()["measured"] == ["HFO"]


def test_method_a_as_a_back_up_needs_its_stocktakes():
    officer = Officer("C", ship={"plan": {"method": "C", "backup_method": "A"}})
    assert fuel_fields(officer.asked("arrival")) == {"HFO_ROB", "MGO_ROB"}


def test_a_biofuel_that_is_logged_by_delivery_note_is_asked_for_so():
    form = Officer(**BIOFUEL).form("noon")
    assert {"ME_Consumption", "BDN_ROB"} < fuel_fields(form.fields)
    assert not [name for name in form.fields if "BIO" in name]
    assert choices(form.fields["ME_Fuel_BDN"]) == ["BIO-1"]


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        ("A", {"Cargo_Mt"}),
        ("LNG", {"Cargo_M3"}),
        ("ro-pax", {"Passengers", "truck-Count", "car-Count"}),
        ("TEU", {"Cargo_Total_TEU", "Cargo_Total_Full_TEU"}),
        ("deadweight", {"Cargo_Mt", "Deadweight_Carried", "Draft_Displacement_Actual"}),
    ],
)
def test_a_departure_asks_for_cargo_as_the_plan_counts_it(kind, fields):
    marks = ("Cargo", "Passengers", "Count", "Deadweight", "Displacement")
    assert {name for name in Officer(kind).asked("departure") if any(mark in name for mark in marks)} == fields


def test_only_the_ships_own_fuels_can_be_bunkered():
    assert choices(Officer().form("bunkering").fields["Fuel_Type"]) == ["HFO", "MGO"]


def test_each_tank_is_read_as_its_table_is_made():
    asked = Officer("B").asked("soundings")
    assert {name for name in asked if name.endswith(("ing_cm", "age_cm"))} == {"T1-Sounding_cm", "T2-Ullage_cm"}
    assert asked & {"Trim_m", "List_deg"} == {"Trim_m"}


def test_only_a_volume_meter_needs_temperature_and_density():
    form = Officer("C").form("meters")
    assert {name for name in form.fields if name.endswith(("_C", "15dg"))} == {"M1-Temperature_C", "M1-Density_At_15dg"}
    assert [choices(form.fields[f"{meter}-Fuel_Type"]) for meter in ("M1", "M2")] == [["HFO"], ["MGO"]]


def test_a_source_that_measures_one_gas_is_asked_for_that_gas():
    officer = Officer(ship={"sources": [GAS_ENGINES[0] | {"measured_gases": ["ch4"]}, ENGINES[1]]})
    assert {name for name in officer.asked("exhaust") if name.endswith(("CO2_pct", "_ppm"))} == {"ME-CH4_ppm"}


@pytest.mark.parametrize(
    ("ship", "lack"), [({"sources": None}, "emission source"), ({"plan": {"method": "B"}}, "no tanks")]
)
def test_the_board_says_what_the_set_up_lacks(ship, lack):
    page = text_of(Officer(ship=ship, log=[]).client.get(BOARD))
    assert lack in page
    assert "Ask the office" in page


def test_readings_are_offered_the_time_of_the_event_before_them():
    log = [SAILED[0] | {"Date_Local": "2025-03-01", "Time_Local": "17:30"}]
    reading = at("2025-02-28 12:00", Meter="M2", Fuel_Type="MGO", Reading=5000)
    form = Officer("C", log=log, meters=[reading]).form("meters")
    assert [str(form[name].value()) for name in ("date", "time", "offset")] == ["2025-03-01", "17:30", "330"]


def test_a_buyers_forms_carry_no_report_that_it_may_not_read():
    officer = Officer(bunkers=[delivery("2025-03-01 08:00", "HFO", 500)])
    assert all(officer.state()[name] for name in ("events", "deliveries"))
    buyer = person("office", "buyer", company="Buyer")
    sell_ship(access_to(person("office"), IMO), at=datetime(2026, 1, 5, tzinfo=UTC), to="Buyer", reason="Sold")
    officer.client.force_login(buyer)
    assert not any(officer.state()[name] for name in ("events", "deliveries"))

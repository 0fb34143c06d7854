"""Noon reports, departures and arrivals, typed into the forms."""

import re
from datetime import datetime

import pytest

from tests.support.board import BIOFUEL, BOARD, NOON, SAILED, Officer
from tests.support.ships import event
from tests.support.stored import person
from voyages.board.ship_time import latest_noon
from voyages.store.latest import latest_records

pytestmark = pytest.mark.django_db

DAY_2, DAY_3 = "2025-03-02 1200", "2025-03-03 1200"
LEAVING = {
    "Voyage_From": "NLRTM",
    "Voyage_To": "ESALG",
    "Purposes_Of_Call": ["LoadingCargo"],
    "HFO_ROB": "1000",
    "MGO_ROB": "200",
}
JSON = {"Accept": "application/json"}


def last_hours(officer):
    officer.ship.refresh_from_db()
    *_, before, last = latest_records(officer.ship).ledger.events.time.tolist()
    return (last - before).total_seconds() / 3600


@pytest.mark.parametrize(
    ("before_min", "when", "offset_min", "hours"),
    [
        pytest.param(0, DAY_3, 60, 23, id="clocks advanced"),
        pytest.param(0, DAY_3, -60, 25, id="clocks retarded"),
        pytest.param(300, DAY_3, 330, 23.5, id="half-hour zone"),
        pytest.param(720, DAY_2, -720, 24, id="eastward over the date line"),
        pytest.param(-720, "2025-03-04 1200", 720, 24, id="westward over the date line"),
    ],
)
def test_a_day_is_as_long_as_the_ships_clock_makes_it(before_min, when, offset_min, hours):
    officer = Officer()
    officer.send("noon", DAY_2, before_min, **NOON | {"Distance": "144", "ME_Consumption_HFO": "12"})
    officer.send("noon", when, offset_min, **NOON)
    assert last_hours(officer) == hours
    assert officer.form("noon")["offset"].value() == offset_min


def test_ships_time_is_stored_as_utc_and_midnight_may_be_2400():
    officer = Officer()
    officer.send("noon", "2025-03-02 2400", 330, **NOON)
    stored = officer.cells("log")[-1]
    assert [stored[name] for name in ("Date_UTC", "Time_UTC")] == ["2025-03-02", "18:30"]
    assert [stored[name] for name in ("Date_Local", "Time_Local")] == ["2025-03-03", "00:00"]


@pytest.mark.parametrize(("now", "day"), [("03-02 00:59", 1), ("03-02 01:00", 2), ("03-02 23:00", 2)])
def test_the_noon_that_is_offered_is_the_last_by_the_ships_clock_or_within_the_hour(now, day):
    assert latest_noon(datetime.fromisoformat(f"2025-{now}"), 600) == datetime(2025, 3, day, 12)


@pytest.mark.parametrize(("first", "second"), [("0 30 E", "0 30 W"), ("179 30 E", "179 30 W")])
def test_a_degree_across_either_meridian_is_sixty_miles(first, second):
    officer = Officer()
    officer.send("noon", DAY_2, **NOON | {"Latitude": "0 0 N", "Longitude": first})
    further = NOON | {"Latitude": "0 0 N", "Longitude": second, "ME_Consumption_HFO": "5"}
    assert "60 nm" in officer.refusal("noon", DAY_3, **further | {"Distance": "20"})["Longitude"]
    officer.send("noon", DAY_3, **further | {"Distance": "60"})


def test_a_ship_under_way_gives_its_whole_position_and_its_fuel():
    assert Officer().refusal("noon", DAY_2, Distance="288", Latitude="49 50 N").keys() == {
        "Longitude",
        "ME_Consumption_HFO",
        "AE_Consumption_MGO",
    }


def test_a_noon_report_in_port_needs_two_values():
    officer = Officer()
    officer.send("noon", DAY_2, Distance="0", AE_Consumption_MGO="2,5")
    assert officer.cells("log")[-1]["AE_Consumption_MGO"] == "2.5"


def test_a_blank_port_is_asked_for_and_never_carried_forward():
    officer = Officer()
    assert [officer.form(kind)["Voyage_To"].value() for kind in ("arrival", "departure")] == [None, None]
    assert "Which port?" in officer.refusal("arrival", DAY_2)["Voyage_To"]
    errors = officer.refusal("departure", DAY_2)
    assert all("Which port?" in errors[name] for name in ("Voyage_From", "Voyage_To"))


def test_a_ship_may_leave_without_orders_if_it_says_so():
    officer = Officer(log=[])
    officer.send("departure", DAY_2, **LEAVING | {"Voyage_To": ""}, unbound="on", Cargo_Mt="0")
    assert "Voyage_To" not in officer.cells("log")[0]


@pytest.mark.parametrize(("name", "text"), [("Cargo_Mt", "60,000"), ("Cargo_Mt", "60.000"), ("HFO_ROB", "1,030")])
def test_a_thousands_mark_is_never_read_as_a_decimal_one(name, text):
    assert Officer(log=[]).refusal("departure", DAY_2, **LEAVING | {"Cargo_Mt": "0", name: text}).keys() == {name}


def test_a_laden_general_cargo_ship_gives_its_deadweight_or_its_displacement():
    officer = Officer("deadweight", log=[])
    assert officer.refusal("departure", DAY_2, **LEAVING, Cargo_Mt="9000").keys() == {"Deadweight_Carried"}
    officer.send("departure", DAY_2, **LEAVING, Cargo_Mt="9000", Draft_Displacement_Actual="25000")


def test_a_refusal_of_one_count_stands_beside_that_count():
    counts = {"Passengers": "900", "truck-Count": "40", "car-Count": "-2"}
    assert Officer("ro-pax", log=[]).refusal("departure", DAY_2, **LEAVING, **counts).keys() == {"car-Count"}


def test_the_answer_to_a_departure_names_the_event_and_not_one_of_its_counts():
    officer = Officer("ro-pax", log=[])
    values = officer.filled("departure", DAY_2, **LEAVING, **{"Passengers": 9, "truck-Count": 4, "car-Count": 2})
    answer = officer.client.post(f"{BOARD}departure/", values, headers=JSON).json()
    assert answer["url"].endswith(f"/{officer.ship.records.get(table='log').pk}/")


def test_a_transfer_at_sea_needs_the_cargo_after_it():
    assert Officer().refusal("event", DAY_2, **NOON, Event="STS").keys() == {"Cargo_Mt"}


def test_fuel_by_delivery_note_needs_its_note_and_an_unused_note_is_not_stored():
    officer = Officer(**BIOFUEL)
    assert officer.refusal("noon", DAY_2, **NOON, ME_Consumption="5").keys() == {"ME_Fuel_BDN"}
    officer.send("noon", DAY_2, **NOON, ME_Consumption="5", ME_Fuel_BDN="BIO-1")
    assert officer.form("noon")["ME_Fuel_BDN"].value() == "BIO-1"
    officer.send("noon", DAY_3, **NOON)
    assert "ME_Fuel_BDN" not in officer.cells("log")[-1]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Distance", "2880"),
        ("ME_Consumption_HFO", "240"),
        ("AE_Consumption_MGO", "-2"),
        ("Time_Elapsed_Anchoring", "30"),
        ("Wind_Force_Bft", "13"),
        ("Latitude", "91 00 N"),
    ],
)
def test_an_impossible_value_is_refused_beside_its_field_even_with_a_remark(name, text):
    assert name in Officer().refusal("noon", DAY_2, **NOON | {name: text}, remark="It is so")


def test_a_refused_form_keeps_all_that_was_typed():
    page = Officer().post("noon", DAY_2, -90, **NOON | {"Distance": "2880"}, HFO_ROB="976,5").text
    assert all(f'value="{text}"' in page for text in ("2025-03-02", "1200", "2 30 W", "2880", "976,5"))
    assert '<option value="-90" selected>' in page
    assert re.search(r'<details class="group" open>\s*<summary>Fuel on board', page)


def test_a_time_in_the_future_or_one_reported_already_is_refused():
    officer = Officer()
    assert "future" in officer.refusal("noon", "2099-03-02 1200", **NOON)["date"]
    officer.send("noon", "2025-03-02 1200", **NOON)
    assert "already" in officer.refusal("noon", "2025-03-02 1200", **NOON | {"Distance": "280"})["time"]


def test_an_unusual_value_is_sent_with_a_remark():
    officer = Officer(log=[*SAILED, *(event(f"2025-03-0{day} 12:00", nm=288, ME=20, AE=2) for day in range(2, 8))])
    low = NOON | {"ME_Consumption_HFO": "2"}
    assert officer.refusal("noon", "2025-03-08 1200", **low).keys() == {"ME_Consumption_HFO", "remark"}
    officer.send("noon", "2025-03-08 1200", **low, remark="Under sail")
    assert officer.cells("log")[-1]["Remarks"] == "Under sail"


def test_a_mistyped_year_is_unusual():
    errors = Officer().refusal("noon", "2024-03-02 1200", Distance="0", AE_Consumption_MGO="2")
    assert "year" in errors["date"]


def test_a_report_that_arrives_twice_is_entered_once_and_gets_the_same_answer():
    officer = Officer()
    values = officer.filled("noon", DAY_2, **NOON)
    first, again = (officer.client.post(f"{BOARD}noon/", values, headers=JSON) for _ in range(2))
    assert (again.status_code, again.json()) == (201, first.json())
    changed = officer.client.post(f"{BOARD}noon/", values | {"date": "2025-03-03"}, headers=JSON)
    assert "sent before" in changed.json()["general"][0]
    assert len(officer.cells("log")) == 2


def test_a_report_is_not_entered_in_another_persons_name():
    officer = Officer()
    values = officer.filled("noon", DAY_2, **NOON)
    officer.client.force_login(person("officer", "mate", ships=[officer.ship]))
    assert officer.client.post(f"{BOARD}noon/", values, headers=JSON).status_code == 401
    assert len(officer.cells("log")) == 1


@pytest.mark.parametrize("name", ["Boiler_Consumption_MGO", "Distance_Ice"])
def test_a_waiting_value_whose_field_has_gone_does_not_vanish(name):
    officer = Officer()
    answer = officer.client.post(f"{BOARD}noon/", officer.filled("noon", DAY_2, **NOON) | {name: "3"}, headers=JSON)
    assert f"{name}, which was 3" in answer.json()["general"][0]

"""What the forms on board ask only of ships that claim it, and that it reaches the regime."""

import pytest

from mrv.report import make_report, reporting_period
from tests.support.board import BIOFUEL, EVENTS, NOON, SAILED, Officer
from tests.support.ships import delivery
from voyages.store.drafts import stored_records

pytestmark = pytest.mark.django_db

DAY_2, DAY_3 = "2025-03-02 1200", "2025-03-03 1200"
CAPTURE = {"CO2_Captured", "CO2_Handed_Over", "CO2_Storage_Receipt"}
CLAIMED = {*CAPTURE, "Offhire_Reasons", "Voyage_Type", "Reefer_Work", "ETS_Fuel_Class", "IMO_GHG_Intensity"}


def table_b6(technology):
    return {"procedures": {"carbon_capture": {"technology": technology}}}


def figures(officer, key):
    officer.ship.refresh_from_db()
    return make_report(stored_records(officer.ship), reporting_period(2025), with_checks=False).as_dict()[key]


def test_an_ordinary_ship_is_asked_for_none_of_it():
    officer = Officer(ship=table_b6("N/A"))
    assert [officer.asked(form) & {*CLAIMED, "Cargo_Total_TEU"} for form in EVENTS] == [set()] * len(EVENTS)


def test_co2_that_is_captured_at_sea_and_landed_with_a_receipt_is_deducted():
    officer = Officer(ship=table_b6("Amine scrubber"))
    assert officer.asked("noon") & CAPTURE == {"CO2_Captured"}
    officer.send("noon", DAY_2, **NOON, CO2_Captured="20")
    arrived = {name: NOON[name] for name in list(NOON)[2:]} | {"Voyage_To": "ESALG", "HFO_ROB": "952", "MGO_ROB": "196"}
    arrived |= {"CO2_Captured": "15", "CO2_Storage_Receipt": "R-1"}
    assert list(officer.refusal("arrival", DAY_3, **arrived)) == ["CO2_Handed_Over"]
    officer.send("arrival", DAY_3, **arrived, CO2_Handed_Over="33", remark="A short voyage")
    assert figures(officer, "eu_ets")["capture"] == {"stored_co2_t": pytest.approx(33), "receipts": ["R-1"]}


def test_a_ship_whose_records_have_them_is_still_asked_for_capture_and_the_fuel_s_class():
    note = delivery("2025-02-27 12:00", "MGO", 10, ETS_Fuel_Class="rcf", Sustainability="P")
    officer = Officer(log=[SAILED[0] | {"CO2_Captured": 0}], bunkers=[note])
    assert officer.asked("departure") >= CAPTURE
    assert officer.asked("bunkering") >= {"ETS_Fuel_Class", "Sustainability"}


def test_a_note_takes_its_class_and_imo_s_values_only_with_their_proof():
    officer = Officer(**BIOFUEL)
    note = {"BDN_Number": "R", "Fuel_Type": "MGO", "Mass": "10", "ETS_Fuel_Class": "rcf"}
    assert list(officer.refusal("bunkering", DAY_2, **note)) == ["Sustainability"]
    officer.send("bunkering", DAY_2, **note, Sustainability="P")
    note = {"BDN_Number": "B", "Fuel_Type": "BIO_DIESEL", "Mass": "10", "IMO_GHG_Intensity": "20"}
    assert set(officer.refusal("bunkering", DAY_2, **note)) == {"Sustainability", "Lower_Heating_Value"}
    officer.send("bunkering", DAY_2, **note, Sustainability="P", Lower_Heating_Value="37")
    recycled, bio = officer.cells("bunkers")[-2:]
    assert (recycled["ETS_Fuel_Class"], bio["IMO_GHG_Intensity"], bio["Lower_Heating_Value"]) == ("rcf", "20", "37")


def test_the_corrections_that_a_ship_claims_can_be_reported_on_board():
    claims = ["safety", "reefers", "electric_pumps", "cargo_heating"]
    officer = Officer(ship={"type": "oil_tanker", "marpol": {"cii_corrections": claims}})
    officer.send("noon", DAY_2, **NOON, Offhire_Reasons="Emergency")
    officer.send("noon", DAY_3, **NOON, Discharge_Pump_Work="2000", Cargo_heating_Consumption_MGO="0.5")
    fuel_by_claim = {correction["claim"]: correction["fuel_t"] for correction in figures(officer, "cii")["corrections"]}
    assert fuel_by_claim == pytest.approx({"safety": 26, "reefers": 0, "electric_pumps": 0.35, "cargo_heating": 0.5})
    assert "Reefer_40_Frozen" in officer.asked("departure") - officer.asked("noon")


def test_a_container_ship_that_counts_tonnes_is_asked_for_the_teu_that_dcs_needs():
    assert not Officer(ship={"type": "container_ship"}).form("departure").fields["Cargo_Total_TEU"].required

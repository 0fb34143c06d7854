"""Delivery notes, soundings, meters, exhaust readings and surveys, typed into the forms."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pytest import approx

from fleet.infrastructure import blobs
from tests.support.board import SAILED, Officer
from tests.support.ships import at, delivery, event
from voyages.store.latest import latest_records

pytestmark = pytest.mark.django_db

START, DAY_2 = "2025-03-01 12:00", "2025-03-02 12:00"
NOTE = {"BDN_Number": "B-1", "Fuel_Type": "HFO", "Mass": "500"}
ONE_DAY = [*SAILED, event(DAY_2, nm=288, ME=24)]


def of(instrument, **values):
    return {f"{instrument}-{column}": value for column, value in values.items()}


def figure(text):
    return float("".join(text.split()[:-1]).replace(",", ""))


def paper(content=b"%PDF-1 note"):
    return SimpleUploadedFile("note.pdf", content)


def test_the_notes_mass_counts_and_the_ships_is_kept_beside_it():
    officer = Officer()
    officer.send("bunkering", DAY_2, **NOTE, Ship_Mass="498,5", Density_At_15dg="991,2", Bunker_Port="Immingham")
    stored = {"Mass": "500", "Ship_Mass": "498.5", "Density_At_15dg": "0.9912", "Bunker_Port": "GBIMM"}
    assert officer.cells("bunkers")[0].items() >= stored.items()


def test_a_short_delivery_needs_a_remark():
    officer = Officer()
    assert "-20.00 t" in officer.refusal("bunkering", DAY_2, **NOTE, Ship_Mass="480")["Mass"]
    officer.send("bunkering", DAY_2, **NOTE, Ship_Mass="480", remark="Protest lodged")


def test_the_ships_volume_becomes_tonnes_by_table_54b():
    officer, gauged = Officer(), NOTE | {"Ship_Volume_m3": "530"}
    assert officer.refusal("bunkering", DAY_2, **gauged).keys() == {"Density_At_15dg", "Ship_Temperature_C"}
    shown = officer.figures("bunkering", DAY_2, **gauged, Density_At_15dg="950", Ship_Temperature_C="40")[""]
    assert figure(shown["Ship's figure, by volume"]) == approx(530 * 0.9819 * 0.95, abs=0.05)


def test_a_volume_of_gas_needs_no_temperature():
    gauged = NOTE | {"Fuel_Type": "LNG", "Ship_Volume_m3": "1000", "Density_At_15dg": "450"}
    assert "450.00 t" in Officer("LNG").refusal("bunkering", DAY_2, **gauged)["Mass"]


def test_fuel_landed_is_chosen_and_never_typed_with_a_minus():
    officer = Officer()
    assert list(officer.refusal("bunkering", DAY_2, **NOTE | {"Mass": "-50"})) == ["Mass"]
    officer.send("bunkering", DAY_2, **NOTE | {"Mass": "50"}, direction="out")
    assert officer.cells("bunkers")[0]["Mass"] == "-50"


def test_papers_are_stored_with_their_note():
    officer = Officer()
    officer.send("bunkering", DAY_2, **NOTE, scan=paper(), protest=paper(b"short"))
    papers = officer.ship.records.get(table="bunkers").attachments.all()
    assert {paper.kind: blobs.load(paper.digest) for paper in papers} == {"scan": b"%PDF-1 note", "protest": b"short"}


def test_an_empty_file_is_refused_with_its_note():
    assert Officer().refusal("bunkering", DAY_2, **NOTE, scan=paper(b"")).keys() == {"scan"}


def test_a_refused_page_asks_for_its_file_again():
    assert "again" in Officer().refusal("bunkering", DAY_2, **NOTE | {"Mass": "lots"}, scan=paper())["scan"]


def test_a_blend_is_counted_down_in_the_stock_of_its_own_note():
    parts = [delivery("2025-02-27 12:00", fuel, 50, fuel, Used_By_BDN="B50") for fuel in ("HFO", "FAME")]
    log = [SAILED[0] | {"BDN_ROB": 100, "ROB_Fuel_BDN": "B50"}]
    state = Officer(log=log, bunkers=[delivery("2025-02-27 12:00", "Blend", 100, "B50"), *parts]).state()
    assert state["events"][-1]["stock"][state["batches"]["B50"]] == 100


@pytest.mark.parametrize("log", [SAILED, []], ids=["under way", "first record"])
def test_a_soundings_steps_end_in_the_tonnes_that_the_ledger_uses(log):
    officer = Officer("B", log=log)
    read = of("T1", Sounding_cm="500", Temperature_C="40", Fuel_Type="HFO", Density_At_15dg="950", Water_cm="10")
    steps = list(officer.figures("soundings", START, Trim_m="1", **read)["Tank T1"].values())
    assert steps[:4] == ["490.00 m³", "9.80 m³", "0.9819", "0.9500 t/m³"]
    assert figure(steps[4]) == approx(480.2 * 0.9819 * 0.95, abs=0.05)
    assert not officer.cells("soundings")
    officer.send("soundings", START, Trim_m="1", **read)
    if log:
        officer.ship.refresh_from_db()
        assert latest_records(officer.ship).ledger.tank_readings.tonnes.tolist() == approx(
            [figure(steps[4])], abs=0.005
        )


def test_a_sounding_outside_the_table_is_refused_beside_its_own_tank():
    officer = Officer("B")
    read = of("T1", Sounding_cm="500", Temperature_C="40", Fuel_Type="HFO", Density_At_15dg="950")
    read |= of("T2", Ullage_cm="900", Temperature_C="20", Fuel_Type="MGO", Density_At_15dg="860")
    assert officer.refusal("soundings", START, Trim_m="0", **read).keys() == {"T2-Ullage_cm"}
    shown = officer.figures("soundings", START, Trim_m="0", **read)
    assert "= HFO" in shown["Tank T1"]
    assert "table" in next(iter(shown["T2"]))


@pytest.mark.parametrize(
    ("read", "asked"),
    [
        ({}, {"T1-Sounding_cm"}),
        (of("T2", Temperature_C="20"), {"T2-Ullage_cm"}),
        (of("T1", Sounding_cm="500"), {"T1-Temperature_C", "T1-Fuel_Type"}),
    ],
)
def test_half_a_sounding_is_asked_to_be_made_whole(read, asked):
    assert Officer("B").refusal("soundings", START, Trim_m="0", **read).keys() == asked


def metered():
    return Officer("C", log=ONE_DAY, meters=[at(START, Meter="M2", Fuel_Type="MGO", Reading=5000)])


def test_a_meter_shows_its_last_reading_the_consumption_and_the_new_stock():
    officer = metered()
    assert "5000 kg" in officer.form("meters").render()
    shown = officer.figures("meters", DAY_2, **of("M2", Reading="7500"))
    assert (shown["Consumption"], shown["New stock"]["MGO"]) == ({"AE, MGO": "2.50 t"}, "197.50 t")


def test_a_meter_that_runs_backwards_is_questioned_beside_its_reading():
    assert "M2-Reading" in metered().refusal("meters", DAY_2, **of("M2", Reading="4000"))


def test_a_failed_meter_needs_no_reading_and_a_new_counter_does():
    officer = metered()
    officer.send("meters", DAY_2, **of("M2", Status="failed"), remark="Stuck")
    assert officer.refusal("meters", "2025-03-02 13:00", **of("M2", Status="new")).keys() == {"M2-Reading"}


def test_an_exhaust_reading_shows_its_co2():
    read = of("ME", Flow_Nm3_h="22414", CO2_pct="5", Duration_h="24")
    assert Officer("D", log=ONE_DAY).figures("exhaust", DAY_2, **read) == {"CO₂ in this period": {"ME": "52.81 t"}}


def test_a_survey_shows_the_gas_used_since_the_last():
    officer = Officer("LNG", log=ONE_DAY, ctms=[at(START, Survey="closing", Volume_m3=170000, Density_kg_m3=450)])
    survey = {"Volume_m3": "169800", "Density_kg_m3": "450"}
    assert officer.figures("survey", DAY_2, **survey) == {}
    shown = officer.figures("survey", DAY_2, Survey="opening", **survey)["LNG in the tanks"]
    assert shown["Gas used since 1 Mar 2025 12:00"] == "90.00 t"


def test_a_survey_needs_a_density_or_what_gives_one():
    officer, survey = Officer("LNG"), {"Survey": "closing", "Volume_m3": "170000"}
    assert officer.refusal("survey", START, **survey).keys() == {"Density_kg_m3"}
    assert officer.refusal("survey", START, **survey, CH4_mol_pct="100").keys() == {"Temperature_C"}
    officer.send("survey", START, **survey, CH4_mol_pct="100", Temperature_C="-160")


@pytest.mark.parametrize(
    ("kind", "form", "read"),
    [
        ("C", "meters", of("M2", Reading="5000")),
        ("D", "exhaust", of("ME", Flow_Nm3_h="22414", CO2_pct="5", Duration_h="24")),
        ("LNG", "survey", {"Survey": "closing", "Volume_m3": "170000", "Density_kg_m3": "450"}),
    ],
)
def test_a_reading_may_be_a_ships_first_record(kind, form, read):
    officer = Officer(kind, log=[])
    assert officer.figures(form, START, **read)
    officer.send(form, START, **read)


def test_a_ship_that_logs_a_blend_by_its_name_goes_on_doing_so_in_the_forms():
    log = [*SAILED, event(DAY_2, nm=288, ME_Consumption_B24=25)]
    officer = Officer(log=log, bunkers=[delivery("2025-03-01 06:00", "B24", 300)])
    officer.send("bunkering", DAY_2, **NOTE | {"Fuel_Type": "B24_HFO", "Sustainability": "PoS 5"}, remark="As noted")
    noon = {"Distance": "288", "Latitude": "45 00 N", "Longitude": "8 00 W", "AE_Consumption_MGO": "0"}
    officer.send("noon", "2025-03-03 12:00", **noon, ME_Consumption_B24="25", remark="As noted")
    officer.ship.refresh_from_db()
    burnt_t = latest_records(officer.ship).ledger.entries.as_frame().groupby("fuel").tonnes.sum()
    assert burnt_t.to_dict() == approx({"HFO": 38, "BIO_DIESEL": 12})

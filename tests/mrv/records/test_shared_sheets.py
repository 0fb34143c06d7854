"""One sheet that holds both the log and the deliveries."""

import pytest
from pytest import approx

from mrv.records.parsing.mappings import parse_mappings
from tests.support.mapped_sheets import confirm, uploaded
from tests.support.round_trip import assert_nothing_is_new, of_database, of_export
from tests.support.ships import fault_places, faults_of, report_of, write_ship
from tests.support.stored import import_folder, person
from tests.support.web import fields_of, links_of, signed_in
from voyages.imports.mappings import save_mappings
from voyages.imports.services import apply_import, plan_import

ROWS = """2025-05-01,08:00,Arrival,BEANR,DEHAM,0,0,200,50,,,
2025-05-01,20:00,,,,,,,,A-1,300,20
2025-05-02,08:00,Departure,DEHAM,PTLIS,0,2,498,69,,0,nil
2025-05-03,08:00,Noon,DEHAM,PTLIS,300,25,473,67,,-,
2025-05-04,08:00,Arrival,DEHAM,PTLIS,300,25,548,65,A-2,100,0
"""
SHEET = "Date,Time,What,From,To,Run,Burnt,Heavy left,Gas oil left,Paper,Heavy in,Gas oil in\n" + ROWS
LOG = """[[mappings]]
name = "Log"
table = "log"
[mappings.columns]
Date = "Date_UTC"
Time = "Time_UTC"
What = "Event"
From = "Voyage_From"
To = "Voyage_To"
Run = "Distance"
Burnt = "ME_Consumption_HFO"
"Heavy left" = "HFO_ROB"
"Gas oil left" = "MGO_ROB"
"""


def notes(fuel, head, day="Date", time="Time"):
    columns = f'{day} = "Bunker_Delivery_Date", {time} = "Bunker_Delivery_Time", Paper = "BDN_Number"'
    settings = f'name = "{head}"\ntable = "bunkers"\nconstants = {{Fuel_Type = "{fuel}"}}'
    return f'[[mappings]]\n{settings}\ncolumns = {{{columns}, "{head}" = "Mass"}}\n'


MAPPINGS = notes("HFO", "Heavy in") + LOG + notes("MGO", "Gas oil in")
OUR_HEADS = "Date_UTC,Time_UTC,Event,Voyage_From,Voyage_To,Distance,ME_Consumption_HFO,HFO_ROB,MGO_ROB"


def assert_whole(report):
    records = report.ledger.records
    assert (len(records.log), sorted(records.bunkers.Mass)) == (4, [20, 100, 300])
    assert report.mrv["fuel_t"] == approx({"HFO": 52, "MGO": 5})


def test_each_mapping_takes_its_own_rows_of_the_sheet():
    assert_whole(report_of(files={"daily.csv": SHEET, "files.toml": MAPPINGS}))


def test_a_log_under_our_heads_needs_a_mapping_only_for_its_deliveries():
    mappings = notes("HFO", "Heavy in", "Date_UTC", "Time_UTC") + notes("MGO", "Gas oil in", "Date_UTC", "Time_UTC")
    assert_whole(
        report_of(files={"daily.csv": f"{OUR_HEADS},Paper,Heavy in,Gas oil in\n{ROWS}", "files.toml": mappings})
    )


def test_two_tables_under_our_heads_need_no_mapping():
    lines = [line.rsplit(",", 3)[0] for line in ROWS.splitlines()]
    deliveries = ["", "A-1,2025-05-01,HFO,300", "A-1,2025-05-01,MGO,20", "", "A-2,2025-05-03,HFO,100"]
    text = f"{OUR_HEADS},BDN_Number,Bunker_Delivery_Date,Fuel_Type,Mass\n"
    text += "".join(f"{line},{delivery or ',,,'}\n" for line, delivery in zip(lines, deliveries, strict=True))
    assert_whole(report_of(files={"daily.csv": text}))


def test_a_delivery_that_lacks_its_number_is_refused():
    [fault] = faults_of(files={"daily.csv": SHEET.replace("A-2", ""), "files.toml": MAPPINGS})
    assert fault.startswith("daily.csv row 6, BDN_Number")


def test_deliveries_are_not_lost_when_one_of_their_heads_changes():
    files = {"daily.csv": SHEET.replace("Heavy in", "Received"), "files.toml": LOG + notes("HFO", "Heavy in")}
    assert fault_places(files=files) == [("daily.csv", 1, "Heavy in")]


def test_of_two_mappings_of_the_same_deliveries_only_one_is_used():
    mappings = LOG + notes("HFO", "Heavy in") + notes("HFO", "Gas oil in")
    assert report_of(files={"daily.csv": SHEET, "files.toml": mappings}).ledger.records.bunkers.Mass.sum() == 400


@pytest.mark.django_db
def test_both_tables_are_stored_and_only_once(tmp_path):
    ship = import_folder(write_ship(tmp_path, files={"daily.csv": SHEET, "files.toml": MAPPINGS}))[0]
    assert_whole(of_database(ship))
    assert_whole(of_export(ship))
    assert_nothing_is_new(ship, tmp_path)


@pytest.mark.django_db
def test_a_companys_saved_mappings_share_a_sheet_too(tmp_path):
    ship = import_folder(write_ship(tmp_path))[0]
    save_mappings(parse_mappings(MAPPINGS), by=person("office"))
    apply_import(plan_import({"daily.csv": SHEET.encode()}, ship), lambda: None, reason="Upload", by=None)
    assert_whole(of_database(ship))


@pytest.mark.django_db
def test_a_mapping_of_only_a_few_of_the_logs_heads_loses_no_row(tmp_path):
    sheet = f"{OUR_HEADS},Paper,Heavy in,Gas oil in\n{ROWS}".replace("ME_Consumption_HFO", "Burnt")
    mappings = '[[mappings]]\ntable = "log"\ncolumns = {Burnt = "ME_Consumption_HFO"}\n'
    mappings += notes("HFO", "Heavy in", "Date_UTC", "Time_UTC") + notes("MGO", "Gas oil in", "Date_UTC", "Time_UTC")
    files = {"daily.csv": sheet.replace(",0,0,200", ",0,,200"), "files.toml": mappings}
    assert_whole(of_database(import_folder(write_ship(tmp_path, files=files))[0]))


@pytest.mark.django_db
def test_on_the_web_a_second_mapping_adds_the_deliveries(tmp_path):
    ship, office = import_folder(write_ship(tmp_path))[0], person("office")
    save_mappings(parse_mappings(LOG), by=office)
    client = signed_in(office)
    (address,) = links_of(uploaded(client, SHEET), "/mapping/")
    values = fields_of(client.post(address, fields_of(client.get(address)) | {"table": "bunkers"}))
    values |= {"name": "Deliveries", "column-9": "BDN_Number", "column-10": "Mass", "constant-Fuel_Type": "HFO"}
    page = client.post(address, values)
    assert (page.context["trial"].sums, page.context["trial"].faults) == ({"Mass": 400}, [])
    assert client.post(address, fields_of(page) | {"save": ""}).status_code == 302
    confirm(client)
    assert [ship.records.filter(table=table).count() for table in ("log", "bunkers")] == [4, 2]

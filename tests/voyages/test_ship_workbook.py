"""The workbook for a ship with no link."""

import io
import zipfile
from datetime import date, time, timedelta

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from tests.support.importing import mrv
from tests.support.saving import needs_soffice, through_libreoffice
from tests.support.ships import at
from tests.support.stored import IMO, VOYAGES, person, stored_ship
from tests.support.web import signed_in
from voyages.exports.workbook import ship_workbook
from voyages.imports.services import apply_import, plan_import

pytestmark = pytest.mark.django_db
NAME = '=1+1 <b>"../x'
EQUIPMENT = {
    "name": NAME,
    "tanks": [{"id": "=1 P, aft", "table": "tanks/1.csv"}],
    "meters": [{"id": "007", "source": "ME", "unit": "kg"}],
}
NOON = {"Date UTC": date(2025, 1, 5), "Time UTC": time(12), "Event": "Noon", "Distance (nm)": 280}
NOON |= {"ME Consumption HFO (t)": 23.125, "Latitude": "36 05.5 N", "Longitude": "5 21 W", "Remarks": "<b>Swell</b>"}
READING = {
    "Date UTC": date(2025, 1, 5),
    "Time UTC": timedelta(days=1),
    "Meter": "007",
    "Fuel Type": "HFO",
    "Reading": 5,
}


@pytest.fixture
def ship():
    meters = [at("2025-01-04 12:00", Meter="007", Fuel_Type="HFO", Reading=1)]
    return stored_ship(
        ship=EQUIPMENT, files={"tanks/1.csv": "Ullage_cm,Volume_m3\n0,9\n9,0\n"}, meters=meters, **VOYAGES
    )


def filled(content, **sheets):
    book, result = load_workbook(io.BytesIO(content)), io.BytesIO()
    for title, rows in sheets.items():
        heads = [cell.value for cell in book[title][1]]
        for number, row in enumerate(rows, start=2):
            for head, value in row.items():
                book[title].cell(number, heads.index(head) + 1, value)
    book.save(result)
    return result.getvalue()


def lists_of(content, title):
    book = load_workbook(io.BytesIO(content))
    rules = {str(rule.sqref).partition("2:")[0]: rule for rule in book[title].data_validations.dataValidation}
    return {
        head.value: [
            cell.value
            for (cell,) in book["Lists"][rules[head.column_letter].formula1.partition("!")[2].replace("$", "")]
        ]
        for head in book[title][1]
        if rules[head.column_letter].type == "list"
    }


def taken(ship, content):
    ship.refresh_from_db()
    plan = plan_import({"board.xlsx": content}, ship)
    apply_import(plan, None, reason="From the ship", by=None)
    assert plan.summary.notes == []
    return {(table, outcome): n for table, counts in plan.summary.counts.items() for outcome, n in counts.items() if n}


def test_it_has_this_ships_fuels_tanks_and_meters_as_lists_and_no_formula(ship):
    response = signed_in(person("office")).get(reverse("workbook", args=[IMO]))
    assert response["Content-Disposition"] == f'attachment; filename="{IMO} =1+1 _b__.._x.xlsx"'
    book, parts = load_workbook(io.BytesIO(response.content)), zipfile.ZipFile(io.BytesIO(response.content))
    assert book.sheetnames == ["Guide", "Log", "Bunkers", "Soundings", "Meters", "Lists"]
    assert {"ME Consumption HFO (t)", "AE Consumption MGO (t)", "MGO ROB (t)"} < {cell.value for cell in book["Log"][1]}
    assert lists_of(response.content, "Soundings") == {"Tank": ["=1 P, aft"], "Fuel Type": ["HFO", "MGO"]}
    assert book["Guide"]["A2"].value == NAME
    assert not [name for name in parts.namelist() if "vba" in name.lower() or b"<f>" in parts.read(name)]
    assert taken(ship, response.content) == {}


def test_a_character_that_xml_forbids_does_not_spoil_the_workbook(ship):
    ship.name = "North\uffff\x07"
    assert load_workbook(io.BytesIO(ship_workbook(ship)))["Guide"]["A2"].value == "North\ufffd\ufffd"


def test_only_what_is_new_or_changed_is_taken(ship):
    first = filled(ship_workbook(ship), Log=[NOON], Meters=[READING])
    assert taken(ship, first) == {("log", "added"): 1, ("meters", "added"): 1}
    second = filled(first, Log=[{"Distance (nm)": 281}, NOON | {"Date UTC": date(2025, 1, 6)}])
    assert taken(ship, second) == {("log", "changed"): 1, ("log", "added"): 1, ("meters", "unchanged"): 1}
    cells = ship.records.filter(table="log").last().cells
    assert [cells[name] for name in ("ME_Consumption_HFO", "Longitude_Minutes", "Longitude_East_West")] == [
        "23.125",
        "21",
        "W",
    ]


@needs_soffice
def test_saved_through_libreoffice_it_keeps_its_lists_and_has_nothing_new(ship, tmp_path):
    first = filled(ship_workbook(ship), Log=[NOON], Meters=[READING])
    taken(ship, first)
    (saved,) = through_libreoffice(tmp_path, "xlsx", board=first)
    assert taken(ship, saved) == {("log", "unchanged"): 1, ("meters", "unchanged"): 1}
    assert lists_of(saved, "Meters")["Meter"] == ["007"]


def test_it_finds_its_own_ship_and_is_refused_by_another(ship, tmp_path):
    content = filled(ship_workbook(ship), Log=[NOON])
    faults = plan_import({"board.xlsx": content}, stored_ship(ship={"imo": 7654321})).faults
    assert f"made for IMO {IMO}, not 7654321" in faults[0].cause
    assert [mrv("export", IMO, "--format", "workbook", "--out", tmp_path) for _ in range(2)] == [0, 2]
    (path := next(tmp_path.glob("*.xlsx"))).write_bytes(content)
    assert mrv("import", path) == 0
    assert ship.records.filter(table="log").last().cells["Remarks"] == "<b>Swell</b>"

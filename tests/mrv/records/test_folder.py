"""Reading a ship folder: what is accepted, and how the rest is refused."""

import io
from datetime import date, time

import pytest
from openpyxl import Workbook
from pytest import approx

from tests.support.faults import assert_fault
from tests.support.ships import (
    arrival,
    at,
    delivery,
    departure,
    event,
    fault_places,
    faults_in,
    faults_of,
    findings,
    report_of,
)

HEADER = "Date_UTC,Time_UTC,Event,Voyage_From,Voyage_To,Distance,Cargo_Mt,ME_Consumption_HFO\n"
LEAVING = "2025-03-01,12:00,Departure,NLRTM,NAWVB,0,100,0\n"
ARRIVING = "2025-03-02,12:00,Arrival,NLRTM,NAWVB,300,100,20.5\n"
TEXT = HEADER + LEAVING + ARRIVING
LOG = [departure("2025-03-01 12:00", "NLRTM", "USNYC", cargo=100), arrival("2025-03-02 12:00", "USNYC", nm=300, ME=20)]
TANK = {"plan": {"method": "B"}, "tanks": [{"id": "T", "table": "tanks/T.csv"}]}
TABLE = {"tanks/T.csv": "Sounding_cm,trim 0,trim 2,list -1,list 1\n0,0,0,0,0\n100,100,90,-1,1\n"}


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def excel_log(fuel=20.5):
    return [
        HEADER.strip().split(","),
        [date(2025, 3, 1), time(12), "Departure", "NLRTM", "NAWVB", 0, 100, 0],
        [date(2025, 3, 2), time(12), "Arrival", "NLRTM", "NAWVB", 300, 100, fuel],
    ]


def sounding(**cells):
    usual = {"Tank": "T", "Fuel_Type": "HFO", "Sounding_cm": 50, "Temperature_C": 30, "Density_At_15dg": 0.98}
    return at("2025-03-01 12:00", **usual | cells)


@pytest.mark.parametrize(
    "files",
    [
        {"any name.CSV": TEXT},
        {"a.csv": HEADER + ARRIVING, "b.csv": HEADER + LEAVING},
        {"a.csv": TEXT, "b.csv": HEADER + ARRIVING},
        {"log.csv": TEXT.encode("utf-8-sig")},
        {"log.tsv": TEXT.replace(",", "\t").encode("utf-16")},
        {"log.csv": TEXT.replace(",", ";").replace("\n", "\r\n")},
        {"log.csv": TEXT.replace("\n", "\r")},
        {"log.csv": TEXT.lower().replace(",", " , ")},
        {"log.csv": HEADER + "\n" + LEAVING + ",,,,,,,\n" + " , ,,,,,,\n" + ARRIVING},
        {"log.csv": TEXT.replace("\n", ",\n")},
        {"log.csv": TEXT.replace("NAWVB", "NA")},
        {"log.csv": TEXT.replace("HFO\n", "HFO,time,file,row,kind,record,fuel\n")},
        {"log.csv": TEXT, "~$log.xlsx": "lock"},
        {"log.xlsx": workbook(Noon=excel_log(), Empty=[])},
    ],
)
def test_the_same_rows_give_the_same_report_however_they_are_saved(files):
    report = report_of(files=files)
    assert report.mrv["co2_t"]["departing"] == approx(20.5 * 3.114)
    assert report.mrv["transport_work"] == {"mass": 30_000}
    # A country has no sea route.
    checks = [
        [f.check for f in one_report.findings if f.check != "sea-route"]
        for one_report in (report, report_of(files={"log.csv": TEXT}))
    ]
    assert checks[0] == checks[1]


def test_a_later_row_with_the_same_time_replaces_an_earlier_one():
    report = report_of(files={"a.csv": TEXT, "b.csv": HEADER + ARRIVING.replace("20.5", "22")})
    assert report.mrv["fuel_t"] == {"HFO": 22}
    (finding,) = findings(report, "conflicting-duplicate")
    assert (str(finding.place), "a.csv row 3" in finding.message) == ("b.csv row 2", True)


@pytest.mark.parametrize(
    ("old", "new", "row", "column", "telling_part"),
    [
        ("20.5", "21 mt?", 3, "ME_Consumption_HFO", '"21 mt?"'),
        ("20.5", '"20,500"', 3, "ME_Consumption_HFO", "20500 or 20.500"),
        ("20.5", "20,5", 3, "", "9 cells"),
        ("100,0\n", "100,0,5\n", 2, "", "9 cells"),
        ("20.5", "nan", 3, "ME_Consumption_HFO", '"nan"'),
        ("20.5", "inf", 3, "ME_Consumption_HFO", '"inf"'),
        ("20.5", "TRUE", 3, "ME_Consumption_HFO", '"TRUE"'),
        ("20.5", "1e300", 3, "ME_Consumption_HFO", '"1e300"'),
        ("20.5", "2\x000.5", 3, "", "NUL"),
        ("Arrival", '"Arrival', 3, "", "quotation mark"),
        ("2025-03-02", "02/03/2025", 3, "Date_UTC", "2 March 2025 or 3 Feb"),
        ("2025-03-02", "2025-02-30", 3, "Date_UTC", '"2025-02-30"'),
        ("2025-03-02", "0225-03-02", 3, "Date_UTC", '"0225-03-02"'),
        ("2025-03-02", "", 3, "Date_UTC", "empty"),
        ("02,12:00", "02,25:00", 3, "Time_UTC", '"25:00"'),
        ("Distance", "Miles", 1, "Distance", "missing"),
        ("Date_UTC", "Day", 1, "Date_UTC", "missing"),
        ("Cargo_Mt", "distance", 1, "Distance", "twice"),
        ("_HFO", "_Coal", 1, "ME_Consumption_Coal", '"COAL"'),
        ("_HFO", "_O", 3, "ME_Consumption_O", "20.5 t"),
        ("ME_Consumption_HFO", "Fuel", 1, "ME_Consumption_HFO or the like", "no consumption"),
    ],
)
def test_a_fault_names_its_file_row_column_and_cause(old, new, row, column, telling_part):
    assert_fault(faults_in(files={"log.csv": TEXT.replace(old, new)})[0], ("log.csv", row, column), telling_part)


def test_the_message_of_a_fault_says_where_and_what():
    faults = faults_of(files={"log.csv": TEXT.replace("20.5", "21 mt?")})
    assert faults == ['log.csv row 3, ME_Consumption_HFO: "21 mt?" is not a number.']


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    text = HEADER + "\n" + LEAVING.replace("Departure", '"Depar\nture"') + ARRIVING.replace("300", "x")
    assert fault_places(files={"log.csv": text}) == [("log.csv", 4, "Distance")]


def test_all_faults_are_named_at_once():
    faults = faults_of(
        ship=TANK | {"deadweigth_t": 5},
        files=TABLE,
        log=[*LOG, event("2025-03-03 12:00", ME="x"), event("2025-03-04 12:00", destination="#REF!")],
        bunkers=[delivery("2025-03-01 13:00", "Coal", 5), delivery("2025-03-01 14:00", "HFO", "5 t?")],
        soundings=[sounding(Sounding_cm=101), sounding(Sounding_cm="?")],
        meters=[at("2025-03-01 12:00", Meter="M", Fuel_Type="HFO")],
    )
    assert [fault.split(":")[0] for fault in faults] == [
        "bunkers.csv row 2, Fuel_Type",
        "bunkers.csv row 3, Mass",
        "log.csv row 4, ME_Consumption_HFO",
        "log.csv row 5, Voyage_To",
        "meters.csv row 1, Reading",
        "meters.csv row 2, Meter",
        "ship.toml, deadweigth_t",
        "soundings.csv row 2, Sounding_cm",
        "soundings.csv row 3, Sounding_cm",
    ]


def test_a_missing_column_is_one_fault_and_not_one_for_each_row():
    notes = [{"BDN_Number": n, "Bunker_Delivery_Date": "2025-03-01", "Fuel_Type": "HFO"} for n in "ab"]
    assert fault_places(log=LOG, bunkers=notes) == [("bunkers.csv", 1, "Mass")]


def test_tables_are_still_read_when_ship_toml_is_unusable():
    faults = faults_of(ship={"type": "boat"}, files={"log.csv": TEXT.replace("300", "x")})
    assert [fault.split(":")[0] for fault in faults] == ["log.csv row 3, Distance", "ship.toml, type"]


@pytest.mark.parametrize(
    ("cells", "column", "telling_parts"),
    [
        ({"Sounding_cm": 101}, "Sounding_cm", ["101", "0 to 100"]),
        ({"Trim_m": -0.5}, "Trim_m", ["-0.5", "0 to 2"]),
        ({"List_deg": 3}, "List_deg", ["3", "-1 to 1"]),
        ({"Sounding_cm": "", "Ullage_cm": 5}, "Ullage_cm", ["5"]),
        ({"Sounding_cm": ""}, "Sounding_cm", ["missing"]),
        ({"Water_cm": 60}, "Water_cm", ["60"]),
        ({"Density_At_15dg": 980}, "Density_At_15dg", ["980", "54B"]),
        ({"Temperature_C": 151}, "Temperature_C", ["151", "54B"]),
        ({"Density_At_15dg": "", "Density_Observed": 0}, "Density_Observed", ["0", "53B"]),
        ({"Fuel_Type": "LFO", "Density_At_15dg": ""}, "Density_At_15dg", ["missing"]),
        ({"Tank": "U"}, "Tank", ['"U"']),
    ],
)
def test_a_reading_outside_its_table_is_refused(cells, column, telling_parts):
    (fault,) = faults_in(ship=TANK, files=TABLE, log=LOG, soundings=[sounding(**cells)])
    for telling_part in telling_parts:
        assert_fault(fault, ("soundings.csv", 2, column), telling_part)


@pytest.mark.parametrize(
    ("table", "row", "column"),
    [
        ("Level,trim 0\n0,0\n", 1, "Sounding_cm or Ullage_cm"),
        ("Sounding_cm,trim 0\n0,0\n0,1\n", 3, "Sounding_cm"),
        ("Sounding_cm,trim 0\n0,0\n9,x\n", 3, "trim 0"),
        ("Sounding_cm,trim 0,trimm 1\n0,0,0\n", 1, "trimm 1"),
        ("Sounding_cm,list 1\n0,0\n", 1, ""),
    ],
)
def test_a_broken_tank_table_is_refused(table, row, column):
    assert fault_places(ship=TANK, files={"tanks/T.csv": table}, log=LOG)[0] == ("tanks/T.csv", row, column)


@pytest.mark.parametrize(
    ("ship", "place", "telling_part"),
    [
        ({"imo": None}, ("ship.toml", None, "imo"), "missing"),
        ({"gross_tonnage": True}, ("ship.toml", None, "gross_tonnage"), '"True"'),
        ({"plan": {"method": "E"}}, ("ship.toml", None, "plan.method"), '"E"'),
        ({"plan": {"metod": "B"}}, ("ship.toml", None, "plan.metod"), "method?"),
        ({"sources": [{"id": "ME", "kind": "sail"}]}, ("ship.toml", None, "sources[1].kind"), '"sail"'),
        ({"sources": [{"id": "ME", "kind": "boiler"}] * 2}, ("ship.toml", None, "sources"), '"ME"'),
        ({"meters": [{"id": "M", "source": "X", "unit": "l"}]}, ("ship.toml", None, "meters[1].source"), '"X"'),
        ({"tanks": [{"id": "T", "table": "../T.csv"}]}, ("ship.toml", None, "tanks"), '"../T.csv"'),
        ({"plan": {"ropax_split": "area"}}, ("ship.toml", None, "plan"), "area"),
        ({"imo": 7654321}, ("log.csv", 2, "IMO"), "7654321"),
    ],
)
def test_a_wrong_setting_is_refused(ship, place, telling_part):
    assert_fault(faults_in(ship=ship, log=[LOG[0] | {"IMO": 1234567}, LOG[1]])[0], place, telling_part)


@pytest.mark.parametrize(
    ("files", "place", "telling_part"),
    [
        ({"ship.toml": "imo = 1\nname = \n"}, ("ship.toml", 2, ""), "TOML"),
        ({"log.csv": TEXT.encode("utf-8-sig").replace(b"Arr", b"\xe9")}, ("log.csv", 3, ""), "UTF-8"),
        ({"log.csv": ""}, ("log.csv", 1, "Date_UTC"), "missing"),
        ({"notes.xlsx": "not a workbook"}, ("notes.xlsx", None, ""), "workbook"),
        ({"more.xlsx": workbook(Log=excel_log("#DIV/0!"))}, ("more.xlsx", 3, "ME_Consumption_HFO"), '"#DIV/0!"'),
        (
            {"more.xlsx": workbook(A=[], B=excel_log("=1+1"))},
            ("more.xlsx [B]", 3, "ME_Consumption_HFO"),
            "=1+1",
        ),
    ],
)
def test_an_unreadable_file_is_refused(files, place, telling_part):
    assert_fault(faults_in(log=LOG, files=files)[0], place, telling_part)


def test_a_ship_type_may_be_written_as_emsa_publishes_it():
    assert report_of(ship={"type": "Container/ro-ro cargo ship"}, log=LOG).ship.type == "container_ro_ro_ship"


def test_a_folder_without_a_log_is_refused():
    assert "no log" in faults_of(files={"log.csv": HEADER})[0]


def test_consumption_of_an_unknown_batch_is_refused():
    log = [LOG[0], LOG[1] | {"ME_Consumption": 5, "ME_Fuel_BDN": "007"}]
    (fault,) = faults_in(log=log, bunkers=[delivery("2025-02-01 12:00", "HFO", 50, "7")])
    assert_fault(fault, ("log.csv", 3, "ME_Fuel_BDN"), '"007"')


@pytest.mark.parametrize(
    ("folder", "check"),
    [
        ({"log": LOG, "files": {"prices.csv": "day,price\n1,2\n"}}, "unknown-table"),
        ({"log": [LOG[0], LOG[1] | {"AE_Consumpton_MGO": 2}]}, "unknown-column"),
        ({"log": LOG, "ship": {"colour": "red"}}, "unknown-setting"),
    ],
)
def test_what_is_not_read_is_named(folder, check):
    assert len(findings(report_of(**folder), check)) == 1


def test_a_further_sheet_is_not_taken_for_the_table_that_its_workbook_is_named_for():
    report = report_of(files={"log.xlsx": workbook(Noon=excel_log(), Notes=[["Checked by the master"]])})
    assert [str(finding.place) for finding in findings(report, "unknown-table")] == ["log.xlsx [Notes]"]

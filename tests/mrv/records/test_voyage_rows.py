"""A row for each voyage, with its departure, its arrival and a berth side by side."""

import pytest
from pytest import approx

from mrv.findings import catalogue
from tests.support.round_trip import assert_nothing_is_new, of_database, of_export
from tests.support.saving import saved, table, typed, workbook
from tests.support.shaped import proposal, proposed_report, with_proposal
from tests.support.ships import fault_places, faults_of, findings, report_of, write_ship
from tests.support.stored import import_folder
from voyages.imports.services import apply_import, plan_import

HFO, MGO = 3.114, 3.206
HEADER = (
    "Voyage,From port,Departure date,Departure time,To port,Arrival date,Arrival time,Cargo work at arrival,"
    "Distance (nm),Cargo (MT),HFO at sea (MT),MGO at sea (MT),MGO at arrival berth (MT)\n"
)
ROWS = [
    "1,DEHAM,2025-04-10,06:00,NLRTM,2025-04-11,08:00,Yes,300,30000,25,1,4\n",
    "2,NLRTM,2025-04-13,10:00,ESBIO,2025-04-15,22:00,Yes,770,38000,60,2,3\n",
    "3,ESBIO,2025-04-17,08:00,FRLEH,2025-04-19,08:00,Yes,560,0,45,2,5\n",
]
VOYAGES = HEADER + "".join(ROWS)
TWO_HEADER_ROWS = """Leg,Departure,,Arrival,,Passage,,At sea,,In port
No,Port,ATD (UTC),Port,ATA (UTC),Distance,Cargo,HFO,MGO,MGO
1,Hamburg,10/04/2025 06:00,Rotterdam,11/04/2025 08:00,300,30000,25,1,4
2,Rotterdam,13/04/2025 10:00,Bilbao,15/04/2025 22:00,770,38000,60,2,3
3,Bilbao,17/04/2025 08:00,Le Havre,19/04/2025 08:00,560,0,45,2,5
Total,,,,,1630,,130,5,12
"""
BERTH_OF_DEPARTURE = """Port of departure;MGO cons. in departure port;Sailed;Port of arrival;Arrived;Miles;Cargo;\
M/E HFO sea;A/E HFO sea;Total HFO;MGO sea passage
DEHAM;4;10 Apr 2025 06:00;NLRTM;11 Apr 2025 08:00;300;30000;23,5;1,5;25;1
NLRTM;3;13 Apr 2025 10:00;ESBIO;15 Apr 2025 22:00;770;38000;57;3;60;2
ESBIO;5;17 Apr 2025 08:00;FRLEH;19 Apr 2025 08:00;560;0;43;2;45;2
"""
FOR_EACH_FUEL = """From,ATD,To,ATA,Distance,Cargo,Fuel,Consumed at sea,Consumed at arrival berth
DEHAM,2025-04-10 06:00,NLRTM,2025-04-11 08:00,300,30000,HFO,25,0
DEHAM,2025-04-10 06:00,NLRTM,2025-04-11 08:00,300,30000,MGO,1,4
NLRTM,2025-04-13 10:00,ESBIO,2025-04-15 22:00,770,38000,HFO,60,0
,,,,,,MGO,2,3
ESBIO,2025-04-17 08:00,FRLEH,2025-04-19 08:00,560,0,HFO,45,0
ESBIO,2025-04-17 08:00,FRLEH,2025-04-19 08:00,560,0,MGO,2,5
"""
STAYS_BETWEEN = """Type,From,To,Start,End,Distance,Cargo,HFO (t),MGO (t)
Voyage,DEHAM,NLRTM,2025-04-10 06:00,2025-04-11 08:00,300,30000,25,1
Port stay,NLRTM,NLRTM,2025-04-11 08:00,2025-04-12 10:00,0,,0,3
Port stay,NLRTM,,2025-04-12 10:00,2025-04-13 10:00,,,,1
Voyage,NLRTM,ESBIO,2025-04-13 10:00,2025-04-15 22:00,770,38000,60,2
Port stay,ESBIO,ESBIO,2025-04-15 22:00,2025-04-17 08:00,0,,0,3
Voyage,ESBIO,FRLEH,2025-04-17 08:00,2025-04-19 08:00,560,0,45,2
Port stay,FRLEH,FRLEH,2025-04-19 08:00,2025-04-21 08:00,0,,0,5
"""
NAMED_BESIDE = """POL,Last berth left,POD,First berth reached,Distance,Cargo,Fuel type 1,Fuel 1 at sea,Fuel 1 in port,\
Fuel type 2,Fuel 2 at sea,Fuel 2 in port
DEHAM,2025-04-10 06:00,NLRTM,2025-04-11 08:00,300,30000,HFO,25,0,MGO,1,4
NLRTM,2025-04-13 10:00,ESBIO,2025-04-15 22:00,770,38000,Gas oil,2,3,IFO 380,60,0
ESBIO,2025-04-17 08:00,FRLEH,2025-04-19 08:00,560,0,HFO,45,0,MGO,2,5
"""
SHEETS = [VOYAGES, TWO_HEADER_ROWS, BERTH_OF_DEPARTURE, FOR_EACH_FUEL, STAYS_BETWEEN, NAMED_BESIDE]


def assert_whole(report):
    co2_t = report.mrv["co2_t"]
    assert report.mrv["fuel_t"] == approx({"HFO": 130, "MGO": 17})
    assert (co2_t["between"], co2_t["total"]) == approx((130 * HFO + 5 * MGO, 130 * HFO + 17 * MGO))
    assert (report.mrv["distance_nm"], report.mrv["time_at_sea_h"]) == approx((1630, 134))


def mapped(files):
    return files | {"files.toml": proposal({"voyages.csv": VOYAGES})[0]}


@pytest.mark.parametrize("text", SHEETS, ids=range(len(SHEETS)))
def test_the_fuel_at_sea_and_at_berth_each_count_in_their_place(text):
    report = proposed_report({"voyages.csv": text}, ship={"plan": {"method": "C"}})
    assert_whole(report)
    warnings = [finding for finding in report.findings if finding.severity != "note" and finding.place.row]
    # Without a word on cargo work, a stay at either end of the records may be no port of call.
    assert len(warnings) == (0 if "Cargo work" in text else 1)


def test_each_record_has_the_row_that_it_came_from():
    log = proposed_report({"voyages.csv": VOYAGES}).ledger.records.log
    rows_by_file = {file: rows.row.tolist() for file, rows in log.groupby("file")}
    assert rows_by_file == {f"voyages.csv{part}": [2, 3, 4] for part in ("", " [departures]", " [berths]")}


def test_a_stay_without_cargo_work_is_part_of_the_voyage():
    report = proposed_report(
        {"voyages.csv": VOYAGES.replace("Yes,770,38000", "No,770,38000").replace("560,0", "560,38000")}
    )
    assert report.mrv["co2_t"]["between"] == approx(130 * HFO + 8 * MGO)


def test_sheets_for_each_month_overlapping_files_and_a_sheet_on_its_side_give_the_same():
    header, *rows = typed(VOYAGES)
    assert_whole(proposed_report({"v.xlsx": workbook(March=[header, rows[0]], April=[header, *rows[1:]])}))
    assert_whole(report_of(files=mapped({"new.csv": VOYAGES, "old.csv": HEADER + ROWS[0]})))
    assert_whole(report_of(files=mapped({"v.csv": saved(zip(*table(VOYAGES), strict=True))})))
    assert_whole(report_of(files=mapped({"v.csv": HEADER + "".join(reversed(ROWS))})))


def test_voyages_may_name_only_their_destinations():
    text = saved([row[:1] + row[2:] for row in table(VOYAGES)])
    report = proposed_report({"v.csv": text})
    assert (report.mrv["fuel_t"], report.mrv["time_at_sea_h"]) == (approx({"HFO": 130, "MGO": 17}), approx(134))


def test_a_stay_in_the_first_row_counts():
    header, *rows = STAYS_BETWEEN.splitlines()
    text = "\n".join([header, "Port stay,DEHAM,DEHAM,2025-04-08 06:00,2025-04-10 06:00,0,,0,6", *rows])
    assert proposed_report({"v.csv": text}).mrv["fuel_t"] == approx({"HFO": 130, "MGO": 23})


def test_each_ship_takes_its_own_voyages():
    lines = [f"{name},{row}" for row in ROWS for name in ("Stork", "Test Ship")]
    assert_whole(proposed_report({"v.csv": f"Vessel,{HEADER}" + "".join(lines)}))


def test_tonnes_beside_an_unknown_fuel_are_refused():
    files = with_proposal({"v.csv": NAMED_BESIDE}) | {"v.csv": NAMED_BESIDE.replace("Gas oil", "Diesel")}
    assert fault_places(files=files) == [("v.csv", 3, "Fuel type 1")]


def test_a_stay_over_new_year_is_shared_by_its_hours():
    rows = "1,DEHAM,2024-12-29,06:00,NLRTM,2024-12-31,00:00,Yes,300,9,25,1,8\n"
    rows += "2,NLRTM,2025-01-04,00:00,ESBIO,2025-01-06,12:00,Yes,770,0,60,0,0\n"
    assert report_of(files=mapped({"v.csv": HEADER + rows})).mrv["fuel_t"] == approx({"HFO": 60, "MGO": 6}, abs=0.001)


def test_a_last_berth_near_new_year_counts_and_is_a_question():
    report = report_of(
        files=mapped({"v.csv": HEADER + "1,DEHAM,2025-12-30,06:00,NLRTM,2025-12-31,20:00,Yes,300,9,25,1,8\n"})
    )
    assert report.mrv["fuel_t"] == approx({"HFO": 25, "MGO": 9})
    assert [finding.place.file for finding in findings(report, catalogue.READING_ASSUMED)] == ["v.csv [berths]"]


def test_a_voyage_that_is_under_way_has_only_its_departure():
    report = report_of(files=mapped({"v.csv": VOYAGES + "4,FRLEH,2025-04-21,08:00,DEHAM,,,,,20000,,,\n"}))
    assert_whole(report)
    assert report.ledger.records.log.Event.value_counts().to_dict() == {"Departure": 4, "Arrival": 3, "At berth": 3}


def test_a_stay_that_two_rows_give_counts_once():
    header, *rows = table(VOYAGES)
    lines = [[*row, before] for row, before in zip(rows, "043", strict=True)]
    report = proposed_report({"v.csv": saved([[*header, "MGO at departure berth"], *lines])})
    assert_whole(report)
    assert len(findings(report, catalogue.ROWS_OVERLAP)) == 2


def test_a_berth_of_no_named_end_is_a_question():
    assert "In port MGO" in proposal({"v.csv": TWO_HEADER_ROWS})[1][0]


@pytest.mark.parametrize(
    ("old", "new", "row", "words"),
    [
        ("2025-04-15,22:00", "2025-04-12,22:00", 3, "not after the departure"),
        ("2025-04-15,22:00", "2025-04-18,22:00", 3, "row 4"),
        ("22:00,Yes", "22:00,Perhaps", 3, "under names"),
        ("2025-04-15,22:00", ",", 3, "a value is needed"),
    ],
)
def test_what_is_in_doubt_is_refused(old, new, row, words):
    files = mapped({"v.csv": VOYAGES.replace(old, new)})
    assert {place[:2] for place in fault_places(files=files)} == {("v.csv", row)}
    assert words in faults_of(files=files)[0]


def test_a_mapping_of_voyages_needs_both_ends():
    files = mapped({"v.csv": VOYAGES})
    files["files.toml"] = files["files.toml"].replace('"Date_UTC", at = "arrival"', '""')
    assert 'at = "arrival"' in faults_of(files=files)[0]


def test_a_daily_log_that_repeats_its_voyages_dates_is_no_sheet_of_voyages():
    text = "Date,From,ATD,To,ATA,Distance,ME HFO\n"
    text += "".join(f"2025-04-{day},DEHAM,2025-04-10 06:00,ESBIO,2025-04-14 08:00,300,25\n" for day in range(11, 15))
    assert "row_per_voyage" not in proposal({"daily.csv": text})[0]


@pytest.mark.django_db
def test_next_months_file_changes_no_stored_record(tmp_path):
    ship = import_folder(write_ship(tmp_path, files=with_proposal({"voyages.csv": HEADER + ROWS[0] + ROWS[1]})))[0]
    before = set(ship.records.values_list("pk", "file__name", "row", "version"))
    apply_import(plan_import({"voyages.csv": VOYAGES.encode()}, ship), lambda: None, reason="April", by=None)
    added = set(ship.records.values_list("pk", "file__name", "row", "version")) ^ before
    assert [row for _, _, row, _ in added] == [4, 4, 4]
    assert_whole(of_database(ship))
    assert_whole(of_export(ship))
    assert_nothing_is_new(ship, tmp_path)

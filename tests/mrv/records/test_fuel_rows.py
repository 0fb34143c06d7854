"""A row for each fuel or consumer, and deliveries in the log's rows."""

import pytest
from pytest import approx

from mrv.findings import catalogue
from tests.support.round_trip import assert_nothing_is_new, of_database
from tests.support.saving import changed_workbook, saved, table, typed, workbook
from tests.support.shaped import proposal, proposed_report, with_proposal
from tests.support.ships import delivery, fault_places, faults_of, findings, report_of, write_ship
from tests.support.stored import import_folder
from voyages.imports.services import apply_import, plan_import

BY_FUEL = """Date,Time,Event,From,To,Distance,Cargo (MT),Fuel type,Consumption (MT),ROB (MT)
2025-03-11,06:00,Departure,NLRTM,ESBIO,0,40000,HFO,0,500
2025-03-11,06:00,Departure,NLRTM,ESBIO,0,40000,MGO,0,100
2025-03-12,12:00,Noon,NLRTM,ESBIO,380,40000,HFO,30,470
2025-03-12,12:00,Noon,NLRTM,ESBIO,380,40000,MGO,1,99
2025-03-13,18:00,Arrival,NLRTM,ESBIO,390,40000,HFO,31,439
2025-03-13,18:00,Arrival,NLRTM,ESBIO,390,40000,MGO,2,97
"""
ONLY_ON_THE_FIRST = """Date;Time;Report;Last port;Next port;Miles;Cargo;Grade;M/E used;D/G used;Total used;Remaining
11.03.2025;06:00;Departure;NLRTM;ESBIO;0;40000;IFO 380;0;0;0;500
;;;;;;;Gas oil;0;0;0;100
;;;;;;;Cylinder oil;0;0;0;9
12.03.2025;12:00;Noon;NLRTM;ESBIO;380;40000;IFO 380;27,5;2,5;30;470
;;;;;;;Gas oil;0;1;1;99
;;;;;;;Cylinder oil;0,2;0;0,2;8,8
13.03.2025;18:00;Arrival;NLRTM;ESBIO;390;40000;IFO 380;29;2;31;439
;;;;;;;Gas oil;0;2;2;97
Total;;;;;770;;IFO 380;56,5;4,5;61;
;;;;;;;Gas oil;0;3;3;
"""
BY_CONSUMER = """Date,Time,Event,From,To,Distance,Cargo,Machinery,HFO (kg),MGO (kg),HFO ROB,MGO ROB
2025-03-11,06:00,Departure,NLRTM,ESBIO,0,40000,Main engine,0,0,500,100
2025-03-12,12:00,Noon,NLRTM,ESBIO,380,40000,Main engine,28000,0,470,99
2025-03-12,12:00,Noon,NLRTM,ESBIO,0,40000,Generator No.1,1000,500,470,99
2025-03-12,12:00,Noon,NLRTM,ESBIO,0,40000,Generator No.2,1000,500,470,99
2025-03-12,12:00,Noon,NLRTM,ESBIO,0,40000,Total,30000,1000,470,99
2025-03-13,18:00,Arrival,NLRTM,ESBIO,390,40000,Main engine,31000,0,439,97
2025-03-13,18:00,Arrival,NLRTM,ESBIO,0,40000,Aux. boiler,0,2000,439,97
"""
BY_BOTH = """Timestamp,Report type,Origin,Destination,Miles,Cargo,Approval state,Equipment,Product,Qty (t),Stock
2025-03-11T06:00Z,Departure,NLRTM,ESBIO,0,40000,Approved,ME,HFO,0,500
2025-03-12T12:00Z,Noon,NLRTM,ESBIO,380,40000,Approved,ME,HFO,28,470
2025-03-13T18:00Z,Arrival,NLRTM,ESBIO,390,40000,Approved,ME,HFO,31,439
2025-03-13T18:00Z,Arrival,NLRTM,ESBIO,930,40000,Superseded,ME,HFO,13,457
2025-03-12T12:00Z,Noon,NLRTM,ESBIO,380,40000,Approved,AE,HFO,2,470
2025-03-11T06:00Z,Departure,NLRTM,ESBIO,0,40000,Approved,AE,MGO,0,100
2025-03-12T12:00Z,Noon,NLRTM,ESBIO,380,40000,Approved,AE,MGO,1,99
2025-03-13T18:00Z,Arrival,NLRTM,ESBIO,390,40000,Approved,AE,MGO,2,97
"""


def assert_whole(report):
    log = report.ledger.records.log.sort_values("time")
    assert report.mrv["fuel_t"] == approx({"HFO": 61, "MGO": 3})
    assert report.mrv["distance_nm"] == approx(770)
    assert (log.HFO_ROB.tolist(), log.MGO_ROB.tolist()) == ([500, 470, 439], [100, 99, 97])
    burnt_t = log.filter(like="_Consumption_")
    assert [burnt_t.filter(like=fuel).sum().sum() for fuel in ("HFO", "MGO")] == approx([61, 3])


def mapped(text, like=BY_FUEL):
    return {"export.csv": text, "files.toml": proposal({"export.csv": like})[0]}


@pytest.mark.parametrize("text", [BY_FUEL, ONLY_ON_THE_FIRST, BY_CONSUMER, BY_BOTH], ids=range(4))
def test_the_rows_of_a_report_are_one_record(text):
    assert_whole(proposed_report({"export.csv": text}))


def test_a_record_has_the_number_of_its_first_row():
    assert proposed_report({"export.csv": BY_BOTH}).ledger.records.log.row.tolist() == [2, 3, 4]


def test_each_consumer_keeps_its_fuel():
    log = proposed_report({"export.csv": BY_CONSUMER}).ledger.records.log
    assert (log.ME_Consumption_HFO.sum(), log.AE_Consumption_HFO.sum(), log.Boiler_Consumption_MGO.sum()) == (59, 2, 2)


def test_two_names_of_one_fuel_add_up():
    text = BY_FUEL.replace("HFO,30,470", "HFO,20,400\n2025-03-12,12:00,Noon,NLRTM,ESBIO,380,40000,IFO 380,10,70")
    assert_whole(proposed_report({"export.csv": text}))


def test_a_reports_cells_may_be_merged_over_its_rows():
    def merge(book):
        for row in (2, 4, 6):
            for column in "ABCDEFG":
                book.active.merge_cells(f"{column}{row}:{column}{row + 1}")

    report = proposed_report({"export.xlsx": changed_workbook(workbook(Log=typed(BY_FUEL)), merge)})
    assert_whole(report)
    assert not findings(report, catalogue.READING_ASSUMED)


def test_fuel_rows_combine_with_sheets_for_each_month_and_with_a_sheet_on_its_side():
    header, *rows = typed(BY_FUEL)
    total = ["Total", *[None] * 4, 380, None, None, 31, None]
    assert_whole(proposed_report({"e.xlsx": workbook(Feb=[header, *rows[:4], total], Mar=[header, *rows[4:]])}))
    assert_whole(report_of(files=mapped(saved(zip(*table(BY_FUEL), strict=True)))))


def test_rows_with_only_a_date_are_joined_before_they_get_their_times():
    text = saved([row[:1] + row[2:] for row in table(BY_FUEL)])
    log = proposed_report({"export.csv": text}).ledger.records.log
    assert (log.Distance.sum(), log.ME_Consumption_HFO.sum(), len(log)) == (770, 61, 4)


def test_a_day_with_no_times_may_have_several_reports():
    text = "Date,Distance,Fuel,Consumed\n2025-03-11,100,HFO,8\n2025-03-11,200,HFO,16\n"
    text += "2025-03-11,100,MGO,1\n2025-03-11,200,MGO,2\n2025-03-11,30,LFO,3\n"
    log = proposed_report({"export.csv": text}).ledger.records.log
    assert (log.Distance.dropna().tolist(), log.ME_Consumption_MGO.dropna().tolist()) == ([100, 200, 30], [1, 2])


@pytest.mark.parametrize("kept", [(), (0,), (0, 1)])
def test_a_later_row_may_repeat_only_a_part_of_the_reports_time_and_event(kept):
    rows = table(BY_FUEL)
    for row in rows[2::2]:
        row[:7] = [cell if position in kept else "" for position, cell in enumerate(row[:7])]
    assert_whole(report_of(files=mapped(saved(rows))))


def test_a_rate_for_each_fuel_counts_for_the_hours_of_its_report():
    files = mapped(BY_FUEL)
    rate = '{ column = "Consumption", unit = "t/day", hours = "elapsed" }'
    files["files.toml"] = files["files.toml"].replace('= "Consumption"', f"= {rate}")
    log = report_of(files=files).ledger.records.log
    assert (log.ME_Consumption_HFO.sum(), log.ME_Consumption_MGO.sum()) == approx((61 * 30 / 24, 3 * 30 / 24))


def test_a_row_that_is_there_twice_counts_once():
    assert_whole(report_of(files=mapped(BY_FUEL + BY_FUEL.splitlines()[3])))


@pytest.mark.parametrize(
    ("old", "new", "place", "setting"),
    [
        ("380,40000,MGO", "20,40000,MGO", (5, "Distance"), "Event or Time_UTC"),
        ("MGO,1,99", "HFO,1,470", (5, "Consumption (MT)"), "skip_rows"),
        ("MGO,1,99", "Diesel,1,99", (5, "Fuel type"), "under fuels"),
        ("MGO,1,99", ",1,99", (5, "Fuel type"), "Name their fuel"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_cure(old, new, place, setting):
    files = mapped(BY_FUEL.replace(old, new))
    assert fault_places(files=files) == [("export.csv", *place)]
    assert setting in faults_of(files=files)[0]


def test_an_unknown_consumer_is_asked_about():
    files = {"export.csv": BY_CONSUMER.replace("Aux. boiler", "Donkey")}
    assert "Donkey" in proposal(files)[1][0]
    assert fault_places(files=with_proposal(files)) == [("export.csv", 8, "Machinery")]


def test_a_total_is_not_dropped_if_its_parts_are_missing():
    text = BY_CONSUMER.replace("Main engine,28000", "Main engine,")
    assert fault_places(files=mapped(text, BY_CONSUMER)) == [("export.csv", 6, "HFO (kg)")]


def test_the_column_that_marks_void_rows_must_stay():
    files = mapped(saved([row[:6] + row[7:] for row in table(BY_BOTH)]), BY_BOTH)
    assert ("export.csv", 1, "Approval state") in fault_places(files=files)


def test_a_new_word_for_a_void_row_is_a_question():
    text = BY_BOTH.replace("Approved,AE,MGO,1", "Cancelled,AE,MGO,1")
    [finding] = findings(report_of(files=mapped(text, BY_BOTH)), catalogue.READING_ASSUMED)
    assert "skip_rows" in finding.message


@pytest.mark.django_db
def test_next_months_file_adds_only_its_own_reports(tmp_path):
    first_days = "".join(BY_FUEL.splitlines(keepends=True)[:5])
    ship = import_folder(write_ship(tmp_path, files=with_proposal({"export.csv": first_days})))[0]
    apply_import(plan_import({"export.csv": BY_FUEL.encode()}, ship), lambda: None, reason="March", by=None)
    assert sorted(ship.records.values_list("file__name", "row", "version")) == [("export.csv", n, 1) for n in (2, 4, 6)]
    assert_whole(of_database(ship))


DAILY = """Date,Time,Event,From,To,Distance,ME HFO cons,AE MGO cons,HFO ROB,MGO ROB,HFO bunkered (MT),MGO rec'd,BDN No.
2025-05-11,08:00,Arrival,BEANR,DEHAM,0,0,0,200,50,,,
2025-05-12,08:00,Departure,DEHAM,PTLIS,0,0,2,500,68,300,20,A-1
2025-05-13,08:00,Noon,DEHAM,PTLIS,300,25,1,475,67,0,nil,
2025-05-14,08:00,Arrival,DEHAM,PTLIS,300,25,2,550,65,100,-,
"""
RECEIVED_BY_FUEL = """Date,Time,Event,From,To,Distance,Fuel,Consumed,Received,Delivery note,ROB
2025-05-11,08:00,Arrival,BEANR,DEHAM,0,HFO,0,0,,200
2025-05-11,08:00,Arrival,BEANR,DEHAM,0,MGO,0,0,,50
2025-05-12,08:00,Departure,DEHAM,PTLIS,0,HFO,0,300,A-1,500
2025-05-12,08:00,Departure,DEHAM,PTLIS,0,MGO,2,20,A-1,68
2025-05-14,08:00,Arrival,DEHAM,PTLIS,600,HFO,50,100,,550
2025-05-14,08:00,Arrival,DEHAM,PTLIS,600,MGO,3,0,,65
"""


@pytest.mark.parametrize(("text", "rows"), [(DAILY, [3, 5, 3]), (RECEIVED_BY_FUEL, [4, 6, 4])], ids=range(2))
def test_fuel_received_in_the_log_is_a_delivery(text, rows):
    report = proposed_report({"daily.csv": text})
    notes = report.ledger.records.bunkers
    assert report.mrv["fuel_t"] == approx({"HFO": 50, "MGO": 5})
    assert list(zip(notes.BDN_Number, notes.Mass, strict=True)) == [
        ("A-1", 300),
        ("HFO 2025-05-14 08:00", 100),
        ("A-1", 20),
    ]
    assert (notes.row.tolist(), notes.file[0]) == (rows, "daily.csv [HFO received]")
    assert not findings(report, catalogue.STOCK_BALANCE)


def test_a_column_may_say_whether_a_rows_tonnes_are_burnt_received_or_in_stock():
    rows = ["HFO,ROB,500", "HFO,ME consumption,120", "HFO,AE consumption,10", "HFO,Bunkered,100", "HFO,ROB,470"]
    reports = ["2025-04-10,06:00,Departure,DEHAM,ESBIO,0", *["2025-04-15,06:00,Arrival,DEHAM,ESBIO,1000"] * 4]
    text = "Date,Time,Event,From,To,Distance,Fuel,Movement,Quantity (MT)\n"
    text += "".join(f"{report},{row}\n" for report, row in zip(reports, rows, strict=True))
    records = proposed_report({"export.csv": text}).ledger.records
    assert (records.log.HFO_ROB.tolist(), records.bunkers.Mass.tolist()) == ([500, 470], [100])
    assert (records.log.ME_Consumption_HFO.sum(), records.log.AE_Consumption_HFO.sum()) == (120, 10)


def test_a_delivery_that_has_a_note_too_counts_once():
    notes = [delivery("2025-05-11 20:00", "HFO", 300, "A-1"), delivery("2025-05-14 02:00", "HFO", 101)]
    report = proposed_report({"daily.csv": DAILY}, bunkers=notes)
    assert report.mrv["fuel_t"] == approx({"HFO": 51, "MGO": 5})
    assert not findings(report, catalogue.DELIVERY_REPEATED)


def test_a_note_of_the_same_days_with_another_mass_is_a_question():
    report = proposed_report({"daily.csv": DAILY}, bunkers=[delivery("2025-05-14 02:00", "HFO", 60)])
    assert len(findings(report, catalogue.DELIVERY_REPEATED)) == 1


def test_a_faulty_figure_received_is_named_by_its_row():
    files = mapped(DAILY.replace(",100,", ",ca. 100,"), DAILY)
    assert [place[:2] for place in fault_places(files=files)] == [("export.csv [HFO received]", 5)]


@pytest.mark.django_db
def test_the_deliveries_are_stored_once_with_their_rows(tmp_path):
    folder = write_ship(tmp_path, files=with_proposal({"daily.csv": DAILY}))
    ship = import_folder(folder)[0]
    assert of_database(ship).mrv["fuel_t"] == approx({"HFO": 50, "MGO": 5})
    assert sorted(ship.records.filter(table="bunkers").values_list("row", flat=True)) == [3, 3, 5]
    assert_nothing_is_new(ship, folder)

"""Merged cells and hidden sheets."""

from datetime import date, timedelta

import pytest
from openpyxl.utils.datetime import MAC_EPOCH
from pytest import approx

from mrv.records.formats.workbooks import workbook_sheets
from reports.documents.emissions.output import render
from tests.support import tanks
from tests.support.daily import day
from tests.support.round_trip import assert_nothing_is_new, of_database
from tests.support.saving import (
    BUNKERS,
    LOG,
    changed_workbook,
    figures,
    needs_soffice,
    report_with,
    through_libreoffice,
    typed,
    with_rows,
    workbook,
)
from tests.support.ships import fault_places, findings, report_of, write_ship
from tests.support.stored import import_folder

OLD_LOG = LOG.replace("420.5", "400").replace("36.125", "30")


def book_of(merged=(), hidden=(), state="hidden", **sheets):
    """`merged` are ranges of the first sheet, and `hidden` names of sheets."""

    def change(book):
        for cells in merged:
            book.worksheets[0].merge_cells(cells)
        for name in hidden:
            book[name].sheet_state = state

    return changed_workbook(workbook(**sheets), change)


def clean():
    return figures(report_with({"log.csv": LOG}))


def test_a_state_that_is_merged_down_holds_for_each_row():
    report = report_with({"log.xlsx": book_of(["A2:A5", "D3:D4", "E2:E5", "F2:F5", "H2:H5", "K2:K3"], A=typed(LOG))})
    assert figures(report) == clean()
    assert report.ledger.records.log.Cargo_Mt.tolist() == [82000] * 4


def test_a_round_of_soundings_may_share_its_date_time_and_trim():
    rows = [["Date_UTC", "Time_UTC", "Trim_m", "Tank", "Fuel_Type", "Sounding_cm"]]
    rows += [["2025-03-11", "00:30", 1.5, name, "HFO", level] for name, level in (("P", 400), ("S", 0))]
    rows += [[None, None, None, "Total", None, 400]]
    files = {"log.csv": LOG, "t.csv": "Sounding_cm,trim 0,trim 2\n0,0,0\n1000,1000,960\n"}
    files["s.xlsx"] = book_of(["A2:A4", "B2:B4", "C2:C4", "E2:E3"], A=rows)
    ship = {"tanks": [{"id": name, "table": "t.csv"} for name in "PS"]}
    soundings = report_of(ship=ship, files=files).ledger.records.soundings
    assert (soundings.Trim_m.tolist(), soundings.Tank.tolist(), soundings.time.nunique()) == ([1.5] * 2, ["P", "S"], 1)


def test_fuel_that_is_merged_over_two_reports_counts_once_by_their_hours():
    log = report_with({"log.xlsx": book_of(["I3:I4"], A=typed(LOG))}).ledger.records.log
    assert log.ME_Consumption_HFO.tolist() == approx([0, 36.125 * 35.5 / 56.75, 36.125 * 21.25 / 56.75, 14])


def test_a_figure_that_is_merged_across_two_columns_is_refused():
    files = {"log.xlsx": book_of(["I3:J3"], A=typed(LOG))}
    assert fault_places(files=files) == [("log.xlsx", 3, "ME_Consumption_HFO")]


def test_a_port_that_is_merged_across_is_both_ports():
    log = report_with({"log.xlsx": book_of(["E3:F3"], A=typed(LOG))}).ledger.records.log
    assert log.Voyage_To[1] == "NLRTM"


def test_a_merged_title_or_remark_is_still_skipped():
    header, *rows = typed(LOG)
    content = book_of(["A1:K1", "A5:K5"], A=[["Log"], header, *rows[:2], ["Heavy weather all day"], *rows[2:]])
    assert figures(report_with({"log.xlsx": content})) == clean()


def test_two_rows_under_one_merged_time_are_one_report():
    rows = typed(LOG)
    rows.insert(3, [None] * 8 + [rows[2][8]])
    merged = [f"{column}3:{column}4" for column in "ABCDEF"]
    assert fault_places(files={"log.xlsx": book_of(merged, A=rows)}) == [("log.xlsx", 4, "ME_Consumption_HFO")]
    rows[2][8] = None
    assert figures(report_with({"log.xlsx": book_of(merged, A=rows)})) == clean()


def test_a_tanks_table_may_have_merged_figures_and_a_hidden_old_sheet():
    folder = tanks.folder([tanks.sounding(day(0), 400, Trim_m=1), tanks.sounding(day(1), 380, Trim_m=1)])
    folder["ship"]["tanks"] = [tank | {"table": "tanks/t.xlsx"} for tank in folder["ship"]["tanks"]]
    rows = [["Sounding_cm", "trim 0", "trim 2"], [0, 0], [1000, 1000]]
    content = book_of(["B2:C2", "B3:C3"], ["Old"], New=rows, Old=[*rows[:2], [1000, 500]])
    assert report_of(**folder | {"files": {"tanks/t.xlsx": content}}).mrv["fuel_t"] == {"HFO": approx(20 * tanks.HFO)}


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
@pytest.mark.parametrize("name", ["A old", "Z old"])
def test_a_hidden_copy_does_not_count(name, state):
    report = report_with({"log.xlsx": book_of([], [name], state, Log=typed(LOG), **{name: typed(OLD_LOG)})})
    assert figures(report) == clean()
    assert [finding.severity for finding in findings(report, "hidden-sheet")] == ["note"]


@pytest.mark.parametrize(
    "old",
    [
        OLD_LOG.replace("12:00", "13:00"),
        OLD_LOG.replace("255", "#REF!").replace("09:15", "09:45"),
        "Event,Distance\nNoon,",
    ],
)
def test_a_hidden_copy_with_other_rows_or_with_faults_is_left_out_with_a_warning(old):
    report = report_with({"log.csv": LOG, "z.xlsx": book_of([], ["Old"], Cover=[["Ship"]], Old=typed(old))})
    assert figures(report) == clean()
    assert [finding.severity for finding in findings(report, "hidden-sheet")] == ["warning"]


def test_a_hidden_copy_of_a_delivery_does_not_count_on_another_day():
    old = typed(BUNKERS.replace("03-13", "03-12"))
    content = book_of([], ["Old"], Log=typed(LOG), Notes=typed(BUNKERS), Old=old)
    assert figures(report_of(files={"all.xlsx": content})) == clean()


@pytest.mark.parametrize(
    "sheets",
    [
        {"Cover": [["Test Ship"]], "Hidden": typed(LOG), "Notes": typed(BUNKERS)},
        {"Log": typed(LOG), "Hidden": typed(BUNKERS)},
        {"Now": [typed(LOG)[0], *typed(LOG)[2:]], "Hidden": typed(LOG)[:3], "Notes": typed(BUNKERS)},
    ],
    ids=["the only log", "the only notes", "a past month"],
)
def test_a_hidden_sheet_that_is_no_copy_is_read_with_a_warning(sheets):
    report = report_of(files={"all.xlsx": book_of([], ["Hidden"], **sheets)})
    assert figures(report) == clean()
    assert [finding.severity for finding in findings(report, "hidden-sheet")] == ["warning"]


def test_hidden_rows_and_columns_count():
    def hide(book):
        book["A"].row_dimensions[3].hidden = True
        book["A"].column_dimensions["I"].hidden = True

    assert figures(report_with({"log.xlsx": changed_workbook(workbook(A=typed(LOG)), hide)})) == clean()


def with_both_habits():
    return book_of(["F2:F5", "H2:H5"], ["Old"], Log=typed(LOG), Notes=typed(BUNKERS), Old=typed(OLD_LOG))


@pytest.mark.django_db
def test_an_import_reads_them_as_the_command_does(tmp_path):
    ship, summary = import_folder(write_ship(tmp_path, files={"all.xlsx": with_both_habits()}))
    assert figures(of_database(ship)) == clean()
    assert ship.records.get(table="log", row=5).cells["Cargo_Mt"] == "82000"
    assert any("is hidden" in note for note in summary.notes)
    assert_nothing_is_new(ship, tmp_path)


@needs_soffice
@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_workbooks_have_them_too(tmp_path, suffix):
    [content] = through_libreoffice(tmp_path, suffix, both=with_both_habits())
    report = report_of(files={f"all.{suffix}": content})
    assert figures(report) == clean()
    assert report.ledger.records.log.Cargo_Mt.tolist() == [82000] * 4


def test_times_in_a_workbook_that_counts_from_1904_stay_times():
    def change(book):
        book.epoch, sheet = MAC_EPOCH, book["A"]
        sheet["B5"], sheet["C5"] = date(2025, 3, 13), 1
        sheet["C5"].number_format = "hh:mm"

    assert figures(report_with({"log.xlsx": changed_workbook(workbook(A=typed(LOG)), change)})) == clean()


def test_a_negative_time_keeps_its_minutes():
    def change(book):
        book.epoch = MAC_EPOCH
        book["A"]["A1"].number_format = "h:mm"

    content = changed_workbook(workbook(A=[[-3.5 / 24, timedelta(hours=-9.5)]]), change)
    assert workbook_sheets(content, "a.xlsx")[0].text.strip() == "-03:30:00,-09:30:00"


@pytest.mark.parametrize("cell", ["A1048576", "Z1048576", "XFD3"])
@pytest.mark.parametrize("value", [None, " ", "\u00a0"])
def test_a_format_or_a_space_at_the_end_of_a_sheet_is_nothing(cell, value):
    def change(book):
        book["A"][cell].value, book["A"][cell].number_format = value, "0.0"

    assert figures(report_with({"log.xlsx": changed_workbook(workbook(A=typed(LOG)), change)})) == clean()


def test_rows_keep_their_numbers_among_rows_that_have_only_a_format():
    empty = '<row r="2" ht="9"/><row r="3"><c r="A3" s="0"/></row><row r="4"><c r="A4" s="0"/></row>'
    content = with_rows(f'<row r="1"><c r="A1" s="0"/><c><v>1</v></c></row>{empty}<row><c><v>5</v></c></row>')
    assert workbook_sheets(content, "a.xlsx")[0].text.split() == [",1", ",", ",", ",", "5,"]


def test_in_a_report_that_was_saved_again_only_an_added_sheet_is_read():
    def add_log(book):
        sheet = book.create_sheet("My log")
        for row in typed(LOG):
            sheet.append(row)

    content = changed_workbook(render(report_with({"log.csv": LOG}), "xlsx", warn=print), add_log)
    assert figures(report_with({"report.xlsx": content})) == clean()

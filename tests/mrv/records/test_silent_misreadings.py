"""Cells and rows that could pass for something else than they show."""

import io
from datetime import datetime

import pytest
from openpyxl import load_workbook
from openpyxl.xml.constants import SHEET_MAIN_NS
from pytest import approx

from tests.support.saving import (
    BUNKERS,
    HEADER,
    LINES,
    LOG,
    needs_soffice,
    parts_of,
    report_with,
    subjects,
    through_libreoffice,
    typed,
    workbook,
)
from tests.support.ships import fault_places, faults_of, findings, report_of
from voyages.exports.services import zipped


def formatted(text, head, values, number_format):
    """As a workbook, with one more column."""
    header, *rows = typed(text)
    book = load_workbook(
        io.BytesIO(workbook(A=[[*header, head], *([*row, value] for row, value in zip(rows, values, strict=True))]))
    )
    for (cell,) in book["A"].iter_rows(min_row=2, min_col=len(header) + 1):
        cell.number_format = number_format
    book.save(content := io.BytesIO())
    return content.getvalue()


def sulphur_pct(name, content):
    return report_of(files={"log.csv": LOG, name: content}).ledger.records.bunkers.Sulphur_Content[0]


@pytest.mark.parametrize(
    ("held", "number_format"),
    [(0.03125, "0%"), (0.03125, "0.00%"), (0.03125, "0.000 %"), (3.125, '0.0"%"'), (3.125, r"0.0\%")],
)
def test_a_percentage_in_a_workbook_is_the_one_that_it_shows(held, number_format):
    assert sulphur_pct("bunkers.xlsx", formatted(BUNKERS, "Sulphur_Content", [held], number_format)) == 3.125


def test_it_is_so_beside_numbers_typed_with_a_decimal_comma():
    content = formatted(BUNKERS.replace("0.975", '"0,975"'), "Sulphur_Content", [0.03125], "0.00%")
    assert sulphur_pct("bunkers.xlsx", content) == 3.125


@needs_soffice
@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_it_is_so_in_other_workbooks(tmp_path, suffix):
    [content] = through_libreoffice(tmp_path, suffix, own=formatted(BUNKERS, "Sulphur_Content", [0.03125], "0.00%"))
    assert sulphur_pct(f"bunkers.{suffix}", content) == 3.125


def test_a_per_cent_sign_is_taken_only_where_the_column_is_a_percentage():
    head, note = BUNKERS.splitlines()
    assert sulphur_pct("bunkers.csv", f"{head},Sulphur_Content\n{note},0.48 %\n") == 0.48
    files = {"log.xlsx": formatted(LOG, "Distance_Ice", [None, 0.5, None, None], "0%")}
    assert fault_places(files=files) == [("log.xlsx", 3, "Distance_Ice")]
    report = report_with({"log.xlsx": formatted(LOG, "ME_1_Average_load_percentage", [0.75] * 4, "0%")})
    assert report.ledger.events.numbers("ME_1_Average_load_percentage").tolist() == [75] * 4


@pytest.mark.parametrize("number_format", ["h:mm", "[h]:mm"])
def test_a_day_of_25_hours_is_not_one_hour(number_format):
    hours = [0.5, 25, 24, 49.25]
    content = formatted(LOG, "Time_Since_Previous_Report", [hour / 24 for hour in hours], number_format)
    assert report_with({"log.xlsx": content}).ledger.records.log.Time_Since_Previous_Report.tolist() == approx(hours)


def test_a_time_of_day_on_excels_first_day_is_still_that_time():
    rows = typed(LOG)
    rows[2][2] = datetime(1900, 1, 1, 12)
    assert report_with({"log.xlsx": workbook(A=rows)}).ledger.records.log.time[1] == datetime(2025, 3, 12, 12)


@pytest.mark.parametrize("time", ["18:00", ""])
def test_an_undated_row_is_no_total_because_of_its_remark(time):
    row = f"1234567,,{time},Noon,NLRTM,NAWVB,70,82000,5,,14.2,Average speed low due to swell"
    log = "\n".join([f"{HEADER},Remarks", *(f"{line}," for line in LINES), row])
    assert "row 6, Date_UTC" in faults_of(files={"log.csv": log})[0]


def test_a_date_with_no_time_among_others_that_have_one_is_named():
    log = "Date_UTC,Event,Voyage_From,Voyage_To,Distance,ME_Consumption_HFO\n"
    log += "2025-03-01 06:00,Departure,NLRTM,DEHAM,0,0\n2025-03-02,Arrival,NLRTM,DEHAM,200,15\n"
    assert "midnight in Date_UTC" in subjects(report_of(files={"log.csv": log}), "file-format")


def test_a_row_of_units_is_refused_for_another_unit_and_queried_for_an_unknown_one():
    def with_unit(word):
        return {"log.csv": "\n".join([HEADER, f",,,,,,nm,mt,{word},t,m", *LINES])}

    assert fault_places(files=with_unit("kl")) == [("log.csv", 2, "ME_Consumption_HFO")]
    [finding] = findings(report_with(with_unit("gal")), "reading-assumed")
    assert (finding.severity, finding.subject) == ("warning", "unit of ME_Consumption_HFO")


@pytest.mark.parametrize(("head", "unit"), [("ME HFO kg", "kg"), ("ME HFO (kl)", "m3")])
def test_a_mapped_head_that_names_another_unit_needs_that_unit(head, unit):
    mapping = f'mappings = [{{table = "log", columns = {{"{head}" = "ME_Consumption_HFO"}}}}]'
    [fault] = faults_of(files={"log.csv": LOG.replace("ME_Consumption_HFO", head), "files.toml": mapping})
    assert f"this head says {unit}" in fault


def test_a_position_may_be_not_reported():
    places = ["51 57.3 N,4 04.2 E", "n/a,n/a", "-,-", ","]
    log = "\n".join([f"{HEADER},Latitude,Longitude", *map(",".join, zip(LINES, places, strict=True))])
    assert report_with({"log.csv": log}).ledger.records.log.Latitude_Degree.notna().tolist() == [
        True,
        False,
        False,
        False,
    ]


def with_formulas(*saved_values, asks_for_calculation=True):
    """The log as a program writes it, with a formula for the fuel of each row after the first."""
    rows = typed(LOG)
    for row in rows[2:]:
        row[8] = f"={row[8]}*1"
    parts = parts_of(workbook(A=rows))
    for value in saved_values:
        sheet = parts["xl/worksheets/sheet1.xml"].replace(b"<v></v>", b"<v />").replace(b"<v/>", b"<v />")
        parts["xl/worksheets/sheet1.xml"] = sheet.replace(b"<v />", f"<v>{value}</v>".encode(), 1)
    if not asks_for_calculation:
        parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', b"")
    return {"log.xlsx": zipped(parts)}


def test_formulas_that_a_program_saved_as_0_for_excel_to_calculate_are_refused():
    faults = faults_of(files=with_formulas(0, 0, 0))
    assert len(faults) == 3
    assert 'row 3, ME_Consumption_HFO: "=36.125*1 (no saved value)"' in faults[0]


@pytest.mark.parametrize(("values", "asks"), [((0, 0, 0), False), ((36.125, 0, 14), True)])
def test_a_formula_that_was_calculated_may_be_0(values, asks):
    log = report_with(with_formulas(*values, asks_for_calculation=asks)).ledger.records.log
    assert log.ME_Consumption_HFO.tolist() == [0, *values]


def test_a_workbook_saved_as_strict_open_xml_is_read():
    usual, strict = SHEET_MAIN_NS.encode(), b"http://purl.oclc.org/ooxml/spreadsheetml/main"
    parts = {name: part.replace(usual, strict) for name, part in parts_of(workbook(A=typed(LOG))).items()}
    assert report_with({"log.xlsx": zipped(parts)}).mrv == report_with({"log.csv": LOG}).mrv


@pytest.mark.parametrize("head", ["Time", "TIME", "time", "File", "Row"])
def test_a_further_column_may_have_any_name_in_several_files(head):
    files = {
        name: "\n".join([f"{HEADER},{head}", *(f"{line},07:00" for line in lines)])
        for name, lines in (("a.csv", LINES[:2]), ("b.csv", LINES[2:]))
    }
    assert report_with(files).mrv == report_with({"log.csv": LOG}).mrv


def test_a_print_setting_that_openpyxl_does_not_know_is_no_obstacle():
    parts = parts_of(workbook(A=typed(LOG)))
    sheet = parts["xl/worksheets/sheet1.xml"].replace(b"</worksheet>", b'<pageSetup novelty="1"/></worksheet>')
    report = report_with({"log.xlsx": zipped(parts | {"xl/worksheets/sheet1.xml": sheet})})
    assert report.mrv == report_with({"log.csv": LOG}).mrv

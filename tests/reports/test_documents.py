"""The workbook and the PDF."""

import socket
from datetime import datetime, timedelta

import pytest

from reports.documents.printing import pdf_bytes
from tests.support.documents import AWKWARD, pages_of, rows_of, sheets_of
from tests.support.ships import arrival, at, delivery, departure, event, report_of

LOG = [
    departure("2025-03-01 12:00", "NLRTM", "ESLPA", cargo=100, HFO_ROB=500),
    event("2025-03-02 12:00", nm=300, ME=10),
    arrival("2025-03-03 12:00", "ESLPA", nm=300, ME=30, HFO_ROB=556),
    departure("2025-03-04 12:00", "ESLPA", "USNYC", cargo=0, AE=2),
]
NOTES = [delivery("2025-03-02 00:00", "HFO", 100)]


def test_the_workbook_has_the_parts_and_then_the_details():
    names = sheets_of(report_of(log=LOG, bunkers=NOTES)).sheetnames
    assert [name[0] for name in names[:5]] == list("ABCDE")
    assert names[5:12] == ["Standing", "Voyages", "Stays", "Ledger", "Measurements", "Findings", "Other regimes"]
    assert names[12:] == ["FuelEU Maritime", "IMO DCS", "CII", "EEOI", "EEXI"]


def test_a_stranger_can_recompute_the_total_from_the_ledger_sheet():
    book = sheets_of(report_of(log=LOG, bunkers=NOTES))
    ledger = rows_of(book["Ledger"])
    assert [row["Fuel (t)"] for row in ledger] == pytest.approx([11, 33, 2])
    total = next(row for row in reversed(list(book["D Results"].values)) if row[0] == "Total")
    assert sum(row["Fuel (t)"] * row["CO₂ factor (t/t)"] for row in ledger) == pytest.approx(total[2])
    assert total[2] == pytest.approx(44 * 3.114 + 2 * 3.206)


def test_a_ledger_row_names_its_records():
    book = sheets_of(report_of(log=LOG, bunkers=NOTES))
    first = rows_of(book["Ledger"])[0]
    assert first["To (UTC)"] == datetime(2025, 3, 2, 12)
    assert first["Interval's row"] == "log.csv row 3"
    assert first["Measurements' rows"] == "bunkers.csv row 2; log.csv rows 2, 4"
    (balance,) = rows_of(book["Measurements"])
    assert [balance[f"{name} (t)"] for name in ("Opening", "Delivered", "Closing", "Fuel measured")] == [
        500,
        100,
        556,
        44,
    ]


def test_a_sounding_shows_its_steps_and_its_densitys_source():
    reading = {"Tank": "T", "Fuel_Type": "HFO", "Temperature_C": 34, "Density_At_15dg": 0.9903}
    report = report_of(
        ship={"plan": {"method": "B", "density": "laboratory"}, "tanks": [{"id": "T", "table": "tanks/T.csv"}]},
        files={"tanks/T.csv": "Sounding_cm,Volume_m3\n0,0\n100,200\n"},
        log=LOG,
        soundings=[
            at("2025-03-01 12:00", Sounding_cm=50, **reading),
            at("2025-03-03 12:00", Sounding_cm=30, **reading),
        ],
    )
    book = sheets_of(report)
    first = rows_of(book["Soundings"])[0]
    assert [first[name] for name in ("Observed volume (m³)", "Table 54B factor", "Mass (t)")] == pytest.approx(
        [100, 0.987, 98.7 * 0.9903], abs=1e-4
    )
    assert first["Density from"] == rows_of(book["Ledger"])[0]["Density from"] == "laboratory"


def test_users_text_stays_text_in_the_workbook():
    ship = {"name": AWKWARD, "flag": "#N/A", "home_port": "a\x07b", "sources": [{"id": "=A1", "kind": "main_engine"}]}
    cells = [cell for sheet in sheets_of(report_of(ship=ship, log=LOG)) for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n", "d"}
    assert {AWKWARD, "#N/A", "a\ufffdb", "=A1"} <= {cell.value for cell in cells}


def test_the_pdf_has_a_summary_the_parts_and_page_numbers():
    pages = pages_of(report_of(ship={"name": AWKWARD}, log=LOG, bunkers=NOTES))
    assert "143.43" in pages[0]
    assert "by category" in pages[0]
    for number, page in enumerate(pages, start=1):
        assert f"Page {number} of {len(pages)}" in page
        assert AWKWARD in page
    for part in ("A. Ship and company", "B. Verification", "C. Monitoring method", "D. Results", "E. EU ETS"):
        assert any(f"Part {part}" in page for page in pages[1:])
    apart = next(number for number, page in enumerate(pages) if "Regime Figure Value" in page)
    assert "1 July 2026" in pages[apart]
    assert "Annex 2. Findings" in " ".join(pages[1:apart])
    for number, page in enumerate(pages[1:], start=1):
        heads = ("Emissions report 2025" in page, "Not part of the emissions report" in page)
        assert heads == (number < apart, number >= apart)


def test_a_long_table_repeats_its_heads():
    log = []
    for day in range(70):
        when = f"{datetime(2025, 1, 1) + timedelta(days=day):%Y-%m-%d}"
        log += [departure(f"{when} 08:00", "NO", "DK", cargo=1, AE=1), arrival(f"{when} 20:00", "NO", nm=99, ME=9)]
    assert sum("Departure (UTC)" in page for page in pages_of(report_of(log=log))) == 2


def test_the_pdf_lists_each_voyage_with_the_name_and_code_of_its_ports():
    annex = next(page for page in pages_of(report_of(log=LOG)) if "Departure (UTC)" in page)
    assert "(NLRTM)" in annex
    assert "Rotterdam" in annex


def test_a_ratio_with_nothing_to_divide_by_reads_not_applicable():
    report = report_of(log=[LOG[0] | {"Cargo_Mt": 0}, *LOG[1:]])
    per_work = next(row for row in sheets_of(report)["D Results"].values if row[0] == "Per transport work (g/t·nm)")
    assert per_work[1:4] == ("not applicable",) * 3


def test_through_2023_all_time_in_port_is_called_at_berth():
    log = [row | {"Date_UTC": row["Date_UTC"].replace("2025", "2023")} for row in LOG]
    names = [row[0] for row in sheets_of(report_of(2023, log=log))["D Results"].values]
    assert "At berth in EEA ports" in names
    assert "Within EEA ports" not in names


def test_a_letter_that_no_font_has_is_reported():
    warnings = []
    pages_of(report_of(ship={"name": "\U0010fffd"}, log=LOG), warnings.append)
    assert "no installed font" in warnings[0]


@pytest.mark.parametrize("year", [2017, 2022])
def test_a_year_with_nothing_to_report_still_gives_documents(year):
    report = report_of(year, log=LOG)
    assert any(f"There are no records in {year}" in page for page in pages_of(report))
    assert "no-records" in [row["Check"] for row in rows_of(sheets_of(report)["Findings"])]


def test_making_a_pdf_fetches_nothing():
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}"
        html = f'<link rel="stylesheet" href="{address}/a.css"><img src="{address}/a.png">Text'
        assert pdf_bytes(html, lambda _: None).startswith(b"%PDF")
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()

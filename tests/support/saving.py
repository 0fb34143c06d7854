"""One small ship's tables, and the ways in which people save them."""

import csv
import io
import shutil
import subprocess
import zipfile
from datetime import date, time

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from tests.support.ships import report_of
from voyages.exports.services import zipped

needs_soffice = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")

LOG = """IMO,Date_UTC,Time_UTC,Event,Voyage_From,Voyage_To,Distance,Cargo_Mt,ME_Consumption_HFO,HFO_ROB,Draft_Actual_Aft
1234567,2025-03-11,00:30,Departure,NLRTM,NAWVB,0,82000,0,1234.5,14.25
1234567,2025-03-12,12:00,Noon,NLRTM,NAWVB,420.5,82000,36.125,,14.25
1234567,2025-03-13,09:15,Noon,NLRTM,NAWVB,255,82000,21.4,,14.2
1234567,2025-03-14,00:00,Arrival,NLRTM,NAWVB,170,82000,14,2662.975,14.2
"""
BUNKERS = """BDN_Number,Bunker_Delivery_Date,Bunker_Delivery_Time,Fuel_Type,Mass,Density_At_15dg
007,2025-03-13,06:00,HFO,1500,0.975
"""
HEADER, *LINES = LOG.splitlines()
# This is the same log with a title, semicolons, dates with the day first, decimal commas and a row of totals.
UNTIDY = f"""Noon reports of the Test Ship

{HEADER.replace(",", ";")}
1234567;11.03.2025;00:30;Departure;NLRTM;NAWVB;0;82.000;0;1.234,5;14,25
1234567;12.03.2025;12:00;Noon;NLRTM;NAWVB;420,5;82.000;36,125;;14,25
1234567;13.03.2025;09:15;Noon;NLRTM;NAWVB;255;82.000;21,4;;14,2
1234567;14.03.2025;00:00;Arrival;NLRTM;NAWVB;170;82.000;14;2.662,975;14,2
;;;Total;;;845,5
""".replace("\n", "\r\n")


def table(text):
    return list(csv.reader(io.StringIO(text)))


def saved(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def respelt(text, change, *columns, separator=","):
    """With `change` made to each filled cell of these columns."""
    header, *rows = table(text)
    lines = [
        [change(cell) if cell and head in columns else cell for head, cell in zip(header, row, strict=True)]
        for row in rows
    ]
    return saved([header, *lines], separator)


def typed(text):
    """The rows, with the cells that a spreadsheet would make of them."""

    def value(cell):
        for kind in (date.fromisoformat, time.fromisoformat) if "-" in cell[1:] or ":" in cell else (float,):
            try:
                return cell if cell == "007" else kind(cell)
            except ValueError:
                pass
        return cell or None

    return [[value(cell) for cell in row] for row in table(text)]


def workbook(**sheets):
    book, content = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def parts_of(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def with_rows(rows, shared=""):
    """Return a workbook whose one sheet has these rows of XML, and whose one shared text is `shared`."""
    parts = parts_of(workbook(A=[["a"]]))
    head = parts["xl/worksheets/sheet1.xml"].partition(b"<sheetData>")[0]
    parts["xl/worksheets/sheet1.xml"] = head + f"<sheetData>{rows}</sheetData></worksheet>".encode()
    if shared:
        parts["xl/sharedStrings.xml"] = f'<sst xmlns="{SHEET_MAIN_NS}"><si><t>{shared}</t></si></sst>'.encode()
        listed = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{SHARED_STRINGS}"/></Types>'
        parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(b"</Types>", listed.encode())
    return zipped(parts)


def through_libreoffice(folder, suffix, **books):
    for name, content in books.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    profile, sources = f"-env:UserInstallation={(folder / 'profile').as_uri()}", [f"{name}.xlsx" for name in books]
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", "saved", *sources]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=180)
    return [(folder / "saved" / f"{name}.{suffix}").read_bytes() for name in books]


def figures(report):
    return report.figures()


def report_with(files, **folder):
    """These files in place of the log, or of the notes as well if their name says so."""
    return report_of(files=({} if any("all" in name for name in files) else {"bunkers.csv": BUNKERS}) | files, **folder)


def subjects(report, check):
    return [finding.subject for finding in report.findings if finding.check == check]


def messages_of(report):
    return " ".join(f"{finding.place}: {finding.message}" for finding in report.findings)


def changed_workbook(content, change):
    """`change` is given the open workbook."""
    book = load_workbook(io.BytesIO(content))
    change(book)
    book.save(changed := io.BytesIO())
    return changed.getvalue()

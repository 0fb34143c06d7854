"""A ship's figures from its folder, from the database and from its export."""

import io
from pathlib import Path
from tempfile import TemporaryDirectory

from openpyxl import Workbook

from mrv.records.folder import read_folder
from mrv.records.folder_files import FolderFiles
from mrv.records.writing import write_files
from mrv.report import make_report, reporting_period
from tests.support.stored import import_folder
from voyages.exports.services import export_files
from voyages.imports.services import plan_import
from voyages.store.calculation import report_for


def of_folder(folder, year=2025):
    return make_report(read_folder(folder), reporting_period(year))


def of_database(ship, year=2025):
    return report_for(ship.responsibilities.get(), year)


def of_export(ship, year=2025):
    with TemporaryDirectory() as scratch:
        write_files(Path(scratch), export_files(ship))
        return of_folder(Path(scratch), year)


def assert_same_everywhere(folder, year=2025):
    ship, expected = import_folder(folder)[0], of_folder(folder, year)
    assert expected.ledger.entries.tonnes.sum() > 0
    assert of_database(ship, year).as_json() == expected.as_json()
    assert of_export(ship, year).as_json() == expected.as_json()
    return ship


def assert_nothing_is_new(ship, folder):
    for files in (FolderFiles(folder), export_files(ship)):
        plan = plan_import(files, ship)
        assert (plan.faults, plan.summary.changes_anything) == ([], False)


def workbook(**sheets):
    book, content = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        lines = [line.split(",") for line in rows.splitlines()] if isinstance(rows, str) else _as_lines(rows)
        for line in lines:
            sheet.append(line)
    book.save(content)
    return content.getvalue()


def _as_lines(rows):
    header = list(dict.fromkeys(column for row in rows for column in row))
    return [header, *([row.get(column) for column in header] for row in rows)]

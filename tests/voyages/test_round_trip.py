"""One calculation: a ship's folder, the database and its export give the same report."""

import io
import shutil
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from mrv.records.folder import read_folder
from mrv.records.folder_files import FolderFiles
from mrv.records.writing import write_files
from mrv.report import make_report, reporting_period
from mrv.sample.fleet import FLEET
from mrv.sample.folder import make_tables, write_folder
from mrv.sample.simulation import simulate
from tests.mrv.ledger import test_schedule as schedule
from tests.support import exhaust, tanks
from tests.support.daily import day, voyage
from tests.support.ships import SHARED, at, delivery, needs_shared, write_ship
from tests.support.stored import VOYAGES, import_folder
from voyages.exports.services import export_files
from voyages.imports.services import plan_import
from voyages.store.calculation import report_for

pytestmark = pytest.mark.django_db
CASES = sorted(path.parent for path in SHARED.glob("cases/*/ship.toml"))
HEADER = "Date_UTC,Time_UTC,Event,Voyage_From,Voyage_To,Distance,ME_Consumption_HFO,Cargo_Mt"
LINES = ["2025-03-01,00:00,Departure,NLRTM,ESALG,0,,50000", "2025-03-02,00:00,Arrival,,ESALG,300,21.40,"]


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


@needs_shared
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_every_shared_case_gives_the_same_report_everywhere(case):
    times = read_folder(case).log.time
    assert_same_everywhere(case, times.dt.year.mode()[0].item())


@pytest.mark.parametrize("vessel", FLEET, ids=lambda vessel: vessel.name)
def test_every_sample_ship_gives_the_same_report_everywhere(tmp_path, vessel):
    until = datetime(2025, 1, 25)
    write_folder(tmp_path, vessel, make_tables(vessel, simulate(vessel, 2025, until)), until)
    assert_same_everywhere(tmp_path)


FOLDERS = {
    "method D": exhaust.folder([exhaust.stack(day(1))]),
    "a schedule": {
        "ship": schedule.FERRY,
        "log": [at(f"{year}-01-01 00:00", Event="Stocktake", HFO_ROB=t) for year, t in ((2025, 900), (2026, 50))],
        "schedule": schedule.there_and_back(),
    },
    "tabs": {"files": {"log.tsv": "\n".join([HEADER, *LINES]).replace(",", "\t")}},
    "semicolons in UTF-16": {"files": {"log.csv": "\r\n".join([HEADER, *LINES]).replace(",", ";").encode("utf-16")}},
    "blank rows and odd heads": {
        "files": {"log.csv": "\n".join([f"{HEADER.lower()},,time", "", LINES[0], ",,", LINES[1] + ",x,y"])}
    },
    "a repeated key": {"log": [*(log := voyage({}, {"ME": 20}, {"ME": 21})), log[1] | {"ME_Consumption_HFO": 25}]},
    "overlapping files": {"jan": log[:2], "feb": log[1:], "late": [log[1] | {"Distance": 280}]},
    "a sounding repeated, and copied": tanks.folder(
        rounds := [tanks.sounding(day(0), 400), tanks.sounding(day(1), 380), tanks.sounding(day(1), 375)],
        copy=rounds[:2],
    ),
    "files that are no tables": VOYAGES | {"files": {"crew.csv": "Name\nA\n", "crew.xlsx": workbook(A="x,y", B="z")}},
}


@pytest.mark.parametrize("name", FOLDERS)
def test_any_form_of_folder_gives_the_same_report_everywhere(tmp_path, name):
    ship = assert_same_everywhere(write_ship(tmp_path, **FOLDERS[name]))
    assert_nothing_is_new(ship, tmp_path)


def test_one_workbook_may_hold_the_tables_and_the_tank_tables(tmp_path):
    early, late = voyage({}, {"ME": 20}), voyage({}, {"ME": 20, "nm": 250})
    rounds = [tanks.sounding(day(n), cm - 20 * n, tank) for n in (0, 1) for tank, cm in (("T1", 400), ("T2", 90))]
    book = workbook(March=early, April=late[1:], Soundings=rounds, T1=tanks.BOX, T2=tanks.BY_TRIM, Notes="to,do")
    fitted = {"tanks": [{"id": name, "table": "ship.xlsx"} for name in ("T1", "T2")], "plan": {"method": "B"}}
    folder = write_ship(tmp_path, ship=fitted, files={"ship.xlsx": book})
    ship = import_folder(folder)[0]
    assert of_folder(folder).mrv["distance_nm"] == 250
    assert of_database(ship).mrv == of_folder(folder).mrv
    assert of_export(ship).as_json() == of_database(ship).as_json()
    assert sorted(ship.setup.files) == ["ship.xlsx [Notes].csv", "tanks/T1.csv", "tanks/T2.csv"]
    assert_nothing_is_new(ship, folder)


_noons = st.lists(st.tuples(st.integers(1, 2), st.sampled_from([20, 21, "21.0", 22])), max_size=3)
_folders = st.tuples(st.dictionaries(st.sampled_from("abz"), _noons), st.lists(st.sampled_from([50, 60]), max_size=2))


@settings(max_examples=4)
@given(st.lists(_folders, min_size=1, max_size=3))
def test_after_any_imports_the_database_reports_as_the_last_folder_and_as_its_export(folders):
    log = voyage({}, *[{"ME": 19}] * 3)
    with TemporaryDirectory() as scratch, transaction.atomic():
        for files, masses in folders:
            tables = {
                name: [log[n] | {"ME_Consumption_HFO": t} for n, t in rows] for name, rows in files.items() if rows
            }
            notes = [delivery(day(1), "HFO", tonnes) for tonnes in (40, *masses)]
            shutil.rmtree(scratch)
            folder = write_ship(Path(scratch), log=log, bunkers=notes, **tables)
            ship = import_folder(folder, withdraw_missing=True)[0]
        stored, last = of_database(ship), of_folder(folder)
        assert stored.mrv == last.mrv
        assert stored.ledger.deliveries.tonnes.sum() == last.ledger.deliveries.tonnes.sum()
        assert_nothing_is_new(ship, folder)
        assert of_export(ship).as_json() == stored.as_json()
        transaction.set_rollback(True)

"""One calculation: a ship's folder, the database and its export give the same report."""

import shutil
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from mrv.records.folder import read_folder
from mrv.sample.fleet import FLEET
from mrv.sample.folder import make_tables, write_folder
from mrv.sample.simulation import simulate
from tests.support import exhaust, tanks
from tests.support.daily import day, voyage
from tests.support.round_trip import (
    assert_nothing_is_new,
    assert_same_everywhere,
    of_database,
    of_export,
    of_folder,
    workbook,
)
from tests.support.schedules import FERRY, there_and_back
from tests.support.ships import SHARED, at, delivery, needs_shared, write_ship
from tests.support.stored import VOYAGES, import_folder

pytestmark = pytest.mark.django_db
CASES = sorted(path.parent for path in SHARED.glob("cases/*/ship.toml"))
HEADER = "Date_UTC,Time_UTC,Event,Voyage_From,Voyage_To,Distance,ME_Consumption_HFO,Cargo_Mt"
LINES = ["2025-03-01,00:00,Departure,NLRTM,ESALG,0,,50000", "2025-03-02,00:00,Arrival,,ESALG,300,21.40,"]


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
        "ship": FERRY,
        "log": [at(f"{year}-01-01 00:00", Event="Stocktake", HFO_ROB=t) for year, t in ((2025, 900), (2026, 50))],
        "schedule": there_and_back(),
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

"""A fault stops only the periods that it can affect."""

import json
from copy import deepcopy
from datetime import datetime
from decimal import Decimal

import pytest

from mrv.errors import InputError
from mrv.evidence.replay import replay
from mrv.evidence.unpacking import open_pack
from mrv.records.folder import read_folder
from mrv.studies.subject import Subject
from reports.documents.statement import make_statement
from tests.support.faults import place_of
from tests.support.importing import mrv
from tests.support.ships import (
    arrival,
    at,
    delivery,
    departure,
    event,
    findings,
    report_of,
    write_ship,
)

ME = "ME_Consumption_HFO"
YEARS = (2023, 2024, 2025)
PORTS = ("NLRTM", "USNYC")
TANK = {"plan": {"method": "B"}, "tanks": [{"id": "T", "table": "tanks/T.csv"}]}
TABLE = {"tanks/T.csv": "Sounding_cm,trim 0\n0,0\n1000,1000\n"}


def trading():
    """A voyage from the 20th of each month to the 10th of the next, with a stocktake and a delivery in each port."""
    log, bunkers, soundings = [], [], []
    months = [f"{year}-{month:02}" for year in (*YEARS, 2026) for month in range(1, 13)][:38]
    for number, month in enumerate(months):
        here, there = PORTS[number % 2], PORTS[1 - number % 2]
        log += [
            event(f"{month}-05 12:00", nm=1000, ME=100),
            arrival(f"{month}-10 12:00", here, nm=1000, ME=90, HFO_ROB=100),
            departure(f"{month}-20 12:00", here, there, cargo=1000 + number * 500, ME=0, HFO_ROB=400),
            event(f"{month}-25 12:00", nm=1000, ME=100),
        ]
        bunkers.append(delivery(f"{month}-15 12:00", "HFO", 300))
        for day, level_cm in ((10, 100), (20, 400)):
            reading = {"Sounding_cm": level_cm, "Temperature_C": 15, "Density_At_15dg": 0.98}
            soundings.append(at(f"{month}-{day} 12:00", Tank="T", Fuel_Type="HFO", **reading))
    return {"log": log[1:], "bunkers": bunkers, "soundings": soundings, "ship": TANK, "files": TABLE}


def changed(folder, table, day, **cells):
    folder = deepcopy(folder)
    (row,) = (row for row in folder[table] if day in row.values())
    row.update(cells)
    return folder


def figures(report):
    return {name: section for name, section in report.as_dict().items() if name not in ("findings", "standing")}


def rounded(value):
    return json.loads(json.dumps(value), parse_float=lambda text: float(f"{float(text):.9g}"))


def stopped_years(faulty, sound, found_by_ledger_at=None):
    """Each other year must have the figures of the sound records, and mention the fault.

    A fault that only the ledger finds is mentioned by the years whose window holds it.
    """
    stopped = []
    for year in YEARS:
        try:
            report = report_of(year, **faulty)
        except InputError:
            stopped.append(year)
            continue
        is_read = found_by_ledger_at is None or report.window.start <= found_by_ledger_at
        assert {note.severity for note in findings(report, "fault-elsewhere")} == ({"note"} if is_read else set())
        expected = report_of(year, **sound)
        assert rounded(figures(report)) == rounded(figures(expected))
    return stopped


@pytest.mark.parametrize(
    ("table", "day", "cells", "years"),
    [
        ("log", "2024-06-05", {ME: "lots"}, [2024]),
        ("log", "2024-06-05", {"ME_Consumption_Coal": 5}, [2024]),
        ("log", "2024-06-05", {"ME_Consumption_O": 5}, [2024]),
        ("log", "2024-06-20", {"Time_UTC": "25:00"}, [2024]),
        ("log", "2024-06-20", {"Date_UTC": "2024-06-31"}, [2023, 2024, 2025]),
        ("log", "2024-12-10", {ME: "lots"}, [2024]),
        # The stocktakes around it reach across New Year.
        ("log", "2024-12-25", {ME: "lots"}, [2024, 2025]),
        ("log", "2025-01-10", {ME: "lots"}, [2024, 2025]),
        ("log", "2024-12-20", {"Cargo_Mt": "full"}, [2024, 2025]),
        # The last voyage of 2023 belongs to that year as a whole.
        ("log", "2024-01-10", {"Distance": "far"}, [2023, 2024]),
        ("bunkers", "2024-06-15", {"Mass": ""}, [2024]),
        ("bunkers", "2024-06-15", {"Fuel_Type": "Coal"}, [2024]),
        ("bunkers", "2024-12-15", {"Mass": ""}, [2024]),
        # A certified batch of December is still on board in January.
        ("bunkers", "2024-12-15", {"Mass": "", "Sustainability": "ISCC-1"}, [2024, 2025]),
        ("bunkers", "2024-06-15", {"Mass": "", "Sustainability": "ISCC-1"}, [2024]),
        ("soundings", "2024-06-10", {"Tank": "X"}, [2024]),
        ("soundings", "2024-12-20", {"Sounding_cm": 5000}, [2024, 2025]),
        ("soundings", "2025-01-10", {"Tank": "X"}, [2024, 2025]),
    ],
)
def test_a_fault_stops_the_years_that_it_can_affect(table, day, cells, years):
    assert stopped_years(changed(trading(), table, day, **cells), trading()) == years


def test_a_stocktake_reaches_to_the_stocktakes_on_both_sides():
    sound = trading() | {"ship": {}}
    del sound["soundings"]
    assert stopped_years(changed(sound, "log", "2024-12-20", HFO_ROB="?"), sound) == [2024, 2025]
    assert stopped_years(changed(sound, "log", "2024-12-10", HFO_ROB="?"), sound) == [2024]


def test_a_fault_that_only_the_ledger_finds_is_scoped_too():
    sound = trading()
    for reading in sound["soundings"]:
        reading["Fuel_Type"] = "LNG"
        reading["Density_At_15dg"] = 0.45
    faulty = changed(sound, "soundings", "2023-01-10", Density_At_15dg="")
    assert stopped_years(faulty, sound, found_by_ledger_at=datetime(2023, 1, 10)) == [2023]


def test_a_refusal_names_only_the_faults_that_stop_it():
    faulty = changed(changed(trading(), "log", "2023-06-05", nm=1, Distance="far"), "bunkers", "2025-06-15", Mass="")
    with pytest.raises(InputError) as refusal:
        report_of(2025, **faulty)
    assert [place_of(fault) for fault in refusal.value.faults] == [("bunkers.csv", 31, "Mass")]


def test_a_log_row_that_burns_a_faulty_note_is_stopped_by_that_notes_fault():
    sound = changed(trading(), "log", "2025-06-05", ME_Consumption=1, ME_Fuel_BDN="2023-06-15-HFO")
    faulty = changed(sound, "bunkers", "2023-06-15", Mass="")
    assert stopped_years(faulty, sound) == [2023, 2025]
    with pytest.raises(InputError) as refusal:
        report_of(2025, **faulty)
    assert [(fault.file, fault.column) for fault in refusal.value.faults] == [("bunkers.csv", "Mass")]


def test_more_faults_than_are_named_all_have_their_place():
    sound = trading()
    sound["log"] += [event(f"2023-06-11 {minute // 60:02}:{minute % 60:02}", ME=0) for minute in range(250)]
    faulty = deepcopy(sound)
    for row in faulty["log"][-250:]:
        row[ME] = "lots"
    assert stopped_years(faulty, sound) == [2023]
    sound["log"].append(event("2025-06-11 12:00", ME=0))
    faulty["log"].append(event("2025-06-11 12:00", ME="lots"))
    assert stopped_years(faulty, sound) == [2023, 2025]


def test_a_missing_column_stops_the_years_of_its_file():
    sound = trading()
    old = [{name: cell for name, cell in note.items() if name != "Mass"} for note in sound["bunkers"][:6]]
    assert stopped_years(sound | {"old": old, "bunkers": sound["bunkers"][6:]}, sound) == [2023]


def test_a_row_with_a_cell_too_many_stops_its_own_year(tmp_path):
    log = (write_ship(tmp_path, **trading()) / "log.csv").read_text()
    faulty = log.replace("2024-06-05,12:00,Noon,,,1000,100", "2024-06-05,12:00,Noon,,,1000,100,5")
    assert stopped_years(trading() | {"files": TABLE | {"log.csv": faulty}}, trading()) == [2024]


def test_a_fault_in_the_settings_stops_every_year():
    assert stopped_years(trading() | {"ship": TANK | {"deadweigth_t": 5}}, trading()) == list(YEARS)


def test_a_statement_is_stopped_only_within_reach(tmp_path):
    records = read_folder(write_ship(tmp_path, **changed(trading(), "log", "2025-06-05", **{ME: "lots"})))
    statement = make_statement(records, Decimal(70), voyage=datetime(2025, 3, 1))
    assert statement.figures["surrender_t"] > 0
    assert "log.csv row" in statement.figures["faults_elsewhere"][0]
    with pytest.raises(InputError):
        make_statement(records, Decimal(70), voyage=datetime(2025, 6, 1))
    with pytest.raises(InputError):
        make_statement(records, Decimal(70), start=datetime(2024, 3, 1), end=datetime(2025, 9, 1))


@pytest.mark.django_db
def test_a_pack_replays_with_a_fault_elsewhere_and_an_import_refuses_it(tmp_path):
    folder = write_ship(tmp_path / "ship", **changed(trading(), "bunkers", "2023-06-15", Mass=""))
    assert mrv("pack", folder, "--year", 2025, "--out", tmp_path, "--format", "json") == 0
    assert replay(open_pack(tmp_path / "evidence.zip", "pack")).agrees
    assert (mrv("import", folder), mrv("expect", folder)) == (2, 2)


def test_a_study_learns_from_all_records_and_so_stops_at_any_fault(tmp_path):
    with pytest.raises(InputError):
        Subject(read_folder(write_ship(tmp_path, **changed(trading(), "bunkers", "2023-06-15", Mass=""))))


@pytest.mark.parametrize(("time", "years"), [("2024-06-15 12:00", [2024]), ("2024-12-15 12:00", [2024, 2025])])
def test_a_faulty_decision_stops_the_years_of_the_voyages_around_its_stay(time, years):
    decision = {"Stay_Time": time, "Decision": "perhaps", "Reason": "Asked the master"}
    decision |= {"Decided_By": "office", "Decided_At": "2026-03-01 09:00"}
    assert stopped_years(trading() | {"decisions": [decision]}, trading()) == years


def test_a_mass_meter_borrows_no_density_from_a_faulty_reading():
    meters = [{"id": "ME", "source": "ME", "unit": "kg"}, {"id": "AE", "source": "AE", "unit": "l"}]
    sound = {"ship": {"plan": {"method": "C"}, "meters": meters}, "log": trading()["log"], "meters": []}
    for number, row in enumerate(sound["log"]):
        time = f"{row['Date_UTC']} 12:00"
        sound["meters"] += [
            at(time, Meter="ME", Fuel_Type="HFO", Reading=number * 90_000),
            at(time, Meter="AE", Fuel_Type="MGO", Reading=number * 9000, Temperature_C=15, Density_At_15dg=0.86),
        ]
    faulty = deepcopy(sound)
    faulty["meters"][41]["Meter"] = "AF"
    assert stopped_years(faulty, sound) == [2023]

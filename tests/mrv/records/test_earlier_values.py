"""The dates of the set-up in a ship folder."""

import io
import zipfile

import pytest
from django.core.management import call_command
from pytest import approx

from mrv.evidence.manifest import SHIP
from mrv.records.folder import read_folder
from mrv.report import make_report, reporting_period
from tests.support.dated import DAYS, DOUBLE_TABLE, FUEL_T, LOG, TABLE, counter, fuel_t, metered, sounded, soundings
from tests.support.faults import assert_fault
from tests.support.ships import SOURCES, faults_in, faults_of, findings, plan_files, report_of, write_ship

WAS_KG = {"until": DAYS[8], "meter": "M", "setting": "unit", "value": "kg"}


def fuel_by_year(**folder):
    return {year: fuel_t(report_of(year, log=LOG, **folder)) for year in FUEL_T}


@pytest.mark.parametrize("last_in_kg", [3, 5, 6, 8])
def test_a_counter_goes_on_across_a_change_of_its_unit(last_in_kg):
    ship = metered("t") | {"earlier": [WAS_KG | {"until": DAYS[last_in_kg]}]}
    readings = counter(0, last_in_kg) + counter(last_in_kg + 1, per_t=1)
    assert fuel_by_year(ship=ship, meters=readings) == approx(FUEL_T)
    assert not findings(report_of(log=LOG, ship=ship, meters=readings), "meter-gap")


@pytest.mark.parametrize("start", ["2025-01-01", "2025-01-03T12:00:00"])
@pytest.mark.parametrize(("old", "new"), [("kg", "t"), ("t", "kg")])
def test_it_does_so_between_two_versions_of_the_plan_too(start, old, new):
    last_old, per_t = 5 if start == "2025-01-01" else 8, {"kg": 1000, "t": 1}
    readings = counter(0, last_old, per_t[old]) + counter(last_old + 1, per_t=per_t[new])
    versions = plan_files(("2024-01-01", metered(old)), (start, metered(new)))
    assert fuel_by_year(ship=metered(new), files=versions, meters=readings) == approx(FUEL_T)


@pytest.mark.parametrize(
    ("unit", "later"),
    [
        ("t", counter(9, per_t=1, start_t=692_000 - 24 * 8)),
        ("t", counter(9, per_t=1, start_t=-200)),
        ("l", counter(9, per_t=1000 / 0.96, Density_At_15dg=0.96, Temperature_C=15)),
    ],
    ids=["the figure runs on", "the counter is reset", "mass to volume"],
)
def test_a_step_that_the_two_units_do_not_give_is_a_gap(unit, later):
    report = report_of(log=LOG, ship=metered(unit) | {"earlier": [WAS_KG]}, meters=counter(0, 8) + later)
    assert fuel_t(report) == approx(FUEL_T[2025], abs=1.5)
    assert len(findings(report, "meter-gap")) == 1


def test_a_new_counter_in_another_unit_opens_at_the_time_of_the_change():
    opening = counter(8, 8, per_t=1, start_t=-192, Status="new")
    readings = counter(0, 8) + opening + counter(9, per_t=1, start_t=-192)
    assert fuel_by_year(ship=metered("t") | {"earlier": [WAS_KG]}, meters=readings) == approx(FUEL_T)


def with_old_table(until):
    return sounded() | {"earlier": [{"until": until, "tank": "T", "setting": "table", "value": "tanks/old.csv"}]}


@pytest.mark.parametrize(("until", "days_after"), [("2025-01-01", 6.5), (DAYS[8], 4)])
def test_a_new_table_counts_from_its_time_and_its_other_stock_is_not_fuel_burnt(until, days_after):
    files = {"tanks/old.csv": TABLE, "tanks/t.csv": DOUBLE_TABLE}
    expected_t = {2024: FUEL_T[2024], 2025: FUEL_T[2025] + 24 * days_after}
    assert fuel_by_year(ship=with_old_table(until), files=files, soundings=soundings()) == approx(expected_t)


def test_old_soundings_may_lie_beyond_the_end_of_the_new_table():
    files = {"tanks/old.csv": TABLE, "tanks/t.csv": "Sounding_cm,Volume_m3\n0,0\n500,1000\n"}
    readings = soundings(0, 8) + soundings(9, m3_per_cm=2)
    assert fuel_by_year(ship=with_old_table(DAYS[8]), files=files, soundings=readings) == approx(FUEL_T, abs=1.5)
    late = faults_of(log=LOG, ship=with_old_table(DAYS[7]), files=files, soundings=readings)
    assert "soundings.csv row 10, Sounding_cm: 700 " in late[0]


def test_a_year_has_the_particulars_of_its_end():
    earlier = [
        {"until": "2025-01-01", "setting": "name", "value": "First"},
        {"until": "2026-02-01", "setting": "name", "value": "Second"},
        {"until": "2025-01-01", "setting": "ice_class"},
        {"until": "2025-01-01", "setting": "owner.name", "value": "Old Owner"},
    ]
    ship = metered() | {"ice_class": "IA", "owner": {"name": "New Owner"}, "earlier": earlier}
    old, new = (report_of(year, log=LOG, ship=ship, meters=counter()).ship for year in FUEL_T)
    assert (old.name, old.ice_class, old.owner.name) == ("First", "", "Old Owner")
    assert (new.name, new.ice_class, new.owner.name) == ("Second", "IA", "New Owner")


def test_a_tonnage_that_changes_within_the_year_leaves_a_doubt():
    ship = metered() | {"earlier": [{"until": DAYS[8], "setting": "gross_tonnage", "value": 300}]}
    old, new = (report_of(year, log=LOG, ship=ship, meters=counter()) for year in FUEL_T)
    assert (old.mrv, findings(old, "particulars-changed")) == (None, [])
    assert [finding.subject for finding in findings(new, "particulars-changed")] == ["gross_tonnage"]


def test_a_method_holds_from_its_date():
    ship = metered() | {"earlier": [{"until": "2025-01-01", "setting": "plan.method", "value": "A"}]}
    assert fuel_by_year(ship=ship, meters=counter()) == approx({2024: 5.5 * 23, 2025: FUEL_T[2025]})


def test_a_version_of_the_plan_makes_its_choices_from_its_start_and_keeps_the_facts():
    ship = metered("t") | {"earlier": [WAS_KG, {"until": "2026-01-01", "setting": "plan.method", "value": "A"}]}
    folder = {"ship": ship, "files": plan_files(("2025-01-01", ship)), "meters": counter(0, 8) + counter(9, per_t=1)}
    assert fuel_by_year(**folder) == approx({2024: 5.5 * 23, 2025: FUEL_T[2025]})


def test_a_dated_instrument_counts_under_a_version_that_is_older_than_the_change():
    folder = {"ship": metered("t") | {"earlier": [WAS_KG]}, "files": plan_files(("2024-01-01", metered()))}
    assert fuel_by_year(**folder, meters=counter(0, 8) + counter(9, per_t=1)) == approx(FUEL_T)
    files = {"tanks/old.csv": TABLE, "plans/1/tanks/t.csv": TABLE, "tanks/t.csv": DOUBLE_TABLE}
    folder = {"ship": with_old_table("2025-01-01"), "files": files | plan_files(("2024-01-01", sounded()))}
    assert fuel_by_year(**folder, soundings=soundings()) == approx({2024: FUEL_T[2024], 2025: 2 * FUEL_T[2025]})


def test_a_return_meter_that_was_fitted_later_does_not_void_the_supply_meter():
    ship = metered()
    ship["meters"].append({"id": "R", "source": "ME", "unit": "kg", "line": "return"})
    ship["earlier"] = [{"until": "2026-01-01", "meter": "R"}]
    assert fuel_by_year(ship=ship, meters=counter()) == approx(FUEL_T)


def test_a_source_counts_while_it_was_on_board():
    earlier = [{"until": "2025-01-01", "source": "AE"}, {"until": "2025-01-01", "source": "Old", "value": SOURCES[2]}]
    ship = metered() | {"sources": SOURCES[:2], "earlier": earlier}
    reports = [report_of(year, log=LOG, ship=ship, meters=counter()) for year in FUEL_T]
    assert [[source.id for source in report.ship.sources] for report in reports] == [["ME", "Old"], ["ME", "AE"]]


def test_readings_may_have_a_former_name():
    ship, readings = metered(id="Main", formerly=["M"]), counter(0, 6) + counter(7, name="Main")
    assert fuel_by_year(ship=ship, meters=readings) == approx(FUEL_T)
    assert fuel_by_year(ship=ship, meters=readings, files=plan_files(("2024-01-01", metered()))) == approx(FUEL_T)


def test_a_calibration_may_have_a_former_name():
    span = {"Correction_Start": DAYS[0], "Correction_End": DAYS[-1]}
    calibrations = [span | {"Meter": "M", "Correction_Factor": 1.1, "Certificate": "C-1"}]
    found_t = fuel_by_year(ship=metered(id="Main", formerly=["M"]), meters=counter(), calibrations=calibrations)
    assert found_t == approx({year: tonnes * 1.1 for year, tonnes in FUEL_T.items()})


def test_a_pack_has_the_earlier_tables(tmp_path):
    files = {"tanks/old.csv": TABLE, "tanks/t.csv": DOUBLE_TABLE}
    folder = write_ship(tmp_path / "ship", with_old_table("2025-01-01"), files, log=LOG, soundings=soundings())
    call_command("pack", str(folder), "--year=2024", f"--out={tmp_path}", "--format=json", stdout=io.StringIO())
    with zipfile.ZipFile(tmp_path / "evidence.zip") as pack:
        pack.extractall(tmp_path / "pack")
    report = make_report(read_folder(tmp_path / "pack" / SHIP), reporting_period(2024))
    assert fuel_t(report) == approx(FUEL_T[2024])


def test_a_renamed_tank_keeps_the_table_of_its_version():
    files = plan_files(("2024-01-01", sounded())) | {"plans/1/tanks/t.csv": TABLE, "tanks/t.csv": DOUBLE_TABLE}
    assert fuel_by_year(ship=sounded(id="1P", formerly=["T"]), files=files, soundings=soundings()) == approx(FUEL_T)


@pytest.mark.parametrize(
    ("entries", "setting", "telling_part"),
    [
        ([WAS_KG | {"value": "stone"}], "earlier", "meters.unit until 3 Jan 2025 12:00"),
        ([WAS_KG | {"meter": "N"}], "earlier[1]", '"N"'),
        ([WAS_KG | {"setting": "unt"}], "earlier[1]", '"unt"'),
        ([WAS_KG | {"tank": "T"}], "earlier[1]", "only one"),
        ([WAS_KG, WAS_KG | {"value": "l"}], "earlier", "meters.M.unit"),
        ([{"until": "2025-01-01", "name": "Old"}], "earlier[1]", '"name"'),
        ([{"until": "2025-01-01", "setting": "imo", "value": 7654321}], "earlier[1]", '"imo"'),
        ([{"until": "2025-01-01", "setting": "name"}], "earlier", "name until"),
        ([{"until": "2025-01-01", "meter": "M", "value": 5}], "earlier[1]", "table"),
        ([{"setting": "name", "value": "Old"}], "earlier[1].until", "missing"),
    ],
)
def test_a_wrong_earlier_value_is_named(entries, setting, telling_part):
    fault = faults_in(log=LOG, ship=metered() | {"earlier": entries}, meters=counter())[0]
    assert_fault(fault, ("ship.toml", None, setting), telling_part)

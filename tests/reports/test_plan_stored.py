"""A stored ship's plan: fixing and withdrawing versions, locks, a handover, and export and import."""

from datetime import UTC, date, datetime

import pytest
from pytest import approx

from fleet.clock import year_start
from fleet.errors import ConflictError, RefusedError
from fleet.models import Lock, Ship
from fleet.plan.versions import record_approval, visible_versions
from fleet.setup.services import put_equipment
from mrv.errors import InputError
from mrv.records.folder import read_folder
from mrv.records.writing import write_files
from reports.plans.services import withdraw_version
from reports.plans.stored import ONLY_IMPORTED, StoredPlan
from tests.support import plans as helpers
from tests.support.plans import COMPLETE, TANK, TANK_TABLE, TEXTS, Office
from tests.support.refusals import refused_fields
from tests.support.ships import SOURCES, plan_files, write_ship
from tests.support.stored import IMO, VOYAGES, import_folder, person, sell_ship, stored_ship
from voyages.exports.services import export_files
from voyages.store.calculation import report_for

office = helpers.office
pytestmark = pytest.mark.django_db
CERTIFIED = {"plan": {"factors": [{"fuel": "HFO", "certificate": "1", "n2o": 0.0001}]}}
LABORATORY = {"sampling": "Drip", "analysis": "Carbon", "laboratory": "Lab", "confirmed": True}


def lock_2025(office):
    period = {"start": year_start(2025), "end": year_start(2026)}
    return Lock.objects.create(responsibility=office.access.responsibilities[-1], year=2025, **period)


def n2o_t(office):
    return report_for(office.access.responsibilities[-1], 2025).mrv["n2o_t"]["total"]


def test_a_change_counts_only_from_the_version_that_fixes_it_and_until_that_is_withdrawn(office):
    office.fix()
    usual = n2o_t(office)
    office.change(**CERTIFIED, procedures={"laboratory": LABORATORY})
    assert n2o_t(office) == usual
    office.fix("2025-01-03 12:00")
    assert usual - n2o_t(office) == approx(25 * (0.00018 - 0.0001))  # the last day's fuel
    withdraw_version(office.access, 2, reason="The certificate is void")
    assert (n2o_t(office), office.statuses()) == (usual, ["submitted_to_verifier", "withdrawn"])


def test_a_version_needs_a_complete_draft_that_its_author_has_seen_and_something_new(office):
    office.fix()
    with pytest.raises(RefusedError, match="Version 1 already"):
        office.fix()
    office.change(contact={"phone": None})
    with pytest.raises(ConflictError, match="by office"):
        office.fix("2025-06-01", setup_version=1)
    with pytest.raises(RefusedError, match=r"B\.2: .*telephone"):
        office.fix("2025-06-01")
    assert len(office.statuses()) == 1


def test_only_a_small_change_to_an_assessed_plan_passes_without_the_verifier(office):
    assert refused_fields(office.fix, needs_assessment=False) == ["needs_assessment"]
    office.fix(status="assessed")
    office.change(contact={"phone": "2"})
    office.fix("2025-03-01", needs_assessment=False)
    office.change(plan={"density": "laboratory"})
    office.fix("2025-04-01")
    office.change(contact={"phone": "3"})
    with pytest.raises(RefusedError, match=r"since version 2 need reassessment[\s\S]*C\.2\.6"):
        office.fix("2025-05-01", needs_assessment=False)
    assert office.statuses() == ["assessed", "modified", "submitted_to_verifier"]


def test_a_version_keeps_the_fuels_that_the_records_showed_when_it_was_fixed():
    stored_ship(ship=COMPLETE | {"sources": [source | {"description": "Oil fired"} for source in SOURCES]})
    version = Office(person("office")).fix()
    assert [source.fuels for source in version.settings.sources] == [("HFO",), ("MGO",), ("HFO", "MGO")]


def test_no_version_is_fixed_or_withdrawn_inside_a_submitted_period(office):
    office.fix("2024-01-01")
    office.fix("2025-06-01")
    lock = lock_2025(office)
    with pytest.raises(RefusedError, match="report for 2025 is submitted"):
        office.fix("2025-12-31 23:59")
    with pytest.raises(RefusedError, match="report for 2025 is submitted"):
        withdraw_version(office.access, 2, reason="Wrong")
    withdraw_version(office.access, office.fix("2026-01-01").number, reason="Wrong")
    Lock.objects.filter(pk=lock.pk).update(lifted_at=year_start(2026))
    withdraw_version(office.access, 2, reason="Wrong")
    assert office.statuses() == ["submitted_to_verifier", "withdrawn", "withdrawn"]


def test_a_first_version_that_stands_for_a_submitted_period_is_not_replaced_by_any_way(office, tmp_path):
    office.fix("2026-02-01")
    lock_2025(office)
    office.change(contact={"phone": "2"})
    with pytest.raises(RefusedError, match="report for 2025 is submitted"):
        office.fix("2026-01-15")
    with pytest.raises(RefusedError, match="report for 2025 is submitted"):
        withdraw_version(office.access, 1, reason="Wrong")
    write_files(tmp_path, export_files(office.access.ship))
    with (tmp_path / "plans/versions.toml").open("a") as index:
        index.write("\n[[versions]]\nnumber = 2\nfrom = 2026-01-15\n")
    with pytest.raises(InputError, match=r"version 2 .*2025 is submitted"):
        import_folder(tmp_path)


def test_a_buyer_fixes_its_own_version_from_the_handover_and_the_seller_never_sees_it(office):
    office.fix(status="assessed")
    buyer = Office(person("office", "buyer", "Buyer"))
    sell_ship(office.access, at=datetime(2025, 1, 3, tzinfo=UTC), to="Buyer", reason="Sold")
    assert not buyer.settings.procedures.distance.confirmed
    buyer.change(company=COMPLETE["company"] | {"name": "Buyer", "imo_number": "0000002"}, procedures=TEXTS)
    assert [ground.point for ground in StoredPlan(buyer.access).grounds()] == ["a"]
    with pytest.raises(RefusedError, match="another company"):
        buyer.fix("2025-01-02")
    with pytest.raises(RefusedError, match="earlier company"):
        withdraw_version(buyer.access, 1, reason="Not ours")
    buyer.fix("2025-01-03")
    assert (len(office.statuses()), len(buyer.statuses())) == (1, 2)


def test_export_and_import_carry_every_version_with_its_steps_texts_and_tank_tables(tmp_path):
    stored_ship(ship=COMPLETE | {"tanks": [TANK]}, files={"tanks/1.csv": TANK_TABLE})
    office = Office(person("office"))
    office.fix(status="assessed")
    record_approval(office.access, 1, authority='Åland "AA"', day=date(2025, 3, 1), reference="=A/1")
    table = ("new.csv", TANK_TABLE.replace(",1000", ",900").encode())
    put_equipment(office.access.ship, "tanks", "1", {}, table=table, version=1, reason="Altered", by=office.user)
    withdraw_version(office.access, office.fix("2025-06-01 12:30").number, reason="Too\nearly")
    office.change(procedures={"distance": {"description": 'Шторм\n"""\\'}})
    office.fix("2025-07-01")
    files = export_files(office.access.ship)
    assert files["plans/1/tanks/1.csv"] == TANK_TABLE.encode()
    assert [content for name, content in files.items() if name.startswith("tanks/")] == [table[1]]

    write_files(tmp_path / "same", files)
    stored = [version.entry for version in visible_versions(office.access)]
    assert [version.entry for version in read_folder(tmp_path / "same").versions] == stored
    assert not import_folder(tmp_path / "same")[1].changes_anything

    # Under another number, it is a ship that the database has never seen.
    files = {name: content.replace(b"1234567", b"7654321") for name, content in files.items()}
    write_files(tmp_path / "other", files)
    assert export_files(import_folder(tmp_path / "other")[0]) == files
    assert ONLY_IMPORTED in StoredPlan(Office(office.user, 7654321).access).history[0].steps[-1].note


def test_an_import_adds_a_version_and_changes_neither_a_stored_one_nor_its_status(tmp_path):
    def imported(*versions):
        return import_folder(write_ship(tmp_path, files=plan_files(*versions), **VOYAGES))[1]

    imported(("2025-01-01", None, "submitted_to_verifier"))
    with pytest.raises(InputError, match="version 1 differs"):
        imported(("2025-01-01", CERTIFIED))
    summary = imported(("2025-01-01", None, "approved"), ("2025-06-01", CERTIFIED))
    assert summary.plan_versions == [2]
    assert any("Version 1 of the plan keeps the status it has here" in note for note in summary.notes)
    assert Ship.objects.get(imo=IMO).plan_versions.first().entry.status == "submitted_to_verifier"

"""Readings that release 0.1.0 stored as rows move into blocks, and nothing that a user can see changes.

tests/formats/1-readings has that release's backup of two ships with meters, and what it answered at the time.
"""

import csv
import json
from zipfile import ZipFile

import pytest
from django.core.management import call_command
from django.db import connection, transaction
from django.test import Client

from filing.models import Revision
from fleet.infrastructure.backups import restore_backup
from fleet.models import Ship, User
from mrv.evidence.comparing import differences
from mrv.records import schema
from tests.operations.actions import FILING
from tests.operations.site import ROOT
from tests.support.api import RECORDS, YEAR, Api
from tests.support.filing import SISTER
from tests.support.stored import IMO
from voyages.models import Block, ChangeSet, Record, RecordFile, record_id
from voyages.store.drafts import Draft
from voyages.store.readings import TABLES

BACKUP = ROOT / "tests/formats/1-readings/backup.zip"
RESTORE_WITHOUT_UPGRADE = f"""import django, pathlib; django.setup()
from fleet.infrastructure.backups import restore_backup; restore_backup(pathlib.Path({str(BACKUP)!r}))"""


@pytest.fixture(scope="module")
def before():
    with ZipFile(BACKUP.with_name("answers.zip")) as archive:
        return json.loads(archive.read("answers.json"))


@pytest.fixture
def upgraded(transactional_db):
    try:
        restore_backup(BACKUP)
        assert "voyages_block" not in connection.introspection.table_names()
    finally:
        call_command("migrate", verbosity=0)


def as_far_as(old, new):
    """The new answer without the keys that have been added since the old one."""
    if isinstance(old, dict):
        return {key: as_far_as(old[key], new[key]) for key in old}
    if isinstance(old, list):
        return [as_far_as(*pair) for pair in zip(old, new, strict=True)]
    return new


def versions_in(history):
    """PostgreSQL keeps the cells of a version in an order of its own."""
    return [row | {"Cells": json.loads(row["Cells"])} for row in csv.DictReader(history.splitlines())]


def assert_has_the_export(before, folder):
    for name, old in before["export"].items():
        new = (folder / name).read_bytes().decode()
        if name == "history/records.csv":
            assert versions_in(new) == versions_in(old)
        else:
            assert new == old


def assert_keeps_the_verification(before, office):
    ticks = [voyage["tick"] for voyage in before["sample"]["voyages"]]
    sample = Api(User.objects.get(username="verifier")).get(f"{FILING}sample/?size=9")
    assert [voyage["tick"] for voyage in sample["voyages"]] == ticks
    assert [tick["is_agreed"] for tick in ticks] == [True] * 3

    later = Record.objects.get(pk=before["stay_rows"]["later"]).versions.get().change_set
    assert Revision.objects.get().last_change == later.ship.change_sets.filter(pk__lt=later.pk).last().pk

    in_2025 = office.results(f"{RECORDS}?table=soundings")[0]["id"]
    for locked in (*before["cited"], in_2025):
        refusal = office.post(f"{RECORDS}{locked}/withdraw/", {"version": 1, "reason": "Wrong"}, status=400)
        assert "is submitted" in refusal["detail"]


def test_every_record_version_figure_tick_and_lock_is_as_before(upgraded, before, tmp_path):
    with_rows = Record.objects.filter(table__in=TABLES).values_list("pk", flat=True)
    assert set(with_rows) == {*before["stay_rows"].values(), *before["cited"]}
    assert set(Block.objects.values_list("table", flat=True)) == set(TABLES)

    office = Api(User.objects.get(username="office"))
    for path, record in before["records"].items():
        assert as_far_as(record, office.get(path)) == record
    assert differences(before["report"], office.get(f"{YEAR}report/?revision=draft"), is_same_program=False) == []
    call_command("export", IMO, "--out", tmp_path)
    assert_has_the_export(before, tmp_path)
    assert_keeps_the_verification(before, office)

    saves = ChangeSet.objects.filter(ship__imo=IMO).values_list("kind", "by__username", "reason")
    assert list(saves[:5]) == [
        ("import", None, ""),
        ("import", "office", ""),
        ("entry", "office", ""),
        ("entry", "office", "Misread"),
        ("entry", "office", "Of another day"),
    ]


def test_reports_that_waited_on_board_during_the_upgrade_arrive_once(upgraded, before):
    client, records = Client(headers={"Accept": "application/json"}), Ship.objects.get(imo=SISTER).records
    client.force_login(User.objects.get(username="officer"))
    count = records.count()
    repeated = client.post(before["sent"]["path"], before["sent"]["values"])
    assert (repeated.status_code, repeated.json(), records.count()) == (201, before["sent"]["answer"], count)
    for report in before["waiting"] * 2:
        answer = client.post(report["path"], report["values"])
        assert answer.status_code == 201, answer.json()
    assert sorted(record.table for record in records.order_by("pk")[count:]) == ["log", "meters", "meters"]


def test_new_records_get_no_id_that_an_old_one_has(transactional_db):
    """A large installation's ids may have reached those that the next rows of its first files would get."""
    try:
        restore_backup(BACKUP)
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SELECT f.id, last_row FROM voyages_recordfile f WHERE f.\"table\" = 'log' ORDER BY id")
            file_id, last_row = cursor.fetchone()
            cursor.execute("SELECT max(id) FROM voyages_record WHERE file_id = %s", [file_id])
            [old_id], taken = cursor.fetchone(), record_id(file_id, last_row + 1)
            cursor.execute("UPDATE voyages_record SET id = %s WHERE id = %s", [taken, old_id])
            cursor.execute("UPDATE voyages_recordversion SET record_id = %s WHERE record_id = %s", [taken, old_id])
    finally:
        call_command("migrate", verbosity=0)
    record = Record.objects.get(pk=taken)
    draft = Draft(record.ship)
    for name in (record.file.name, "more.csv"):
        draft.add(draft.file_for(schema.LOG, name), record.cells | {"Date_UTC": "2026-06-01"}, "test")
    draft.save(ChangeSet(origin="test"))
    assert Record.objects.filter(pk__gt=taken).count() == 2
    assert record_id(RecordFile.objects.earliest("pk").pk, 0) > taken


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_an_upgrade_that_is_killed_goes_on_at_the_next_start(new_site, before, tmp_path, database):
    site, folder = new_site(database, is_empty=True), tmp_path / "export"
    assert site.python("-c", RESTORE_WITHOUT_UPGRADE).returncode == 0
    for statement, after_commit in (
        ('CREATE INDEX "block_time"', True),
        ('INSERT INTO "voyages_block"', True),
        ("DELETE FROM voyages_record WHERE", False),
    ):
        site.trap(statement, after_commit=after_commit)
        command = site.start("export", IMO, "--out", folder)
        site.caught()
        site.kill(command)
        site.release()
    site.run("export", IMO, "--out", folder)
    assert_has_the_export(before, folder)
    # A reading that was in two blocks would be counted here.
    assert "blocks of readings: 7," in site.run("backup", tmp_path / "backup.zip")

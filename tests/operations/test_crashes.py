"""A process is killed, the database restarts or the disk is full. Nothing acknowledged is lost or counts twice."""

import resource
from collections import Counter

import pytest

from tests.operations.actions import (
    AFTER_REPLACING_A_BLOCK,
    FILING,
    IN_A_BLOCK,
    IN_A_RESULT,
    IN_A_SAVE,
    IN_A_SUBMISSION,
    LOG_FILE,
    METERED,
    ROWS,
    SUBMIT,
    TOTALS,
    assert_is_imported_once,
    correction,
    previewed,
    report,
)
from tests.support.api import RECORDS, YEAR, file
from tests.support.blocks import counter_readings, late_readings, metered_settings
from tests.support.filing import SISTER
from tests.support.ships import write_ship


def crash(site):
    site.caught()
    site.kill(site.server)
    site.release()
    site.serve()


def test_a_save_is_whole_or_absent_when_the_server_is_killed_and_can_be_sent_again(site):
    site.ok(RECORDS, report(9))
    for day, was_committed in ((10, False), (11, True)):
        before = len(site.records())
        site.trap(IN_A_SAVE, after_commit=was_committed)
        unanswered = site.later(RECORDS, report(day), key=f"day {day}")
        crash(site)
        assert (unanswered.result()[0], len(site.records())) == (None, before + was_committed)
        site.ok(RECORDS, report(day), key=f"day {day}")
    assert [record["version"] for record in site.records().values()] == [1] * (ROWS + 3)


def test_an_import_is_finished_once_by_the_next_server(site):
    confirm = previewed(site)
    site.trap(IN_A_SAVE)
    job = site.ok(confirm, {})["job"]
    crash(site)
    assert site.ended(job)["state"] == "done"
    assert_is_imported_once(site)


def test_a_killed_import_command_leaves_nothing_behind(site, tmp_path):
    (path := tmp_path / "march.csv").write_text(LOG_FILE)
    site.trap(IN_A_SAVE)
    command = site.start("import", path)
    site.caught()
    site.kill(command)
    assert len(site.records()) == ROWS
    site.run("import", path)
    assert_is_imported_once(site)


def assert_has_each_reading_once(site, later):
    listed = site.ok(f"{METERED}records/?table=meters&page_size=200")
    expected = [*counter_readings(), *later]
    assert listed["count"] == len(expected)
    assert Counter(frozenset(record["cells"].items()) for record in listed["results"]) == Counter(
        frozenset(cells.items()) for cells in expected
    )


def test_a_batch_of_readings_is_whole_or_absent_when_the_server_is_killed(site):
    sent = []
    for statement, was_committed in ((IN_A_BLOCK, False), (AFTER_REPLACING_A_BLOCK, True)):
        readings = late_readings(3, first=len(sent))
        rows = [list(cells.values()) for cells in readings]
        batch = {"table": "meters", "logger": "Engine room", "columns": list(readings[0]), "rows": rows}
        site.trap(statement, after_commit=was_committed)
        unanswered = site.later(f"{METERED}readings/", batch)
        crash(site)
        assert unanswered.result()[0] is None
        assert_has_each_reading_once(site, sent + readings if was_committed else sent)
        assert site.ok(f"{METERED}readings/", batch)["added"] == (0 if was_committed else 3)
        sent += readings
        assert_has_each_reading_once(site, sent)


def test_a_killed_import_of_readings_loses_and_doubles_none(site, tmp_path):
    readings = late_readings(3)
    # The first row corrects a reading, so the import writes a row as well as a block.
    rows = [counter_readings()[-1] | {"Remarks": "Seen"}, *readings]
    path = write_ship(tmp_path / "new", metered_settings(imo=SISTER, name="Second"), meters=rows)
    for statement in (IN_A_SAVE, IN_A_BLOCK, AFTER_REPLACING_A_BLOCK):
        site.trap(statement)
        command = site.start("import", path)
        site.caught()
        site.kill(command)
        site.release()
        assert_has_each_reading_once(site, [])
    site.run("import", path)
    listed = site.ok(f"{METERED}records/?table=meters&page_size=200")["results"]
    assert Counter(record["version"] for record in listed) == {1: len(counter_readings()) + 2, 2: 1}


def test_a_submission_is_whole_or_absent_when_the_server_is_killed(site):
    site.trap(IN_A_SUBMISSION)
    site.later(SUBMIT, {}, key="filing")
    crash(site)
    assert (site.ok(FILING)["state"], site.ok(FILING)["revisions"]) == ("draft", [])
    site.trap(IN_A_SUBMISSION, after_commit=True)
    site.later(SUBMIT, {}, key="filing")
    crash(site)
    assert site.ok(SUBMIT, {}, key="filing")["number"] == len(site.ok(FILING)["revisions"]) == 1
    assert site.call(*correction(site, Distance="291"), method="PATCH")[0] == 400


def test_the_server_outlives_a_restart_of_the_database(new_site, postgresql):
    site = new_site("postgresql").serve()
    site.ok(RECORDS, report(9))
    site.trap(IN_A_SAVE)
    cut_off = site.later(RECORDS, report(10), key="10")
    site.caught()
    postgresql.stop()
    try:
        site.release()
        status, answer = cut_off.result()
        assert (status, answer["code"]) == (503, "unavailable")
        assert site.call("/health/") == (503, {"status": "failing", "database": False, "disk": True})
        assert site.call("/sign-in/")[0] == 503
    finally:
        postgresql.start()
    assert (len(site.records()), site.ok("/health/")["status"]) == (ROWS + 1, "ok")
    site.ok(RECORDS, report(10), key="10")
    assert len(site.records()) == ROWS + 2

    site.trap(IN_A_RESULT)
    job = site.ok(TOTALS)["job"]
    site.caught()
    postgresql.stop()
    postgresql.start()
    site.release()
    assert site.ended(job)["state"] == "done"
    assert [row["obstacle"] for row in site.ok("fleet/2025/")["results"]] == [""] * 3
    assert postgresql.password not in site.log


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="only Linux limits another process's files")
def test_on_a_full_disk_a_write_is_refused_whole_and_succeeds_later(site):
    is_sqlite, usual = "DATABASE_URL" not in site.environment, resource.getrlimit(resource.RLIMIT_FSIZE)
    papers = f"{RECORDS}{next(iter(site.records().values()))['id']}/attachments/"
    stored = set(site.folder.glob("uploads/*/*"))

    def writes():
        yield site.call(papers, form={"kind": "scan", "file": file("note.txt", b"A note")})
        yield site.call(SUBMIT, {})
        if is_sqlite:
            yield site.call(*next_year, key="next year")

    next_year = RECORDS, report(9) | {"cells": report(9)["cells"] | {"Date_UTC": "2026-01-09"}}
    site.ok(f"{YEAR}report/")
    resource.prlimit(site.server.pid, resource.RLIMIT_FSIZE, (1, usual[1]))
    refusals = list(writes())
    resource.prlimit(site.server.pid, resource.RLIMIT_FSIZE, usual)
    assert {(status, "full" in answer["detail"]) for status, answer in refusals} == {(503, True)}
    assert set(site.folder.glob("uploads/*/*")) == stored
    assert (len(site.records()), site.ok(FILING)["state"]) == (ROWS, "draft")
    assert {status for status, _ in writes()} == {201}


def test_a_save_for_which_postgresql_has_no_room_is_refused_whole_and_succeeds_later(new_site):
    import psycopg

    site = new_site("postgresql").serve()
    with psycopg.connect(site.environment["DATABASE_URL"], autocommit=True) as database:
        # The record is written by then, and its history is not.
        database.execute(
            """CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
            CREATE TRIGGER no_room BEFORE INSERT ON voyages_recordversion EXECUTE FUNCTION no_room()"""
        )
        status, answer = site.call(RECORDS, report(9), key="9")
        assert (status, "full" in answer["detail"], len(site.records())) == (503, True, ROWS)
        database.execute("DROP FUNCTION no_room CASCADE")
    site.ok(RECORDS, report(9), key="9")
    assert len(site.records()) == ROWS + 1

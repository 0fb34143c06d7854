"""`mrv backup` and `mrv restore`."""

import base64
import gzip
import hashlib
import json
import os
import shutil
import sqlite3
import stat
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from fleet.infrastructure.blobs import written_whole
from tests.operations.actions import FILING, METERED_REPORT, ROWS, SUBMIT, correction, report
from tests.operations.site import ROOT
from tests.support.api import RECORDS, YEAR, file

BLOCKS = "tables/voyages_block.jsonl"
BLOCK_OF_2025 = "IMO 7654329, meters.csv, 1 Jan 2025 12:00 to 8 Jan 2025 00:00"


def tables(path):
    with zipfile.ZipFile(path) as backup:
        names = [name for name in backup.namelist() if name.startswith("tables/")]
        return {name: [json.loads(line) for line in backup.read(name).splitlines()] for name in names}


@pytest.mark.parametrize(("origin", "target"), [("sqlite", "postgresql"), ("postgresql", "sqlite")])
def test_a_running_installation_moves_to_the_other_database_whole(new_site, tmp_path, origin, target):
    old = new_site(origin).serve()
    record = old.ok(*correction(old, Distance="291", Remarks="Λάθος =1+1"), method="PATCH", key="one")["id"]
    paper = old.ok(f"{RECORDS}{record}/attachments/", form={"kind": "scan", "file": file("n.pdf", b"%PDF")})["id"]
    old.ok(SUBMIT, {})
    paths = [f"{RECORDS}{record}/", f"{RECORDS}{record}/attachments/{paper}/", f"{YEAR}report/", RECORDS]
    paths += [f"{FILING}revisions/1/{name}" for name in ("", "evidence.zip", "report.xlsx")]
    paths.append(METERED_REPORT)
    before = [old.ok(path) for path in paths]

    # A write between two of the backup's tables is neither kept waiting nor half in it.
    later = report() | {"cells": report()["cells"] | {"Date_UTC": "2026-02-01"}}
    old.trap('FROM "voyages_record" ORDER BY')
    backing_up = old.start("backup", backup := tmp_path / "backup.zip")
    assert old.caught() == backing_up.pid
    old.ok(RECORDS, later)
    old.release()
    assert (backing_up.wait(), stat.S_IMODE(backup.stat().st_mode)) == (0, 0o600), old.log

    new = new_site(target, is_empty=True).serve()
    new.tokens = old.tokens
    assert "replay from their packs: 1 of 1" in new.run("restore", backup)
    assert [new.ok(path) for path in paths] == before
    new.run("backup", again := tmp_path / "again.zip")
    assert tables(again) == tables(backup)
    assert len(tables(again)[BLOCKS][1]) == 2
    new.ok(RECORDS, later)
    assert (len(new.records()), new.call(*correction(new, Distance="292"), method="PATCH")[0]) == (ROWS + 1, 400)


def with_last_block_cut(table):
    names, batch = map(json.loads, table.splitlines())
    content = names.index("content")
    batch[-1][content] = base64.b64encode(base64.b64decode(batch[-1][content])[:-1]).decode()
    return f"{json.dumps(names)}\n{json.dumps(batch)}\n"


def test_a_damaged_block_is_named_and_can_be_taken_from_a_backup(new_site, tmp_path):
    site, backup = new_site("sqlite"), tmp_path / "backup.zip"
    site.run("backup", backup)
    site.run("export", 7654329, "--out", tmp_path / "before")
    with closing(sqlite3.connect(site.folder / "mrv.sqlite3")) as database, database:
        database.execute("UPDATE voyages_block SET content = substr(content, 2) WHERE start LIKE '2025%'")
    assert BLOCK_OF_2025 in site.run("backup", tmp_path / "damaged.zip", status=2)
    assert BLOCK_OF_2025 in site.run("export", 7654329, "--out", tmp_path / "after", status=1)
    assert not {"damaged.zip", "after"} & {path.name for path in tmp_path.iterdir()}

    too_old = ROOT / "tests/formats/3/backup.zip"
    assert BLOCK_OF_2025 in site.run("restore", too_old, "--damaged-blocks", status=1)
    assert BLOCK_OF_2025 in site.run("restore", backup, "--damaged-blocks")
    site.run("export", 7654329, "--out", tmp_path / "after")
    assert (tmp_path / "after/meters.csv").read_bytes() == (tmp_path / "before/meters.csv").read_bytes()


def test_what_would_lose_data_is_refused(new_site, tmp_path):
    site, empty, backup = new_site("sqlite").serve(), new_site("sqlite", is_empty=True), tmp_path / "backup.zip"
    site.ok(SUBMIT, {})
    assert "nothing in this database" in empty.run("backup", backup, status=2)
    site.run("backup", backup)
    assert "exists" in site.run("backup", backup, status=2)
    assert "is in use" in site.run("restore", backup, status=2)

    def altered(name, change):
        with zipfile.ZipFile(backup) as whole, zipfile.ZipFile(path := tmp_path / "altered.zip", "w") as copy:
            for member in whole.namelist():
                copy.writestr(member, change(whole.read(member)) if member.startswith(name) else whole.read(member))
        return empty.run("restore", path, status=2)

    assert "has changed" in altered("uploads/", lambda content: content + b" ")
    assert "rows are missing" in altered("tables/voyages_recordversion", lambda content: content.splitlines()[0])
    assert "later release" in altered("manifest", lambda content: content.replace(b"0001_initial", b"9999_later"))
    assert BLOCK_OF_2025 in altered(BLOCKS, with_last_block_cut)
    empty.run("restore", backup)

    shutil.rmtree(site.folder / "uploads")
    assert "uploaded files are missing" in site.run("backup", tmp_path / "lacking.zip", status=2)
    assert sorted(path.name for path in tmp_path.iterdir() if path.is_file()) == ["altered.zip", "backup.zip"]


def test_companies_whose_names_differ_only_in_case_move_from_format_1_to_postgresql(new_site, tmp_path):
    old, new = new_site("sqlite", is_empty=True), new_site("postgresql", is_empty=True)
    shutil.unpack_archive(ROOT / "tests/formats/1/data.zip", old.folder)
    with closing(sqlite3.connect(old.folder / "mrv.sqlite3")) as database, database:
        others = [column[1] for column in database.execute("PRAGMA table_info(fleet_company)")]
        others = ", ".join(column for column in others if column not in ("id", "name"))
        for name in ("Østensjø", "ØSTENSJØ"):
            copy = f"INSERT INTO fleet_company (name, {others}) SELECT ?, {others} FROM fleet_company LIMIT 1"
            database.execute(copy, [name])
    old.run("backup", backup := tmp_path / "backup.zip")
    new.run("restore", backup)
    for site in (old, new):
        output = site.run("user", "chief", "--role", "admin", status=2)
        assert ("Østensjø" in output, "ØSTENSJØ" in output) == (True, True)


def test_the_users_amendments_to_the_law_are_restored_and_overwrite_no_others(new_site, tmp_path):
    site, empty, backup = new_site("sqlite"), new_site("sqlite", is_empty=True), tmp_path / "backup.zip"
    entry = '[[fueleu.eea_outside]]\nfrom = 2027-07-01\nsource = "A decision"\nvalue = []\n'
    (site.folder / "law-amendments.toml").write_text(entry)
    site.run("backup", backup)
    (restored := empty.folder / "law-amendments.toml").write_text(entry.replace("2027", "2028"))
    assert "Move that file away" in empty.run("restore", backup, status=2)
    restored.unlink()
    empty.run("restore", backup)
    assert restored.read_text() == entry
    (copied := new_site("sqlite", is_empty=True)).folder.joinpath(restored.name).write_text(entry)
    copied.run("restore", backup)


@pytest.mark.skipif(not hasattr(os, "O_TMPFILE"), reason="only Linux has files without a name")
def test_a_backup_that_is_killed_leaves_nothing(new_site, tmp_path):
    site, folder = new_site("sqlite"), tmp_path / "backups"
    folder.mkdir()
    site.trap('FROM "voyages_record" ORDER BY')
    backing_up = site.start("backup", folder / "backup.zip")
    site.caught()
    site.kill(backing_up)
    assert list(folder.iterdir()) == []


def test_where_every_file_needs_a_name_the_unfinished_one_says_so(tmp_path, monkeypatch):
    monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    with written_whole(tmp_path / "backup.zip") as backup:
        backup.write(b"whole")
        assert len(list(tmp_path.glob("backup.zip.*.unfinished"))) == 1
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("backup.zip", b"whole")]


def test_a_compressed_upload_is_restored_compressed_and_is_named_when_damaged(new_site, tmp_path):
    old, new, content = new_site("sqlite"), new_site("sqlite", is_empty=True), b"Reading\n" * 20_000
    digest = hashlib.sha256(content).hexdigest()
    path = Path("uploads", digest[:2], f"{digest}.gz")
    (old.folder / path).parent.mkdir(parents=True, exist_ok=True)
    (old.folder / path).write_bytes(gzip.compress(content))
    old.run("backup", tmp_path / "backup.zip")
    new.run("restore", tmp_path / "backup.zip")
    assert gzip.decompress((new.folder / path).read_bytes()) == content
    (old.folder / path).write_bytes(gzip.compress(b"Other"))
    assert f"{digest}.gz is damaged" in old.run("backup", tmp_path / "again.zip", status=2)

"""What each release stored opens whole in this one. Never change tests/formats; add a folder for a new format."""

import json
import shutil
from pathlib import Path

import pytest

from mrv.evidence.comparing import differences
from tests.operations.actions import FILING
from tests.support.api import RECORDS, YEAR
from tests.support.stored import IMO

FORMATS = sorted(Path(__file__).parents[1].glob("formats/*"))
TOKEN = """import django, json; django.setup()
from fleet.models import User; from fleet.people import create_token
print(json.dumps([create_token(User.objects.get(username="office"), "Tests")[1]]))"""

pytestmark = pytest.mark.parametrize("stored", FORMATS, ids=lambda path: path.name)


def assert_has_its_figures(stored, figures):
    assert differences(json.loads((stored / "report.json").read_bytes()), figures, is_same_program=False) == []


@pytest.mark.parametrize(("kept", "database"), [("data", "sqlite"), ("backup", "sqlite"), ("backup", "postgresql")])
def test_a_database_opens_with_its_history_and_papers(stored, new_site, kept, database):
    site = new_site(database, is_empty=True)
    if kept == "data":
        shutil.unpack_archive(stored / "data.zip", site.folder)
    else:
        assert "replay from their packs: 1 of 1" in site.run("restore", stored / "backup.zip")
    site.serve().tokens = json.loads(site.python("-c", TOKEN).stdout)
    assert_has_its_figures(stored, site.ok(f"{YEAR}report/?revision=draft"))
    assert site.ok(FILING)["state"] == "verified"
    assert site.ok(f"{FILING}revisions/1/evidence.zip") == (stored / "evidence.zip").read_bytes()
    assert site.ok(f"{FILING}revisions/1/compliance.pdf").startswith(b"%PDF")
    corrected = site.ok(f"{RECORDS}{site.records()['2025-01-04T12:00:00Z']['id']}/")
    assert sorted(own["cells"]["Distance"] for own in corrected["versions"]) == ["290", "291"]
    for name in ("decisions", "outages"):
        has_the_table = (stored / f"ship/{name}.csv").exists()
        assert len(site.ok(f"{RECORDS}?table={name}")["results"]) == has_the_table
    note = f"{RECORDS}{site.ok(f'{RECORDS}?table=bunkers')['results'][0]['id']}/"
    assert site.ok(f"{note}attachments/{site.ok(note)['attachments'][0]['id']}/") == b"An invented delivery note"


def test_a_ship_folder_gives_its_report_and_a_pack_replays(stored, new_site, tmp_path):
    site = new_site("sqlite", is_empty=True)
    site.run("report", stored / "ship", "--year", 2025, "--out", tmp_path, "--format", "json")
    assert_has_its_figures(stored, json.loads((tmp_path / "report.json").read_bytes()))
    said = site.run("import", stored / "ship")
    assert (f"IMO {IMO}" in said, "Attachments: 1 added" in said) == (True, True)
    assert "The pack agrees" in site.run("verify", stored / "evidence.zip")

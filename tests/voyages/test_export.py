"""`mrv export`: a folder again, with nothing lost."""

import csv
import json
import re
import runpy

import pytest
from django.db import transaction

from fleet.access import access_to
from fleet.infrastructure.blobs import load, safe_name
from fleet.setup.services import save_setup
from mrv.times import Period
from tests.support.daily import voyage
from tests.support.importing import LOG, ME, corrected, mrv, withdrawn
from tests.support.ships import write_ship
from tests.support.stored import IMO, VOYAGES, import_folder, person, stored_ship
from voyages.exports.services import export_files
from voyages.models import Attachment, Record
from voyages.records.attachments import attach, withdraw_attachment
from voyages.store.selection import of_period

pytestmark = pytest.mark.django_db


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def exported(out, name="log.csv"):
    assert mrv("export", IMO, "--out", out) == 0
    with (out / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def with_a_scan():
    stored_ship()
    access = access_to(person("office"), IMO)
    note = Record.objects.get(table="bunkers")
    return access, attach(access, note, kind="scan", name="Накладная 1.pdf", content=b"%PDF-1")


def test_quantities_and_unknown_columns_come_back_exactly_as_entered(out):
    cells = {ME: "21.40", "Distance": "3.0e2", "Trip": "007", "Slip": "-0.10", "Counter": "12345678901234567890.123"}
    stored_ship(log=[LOG[0], LOG[1] | cells])
    assert exported(out)[1].items() >= cells.items()


def test_text_comes_back_whole_and_a_spreadsheet_runs_none_of_it(out):
    plain = {"Remarks": 'Шторм, "9 баллов";\r\n台風\nλ', "Hold": "'tween deck"}
    formulas = {"=A": "=SUM(A1:A9)", "-B": "-ve trim", "+C": "+30 210 000", "@D": "@pilot"}
    stored_ship(log=voyage(plain | formulas, {"ME": 20}))
    guarded = {f"'{head}": f"'{text}" for head, text in formulas.items()}
    assert exported(out)[0].items() >= (plain | guarded).items()
    assert not import_folder(out)[1].changes_anything
    assert Record.objects.first().cells.items() >= (plain | formulas).items()


def test_ship_toml_and_unknown_files_come_back_byte_for_byte(tmp_path, out):
    files = {"Plan (signed).pdf": b"%PDF-\0\xff", "crew.csv": "Name;Rank\r\nÅse;C/E\r\n".encode("utf-16")}
    folder = write_ship(tmp_path / "ship", ship={"sources": None}, log=LOG, files=files)
    settings = (folder / "ship.toml").read_text() + (
        '\n# Двигатель\n[[sources]]\nid = "ME"  # two-stroke\nkind = "main_engine"\n'
        '[owner]\nname = "O"\n[[sources]]\nid = "B"\nkind = "boiler"\n'
    )
    (folder / "ship.toml").write_bytes(settings.encode())
    import_folder(folder)
    exported(out)
    for name in (*files, "ship.toml"):
        assert (out / name).read_bytes() == (folder / name).read_bytes()


def test_two_files_whose_names_are_made_safe_are_both_kept():
    ship = stored_ship(log=LOG, files={"~ship.toml": "one", "~a.txt": "two", "a.txt": "three"})
    assert {b"one", b"two", b"three"} <= set(export_files(ship).values())


@pytest.mark.parametrize(("name", "safe"), [("../../a.pdf", "_.._a.pdf"), ("..", "file"), ("a\udcff.p\udcff", "a_.p_")])
def test_a_files_name_leads_nowhere_else(name, safe):
    assert safe_name(name) == safe


def test_records_keep_their_rows_and_their_history_goes_with_them(out):
    stored_ship(log=LOG)
    access = access_to(person("office"), IMO)
    withdrawn(access, Record.objects.get(row=3))
    corrected(access, Record.objects.get(row=4), **{ME: "41"})
    assert [row[ME] for row in exported(out)] == ["", "", "41", "22"]
    history = exported(out, "history/records.csv")
    assert [(line["Row"], json.loads(line["Cells"])[ME], line["Withdrawn"], line["Reason"]) for line in history] == [
        ("3", "20", "no", ""),
        ("3", "20", "yes", "Not ours"),
        ("4", "21", "no", ""),
        ("4", "41", "no", "Misread"),
    ]
    assert [line["By"] for line in history] == ["the command line", "office"] * 2


def test_attachments_go_out_and_into_another_database(out):
    with transaction.atomic():
        with_a_scan()
        exported(out)
        transaction.set_rollback(True)
    assert [import_folder(out)[1].attachments for _ in range(2)] == [1, 0]
    paper = Attachment.objects.get()
    assert (paper.record.cells["BDN_Number"], paper.kind, paper.name) == ("BDN-1", "scan", "Накладная 1.pdf")
    assert load(paper.digest) == b"%PDF-1"


def test_an_attachment_stays_with_its_record_when_a_row_is_put_above_it(out):
    with_a_scan()
    exported(out)
    header, note = (out / "bunkers.csv").read_text().splitlines()
    (out / "bunkers.csv").write_text("\n".join([header, note.replace("BDN-1", "BDN-0"), note]))
    import_folder(out)
    assert Attachment.objects.get().record.cells["BDN_Number"] == "BDN-1"


def test_an_index_that_names_a_missing_paper_is_a_fault(out, capsys):
    with_a_scan()
    (out / "attachments" / exported(out, "attachments/index.csv")[0]["Path"]).unlink()
    assert mrv("import", out) == 2
    assert "attachments/index.csv row 2, Path" in capsys.readouterr().err


def test_a_withdrawn_attachment_leaves_the_index_of_an_earlier_export(out):
    access, paper = with_a_scan()
    assert len(exported(out, "attachments/index.csv")) == 1
    withdraw_attachment(access, paper, reason="Another ship's")
    assert exported(out, "attachments/index.csv") == []
    assert not import_folder(out)[1].changes_anything


def test_an_export_of_some_records_holds_nothing_of_the_others():
    access, paper = with_a_scan()
    corrected(access, paper.record, Mass="501")
    files = export_files(access.ship, of_period(Period.of_year(2024)))
    assert sorted(files) == ["bunkers.csv", "log.csv", "ship.toml"]
    assert b"2024-12-31" in files["log.csv"]
    assert b"2025-" not in files["log.csv"] + files["bunkers.csv"]


@pytest.mark.parametrize("present", [{"march": LOG}, {"ship": {"imo": 7654321}, **VOYAGES}])
def test_an_export_is_not_mixed_with_other_tables_or_another_ship(out, capsys, present):
    stored_ship()
    before = {path: path.read_bytes() for path in write_ship(out, **present).iterdir()}
    assert mrv("export", IMO, "--out", out) == 2
    assert "empty folder" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in out.iterdir()} == before


def test_an_unknown_ship_gives_status_2_and_no_folder(out):
    assert mrv("export", IMO, "--out", out) == 2
    assert not out.exists()


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def edit(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new))


def refusal(out, capsys, *options):
    before = contents(out)
    assert mrv("export", IMO, "--out", out, *options) == 2
    assert contents(out) == before
    return capsys.readouterr().err


def test_rows_that_were_never_imported_are_not_overwritten(out, capsys):
    stored_ship(log=LOG[:2])
    write_ship(out, log=LOG)
    assert re.search(r"log\.csv: .* rows 4-5 \(2 rows\)", refusal(out, capsys))
    import_folder(out)
    assert len(exported(out)) == 4


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("bunkers.csv", b",501", b",502"),
        ("bunkers.csv", b",501", b",about 501"),
        ("bunkers.csv", b"BDN_Number", b"Checked by the master\r\nBDN_Number"),
        ("bunkers.csv", b"BDN_Number", b'"BDN_Number'),
        ("ship.toml", b"imo =", b"# Ask the yard\nimo ="),
        ("ship.toml", b"imo =", b"imo"),
        ("history/records.csv", b"Misread", b"Misread by the mate"),
        ("attachments/index.csv", b",scan,", b",protest,"),
        ("attachments/*/*.pdf", b"%PDF-1", b"%PDF-1 signed"),
    ],
)
def test_an_edit_in_the_folder_is_not_overwritten(out, capsys, name, old, new):
    access, paper = with_a_scan()
    corrected(access, paper.record, Mass="501")
    exported(out)
    path = next(out.glob(name))
    edit(path, old, new)
    assert path.relative_to(out).as_posix() in refusal(out, capsys)


@pytest.mark.parametrize("line", [2, 4])
def test_a_row_that_was_deleted_in_the_folder_is_not_brought_back(out, capsys, line):
    stored_ship(log=LOG)
    exported(out)
    edit(out / "log.csv", (out / "log.csv").read_bytes().splitlines(keepends=True)[line], b"")
    assert "--withdraw-missing" in refusal(out, capsys)


def test_a_plan_version_that_only_the_folder_has_stops_the_export(out, capsys):
    stored_ship()
    exported(out)
    (out / "plans").mkdir()
    (out / "plans/versions.toml").write_text("[[versions]]\nnumber = 1\nfrom = 2024-01-01T00:00:00Z\n")
    assert "plans/versions.toml" in refusal(out, capsys)
    import_folder(out)
    assert len(exported(out)) == len(exported(out))


def test_an_older_export_is_replaced_however_the_database_has_changed(tmp_path, out):
    stored_ship(log=[LOG[0], LOG[1], LOG[3]], files={"notes.md": "first"})
    access = access_to(person("office"), IMO)
    corrected(access, Record.objects.get(row=3), **{ME: "30"})
    exported(out)
    later = [LOG[0], LOG[1] | {ME: 31}, LOG[2], LOG[3]]
    import_folder(write_ship(tmp_path / "later", ship={"name": "Renamed"}, log=later, files={"notes.md": "second"}))
    withdrawn(access, Record.objects.get(row=4))
    assert [row[ME] for row in exported(out)] == ["", "31", "", "21"]
    assert (out / "notes.md").read_text() == "second"


def test_a_file_that_has_left_the_setup_leaves_an_earlier_export(out):
    ship = stored_ship(log=LOG, files={"crew.csv": "Name,Rank\nA,Master\n"})
    exported(out)
    save_setup(ship, ship.setup.text, {}, reason="Not needed", by=None)
    exported(out)
    assert sorted(path.name for path in out.iterdir()) == ["log.csv", "ship.toml"]


@pytest.mark.parametrize("kind", ["ovd", "workbook"])
def test_other_formats_are_not_written_beside_a_ship_folders_tables(out, capsys, kind):
    stored_ship()
    exported(out)
    assert "would be read with" in refusal(out, capsys, "--format", kind)


def test_ovd_files_are_replaced_unless_someone_has_changed_them(out, capsys):
    stored_ship()
    access, log = access_to(person("office"), IMO), out / f"{IMO}_la.csv"
    assert mrv("export", IMO, "--out", out, "--format", "ovd") == 0
    corrected(access, Record.objects.filter(table="log").last(), Distance="77")
    withdrawn(access, Record.objects.get(table="bunkers"))
    assert mrv("export", IMO, "--out", out, "--format", "ovd") == 0
    assert list(out.glob("*.csv")) == [log]
    edit(log, b",77,", b",78,")
    assert log.name in refusal(out, capsys, "--format", "ovd")


def test_ovd_files_from_a_newer_database_are_not_overwritten(out, capsys):
    with transaction.atomic():
        stored_ship(log=LOG)
        assert mrv("export", IMO, "--out", out, "--format", "ovd") == 0
        transaction.set_rollback(True)
    stored_ship(log=LOG[:2])
    assert "rows 4-5" in refusal(out, capsys, "--format", "ovd")


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("report.json", ["report", "--year", 2025, "--format", "json"]),
        (
            "statement.json",
            ["statement", "--price", 70, "--from", "2025-01-01", "--until", "2025-06-30", "--format", "json"],
        ),
        ("plan.xlsx", ["plan", "--format", "xlsx"]),
    ],
)
def test_a_document_replaces_only_its_own_earlier_copy_in_a_ship_folder(out, capsys, name, command):
    write_ship(out, **VOYAGES)
    assert mrv(*command, out, "--out", out) == 0
    edit(out / "ship.toml", b'name = "', b'name = "New ')
    assert mrv(*command, out, "--out", out) == 0
    (out / name).write_bytes((out / name).read_bytes() + b" ")
    before = contents(out)
    assert mrv(*command, out, "--out", out) == 2
    assert name in capsys.readouterr().err
    assert contents(out) == before


def test_the_sample_ship_does_not_overwrite_a_real_one(out, monkeypatch):
    before = contents(write_ship(out, **VOYAGES))
    monkeypatch.setattr("sys.argv", ["mrv.sample", str(out)])
    with pytest.raises(SystemExit) as stop:
        runpy.run_module("mrv.sample", run_name="__main__")
    assert (stop.value.code, contents(out)) == (2, before)

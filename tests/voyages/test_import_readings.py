"""Imported readings go into blocks, and every rule of importing holds for them."""
# ruff: noqa: F811

import hashlib
import io
from datetime import UTC, datetime, timedelta

import pytest
from django.core.management import call_command
from openpyxl import Workbook

from fleet.access import access_to
from fleet.infrastructure import blobs
from fleet.models import Ship
from fleet.setup.dating import Timing
from mrv.records.folder import read_files
from mrv.records.formats.limits import LIMITS
from tests.support import exhaust
from tests.support.blocks import late_readings, metered_ship
from tests.support.filing import submit
from tests.support.importing import everything, run  # noqa: F401
from tests.support.ships import at, delivery, event, ship_toml
from tests.support.stored import IMO, engaged_verifier, person, sell_ship, stored_ship
from tests.support.uploading import confirmed, sent
from tests.support.web import signed_in
from voyages.imports import stored, trying
from voyages.imports.services import apply_import, plan_import
from voyages.models import Attachment, ChangeSet, Record
from voyages.store.drafts import Draft, stored_records
from voyages.store.readings import Readings

pytestmark = pytest.mark.django_db
SHIP = {"meters": [{"id": "ME", "source": "ME", "line": "supply", "unit": "t"}]}
HEADER = "Date_UTC,Time_UTC,Meter,Fuel_Type,Reading"


def lines(count, start=datetime(2025, 1, 1), step=timedelta(hours=1), first_value=0):
    return [f"{start + step * number:%F,%R},ME,HFO,{first_value + number}.50" for number in range(count)]


def table(rows, header=HEADER):
    return "".join(f"{row}\r\n" for row in (header, *rows)).encode()


def planned(files, **options):
    return plan_import(files, Ship.objects.get(), **options)


def imported(files, **options):
    plan = planned(files, **options)
    apply_import(plan, Ship.objects.get, reason="Monthly", by=None)
    return {outcome: count for outcome, count in plan.summary.counts["meters"].items() if count}


def places(faults):
    return [(fault.file, fault.row, fault.column) for fault in faults]


@pytest.fixture
def ship(run):
    assert run("--company", "Acme", ship=SHIP, files={"meters.csv": table(lines(1000))}) == 0
    return Ship.objects.get()


def test_new_and_known_readings_are_not_looked_at_one_by_one(ship, monkeypatch):
    sizes, one_by_one = [], Readings.__iter__
    monkeypatch.setattr(Readings, "__iter__", lambda self: sizes.append(len(self)) or one_by_one(self))
    before = everything()
    assert imported({"meters.csv": table(line.replace(".50", ".5") for line in lines(1000))}) == {"unchanged": 1000}
    assert everything() == before
    assert imported({"meters.csv": table(lines(3000))}) == {"added": 2000, "unchanged": 1000}
    assert sum(sizes) == 202  # The summary lists 200, and each import looks at its last row.
    assert not Record.objects.exists()
    assert Draft(ship).as_files()["meters.csv"] == table(lines(3000))


def test_an_import_is_one_change_set_with_its_files_and_its_setup(ship):
    office, meters = person("office"), table(lines(1001))
    files = {"ship.toml": ship_toml(SHIP | {"name": "Renamed"}).encode(), "meters.csv": meters}
    confirmed(sent(office, files))
    imported({"meters.csv": table(lines(1002))})
    _, second, third = ChangeSet.objects.all()
    assert (second.kind, second.by, second.reason, second.setup_version) == ("import", office, "From the ship", 2)
    assert second.originals == {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    assert third.setup_version is None


@pytest.mark.parametrize(
    "content",
    [
        "\ufeff{header}\r\n\r\n2025-06-01, 12:00 ,ME,HFO,7.10,'=1+1\r\n,,,,,\r\n2025-06-01,24:00,ME,HFO,8,\r\n",
        '{header}\n\n2025-06-01,12:00,"ME",HFO,7.10,"\'=1+1"\n \n2025-06-01,24:00,ME,HFO,8\n',
        "{header}\r\r2025-06-01,12:00,ME,HFO,7.10,\u00a0=1+1\r\r2025-06-01,24:00,ME,HFO,8,",
    ],
)
def test_cells_keep_their_rows_however_the_file_is_written(ship, content):
    imported({"june.csv": content.format(header=f"{HEADER},Remarks").encode()})
    first, second = Draft(ship).readings("june.csv")
    assert (first.row, first.time, first.cells["Reading"]) == (3, datetime(2025, 6, 1, 12), "7.10")
    assert (first.cells["Remarks"], "Remarks" in second.cells) == ("=1+1", False)
    assert (second.row, second.time) == (5, datetime(2025, 6, 2))


def test_a_sheet_that_needs_tidying_is_compared_in_its_plain_form(ship):
    untidy = table(lines(1001)).replace(b",", b";").replace(b".50", b",50")
    assert imported({"export.csv": untidy}) == {"added": 1, "unchanged": 1000}


def test_faults_name_the_uploaded_row_wherever_it_would_be_stored(ship):
    rows = ["2025-06-01,00:00,ME,HFO,1", "2025-06-01,25:00,ME,HFO,2", "2025-06-01,02:00,Other,HFO,3"]
    faults = planned({"meters.csv": table([*rows, "2052-06-01,03:00,ME,HFO,4"])}).faults
    assert places(faults) == [("meters.csv", 3, "Time_UTC"), ("meters.csv", 4, "Meter"), ("meters.csv", 5, "Date_UTC")]


def test_an_attachment_finds_a_stored_reading_and_a_new_one(ship):
    index = table(["meters.csv,3,scan,a.pdf,a.pdf", "meters.csv,1002,scan,b.pdf,b.pdf"], "File,Row,Kind,Name,Path")
    files = {"meters.csv": table(lines(1001)), "attachments/index.csv": index}
    for _ in range(2):
        imported(files | {"attachments/a.pdf": b"a", "attachments/b.pdf": b"b"})
    readings = {paper.name: paper.record.cells["Reading"] for paper in Attachment.objects.all()}
    assert (readings, Attachment.objects.count()) == ({"a.pdf": "1.50", "b.pdf": "1000.50"}, 2)
    assert len(stored_records(ship).meters) == 1001


def test_a_buyer_can_neither_write_nor_see_the_sellers_readings(ship):
    seller, buyer = person("office"), person("office", "buyer", "Buyers")
    sell_ship(access_to(seller, IMO), at=datetime(2025, 2, 1, tzinfo=UTC), to="Buyers", reason="Sold")
    rows = ["2024-12-31,00:00,ME,HFO,0", "2025-03-01,00:00,ME,HFO,2000"]
    plan = planned({"meters.csv": table(rows)}, access=access_to(buyer, IMO), withdraw_missing=True)
    assert places(plan.faults) == [("meters.csv", 2, "Date_UTC")]
    assert (plan.summary.total("added"), plan.summary.total("withdrawn", "missing")) == (1, 0)


def test_a_submitted_year_takes_no_new_reading():
    metered_ship()
    office = person("office")
    engaged_verifier(office)
    submit(office)
    rows = [",".join(reading.values()) for reading in late_readings(1)]
    assert places(planned({"late.csv": table(rows)}, access=access_to(office, IMO)).faults) == [("late.csv", 2, "")]


def test_a_full_file_goes_on_in_another(ship, monkeypatch):
    monkeypatch.setitem(LIMITS, "rows", 1500)
    for month in (3, 5, 5):
        imported({"meters.csv": table(lines(600, datetime(2025, month, 1), first_value=month * 1000))})
    assert dict(ship.record_files.values_list("name", "last_row")) == {"meters.csv": 1001, "meters (2).csv": 1201}


def test_a_days_file_reads_only_the_records_around_it(run, monkeypatch):
    days = [datetime(2021, 1, 1) + timedelta(days=number) for number in range(5 * 365)]
    log = [event(f"{day:%F} 12:00", ME=20) for day in days[::3]]
    run(ship=SHIP, log=log, files={"meters.csv": table(lines(len(days), days[0], timedelta(days=1)))})
    opened, from_parquet, compared, near = [], Readings.from_parquet, [], stored._stored_near
    monkeypatch.setattr(Readings, "from_parquet", lambda content: opened.append(from_parquet(content)) or opened[-1])
    monkeypatch.setattr(stored, "_stored_near", lambda *arguments: compared.append(near(*arguments)) or compared[-1])
    noon, note = event("2025-12-31 12:00", ME=20), delivery("2025-12-31 08:00", "HFO", 500)
    files = {"meters.csv": table(lines(24, datetime(2025, 12, 31), first_value=2000))}
    files |= {
        name: table([",".join(map(str, row.values()))], ",".join(row))
        for name, row in (("log.csv", noon), ("b.csv", note))
    }
    plan = planned(files)
    assert (plan.faults, plan.summary.total("added")) == ([], 26)
    assert {readings.times[0].item().year for readings in opened} == {2025}
    assert sum(len(part.records) for part in compared) < 110
    assert len(plan.draft.rows["log.csv"]) < 20


def test_an_old_file_does_not_bring_back_a_row_that_was_moved_far_away(run):
    log = [event(f"2025-03-0{day} 12:00", ME=20 + day) for day in (1, 2, 3)]
    run(log=log)
    draft, record = Draft(Ship.objects.get()), Record.objects.last()
    draft.put(record, record.cells | at("2023-03-03 12:00"), "form")
    draft.save(ChangeSet(origin="form"))
    summary = planned({"log.csv": table([",".join(map(str, log[2].values()))], ",".join(log[2]))}).summary
    assert (summary.total("kept"), summary.total("added")) == (1, 0)


def test_a_note_cannot_be_withdrawn_from_under_a_much_later_row(run):
    notes = [delivery(f"2022-03-0{day} 08:00", "HFO", 100 * day, f"B-{day}") for day in (1, 2, 3)]
    log = [event("2025-03-01 12:00", ME_Consumption=5, ME_Fuel_BDN="B-2")]
    assert run(log=log, bunkers=notes) == 0
    assert run("--withdraw-missing", bunkers=notes[::2]) == 2


@pytest.mark.parametrize("most_at_once", [1_000_000, 10])
def test_a_new_setup_is_tried_on_all_the_stored_readings(ship, monkeypatch, most_at_once):
    monkeypatch.setattr(trying, "_MOST_READINGS_AT_ONCE", most_at_once)
    imported({"old.csv": table(lines(1, datetime(2020, 1, 1)))})
    assert planned({"ship.toml": ship_toml(SHIP | {"name": "Renamed"}).encode()}).faults == []
    faults = planned({"ship.toml": ship_toml().encode()}, timing=Timing(is_correction=True)).faults
    assert ("stored record, old.csv", 2, "Meter") in places(faults)


def test_a_large_upload_is_kept_compressed(ship):
    content = table(lines(3000))
    upload = sent(person("office"), {"meters.csv": content}, to_ship=True)
    digest = upload.files["meters.csv"]
    assert (digest in blobs.all_digests(), blobs.load(digest), blobs.path_of(digest).exists()) == (True, content, False)
    assert blobs.compressed_path_of(digest).stat().st_size < len(content) / 3


def test_a_preview_of_other_readings_is_not_confirmed(ship):
    upload = sent(person("office"), {"meters.csv": table(lines(2000))}, to_ship=True)
    imported({"meters.csv": table(lines(2000)[-1:])})
    confirmed(upload)
    assert (upload.imported_at, upload.preview["is_renewed"]) == (None, True)


def test_an_attachment_that_came_in_a_compressed_upload_can_be_downloaded(ship):
    paper, index = table(lines(3000), "Notes"), table(["meters.csv,3,other,a.txt,a.txt"], "File,Row,Kind,Name,Path")
    files = {"meters.csv": table(lines(1000)), "attachments/index.csv": index, "attachments/a.txt": paper}
    upload = sent(person("office"), files, to_ship=True)
    assert blobs.is_compressed(blobs.digest_of(paper))
    confirmed(upload)
    assert signed_in(upload.by).get(Attachment.objects.get().get_absolute_url()).getvalue() == paper


@pytest.mark.parametrize("head", ["IMO", "imo"])
def test_another_ships_readings_never_count_as_this_ships(ship, head):
    ours = [f"{IMO},{row}" for row in lines(1002)[1000:]]
    theirs = [f"IMO 7654329,{row}" for row in lines(4, datetime(2025, 3, 1), first_value=7000)]
    files = {"fleet.csv": table(ours + theirs, f"{head},{HEADER}")}
    in_folder = read_files(files | {"ship.toml": ship.setup.text.encode()})
    assert len(in_folder.meters) == 2
    assert planned(files).summary.total("added", "changed") == 2
    faults = planned({"fleet.csv": table(theirs, f"{head},{HEADER}")}).faults
    assert {(fault.file, fault.column) for fault in faults} == {("fleet.csv", "IMO")}


def test_a_file_that_names_several_ships_gives_each_ship_a_block_of_its_readings(ship, tmp_path):
    sister = stored_ship(ship=SHIP | {"imo": 7654329, "name": "Heron"})
    rows = [f"{ship.name},{row}" for row in lines(1002)[-2:]] + [f"Heron,{row}" for row in lines(4, first_value=70)]
    (tmp_path / "fleet.csv").write_bytes(table(rows, f"Vessel,{HEADER}"))
    for _ in range(2):
        call_command("import", tmp_path / "fleet.csv")
    assert stored_records(sister).meters.Reading.tolist() == [70.5, 71.5, 72.5, 73.5]
    assert sorted(stored_records(ship).meters.Reading) == [number + 0.5 for number in range(1002)]
    assert not Record.objects.filter(table="meters").exists()


def test_a_workbook_adds_exhaust_readings_to_a_block_and_corrects_one():
    rows = [exhaust.stack(f"2025-03-01 {hour}:00", Duration_h=1, CO2_pct=5) for hour in range(13, 17)]
    ship = stored_ship(**exhaust.folder(rows[:3]))
    rows[1] |= {"CO2_pct": 5.5}
    book, content = Workbook(), io.BytesIO()
    book.active.title = "Exhaust"
    for row in (rows[0].keys(), *map(dict.values, rows)):
        book.active.append(list(row))
    book.save(content)
    confirmed(sent(person("office"), {"stack.xlsx": content.getvalue()}, to_ship=True))
    assert stored_records(ship).exhaust.sort_values("time").CO2_pct.tolist() == [5, 5.5, 5, 5]
    assert sum(ship.blocks.values_list("count", flat=True)) == 4
    origins = Record.objects.get(table="exhaust").versions.values_list("origin", flat=True)
    assert list(origins) == ["import of exhaust.csv row 3", "import of stack.xlsx row 3"]

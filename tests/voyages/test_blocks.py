"""Readings go into blocks, and come back exactly as they were entered."""

import json
from collections import Counter
from datetime import datetime
from zipfile import ZipFile

import numpy as np
import pytest
from django.core.management import call_command
from django.db import transaction
from hypothesis import example, given
from hypothesis import strategies as st

from fleet.errors import DamagedError, RefusedError
from fleet.infrastructure.backups import write_backup
from mrv.records import schema
from mrv.records.settings.versions import ALWAYS
from mrv.times import TIME, Period
from reports.cache.storing import store_result
from tests.support.api import RECORDS, SHIP, YEAR, Api
from tests.support.blocks import late_readings, metered_ship
from tests.support.ships import write_ship
from tests.support.stored import IMO, person, stored_ship
from tests.support.web import signed_in, text_of
from voyages.models import LAST_ROW, Block, ChangeSet, Record, RecordFile, record_id
from voyages.store import blocks
from voyages.store.drafts import Draft
from voyages.store.fetching import record_by_id
from voyages.store.readings import Readings
from voyages.store.selection import NOTHING

ODD_HEADS = ["Reading", "READING", "id", "row", "time_s", "sheet", "cell:id", "cell:Reading", "a.b", " ", "Température"]
ODD_TEXTS = ["007", "1.50", "1e3", "'007", "''", "=1+1", "-0", "nan", "None", "Λάθος 油", 'a,"b"\r\nc', " 1 ", "\x00"]
HEADS = st.sampled_from(ODD_HEADS) | st.text(min_size=1, max_size=5)
ROWS = st.lists(st.dictionaries(HEADS, st.sampled_from(ODD_TEXTS) | st.text(min_size=1), max_size=4), min_size=1)
TIMES = st.datetimes(datetime(2024, 12, 30), datetime(2025, 1, 2)).map(lambda time: time.replace(microsecond=0))
NEW_YEAR = datetime(2025, 1, 1)


def readings_of(rows, times=None):
    heads = dict.fromkeys(head for cells in rows for head in cells)
    columns = {head: [cells.get(head) for cells in rows] for head in heads}
    numbers, times = np.arange(2, len(rows) + 2), np.array(times or [NEW_YEAR] * len(rows), TIME)
    return Readings.of(columns, rows=numbers, times=times, sheet="meters.csv", sheet_rows=numbers)


def save(ship, rows, times=None):
    with transaction.atomic():
        draft = Draft(ship, only=NOTHING)
        draft.add_readings(draft.file_for(schema.METERS), readings_of(rows, times))
        draft.save(ChangeSet(kind="import", origin="import"))


def stored(ship, period=ALWAYS):
    by_file = blocks.readings_without_rows(ship, [period])
    return sorted((reading for readings in by_file.values() for reading in readings), key=lambda reading: reading.row)


@given(st.lists(ROWS, min_size=1, max_size=3))
@example([[dict.fromkeys(ODD_HEADS, text) for text in ODD_TEXTS]])
@example([[{"Reading": "1"}] * 3, [{"Reading": "2", "Rare": "x"}], [{"READING": "3"}]])
def test_cells_come_back_as_entered_whatever_columns_the_other_readings_have(batches):
    packed = [Readings.from_parquet(readings_of(rows).as_parquet()) for rows in batches]
    together = Readings.from_parquet(Readings.joined(packed).as_parquet())
    assert [reading.cells for reading in together] == [cells for rows in batches for cells in rows]


def test_batches_in_any_order_leave_one_unfilled_block_a_year_and_lose_nothing(db, monkeypatch):
    monkeypatch.setattr(blocks, "FULL_BLOCK", 4)
    ship = stored_ship()

    @given(st.lists(st.lists(TIMES, min_size=1, max_size=9), min_size=1, max_size=5))
    @example([[NEW_YEAR] * 4, [datetime(2024, 12, 31, 23, 59, 59), NEW_YEAR], [NEW_YEAR] * 3])
    def check(batches):
        sent, full = [], set()
        with transaction.atomic():
            for times in batches:
                rows = [{"Reading": f"{len(sent) + number:03}"} for number in range(len(times))]
                save(ship, rows, times)
                sent += zip(times, rows, strict=True)
                assert [(reading.time, reading.cells) for reading in stored(ship)] == sent
                assert set(Counter(block.start.year for block in ship.blocks.filter(count__lt=4)).values()) <= {1}
                assert full <= (full := set(ship.blocks.filter(count=4).values_list("pk", "sha256")))
            assert sum(block.count for block in ship.blocks.filter(count__lte=4)) == len(sent)
            assert len(stored(ship, Period.of_year(2025))) == sum(time.year == 2025 for time, _ in sent)
            assert all(record_by_id(ship, reading.id).cells == reading.cells for reading in stored(ship))
            transaction.set_rollback(True)

    check()


def test_a_reading_gets_one_row_however_often_it_is_asked_for(db):
    ship = stored_ship()
    save(ship, [{"Reading": "007"}, {"Reading": "8"}])
    first, second = stored(ship)
    copies = [record_by_id(ship, first.id) for _ in range(3)]
    blocks.give_rows(copies[:2])
    blocks.give_rows(copies[2:])
    version = Record.objects.get(table="meters", pk=first.id).versions.get()
    assert (version.cells, version.origin) == ({"Reading": "007"}, "import of meters.csv row 2")
    assert (version.change_set_id, version.at) == (first.change_set, version.change_set.at)
    save(ship, [{"Reading": "9"}])
    assert [reading.row for reading in stored(ship)] == [second.row, second.row + 1]


def test_a_file_takes_no_row_whose_id_would_be_of_the_next_file(db):
    ship = stored_ship()
    save(ship, [{"Reading": "1"}])
    RecordFile.objects.filter(table="meters").update(last_row=LAST_ROW - 1)
    with pytest.raises(RefusedError, match=r"meters\.csv .* 99,999,999"):
        save(ship, [{"Reading": "2"}, {"Reading": "3"}])
    save(ship, [{"Reading": "2"}])
    file = ship.record_files.get(table="meters")
    assert [reading.id for reading in stored(ship)] == [record_id(file.pk, 2), record_id(file.pk + 1, 0) - 1]


def test_a_column_imo_among_readings_names_no_ship(db, tmp_path, capsys):
    folder = write_ship(tmp_path, meters=[{"IMO": IMO} | cells for cells in late_readings(1)])
    with pytest.raises(SystemExit):
        call_command("import", folder / "meters.csv")
    assert "choose the ship" in capsys.readouterr().err


def test_a_damaged_block_is_named_wherever_it_is_read_and_gives_no_figure(db):
    ship, office = metered_ship(), person("office")
    reading = stored(ship)[-1]
    block = ship.blocks.last()
    Block.objects.filter(pk=block.pk).update(content=bytes(block.content)[:-1] + b"!")
    name = f"IMO {IMO}, meters.csv, 1 Jan 2025 12:00 to 8 Jan 2025 00:00"

    api, browser = Api(office), signed_in(office)
    api.client.raise_request_exception = browser.raise_request_exception = False
    for path in (f"{YEAR}report/", f"{RECORDS}?table=meters", f"{RECORDS}{reading.id}/"):
        assert name in api.get(path, status=503)["detail"]
    for path in (f"/{SHIP}?year=2025", f"/{SHIP}records/{reading.id}/"):
        page = browser.get(path)
        assert (page.status_code, name in text_of(page)) == (503, True)
    result = store_result(ship.responsibilities.get(), 2025)
    assert (result.co2_t, name in result.obstacle) == (None, True)
    with pytest.raises(DamagedError):
        save(ship, [{"Reading": "1"}])
    assert ship.blocks.last().sha256 == block.sha256


@pytest.mark.django_db(transaction=True)
def test_a_backup_holds_few_blocks_in_memory_at_a_time(monkeypatch, tmp_path):
    monkeypatch.setattr(blocks, "FULL_BLOCK", 1)
    save(stored_ship(), [{"Reading": str(number)} for number in range(25)])
    write_backup(tmp_path / "backup.zip")
    with ZipFile(tmp_path / "backup.zip") as backup:
        _, *batches = map(json.loads, backup.read("tables/voyages_block.jsonl").splitlines())
    assert list(map(len, batches)) == [10, 10, 5]

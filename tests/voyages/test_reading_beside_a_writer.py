"""Whichever two of a reader's queries a write comes between, the reader sees each reading once."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from datetime import datetime
from itertools import count

import numpy as np
import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from fleet.clock import aware
from mrv.records import schema
from mrv.records.settings.versions import ALWAYS
from mrv.times import TIME
from tests.support.stored import stored_ship
from voyages.models import ChangeSet, RecordFile
from voyages.store.blocks import as_record, give_rows, readings_without_rows
from voyages.store.drafts import Draft
from voyages.store.entry_drafts import EntryDraft
from voyages.store.fetching import records_at_times
from voyages.store.paging import RecordList
from voyages.store.readings import Readings
from voyages.store.selection import NOTHING, of_tables

pytestmark = pytest.mark.django_db(transaction=True)
METERS, FILE = of_tables("meters"), "meters.csv"
TIME_OF_ALL = datetime(2025, 1, 9)


def add_readings(ship, number, name=FILE):
    """The year's unfilled block is replaced by a larger one."""
    draft = Draft(ship, only=NOTHING)
    file = draft.file_for(schema.METERS, name)
    rows, times = np.zeros(number, np.int64), np.full(number, TIME_OF_ALL, TIME)
    draft.add_readings(file, Readings.of({"Reading": ["1"] * number}, rows=rows, times=times))
    draft.save(ChangeSet(kind="feed"))


def give_a_row(ship):
    file = RecordFile.objects.get(name=FILE)
    *_, reading = readings_without_rows(ship, [ALWAYS])[file]
    give_rows([as_record(file, reading)])


def add_to_two_files(ship):
    add_readings(ship, 1)
    add_readings(ship, 1, f"meters {ChangeSet.objects.count()}.csv")


def in_draft(draft):
    names = [name for name, file in draft.files.items() if file.table == "meters"]
    return sum(len(draft.rows[name]) + len(draft.readings(name) or ()) for name in names)


READERS = {
    "draft": lambda ship: in_draft(Draft(ship)),
    "count": lambda ship: RecordList.of(ship, METERS).count(),
    "page": lambda ship: len(RecordList.of(ship, METERS)[:1000]),
    "times": lambda ship: len(records_at_times(ship, [aware(TIME_OF_ALL)], METERS)),
    "entry": lambda ship: in_draft(EntryDraft(ship, ALWAYS)),
}


def write_on_another_connection(ship, write):
    def locked_write():
        try:
            with transaction.atomic():
                write(ship.locked())
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as thread:
        thread.submit(locked_write).result()


def read_with_a_write_after(query_number, ship, read, write, context):
    queries = count(1)

    def interrupt(execute, sql, *arguments):
        result = execute(sql, *arguments)
        if "SELECT" in sql and next(queries) == query_number:
            write_on_another_connection(ship, write)
        return result

    with context(), connection.execute_wrapper(interrupt):
        return read(ship)


@pytest.mark.parametrize("context", [nullcontext, transaction.atomic], ids=["autocommit", "transaction"])
@pytest.mark.parametrize("read", READERS.values(), ids=READERS)
def test_a_reader_sees_all_of_a_write_or_none_of_it(read, context):
    if context is transaction.atomic and connection.vendor == "sqlite":
        pytest.skip("In SQLite, a transaction keeps all other writers waiting.")
    ship = stored_ship()
    with transaction.atomic():
        add_readings(ship, 50)
    with context(), CaptureQueriesContext(connection) as queries:
        before = read(ship)
    selects = [query for query in queries if "SELECT" in query["sql"]]
    assert (before, len(selects) > 1) == (50, True)
    for write, added in ((give_a_row, 0), (add_to_two_files, 2)):
        for query_number in range(1, len(selects) + 1):
            seen = read_with_a_write_after(query_number, ship, read, write, context)
            assert seen in (before, before + added), (write.__name__, query_number)
            before += added
    assert (read(ship), ship.records.filter(table="meters").count()) == (before, len(selects))

"""A small ship whose meters are read each hour. Its readings fill many small blocks."""

import csv
import io
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from fleet.access import access_to
from tests.support.api import Api
from tests.support.blocks import METERS, counter_readings
from tests.support.filing import LOG, NAMED, people_of
from tests.support.ships import at, plan_files
from tests.support.stored import IMO, VOYAGES, stored_ship
from voyages.imports.uploads import start_upload
from voyages.records.services import correct
from voyages.store import blocks
from voyages.store.fetching import records_at_times

BLOCK_SIZE = 50


def utc(time):
    return datetime.fromisoformat(time).replace(tzinfo=UTC)


def time_of(row):
    return f"{row['Date_UTC']} {row['Time_UTC']}"


def hourly(minute=0):
    """Both meters' readings from the first row of LOG to its last, in agreement with it."""
    readings, start = [], utc(time_of(LOG[0])) + timedelta(minutes=minute)
    while start <= utc(time_of(LOG[-1])):
        for meter, fuel in METERS.items():
            times_s, counters_t = _COUNTERS[meter]
            counter_t = np.interp(start.timestamp(), times_s, counters_t)
            readings.append(at(f"{start:%Y-%m-%d %H:%M}", Meter=meter, Fuel_Type=fuel, Reading=f"{counter_t:09.4f}"))
        start += timedelta(hours=1)
    return readings


def _counters(meter):
    rows = [row for row in counter_readings() if row["Meter"] == meter]
    return [utc(time_of(row)).timestamp() for row in rows], [float(row["Reading"]) for row in rows]


_COUNTERS = {meter: _counters(meter) for meter in METERS}


def dense_ship(readings, log=LOG):
    meters = [{"id": meter, "source": meter, "line": "supply", "unit": "t"} for meter in METERS]
    ship = NAMED | {"meters": meters, "plan": {"method": "C"}}
    files = plan_files(("2024-01-01", ship, "approved"))
    return stored_ship(ship=ship, files=files, log=log, bunkers=VOYAGES["bunkers"], meters=readings)


@pytest.fixture
def small_blocks(db, monkeypatch):
    monkeypatch.setattr(blocks, "FULL_BLOCK", BLOCK_SIZE)


@pytest.fixture
def dense(small_blocks):
    return people_of(dense_ship(hourly()))


def reading_at(ship, time, meter="ME"):
    [record] = [record for record in records_at_times(ship, [utc(time)]) if record.cells.get("Meter") == meter]
    return record


def correct_reading(user, record, **cells):
    return correct(access_to(user, IMO), record, cells, version=record.version, reason="Misread", origin="test")


def upload_rows(user, **files):
    """Upload and confirm each table's rows, as a file of that name. Say whether they were imported."""
    contents = []
    for name, rows in files.items():
        text = io.StringIO()
        writer = csv.DictWriter(text, list(dict.fromkeys(head for row in rows for head in row)))
        writer.writeheader()
        writer.writerows(rows)
        contents.append((f"{name}.csv", text.getvalue().encode()))
    upload, _ = start_upload(contents, access=access_to(user, IMO), withdraw_missing=False, by=user)
    Api(user).client.post(f"/api/v1/uploads/{upload.pk}/confirm/", {}, "application/json")
    upload.refresh_from_db()
    return upload.imported_at is not None

"""Moves imported readings from their rows into blocks, unless they were changed or something refers to them.

It is a migration of `filing`, because it must come after every table that can refer to a record. Each block has its own
transaction, so an upgrade that is cut off goes on from there. The form of a block is repeated here on purpose: this
file must write the same blocks when the program has changed.
"""

import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from django.db import OperationalError, migrations, transaction

_TABLES = ("meters", "soundings", "exhaust")
_FULL_BLOCK, _BATCH = 10_000, 500
_NUMBERS = ("id", "row", "time_s", "change_set", "sheet_row")
_IMPORTED = re.compile(r"import of (.+) row ([1-9][0-9]{0,17})", re.DOTALL)
_SURROGATE = re.compile("[\ud800-\udfff]")
Reading = dict[str, Any]


def move_readings(apps: Any, schema_editor: Any) -> None:
    files = apps.get_model("voyages", "RecordFile").objects.filter(table__in=_TABLES)
    for ship_id in list(files.order_by("ship_id").values_list("ship_id", flat=True).distinct()):
        referred_to = _referred_to(apps, ship_id)
        for file in files.filter(ship=ship_id).order_by("pk"):
            for ids in _unchanged_by_year(file):
                readings = _movable(apps, ids[~np.isin(ids, referred_to)])
                while of_block := list(islice(readings, _FULL_BLOCK)):
                    _move(apps, schema_editor.connection, file, of_block)
    _give_space_back(schema_editor.connection)


def _referred_to(apps: Any, ship_id: int) -> list[int]:
    """Return the ids of the ship's records that a lock cites, or that a foreign key leads to."""
    ids = []
    for lock in apps.get_model("fleet", "Lock").objects.filter(responsibility__ship=ship_id):
        ids += lock.cited
    record, version = (apps.get_model("voyages", name) for name in ("Record", "RecordVersion"))
    for model in apps.get_models():
        for field in model._meta.concrete_fields:
            if field.related_model in (record, version) and model is not version:
                path = field.name if field.related_model is record else f"{field.name}__record"
                ids += model._base_manager.filter(**{f"{path}__ship": ship_id}).values_list(path, flat=True)
    return ids


def _unchanged_by_year(file: Any) -> Iterator[Any]:
    """Yield, for each year, the ids of the file's records that were never changed, in the order of time."""
    unchanged = file.records.filter(version=1, is_withdrawn=False, time_in_block=None).order_by("time", "row")
    remaining = unchanged
    while first := remaining.first():
        ids = unchanged.filter(time__year=first.time.year).values_list("pk", flat=True)
        yield np.fromiter(ids.iterator(), np.int64)
        remaining = unchanged.filter(time__year__gt=first.time.year)


def _movable(apps: Any, ids: Any) -> Iterator[Reading]:
    """Yield those of the records that a block gives back exactly, with their one version."""
    versions = apps.get_model("voyages", "RecordVersion").objects.order_by("record__time", "record__row")
    fields = "record", "record__row", "record__time", "record__cells", "cells", "origin", "reason", "change_set"
    for first in range(0, len(ids), _BATCH):
        batch = versions.filter(record__in=ids[first : first + _BATCH].tolist(), record__version=1)
        for pk, row, time, cells, first_cells, origin, reason, change_set in batch.values_list(*fields):
            place = _IMPORTED.fullmatch(origin)
            if place and cells == first_cells and _are_plain_texts(cells) and not reason and not time.microsecond:
                numbers = {"id": pk, "row": row, "time_s": int(time.timestamp()), "change_set": change_set}
                yield numbers | {"sheet": place[1], "sheet_row": int(place[2]), "time": time, "cells": cells}


def _are_plain_texts(cells: dict[str, Any]) -> bool:
    if not all(isinstance(text, str) and text for text in cells.values()):
        return False
    return not _SURROGATE.search("".join([*cells, *cells.values()]))


def _move(apps: Any, connection: Any, file: Any, readings: list[Reading]) -> None:
    content = _as_parquet(file.header, readings)
    ranges = {"start": readings[0]["time"], "end": readings[-1]["time"]}
    for name in ("id", "row", "change_set"):
        ranges[f"first_{name}"] = min(reading[name] for reading in readings)
        ranges[f"last_{name}"] = max(reading[name] for reading in readings)
    with transaction.atomic(), connection.cursor() as cursor:
        for first in range(0, len(readings), _BATCH):
            ids = [reading["id"] for reading in readings[first : first + _BATCH]]
            places = ", ".join(["%s"] * len(ids))
            cursor.execute(f"DELETE FROM voyages_recordversion WHERE record_id IN ({places})", ids)
            cursor.execute(f"DELETE FROM voyages_record WHERE id IN ({places}) AND version = 1", ids)
            if cursor.rowcount != len(ids):
                raise OperationalError("another process uses it during the upgrade. Stop that one, and start again")
        apps.get_model("voyages", "Block").objects.create(
            ship_id=file.ship_id,
            table=file.table,
            file=file,
            count=len(readings),
            sha256=hashlib.sha256(content).hexdigest(),
            content=content,
            **ranges,
        )


def _as_parquet(header: list[str], readings: list[Reading]) -> bytes:
    columns = {}
    for name in ("id", "row", "time_s", "change_set", "sheet", "sheet_row"):
        columns[name] = pa.array([reading[name] for reading in readings], pa.int64() if name in _NUMBERS else None)
    heads = set[str]().union(*(reading["cells"] for reading in readings))
    for head in dict.fromkeys([*header, *sorted(heads)]):
        if head in heads:
            columns[f"cell:{head}"] = pa.array([reading["cells"].get(head) for reading in readings], pa.string())
    content = pa.BufferOutputStream()
    pq.write_table(
        pa.table(columns),
        content,
        compression="zstd",
        use_dictionary=[name for name in columns if name not in _NUMBERS],
        column_encoding=dict.fromkeys(_NUMBERS, "DELTA_BINARY_PACKED"),
        write_statistics=False,
        store_schema=False,
    )
    return content.getvalue().to_pybytes()


def _give_space_back(connection: Any) -> None:
    """Shrink a file of SQLite. If that is cut off, or the disk has no room for it, the file stays as it was."""
    if connection.vendor == "sqlite" and not connection.in_atomic_block:
        with suppress(OperationalError), connection.cursor() as cursor:
            cursor.execute("VACUUM")
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")


class Migration(migrations.Migration):
    atomic = False
    dependencies = [
        ("filing", "0002_last_change_set"),
        ("reports", "0010_findings_name_readings"),
        ("voyages", "0009_times_touched"),
    ]
    operations = [migrations.RunPython(move_readings, migrations.RunPython.noop)]

"""Gives each stored version of a record its change set, and keeps the ids of new records apart from the old ones.

One save gave all its versions the same time and author. Saves to a ship took turns, so the ids are in their order.
"""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from typing import Any

import numpy as np
from django.core.management.color import no_style
from django.db import migrations
from django.db.models import Max

_BY_IMPORT = "import "
_BATCH = 500
_IDS_PER_FILE = 10**8


def _sheet(origin: str) -> str:
    if not origin.startswith(f"{_BY_IMPORT}of "):
        return ""
    return origin.removeprefix(f"{_BY_IMPORT}of ").rpartition(" row ")[0]


def fill(apps: Any, schema_editor: Any) -> None:
    ships = apps.get_model("fleet", "Ship")._base_manager
    for ship_id in list(ships.order_by("pk").values_list("pk", flat=True)):
        for _, saved in groupby(_versions_of(apps, ship_id), key=lambda version: (version.at, version.by_id)):
            _make_change_set(apps, ship_id, saved)


def _versions_of(apps: Any, ship_id: int) -> Iterator[Any]:
    """Yield a ship's versions in their order. There may be millions, so only their ids are held in memory."""
    versions = apps.get_model("voyages", "RecordVersion").objects.order_by("pk")
    ids = np.fromiter(versions.filter(record__ship=ship_id).values_list("pk", flat=True).iterator(), np.int64)
    for first in range(0, len(ids), _BATCH):
        batch = versions.filter(pk__in=ids[first : first + _BATCH].tolist())
        yield from batch.values_list("pk", "at", "by_id", "origin", "reason", named=True)


def _make_change_set(apps: Any, ship_id: int, saved: Iterable[Any]) -> None:
    change_sets = apps.get_model("voyages", "ChangeSet").objects
    versions = apps.get_model("voyages", "RecordVersion").objects
    change_set = None
    for sheet, of_sheet in groupby(saved, key=lambda version: _sheet(version.origin)):
        while batch := list(islice(of_sheet, _BATCH)):
            if change_set is None:
                first = batch[0]
                kind, origin = ("import", "import") if first.origin.startswith(_BY_IMPORT) else ("entry", first.origin)
                change_set = change_sets.create(
                    ship_id=ship_id, kind=kind, origin=origin, by_id=first.by_id, at=first.at
                )
            # Only the versions that changed a record have the save's reason.
            reason = max(version.reason for version in batch)
            if reason and not change_set.reason:
                change_set.reason = reason
                change_set.save()
            versions.filter(pk__in=[version.pk for version in batch]).update(change_set=change_set, sheet=sheet)


def renumber_first_files(apps: Any, schema_editor: Any) -> None:
    """From now on a new record's id is its file's id times 100 million, plus its row.

    Where old ids have reached that far, the file gets a higher id. Nothing but its records refers to a file.
    """
    file_model, records = apps.get_model("voyages", "RecordFile"), apps.get_model("voyages", "Record").objects
    last_taken = (records.aggregate(last=Max("pk"))["last"] or 0) // _IDS_PER_FILE
    old_ids = list(file_model.objects.filter(pk__lte=last_taken).order_by("pk").values_list("pk", flat=True))
    if not old_ids:
        return
    first_free = max(last_taken, file_model.objects.aggregate(last=Max("pk"))["last"]) + 1
    for new_id, old_id in enumerate(old_ids, first_free):
        file_model.objects.filter(pk=old_id).update(id=new_id)
        records.filter(file=old_id).update(file=new_id)
    for statement in schema_editor.connection.ops.sequence_reset_sql(no_style(), [file_model]):
        schema_editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("voyages", "0006_change_sets_and_blocks")]
    operations = [
        migrations.RunPython(fill, migrations.RunPython.noop),
        migrations.RunPython(renumber_first_files, migrations.RunPython.noop),
    ]

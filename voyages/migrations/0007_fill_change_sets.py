"""Gives each stored version of a record its change set. One save gave all its versions the same time and author."""

from itertools import groupby
from typing import Any

from django.db import migrations

_BY_IMPORT = "import "
_BATCH = 500


def _sheet(origin: str) -> str:
    if not origin.startswith(f"{_BY_IMPORT}of "):
        return ""
    return origin.removeprefix(f"{_BY_IMPORT}of ").rpartition(" row ")[0]


def fill(apps: Any, schema_editor: Any) -> None:
    ships = apps.get_model("fleet", "Ship")._base_manager
    for ship_id in list(ships.order_by("pk").values_list("pk", flat=True)):
        _fill_ship(apps, ship_id)


def _fill_ship(apps: Any, ship_id: int) -> None:
    change_sets = apps.get_model("voyages", "ChangeSet").objects
    versions = apps.get_model("voyages", "RecordVersion").objects
    of_ship = versions.filter(record__ship=ship_id).order_by("pk").values_list("at", "by", "pk", "origin", "reason")
    for (at, by), group in groupby(of_ship, key=lambda version: version[:2]):
        saved = [version[2:] for version in group]
        origin, reason = saved[0][1], max(reason for _, _, reason in saved)
        kind = "entry"
        if origin.startswith(_BY_IMPORT):
            kind = origin = "import"
        change_set = change_sets.create(ship_id=ship_id, kind=kind, origin=origin, by_id=by, at=at, reason=reason)
        for sheet, of_sheet in groupby(saved, key=lambda version: _sheet(version[1])):
            ids = [pk for pk, _, _ in of_sheet]
            for first in range(0, len(ids), _BATCH):
                versions.filter(pk__in=ids[first : first + _BATCH]).update(change_set=change_set, sheet=sheet)


class Migration(migrations.Migration):
    dependencies = [("voyages", "0006_change_sets_and_blocks")]
    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]

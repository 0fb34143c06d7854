"""Fills the installation that the environment names with copies of one ship, and prints how to sign in to it.

usage: python -m benchmarks.stored_fleet FOLDER SHIPS
"""

import copy
import json
import os
import sys
from pathlib import Path
from typing import Any

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "mrv.settings"
django.setup()

from django.core.management import call_command  # noqa: E402
from django.db import connection, transaction  # noqa: E402
from django.test import Client  # noqa: E402

from benchmarks.installation import FIRST_IMO  # noqa: E402
from benchmarks.ship_year import YEAR  # noqa: E402
from fleet.credentials.tokens import create_token  # noqa: E402
from fleet.models import Ship  # noqa: E402
from fleet.people.services import add_person  # noqa: E402
from reports.cache.storing import store_result  # noqa: E402

_RECORDS = """INSERT INTO voyages_record (ship_id, file_id, "table", "row", "time", cells, version, is_withdrawn)
SELECT %s, %s, "table", "row", "time", cells, version, is_withdrawn FROM voyages_record WHERE file_id = %s"""
_VERSIONS = """INSERT INTO voyages_recordversion (record_id, version, cells, is_withdrawn, origin, "at", reason)
SELECT id, version, cells, is_withdrawn, 'import', "time", '' FROM voyages_record WHERE ship_id <> %s"""


def _copied(row: Any, **changes: Any) -> Any:
    twin = copy.copy(row)
    twin.pk, twin._state.adding = None, True
    for name, value in changes.items():
        setattr(twin, name, value)
    twin.save()
    return twin


@transaction.atomic
def _multiply(first: Ship, ships: int) -> None:
    """By SQL, as importing each would take longer than the benchmark."""
    responsibility = first.responsibilities.get()
    store_result(responsibility, YEAR)
    result = responsibility.results.get()
    with connection.cursor() as cursor:
        for imo in range(FIRST_IMO, FIRST_IMO + ships - 1):
            ship = _copied(first, imo=imo, name=f"Ship {imo}")
            _copied(first.setup, ship=ship, text=first.setup.text.replace(str(first.imo), str(imo)))
            _copied(result, responsibility=_copied(responsibility, ship=ship))
            for file in first.record_files.all():
                cursor.execute(_RECORDS, [ship.pk, _copied(file, ship=ship).pk, file.pk])
        cursor.execute(_VERSIONS, [first.pk])
        if connection.vendor == "postgresql":
            cursor.execute("ANALYZE")  # as it would have by itself, in a fleet that grew


call_command("import", Path(sys.argv[1]), stdout=Path(os.devnull).open("w"))  # noqa: SIM115
_multiply(_first := Ship.objects.get(), int(sys.argv[2]))
_user = add_person("office", {"role": "office"}, company=_first.responsibilities.get().company, by=None)
(_client := Client()).force_login(_user, "fleet.signin.PasswordBackend")
_cookie = f"sessionid={_client.cookies['sessionid'].value}"
print(json.dumps({"Authorization": f"Bearer {create_token(_user, 'Benchmark')[1]}", "Cookie": _cookie}))

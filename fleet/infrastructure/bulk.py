"""Many rows into a table, without the model object for each that makes `bulk_create` several times slower."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from django.db import connections, models

_BATCH = 5000
_AS_THEY_ARE = (models.IntegerField, models.CharField, models.TextField, models.BooleanField, models.FloatField)


def insert_rows(model: Any, names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """No default is applied, and no field gets today's date."""
    connection, fields = connections["default"], [model._meta.get_field(name) for name in names]
    columns = ", ".join(connection.ops.quote_name(field.column) for field in fields)
    table, places = connection.ops.quote_name(model._meta.db_table), ", ".join(["%s"] * len(fields))
    kinds = (field.target_field if field.is_relation else field for field in fields)
    adapted = [(at, kind) for at, kind in enumerate(kinds) if not isinstance(kind, _AS_THEY_ARE)]
    waiting = map(list, rows)
    with connection.cursor() as cursor:
        while batch := list(islice(waiting, _BATCH)):
            for at, kind in adapted:
                has_json_null = isinstance(kind, models.JSONField) and not kind.null
                for row in batch:
                    if row[at] is not None or has_json_null:
                        row[at] = kind.get_db_prep_value(kind.to_python(row[at]), connection)
            cursor.executemany(f"INSERT INTO {table} ({columns}) VALUES ({places})", batch)

"""Inserts many rows without a model object for each, which makes `bulk_create` several times slower."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from django.db import connections, models

_BATCH = 5000
_AS_THEY_ARE = (models.IntegerField, models.CharField, models.TextField, models.BooleanField, models.FloatField)


def insert_rows(model: Any, names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Insert the rows as they are. No default is applied, and no field gets today's date."""
    connection = connections["default"]
    fields = [model._meta.get_field(name) for name in names]
    table = connection.ops.quote_name(model._meta.db_table)
    columns = ", ".join(connection.ops.quote_name(field.column) for field in fields)
    placeholders = ", ".join("%s" for _ in fields)
    remaining = map(list, rows)
    with connection.cursor() as cursor:
        while batch := list(islice(remaining, _BATCH)):
            for position, field in enumerate(fields):
                _adapt_column(batch, position, field.target_field if field.is_relation else field, connection)
            cursor.executemany(f"INSERT INTO {table} ({columns}) VALUES ({placeholders})", batch)


def _adapt_column(batch: list[list[Any]], position: int, field: Any, connection: Any) -> None:
    """Convert one column's values, in place, to what the database takes."""
    if isinstance(field, _AS_THEY_ARE):
        return
    has_json_null = isinstance(field, models.JSONField) and not field.null
    for row in batch:
        if row[position] is not None or has_json_null:
            row[position] = field.get_db_prep_value(field.to_python(row[position]), connection)

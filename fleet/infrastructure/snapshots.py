"""Several queries that must all see the same state of the database."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection, transaction


@contextmanager
def one_moment() -> Iterator[None]:
    """Read all tables as they were at one instant, without keeping any writer waiting.

    This begins a transaction, so it cannot be used inside one. Nothing may be written in it.
    """
    connection.ensure_connection()
    database: Any = connection
    usual_mode, database.transaction_mode = getattr(database, "transaction_mode", None), None
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    finally:
        database.transaction_mode = usual_mode

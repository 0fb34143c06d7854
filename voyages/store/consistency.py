"""Reading a ship's records while someone else may be writing them."""

from collections.abc import Callable
from typing import TypeVar

from django.db import connection

from fleet.infrastructure.snapshots import one_moment
from fleet.models import Ship
from voyages.models import ChangeSet, Record

_Result = TypeVar("_Result")
_TRIES = 3


def read_whole(ship: Ship, read: Callable[[], _Result]) -> _Result:
    """Call `read` so that its queries see all of another writer's transaction, or none of it.

    Otherwise a reading that gets its row between two queries would count twice, or not at all.
    `read` must write nothing to the database, and may be called again.
    """
    if not connection.in_atomic_block:
        with one_moment():
            return read()
    if connection.vendor == "sqlite" or ship.pk is None:
        return read()  # A transaction of SQLite sees one state throughout.
    # In a transaction of PostgreSQL, each query sees what has been committed until then.
    for _ in range(_TRIES):
        before = writes_so_far(ship)
        result = read()
        if writes_so_far(ship) == before:
            return result
    ship.locked()
    return read()


def writes_so_far(ship: Ship) -> tuple[int | None, int]:
    """Return the last change set, and the number of readings that got rows, which needs no change set."""
    last_change_set = ChangeSet.objects.filter(ship=ship.pk).values_list("pk", flat=True).last()
    return last_change_set, Record.objects.filter(ship=ship.pk, time_in_block__isnull=False).count()

"""Whether a stored result may still be shown, and what a write does to that."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.db.models import F, Q, QuerySet

from fleet.clock import open_ends
from fleet.infrastructure.program import program_digest
from fleet.models import Ship
from mrv.times import Period
from reports.models import Renewal, Result


def is_current(result: str = "", ship: str = "responsibility__ship__") -> Q:
    """Return the condition that this program made a result from the ship's present records.

    `result` and `ship` are the prefixes by which the query reaches the two. The defaults suit a query of results.
    """
    return Q(**{f"{result}revision": F(f"{ship}revision"), f"{result}program": program_digest()})


def current_results() -> QuerySet[Result]:
    return Result.objects.filter(is_current())


def keep_untouched_results(ship: Ship, previous: UUID, times: Sequence[Period], **_: Any) -> None:
    """Give the new revision to each result that held until this write, and whose window the write does not touch.

    A result that is being calculated meanwhile is stored under the old revision, and so never passes as current.
    """
    untouched = Result.objects.filter(responsibility__in=ship.responsibilities.values("pk"), revision=previous)
    for start, end in map(open_ends, times):
        is_apart = Q(pk__in=[])
        if start:
            is_apart |= Q(window_end__lte=start)
        if end:
            is_apart |= Q(window_start__gte=end)
        untouched = untouched.filter(is_apart)
    untouched.update(revision=ship.revision)


def ask_for_renewal(ship: Ship, **_: Any) -> None:
    """Note the write in its own transaction, so that no kill can lose the work that follows from it."""
    renewal = Renewal(ship_id=ship.pk, revision=ship.revision)
    Renewal.objects.bulk_create([renewal], update_conflicts=True, update_fields=["revision"], unique_fields=["ship"])

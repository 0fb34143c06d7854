"""Taking a logger's readings, and dealing with those that were set aside. Pages and the API both come here."""

import json
from collections import defaultdict
from dataclasses import dataclass, field

from django.db import transaction
from django.utils import timezone

from fleet.access import Access, require_office
from fleet.errors import RefusedError
from mrv.records import schema
from voyages.feed.batches import MOST_READINGS, OVERRULED, Batch, NotStored
from voyages.feed.set_aside import keep_what_is_left
from voyages.feed.storing import store_batch
from voyages.models import ChangeSet
from voyages.store.set_aside import set_aside_readings


@dataclass
class Tally:
    """Each reading is in exactly one of the four counts."""

    added: int = 0
    already_stored: int = 0
    overruled: int = 0
    set_aside: int = 0
    change_set: int | None = None
    not_stored: list[tuple[int, NotStored]] = field(default_factory=list)  # each with its position in its batch


@transaction.atomic
def post_readings(access: Access, batch: Batch) -> Tally:
    """Store the readings that are new and sound, and set aside those that are not. A repeat changes nothing."""
    return _take(access.locked_for_entry(), [batch], f"logger: {batch.logger}")


@transaction.atomic
def try_again(access: Access, *, cause: str = "", dismissed: bool = False) -> Tally:
    """Take the waiting or the dismissed readings as if they were sent now, as many as one batch may have.

    Those that have waited longest since their last try go first, so that repeated calls reach them all.
    """
    access = access.locked_for_entry()
    rows = defaultdict(list)
    for reading in set_aside_readings(access, cause, dismissed=dismissed).order_by("tried_at", "pk")[:MOST_READINGS]:
        rows[reading.table, reading.logger, tuple(reading.columns)].append(json.loads(reading.sent))
    batches = [Batch(schema.BY_NAME[table], logger, columns, sent) for (table, logger, columns), sent in rows.items()]
    loggers = ", ".join(sorted({batch.logger for batch in batches}))
    return _take(access, batches, f"logger: {loggers}", "These readings were set aside, and then tried again.")


@transaction.atomic
def dismiss(access: Access, *, last: int, cause: str = "", reason: str) -> int:
    """Stop showing readings as waiting, and return their number. `last` is the newest one that the user has seen."""
    require_office(access.user)
    if not reason.strip():
        raise RefusedError("Write why these readings are not needed. The verifier can read it.", "reason")
    readings = set_aside_readings(access.locked_for_entry(), cause).filter(pk__lte=last)
    return readings.update(dismissed_at=timezone.now(), dismissed_by=access.user, dismissed_why=reason.strip())


def _take(access: Access, batches: list[Batch], origin: str, reason: str = "") -> Tally:
    change_set = ChangeSet(kind=ChangeSet.Kind.FEED, by=access.user, origin=origin, reason=reason)
    tally = Tally()
    for batch in batches:
        outcome = store_batch(access, batch, change_set)
        keep_what_is_left(access, batch, outcome)
        tally.added += len(outcome.added)
        tally.already_stored += len(outcome.already_stored)
        tally.not_stored += sorted(outcome.not_stored.items())
    tally.overruled = sum(why.code == OVERRULED for _, why in tally.not_stored)
    tally.set_aside = len(tally.not_stored) - tally.overruled
    tally.change_set = change_set.pk
    return tally

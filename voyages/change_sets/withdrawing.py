"""Withdraws many records at once, as one change set that can be undone."""

from collections.abc import Sequence

from django.db import transaction

from fleet.access import Access, require_office
from fleet.errors import ConflictError, Problem, RefusedError, require_reason
from fleet.infrastructure import blobs
from voyages.imports.trying import tried_on_all
from voyages.models import ChangeSet, Record
from voyages.store.assessing import unreadable_together
from voyages.store.drafts import Draft
from voyages.store.fetching import records_by_id
from voyages.store.paging import RecordList
from voyages.store.selection import NOTHING
from voyages.store.visibility import visible_selection

MOST_WITHDRAWN = 10_000  # Each one gets a row and a version.
_MOST_FAULTS = 10


def listed_records(records: RecordList) -> list[Record]:
    """Return those of a list's records that count. Refuse a list that is too long to withdraw."""
    counting = records.counting().order_by("time")
    _require_few_enough(counting.count())
    return counting[:MOST_WITHDRAWN]


def chosen_records(access: Access, ids: Sequence[int]) -> list[Record]:
    """Return those of these records that count, in order of time. Refuse an id that the user may not read."""
    _require_few_enough(len(set(ids)))
    records = records_by_id(access.ship, ids).values()
    if unknown := set(ids) - visible_selection(access).ids_among(records):
        raise RefusedError(f"This ship has no record with the id {min(unknown)}.", "records")
    counting = [record for record in records if not record.is_withdrawn]
    return sorted(counting, key=lambda record: (record.time, record.pk))


def _require_few_enough(count: int) -> None:
    if count > MOST_WITHDRAWN:
        raise RefusedError(
            f"These are {count:,} records, and at most {MOST_WITHDRAWN:,} can be withdrawn at once. "
            "Choose a shorter time, or undo the import that brought them."
        )


def digest_of_choice(records: Sequence[Record]) -> str:
    """Return a text that is another one if any record is added to the choice, leaves it, or is corrected."""
    return blobs.digest_of(repr(sorted((record.pk, record.version) for record in records)).encode())


@transaction.atomic
def withdraw_many(access: Access, records: Sequence[Record], *, reason: str, origin: str) -> ChangeSet:
    """Withdraw all the records or none. Each must still be at the version that the caller has read."""
    require_office(access.user)
    reason, access = require_reason(reason), access.locked_for_entry()
    if not records:
        raise RefusedError("None of these records counts, so there is nothing to withdraw.")
    current = chosen_records(access, [record.pk for record in records])
    if digest_of_choice(current) != digest_of_choice(records):
        raise ConflictError("Some of these records have just been changed. Nothing was withdrawn.")
    draft = Draft(access.ship, only=NOTHING)
    for record in current:
        draft.put(record, record.cells, origin, withdrawn=True)
    if problems := unreadable_together(access, draft.changes, tried_on_all(draft)[1][:_MOST_FAULTS]):
        raise RefusedError(Problem(problem.message) for problem in problems)
    change_set = ChangeSet(by=access.user, origin=origin)
    draft.save(change_set, reason)
    return change_set

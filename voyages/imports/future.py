"""Refuses a row with a mistyped year, which would spread the ship's fuel over all the time up to it."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import pairwise

from django.db.models import Max
from django.utils import timezone

from mrv.errors import Fault
from mrv.records import schema
from mrv.times import spoken
from voyages.models import Record
from voyages.store.drafts import Draft

_LONGEST_STEP = timedelta(days=60)
_PLANNED = (schema.SCHEDULE.name, schema.PERIODS.name, schema.EXPLANATIONS.name)


def far_in_the_future(draft: Draft) -> Iterator[Fault]:
    """Yield a fault for each row in the future that is long after the ship's other records.

    A year planned ahead passes.
    """
    changed = [change.record for change in draft.changes if change.record.time and not change.record.is_withdrawn]
    observed, now = [record for record in changed if record.table not in _PLANNED], timezone.now()
    future = [record for record in observed if record.time > now]
    if not future:
        return
    stored = Record.objects.filter(ship=draft.ship.pk, is_withdrawn=False).exclude(table__in=_PLANNED)
    last_stored = stored.aggregate(last=Max("time"))["last"]
    times = {record.time for record in observed}
    if last_stored:
        times.add(last_stored)
    jumps = [later for earlier, later in pairwise(sorted(times)) if later > now and later - earlier > _LONGEST_STEP]
    for record in future:
        if jumps and record.time >= jumps[0]:
            cause = f"{spoken(record.time)} is in the future, and long after the ship's other records. Check the year."
            yield Fault(record.file.name, cause, record.row, schema.BY_NAME[record.table].clock[0])

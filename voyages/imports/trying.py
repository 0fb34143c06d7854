"""Tries an import's changes on the records around them, so that the work does not grow with the ship's age."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from fleet.clock import naive, utc_now
from mrv.errors import Fault
from mrv.ledger import Ledger
from mrv.records import schema
from mrv.records.settings.versions import ALWAYS
from mrv.times import Period, moment
from voyages.models import Record
from voyages.store.drafts import Draft

# A row may rest on a record that is further off than the first margin, as a reading does on an earlier density.
_MARGINS = (timedelta(days=35), timedelta(days=400))


def tried(draft: Draft, *, has_new_setup: bool) -> tuple[Ledger | None, list[Fault]]:
    """Read what the changes can affect into the draft, and return its `trial`."""
    if has_new_setup:
        draft.read(ALWAYS)
        return draft.trial()
    if not draft.changes and not draft.new_readings:
        return None, []
    # If no changed row has a valid time, then any window shows their faults.
    times, alters_a_note = list(_times_changed(draft)) or [utc_now()], _alters_a_note(draft)
    has_decision = any(change.record.table == schema.DECISIONS.name for change in draft.changes)
    for margin in _MARGINS:
        around = Period(min(times) - margin, max(times) + margin)
        if alters_a_note:
            # A row of any time may name a delivery note, and every later reading may have its density.
            draft.read(ALWAYS, [Period(around.start, datetime.max)])
        else:
            # A decision may change a voyage that reaches into a locked year, however long that voyage is.
            draft.read(ALWAYS if has_decision else around, [around])
        ledger, faults = draft.trial()
        if not faults:
            break
    return ledger, faults


def _times_changed(draft: Draft) -> Iterator[datetime]:
    for change in draft.changes:
        times = [change.was_at, change.record.time]
        for span in change.spans or ():
            times += span
        yield from map(naive, filter(None, times))
    for readings in draft.new_readings.values():
        yield moment(readings.times.min())
        yield moment(readings.times.max())


def _alters_a_note(draft: Draft) -> bool:
    """Say whether a stored delivery note is corrected or withdrawn, or its number is used again."""
    changed = [change.record for change in draft.changes if change.record.table == schema.BUNKERS.name]
    if not changed:
        return False
    stored = Record.objects.filter(ship=draft.ship.pk, table=schema.BUNKERS.name, is_withdrawn=False)
    numbers = {cells.get("BDN_Number") for cells in stored.values_list("cells", flat=True)} - {None}
    return any(record.pk or record.cells.get("BDN_Number") in numbers for record in changed)

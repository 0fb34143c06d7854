"""The readings that came into blocks after a revision. A list of changes has one line for those that came together."""

from collections import defaultdict
from copy import copy
from dataclasses import dataclass

import numpy as np

from filing.revisions.contents import ChangedRecord, Effect
from filing.schemes.ship.evidence import Evidence
from mrv.records.labels import record_title
from mrv.times import stamp
from voyages.models import TABLE_NAMES, ChangeSet, RecordFile
from voyages.store.blocks import as_record
from voyages.store.drafts import Draft
from voyages.store.readings import Readings


@dataclass(frozen=True)
class AddedReadings:
    file: RecordFile
    readings: Readings
    change_set: ChangeSet  # the first of those that brought them

    def undone(self, draft: Draft) -> Draft:
        stored = draft.stored_readings[self.file.name]
        undone = copy(draft)
        kept = stored.take(~np.isin(stored.ids, self.readings.ids))
        undone.stored_readings = draft.stored_readings | {self.file.name: kept}
        return undone

    def as_line(self, effects: list[Effect] | None) -> ChangedRecord:
        [reading] = self.readings.take(np.array([self.readings.times.argmin()]))
        first, count, rows = as_record(self.file, reading), len(self.readings), self.readings.rows
        line = ChangedRecord(
            record=first.pk,
            place=str(first.place),
            title=record_title(first.table, first.cells),
            time=stamp(first.time),
            change="added",
            cells=[],
            by=self.change_set.author,
            reason=f"import of {reading.sheet}" if reading.sheet else self.change_set.origin,
            effects=effects,
        )
        if count > 1:
            line["count"], line["title"] = count, f"{count:,} {TABLE_NAMES[first.table].lower()}"
            line["place"] = f"{self.file.name} rows {rows.min()} to {rows.max()}"
        return line


def added_readings(evidence: Evidence, last_change: int) -> list[AddedReadings]:
    """Return the pack's readings that came after this change set: for each file, by import or by logger."""
    draft = evidence.draft
    later = draft.ship.change_sets.filter(pk__gt=last_change).select_related("by").defer("originals")
    groups: dict[object, list[ChangeSet]] = defaultdict(list)
    for change_set in later:
        # A logger may send a message each minute.
        is_fed = change_set.kind == ChangeSet.Kind.FEED
        groups[(change_set.origin, change_set.by_id) if is_fed else change_set.pk].append(change_set)
    additions = []
    for name, stored in sorted(draft.stored_readings.items()):
        new = stored.take(stored.change_sets > last_change)
        for change_sets in groups.values() if new else ():
            if readings := new.take(np.isin(new.change_sets, [change_set.pk for change_set in change_sets])):
                additions.append(AddedReadings(draft.files[name], readings, change_sets[0]))
    return additions

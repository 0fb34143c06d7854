"""The readings in blocks that came or were undone after a revision. A list of changes has one line for each group."""

from collections import defaultdict
from copy import copy
from dataclasses import dataclass

import numpy as np
from django.db.models import Q

from filing.revisions.contents import ChangedRecord, Effect
from filing.schemes.ship.evidence import Evidence
from mrv.records.labels import record_title
from mrv.times import stamp
from voyages.change_sets.contents import contents_of
from voyages.models import TABLE_NAMES, ChangeSet, RecordFile
from voyages.store.authors import ANOTHER_COMPANY, foreign_kinds
from voyages.store.blocks import as_record
from voyages.store.drafts import Draft
from voyages.store.readings import Readings


@dataclass(frozen=True)
class AddedReadings:
    file: RecordFile
    readings: Readings
    change_set: ChangeSet  # the first of those that brought them, or the undo that withdrew them
    is_another_companys: bool = False

    def undone(self, draft: Draft) -> Draft:
        stored = draft.stored_readings.get(self.file.name, self.readings.take(slice(0)))
        undone = copy(draft)
        if self.change_set.undoes_id:
            kept = Readings.joined([stored, self.readings])
        else:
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
        if self.change_set.undoes_id:
            line["change"], line["reason"] = "withdrawn", self.change_set.reason
        elif self.is_another_companys:
            line["by"], line["reason"] = ANOTHER_COMPANY, self.change_set.kind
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
    foreign = foreign_kinds(evidence.responsibility, Q(pk__gt=last_change))
    additions = []
    for name, stored in sorted(draft.stored_readings.items()):
        new = stored.take(stored.change_sets > last_change)
        for change_sets in groups.values() if new else ():
            if readings := new.take(np.isin(new.change_sets, [change_set.pk for change_set in change_sets])):
                first = change_sets[0]
                additions.append(AddedReadings(draft.files[name], readings, first, first.pk in foreign))
    return additions


def undone_readings(evidence: Evidence, last_change: int) -> list[AddedReadings]:
    """Return the readings that counted at this change set, and that an undo has withdrawn from the pack since."""
    draft, groups = evidence.draft, []
    undos = draft.ship.change_sets.filter(pk__gt=last_change, undoes__lte=last_change)
    for undo in undos.select_related("by"):
        contents, by_file = contents_of(undo, evidence.chosen), defaultdict(list)
        for part in contents.block_parts:
            by_file[part.block.file].append(contents.readings(part))
        groups += [AddedReadings(file, Readings.joined(parts), undo) for file, parts in by_file.items()]
    return groups

"""What a table's records said before they were corrected, so that an older file does not bring it back."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from fleet.clock import naive
from mrv.records import schema
from mrv.records.parsing.rows import Cells
from voyages.imports.columns import subject_of, within
from voyages.imports.pairing import Row
from voyages.models import Record, RecordVersion
from voyages.store.drafts import Draft

BY_IMPORT = "import "  # begins the origin of every version that a file made


@dataclass(frozen=True)
class Version:
    cells: Cells
    origin: str

    def came_with(self, row: Row) -> bool:
        """Say whether a file of the same name as the row's made this version."""
        return self.origin.startswith(f"{BY_IMPORT}of {row.sheet.file} row ")


class History:
    def __init__(self, draft: Draft, table: schema.Table, stored: Sequence[Record], rows: Sequence[Row]) -> None:
        self.draft, self.table = draft, table
        revised = {record.pk: record for record in stored if record.version > 1}
        self.versions: dict[Record, list[Version]] = defaultdict(list)
        versions = RecordVersion.objects.filter(
            record__ship=draft.ship.pk, record__table=table.name, record__version__gt=1
        )
        for pk, cells, origin in versions.order_by("record", "version").values_list("record", "cells", "origin"):
            if pk in revised:
                self.versions[revised[pk]].append(Version(cells, origin))
        self.earlier: dict[str, list[tuple[Cells, Record]]] = defaultdict(list)  # by the key that they had
        for record, states in self.versions.items():
            for state in states[:-1]:
                self.earlier[draft.identity(table.name, state.cells)].append((state.cells, record))
        # A file that goes on beyond the stored records was saved after the one that brought them.
        self.later_editions: set[str] = set()
        if revised:
            end = naive(max(record.time for record in stored))
            beyond = (row for row in rows if row.time and row.time > end and row.key not in self.earlier)
            self.later_editions = {row.sheet.file for row in beyond}

    def superseded(self, rows: Sequence[Row]) -> dict[str, Record]:
        """Find the rows that say what a record said before it was corrected or withdrawn.

        Return the records by their digests.
        """
        records = {}
        for row in rows:
            for cells, record in self.earlier.get(row.key, ()):
                is_current = not record.is_withdrawn and self._says(row, record.cells)
                is_put_back = row.sheet.file in self.later_editions and self.versions[record][-1].came_with(row)
                if self._says(row, cells) and not is_current and not is_put_back:
                    records[self._digest(row.cells)] = record
        return records

    def once_at(self, row: Row) -> list[Record]:
        """Return the records that had the row's key before."""
        return [record for _, record in self.earlier.get(row.key, ())]

    def with_corrections(self, row: Row, record: Record, cells: Cells) -> Cells:
        """Put back the corrections, made here or by another file, that a changed row does not have yet."""
        wanted, current = self._by_subject(cells), self._by_subject(record.cells)
        for before, after in pairwise(self.versions.get(record, ())):
            if after.came_with(row):
                continue
            old, new = self._by_subject(before.cells), self._by_subject(after.cells)
            for subject in old.keys() | new.keys():
                was = self._digest(old[subject])
                if was != self._digest(new[subject]) and was == self._digest(wanted[subject]):
                    wanted[subject] = current[subject]
        corrected: Cells = {}
        for part in wanted.values():
            corrected |= part
        return corrected

    def was_corrected_here(self, record: Record) -> bool:
        return record in self.versions and not self.versions[record][-1].origin.startswith(BY_IMPORT)

    def _by_subject(self, cells: Cells) -> dict[tuple[str, ...], Cells]:
        parts: dict[tuple[str, ...], Cells] = defaultdict(dict)
        for name, text in cells.items():
            parts[subject_of(name, self.draft.fuels)][name] = text
        return parts

    def _says(self, row: Row, cells: Cells) -> bool:
        return self._digest(row.cells) == self._digest(within(cells, row))

    def _digest(self, cells: Cells) -> str:
        return self.draft.digest(self.table.name, cells)

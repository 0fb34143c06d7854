"""Which stored record each uploaded row is, and so whether it is new, changed or known."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from django.db.models import F

from fleet.access import Access
from fleet.clock import naive
from mrv.errors import Fault
from mrv.records import schema
from mrv.records.rows import row_key, row_time
from mrv.times import stamp
from voyages.drafts import Draft
from voyages.imports.incoming import Rows
from voyages.imports.pairing import Pairs, Row, pair
from voyages.imports.summary import Summary
from voyages.models import Record, RecordFile, RecordVersion

_BY_IMPORT = "import "  # begins the origin of every version that a file made


class Matcher:
    def __init__(self, draft: Draft, summary: Summary, access: Access | None) -> None:
        self.draft, self.summary, self.access = draft, summary, access
        self.records: dict[tuple[str, int], Record] = {}  # by uploaded file and row
        self.overwriting: list[str] = []  # the rows that change a record last corrected here
        self._uploaded: dict[tuple[str, int], Row] = {}  # by stored file and row
        self._files: dict[tuple[str, str], RecordFile] = {}  # by uploaded file and table

    def match(self, sheets: Sequence[Rows], *, withdraw_missing: bool) -> None:
        for table in schema.TABLES:
            if own := [sheet for sheet in sheets if sheet.table is table]:
                self._match_table(table, own, withdraw_missing)

    def as_uploaded(self, fault: Fault) -> Fault:
        """A fault names the row of the user's file, wherever that row would be stored."""
        if row := self._uploaded.get((fault.file, fault.row or 0)):
            return replace(fault, file=row.sheet.file, row=row.number)
        if fault.row == 1:
            for (file, _), row in self._uploaded.items():
                if file == fault.file and fault.column.lower() in map(str.lower, row.cells):
                    return replace(fault, file=row.sheet.file)
        return replace(fault, file=f"stored record, {fault.file}") if fault.file in self.draft.files else fault

    def _match_table(self, table: schema.Table, sheets: Sequence[Rows], withdraw_missing: bool) -> None:
        draft = self.draft
        rows = [
            Row(sheet, number, cells, row_key(table, cells, draft.fuels))
            for sheet in sheets
            for number, cells in sheet.rows.items()
        ]
        groups, live = defaultdict(list), defaultdict(list)
        for row in rows:
            groups[row.key].append(row)
        stored = self._stored(table)
        for record in stored:
            if not record.is_withdrawn:
                live[record.key].append(record)
        superseded = self._superseded(table, stored)
        corrected = {record for by_digest in superseded.values() for record in by_digest.values()}
        pairs: Pairs = {}
        kept: Pairs = {}
        for key, group in groups.items():
            found = pair(group, live.get(key, ()), superseded.get(key, {}), partial(draft.digest, table.name))
            pairs |= found[0]
            kept |= found[1]
        last_file = {key: records[-1].file.name for key, records in live.items()}
        for sheet in sheets:
            if not sheet.rows and not draft.ship.pk:
                self._file(sheet)
        for row in rows:
            if row in kept:
                self._note("kept", row, kept[row])
            elif row in pairs:
                self._update(row, pairs[row], pairs[row] in corrected)
            else:
                self._add(row, last_file)
        paired = {*pairs.values(), *kept.values()}
        self._miss(rows, [r for r in stored if not r.is_withdrawn and r not in paired], withdraw_missing)

    def _stored(self, table: schema.Table) -> list[Record]:
        """In the order in which they are read."""
        files = {file.pk: file for file in self.draft.files.values()}
        records = list(Record.objects.filter(ship=self.draft.ship.pk, table=table.name).order_by())
        for record in records:
            record.file = files[record.file_id]
        return sorted(records, key=lambda record: (record.file.name, record.row))

    def _superseded(self, table: schema.Table, stored: list[Record]) -> dict[str, dict[str, Record]]:
        """The records last corrected or withdrawn here, by each key and digest that they have had."""
        versions = RecordVersion.objects.filter(record__ship=self.draft.ship.pk, record__table=table.name)
        latest = versions.filter(version=F("record__version"), version__gt=1).exclude(origin__startswith=_BY_IMPORT)
        earlier = versions.filter(record__in=latest.values("record"), version__lt=F("record__version"))
        records, found = {record.pk: record for record in stored}, defaultdict[str, dict[str, Record]](dict)
        for pk, cells in earlier.order_by("record").values_list("record", "cells"):
            if pk in records:
                found[row_key(table, cells, self.draft.fuels)][self.draft.digest(table.name, cells)] = records[pk]
        return found

    def _add(self, row: Row, last_file: dict[str, str]) -> None:
        file, number = self._file(row.sheet), row.number
        # Files are read in order of name, and this row must come after the one that it replaces.
        if row.sheet.table is not schema.SOUNDINGS and last_file.get(row.key, "") > file.name:
            file, number = self.draft.files[last_file[row.key]], 0
        last_file[row.key] = file.name
        self._note("added", row, self.draft.add(file, row.cells, f"{_BY_IMPORT}of {row.place}", number).record)

    def _update(self, row: Row, record: Record, was_corrected: bool) -> None:
        draft = self.draft
        if record.cells == row.cells or draft.digest(record.table, record.cells) == draft.digest(
            record.table, row.cells
        ):
            self._note("unchanged", row, record)
            return
        self._note("changed", row, record)
        self.overwriting += [row.place] * was_corrected
        draft.file_for(row.sheet.table, record.file.name, row.sheet.header)
        draft.put(record, row.cells, f"{_BY_IMPORT}of {row.place}")

    def _note(self, outcome: str, row: Row, record: Record) -> None:
        self.records[row.sheet.file, row.number] = record
        if outcome != "kept":
            self._uploaded[record.file.name, record.row] = row
        time = (stamp(row_time(row.sheet.table, row.cells)) or "") if self.summary.lists(outcome) else ""
        before = record.cells if outcome != "added" and self._reads(record) else {}
        self.summary.count(outcome, record.table, row.place, time, before, row.cells)

    def _reads(self, record: Record) -> bool:
        return self.access is None or self.access.reads(record.time)

    def _file(self, sheet: Rows) -> RecordFile:
        key = sheet.file, sheet.table.name
        if key not in self._files:
            self._files[key] = self.draft.file_for(sheet.table, sheet.name, sheet.header)
        return self._files[key]

    def _miss(self, rows: Sequence[Row], unpaired: Sequence[Record], withdraw: bool) -> None:
        """The files speak only for the time that their rows span."""
        if not unpaired or not (times := [time for row in rows if (time := row_time(row.sheet.table, row.cells))]):
            return
        first, last, outcome = min(times), max(times), "withdrawn" if withdraw else "missing"
        for record in unpaired:
            if first <= naive(record.time) <= last and self._reads(record):
                self.summary.count(outcome, record.table, record.place, stamp(record.time) or "", record.cells, {})
                if withdraw:
                    self.draft.put(record, record.cells, f"{_BY_IMPORT}that lacks it", withdrawn=True)

"""Which stored record each uploaded row is, and so whether it is new, changed or known."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fleet.access import Access
from fleet.clock import naive
from mrv.errors import Fault
from mrv.records import schema
from mrv.records.parsing.rows import Cells, row_key, row_time
from mrv.times import TIME, stamp
from voyages.imports.columns import completed, doubts
from voyages.imports.history import BY_IMPORT, History
from voyages.imports.incoming import Rows
from voyages.imports.moves import find_moves
from voyages.imports.pairing import Pairs, Row, pair
from voyages.imports.summary import Summary
from voyages.models import Record, RecordFile
from voyages.store import readings
from voyages.store.blocks import as_record
from voyages.store.drafts import Draft


class Matcher:
    def __init__(self, draft: Draft, summary: Summary, access: Access | None, *, restore_older: bool) -> None:
        self.draft, self.summary, self.access, self.restore_older = draft, summary, access, restore_older
        self.records: dict[tuple[str, int], Record] = {}  # by uploaded file and row
        self.faults: list[Fault] = []
        self.overwriting: list[str] = []  # the rows that change a record last corrected here
        self.moved: list[str] = []  # those that correct a record's time
        self.partly_kept: list[str] = []  # those that change one value, and still have the old state of another
        self._uploaded: dict[tuple[str, int], Row] = {}  # by stored file and row
        self._files: dict[tuple[str, str], RecordFile] = {}  # by uploaded file and table

    def match(self, sheets: Sequence[Rows], *, withdraw_missing: bool) -> None:
        for table in schema.TABLES:
            table_sheets = [sheet for sheet in sheets if sheet.table is table]
            if table_sheets:
                self._match_table(table, table_sheets, withdraw_missing)

    def as_uploaded(self, fault: Fault) -> Fault:
        """Make a fault name the row of the user's file, wherever that row would be stored."""
        if row := self._uploaded.get((fault.file, fault.row or 0)):
            return replace(fault, file=row.sheet.file, row=row.number)
        if fault.row == 1:
            for (file, _), row in self._uploaded.items():
                if file == fault.file and fault.column.lower() in map(str.lower, row.cells):
                    return replace(fault, file=row.sheet.file)
        if fault.file in self.draft.files:
            return replace(fault, file=f"stored record, {fault.file}")
        return fault

    def _match_table(self, table: schema.Table, sheets: Sequence[Rows], withdraw_missing: bool) -> None:
        draft, stored = self.draft, self._stored(table)
        rows = self._rows(table, sheets, stored)
        groups, live = defaultdict(list), defaultdict(list)
        for row in rows:
            groups[row.key].append(row)
        in_force = [record for record in stored if not record.is_withdrawn]
        for record in in_force:
            live[draft.identity(table.name, record.cells)].append(record)
        history = History(draft, table, stored, rows)
        pairs: Pairs = {}
        kept: Pairs = {}
        for key, group in groups.items():
            superseded = {} if self.restore_older else history.superseded(group)
            paired_rows, kept_rows = pair(group, live.get(key, ()), superseded, partial(draft.digest, table.name))
            pairs |= paired_rows
            kept |= kept_rows
        pairs |= self._moves(rows, pairs | kept, in_force, history)
        last_file = {key: records[-1].file.name for key, records in live.items()}
        new_readings = defaultdict(list)
        for sheet in sheets:
            if not sheet.rows and not draft.ship.pk:
                self._file(sheet)
        for row in rows:
            if row in kept:
                self._note("kept", row, kept[row])
            elif row in pairs:
                self._update(row, pairs[row], history)
            elif table.name in readings.TABLES and row.time:
                new_readings[row.sheet.file].append(row)
            else:
                self._add(row, last_file)
        for of_sheet in new_readings.values():
            self._add_readings(of_sheet)
        paired = {*pairs.values(), *kept.values()}
        self._note_missing(
            rows, [record for record in stored if not record.is_withdrawn and record not in paired], withdraw_missing
        )

    def _stored(self, table: schema.Table) -> list[Record]:
        """Return the table's stored records, in the order in which they are read."""
        files = {file.pk: file for file in self.draft.files.values()}
        records = list(Record.objects.filter(ship=self.draft.ship.pk, table=table.name).order_by())
        for record in records:
            record.file = files[record.file_id]
        for name, stored in self.draft.stored_readings.items():
            if self.draft.files[name].table == table.name:
                records += [as_record(self.draft.files[name], reading) for reading in stored]
        return sorted(records, key=lambda record: (record.file.name, record.row))

    def _rows(self, table: schema.Table, sheets: Sequence[Rows], stored: Sequence[Record]) -> list[Row]:
        """Give each row its key. A sheet with no column of events is about whichever event is stored for the time."""
        in_force_last = sorted(stored, key=lambda record: not record.is_withdrawn)
        at_key = {row_key(table, record.cells, self.draft.fuels): record for record in in_force_last}
        rows = []
        for sheet in sheets:
            for number, cells in sheet.rows.items():
                key = row_key(table, cells, self.draft.fuels)
                naming = at_key[key].cells if key in at_key and "event" not in sheet.columns else cells
                rows.append(Row(sheet, number, cells, self.draft.identity(table.name, naming, key)))
        return rows

    def _moves(self, rows: Sequence[Row], paired: Pairs, in_force: Sequence[Record], history: History) -> Pairs:
        """Pair the rows that are a record which is now stored at another time."""
        if len(paired) == len(rows):
            return {}
        readable = [record for record in in_force if self._reads(record)]
        free, moves = set(readable) - set(paired.values()), {}
        for row in rows:
            for record in history.once_at(row):
                if row not in paired and row not in moves and record in free:
                    moves[row] = record
                    free.remove(record)
        return moves | find_moves(self.draft, rows, paired | moves, readable)

    def _add(self, row: Row, last_file: dict[str, str]) -> None:
        file, number = self._file(row.sheet), row.number
        # Files are read in order of name, and this row must come after the one that it replaces.
        if row.sheet.table is not schema.SOUNDINGS and last_file.get(row.key, "") > file.name:
            file, number = self.draft.files[last_file[row.key]], 0
        last_file[row.key] = file.name
        change = self.draft.add(file, row.cells, f"{BY_IMPORT}of {row.place}", number, row.sheet.file)
        self._note("added", row, change.record)

    def _add_readings(self, rows: list[Row]) -> None:
        sheet, file = rows[0].sheet, self._file(rows[0].sheet)
        cells = {head: [row.cells.get(head) for row in rows] for head in sheet.header}
        numbers, times = np.array([row.number for row in rows]), np.array([row.time for row in rows], TIME)
        new = readings.Readings.of(cells, rows=numbers, times=times, sheet=sheet.file, sheet_rows=numbers)
        for row, reading in zip(rows, self.draft.add_readings(file, new), strict=True):
            self._note("added", row, as_record(file, reading))

    def _update(self, row: Row, record: Record, history: History) -> None:
        draft, table = self.draft, row.sheet.table
        if self._is_same(record, row.cells):
            self._note("unchanged", row, record)
            return
        sent = completed(row, record.cells, draft.fuels)
        if self._is_same(record, sent):
            self._note("unchanged", row, record)
            return
        cells = sent if self.restore_older else history.with_corrections(row, record, sent)
        if self._is_same(record, cells):
            self._note("kept", row, record)
            return
        for column, cause in doubts(row, record.cells, draft.fuels):
            self.faults.append(Fault(row.sheet.file, cause, row.number, column))
        self._note("changed", row, record, cells)
        if draft.digest(table.name, cells) != draft.digest(table.name, sent):
            self.partly_kept.append(row.place)
        elif history.was_corrected_here(record):
            self.overwriting.append(row.place)
        if row_time(table, cells) != naive(record.time):
            self.moved.append(row.place)
        draft.file_for(table, record.file.name, row.sheet.header)
        draft.put(record, cells, f"{BY_IMPORT}of {row.place}", sheet=row.sheet.file)

    def _is_same(self, record: Record, cells: Cells) -> bool:
        digest = partial(self.draft.digest, record.table)
        return record.cells == cells or digest(record.cells) == digest(cells)

    def _note(self, outcome: str, row: Row, record: Record, after: Cells | None = None) -> None:
        self.records[row.sheet.file, row.number] = record
        if outcome != "kept":
            self._uploaded[record.file.name, record.row] = row
        time = (stamp(row.time) or "") if self.summary.lists(outcome) else ""
        before = record.cells if outcome != "added" and self._reads(record) else {}
        if outcome == "kept":
            after = completed(row, before, self.draft.fuels)
        if not before or not after:
            after = row.cells
        self.summary.count(outcome, record.table, row.place, time, before, after)

    def _reads(self, record: Record) -> bool:
        return self.access is None or self.access.reads(record.time)

    def _file(self, sheet: Rows) -> RecordFile:
        key = sheet.file, sheet.table.name
        if key not in self._files:
            self._files[key] = self.draft.file_for(sheet.table, sheet.name, sheet.header)
        return self._files[key]

    def _note_missing(self, rows: Sequence[Row], unpaired: Sequence[Record], withdraw: bool) -> None:
        """List or withdraw the records that the files lack. The files speak only for the time that their rows span."""
        if not unpaired:
            return
        times = [row.time for row in rows if row.time]
        if not times:
            return
        first, last = min(times), max(times)
        outcome = "withdrawn" if withdraw else "missing"
        for record in unpaired:
            if first <= naive(record.time) <= last and self._reads(record):
                self.summary.count(outcome, record.table, str(record.place), stamp(record.time) or "", record.cells, {})
                if withdraw:
                    self.draft.put(record, record.cells, f"{BY_IMPORT}that lacks it", withdrawn=True)

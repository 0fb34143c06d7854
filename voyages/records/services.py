"""Entering, correcting and withdrawing records. Forms and the API both come here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.db import transaction

from fleet.access import Access
from fleet.clock import aware
from fleet.errors import ConflictError, Problem, RefusedError, UnusualError, require_reason
from mrv.records import schema
from mrv.records.parsing.heads import REMARKS
from mrv.records.parsing.rows import Cells, row_time
from mrv.times import spoken
from voyages.models import Record
from voyages.store.assessing import Assessment, assess, clean_cells, unreadable
from voyages.store.drafts import Change, Draft
from voyages.store.visibility import visible_records


@dataclass(frozen=True)
class NewRecord:
    table: str
    cells: Mapping[str, str | None]


class RecordConflictError(ConflictError):
    def __init__(self, record: Record) -> None:
        self.record, self.latest = record, record.versions.latest("version")
        done = "withdrew" if self.latest.is_withdrawn else "changed"
        why = f" ({self.latest.reason})" if self.latest.reason else ""
        super().__init__(
            f"After you opened this record, {self.latest.author} {done} it, on {spoken(self.latest.at)} UTC{why}. "
            f"It is now at version {record.version}. Nothing of yours was saved."
        )


def try_entry(access: Access, rows: Sequence[NewRecord], origin: str = "") -> tuple[Draft, Assessment, list[Record]]:
    """What entering these would give, with a record for each row. Nothing is saved."""
    for name in {row.table for row in rows}:
        access.require_entry(name)
        _refuse_decisions(name)
    draft, changes, records, repeated = Draft(access.ship), list[Change | None](), [], []
    cleaned = _cleaned(rows)
    stored = _at_the_same_times(access, draft, rows, cleaned)
    seen = set()
    for position, (row, cells) in enumerate(zip(rows, cleaned, strict=True)):
        table = schema.BY_NAME[row.table]
        key = row.table, draft.identity(row.table, cells)
        twins, digest = stored.get(key, []), draft.digest(row.table, cells)
        same = next((twin for twin in twins if draft.digest(row.table, twin.cells) == digest), None)
        change = None if same else draft.add(draft.file_for(table), cells, origin)
        # A tank may well be sounded twice.
        if change and (twins or key in seen) and table is not schema.SOUNDINGS and row_time(table, cells):
            repeated.append(_repeat(change.record, position, is_stored=bool(twins)))
        seen.add(key)
        changes.append(change)
        records.append(change.record if change else same)
    assessment = assess(access, draft, changes) if any(changes) else Assessment(changes)
    assessment.impossible[:0] = repeated
    return draft, assessment, [record for record in records if record]


def _refuse_decisions(table: str) -> None:
    """Whoever could write a decision's cells could sign it with another person's name."""
    if table == schema.DECISIONS.name:
        raise RefusedError("A decision is not written cell by cell. Make or change it among the year's stays.")


def _cleaned(rows: Sequence[NewRecord]) -> list[Cells]:
    cleaned, problems = [], []
    for position, row in enumerate(rows):
        try:
            cleaned.append(clean_cells(row.table, row.cells, position))
        except RefusedError as error:
            problems += error.problems
    if problems:
        raise RefusedError(problems)
    return cleaned


def _at_the_same_times(
    access: Access, draft: Draft, rows: Sequence[NewRecord], cells: list[Cells]
) -> dict[tuple[str, str], list[Record]]:
    times = [
        aware(time) for row, own in zip(rows, cells, strict=True) if (time := row_time(schema.BY_NAME[row.table], own))
    ]
    found: dict[tuple[str, str], list[Record]] = {}
    if times:
        tables = {row.table for row in rows}
        stored = visible_records(access)
        for record in stored.filter(table__in=tables, time__range=(min(times), max(times)), is_withdrawn=False):
            identity = draft.identity(record.table, record.cells, record.key)
            found.setdefault((record.table, identity), []).append(record)
    return found


def _repeat(record: Record, row: int, *, is_stored: bool) -> Problem:
    advice = "Correct that one, or check the time." if is_stored else "Give it once."
    message = f"There is such a record for {spoken(record.time)} UTC already. {advice}"
    return Problem(message, schema.BY_NAME[record.table].clock[-1], row)


@transaction.atomic
def enter(access: Access, rows: Sequence[NewRecord], *, origin: str, doubts: Sequence[Problem] = ()) -> list[Record]:
    """All of them or none. An unusual one needs its Remarks, and one that is stored already changes nothing."""
    access = _locked(access)
    draft, assessment, records = try_entry(access, rows, origin)
    if assessment.impossible:
        raise RefusedError(assessment.impossible)
    if unexplained := [p for p in (*assessment.unusual, *doubts) if REMARKS not in records[p.row or 0].cells]:
        raise UnusualError(unexplained)
    if draft.changes:
        draft.save(by=access.user)
    return records


def correct(
    access: Access, record: Record, cells: Mapping[str, str | None], *, version: int, reason: str, origin: str
) -> Record:
    """`cells` are those that change; an empty one is removed. The reason also explains an unusual value."""
    with transaction.atomic():
        access, record = _opened(access, record, version)
        _refuse_decisions(record.table)
        if record.is_withdrawn:
            raise RefusedError("This record is withdrawn. Restore it first.")
        changed = {name.strip().lower() for name in cells}
        kept = {name: text for name, text in record.cells.items() if name.lower() not in changed}
        spelt = {name.lower(): name for name in record.cells}
        new = kept | {spelt.get(name.lower(), name): text for name, text in clean_cells(record.table, cells).items()}
        return record if new == record.cells else _revise(access, record, new, False, reason, origin)


def set_withdrawn(access: Access, record: Record, withdrawn: bool, *, version: int, reason: str, origin: str) -> Record:
    with transaction.atomic():
        access, record = _opened(access, record, version)
        return (
            record
            if record.is_withdrawn == withdrawn
            else _revise(access, record, record.cells, withdrawn, reason, origin)
        )


def _locked(access: Access) -> Access:
    access.require_entry()
    access.ship.locked()
    # What was read before the lock may be out of date.
    fresh = access.refreshed()
    fresh.require_entry()
    return fresh


def _opened(access: Access, record: Record, version: int) -> tuple[Access, Record]:
    access = _locked(access)
    access.require_entry(record.table)
    record = access.ship.records.select_related("file").get(pk=record.pk)
    if not visible_records(access).contains(record):
        raise RefusedError("This record is from another company's time with the ship.")
    if record.version != version:
        raise RecordConflictError(record)
    return access, record


def _revise(access: Access, record: Record, cells: Cells, withdrawn: bool, reason: str, origin: str) -> Record:
    reason, draft = require_reason(reason), Draft(access.ship)
    old, was_withdrawn = record.cells, record.is_withdrawn
    change = draft.put(record, cells, origin, withdrawn=withdrawn)
    # A record comes back with the values that it had, as only then can they be corrected.
    is_correction = withdrawn == was_withdrawn
    impossible = assess(access, draft, [change]).impossible if is_correction else unreadable(access, draft, change)
    if impossible and is_correction:
        # A file may have brought several impossible values. Mending one must not wait for the others.
        before = Draft(access.ship)
        known = assess(access, before, [before.put(Record.objects.get(pk=record.pk), old, origin)]).impossible
        impossible = [problem for problem in impossible if problem not in known]
    identity = draft.identity(record.table, cells)
    is_new_here = was_withdrawn or identity != draft.identity(record.table, old)
    if not withdrawn and record.table != "soundings" and is_new_here:
        twins = visible_records(access).filter(table=record.table, time=record.time, key=record.key, is_withdrawn=False)
        if any(draft.identity(twin.table, twin.cells) == identity for twin in twins.exclude(pk=record.pk)):
            impossible.append(_repeat(record, 0, is_stored=True))
    if impossible:
        raise RefusedError(Problem(problem.message, problem.field) for problem in impossible)
    draft.save(by=access.user, reason=reason)
    return record

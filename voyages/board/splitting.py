"""A forgotten report that is entered after the next one, whose figures may include its hours already."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet

from fleet.access import Access
from fleet.clock import aware, naive
from fleet.errors import Problem, RefusedError
from mrv.ledger.events.same_minute import are_alike
from mrv.ledger.events.sharing import STATED_HOURS
from mrv.records import schema
from mrv.records.log.columns import is_amount
from mrv.records.notation import cells as parsers
from mrv.records.parsing.rows import Cells, row_time
from mrv.times import spoken
from voyages.models import ChangeSet, Record
from voyages.records import services
from voyages.records.listing import summary_of
from voyages.store.visibility import visible_records

SPLIT, KEEP = "split", "keep"
ANSWER = "later_report"  # the form's field
_ROWS_SEARCHED = 20
_HOUR = timedelta(hours=1)


@dataclass(frozen=True)
class Overlap:
    later: Record
    hours: Cells  # the later report's own, if it states any
    rest: Cells  # its figures without those of the forgotten report

    @property
    def question(self) -> str:
        before = {name: self.later.cells[name] for name in self.rest}
        return (
            f"A later report is stored: {self.later.place.title}, {spoken(self.later.time)} UTC, "
            f"with {summary_of(before)}. If it includes the figures of this report, choose to subtract them. "
            f"It will then keep {summary_of(self.rest) or 'nothing'}."
        )


@transaction.atomic
def enter_report(
    access: Access, rows: Sequence[services.NewRecord], answer: str, *, origin: str, doubts: Sequence[Problem] = ()
) -> list[Record]:
    """Enter a report. If the next report may cover the same hours, `answer` must say whether it does."""
    access.ship.locked()
    log_rows = [row for row in rows if row.table == schema.LOG.name]
    overlap = None
    if log_rows:
        cells = {name: text or "" for name, text in log_rows[0].cells.items()}
        overlap = find_overlap(access, cells, is_certain=answer == SPLIT)
    if overlap and not answer:
        raise RefusedError(overlap.question, ANSWER)
    change_set = ChangeSet(by=access.user, origin=origin)
    records = services.enter(access, rows, origin=origin, doubts=doubts, change_set=change_set)
    if overlap:
        later = overlap.later
        changes = overlap.hours | overlap.rest if answer == SPLIT else overlap.hours
        reason = f"The report for {spoken(records[0].time)} UTC was entered later, and has its own hours and figures."
        try:
            services.correct(
                access, later, changes, version=later.version, reason=reason, origin=origin, change_set=change_set
            )
        except RefusedError as error:
            messages = (f"The later report cannot be corrected. {problem.message}" for problem in error.problems)
            raise RefusedError(Problem(message, ANSWER) for message in messages) from None
    return records


def find_overlap(access: Access, cells: Cells, *, is_certain: bool) -> Overlap | None:
    time, amounts = row_time(schema.LOG, cells), _amounts(cells)
    if time is None or not _size(amounts):
        return None
    log = visible_records(access).filter(table=schema.LOG.name, is_withdrawn=False)
    later = _first_with_figures(log.filter(time__gte=aware(time)))
    before = log.filter(time__lt=aware(time))
    earlier = _first_with_figures(before.reverse()) or before.last()
    if later is None or earlier is None or naive(later.time) == time:
        return None
    if not is_certain and not _may_cover(later, time, _size(amounts), (time - naive(earlier.time)) / _HOUR):
        return None
    stored = {name.lower(): name for name in later.cells if parsers.is_number(later.cells[name])}
    rest = {}
    for name in amounts.keys() & stored.keys():
        whole = Decimal(later.cells[stored[name]])
        if whole > 0:
            rest[stored[name]] = f"{max(whole - amounts[name], Decimal()):f}"
    if not rest:
        return None
    hours = {}
    if STATED_HOURS in later.cells:
        hours[STATED_HOURS] = f"{(naive(later.time) - time) / _HOUR:.4g}"
    return Overlap(later, hours, rest)


def _first_with_figures(records: QuerySet[Record]) -> Record | None:
    for record in records[:_ROWS_SEARCHED]:
        if _size(_amounts(record.cells)):
            return record
    return None


def _may_cover(later: Record, time: datetime, size: float, hours: float) -> bool:
    """Say whether the later report may include a forgotten one of this size and these hours."""
    later_h, later_size = (naive(later.time) - time) / _HOUR, _size(_amounts(later.cells))
    stated = later.cells.get(STATED_HOURS, "")
    if parsers.is_number(stated):
        return float(stated) > later_h + hours / 2
    # After a whole day that is missing, a report with one day's figures plainly covers only its own.
    is_plain = hours >= later_h / 2 and are_alike(size / hours, later_size / later_h)
    return later_size >= size and not is_plain


def _amounts(cells: Cells) -> dict[str, Decimal]:
    figures = {name.lower(): Decimal(text) for name, text in cells.items() if parsers.is_number(text)}
    figures.pop(STATED_HOURS.lower(), None)
    return {name: value for name, value in figures.items() if is_amount(name) and value > 0}


def _size(amounts: dict[str, Decimal]) -> float:
    """Return the fuel, or else the distance."""
    return float(sum(value for name, value in amounts.items() if "consumption" in name) or amounts.get("distance", 0))

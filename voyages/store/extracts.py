"""A ship that has changed hands, as one company has it. Every figure, page and pack of that company comes from here.

An extract holds the company's own records, set-up and plan, and the boundary readings that its figures need.
"""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from datetime import datetime, timedelta
from functools import lru_cache, partial, reduce
from operator import or_
from uuid import UUID

from django.core.cache import cache
from django.db.models import Q

from fleet.clock import naive
from fleet.infrastructure import blobs
from fleet.models import Responsibility
from fleet.setup.plan_files import as_version_files, stored_versions
from mrv.errors import Fault, InputError
from mrv.evidence.boundary import Reading, fewest_readings, is_same_report, reach_of
from mrv.law import LawError
from mrv.records import schema
from mrv.records.parsing.rows import Cells
from mrv.records.settings.ship import Earlier
from mrv.records.settings.versions import ALWAYS
from mrv.report import Report, make_report
from mrv.times import Period
from voyages.store.drafts import Draft
from voyages.store.selection import EVERYTHING, Selection
from voyages.store.visibility import company_records, company_selection

IsEnough = Callable[[Sequence[Reading]], bool]
_MARGINS = (timedelta(), timedelta(days=60), timedelta(days=400))


class Extract(Draft):
    """A draft that is only read, and never saved. `only` chooses among the company's records."""

    def __init__(
        self,
        responsibility: Responsibility,
        only: Selection = EVERYTHING,
        window: Period = ALWAYS,
        *,
        with_earlier_times: bool = False,
    ) -> None:
        setup = responsibility.last_setup or responsibility.ship.setup
        parts = [responsibility]
        if with_earlier_times:
            # A company that bought the ship back may also read its records from before it sold the ship.
            parts += responsibility.ship.responsibilities.not_cancelled().filter(
                company=responsibility.company_id, pk__lt=responsibility.pk
            )
        chosen = reduce(or_, map(company_selection, parts)) & only
        super().__init__(responsibility.ship, setup.text, responsibility.files_of(setup), chosen, window=window)
        self.versions = as_version_files(stored_versions(responsibility.ship, responsibility))

    def with_readings(self, readings: Sequence[Reading]) -> "Extract":
        extract = copy(self)
        extract.rows = {name: dict(rows) for name, rows in self.rows.items()}
        for reading in readings:
            file, row = reading.place
            extract.rows[file][row] = reading.cells
        return extract

    def headers(self) -> dict[str, list[str]]:
        """Return the files' headers, without the names of another company's files and columns."""
        headers = {}
        for name, file in self.files.items():
            readings = self.readings(name)
            if self.rows[name] or readings:
                columns = set(schema.BY_NAME[file.table].columns).union(*self.rows[name].values())
                if readings:
                    columns.update(head for head in readings.heads if readings.texts(head).null_count < len(readings))
                shown = {column.lower() for column in columns}
                headers[name] = [head for head in file.header if head.lower() in shown]
        return headers


def boundary_readings(responsibility: Responsibility, year: int) -> Sequence[Reading]:
    if not responsibility.has_changed_hands:
        return ()
    return _boundary_readings(responsibility.pk, responsibility.ship.revision, responsibility.period(year))


@lru_cache(maxsize=64)
def _boundary_readings(responsibility_id: int, revision: UUID, period: Period) -> Sequence[Reading]:
    """Return the fewest of the other companies' readings with which the company's report comes out the same."""
    responsibility = Responsibility.objects.get(pk=responsibility_id)
    extract, readings = Extract(responsibility), _other_companies_records(responsibility)
    if not readings:
        return ()
    try:
        wanted, readings = _report_from_readable(extract, readings, period)
        reach = reach_of(wanted, readings)
        # What the ship did beyond this reach is the buyer's alone, so no figure of the seller's may rest on it.
        near = [reading for reading in readings if reading.time <= reach.end or _is_route_of(reading, period)]
        if len(near) < len(readings):
            wanted = _report(extract, near, period)
    except (InputError, LawError):
        # The company's own records have the fault, and its report will name it.
        return ()

    is_enough = partial(_gives, wanted, extract, with_checks=False)
    if is_enough([]):
        return ()
    # The search takes some seconds. Its answer seldom changes as the ship sails on, so it is kept and tried first.
    key = "boundary-" + blobs.digest_of(repr((responsibility_id, period, near, extract.text)).encode())
    last_answer = cache.get(key)
    if last_answer and is_enough(last_answer):
        return last_answer
    fewest = _search(extract, _most_recent(near, reach.start, is_enough), period, is_enough)
    cache.set(key, fewest, timeout=None)
    return fewest


def _most_recent(readings: list[Reading], start: datetime, is_enough: IsEnough) -> list[Reading]:
    """Drop the readings from long before `start`, as far as the report allows. Delivery notes all stay."""
    for margin in _MARGINS:
        since = start - margin
        recent = [reading for reading in readings if reading.time >= since or reading.table == schema.BUNKERS.name]
        if is_enough(recent):
            return recent
    return readings


def _search(extract: Extract, readings: list[Reading], period: Period, is_enough: IsEnough) -> Sequence[Reading]:
    fewest = fewest_readings(readings, period, is_enough)
    # A missing cell can make a check doubt the row next to it. Trials with the checks are slower, so they come last.
    passes_checks = partial(_gives, _report(extract, readings, period, with_checks=True), extract, with_checks=True)
    if passes_checks(fewest):
        return fewest
    return fewest_readings(readings, period, lambda chosen: is_enough(chosen) and passes_checks(chosen))


def _gives(wanted: Report, extract: Extract, readings: Sequence[Reading], *, with_checks: bool) -> bool:
    try:
        return is_same_report(wanted, _report(extract, readings, wanted.period, with_checks=with_checks))
    except (InputError, LawError):
        return False


def _other_companies_records(responsibility: Responsibility) -> list[Reading]:
    start, end = responsibility.window
    outside = Q(pk__in=[])
    if start:
        outside |= Q(time__lt=start)
    if end:
        outside |= Q(time__gte=end)
    records = responsibility.ship.records.filter(outside, is_withdrawn=False).exclude(company_records(responsibility))
    rows = records.values_list("table", "file__name", "row", "time", "cells")
    changes = _buyers_instrument_changes(responsibility)
    readings = []
    for table, file, row, time, cells in rows.iterator():
        reading = Reading(table, (file, row), naive(time), _unsigned(table, cells))
        if not any(_is_taken_after(reading, change) for change in changes):
            readings.append(reading)
    return readings


def _buyers_instrument_changes(responsibility: Responsibility) -> list[Earlier]:
    """Return the changes to instruments that the seller's set-up lacks.

    It would misread whatever was read after them.
    """
    if responsibility.last_setup is None:
        return []
    known, present = responsibility.last_setup.settings.earlier, responsibility.ship.setup.settings.earlier
    return [entry for entry in present if entry not in known and (entry.tank or entry.setting == "unit")]


def _is_taken_after(reading: Reading, change: Earlier) -> bool:
    column = "Tank" if change.tank else "Meter"
    return reading.time > change.until and reading.cells.get(column) == change.name


def _unsigned(table: str, cells: Cells) -> Cells:
    """Hide who made a decision and why. A figure may need another company's decision, but never these."""
    if table != schema.DECISIONS.name:
        return cells
    return cells | {"Reason": "The reason is with that company.", "Decided_By": "Another company"}


def _is_route_of(reading: Reading, period: Period) -> bool:
    """Say whether this is a route of the period's year.

    The right to report from a schedule is judged on the whole year.
    """
    return reading.table == schema.SCHEDULE.name and reading.time.year == period.start.year


def _report(extract: Extract, readings: Sequence[Reading], period: Period, *, with_checks: bool = False) -> Report:
    return make_report(extract.with_readings(readings).records(), period, with_checks=with_checks)


def _report_from_readable(extract: Extract, readings: list[Reading], period: Period) -> tuple[Report, list[Reading]]:
    """Return the report with all the readings that the company's set-up can read, and those readings.

    A buyer's records may name a meter or a fuel that the seller's set-up does not have.
    """
    while True:
        try:
            return _report(extract, readings, period), readings
        except InputError as error:
            readable = readings
            for fault in error.faults:
                readable = _without_cause(readable, fault)
            if readable == readings:
                raise
            readings = readable


def _without_cause(readings: list[Reading], fault: Fault) -> list[Reading]:
    is_in_header = fault.row == 1
    if not is_in_header:
        return [reading for reading in readings if reading.place != (fault.file, fault.row)]
    without_column = []
    for reading in readings:
        cells = {name: text for name, text in reading.cells.items() if name != fault.column}
        without_column.append(replace(reading, cells=cells))
    return without_column

"""Finds stored records by their ids or places, as one reader may see them."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain

from django.http import Http404

from fleet.access import Access
from fleet.models import Responsibility
from mrv.evidence.boundary import cited_places
from mrv.explanations import Explanations
from mrv.findings.place import Place
from mrv.records import schema
from mrv.records.parsing.rows import Cells
from mrv.report import Report
from voyages.models import Record, RecordVersion
from voyages.store.authors import as_shown
from voyages.store.calculation import NO_REPORT, report_for
from voyages.store.extracts import boundary_readings
from voyages.store.fetching import record_by_id, records_at, versions_of
from voyages.store.visibility import company_attachments, company_selection, visible_selection


def _may_read_whole(access: Access, record: Record) -> bool:
    """Say whether the user may read all of a record.

    A verifier may also read a record of the company's other years, if a figure that they verify rests on it.
    """
    if visible_selection(access).holds(record):
        return True
    if not any(company_selection(part).holds(record) for part in access.responsibilities):
        return False
    if record.table == schema.EXPLANATIONS.name:
        return _explains_a_finding(access, record)
    return any((record.file.name, record.row) in cited_places(report) for report in _reports_around(access, record))


def _explains_a_finding(access: Access, record: Record) -> bool:
    for report in _reports_around(access, record):
        explanations = Explanations(report.ledger.records, report.year)
        for finding in report.findings:
            explanation = explanations.of(finding)
            if explanation and explanation.place == record.place:
                return True
    return False


def _reports_around(access: Access, record: Record) -> Iterator[Report]:
    for responsibility, year in _years_around(access, record):
        with suppress(*NO_REPORT):
            yield report_for(responsibility, year)


def _years_around(access: Access, record: Record) -> Iterator[tuple[Responsibility, int]]:
    """Yield the user's reports at the ends of their times, the nearest to the record first."""
    years: set[int] = set()
    for time in chain.from_iterable(access.windows):
        if time:
            years.update((time.year - 1, time.year))
    for year in sorted(years, key=lambda year: abs(year - record.time.year)):
        for responsibility in access.parts_of(year):
            yield responsibility, year


def find_record(access: Access, pk: int) -> Record:
    """Return a record that the user may read.

    Of another company's record only a boundary reading is found, which must not be saved.
    """
    record = record_by_id(access.ship, pk)
    if record is None:
        raise Http404
    if _may_read_whole(access, record):
        record.shown_versions = shown_versions(access, record)
        attachments = company_attachments(access.responsibilities[-1]).filter(record=record.pk)
        record.shown_attachments = attachments.select_related("by", "withdrawn_by")
        return record
    for responsibility, year in _years_around(access, record):
        if cells := _boundary_cells(responsibility, year).get((record.file.name, record.row)):
            return _as_boundary_reading(record, cells)
    raise Http404


def shown_versions(access: Access, record: Record) -> list[RecordVersion]:
    """Return the history of a record that the user may read whole."""
    return as_shown(access.responsibilities[-1], record.table, versions_of(record))


def _boundary_cells(responsibility: Responsibility, year: int) -> dict[tuple[str, int], Cells]:
    return {reading.place: reading.cells for reading in boundary_readings(responsibility, year)}


def _as_boundary_reading(record: Record, cells: Cells) -> Record:
    record.cells, record.version = {name: cells[name] for name in record.cells if name in cells}, 1
    record.shown_versions, record.shown_attachments = [], record.attachments.none()
    return record


def records_for(
    responsibility: Responsibility, year: int, places: Iterable[Place], as_of: int | None = None
) -> dict[Place, Record]:
    """Return the records at these places, as that company may see them beside its report."""
    records = records_at(responsibility.ship, places, as_of)
    if not responsibility.has_changed_hands:
        return records
    foreign = foreign_ids(responsibility, records.values())
    boundary = _boundary_cells(responsibility, year) if foreign else {}
    shown = {}
    for place, record in records.items():
        if record.pk not in foreign:
            shown[place] = record
        elif cells := boundary.get((record.file.name, record.row)):
            shown[place] = _as_boundary_reading(record, cells)
    return shown


def foreign_ids(responsibility: Responsibility, records: Iterable[Record]) -> set[int]:
    """Return the ids of those records that are another company's."""
    if not responsibility.has_changed_hands:
        return set()
    listed = list(records)
    return {record.pk for record in listed} - company_selection(responsibility).ids_among(listed)

"""Findings with the stored records that they are about, and with who explained them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from django.db.models import F
from django.urls import reverse

from fleet.access import Access
from fleet.clock import aware, naive
from fleet.models import Responsibility, Ship
from mrv.explanations import Explanations, finding_key
from mrv.findings import Finding, catalogue
from mrv.findings.place import WHOLE_SHIP
from mrv.records import schema
from mrv.records.parsing.heads import REMARKS
from mrv.report import Report
from voyages.models import Record, RecordVersion
from voyages.store.calculation import NO_REPORT, foreign_ids, records_at, report_for
from voyages.store.visibility import company_records

_NAMING_COLUMNS = ("Tank", "Meter", "BDN_Number")


@dataclass(frozen=True)
class Line:
    """A finding, as a list shows it."""

    ship: Ship
    year: int
    finding: Finding
    record: Record | None
    explained: RecordVersion | None  # the explanation as it stands
    is_writable: bool = False

    @property
    def key(self) -> str:
        return finding_key(self.finding, self.year)

    @property
    def remarks(self) -> str:
        return self.record.cells.get(REMARKS, "") if self.record else ""

    @property
    def url(self) -> str:
        """The page on which it can be looked into."""
        imo, finding = self.ship.imo, self.finding
        if self.record:
            return reverse("record", args=[imo, self.record.pk])
        if finding.time:
            return f"{reverse('records', args=[imo])}?until={finding.time:%Y-%m-%d}"
        return reverse(
            "records"
            if finding.check in (catalogue.NO_RECORDS, catalogue.RECORD_GAP, catalogue.REPORTS_MISSING)
            else "setup",
            args=[imo],
        )


def lines_of(
    responsibility: Responsibility,
    report: Report,
    findings: Sequence[Finding],
    *,
    is_writable: bool = False,
    as_of: int | None = None,
) -> list[Line]:
    """A line shows its record's remarks, so it has no record of another company's."""
    ship = responsibility.known_ship
    explanations = Explanations(report.ledger.records, report.year)
    given = [own.place if (own := explanations.of(finding)) else WHOLE_SHIP for finding in findings]
    placed = records_at(ship, [*(finding.place for finding in findings), *given], as_of)
    foreign = foreign_ids(responsibility, placed.values())
    placed = {place: record for place, record in placed.items() if record.pk not in foreign}
    timed = _by_time(responsibility, {finding.time for finding in findings if finding.time and not finding.place})
    latest = RecordVersion.objects.filter(record__in=[placed[place] for place in given if place in placed])
    latest = latest.filter(version=F("record__version")) if as_of is None else latest.filter(id__lte=as_of)
    versions = {version.record.place: version for version in latest.select_related("by", "record__file")}

    def record_of(finding: Finding) -> Record | None:
        if finding.place or not finding.time:
            return placed.get(finding.place)
        return max(timed[finding.time], key=lambda record: _likeness(record, finding), default=None)

    return [
        Line(ship, report.year, finding, record_of(finding), versions.get(place), is_writable)
        for finding, place in zip(findings, given, strict=True)
    ]


def lines_on(access: Access, record: Record) -> list[Line]:
    """The findings that lead to this record, or that it explains."""
    if record.is_withdrawn or not (responsibility := access.responsibility_in(record.time.year)):
        return []
    try:
        report = report_for(responsibility, record.time.year)
    except NO_REPORT:
        return []
    if record.table == schema.EXPLANATIONS.name:
        near = [finding for finding in report.findings if finding.explanation]
    else:
        near = [f for f in report.findings if f.place == record.place or (not f.place and f.time == naive(record.time))]
    lines = lines_of(responsibility, report, near, is_writable=access.may_write(""))
    return [line for line in lines if record in (line.record, line.explained and line.explained.record)]


def _by_time(responsibility: Responsibility, times: set[datetime]) -> dict[datetime, list[Record]]:
    tables = [table.name for table in schema.TABLES if table not in (schema.EXPLANATIONS, schema.DECISIONS)]
    records = responsibility.ship.records.filter(company_records(responsibility))
    records = records.filter(table__in=tables, time__in=list(map(aware, times)), is_withdrawn=False)
    found = defaultdict(list)
    for record in records.select_related("file"):
        found[naive(record.time)].append(record)
    return found


def _likeness(record: Record, finding: Finding) -> tuple[bool, ...]:
    is_named = finding.subject in (record.cells.get(column) for column in _NAMING_COLUMNS)
    return finding.column in record.cells, is_named, record.table == schema.LOG.name

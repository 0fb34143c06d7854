"""What a verifier looks at first, and the files from elsewhere that they set the report against."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

from django.conf import settings
from django.db.models import F, Q

from filing.common.case import Case
from filing.models import CrossCheck
from fleet.clock import aware
from fleet.errors import ConflictError, Problem, RefusedError
from fleet.infrastructure import blobs
from fleet.models import Responsibility
from mrv.errors import InputError
from mrv.findings import Finding, catalogue
from mrv.records.labels import record_title
from mrv.report import Report
from mrv.verification import analysis
from mrv.verification.peers import Placement, Publication, place_among_peers, read_publication
from mrv.verification.tracking import Track, TrackComparison, compare_track, read_track
from reports.annual.drilldown import Row, all_legs
from reports.frozen import Shown, chosen_revision, figures_of, shown_report
from voyages.decisions.stays import DecisionLine, decision_lines
from voyages.imports.summary import changed_cells
from voyages.models import RecordVersion
from voyages.store.calculation import NO_REPORT, report_for
from voyages.store.visibility import visible_records

LATE_AFTER = timedelta(days=14)
_CORRECTIONS_LISTED, _FAULTS_SHOWN = 100, 10


@dataclass(frozen=True)
class Desk:
    """Over the revision that stands, or else the draft."""

    case: Case

    @cached_property
    def shown(self) -> Shown:
        assert self.case.responsibility
        return shown_report(self.case.responsibility, self.case.year)

    @property
    def report(self) -> Report:
        return self.shown.report

    @property
    def figures(self) -> dict[str, Any]:
        if self.report.mrv is None:
            raise ConflictError(f"No report is due. {self.report.not_covered['mrv']}")
        return self.report.mrv

    def findings(self) -> list[Finding]:
        """The unexplained first, and then by what is at stake."""
        alarms = [finding for finding in self.report.findings if finding.severity != "note"]
        return sorted(alarms, key=lambda finding: (bool(finding.explanation), -finding.at_stake_t))

    def decisions(self) -> list[DecisionLine]:
        assert self.case.responsibility
        return decision_lines(self.case.responsibility, self.report, self.shown.as_of)

    def gaps(self) -> list[Row]:
        return [leg for leg in all_legs(self.report) if leg["has_gap"] and leg["category"] != "outside"]

    def late_corrections(self) -> list[Row]:
        """Made long after the event, or after the period's end. The latest first."""
        period = self.report.period
        records = visible_records(self.case.ship_access).filter(time__range=(aware(period.start), aware(period.end)))
        versions = RecordVersion.objects.filter(record__in=records, version__gt=1)
        versions = versions.filter(Q(at__gt=F("record__time") + LATE_AFTER) | Q(at__gt=aware(period.end)))
        if self.shown.as_of is not None:
            versions = versions.filter(id__lte=self.shown.as_of)
        latest = versions.order_by("-id").select_related("record__file", "by").prefetch_related("record__versions")
        return [
            {
                "record": version.record,
                "title": record_title(version.record.table, version.cells),
                "version": version,
                "days_late": (version.at - version.record.time).days,
                "changes": next(
                    changed_cells(a.cells, b.cells) for a, b in pairwise(version.record.versions.all()) if b == version
                ),
            }
            for version in latest[:_CORRECTIONS_LISTED]
        ]

    def balances(self) -> list[analysis.Balance]:
        return analysis.bought_against_burnt(self.report)

    def modelled(self) -> dict[str, list[analysis.Compared]]:
        return dict(zip(("fitted", "unfitted"), analysis.reported_against_modelled(self.report), strict=True))

    @cached_property
    def last_year(self) -> dict[str, Any] | None:
        assert self.case.responsibility
        return _last_years_figures(self.case.responsibility, self.case.year - 1)

    def years(self) -> list[analysis.Compared]:
        return analysis.this_year_against_last(self.figures, self.last_year and self.last_year["mrv"])

    def last_years_gaps(self) -> list[str]:
        """Why last year's totals are no whole year's."""
        found = self.last_year["findings"] if self.last_year else []
        return [finding["message"] for finding in found if finding["check"] == catalogue.NO_RECORDS]

    def upload(self, kind: str) -> CrossCheck | None:
        """A verifier's last publication serves all their reports."""
        uploads = CrossCheck.objects.filter(kind=kind).select_related("by")
        own = uploads.filter(**self.case.where).last()
        return own or (uploads.filter(by=self.case.user).last() if kind == CrossCheck.Kind.PUBLICATION else None)

    def tracking(self) -> TrackComparison | None:
        upload = self.upload(CrossCheck.Kind.TRACK)
        return compare_track(self.report, _track(upload.digest, upload.name, self.report.ship.imo)) if upload else None

    def peers(self) -> Placement | None:
        upload = self.upload(CrossCheck.Kind.PUBLICATION)
        return place_among_peers(self.report, Publication.from_bytes(blobs.load(upload.digest))) if upload else None


def _last_years_figures(responsibility: Responsibility, year: int) -> dict[str, Any] | None:
    """Only its totals are shown: a verifier is owed last year's report, but not its records."""
    if not responsibility.covers(year):
        return None
    if revision := chosen_revision(responsibility, year):
        return figures_of(revision)
    try:
        report = report_for(responsibility, year)
    except NO_REPORT:
        return None
    return report.as_dict() if report.account and len(report.account.intervals) else None


@lru_cache(maxsize=2)
def _track(digest: str, name: str, imo: int) -> Track:
    return read_track(blobs.load(digest), name, imo)


def upload_cross_check(case: Case, kind: str, *, name: str, content: bytes) -> CrossCheck:
    case.require_verifier()
    name = blobs.safe_name(name)
    if len(content) > settings.LARGEST_UPLOAD_BYTES:
        raise RefusedError(f"The file is larger than {settings.LARGEST_UPLOAD_BYTES >> 20} MB.", "file")
    try:
        if kind == CrossCheck.Kind.TRACK:
            read_track(content, name, case.ship_access.ship.imo)
        else:
            content = read_publication(content, name).as_bytes()
    except InputError as error:
        raise RefusedError(Problem(str(fault), "file") for fault in error.faults[:_FAULTS_SHOWN]) from None
    return CrossCheck.objects.create(**case.where, kind=kind, name=name, digest=blobs.store(content), by=case.user)

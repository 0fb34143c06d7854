"""Renewing the stored results: a task for each ship whose records, plan or law have changed."""

import logging
from collections import Counter
from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from fleet.errors import reasons_of
from fleet.infrastructure.jobs import Parts, Progress, job, start_job
from fleet.infrastructure.outages import DATABASE_OUTAGES
from fleet.models import Job, Responsibility, User
from mrv.findings import Finding, catalogue
from mrv.projection import recorded_part
from mrv.report import Report
from reports.cache.findings import replace_alarms
from reports.cache.headlines import PROJECTIONS, headlines, projections, regime_figures, standing_fields
from reports.cache.own_days import SUMS_OF_OWN_DAYS, for_own_days, is_only_own_days
from reports.cache.rows import FIGURES, fleet_rows, program_digest
from reports.frozen import NotReplayableError, figures_of, shown_report, standings_of
from voyages.store.calculation import NO_REPORT, report_for
from voyages.store.findings import lines_of

_log = logging.getLogger(__name__)


def renew_results(user: User, year: int) -> Job | None:
    """Starts the work if any is due."""
    if not fleet_rows(user, year).filter(is_current=False).exists():
        return None
    return start_job(calculate_fleet, title=f"Calculating {year}", by=user, year=year)


@job("calculate-fleet")
def calculate_fleet(user: User, progress: Progress, year: int) -> Parts:
    due = fleet_rows(user, year).filter(is_current=False).values_list("ship_name", "pk")
    parts = [(name, {"responsibility_id": pk, "year": year}) for name, pk in due]
    return Parts(calculate_ship, parts, f"{reverse('fleet')}?year={year}")


@job("calculate-ship")
def calculate_ship(user: User, progress: Progress, responsibility_id: int, year: int) -> None:
    """Unless a colleague's job came first."""
    own = Responsibility.objects.select_related("ship").get(pk=responsibility_id)
    if not own.results.filter(year=year, revision=own.ship.revision, program=program_digest()).exists():
        store_result(own, year)


def store_result(responsibility: Responsibility, year: int) -> None:
    ship, lines = responsibility.ship, []
    try:
        shown = shown_report(responsibility, year)
        report, written = shown.report, shown.report.figures()
        figures = _summary(report, written)
        if recorded_part(report.ledger, report.period):
            figures |= regime_figures(written) | projections(report) | standing_fields(shown.regime_standings)
        figures |= for_own_days(responsibility, report, figures)
        if "errors" in figures:
            alarms = [finding for finding in report.findings if _is_alarm(finding, report)]
            lines = lines_of(responsibility, report, alarms, as_of=shown.as_of)
    except NotReplayableError as error:
        figures = headlines(frozen := figures_of(error.revision)) | regime_figures(frozen)
        figures |= standing_fields(standings_of(error.revision))
        figures |= _own_days_of_draft(responsibility, year, figures)
    except NO_REPORT as error:
        figures = {"obstacle": reasons_of(error)[0] if ship.records.exists() else "No records yet"}
    except DATABASE_OUTAGES:
        raise
    except Exception:
        # Stored all the same, or every visit to the fleet's page would start it again.
        _log.exception("The report of IMO %s for %s failed.", ship.imo, year)
        figures = {"obstacle": "The program failed on this ship. The server's log has the cause."}
    due = [meter.calibration_due for meter in ship.setup.settings.meters if meter.calibration_due]
    blank = dict.fromkeys((*FIGURES, *PROJECTIONS))
    blank |= {"errors": 0, "warnings": 0, "obstacle": "", "cii_rating": "", "not_covered": {}} | standing_fields({})
    stamps = {"revision": ship.revision, "program": program_digest(), "calibration_due": min(due, default=None)}
    with transaction.atomic():
        result, _ = responsibility.results.update_or_create(year=year, defaults=blank | figures | stamps)
        replace_alarms(result, lines)


def _own_days_of_draft(responsibility: Responsibility, year: int, figures: dict[str, Any]) -> dict[str, Any]:
    """A revision that cannot be replayed cannot be divided either, so a buyer's share is taken from the records."""
    if is_only_own_days(responsibility, year):
        return {}
    try:
        return for_own_days(responsibility, report_for(responsibility, year), figures)
    except NO_REPORT as error:
        return dict.fromkeys(SUMS_OF_OWN_DAYS) | {"obstacle": reasons_of(error)[0]}


def _summary(report: Report, written: dict[str, Any]) -> dict[str, Any]:
    if report.account is None or report.mrv is None:
        return {"obstacle": "Not covered by EU MRV"}
    if report.account.intervals.empty:
        if not recorded_part(report.ledger, report.period):
            return {"obstacle": f"No records in {report.year}"}
        figures = {"obstacle": f"No voyage or stay belongs to {report.year}"}
    else:
        figures = headlines(written)
    counts = Counter(finding.severity for finding in report.findings if needs_attention(finding, report))
    return figures | {"errors": counts["error"], "warnings": counts["warning"]}


def needs_attention(finding: Finding, report: Report) -> bool:
    """An error or a warning that nobody has explained."""
    return _is_alarm(finding, report) and not finding.explanation


def _is_alarm(finding: Finding, report: Report) -> bool:
    return finding.severity != "note" and not is_about_days_to_come(finding, report)


def is_about_days_to_come(finding: Any, report: Report) -> bool:
    """A report says that a running year is incomplete. That needs nobody's attention."""
    if report.period.end <= timezone.now().replace(tzinfo=None):
        return False
    open_voyages = report.ledger.voyages[report.ledger.voyages.arrival.isna()]
    if finding.check == catalogue.CARGO_MISSING and finding.time and report.ship.type == "lng_carrier":
        return bool((open_voyages.start <= finding.time).any())
    if finding.check == catalogue.NO_RECORDS:
        # An error is about the whole period.
        reaches_period_end = finding.subject == "after" or finding.severity == "error"
        return reaches_period_end and report.period.end.year > report.year
    return finding.check in (catalogue.VOYAGE_UNFINISHED, catalogue.OPEN_STAY)

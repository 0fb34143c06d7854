"""A verifier's reports at a glance, and engaging one for the company report."""

from collections import Counter
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import OuterRef, Subquery
from django.urls import reverse
from django.utils import timezone

from filing.assessment.services import AWAITING
from filing.common.case import CompanyCase
from filing.findings.services import OPEN
from filing.models import Step, VerifierFinding
from fleet.clock import naive
from fleet.errors import RefusedError
from fleet.models import Company, CompanyEngagement, Engagement, PlanStep, PlanVersion, Responsibility, Role, User
from mrv.errors import quoted
from mrv.law import current_law
from mrv.regimes.eu_mrv.deadlines import partial_report_due, year_deadlines
from mrv.times import Period
from reports.submitted import Stage

_ORDER = (Stage.SUBMITTED, Stage.RETURNED, Stage.DRAFT, Stage.VERIFIED)


def report_due(responsibility: Responsibility | None, year: int) -> date | None:
    """When the verified report is. A company report is due with its ships'."""
    law = current_law()
    if responsibility and responsibility.end and responsibility.period(year) != Period.of_year(year):
        return partial_report_due(naive(responsibility.end).date(), law)
    return next((deadline.day for deadline in year_deadlines(year, law)), None)


def _home(company: Company, responsibility: Responsibility | None, year: int) -> str:
    if responsibility is None:
        return reverse("company-report:overview", args=[company.pk, year])
    return filing_home(responsibility, year)


def filing_home(responsibility: Responsibility, year: int) -> str:
    """The address of its report. A company that sold the ship within the year may have a second report in it."""
    if responsibility.period(year) == Period.of_year(year):
        return reverse("filing:overview", args=[responsibility.ship.imo, year])
    return reverse("filing-part:overview", args=[responsibility.ship.imo, year, responsibility.pk])


def engagement_rows(verifier: User) -> list[dict[str, Any]]:
    """Those that wait for the verifier come first."""
    ships = Engagement.objects.filter(verifier=verifier, ended_at=None, responsibility__is_cancelled=False)
    ships = ships.select_related("responsibility__ship", "responsibility__company")
    whole = verifier.company_engagements.filter(ended_at=None).select_related("company")
    reports = [(own.responsibility.company, own.responsibility, own.year) for own in ships]
    reports += [(own.company, None, own.year) for own in whole]  # type: ignore[misc]
    companies, where = {company.pk for company, *_ in reports}, ("company", "responsibility", "year")
    steps = Step.objects.filter(revision__company__in=companies)
    states = {
        tuple(key): (number, state)
        for *key, number, state in steps.values_list(*(f"revision__{name}" for name in (*where, "number")), "stage")
    }
    matters = Counter(VerifierFinding.objects.filter(OPEN, company__in=companies).values_list(*where))
    status = Subquery(PlanStep.objects.filter(version=OuterRef("pk")).order_by("-id").values("status")[:1])
    plans = PlanVersion.objects.filter(responsibility__in=ships.values("responsibility")).annotate(now=status)
    awaiting = dict(plans.filter(now__in=AWAITING).values_list("responsibility", "number"))
    rows = []
    for company, responsibility, year in reports:
        key, ship = (
            (company.pk, responsibility and responsibility.pk, year),
            responsibility and responsibility.known_ship,
        )
        number, state = states.get(key, (None, Stage.DRAFT))
        rows.append(
            {
                "company": company,
                "ship": ship,
                "year": year,
                "is_partial": bool(responsibility and responsibility.period(year) != Period.of_year(year)),
                "state": state,
                "revision": number,
                "open_matters": matters[key],
                "plan_to_assess": awaiting.get(responsibility.pk) if responsibility else None,
                "due": report_due(responsibility, year),
                "url": _home(company, responsibility, year),
                "part": responsibility.pk if responsibility else None,
            }
        )
    return sorted(rows, key=lambda row: (_ORDER.index(row["state"]), -row["year"], str(row["ship"] or row["company"])))


@transaction.atomic
def engage(case: CompanyCase, *, verifier: str) -> CompanyEngagement:
    case.require_office()
    person = User.objects.filter(username=User.normalize_username(verifier), role=Role.VERIFIER, is_active=True).first()
    if person is None:
        message = f"No verifier has the user name {quoted(verifier)}. Your administrator can invite one, under People."
        raise RefusedError(message, "verifier")
    engagement, is_new = case.company.engagements.get_or_create(year=case.year, verifier=person, ended_at=None)
    if is_new:
        subject = f"Engaged {person.username} to verify the company report for {case.year}"
        case.company.activities.create(subject=subject, by=case.user)
    return engagement


@transaction.atomic
def end_engagement(case: CompanyCase, engagement: CompanyEngagement, *, reason: str = "") -> None:
    case.require_office()
    engagement.ended_at = timezone.now()
    engagement.save()
    subject = f"Ended the engagement of {engagement.verifier.username} for the company report for {case.year}"
    case.company.activities.create(subject=subject, reason=reason, by=case.user)

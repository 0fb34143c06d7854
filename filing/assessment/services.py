"""The verifier's assessment of a version of the monitoring plan."""

from dataclasses import replace

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet

from filing.common.case import Case, ship_case
from filing.findings.services import OPEN
from filing.models import VerifierFinding
from fleet.access import Access
from fleet.errors import ConflictError, RefusedError, require_reason
from fleet.models import PlanVersion
from fleet.plan.plans import add_step, visible_version
from mrv.records.settings.versions import STATUS_NAMES
from mrv.times import FIRST_YEAR, LAST_YEAR

AWAITING = ("submitted_to_verifier", "under_revision")


def case_for(access: Access, version: PlanVersion) -> Case | None:
    """A matter belongs to a year: for a plan, the reader's year with that company nearest to the version's start."""
    years = sorted(range(FIRST_YEAR, LAST_YEAR + 1), key=lambda year: abs(year - version.start.year))
    own = (year for year in years if version.responsibility in access.parts_of(year))
    return ship_case(replace(access, part=version.responsibility_id), year) if (year := next(own, None)) else None


def assessors_case(access: Access, version: PlanVersion) -> Case:
    if (case := case_for(access, version)) is None:
        raise PermissionDenied("This version is another company's, so its verifier assesses it.")
    case.require_verifier()
    return case


def plan_matters(access: Access, version: PlanVersion) -> QuerySet[VerifierFinding]:
    """Those raised on it, and those still open on an earlier version by the same company."""
    own = VerifierFinding.objects.filter(
        responsibility__in=access.responsibilities, responsibility=version.responsibility_id
    )
    return own.filter(plan_version=version) | own.filter(OPEN, plan_version__number__lt=version.number)


@transaction.atomic
def assess_plan(access: Access, version: PlanVersion, *, conforms: bool, note: str) -> None:
    assessors_case(access, version)
    ship = access.ship.locked()
    version = visible_version(access, version.number)
    if (status := version.entry.status) not in AWAITING:
        raise ConflictError(f"This version does not await assessment. Its status is “{STATUS_NAMES[status]}”.")
    unresolved = plan_matters(access, version).filter(OPEN, kind=VerifierFinding.Kind.NON_CONFORMITY).count()
    if conforms and unresolved:
        raise RefusedError(f"Non-conformities of the plan are open: {unresolved}. Resolve them first.", "conforms")
    if not conforms and not unresolved:
        raise RefusedError("Raise a non-conformity first, so that the company knows what to revise.", "conforms")
    status = "assessed" if conforms else "under_revision"
    add_step(ship, version, status, who=str(access.user), note=require_reason(note), by=access.user)

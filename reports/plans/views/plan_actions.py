"""What the office does with a plan: fixing a version, its later steps, and copying to a sister ship."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from fleet.access import Access
from fleet.clock import naive, utc_now
from fleet.errors import RefusedError
from fleet.models import PlanVersion
from fleet.plan import plans
from fleet.plan.forms import AuthorityForm, CopyForm, SisterForm, VersionForm
from fleet.web.forms import ReasonForm
from fleet.web.views import Request, form_page, posted, ship_view
from mrv.records.settings.versions import STATUS_NAMES
from reports.plans.copies import copy_plan, preview_copy, sisters
from reports.plans.services import fix_version, withdraw_version
from reports.plans.stored import StoredPlan
from reports.plans.views.plan import place_url


def _usual_start(plan: StoredPlan) -> datetime:
    own, today = plan.access.responsibilities[-1], utc_now().replace(hour=0, minute=0, second=0, microsecond=0)
    since = naive(own.start) + timedelta(seconds=59) if own.start else datetime.min  # the form has no seconds
    if plan.latest is None and (first := plan.access.ship.records.filter(table="log", is_withdrawn=False).first()):
        return max(datetime(min(first.time.year, today.year), 1, 1), since)
    if plan.latest is None or not plans.is_own(plan.access, plan.versions[plan.latest.number]):
        return max(today.replace(month=1, day=1), since)
    # One that the verifier has not accepted is usually being corrected.
    return max(today if plan.latest is plan.accepted else plan.latest.start, since)


@ship_view(Access.require_management)
def fix(request: Request, access: Access) -> HttpResponse:
    plan, imo = StoredPlan(access), access.ship.imo
    tables = ", ".join(dict.fromkeys(own.table for own in plan.unfixed))
    changes = "First version" if plan.latest is None else f"Changed: {tables}. " * bool(tables)
    form = VersionForm(*posted(request), start=_usual_start(plan), changes=changes, version=plan.setup.version)

    def save() -> HttpResponse:
        given = {name: form.cleaned_data[name] for name in ("changes", "needs_assessment")}
        version = fix_version(access, start=form.start(), setup_version=form.cleaned_data["seen"], **given)
        status = STATUS_NAMES[version.entry.status].lower()
        messages.success(request, f"Version {version.number} is fixed. Its status is: {status}.")
        return redirect(version)

    context: dict[str, Any] = {
        "plan": plan,
        "gaps": [(gap, place_url(imo, gap.place)) for gap in plan.gaps],
        "grounds": plan.grounds(),
        "title": "Fix a new version",
        "intro": (
            "The draft becomes a version that never changes. From its start all figures are computed under it. "
            "To correct an earlier version, give that version's start."
        ),
        "submit": "Fix this version",
        "back": reverse("plan", args=[imo]),
    }
    return form_page(request, form, save, "reports/plan_fix.html", access=access, tab="plan", **context)


@ship_view(Access.require_management)
def withdraw(request: Request, access: Access, number: int) -> HttpResponse:
    version, form = plans.visible_version(access, number), ReasonForm(*posted(request))

    def save() -> HttpResponse:
        withdraw_version(access, number, reason=form.cleaned_data["reason"])
        messages.success(request, f"Version {number} is withdrawn.")
        return redirect(version)

    intro = "Its time goes back to the version before, so figures may change. It stays in the revision record."
    context = {"title": f"Withdraw version {number}", "intro": intro, "back": version.get_absolute_url()}
    return form_page(request, form, save, "form_page.html", access=access, tab="plan", submit="Withdraw", **context)


def _authority(
    request: Request, access: Access, number: int, record: Callable[..., PlanVersion], title: str
) -> HttpResponse:
    version = plans.visible_version(access, number)
    steps = (step for own in plans.visible_versions(access) if plans.is_own(access, own) for step in own.entry.steps)
    named = [step.by for step in steps if step.status in ("submitted_to_authority", "approved")]
    form = AuthorityForm(*posted(request), authority=named[-1] if named else "", today=timezone.now().date())

    def save() -> HttpResponse:
        status = record(access, number, **form.cleaned_data).entry.status
        messages.success(request, f"Version {number} is recorded as {STATUS_NAMES[status].lower()}.")
        return redirect(version)

    intro = "This only keeps the record. The plan itself reaches the authority through THETIS-MRV."
    context = {"title": title, "intro": intro, "submit": "Record", "back": version.get_absolute_url()}
    return form_page(request, form, save, "form_page.html", access=access, tab="plan", **context)


@ship_view(Access.require_management)
def submission(request: Request, access: Access, number: int) -> HttpResponse:
    return _authority(request, access, number, plans.record_submission, f"Version {number}: submitted to the authority")


@ship_view(Access.require_management)
def approval(request: Request, access: Access, number: int) -> HttpResponse:
    return _authority(request, access, number, plans.record_approval, f"Version {number}: approved by the authority")


@ship_view(Access.require_management)
def copy(request: Request, access: Access) -> HttpResponse:
    """The query chooses the sister and shows the changes. Only a post makes them."""
    ships = list(sisters(access))
    choice = SisterForm(ships, request.GET if "to" in request.GET else None)
    context: dict[str, Any] = {"access": access, "tab": "plan", "choice": choice, "has_sisters": bool(ships)}
    try:
        preview = preview_copy(access, **choice.cleaned_data) if choice.is_valid() else None
    except RefusedError as error:
        choice.refuse(error)
        preview = None
    if preview is None:
        return render(request, "reports/plan_copy.html", context, status=422 if choice.is_bound else 200)
    form = CopyForm(*posted(request), version=preview.version, sister_version=preview.sister_version)

    def save() -> HttpResponse:
        sister = copy_plan(access, **choice.cleaned_data, **form.cleaned_data)
        messages.success(request, f"The plan of {access.ship} is copied into this ship's working draft.")
        return redirect("plan", sister.imo)

    return form_page(request, form, save, "reports/plan_copy.html", preview=preview, **context)

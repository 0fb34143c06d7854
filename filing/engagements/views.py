"""The verifier's list, assessing a plan, and the company report's verifiers."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from filing.assessment import services as assessment
from filing.common import forms
from filing.common.case import Case, CompanyCase
from filing.common.views import act, case_view
from filing.engagements import services as engagements
from fleet.access import Access
from fleet.plan.plans import visible_version
from fleet.web.forms import ReasonForm
from fleet.web.views import Request, page_of, posted, ship_view


def listing(request: Request) -> HttpResponse:
    context = {"page": page_of(request, engagements.engagement_rows(request.user)), "today": timezone.now().date()}
    return render(request, "filing/engagements.html", context)


@ship_view()
def assess(request: Request, access: Access, number: int) -> HttpResponse:
    version, form = visible_version(access, number), forms.AssessmentForm(*posted(request))
    case = assessment.assessors_case(access, version)

    def save() -> str:
        assessment.assess_plan(access, version, **form.cleaned_data)
        return version.get_absolute_url()

    page = {
        "title": f"Assess version {number} of the plan",
        "tab": "plan",
        "sections": (),
        "back": version.get_absolute_url(),
    }
    return act(request, case, form, save, "The assessment is recorded.", **page)


@case_view(Case.require_office)
def engage(request: Request, case: CompanyCase) -> HttpResponse:
    form = forms.VerifierForm(*posted(request))
    intro = (
        "The verifier reads this report, with each ship's result. For a ship's records, engage them on that ship too."
    )
    page = {"title": "Engage a verifier", "intro": intro, "submit": "Engage"}
    return act(
        request, case, form, lambda: engagements.engage(case, **form.cleaned_data), "The verifier is engaged.", **page
    )


@case_view(Case.require_office)
def end_engagement(request: Request, case: CompanyCase, pk: int) -> HttpResponse:
    engagement, form = get_object_or_404(case.engagements(), pk=pk), ReasonForm(*posted(request))
    page = {
        "title": "End the engagement",
        "intro": f"{engagement.verifier} will no longer see this report.",
        "submit": "End it",
    }
    done = "The engagement is ended."
    return act(
        request, case, form, lambda: engagements.end_engagement(case, engagement, **form.cleaned_data), done, **page
    )

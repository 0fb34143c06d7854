"""The page on which a verifier assesses a monitoring plan."""

from django.http import HttpResponse

from filing.assessment import services
from filing.assessment.forms import AssessmentForm
from filing.common.views import case_form_page
from fleet.access import Access
from fleet.plan.versions import visible_version
from fleet.web.views import Request, posted, ship_view


@ship_view()
def assess(request: Request, access: Access, number: int) -> HttpResponse:
    version = visible_version(access, number)
    case = services.require_assessor(access, version)
    form = AssessmentForm(*posted(request))

    def save() -> str:
        services.assess_plan(access, version, **form.cleaned_data)
        return version.get_absolute_url()

    return case_form_page(
        request,
        case,
        form,
        save,
        title=f"Assess version {number} of the plan",
        success="The assessment is saved.",
        tab="plan",
        sections=(),
        back=version.get_absolute_url(),
    )

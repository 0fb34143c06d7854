"""The pages of the verifier's sample."""

from django.http import HttpResponse

from filing.common.case import Case
from filing.common.views import case_form_page, case_page, case_view
from filing.sample import services
from filing.sample.forms import TickForm
from filing.sample.voyage import voyage_context
from fleet.web.views import Request, posted, query
from mrv.verification.sample import RISK_WEIGHTS
from mrv.wording import METHODS

_SECTION = "sample/"


@case_view(Case.require_verifier)
def voyage_list(request: Request, case: Case) -> HttpResponse:
    sample, size_text = services.sample_of(case), query(request, "size")
    size = 0
    if size_text.isdecimal() and len(size_text) < 6:
        size = min(int(size_text), len(sample.drawn))
    return case_page(
        request,
        case,
        "filing/sample.html",
        title="Sample of voyages",
        section=_SECTION,
        sample=sample,
        size=size or sample.usual_size,
        rows=sample.of_size(size),
        risks=RISK_WEIGHTS.items(),
    )


@case_view(Case.require_verifier)
def voyage(request: Request, case: Case, number: int) -> HttpResponse:
    sample = services.sample_of(case)
    sampled = sample.find(number)
    form = TickForm(*posted(request), initial={"revision": sample.revision.number})

    def save() -> str:
        services.tick(case, number, **form.cleaned_data)
        unticked = [other for other in sample.of_size() if other.tick is None and other is not sampled]
        if unticked and form.cleaned_data["is_agreed"]:
            return f"{case.home}{_SECTION}{unticked[0].voyage.number}/"
        return f"{case.home}{_SECTION}"

    return case_form_page(
        request,
        case,
        form,
        save,
        title=f"Voyage {number}",
        success=f"Your result for voyage {number} is saved.",
        template="filing/voyage.html",
        section=_SECTION,
        sampled=sampled,
        ledger_url=case.report_page("leg", "voyage", number, revision=str(sample.revision.number)),
        methods=METHODS,
        **voyage_context(sample, sampled.voyage),
    )

"""The verifier's own pages: the desk, the sample, and the cross-checks."""

from typing import Any

from django.http import HttpResponse

from filing.common import forms
from filing.common.case import Case
from filing.common.views import act, case_view, show
from filing.desk.services import LATE_AFTER, Desk, upload_cross_check
from filing.models import CrossCheck
from filing.sample import services as sampling
from fleet.web.views import Request, page_of, posted, query
from mrv.verification.sample import RISK_WEIGHTS
from mrv.wording import METHODS
from reports.annual.views.base import Year

_FINDINGS_SHOWN = 25


@case_view(Case.require_verifier)
def desk(request: Request, case: Case) -> HttpResponse:
    own = Desk(case)
    year, modelled = Year(case.ship_access, own.shown), own.modelled()
    page = page_of(request, own.findings(), _FINDINGS_SHOWN)
    context = {
        "revision": own.shown.revision,
        "page": page,
        "findings": year.linked(list(page)),
        "decisions": own.decisions(),
        "stays_url": year.url("stays"),
        "estimates": own.figures["estimates"],
        "gaps": [leg | {"url": year.url("leg", leg["kind"], leg["number"])} for leg in own.gaps()],
        "corrections": own.late_corrections(),
        "late_after_days": LATE_AFTER.days,
        "balances": own.balances(),
        "modelled": list(zip(modelled["fitted"], modelled["unfitted"], strict=True)),
        "compared": own.years(),
        "last_years_gaps": own.last_years_gaps(),
    }
    return show(request, case, "desk", "desk/", "Desk", **context)


@case_view(Case.require_verifier)
def sample(request: Request, case: Case) -> HttpResponse:
    own, asked = sampling.sample_of(case), query(request, "size")
    size = min(int(asked), len(own.drawn)) if asked.isdecimal() and len(asked) < 6 else 0
    context = {"sample": own, "size": size or own.usual_size, "rows": own.of_size(size), "risks": RISK_WEIGHTS.items()}
    return show(request, case, "sample", "sample/", "Sample of voyages", **context)


@case_view(Case.require_verifier)
def voyage(request: Request, case: Case, number: int) -> HttpResponse:
    own = sampling.sample_of(case)
    found, form = own.find(number), forms.TickForm(*posted(request), revision=own.revision.number)

    def save() -> str:
        sampling.tick(case, number, **form.cleaned_data)
        waiting = [other for other in own.of_size() if other.tick is None and other is not found]
        return f"{case.home}sample/" + (
            f"{waiting[0].voyage.number}/" if waiting and form.cleaned_data["is_agreed"] else ""
        )

    page = {
        "title": f"Voyage {number}",
        "template": "voyage",
        "section": "sample/",
        "sampled": found,
        "methods": METHODS,
    }
    page |= own.opened(found.voyage) | {"revision": own.revision}
    return act(request, case, form, save, f"Voyage {number} is ticked off.", **page)


def _cross_check(request: Request, case: Case, kind: str, page: str, title: str, result: Any) -> HttpResponse:
    form = forms.FileForm(*posted(request))

    def save() -> str:
        file = form.cleaned_data["file"]
        upload_cross_check(case, kind, name=file.name, content=file.read())
        return request.path

    context = {"title": title, "template": page, "section": f"{page}/", "upload": Desk(case).upload(kind)}
    return act(request, case, form, save, "The file is read.", result=result, **context)


@case_view(Case.require_verifier)
def tracking(request: Request, case: Case) -> HttpResponse:
    return _cross_check(request, case, CrossCheck.Kind.TRACK, "tracking", "Against ship tracking", Desk(case).tracking)


@case_view(Case.require_verifier)
def peers(request: Request, case: Case) -> HttpResponse:
    return _cross_check(
        request, case, CrossCheck.Kind.PUBLICATION, "peers", "Among ships of its type", Desk(case).peers
    )

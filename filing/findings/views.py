"""What the verifier has raised, and each thread."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from filing.common import forms
from filing.common.case import Case
from filing.common.views import act, case_view, show
from filing.findings import services as matters
from filing.models import VerifierFinding
from fleet.plan.plans import visible_version
from fleet.web.views import Request, posted, query
from voyages.store.calculation import find_record


@case_view()
def listing(request: Request, case: Case) -> HttpResponse:
    material = matters.material_matters(case)
    found = sorted(matters.matters_of(case), key=lambda matter: matter.state != VerifierFinding.State.OPEN)
    rows = [{"matter": own, "size": matters.size_words(own), "is_material": own in material} for own in found]
    context = {"rows": rows, "weights": matters.materiality(case), "today": timezone.now().date()}
    return show(request, case, "matters", "matters/", "Matters raised by the verifier", **context)


def _about(request: Request, case: Case) -> dict[str, Any]:
    finders: dict[str, Any] = {"record": find_record, "plan_version": visible_version}
    numbers = {name: query(request, name) for name in finders}
    return {
        name: finders[name](case.ship_access, int(n)) for name, n in numbers.items() if n.isdecimal() and len(n) < 16
    }


@case_view(Case.require_verifier)
def new(request: Request, case: Case) -> HttpResponse:
    about = _about(request, case)
    totals = [] if "plan_version" in about else matters.totals_of(case)
    form = forms.MatterForm(*posted(request), totals=totals, initial={"title": query(request, "title")[:200]})

    def save() -> str:
        return f"{case.home}matters/{matters.raise_matter(case, **form.values(), **about).pk}/"

    record, version = about.get("record"), about.get("plan_version")
    intro = (
        f"About: {record.place.label}." if record else f"About version {version.number} of the plan." if version else ""
    )
    page = {"title": "Raise a matter", "intro": intro, "section": "matters/", "submit": "Raise it"}
    return act(request, case, form, save, "The matter is raised.", **page)


@case_view()
def thread(request: Request, case: Case, pk: int) -> HttpResponse:
    matter = get_object_or_404(matters.matters_of(case), pk=pk)
    if request.method == "POST":
        case.require_party()
    form = forms.PostForm(*posted(request), matter=matter, is_verifier=case.is_verifier)

    def save() -> str:
        matters.post(case, matter, **form.values())
        return request.path

    page = {
        "title": matter.title,
        "template": "matter",
        "section": "matters/",
        "matter": matter,
        "size": matters.size_words(matter),
        "is_material": matter in matters.material_matters(case),
        "posts": matter.posts.select_related("by"),
    }
    return act(request, case, form, save, "Your message is posted.", **page)

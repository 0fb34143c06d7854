"""Writing procedures: for the whole company, and for one ship."""

from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse

from fleet.access import Access, require_office
from fleet.models import Company
from fleet.plan import procedures
from fleet.plan.forms import ProcedureForm
from fleet.web.forms import ReasonForm
from fleet.web.views import Request, form_page, posted, query, ship_view, way_back
from mrv.plan.texts import LABELS, Topic, company_topics, topics
from reports.plans.stored import StoredPlan

_HISTORY_SHOWN = 20


def _topic(key: str, known: Mapping[str, Topic]) -> Topic:
    if key not in known:
        raise Http404
    return known[key]


def _company(request: Request) -> Company:
    require_office(request.user)
    assert request.user.company
    return request.user.company


def _intro(topic: Topic, is_written: bool) -> str:
    words = ["This is a starting text. Change it to say how you really work."] * bool(topic.start and not is_written)
    words.append("Write N/A where nothing applies.")
    return " ".join(words + ["This table is optional: empty every field to leave it out."] * topic.voluntary)


def company_list(request: Request) -> HttpResponse:
    company = _company(request)
    own, differing = procedures.company_procedures(company), procedures.ships_with_their_own(company)
    rows = [(topic, topic.written(own), differing[key]) for key, topic in company_topics().items()]
    return render(request, "reports/procedures.html", {"title": "The company's procedures", "rows": rows})


def company_procedure(request: Request, key: str) -> HttpResponse:
    company, topic = _company(request), _topic(key, company_topics())
    written = topic.written(procedures.company_procedures(company))
    differing = procedures.ships_with_their_own(company)[key]
    version, back = procedures.procedures_version(company), way_back(request, reverse("company-procedures"))
    text = written or topic.starting_text()
    form = ProcedureForm(topic, text, *posted(request), version=version, may_replace=bool(differing))

    def save() -> HttpResponse:
        given = {name: form.cleaned_data[name] for name in ("replace_own", "reason") if name in form.fields}
        seen = form.cleaned_data["seen"]
        count = len(procedures.change_company_procedures(form.changes(), **given, version=seen, by=request.user))
        messages.success(request, f"{topic.table} is saved. The draft of {count} ship{pluralize(count)} has changed.")
        return redirect(back)

    history = company.activities.filter(subject=procedures.history_subject(topic)).select_related("by")
    context: dict[str, Any] = {
        "title": f"{topic.table} {topic.subject}, for all ships",
        "intro": f"{_intro(topic, bool(written))} Each ship takes every field that it has not adapted.",
        "topic": topic,
        "differing": differing,
        "history": history[:_HISTORY_SHOWN],
    }
    return form_page(request, form, save, "reports/procedure.html", back=back, **context)


@ship_view(Access.require_management)
def ship_procedure(request: Request, access: Access, key: str) -> HttpResponse:
    topic, draft = _topic(key, topics()), (plan := StoredPlan(access)).draft
    usual, own = procedures.company_procedures(_company(request)), draft.ship.procedures
    written = topic.written(own) or topic.written(usual)
    text = written or topic.starting_text(draft.traits)
    form = ProcedureForm(topic, text, *posted(request), version=plan.setup.version)
    form.focus(query(request, "field"))
    back = way_back(request, reverse("plan", args=[access.ship.imo]))

    def save() -> HttpResponse:
        given = {"version": form.cleaned_data["seen"], "reason": form.cleaned_data["reason"]}
        procedures.change_ship_procedures(access, form.changes(), traits=draft.traits, **given)
        messages.success(request, f"{topic.table} is saved in the working draft.")
        return redirect(back)

    adapted = procedures.adapted_fields(topic, own, usual)
    context: dict[str, Any] = {
        "title": f"{topic.table} {topic.subject}",
        "intro": _intro(topic, bool(written)),
        "topic": topic,
        "has_company_text": bool(topic.written(usual)),
        "adapted": [(LABELS[name], getattr(getattr(usual, key), name)) for name in adapted],
    }
    return form_page(request, form, save, "reports/procedure.html", access=access, tab="plan", back=back, **context)


@ship_view(Access.require_management)
def restore(request: Request, access: Access, key: str) -> HttpResponse:
    topic, imo = _topic(key, topics()), access.ship.imo
    form = ReasonForm(*posted(request), version=access.ship.setup.version)

    def save() -> HttpResponse:
        procedures.restore_company_text(access, key, **form.cleaned_data)
        messages.success(request, f"{topic.table} has the company's text again.")
        return redirect("plan", imo)

    context: dict[str, Any] = {
        "title": f"{topic.table} {topic.subject}",
        "intro": "The ship's own wording is replaced by the company's. The set-up's history keeps it.",
        "submit": "Go back to the company's text",
        "back": reverse("plan-procedure", args=[imo, key]),
    }
    return form_page(request, form, save, access=access, tab="plan", **context)

"""Explaining a finding."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from fleet.access import Access
from fleet.errors import ConflictError
from fleet.web.error_pages import blocked
from fleet.web.forms import Form, reason_field, version_field
from fleet.web.views import Request, form_page, posted, ship_view, way_back
from mrv.explanations import Explanations
from mrv.records.schema import EXPLANATIONS
from reports.annual.views.base import Year, with_report
from reports.frozen import DRAFT
from voyages.models import RecordVersion
from voyages.records import explanations, services

_ORIGIN = "form: explanation"


class ExplanationForm(Form):
    explanation = forms.CharField(
        label="Explanation",
        max_length=explanations.LONGEST_TEXT,
        help_text="The verifier reads this, with your name and the time. It counts until the reported value changes.",
        widget=forms.Textarea({"rows": 3, "class": "wide", "autofocus": True}),
    )

    def __init__(self, existing: RecordVersion | None, *args: Any) -> None:
        super().__init__(*args, initial={"explanation": existing.cells["Explanation"] if existing else ""})
        if existing:
            self.add("reason", reason_field("Reason for the change"))
            self.add("seen", version_field(existing.pk))


@ship_view()
def explain(request: Request, access: Access, year: int, key: str) -> HttpResponse:
    access.require_entry(EXPLANATIONS.name)
    return with_report(request, access, year, "report", lambda draft: _explain(request, draft, key), DRAFT)


def _explain(request: Request, year: Year, key: str) -> HttpResponse:
    access, report = year.access, year.report
    findings = year.linked(explanations.findings_named(report, key))
    if not findings:
        return blocked(request, 409, "There is nothing to explain", explanations.GONE)
    existing = findings[0].explained
    if request.method == "POST" and "seen" not in request.POST:
        # The form was opened before someone else explained the finding, and must not overwrite their text.
        existing = None
    form = ExplanationForm(existing, *posted(request))
    back = way_back(request, reverse("findings", args=[access.ship.imo, report.year]))

    def save() -> HttpResponse:
        values = form.cleaned_data
        text = "\n".join(values["explanation"].splitlines())
        if existing and existing.pk == values["seen"]:
            change = {"version": existing.version, "reason": values["reason"], "origin": _ORIGIN}
            services.correct(access, existing.record, {"Explanation": text}, **change)
        elif "seen" in request.POST:
            raise ConflictError("After you opened this explanation, someone changed or withdrew it.")
        else:
            explanations.explain(access, report, key, text, origin=_ORIGIN)
        messages.success(request, "The explanation is saved.")
        return redirect(back)

    context = {
        "access": access,
        "tab": "report",
        "year": report.year,
        "title": "Change the explanation" if existing else "Explain a finding",
        "findings": findings,
        "existing": existing,
        "others": Explanations(report.ledger.records, report.year).for_other_values(findings[0].finding),
        "back": back,
    }
    return form_page(request, form, save, "reports/annual/explain.html", **context)

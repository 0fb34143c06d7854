"""The inbox, and explaining one of its findings."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count, Sum
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from fleet.access import Access
from fleet.errors import ConflictError
from fleet.models import Ship
from fleet.web.error_pages import blocked
from fleet.web.forms import Form, reason_field, version_field
from fleet.web.views import Request, form_page, page_of, posted, query, ship_view, way_back
from mrv.doubt.questions import Level
from mrv.explanations import Explanations
from mrv.records.schema import EXPLANATIONS
from reports.annual.views.base import Year, with_report
from reports.cache.findings import STATES, alarms_of, as_line
from reports.cache.rows import fleet_rows, fleet_years
from reports.frozen import DRAFT
from reports.results import renew_results, store_result
from voyages.models import RecordVersion
from voyages.records import explanations, services

_ORIGIN = "form: explanation"


def inbox(request: Request) -> HttpResponse:
    user, years = request.user, fleet_years(request.user)
    year = next((year for year in years if str(year) == query(request, "year")), years[0])
    rows = fleet_rows(user, year)
    # Whoever comes back from correcting or explaining should find the list ready.
    if len(due := rows.filter(is_current=False)[:2]) == 1:
        store_result(due[0], year)
    job, ships = renew_results(user, year), list(rows)
    imo = next((row.ship.imo for row in ships if str(row.ship.imo) == query(request, "ship")), None)
    state, check = query(request, "state") if query(request, "state") in STATES else "open", query(request, "check")
    checks = alarms_of(rows, year, imo=imo, state=state).order_by().values_list("check_name").annotate(Count("pk"))
    found = alarms_of(rows, year, imo=imo, check=check, state=state)
    page, shown = page_of(request, found), [row for row in ships if imo in (None, row.ship.imo)]
    context = {
        "year": year,
        "years": years,
        "job": job,
        "ships": [row.known_ship for row in ships],
        "due": [row.known_ship for row in shown if not row.is_current],
        "in_doubt": _ships_in_doubt(shown),
        "unreported": [row.known_ship for row in shown if row.obstacle],
        "checks": sorted((({check: 0} if check else {}) | dict(checks)).items()),
        "states": STATES.items(),
        "chosen": {"imo": imo, "check": check, "state": state},
        "at_stake_t": found.aggregate(total=Sum("at_stake_t"))["total"],
        "page": page,
        "findings": [as_line(alarm) for alarm in page],
    }
    return render(request, "reports/inbox.html", context)


def _ships_in_doubt(rows: list[Any]) -> list[tuple[Ship, bool]]:
    """Those with open questions, each with whether a figure is unusable. Such ships come first."""
    ships = []
    for row in rows:
        levels = set((row.standings or {}).values())
        if levels - {Level.SOUND} and not row.obstacle:
            ships.append((row.known_ship, Level.UNUSABLE in levels))
    return sorted(ships, key=lambda ship: not ship[1])


class ExplanationForm(Form):
    explanation = forms.CharField(
        label="Explanation",
        max_length=explanations.LONGEST_TEXT,
        help_text="The verifier reads this, with your name and the time. It lapses if the reported value changes.",
        widget=forms.Textarea({"rows": 3, "class": "wide", "autofocus": True}),
    )

    def __init__(self, standing: RecordVersion | None, *args: Any) -> None:
        super().__init__(*args, initial={"explanation": standing.cells["Explanation"] if standing else ""})
        if standing:
            self.add("reason", reason_field("Reason for the change"))
            self.add("seen", version_field(standing.pk))


@ship_view()
def explain(request: Request, access: Access, year: int, key: str) -> HttpResponse:
    access.require_entry(EXPLANATIONS.name)
    return with_report(request, access, year, "report", lambda own: _explain(request, own, key), DRAFT)


def _explain(request: Request, year: Year, key: str) -> HttpResponse:
    access, report = year.access, year.report
    if not (lines := year.linked(explanations.findings_named(report, key))):
        return blocked(request, 409, "There is nothing to explain", explanations.GONE)
    # A form that was opened before someone else explained the finding must not overwrite them.
    standing = lines[0].explained if request.method != "POST" or "seen" in request.POST else None
    form = ExplanationForm(standing, *posted(request))
    back = way_back(request, reverse("findings", args=[access.ship.imo, report.year]))

    def save() -> HttpResponse:
        given = form.cleaned_data
        text = "\n".join(given["explanation"].splitlines())
        if standing and standing.pk == given["seen"]:
            why = {"version": standing.version, "reason": given["reason"], "origin": _ORIGIN}
            services.correct(access, standing.record, {"Explanation": text}, **why)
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
        "title": "Change the explanation" if standing else "Explain a finding",
        "findings": lines,
        "standing": standing,
        "others": Explanations(report.ledger.records, report.year).for_other_values(lines[0].finding),
        "back": back,
    }
    return form_page(request, form, save, "reports/explain.html", **context)

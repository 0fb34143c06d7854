"""The list of studies, and the one page that serves each."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import render

from fleet.access import Access
from fleet.errors import RefusedError
from fleet.forms.base import Form
from fleet.views.base import Request, ship_view
from mrv.studies.assumptions import Assumption, declared, written
from mrv.studies.catalogue import STUDIES
from mrv.studies.study import Result, Study
from mrv.wording import words
from reports.documents.charts.studies import drawn
from reports.documents.downloads import as_download
from reports.documents.emissions.output import MEDIA_TYPES
from reports.documents.study import study_workbook
from reports.documents.tables import block_table
from reports.studies import services


def _field(own: Assumption, default: str) -> forms.Field:
    """An empty field has its default, which goes on following the ship and the other fields."""
    widget: forms.Widget = forms.TextInput({"placeholder": default, "autocomplete": "off"})
    if own.row:
        header = ",".join(column.key for column in declared(own.row))
        widget = forms.Textarea({"rows": 5, "placeholder": own.default or header, "spellcheck": "false", "wrap": "off"})
    elif own.choices:
        names = [(name, words(name)) for name in own.choices]
        widget = forms.Select(choices=[("", f"Default: {dict(names).get(default, '')}".rstrip(": ")), *names])
    hints = (own.source, "CSV, or cells from a spreadsheet" * bool(own.row), "" if own.choices else own.allowed)
    return forms.CharField(label=own.label, required=False, widget=widget, help_text=". ".join(filter(None, hints)))


def _form(access: Access, study: Study[Any], given: Mapping[str, str]) -> Form:
    usual = {own.assumption.key: written(own.value) for own in services.defaults(access, study, given)}
    form = Form(given)
    for own in study.assumptions:
        if not form.groups or own.group != form.groups[-1].title:
            form.begin(own.group, folded=len(form.groups) >= study.open_groups)
        form.add(own.key, _field(own, "" if own.key in given else usual.get(own.key, "")))
    return form


def _shown(result: Result) -> dict[str, Any]:
    answer = result.answer
    return {
        "result": result,
        "warnings": list(dict.fromkeys(answer.warnings)),
        "charts": [drawn(chart) for chart in answer.charts],
        "tables": [block_table(own.block()) for own in answer.tables if not own.is_long],
    }


def _shared(access: Access) -> dict[str, Any]:
    # A template would call a study, so it gets their fields.
    return {"access": access, "tab": "studies", "studies": [vars(s) for s in STUDIES if s.suits(access.ship.type)]}


@ship_view(services.require_studies)
def studies(request: Request, access: Access) -> HttpResponse:
    return render(request, "reports/studies.html", _shared(access))


@ship_view(services.require_studies)
def study(request: Request, access: Access, key: str, is_download: bool = False) -> HttpResponse:
    """It saves nothing. A form with a table is posted only because an address would be too short for it."""
    if (own := next((each for each in STUDIES if each.key == key), None)) is None:
        raise Http404
    sent = request.POST if request.method == "POST" else request.GET
    given = {each.key: text for each in own.assumptions if (text := sent.get(each.key, "").replace("\0", "").strip())}
    form, status = _form(access, own, given), 200
    context = _shared(access) | {"study": vars(own), "form": form}
    try:
        result = services.run(access, own, given)
    except RefusedError as error:
        form.refuse(error)
        if not form.non_field_errors():
            form.add_error(None, "The study was not run. See the fields marked below.")
        status = 422
    else:
        if is_download:
            name = services.file_name(access, own)
            return as_download(request, lambda _: (study_workbook(result), name, MEDIA_TYPES["xlsx"]))
        context |= _shown(result)
    is_posted = any(each.row for each in own.assumptions)
    return render(request, "reports/study.html", context | {"is_posted": is_posted}, status=status)

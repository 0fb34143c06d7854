"""The EU ETS statement for a voyage or a charter period."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import render

from fleet.access import Access, require_office
from fleet.clock import naive
from fleet.errors import RefusedError
from fleet.templatetags import leg_name
from fleet.web import typed
from fleet.web.forms import Form
from fleet.web.views import Request, ship_view
from mrv.regimes.eu_ets.statement import Statement
from mrv.times import spoken, stamp
from reports.annual.drilldown import Row
from reports.annual.views.ship import asked_year
from reports.cache.rows import ship_years
from reports.documents.downloads import as_download
from reports.documents.formats import MEDIA_TYPES
from reports.documents.standings import VERDICTS
from reports.documents.statement import (
    STAYS,
    TITLE,
    file_name,
    render_statement,
    standing_of_statement,
    statement_words,
)
from reports.documents.tables import block_table
from reports.statements.services import ship_statement, voyages_in


class _Time(forms.DateTimeField):
    widget = forms.DateTimeInput({"type": "datetime-local"})

    def clean(self, value: Any) -> datetime | None:
        return (time := super().clean(value)) and naive(time)


class StatementForm(Form):
    def __init__(self, data: Any, voyages: list[Row]) -> None:
        super().__init__(data)
        listed = [(stamp(row["start"]), f"{spoken(row['start'])}: {leg_name(row)}") for row in reversed(voyages)]
        choice = forms.Select({"class": "double"}, [("", "None: a period"), *listed])
        self.begin("")
        self.add("price_eur_t", typed.TypedField(typed.number, label="Price of an allowance (EUR)", required=True))
        self.begin("A voyage")
        self.add("voyage", _Time(label="Voyage", required=False, widget=choice))
        self.add("stays", forms.ChoiceField(label="With the port stays", choices=STAYS, required=False))
        self.begin("Or a charter period")
        self.add("start", _Time(label="From (UTC)", required=False))
        self.add("end", _Time(label="Until (UTC)", required=False))

    def statement(self, access: Access) -> Statement | None:
        if not self.is_valid():
            return None
        asked = {name: value for name, value in self.cleaned_data.items() if value}
        try:
            return ship_statement(access, Decimal(asked.pop("price_eur_t")), **asked)
        except RefusedError as error:
            self.refuse(error)
            return None


@ship_view(lambda access: require_office(access.user))
def statement(request: Request, access: Access, suffix: str = "") -> HttpResponse:
    if suffix not in ("", *MEDIA_TYPES):
        raise Http404
    year = asked_year(request, access)
    form = StatementForm(request.GET if suffix or "price_eur_t" in request.GET else None, voyages_in(access, year))
    found = form.statement(access)
    if found and suffix:
        name, media_type = file_name(found, suffix), MEDIA_TYPES[suffix]
        return as_download(request, lambda warn: (render_statement(found, suffix, warn), name, media_type))
    context = {
        "access": access,
        "tab": "report",
        "title": TITLE,
        "year": year,
        "years": ship_years(access),
        "form": form,
        "words": found and statement_words(found),
        "tables": found and [block_table(block) for block in found.blocks],
    }
    if found:
        standing = standing_of_statement(found)
        context |= {"standing": standing, "verdict": VERDICTS[standing.level]}
    return render(request, "reports/statement.html", context, status=422 if form.errors else 200)

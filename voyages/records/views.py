"""Records: their lists, and each with its history and attachments."""

from datetime import datetime, timedelta
from itertools import pairwise

from django.contrib import messages
from django.db.models import Count, Q, TextField
from django.db.models.functions import Cast
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from fleet.access import Access
from fleet.clock import aware
from fleet.web.forms import ReasonForm
from fleet.web.views import Request, file_response, form_page, page_of, posted, query, ship_view
from mrv.records.labels import record_title
from mrv.records.notation import cells
from voyages.imports.summary import changed_cells
from voyages.models import TABLE_NAMES, Attachment
from voyages.records import attachments, listing
from voyages.records.forms import AttachmentForm
from voyages.store.calculation import find_record
from voyages.store.findings import lines_on
from voyages.store.visibility import company_attachments, visible_records

_STATES = {"": Q(is_withdrawn=False), "corrected": Q(version__gt=1), "withdrawn": Q(is_withdrawn=True)}


@ship_view()
def record_list(request: Request, access: Access) -> HttpResponse:
    visible = visible_records(access)
    table = query(request, "table") if query(request, "table") in TABLE_NAMES else "log"
    found = visible.filter(_STATES.get(query(request, "state"), _STATES[""]), table=table)
    for name, lookup, days in (("from", "time__gte", 0), ("until", "time__lt", 1)):
        try:
            if text := query(request, name):
                found = found.filter(
                    **{lookup: aware(datetime.combine(cells.day(text), datetime.min.time())) + timedelta(days)}
                )
        except ValueError as error:
            messages.error(request, f"The date under “{name}” {error} It is not applied.")
    if words := query(request, "q"):
        # SQLite keeps the letters beyond ASCII as JSON's escapes, which have no letter case.
        matches = Q(text__icontains=words)
        for spelling in {words, words.lower(), words.upper(), words.title()}:
            matches |= Q(text__icontains=ascii(spelling)[1:-1].replace("\\x", "\\u00"))
        found = found.alias(text=Cast("cells", TextField())).filter(matches)
    papers = company_attachments(access.responsibilities[-1]).filter(withdrawn_at=None)
    page = page_of(
        request, found.annotate(papers=Count("attachments", Q(attachments__in=papers))).order_by("-time", "-id")
    )
    counts = dict(visible.order_by().values_list("table").annotate(count=Count("id", filter=_STATES[""])))
    columns = listing.COLUMNS[table]
    context = {
        "access": access,
        "tab": "records",
        "table": table,
        "title": TABLE_NAMES[table],
        "tables": [
            (name, title, counts.get(name, 0))
            for name, title in TABLE_NAMES.items()
            if name in (*counts, table, "log", "bunkers")
            or (name == "schedule" and access.setups().latest("version").settings.plan.per_voyage_exemption)
        ],
        "may_write": access.may_write(table),
        "is_filtered": table in counts,
        "heads": columns,
        "page": page,
        "rows": [
            (record, [(listing.cell_text(record.cells, column), is_number) for _, column, is_number in columns])
            for record in page
        ],
    }
    return render(request, "voyages/records.html", context)


@ship_view()
def record(request: Request, access: Access, pk: int) -> HttpResponse:
    own = find_record(access, pk)
    form = AttachmentForm(*posted(request))
    if form.is_bound:
        access.require_entry(own.table)
    versions = list(own.shown_versions)
    beside = visible_records(access).filter(time=own.time, is_withdrawn=False).exclude(pk=own.pk)
    context = {
        "access": access,
        "tab": "records",
        "record": own,
        "title": record_title(own.table, own.cells),
        "cells": listing.in_order(own, own.cells),
        "history": [
            {
                "version": version,
                "changes": changed_cells(before.cells, version.cells) if before else [],
                "is_restored": before and before.is_withdrawn,
            }
            for before, version in pairwise([None, *versions])
            if version
        ][::-1],
        "attachments": own.shown_attachments,
        "beside": [listing.summarised(other) for other in beside[:30]],
        "findings": lines_on(access, own),
        "may_write": access.may_write(own.table) and bool(versions),
    }

    def save() -> HttpResponse:
        file = form.cleaned_data["file"]
        attachments.attach(access, own, kind=form.cleaned_data["kind"], name=file.name, content=file.read())
        messages.success(request, "The file is attached.")
        return redirect(own)

    return form_page(request, form, save, "voyages/record.html", **context)


def _attachment(access: Access, pk: int) -> Attachment:
    found = get_object_or_404(Attachment, record__ship=access.ship, pk=pk)
    return get_object_or_404(find_record(access, found.record_id).shown_attachments, pk=pk)


@ship_view()
def attachment(request: Request, access: Access, pk: int) -> FileResponse:
    own = _attachment(access, pk)
    return file_response(own.digest, own.name)


@ship_view(Access.require_entry)
def withdraw_attachment(request: Request, access: Access, pk: int) -> HttpResponse:
    own, form = _attachment(access, pk), ReasonForm(*posted(request))

    def save() -> HttpResponse:
        attachments.withdraw_attachment(access, own, reason=form.cleaned_data["reason"])
        messages.success(request, "The attachment is withdrawn.")
        return redirect(own.record)

    page = {"title": f"Withdraw {own.name}", "intro": "It stays readable, marked as withdrawn.", "submit": "Withdraw"}
    return form_page(request, form, save, access=access, tab="records", back=own.record.get_absolute_url(), **page)

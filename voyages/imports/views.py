"""A ship's files: uploading them with a preview, and getting them back."""

from datetime import datetime
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from fleet.access import Access, access_to, require_office
from fleet.web.forms import Form, reason_field
from fleet.web.views import Request, form_page, posted, ship_view
from mrv.records.formats.file_names import MAPPINGS_FILE
from mrv.records.labels import record_title
from voyages.imports.mapping_forms import DATES, DECIMALS, format_field
from voyages.imports.summary import OUTCOMES
from voyages.imports.uploads import confirm_upload, read_again, ready_parts, start_upload, visible_uploads
from voyages.models import TABLE_NAMES
from voyages.records.listing import summary_of

_UPLOADS_SHOWN = 15
_LISTS = {
    "changed": "Changed. The old values are kept in each record's history",
    "withdrawn": "Withdrawn, as the files lack them",
    "missing": "Stored for the same days but not in the files. They stay",
    "kept": "Older than the stored records, which were corrected or withdrawn since. Those stay as they are",
    "added": "Added",
}


class ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class ManyFilesField(forms.FileField):
    widget = ManyFilesInput({"class": "wide"})

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(file, initial) for file in data or [None]]


class UploadForm(Form):
    files = ManyFilesField(  # type: ignore[assignment]
        label="Files",
        help_text="OVD files, the ship's workbook or your own sheets: as CSV, text, Excel or ODS, loose or in a ZIP.",
    )
    withdraw_missing = forms.BooleanField(
        label="Withdraw stored records of the same days that the files lack",
        required=False,
        widget=forms.CheckboxInput({"class": "wide"}),
    )
    restore_older = forms.BooleanField(
        label="Go back to the files' values, even where they were corrected since",
        required=False,
        widget=forms.CheckboxInput({"class": "wide"}),
    )


class FormatsForm(Form):
    dates = format_field("Dates", DATES)
    decimal = format_field("Decimal mark", DECIMALS)


class ConfirmationForm(Form):
    reason = reason_field(required=False, help_text="Kept with each record that changes.")


def _upload_page(request: Request, access: Access | None) -> HttpResponse:
    form = UploadForm(*posted(request))

    def save() -> HttpResponse:
        files = ((file.name, file.read()) for file in form.cleaned_data["files"])
        options = {name: form.cleaned_data[name] for name in ("withdraw_missing", "restore_older")}
        return redirect(start_upload(files, access=access, by=request.user, **options)[1])

    uploads = visible_uploads(request.user).defer("preview")
    uploads = uploads.filter(ship=access.ship) if access else uploads.filter(whole=None)
    return form_page(
        request, form, save, "voyages/files.html", access=access, tab="files", uploads=uploads[:_UPLOADS_SHOWN]
    )


def new_upload(request: Request) -> HttpResponse:
    require_office(request.user)
    return _upload_page(request, None)


@ship_view(Access.require_management)
def ship_files(request: Request, access: Access) -> HttpResponse:
    return _upload_page(request, access)


def _line(line: dict[str, Any]) -> dict[str, Any]:
    cells = {name: after or before for name, before, after in line["cells"]}
    at = line["time"] and datetime.fromisoformat(line["time"])
    return line | {"at": at, "text": f"{record_title(line['table'], cells)} · {summary_of(cells)}"}


def _totals(preview: Any) -> dict[str, int]:
    counts = preview["counts"].values() if preview else ()
    return {outcome: sum(own[outcome] for own in counts) for outcome in OUTCOMES}


def upload(request: Request, pk: UUID) -> HttpResponse:
    own, form = get_object_or_404(visible_uploads(request.user), pk=pk), ConfirmationForm(*posted(request))
    preview = own.preview or {"counts": {}, "lines": {}}
    totals = _totals(preview)
    outcomes = [outcome for outcome in OUTCOMES if totals[outcome] or outcome in ("added", "changed", "unchanged")]
    context = {
        "access": own.ship and access_to(request.user, own.ship.imo),
        "tab": "files",
        "upload": own,
        "preview": own.preview,
        "outcomes": outcomes,
        "parts": [(part, _totals(part.preview)) for part in own.parts.select_related("ship").order_by("ship__name")],
        "ready": ready_parts(own),
        "formats": any(MAPPINGS_FILE in fault["cause"] for fault in preview.get("faults", ())) and FormatsForm(),
        "counts": [
            (TABLE_NAMES[table], [counts[outcome] for outcome in outcomes])
            for table, counts in preview["counts"].items()
        ],
        "lists": [
            {
                "outcome": outcome,
                "title": title,
                "total": totals[outcome],
                "lines": list(map(_line, preview["lines"][outcome])),
            }
            for outcome, title in _LISTS.items()
            if totals[outcome]
        ],
    }

    def save() -> HttpResponse:
        return redirect(confirm_upload(own, reason=form.cleaned_data["reason"], by=request.user))

    return form_page(request, form, save, "voyages/upload.html", **context)


@require_POST
def upload_formats(request: Request, pk: UUID) -> HttpResponse:
    own, form = get_object_or_404(visible_uploads(request.user), pk=pk), FormatsForm(request.POST)
    return form_page(
        request, form, lambda: redirect(read_again(own, by=request.user, **form.cleaned_data)[1]), title="Formats"
    )

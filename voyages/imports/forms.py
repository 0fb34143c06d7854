"""The forms for uploading files and for confirming their import."""

from typing import Any

from django import forms

from fleet.web.forms import Form, reason_field
from voyages.imports.mapping_forms import DATES, DECIMALS, format_field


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
        label="Withdraw stored records of the same days that are not in the files",
        required=False,
        widget=forms.CheckboxInput({"class": "wide"}),
    )
    restore_older = forms.BooleanField(
        label="Use the values in the files, even where they have been corrected since",
        required=False,
        widget=forms.CheckboxInput({"class": "wide"}),
    )


class FormatsForm(Form):
    dates = format_field("Dates", DATES)
    decimal = format_field("Decimal mark", DECIMALS)


class ConfirmationForm(Form):
    reason = reason_field(required=False, help_text="It is kept with each record that changes.")

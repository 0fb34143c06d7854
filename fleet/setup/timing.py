"""The question that a change to the set-up asks: did the thing change, or was the old value wrong?"""

from datetime import datetime
from typing import Any

from django import forms
from django.core import signing
from django.core.exceptions import BadRequest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import HttpRequest

from fleet.clock import aware
from fleet.errors import RefusedError
from fleet.infrastructure import blobs
from fleet.setup.dating import Timing
from fleet.web import typed
from fleet.web.forms import Form
from mrv.records.notation import cells

_CHOICES = [
    ("changed", "It changed. The old value still applies to the time before."),
    ("wrong", "It was wrong or missing. Past figures are corrected too."),
]


def ask_timing(form: Form, until: datetime | None = None) -> None:
    """Add the question to a form. `until` is the time of a change that is on record already."""
    form.begin("Did it change, or was it wrong?")
    widget = forms.RadioSelect({"class": "wide"})
    form.add(
        "act", forms.ChoiceField(label="Cause", choices=_CHOICES, initial="changed", required=False, widget=widget)
    )
    day_help = "" if until else "If empty, the change applies from now."
    day = typed.DayField(label="Changed on (UTC)", required=False, help_text=day_help, initial=until and until.date())
    form.add("changed_at", day)
    time_help = "A reading at exactly this time still uses the old value."
    initial = f"{until:%H:%M}" if until else ""
    form.add(
        "changed_time", typed.TypedField(typed.time_of_day, label="At (UTC)", help_text=time_help, initial=initial)
    )


def timing_of(form: Form) -> Timing:
    """Return the form's answer. A form that did not ask gives a change from now."""
    day, time = form.cleaned_data.get("changed_at"), form.cleaned_data.get("changed_time")
    if form.cleaned_data.get("act") == "wrong":
        return Timing(is_correction=True)
    if day is None:
        if time:
            raise RefusedError("Give the date too.", "changed_at")
        return Timing()
    return Timing(aware(datetime.combine(day, datetime.min.time()) + cells.time_of_day(time or "00:00")))


def with_kept_table(request: HttpRequest) -> tuple[Any, Any]:
    """Return a form's first two arguments.

    A browser sends a file only once, so a tank's table is kept for the next try.
    """
    if request.method != "POST":
        return None, None
    data, files, salt = request.POST.copy(), request.FILES.copy(), request.get_full_path()
    file = request.FILES.get("table")
    if file is not None:
        data["kept_table"] = signing.dumps([file.name, blobs.store(file.read())], salt=salt)
        file.seek(0)
    elif data.get("kept_table"):
        try:
            name, digest = signing.loads(str(data["kept_table"]), salt=salt)
        except signing.BadSignature:
            raise BadRequest("This form is out of date. Open it again.") from None
        files["table"] = SimpleUploadedFile(name, blobs.load(digest))
    return data, files

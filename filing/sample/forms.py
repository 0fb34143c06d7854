"""The form on which a verifier ticks a sampled voyage."""

from django import forms

from filing.common.forms import text_area, verdict_field
from fleet.web.forms import Form


class TickForm(Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)
    is_agreed = verdict_field("This voyage", "agrees with its records", "differs from its records")
    note = text_area("Note", required=False)

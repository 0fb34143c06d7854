"""The form that engages a verifier for the company report."""

from django import forms

from fleet.web.forms import Form


class VerifierForm(Form):
    verifier = forms.CharField(label="Verifier's user name", max_length=150)

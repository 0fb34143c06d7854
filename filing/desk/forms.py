"""The form that uploads a file to compare the report with."""

from django import forms

from fleet.web.forms import Form


class CrossCheckForm(Form):
    file = forms.FileField(label="File")

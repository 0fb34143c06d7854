"""The fields that the forms of filing share. A form's fields are named like the arguments of its service."""

from django import forms

LONGEST_TEXT = 10_000


def text_area(label: str, *, required: bool = True, help_text: str = "") -> forms.CharField:
    widget = forms.Textarea({"rows": 3, "class": "wide"})
    return forms.CharField(label=label, required=required, max_length=LONGEST_TEXT, help_text=help_text, widget=widget)


def text_line(label: str, *, required: bool = True, width: str = "double") -> forms.CharField:
    return forms.CharField(label=label, required=required, max_length=200, widget=forms.TextInput({"class": width}))


def verdict_field(label: str, yes: str, no: str) -> forms.TypedChoiceField:
    """Return a choice between yes and no. Neither is chosen at first, because a verdict must never be a default."""
    return forms.TypedChoiceField(
        label=label,
        choices=[("", ""), ("yes", yes), ("no", no)],
        coerce=lambda value: value == "yes",
        widget=forms.Select({"class": "double"}),
    )

"""Forms about a company: its details, its people, its ships' handovers and its verifiers."""

from datetime import datetime
from typing import Any

from django import forms

from fleet.clock import aware
from fleet.models import Company, Role, User
from fleet.people.services import current_ships
from fleet.web import typed
from fleet.web.forms import Form, reason_field, version_field
from mrv.records.notation import cells
from mrv.times import FIRST_YEAR, LAST_YEAR


def _text(label: str, length: int = 200, style: str = "double", **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=length, widget=forms.TextInput({"class": style}), **options)


class CompanyForm(Form):
    name = _text("Name")
    imo_number = _text("IMO company number", 20, "", required=False)
    address = _text("Address", 500, "wide", required=False)
    place_of_business = _text("Principal place of business", required=False)


class PersonForm(Form):
    username = _text("User name", 150, "")
    name = _text("Full name", required=False)
    email = forms.EmailField(label="E-mail", required=False, widget=forms.EmailInput({"class": "double"}))
    role = forms.ChoiceField(label="Role", choices=Role.choices)

    def __init__(self, company: Company | None, person: User | None, *args: Any) -> None:
        super().__init__(*args)
        ships = forms.ModelMultipleChoiceField(
            current_ships(company), required=False, label="An officer's ships", widget=forms.CheckboxSelectMultiple
        )
        if person:
            del self.fields["username"]
            self.fields["role"].choices = Role.choices[:-1]  # type: ignore[attr-defined]
            self.add("is_active", forms.BooleanField(label="May sign in", required=False))
            self.initial = {name: getattr(person, name) for name in self.fields} | {"ships": list(person.ships.all())}
        self.add("ships", ships)
        if person:
            self.add("reason", reason_field(required=False))
            self.add("version", version_field(person.version))


class HandoverForm(Form):
    day = typed.DayField(label="Date (UTC)")
    time = typed.TypedField(typed.time_of_day, label="Time (UTC)", required=True)
    to = _text("Next company", required=False, help_text="Its exact name, if it keeps its ships on this server too.")
    reason = reason_field(required=False)

    def moment(self) -> datetime:
        midnight = datetime.combine(self.cleaned_data["day"], datetime.min.time())
        return aware(midnight + cells.time_of_day(self.cleaned_data["time"]))

    def field_of(self, problem: Any) -> str | None:
        return "day" if problem.field == "at" else super().field_of(problem)


class HandoverAnswerForm(Form):
    answer = forms.ChoiceField(
        label="Answer", choices=[("accept", "Accept the ship"), ("decline", "Decline it")], widget=forms.RadioSelect
    )
    reason = reason_field(required=False, help_text="Needed if you decline. The other company reads it.")


class EngagementForm(Form):
    verifier = _text("Verifier's user name", 150)
    year = forms.IntegerField(label="Reporting year", min_value=FIRST_YEAR, max_value=LAST_YEAR)

"""The forms for handing a ship over and for engaging a verifier."""

from datetime import datetime
from typing import Any

from django import forms

from fleet.clock import aware
from fleet.web import typed
from fleet.web.forms import Form, reason_field, text_field
from mrv.records.notation import cells
from mrv.times import FIRST_YEAR, LAST_YEAR


class HandoverForm(Form):
    day = typed.DayField(label="Date (UTC)")
    time = typed.TypedField(typed.time_of_day, label="Time (UTC)", required=True)
    to = text_field("Next company", required=False, help_text="Its exact name, if that company also uses this server.")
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
    verifier = text_field("Verifier's user name", 150)
    year = forms.IntegerField(label="Reporting year", min_value=FIRST_YEAR, max_value=LAST_YEAR)

"""The forms for the site visit, the opinion, its review, and issuing the papers."""

from typing import Any

from django import forms

from filing.common.forms import text_area, text_line, verdict_field
from filing.conclusion.services import BODY_FIELDS
from filing.models import Visit
from fleet.web import typed
from fleet.web.forms import Form
from mrv.times import FIRST_YEAR, LAST_YEAR
from mrv.wording import words


def _year_field(label: str) -> forms.IntegerField:
    return forms.IntegerField(label=label, required=False, min_value=FIRST_YEAR, max_value=LAST_YEAR)


class VisitForm(Form):
    kind = forms.ChoiceField(label="Kind", choices=list(Visit.KINDS.items()))
    day = typed.DayField(label="Day", required=False)
    place = text_line("Place", required=False)
    notes = text_area("What you saw, or why the visit was virtual or waived")
    is_force_majeure = forms.BooleanField(label="Force majeure prevented a physical visit", required=False)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        note = "Enter the reporting year that the visit was for."
        self.begin("Your earlier visits that are not recorded here", note, folded=True)
        self.add("last_physical_year", _year_field("Last physical visit"))
        self.add("last_virtual_year", _year_field("Last virtual visit"))


class OpinionForm(Form):
    is_satisfactory = verdict_field("Opinion", "Satisfactory", "Unsatisfactory")
    grounds = text_area("Grounds for the opinion")
    work_done = text_area(
        "Work done", help_text="Name your analyses, your tests of process and data, and the standards."
    )
    team = text_line("Other auditors and experts", required=False, width="wide")
    is_independent = forms.BooleanField(label="I and the verifying body are independent of the company", required=False)

    def __init__(self, *args: Any, initial: dict[str, Any]) -> None:
        super().__init__(*args, initial=initial)
        self.begin("The verifying body")
        for name in BODY_FIELDS:
            self.add(name, text_line(words(name)))


class IssueForm(Form):
    opinion = forms.IntegerField(widget=forms.HiddenInput)


class ReviewForm(IssueForm):
    is_agreed = verdict_field("Review", "I agree with the opinion", "I do not agree")
    notes = text_area("What you reviewed, and what you found")

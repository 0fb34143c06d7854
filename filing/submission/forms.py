"""The forms that submit a report, return it, and open a new revision."""

from typing import Any

from django import forms

from filing.common.forms import text_area, text_line
from filing.schemes.company.details import DETAILS
from fleet.web.forms import Form, reason_field


class SubmissionForm(Form):
    seen = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, seen: str, is_first: bool, has_questions: bool, details: dict[str, str]) -> None:
        super().__init__(*args, initial=details | {"seen": seen})
        for key in details:
            label, is_required = DETAILS[key]
            if key == "method_changes":
                self.add(key, text_area(label, required=is_required))
            else:
                self.add(key, text_line(label, required=is_required))
        if has_questions:
            hint = "The verifier reads this beside the questions."
            self.add("open_questions_reason", text_area("Why you submit with open questions", help_text=hint))
        if is_first:
            self.add("note", text_area("Note to the verifier", required=False))
        else:
            self.add("note", text_area("What this revision corrects"))


_WHO_READS_IT = "The company and the verifier both read this, with your name and the time."


class ReopenForm(Form):
    reason = reason_field("What must be corrected", help_text=_WHO_READS_IT)


class ReturnForm(Form):
    reason = reason_field("Reason for returning the report", help_text=_WHO_READS_IT)

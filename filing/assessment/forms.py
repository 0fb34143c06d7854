"""The form on which a verifier assesses a monitoring plan."""

from filing.common.forms import text_area, verdict_field
from fleet.web.forms import Form


class AssessmentForm(Form):
    conforms = verdict_field("This version", "conforms to the Regulation", "must be revised")
    note = text_area("What you assessed, and your conclusion")

"""The forms that raise a verifier's finding, and that post to its thread."""

from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone

from filing.common.forms import text_area, text_line
from filing.findings.services import Kind, State, totals_of
from filing.models import VerifierFinding
from fleet.web import typed
from fleet.web.forms import Form, version_field
from mrv.verification.materiality import Total
from mrv.wording import Number

_USUAL_DEADLINE = timedelta(days=14)
_SIZE_PREFIX = "size_"


class _MaterialityForm(Form):
    def add_materiality(self, totals: list[Total], sizes: dict[str, float]) -> None:
        """Add the verifier's judgement, and a field for the misstatement's size in each total."""
        label = "Material because of its nature or circumstances"
        self.add("is_judged_material", forms.BooleanField(label=label, required=False))
        if totals:
            note = "Enter the reported figure minus the correct one. It is negative if too little was reported."
            self.begin("Size of a misstatement", note)
        for total in totals:
            field = typed.TypedField(
                typed.large_number,
                label=f"{total.name} ({total.unit})",
                help_text=f"Reported: {Number(total.reported)}",
                initial=f"{sizes[total.key]:.12g}" if total.key in sizes else "",
            )
            self.add(_SIZE_PREFIX + total.key, field)

    def values(self) -> dict[str, Any]:
        """Return the cleaned data, with the fields of the sizes gathered under `sizes`."""
        values: dict[str, Any] = {}
        for name, value in self.cleaned_data.items():
            if name.startswith(_SIZE_PREFIX):
                sizes = values.setdefault("sizes", {})
                if value:
                    sizes[name.removeprefix(_SIZE_PREFIX)] = float(value)
            else:
                values[name] = value
        return values


class FindingForm(_MaterialityForm):
    kind = forms.ChoiceField(label="Kind", choices=Kind.choices)
    deadline = typed.DayField(label="Deadline")
    title = text_line("Title", width="wide")
    text = text_area("What you found")

    def __init__(self, *args: Any, totals: list[Total], title: str) -> None:
        super().__init__(*args, initial={"deadline": timezone.now().date() + _USUAL_DEADLINE, "title": title})
        if not totals:
            # Where nothing is reported, nothing can be misstated.
            kinds = [(kind.value, kind.label) for kind in Kind if kind != Kind.MISSTATEMENT]
            self.fields["kind"] = forms.ChoiceField(label="Kind", choices=kinds)
        self.add_materiality(totals, {})


class PostForm(_MaterialityForm):
    """The company can only write a message. The verifier can also change the finding."""

    text = text_area("Your message")

    def __init__(self, *args: Any, finding: VerifierFinding, is_verifier: bool) -> None:
        initial = {name: getattr(finding, name) for name in ("state", "deadline", "is_judged_material")}
        super().__init__(*args, initial=initial)
        if not is_verifier:
            return
        self.add("seen", version_field(finding.posts.count()))
        self.add("state", forms.ChoiceField(label="State", choices=State.choices))
        self.add("deadline", typed.DayField(label="Deadline"))
        if finding.kind == Kind.MISSTATEMENT:
            self.add_materiality(totals_of(finding.revision), finding.sizes)
        elif finding.kind == Kind.NON_CONFORMITY:
            self.add_materiality([], {})

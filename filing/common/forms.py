"""The forms of filing and verification. Their fields are named as the services' arguments."""

from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone

from filing.conclusion.services import BODY_FIELDS
from filing.models import VerifierFinding, Visit
from filing.schemes.company.scheme import DETAILS
from fleet.web import typed
from fleet.web.forms import Form, reason_field, version_field
from mrv.times import FIRST_YEAR, LAST_YEAR
from mrv.verification.materiality import Total
from mrv.wording import Number, words

LONGEST_TEXT = 10_000
_USUAL_DEADLINE = timedelta(days=14)


def _text(label: str, *, required: bool = True, help_text: str = "") -> forms.CharField:
    widget = forms.Textarea({"rows": 3, "class": "wide"})
    return forms.CharField(label=label, required=required, max_length=LONGEST_TEXT, help_text=help_text, widget=widget)


def _line(label: str, *, required: bool = True, style: str = "double", help_text: str = "") -> forms.CharField:
    widget = forms.TextInput({"class": style})
    return forms.CharField(label=label, required=required, max_length=200, help_text=help_text, widget=widget)


def _either(label: str, yes: str, no: str) -> forms.TypedChoiceField:
    """Nothing is chosen beforehand: a verdict is never a default."""
    choices, widget = [("", ""), ("yes", yes), ("no", no)], forms.Select({"class": "double"})
    return forms.TypedChoiceField(label=label, choices=choices, coerce=lambda value: value == "yes", widget=widget)


class _Built(Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.begin("")


class SubmissionForm(_Built):
    def __init__(self, *args: Any, seen: str, is_first: bool, has_questions: bool, details: dict[str, str]) -> None:
        super().__init__(*args, initial=details)
        self.add("seen", forms.CharField(initial=seen, required=False, widget=forms.HiddenInput))
        for key in details:
            label, is_needed = DETAILS[key]
            self.add(key, (_text if key == "method_changes" else _line)(label, required=is_needed))
        if has_questions:
            label, hint = "Why you submit with open questions", "The verifier reads this beside the questions."
            self.add("open_questions_reason", _text(label, help_text=hint))
        self.add(
            "note", _text("Note to the verifier" if is_first else "What this revision corrects", required=not is_first)
        )


class WhyForm(_Built):
    def __init__(self, *args: Any, label: str) -> None:
        super().__init__(*args)
        self.add("reason", reason_field(label, help_text="Both parties read this, with your name and the time."))


class _Weighing(_Built):
    def add_weight(self, totals: list[Total], sizes: dict[str, float]) -> None:
        self.add(
            "is_judged_material", forms.BooleanField(label="Material for its nature or circumstances", required=False)
        )
        if totals:
            self.begin("Size of a misstatement", "What was reported less what is right: negative if understated.")
        for total in totals:
            label, reported = f"{total.name} ({total.unit})", f"Reported: {Number(total.reported)}"
            size = f"{sizes[total.key]:.12g}" if total.key in sizes else ""
            self.add(
                f"size_{total.key}", typed.TypedField(typed.large_number, label=label, help_text=reported, initial=size)
            )

    def values(self) -> dict[str, Any]:
        given = self.cleaned_data
        sizes = {
            name.removeprefix("size_"): float(size) for name, size in given.items() if name.startswith("size_") and size
        }
        has_sizes = any(name.startswith("size_") for name in given)
        return {name: own for name, own in given.items() if not name.startswith("size_")} | (
            {"sizes": sizes} if has_sizes else {}
        )


class MatterForm(_Weighing):
    def __init__(self, *args: Any, totals: list[Total], initial: dict[str, Any]) -> None:
        super().__init__(*args, initial={"deadline": timezone.now().date() + _USUAL_DEADLINE} | initial)
        self.add("kind", forms.ChoiceField(label="Kind", choices=VerifierFinding.Kind.choices[0 if totals else 1 :]))
        self.add("deadline", typed.DayField(label="Deadline"))
        self.add("title", _line("Title", style="wide"))
        self.add("text", _text("What you found"))
        self.add_weight(totals, {})


class PostForm(_Weighing):
    """The company only answers."""

    def __init__(self, *args: Any, matter: VerifierFinding, is_verifier: bool) -> None:
        names = ("state", "deadline", "is_judged_material")
        super().__init__(*args, initial={name: getattr(matter, name) for name in names})
        self.add("text", _text("Your message"))
        if is_verifier:
            self.add("seen", version_field(matter.posts.count()))
            self.add("state", forms.ChoiceField(label="State", choices=VerifierFinding.State.choices))
            self.add("deadline", typed.DayField(label="Deadline"))
        if is_verifier and matter.kind != VerifierFinding.Kind.RECOMMENDATION:
            totals = (
                matter.revision.totals if matter.revision and matter.kind == VerifierFinding.Kind.MISSTATEMENT else []
            )
            self.add_weight([Total(**total) for total in totals], matter.sizes)


class VisitForm(_Built):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.add("kind", forms.ChoiceField(label="Kind", choices=list(Visit.KINDS.items())))
        self.add("day", typed.DayField(label="Day", required=False))
        self.add("place", _line("Place", required=False))
        self.add("notes", _text("What you saw, or why the visit was virtual or waived"))
        self.add(
            "is_force_majeure", forms.BooleanField(label="Force majeure prevented a physical visit", required=False)
        )
        self.begin(
            "Your earlier visits that are not on record here", "By the reporting year that they served.", folded=True
        )
        for kind in ("physical", "virtual"):
            year = forms.IntegerField(
                label=f"Last {kind} one", required=False, min_value=FIRST_YEAR, max_value=LAST_YEAR
            )
            self.add(f"last_{kind}_year", year)


class OpinionForm(_Built):
    def __init__(self, *args: Any, initial: dict[str, Any]) -> None:
        super().__init__(*args, initial=initial)
        self.add("is_satisfactory", _either("Opinion", "Satisfactory", "Unsatisfactory"))
        self.add("grounds", _text("Grounds"))
        self.add(
            "work_done", _text("Work done", help_text="The analyses, the tests of process and data, and the standards.")
        )
        self.add("team", _line("Other auditors and experts", required=False, style="wide"))
        self.add(
            "is_independent", forms.BooleanField(label="I and my body are independent of the company", required=False)
        )
        self.begin("The verifying body")
        for name in BODY_FIELDS:
            self.add(name, _line(words(name)))


class IssueForm(_Built):
    def __init__(self, *args: Any, opinion: int) -> None:
        super().__init__(*args)
        self.add("opinion", version_field(opinion))


class ReviewForm(IssueForm):
    def __init__(self, *args: Any, opinion: int) -> None:
        super().__init__(*args, opinion=opinion)
        self.add("is_agreed", _either("Review", "I agree with the opinion", "I do not agree"))
        self.add("notes", _text("What you reviewed, and found"))


class TickForm(_Built):
    def __init__(self, *args: Any, revision: int) -> None:
        super().__init__(*args)
        self.add("revision", version_field(revision))
        self.add("is_agreed", _either("Against its records, this voyage", "agrees", "differs"))
        self.add("note", _text("Note", required=False))


class AssessmentForm(_Built):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.add("conforms", _either("This version", "conforms to the Regulation", "must be revised"))
        self.add("note", _text("What you assessed, and your conclusion"))


class FileForm(Form):
    file = forms.FileField(label="File")


class VerifierForm(Form):
    verifier = forms.CharField(label="Verifier's user name", max_length=150)

"""Answers to a year's questions, and a decision on one stay."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any
from uuid import uuid4

from django import forms

from fleet.clock import naive
from fleet.errors import Problem
from fleet.web import typed
from fleet.web.forms import Form
from mrv.doubt.questions import Question
from mrv.records.decisions import NEEDED_COLUMNS, DecisionKind
from voyages.decisions.services import LONGEST_REASON, Choice, Reply, choices_for, takes_a_port
from voyages.decisions.stays import question_digest

TITLES = {
    DecisionKind.CALL: "It is a port of call",
    DecisionKind.NO_CALL: "It is not a port of call",
    DecisionKind.PORT: "Name the port",
    DecisionKind.START: "Move the start",
    DecisionKind.END: "Move the end",
    DecisionKind.TIMES: "Accept the estimated times",
    DecisionKind.JOIN: "Join with the next stay",
    DecisionKind.SPLIT: "Split into two stays",
    DecisionKind.STAY: "Add a stay",
    DecisionKind.ORIGIN: "Name the port of call before the records",
    DecisionKind.DESTINATION: "Name the next port of call",
}
_LABELS = {"start": "Reached the first berth (UTC)", "end": "Left the last berth (UTC)"}
_SPLIT_LABELS = {"start": "Left (UTC)", "end": "Arrived again (UTC)"}


class _TimeField(forms.DateTimeField):
    widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
    input_formats = ["%Y-%m-%dT%H:%M"]

    def clean(self, value: Any) -> datetime:
        return naive(super().clean(value)).replace(microsecond=0)


class _SignedForm(Form):
    def add_reason(self) -> None:
        hint = "Write how you know this. The verifier will read it, with your name and the time."
        widget = forms.Textarea({"rows": 2, "class": "wide"})
        self.add("reason", forms.CharField(label="Reason", max_length=LONGEST_REASON, help_text=hint, widget=widget))
        # This tells a second click on the same page from the same answer on a new one.
        self.add("opened", forms.CharField(initial=uuid4().hex, required=False, widget=forms.HiddenInput))


class AnswersForm(_SignedForm):
    """The name of each field has the question's key and its digest, so no answer can reach another question."""

    def __init__(self, questions: Sequence[Question], *args: Any, confirms_all: bool = False) -> None:
        super().__init__(*args)
        self.begin("")
        self.add_reason()
        self.questions = {f"{question_digest(question)}-{question.key}": question for question in questions}
        for name, question in self.questions.items():
            if choices := choices_for(question):
                self.fields[f"choice-{name}"] = forms.ChoiceField(
                    choices=[*choices.items(), ("", "Leave open")],
                    initial=Choice.CONFIRM.value if confirms_all and Choice.CONFIRM in choices else "",
                    required=False,
                    widget=forms.RadioSelect,
                )
            if takes_a_port(question):
                self.fields[f"port-{name}"] = typed.TypedField(typed.port, label="Another port" if choices else "Port")

    def fields_for(self, question: Question) -> dict[str, forms.BoundField]:
        name = f"{question_digest(question)}-{question.key}"
        return {kind: self[f"{kind}-{name}"] for kind in ("choice", "port") if f"{kind}-{name}" in self.fields}

    def clean(self) -> None:
        """Collect the replies. An answer to a question that is gone is passed on too, for the service to refuse."""
        answers: dict[str, dict[str, str]] = {}
        for field_name in self.data:
            kind, _, name = field_name.partition("-")
            value = self.cleaned_data.get(field_name, self.data[field_name])
            if kind in ("choice", "port") and value:
                answers.setdefault(name, {})[kind] = value
        self.names, self.replies = list(answers), []
        for name, values in answers.items():
            seen, _, key = name.partition("-")
            self.replies.append(Reply(key, seen, **values))

    def field_of(self, problem: Problem) -> str | None:
        if problem.row is not None and not problem.field:
            name = f"port-{self.names[problem.row]}"
            if name in self.fields:
                return name
        return super().field_of(problem)

    def accept_conflict(self) -> None:
        self.add_error(None, "The list below is up to date. Check your answers, and save them again.")


class DecisionForm(_SignedForm):
    """Its fields are named as the arguments of `decide`."""

    def __init__(self, kind: DecisionKind, *args: Any, initial: dict[str, Any]) -> None:
        super().__init__(*args, initial=initial)
        self.begin("")
        labels = _SPLIT_LABELS if kind is DecisionKind.SPLIT else _LABELS
        for name in map(str.lower, NEEDED_COLUMNS.get(kind, ())):
            if name == "port":
                self.add(name, typed.TypedField(typed.port, label="Port", required=True))
            else:
                self.add(name, _TimeField(label=labels[name]))
        self.add_reason()
        self.add("seen", forms.CharField(required=False, widget=forms.HiddenInput))

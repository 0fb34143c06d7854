"""The forms of the monitoring plan: its procedures, its versions and its copy."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import Any

from django import forms

from fleet.clock import aware
from fleet.errors import Problem
from fleet.models import Ship
from fleet.web import typed
from fleet.web.forms import Form, reason_field, version_field
from mrv.plan.texts import LABELS, Topic
from mrv.records.settings.procedures import LONGEST_TEXT, Written

_ONE_LINE = ("title", "reference", "version", "responsible", "location", "system", "data_sources", "voyages")


class _Versioned(Form):
    """A form whose hidden version is called `seen`, since a procedure has a field named version."""

    def accept_conflict(self) -> None:
        """Keep what was typed, and compare it with the newer version from now on."""
        self.data = {name: self.data.get(name) for name in self.data} | {"seen": self.fields["seen"].initial}
        self.add_error(None, "What you typed is kept below. Send it again if it should still be saved.")


class ProcedureForm(_Versioned):
    def __init__(self, topic: Topic, text: Written, *args: Any, version: int, may_replace: bool = False) -> None:
        super().__init__(*args)
        self.topic = topic
        self.begin("")
        for name in topic.names:
            value = getattr(text, name)
            rows = 2 + sum(len(line) // 110 + 1 for line in value.splitlines())
            widget: forms.Widget = forms.Textarea({"rows": min(rows, 20), "class": "wide"})
            if name in _ONE_LINE and "\n" not in value:
                widget = forms.TextInput({"class": "wide" if name == "title" else "double"})
            options = {"label": LABELS[name], "initial": value, "max_length": LONGEST_TEXT}
            self.add(name, forms.CharField(required=False, widget=widget, **options))
        self.begin("")
        # With no starting text, whatever is typed is the writer's own word.
        is_confirmed = text.confirmed or not text.texts()
        label = "Confirmed: this is how it is done"
        self.add("confirmed", forms.BooleanField(label=label, required=False, initial=is_confirmed))
        if may_replace:
            self.add("replace_own", forms.BooleanField(label="Also replace the ships' own texts", required=False))
        self.add("reason", reason_field(required=False, help_text="Needed if you change or remove a saved text."))
        self.add("seen", version_field(version))

    def changes(self) -> dict[str, dict[str, Any]]:
        return {self.topic.key: {name: self.cleaned_data[name] for name in (*self.topic.names, "confirmed")}}

    def field_of(self, problem: Problem) -> str | None:
        name = problem.field.rpartition(".")[2]
        return name if name in self.fields else None


class VersionForm(_Versioned):
    def __init__(self, *args: Any, start: datetime, changes: str, version: int) -> None:
        super().__init__(*args)
        self.begin("")
        self.add("start", typed.DayField(label="Applies from", initial=start.date()))
        self.add("time", typed.TypedField(typed.time_of_day, label="Time (UTC)", initial=f"{start:%H:%M}"))
        widget = forms.Textarea({"rows": 3, "class": "wide"})
        label = "Parts changed, and why"
        self.add("changes", forms.CharField(label=label, initial=changes, max_length=2000, widget=widget))
        advice = "Required for a new source or fuel, a change in accuracy, data found to be wrong, or a non-conformity."
        self.add(
            "needs_assessment",
            forms.BooleanField(
                label="The verifier must assess this version", initial=True, required=False, help_text=advice
            ),
        )
        self.add("seen", version_field(version))

    def start(self) -> datetime:
        hours, minutes = map(int, (self.cleaned_data["time"] or "00:00").split(":"))
        midnight = datetime.combine(self.cleaned_data["start"], datetime.min.time())
        return aware(midnight + timedelta(hours=hours, minutes=minutes))


class AuthorityForm(Form):
    def __init__(self, *args: Any, authority: str, today: date) -> None:
        super().__init__(*args)
        self.begin("")
        widget = forms.TextInput({"class": "double"})
        self.add("authority", forms.CharField(initial=authority, max_length=200, widget=widget))
        self.add("day", typed.DayField(initial=today))
        self.add("reference", forms.CharField(required=False, max_length=200))


class SisterForm(Form):
    def __init__(self, sisters: Iterable[Ship], *args: Any) -> None:
        super().__init__(*args)
        self.begin("")
        choices = [(ship.imo, f"{ship} (IMO {ship.imo})") for ship in sisters]
        widget = forms.Select({"class": "double"})
        self.add("to", forms.TypedChoiceField(label="Sister ship", choices=choices, coerce=int, widget=widget))
        self.add("with_instruments", forms.BooleanField(label="Also copy the tanks and meters", required=False))


class CopyForm(Form):
    def __init__(self, *args: Any, version: int, sister_version: int) -> None:
        super().__init__(*args)
        self.begin("")
        self.add("reason", reason_field("Remark", required=False, help_text="Kept in the sister's history."))
        self.add("version", version_field(version))
        self.add("sister_version", version_field(sister_version))

    def accept_conflict(self) -> None:
        versions = {name: self.fields[name].initial for name in ("version", "sister_version")}
        self.data = {"reason": self.data.get("reason", ""), **versions}
        self.add_error(None, "The changes above are now up to date. Check them, and copy again.")

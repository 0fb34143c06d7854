"""The forms for FuelEU's decisions."""

import re
from typing import Any

from django import forms

from fleet.web import typed
from fleet.web.forms import Form, reason_field
from mrv.wording import Number
from reports.fueleu.book import Book
from reports.fueleu.services import Share

_KEPT = "Kept with the decision, your name and the time."
_SPARE_ROWS = 3
_OF_ROW = re.compile(r"(?:imo|company|before)-([0-9]{1,3})")


def _tonnes(label: str, **options: Any) -> typed.TypedField:
    """With a keyboard that has a minus sign."""
    return typed.TypedField(lambda text: float(typed.large_number(text)), label=label, **options)


def _written(amount_t: float) -> str:
    return f"{round(amount_t, 3) + 0.0:.3f}"


class AmountForm(Form):
    def __init__(self, *args: Any, label: str, amount_t: float) -> None:
        super().__init__(*args)
        self.begin("")
        self.add("amount_t", _tonnes(label, required=True, initial=_written(max(amount_t, 0.0))))
        self.add("reason", reason_field(required=False, help_text=_KEPT))


class OpeningForm(Form):
    def __init__(self, *args: Any, year: int) -> None:
        super().__init__(*args)
        self.begin("")
        self.add("banked_t", _tonnes(f"Banked for {year - 1} (t CO₂eq)", required=True, initial="0"))
        label, hint = f"Borrowed for {year - 1} (t CO₂eq)", "Without the surcharge."
        self.add("borrowed_t", _tonnes(label, required=True, initial="0", help_text=hint))
        label, hint = "Years of penalty in a row", f"Your own company's, up to {year - 1}."
        self.add("penalty_years", forms.IntegerField(label=label, initial=0, min_value=0, help_text=hint))
        self.add("reason", reason_field("Source", help_text="Such as the ship's last FuelEU document of compliance."))


class MembersForm(Form):
    """Who is in a pool."""

    def __init__(self, data: Any, book: Book) -> None:
        super().__init__(data)
        free = [
            (own.ship.imo, f"{own.ship}: {Number(own.position.adjusted_t, 3)}\u00a0t")
            for own in book.lines
            if own.position and own.position.pool is None
        ]
        self.begin("")
        label, widget = "Your ships, with their adjusted balances", forms.CheckboxSelectMultiple
        field = forms.TypedMultipleChoiceField(label=label, choices=free, coerce=int, widget=widget)
        field.error_messages |= {"required": "Choose one at least.", "invalid_choice": "Ship %(value)s is not free."}
        self.add("ships", field)
        used = [int(match[1]) for name in data or () if (match := _OF_ROW.fullmatch(name)) and data[name]]
        self._rows = range(max(used, default=-1) + 1 + _SPARE_ROWS)
        for row in self._rows:
            self.begin(f"Another company's ship ({row + 1})", folded=True)
            imo = forms.IntegerField(label="IMO number", required=False, min_value=10**6, max_value=10**7 - 1)
            self.add(f"imo-{row}", imo)
            self.add(f"company-{row}", forms.CharField(label="Company", required=False, max_length=200))
            hint = "As verified. A deficit is negative."
            self.add(f"before-{row}", _tonnes("Adjusted balance (t CO₂eq)", help_text=hint))

    def clean(self) -> None:
        for row in self._rows:
            names = [f"{name}-{row}" for name in ("imo", "company", "before")]
            lacking = [name for name in names if self.cleaned_data.get(name, "faulty") in (None, "")]
            for name in lacking if len(lacking) < len(names) else ():
                self.add_error(name, "Another company's ship needs all three.")

    def members(self) -> list[Share]:
        given = self.cleaned_data
        others = (row for row in self._rows if given[f"imo-{row}"])
        return [Share(imo) for imo in given["ships"]] + [
            Share(given[f"imo-{row}"], None, given[f"company-{row}"], given[f"before-{row}"]) for row in others
        ]


class PoolForm(Form):
    """How the pool is shared out. `proposed` has each member's balance before and after."""

    def __init__(self, *args: Any, book: Book, proposed: list[Share]) -> None:
        super().__init__(*args)
        self._proposed, total_t = proposed, sum(own.before_t or 0.0 for own in proposed)
        note = f"They must add up to {Number(total_t, 3)} t. As proposed, each surplus gives the same share."
        self.begin("Balances afterwards (t CO₂eq)", note)
        for own in proposed:
            label = f"IMO {own.imo}, {own.company}" if own.company else str(book.ships[own.imo])
            hint, initial = f"Brings {Number(own.before_t or 0.0, 3)} t", _written(own.after_t or 0.0)
            self.add(f"after-{own.imo}", _tonnes(label, required=True, initial=initial, help_text=hint))
        self.begin("The pool")
        self.add("name", forms.CharField(label="Name", max_length=100))
        self.add("verifier", forms.CharField(label="Verifier of the allocation", max_length=200))
        self._declare("documents", "Each ship has a valid FuelEU document of compliance, or needs none yet", "21(5)")
        if any(own.company for own in proposed):
            self._declare("confirmed", "Every company has confirmed the pool", "21(3)")
        self.add("reason", reason_field(required=False, help_text=_KEPT))

    def _declare(self, name: str, label: str, article: str) -> None:
        field = forms.BooleanField(label=label, widget=forms.CheckboxInput({"class": "wide"}))
        field.error_messages["required"] = f"Without this the pool is not valid (Article {article})."
        self.add(name, field)

    def arguments(self) -> dict[str, Any]:
        given = self.cleaned_data
        members = [
            Share(own.imo, given[f"after-{own.imo}"], own.company, own.before_t if own.company else None)
            for own in self._proposed
        ]
        return {"members": members, **{name: given[name] for name in ("name", "verifier", "reason")}}

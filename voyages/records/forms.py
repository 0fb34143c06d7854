"""Any record, column by column: for corrections, and for what the forms on board do not cover."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import quote

from django import forms
from django.core.exceptions import ValidationError

from fleet.errors import Problem
from fleet.web import typed
from fleet.web.forms import Form
from mrv.records.fuels import Fuels
from mrv.records.labels import column_label
from mrv.records.parsing.heads import REMARKS
from mrv.records.parsing.rows import Cells
from mrv.records.parsing.tables import is_quantity
from mrv.records.schema import Table
from voyages.models import Attachment

_SMALL = ("Consumption", "Density", "Temperature", "Time_", "Minutes", "_pct", "Trim", "List", "Sulphur")


class RecordForm(Form):
    """Reads only the fields that were changed, so that an odd value that came in a file stays as it is."""

    def __init__(self, table: Table, fuels: Fuels, base: Cells, columns: Iterable[str], *args: Any) -> None:
        super().__init__(*args)
        self.table, self.fuels, self.base = table, fuels, base
        first = [*table.clock, *(base or (need.partition("|")[0] for need in table.required))]
        spellings = {name.lower(): name for name in reversed([*first, *columns, *table.columns, REMARKS])}
        # A new record shows all the columns that the ship's files have, and a stored one only its own.
        shown_first = [*first, REMARKS] if base else [*first, *columns, REMARKS]
        in_use = dict.fromkeys(map(str.lower, shown_first))
        self.columns: dict[str, str] = {}
        self.begin("", "Times are UTC. An empty field means that nothing was reported.")
        for name in in_use:
            self._add(spellings[name])
        self.begin("More fields", folded=True)
        for name in sorted(spellings.keys() - in_use.keys()):
            self._add(spellings[name])
        self.add("new_column", forms.CharField(label="Name of another column", required=False, max_length=100))
        self.add("new_value", forms.CharField(label="Value for that column", required=False, max_length=250))

    def _add(self, column: str) -> None:
        name, text = self.name_of(column), self.base.get(column, "")
        attrs: dict[str, Any] = {"autocomplete": "off"}
        if column in self.table.ports:
            attrs["data-port"] = True
        if column == REMARKS:
            attrs["class"] = "wide"
        widget = forms.Textarea({"rows": 3}) if "\n" in text else forms.TextInput(attrs)
        choices = self.table.choices.get(column)
        hint = f"One of: {', '.join(choices)}" if choices else ""
        self.add(
            name,
            forms.CharField(label=column_label(column), required=False, initial=text, widget=widget, help_text=hint),
        )
        self.columns[name] = column

    @staticmethod
    def name_of(column: str) -> str:
        return f"cell-{quote(column, safe='')}"

    def clean(self) -> None:
        self.changes: Cells = {}
        typed_cells = {name: (column, self.cleaned_data.get(name)) for name, column in self.columns.items()}
        if column := self.cleaned_data.get("new_column"):
            typed_cells["new_value"] = column, self.cleaned_data.get("new_value")
        elif self.cleaned_data.get("new_value"):
            self.add_error("new_column", "Which column is this value for?")
        for name, (column, text) in typed_cells.items():
            if text is not None and text.splitlines() != self.base.get(column, "").splitlines():
                try:
                    self.changes[column] = text and self._read(column, text)
                except ValidationError as error:
                    self.add_error(name, error)

    def _read(self, column: str, text: str) -> str:
        if column in ("Cargo_Mt", "Cargo_M3", "Cargo_Total_TEU", "Cargo_Total_Full_TEU", "Cargo_CEU", "Passengers"):
            return typed.cargo(text)
        if is_quantity(self.table, column, self.fuels):
            return typed.number(text, large=not any(part in column for part in _SMALL))
        return typed.port(text) if column in self.table.ports else text

    def field_of(self, problem: Problem) -> str | None:
        for name, column in self.columns.items():
            if column.lower() == problem.field.lower():
                return name
        return super().field_of(problem)


class AttachmentForm(Form):
    kind = forms.ChoiceField(label="Kind", choices=Attachment.Kind.choices)
    file = forms.FileField(label="File")

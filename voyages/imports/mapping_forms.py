"""Which column of a company's sheet is what."""

from typing import Any

from django import forms
from pydantic import ValidationError as SettingsError

from fleet.errors import sentence
from fleet.infrastructure import blobs
from fleet.web import typed
from fleet.web.forms import Form
from mrv.errors import quoted
from mrv.law.ports import port_name, search_ports
from mrv.records import schema, units
from mrv.records.formats.sheets import MOST_TITLE_ROWS
from mrv.records.notation import cells
from mrv.records.parsing.heads import may_be_fuel
from mrv.records.parsing.mappings import Column, Mapping
from mrv.records.parsing.proposals import names_to_map, propose
from mrv.records.parsing.reader import Reading
from mrv.records.parsing.tidying.steps import opened, target_named
from voyages.imports.preview import UploadedSheet
from voyages.models import TABLE_NAMES

DATES = {
    "": "As the file shows",
    "day_first": "Day first: 31/03/2025",
    "month_first": "Month first: 03/31/2025",
    "year_first": "Year first: 25/03/31",
}
DECIMALS = {"": "As the file shows", "point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
_NO_PORT = "-"
_MOST_NAMES, _SAMPLES = 400, 3
_NAMES = {
    "ports": ("Ports", f"Choose each port, or write {_NO_PORT} for a place that is none."),
    "fuels": ("Fuels", "Give each its OVD code, such as HFO, VLSFO, MGO or FAME."),
    "events": ("Events", "Write Arrival or Departure where that is the event at the berth. Others may stay empty."),
    "names": ("Other names", "Only where the ship's set-up has another name."),
}
_LOG_PORTS = (
    "Ports",
    "These may stay empty: a name is matched by the log's distances and positions, and you are asked if it is in "
    f"doubt. Choose a port only to fix it, or write {_NO_PORT} for a place that is none.",
)


def format_field(label: str, choices: dict[str, str]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=list(choices.items()), required=False)


class MappingForm(Form):
    """Its fields follow the table, the header and the columns that are chosen, so it is always bound."""

    def __init__(self, uploaded: UploadedSheet, sent: Any) -> None:
        """Raises InputError for a sheet that cannot be cut into cells."""
        self.values: dict[str, Any] = sent.dict() if sent else {}
        super().__init__()
        self.data, self.is_bound = self.values, True
        self.fuels, (sheet, self.start) = uploaded.reader.fuels, uploaded.proposal()
        self.table = schema.BY_NAME.get(self.values.get("table", ""), schema.BY_NAME[self.start.table])
        if (row := self.values.get("header_row", "")).isdecimal() and len(row) < 4 and int(row) != sheet.header_row:
            sheet = uploaded.sheet.from_row(int(row))
        start, shown = self.start, f"{self.table.name} {sheet.header_row}"
        if self.values.get("shown", shown) != shown:
            start = propose(sheet, self.fuels, self.table)
            for name in [name for name in self.values if "-" in name]:
                del self.values[name]
        self.values["shown"] = shown
        self._add_formats(sheet.header_row)
        work = opened(Reading(sheet), start)
        self.heads = list(work.cells)
        self.samples = [work.distinct(head)[:_SAMPLES] for head in self.heads]
        self._add_columns(start)
        chosen = {head: self._target(self.values[f"column-{at}"]) for at, head in enumerate(self.heads)}
        columns = {head: Column(column=name) for head, name in chosen.items() if name}
        work.mapping = start.model_copy(update={"columns": columns, "table": self.table.name})
        self._add_constants(start, set(chosen.values()))
        self._add_names(start, names_to_map(work, self.fuels))

    def _put(self, name: str, field: forms.Field, value: Any, *, is_grouped: bool = True) -> None:
        self.values.setdefault(name, "" if value is None else str(value))
        self.fields[name] = field
        self.groups[-1].names += [name] * is_grouped

    def _target(self, text: str) -> str:
        return target_named(text.strip(), self.table, self.fuels)

    def _add_formats(self, header_row: int) -> None:
        self.begin("The sheet")
        self._put("shown", forms.CharField(widget=forms.HiddenInput), "")
        zone = "As +08:00 or Europe/Athens. Empty for UTC."
        fields = {
            "name": forms.CharField(label="Name of the mapping", max_length=100),
            "table": forms.ChoiceField(label="Its rows are", choices=list(TABLE_NAMES.items())),
            "header_row": forms.IntegerField(label="Row of the header", min_value=1, max_value=MOST_TITLE_ROWS),
            "dates": format_field("Dates", DATES),
            "decimal": format_field("Decimal mark", DECIMALS),
            "time_zone": forms.CharField(label="Time zone", required=False, max_length=60, help_text=zone),
            "time_of_day": forms.CharField(
                label="Time of every row",
                required=False,
                max_length=8,
                help_text="If the sheet has only dates, and they share one time.",
            ),
        }
        for name, field in fields.items():
            self._put(name, field, header_row if name == "header_row" else getattr(self.start, name))

    def _add_columns(self, start: Mapping) -> None:
        given = {head.casefold(): own for head, own in start.columns.items()}
        for at, head in enumerate(self.heads):
            own = given.get(head.casefold(), Column(column=""))
            widget = forms.TextInput({"list": "targets", "aria-label": f"{head} is", "autocomplete": "off", "size": 30})
            self._put(
                f"column-{at}",
                forms.CharField(required=False, max_length=100, widget=widget),
                own.column,
                is_grouped=False,
            )
            ours = units.unit_of(self._target(self.values[f"column-{at}"]))
            others = [*units.FACTORS.get(ours, ()), *(units.VOLUMES if ours == "t" else ())]
            if others:
                select = forms.Select({"aria-label": f"Unit of {head}"})
                choices = [
                    ("" if units.split_unit(head)[1] in ("", ours) else ours, ours),
                    *zip(others, others, strict=True),
                ]
                if self.values.get(f"unit-{at}", own.unit) not in others:
                    self.values[f"unit-{at}"] = choices[0][0]
                self._put(
                    f"unit-{at}",
                    forms.ChoiceField(choices=choices, required=False, widget=select),
                    own.unit,
                    is_grouped=False,
                )
            if ours == "t" and self.values[f"unit-{at}"] in units.VOLUMES:
                attrs = {"aria-label": f"Density of {head} in t/m³", "placeholder": "t/m³", "size": 7}
                field = typed.TypedField(typed.density_t_m3, attrs=attrs, required=True)
                self._put(f"density-{at}", field, own.density_t_m3, is_grouped=False)

    def _add_constants(self, start: Mapping, mapped: set[str]) -> None:
        self.begin("The same on every row", "For what the sheet has no column of.")
        for name in self.table.filled:
            if name not in mapped and name in (*self.table.texts, *self.table.choices):
                field = forms.CharField(label=name, required=False, max_length=100)
                self._put(f"constant-{name}", field, start.constants.get(name))

    def _add_names(self, start: Mapping, found: dict[str, dict[str, str]]) -> None:
        self.named: dict[str, tuple[str, str]] = {}
        for kind, names in found.items():
            # The itinerary matches the names in a log, with the help of its distances and positions.
            is_matched = kind == "ports" and self.table is schema.LOG
            self.begin(*(_LOG_PORTS if is_matched else _NAMES[kind]))
            given = getattr(start, kind)
            for text, proposed in list(names.items())[: _MOST_NAMES - len(self.named)]:
                self.named[name := f"{kind}-{blobs.digest_of(text.encode())[:12]}"] = kind, text
                value = given.get(text, proposed)
                field: forms.Field = forms.CharField(label=text[:80], required=kind == "fuels", max_length=100)
                if kind == "ports":
                    likely = [] if value else (cells.ports_named(text) or search_ports(text))[:3]
                    hint = f"Perhaps {', '.join(f'{code} {port_name(code)}' for code in likely)}" * bool(likely)
                    attrs = {"data-port": True, "placeholder": "name or code"}
                    field = typed.TypedField(
                        _port, label=text[:80], required=not is_matched, attrs=attrs, help_text=hint
                    )
                    field.error_messages["required"] = "Which port is this?"
                    value = f"{value} {port_name(value)}".strip() or _NO_PORT * (text in given)
                self._put(name, field, value)

    def columns(self) -> list[dict[str, Any]]:
        def fields(at: int, *kinds: str) -> list[Any]:
            return [self[name] for kind in kinds if (name := f"{kind}-{at}") in self.fields]

        return [
            {"head": head, "samples": self.samples[at], "cells": [fields(at, "column"), fields(at, "unit", "density")]}
            | {"may_be_fuel": not self.values[f"column-{at}"] and may_be_fuel(head)}
            for at, head in enumerate(self.heads)
        ]

    def is_confirmed(self, sent: Any) -> bool:
        """What was not on the page has not been confirmed, save our own unit for a column that was just chosen."""
        return all(
            sent.get(name, "" if name.startswith("unit-") else None) == self.values[name] for name in self.fields
        )

    def clean(self) -> None:
        """`mapping` is what the valid fields give, so that a preview needs no complete form."""
        values, columns = self.cleaned_data, dict[str, Any]()
        for at, head in enumerate(self.heads):
            text = values.get(f"column-{at}", "")
            if text and not self._target(text):
                self.add_error(f"column-{at}", f"{quoted(text)} is no column of this table. Choose one from the list.")
            elif text or self._target(head):  # under one of our names, it would be read unless it is left out
                unit = {"unit": values.get(f"unit-{at}", ""), "density_t_m3": values.get(f"density-{at}")}
                columns[head] = {"column": self._target(text), **unit}
        settings: dict[str, Any] = self.start.model_dump(include={"encoding", *_NAMES})
        settings |= {"table": self.table.name, "columns": columns}
        settings |= {name: values.get(name, "") for name in ("name", "dates", "decimal", "time_zone", "time_of_day")}
        settings["constants"] = {name: own for name in self.table.filled if (own := values.get(f"constant-{name}"))}
        for name, (kind, text) in self.named.items():
            settings[kind].pop(text, None)
            if value := values.get(name):
                settings[kind][text] = "" if kind == "ports" and value == _NO_PORT else value
                if kind == "fuels" and not self.fuels.code(value):
                    self.add_error(name, f"{quoted(value)} is not a known fuel.")
        self.mapping = None
        try:
            self.mapping = Mapping.model_validate(settings)
        except SettingsError as error:
            for problem in error.errors():
                name = str(problem["loc"][0]) if problem["loc"] else ""
                message = sentence(problem["msg"].removeprefix("Value error, ")) if name else "Say what a column is"
                self.add_error(name if name in self.fields else None, f"{message}.")


def _port(text: str) -> str:
    return text if text == _NO_PORT else typed.port(text)
